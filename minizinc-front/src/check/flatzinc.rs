//! Checks FlatZinc. Constraints with the same predicate and argument types share one checked call.

use rustc_hash::FxHashMap;

use super::call::is_standard;
use super::{Checker, Scope, Settings};
use crate::error::{Fault, Result, fail};
use crate::ir::{Body, Declaration, Expr, Frame, Global, Op, Program};
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::flatzinc::{self, Base, FlatZinc, Term};
use crate::types::{Kind, Tag, Type};

/// The program has the printed declarations as its globals. Its constraints and its objective take their
/// operands as locals. With it comes, for each constraint of `model`, the position of its call.
pub(crate) fn check(model: &FlatZinc, settings: &Settings) -> Result<(Program, Vec<usize>)> {
    let mut checker = Checker { settings: settings.clone(), ..Checker::default() };
    for declaration in &model.declarations {
        checker.flat_declaration(model, declaration).map_err(|fault| fault.at(declaration.span))?;
    }
    let (mut known, mut calls) = (FxHashMap::default(), Vec::with_capacity(model.constraints.len()));
    let mut types = Vec::new();
    for flatzinc::Constraint { name, arguments, span, .. } in &model.constraints {
        types.clear();
        for argument in arguments {
            types.push(type_of(model, argument).map_err(|fault| fault.at(*span))?);
        }
        let forms: &mut Vec<(Vec<Type>, usize)> = known.entry(name).or_default();
        calls.push(match forms.iter().find(|form| form.0 == types) {
            Some(form) => form.1,
            None => {
                let call = checker.flat_call(name, &types).map_err(|fault| fault.at(*span))?;
                forms.push((types.clone(), checker.program.constraints.len()));
                checker.program.constraints.push(call);
                checker.program.constraints.len() - 1
            }
        });
    }
    if let Some((objective, maximize, span)) = &model.objective {
        let ty = type_of(model, objective).map_err(|fault| fault.at(*span))?;
        let body =
            checker.with_operands(&[ty], *span, |it, mut operands| it.objective(operands.remove(0)))?;
        checker.program.objective = Some((body, *maximize));
    }
    Ok((checker.finish()?, calls))
}

/// The type of a declaration, or of its items if it is an array.
pub(crate) fn scalar_type(declaration: &flatzinc::Declaration) -> Type {
    let ty = match declaration.base {
        Base::Bool => Type::BOOL,
        Base::Int => Type::INT,
        Base::Float => Type::FLOAT,
        Base::IntSet => Type::set(Type::INT),
    };
    Type { var: declaration.is_var, ..ty }
}

fn declared_type(declaration: &flatzinc::Declaration) -> Type {
    let ty = scalar_type(declaration);
    if declaration.length.is_some() { Type::list(ty) } else { ty }
}

fn type_of(model: &FlatZinc, term: &Term) -> Result<Type> {
    Ok(match term {
        Term::Bool(_) => Type::BOOL,
        Term::Int(_) => Type::INT,
        Term::Float(_) => Type::FLOAT,
        Term::Range(..) | Term::Set(_) | Term::Ranges(_) => Type::set(Type::INT),
        Term::FloatRange(..) | Term::FloatSet(_) | Term::FloatRanges(_) => Type::set(Type::FLOAT),
        Term::Str(_) | Term::Annotation(_) => fail!("type error: a string stands only in an annotation"),
        Term::Declared(id) => declared_type(&model.declarations[*id]),
        Term::Item(id, _) => scalar_type(&model.declarations[*id]),
        Term::List(items) => {
            let mut common = Type::BOTTOM;
            for item in items {
                let ty = type_of(model, item)?;
                if ty.is_array() || !matches!(common.kind, Kind::Bottom) && common.kind != ty.kind {
                    fail!("type error: the items of a FlatZinc array are scalars of one type");
                }
                common = Type { var: common.var || ty.var, ..ty };
            }
            Type::list(common)
        }
    })
}

impl Checker<'_> {
    fn flat_declaration(&mut self, model: &FlatZinc, written: &flatzinc::Declaration) -> Result<()> {
        let name = &written.name;
        match &written.value {
            Some(value) => {
                let (found, ty) = (type_of(model, value)?, declared_type(written));
                if !found.fits(&ty, false) || found.is_array() != ty.is_array() {
                    let found = Expr::new(Op::Fresh, found, written.span);
                    return Err(self.mismatch(&format!("`{}`", self.describe(&ty)), &found));
                }
            }
            None if !written.is_var => fail!("the parameter `{name}` has no value"),
            None => {}
        }
        if let Some(index_sets) = &written.output {
            let ty = match index_sets.len() {
                0 => scalar_type(written),
                dimensions => Type::array(vec![Tag::Int; dimensions], scalar_type(written)),
            };
            self.program.printed.push(self.program.globals.len());
            self.program.globals.push(Global {
                declaration: Declaration::new(name.clone(), ty, written.span),
                frame: Frame::default(),
                is_decision: written.is_var,
                printed: true,
                output_only: false,
                missing: false,
            });
        }
        Ok(())
    }

    /// The call has no place of its own, since it serves many constraints.
    fn flat_call(&mut self, name: &Name, types: &[Type]) -> Result<Body> {
        if !is_standard(name) {
            return Err(Fault::new(format!("there is no predicate named `{name}`"))
                .hint("this FlatZinc may have been compiled for another solver"));
        }
        self.with_operands(types, Span::NOWHERE, |checker, operands| {
            let call = checker.apply(name, operands, Span::NOWHERE)?;
            checker.fit(call, &Type::BOOL.var_if(true))
        })
    }

    /// Checks an expression over locals of these types, which fill the first slots of its frame.
    fn with_operands(
        &mut self,
        types: &[Type],
        span: Span,
        work: impl FnOnce(&mut Self, Vec<Expr>) -> Result<Expr>,
    ) -> Result<Body> {
        let operands =
            types.iter().enumerate().map(|(slot, ty)| Expr::new(Op::Local(slot), ty.clone(), span));
        let scope = Scope { frame: Frame { slots: types.len(), ..Frame::default() }, ..Scope::default() };
        let (expr, frame) = self.in_scope(scope, |checker| work(checker, operands.collect()))?;
        Ok(Body { expr, frame })
    }
}
