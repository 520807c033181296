//! Declarations and type-insts.

use std::rc::Rc;

use super::signature::substitute;
use super::{Checker, Symbol, Usage};
use crate::error::{Result, fail};
use crate::ir::{Declaration, Dimension, Expr, Op, Shape};
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::{self, Base, ExprKind, Name, TypeInst, has_annotation};
use crate::types::{Kind, Tag, Type};
use crate::value::Value;

/// Fields in the order of their names, which is the order that records keep them in.
pub(super) fn sorted_fields<T>(mut fields: Vec<(Name, T)>, span: Span) -> Result<(Rc<[Name]>, Vec<T>)> {
    fields.sort_by(|a, b| a.0.cmp(&b.0));
    if let Some(pair) = fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        fail!(span, "the field `{}` occurs twice in this record", pair[0].0);
    }
    Ok((
        fields.iter().map(|field| field.0.clone()).collect(),
        fields.into_iter().map(|field| field.1).collect(),
    ))
}

fn structure(fields: Vec<(Type, Shape)>, names: Option<Rc<[Name]>>) -> (Type, Shape) {
    let (types, shapes): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    let plain = shapes.iter().all(|shape| matches!(shape, Shape::Any));
    (Type::par(Kind::Struct(types.into(), names)), if plain { Shape::Any } else { Shape::Struct(shapes) })
}

impl Checker<'_> {
    pub(super) fn declaration(
        &mut self,
        written: &ast::Declaration,
        value: Option<&ast::Expr>,
    ) -> Result<Declaration> {
        let (name, span) = (written.name.clone(), written.span);
        let (ty, shape, value) = match (&written.type_inst.base, value) {
            (Base::Inferred, None) => fail!(span, "`{name}` is declared `any`, so it needs a value here"),
            (Base::Inferred, Some(value)) => {
                let value = self.expr(value)?;
                if value.ty.contains(&|it| it.kind == Kind::Bottom && it.opt) {
                    fail!(
                        span,
                        "the type of `{name}` cannot be inferred from `{}`",
                        self.describe(&value.ty)
                    );
                }
                (value.ty.clone(), Shape::Any, Some(value))
            }
            _ => {
                let (mut ty, shape) = self.type_inst(&written.type_inst)?;
                if ty.is_generic() {
                    fail!(written.type_inst.span, "a type variable must come from the function's parameters");
                }
                let value = value.map(|value| self.expect(value, &ty)).transpose()?;
                if let (Some(value), Kind::Array(indices, element)) = (&value, &ty.kind) {
                    // `array[_]` takes its index type from the value.
                    if infers_indices(&written.type_inst) && value.ty.indices().len() == indices.len() {
                        ty = Type::array(value.ty.indices(), (**element).clone());
                    }
                }
                if value.as_ref().is_some_and(|value| span.in_library() && !value.ty.is_var()) {
                    ty = ty.with_inst(false);
                }
                (ty, shape, value)
            }
        };
        Ok(Declaration { shape, value, ..Declaration::new(name, ty, span) })
    }

    /// Checks the annotations of a declaration, and returns those that are given the declared value.
    pub(super) fn effects(&mut self, written: &ast::Declaration) -> Result<Vec<Expr>> {
        let mut effects = Vec::new();
        for annotation in &written.annotations {
            let subject = ast::Expr::new(ExprKind::Name(written.name.clone()), written.span);
            match self.applied_annotation(annotation, &subject) {
                Some(call) => effects.push(self.expr(&call)?),
                None => {
                    let first_mention = self.scope.frame.globals.len();
                    self.annotation(annotation)?;
                    let is_subject = |&id: &usize| self.globals[id].declaration.span == written.span;
                    if self.scope.frame.globals[first_mention..].iter().any(is_subject) {
                        fail!(annotation.span, "an annotation of `{}` cannot refer to it", written.name);
                    }
                }
            }
        }
        Ok(effects)
    }

    /// The full call of an annotation whose first parameter is the `annotated_expression`.
    pub(super) fn applied_annotation(
        &self,
        annotation: &ast::Expr,
        subject: &ast::Expr,
    ) -> Option<ast::Expr> {
        let (name, given) = match &annotation.kind {
            ExprKind::Name(name) => (name, &[][..]),
            ExprKind::Call(name, arguments) => (name, &arguments[..]),
            _ => return None,
        };
        let takes_subject = |&id: &usize| match &self.definitions[id].written.parameters[..] {
            [first, rest @ ..] => {
                has_annotation(&first.annotations, "annotated_expression") && rest.len() == given.len()
            }
            [] => false,
        };
        self.user_functions.get(name)?.iter().any(takes_subject).then(|| {
            let arguments = std::iter::once(subject).chain(given.iter().map(|it| &it.value));
            ast::Expr::call(name, arguments.cloned(), annotation.span)
        })
    }

    pub(super) fn annotation(&mut self, annotation: &ast::Expr) -> Result<Expr> {
        let checked = self.expr(annotation)?;
        match checked.ty.element().kind {
            Kind::Ann | Kind::String | Kind::Bottom => Ok(checked),
            _ => Err(self.mismatch("an annotation", &checked)),
        }
    }

    pub(super) fn type_inst(&mut self, written: &TypeInst) -> Result<(Type, Shape)> {
        check_stack()?;
        self.meet_repairs(written.span);
        let (mut ty, shape) = self.base_type(written)?;
        self.check_type_size(&ty, written.span)?;
        if let Some(var) =
            written.var.filter(|_| !matches!(written.base, Base::Variable(_)) || !ty.is_array())
        {
            ty = ty.with_inst(var);
        }
        ty.opt |= written.opt;
        self.check_possible(&ty, written.span)?;
        Ok((ty, shape))
    }

    fn base_type(&mut self, written: &TypeInst) -> Result<(Type, Shape)> {
        let span = written.span;
        let plain = match &written.base {
            Base::Bool => Type::BOOL,
            Base::Int => Type::INT,
            Base::Float => Type::FLOAT,
            Base::String => Type::STRING,
            Base::Ann => Type::ANN,
            Base::Inferred => {
                fail!(span, "`any` stands only for the whole type of a declaration with a value")
            }
            Base::Variable(name) => {
                let generic = match name.starts_with("$$") {
                    true => Type::tagged(Tag::Variable(name.clone())),
                    false => Type::par(Kind::Variable(name.clone(), written.any)),
                };
                self.scope
                    .bindings
                    .as_ref()
                    .map_or_else(|| generic.clone(), |bindings| substitute(&generic, bindings))
            }
            Base::Domain(domain) => return self.domain_type(domain),
            Base::Set { member, cardinality } => return self.set_type(member, cardinality.as_deref()),
            Base::Array { indices, element } => return self.in_block(|it| it.array_type(indices, element)),
            Base::List(element) => {
                let from_one = Value::from(fd_solver::Domain::range(1, fd_solver::INFINITY));
                let indices = Some(Expr::constant(from_one, Type::set(Type::INT), span));
                let (ty, shape) = self.type_inst(element)?;
                return Ok((
                    Type::list(ty),
                    Shape::Array(vec![Dimension { indices, binder: None }], Box::new(shape)),
                ));
            }
            Base::Tuple(fields) => {
                return Ok(structure(
                    fields.iter().map(|it| self.type_inst(it)).collect::<Result<_>>()?,
                    None,
                ));
            }
            Base::Record(fields) => {
                let fields = fields.iter().map(|(name, field)| Ok((name.clone(), self.type_inst(field)?)));
                let (names, fields) = sorted_fields(fields.collect::<Result<_>>()?, span)?;
                return Ok(structure(fields, Some(names)));
            }
            Base::Concatenation(parts) => {
                let parts = parts.iter().map(|part| self.type_inst(part)).collect::<Result<_>>()?;
                return self.merged_type(parts, span);
            }
        };
        Ok((plain, Shape::Any))
    }

    fn merged_type(&self, parts: Vec<(Type, Shape)>, span: Span) -> Result<(Type, Shape)> {
        let (mut fields, mut names) = (Vec::new(), Vec::new());
        for (ty, shape) in parts {
            let Kind::Struct(types, part_names) = ty.kind else {
                fail!(span, "`++` joins only tuple or record types")
            };
            let shapes = if let Shape::Struct(shapes) = shape { shapes } else { Vec::new() };
            fields.extend(
                types.iter().cloned().zip(shapes.into_iter().chain(std::iter::repeat_with(|| Shape::Any))),
            );
            names.extend(part_names.iter().flat_map(|names| names.iter().cloned()));
        }
        if names.is_empty() {
            return Ok(structure(fields, None));
        } else if names.len() < fields.len() {
            fail!(span, "`++` cannot join a tuple type with a record type");
        }
        let (names, fields) = sorted_fields(names.into_iter().zip(fields).collect(), span)?;
        Ok(structure(fields, Some(names)))
    }

    fn is_synonym(&self, expr: &ast::Expr) -> bool {
        expr.as_name().is_some_and(|name| {
            matches!(self.symbols.get(name), Some(Symbol::Synonym(_)))
                && !expr.span.in_library()
                && self.scope.locals.iter().all(|local| local.0 != *name)
        })
    }

    fn domain_type(&mut self, domain: &ast::Expr) -> Result<(Type, Shape)> {
        let operands = domain.operands("++");
        if operands.len() > 1 && self.is_synonym(operands[0]) {
            let parts = operands.into_iter().map(|part| self.domain_type(part)).collect::<Result<_>>()?;
            return self.merged_type(parts, domain.span);
        }
        if let Some(name) = domain.as_name().filter(|_| self.is_synonym(domain))
            && let Symbol::Synonym(meaning) = self.symbols[name]
        {
            if self.expanding.contains(name) {
                fail!(domain.span, "the type `{name}` is defined in terms of itself");
            }
            self.note_use(name, domain.span, Usage::Value);
            self.expanding.push(name.clone());
            let expanded = self.without_locals(|checker| checker.type_inst(meaning));
            self.expanding.pop();
            return expanded;
        }
        let set = self.expr(domain)?;
        if !set.ty.is_set() || set.ty.var || set.ty.opt {
            let fault = self.mismatch("a type or a fixed set", &set);
            let range = "write a range, as in `array[1..3] of var 1..n`, and not only its size";
            return Err(if set.ty.is_int() { fault.hint(range) } else { fault });
        }
        let ty = if set.ty.element().kind == Kind::Bottom { Type::INT } else { set.ty.element().clone() };
        Ok((ty, Shape::Scalar { domain: Some(Box::new(set)), cardinality: None }))
    }

    fn set_type(&mut self, member: &TypeInst, cardinality: Option<&ast::Expr>) -> Result<(Type, Shape)> {
        let (ty, shape) = self.type_inst(member)?;
        if ty.var || ty.opt {
            fail!(member.span, "type error: a set cannot have members of type `{}`", self.describe(&ty));
        }
        let Some(cardinality) = cardinality else { return Ok((Type::set(ty), shape)) };
        let cardinality = self.expr(cardinality)?;
        let expected = if cardinality.ty.is_set() { Type::set(Type::INT) } else { Type::INT };
        let cardinality = Some(Box::new(self.fit(cardinality, &expected.var_if(true))?));
        let domain = if let Shape::Scalar { domain, .. } = shape { domain } else { None };
        Ok((Type::set(ty), Shape::Scalar { domain, cardinality }))
    }

    fn array_type(&mut self, indices: &[TypeInst], element: &TypeInst) -> Result<(Type, Shape)> {
        let (mut tags, mut dimensions) = (Vec::new(), Vec::new());
        for index in indices {
            let (ty, shape, binder) = match &index.base {
                Base::Domain(domain) => match (&domain.kind, &domain.operands("in")[..]) {
                    (ExprKind::Anonymous, _) => (Type::INT, Shape::Any, None),
                    (_, [binder, set]) if binder.as_name().is_some() => {
                        let (ty, shape) = self.domain_type(set)?;
                        (ty.clone(), shape, binder.as_name().map(|name| self.declare(name, ty, binder.span)))
                    }
                    _ => self.type_inst(index).map(|(ty, shape)| (ty, shape, None))?,
                },
                _ => self.type_inst(index).map(|(ty, shape)| (ty, shape, None))?,
            };
            match &ty.kind {
                Kind::Int(tag) if !ty.var && !ty.opt => tags.push(tag.clone()),
                Kind::Bottom => tags.push(Tag::Int),
                Kind::Variable(name, _) => tags.push(Tag::Variable(name.clone())),
                // A type variable that is bound to several dimensions.
                Kind::Struct(fields, _) if matches!(index.base, Base::Variable(_)) => {
                    tags.extend(fields.iter().map(Type::tag));
                }
                _ => fail!(index.span, "type error: an array cannot be indexed by `{}`", self.describe(&ty)),
            }
            let indices = if let Shape::Scalar { domain, .. } = shape { domain.map(|it| *it) } else { None };
            dimensions.push(Dimension { indices, binder });
        }
        let (ty, shape) = self.type_inst(element)?;
        let plain = matches!(shape, Shape::Any) && dimensions.iter().all(|it| it.indices.is_none());
        Ok((
            Type::array(tags, ty),
            if plain { Shape::Any } else { Shape::Array(dimensions, Box::new(shape)) },
        ))
    }
}

fn infers_indices(type_inst: &TypeInst) -> bool {
    let is_blank =
        |index: &TypeInst| matches!(&index.base, Base::Domain(it) if matches!(it.kind, ExprKind::Anonymous));
    matches!(&type_inst.base, Base::Array { indices, .. } if indices.iter().all(is_blank))
}

/// Refuses what only the declaration of a variable may have in its type-inst.
pub(super) fn check_parameter_shape(shape: &Shape, span: Span) -> Result<()> {
    match shape {
        Shape::Scalar { cardinality: Some(_), .. } => {
            fail!(span, "a parameter's set type cannot have a cardinality")
        }
        Shape::Array(dimensions, _) if dimensions.iter().any(|it| it.binder.is_some()) => {
            fail!(span, "a parameter's array type cannot name its indices")
        }
        Shape::Array(_, element) => check_parameter_shape(element, span),
        Shape::Struct(fields) => fields.iter().try_for_each(|field| check_parameter_shape(field, span)),
        _ => Ok(()),
    }
}

/// Drops the index sets of a parameter, except `1..infinity`: calls are held to no other.
pub(super) fn relax_parameter_shape(shape: &mut Shape) {
    let is_unbounded = |set: &Expr| match &set.op {
        Op::Constant(Value::Set(set)) => set.size().is_none(),
        Op::Builtin(_, ends) => {
            matches!(ends.last(), Some(Expr { op: Op::Constant(Value::Int(i64::MAX)), .. }))
        }
        _ => false,
    };
    if let Shape::Array(dimensions, _) = shape {
        dimensions.iter_mut().for_each(|it| it.indices = it.indices.take().filter(is_unbounded));
    }
}

/// Whether a declaration of this type is incomplete without a value.
pub(super) fn needs_value(ty: &Type) -> bool {
    match &ty.kind {
        _ if ty.var || ty.opt => false,
        Kind::Array(_, element) => !element.is_var() || needs_value(element),
        Kind::Struct(fields, _) => fields.iter().any(needs_value),
        kind => *kind != Kind::Ann,
    }
}
