//! The order in which a solution lists its variables.
//!
//! MiniZinc lists each where the model first mentions it, after all that its declaration mentions. It reads the
//! operands of an operator from the right, and all else from the left.

use super::{Checker, Symbol};
use crate::error::Result;
use crate::stack::check_stack;
use crate::syntax::ast::{Base, Declaration, Definition, Expr, ExprKind, Item, LetItem, Name, TypeInst};

struct Walk<'w, 'a> {
    checker: &'w Checker<'a>,
    locals: Vec<Name>,
    is_seen: Vec<bool>,
    order: Vec<usize>,
}

impl Checker<'_> {
    /// The globals that are printed.
    pub(super) fn printing_order(&self, items: &[Item]) -> Result<Vec<usize>> {
        let is_seen = vec![false; self.globals.len()];
        let mut walk = Walk { checker: self, locals: Vec::new(), is_seen, order: Vec::new() };
        for item in items {
            if walk.order.len() < self.globals.len() {
                walk.item(item)?;
            }
        }
        walk.order.retain(|&id| self.program.globals[id].printed);
        Ok(walk.order)
    }
}

impl Walk<'_, '_> {
    fn item(&mut self, item: &Item) -> Result<()> {
        self.locals.clear();
        match item {
            Item::Declaration(declaration) => self.mention(&declaration.name),
            Item::Constraint(expr) | Item::Output { text: expr, .. } => self.expr(expr),
            Item::Solve(solve) => {
                self.all(solve.annotations.iter().chain(solve.objective.iter().map(|it| &it.0)))
            }
            Item::Function(function) => {
                self.locals.extend(function.parameters.iter().map(|it| it.name.clone()));
                self.all(&function.body)
            }
            _ => Ok(()),
        }
    }

    fn mention(&mut self, name: &Name) -> Result<()> {
        if let Some(&Symbol::Global(id)) = self.checker.symbols.get(name)
            && !self.locals.contains(name)
            && !std::mem::replace(&mut self.is_seen[id], true)
        {
            let (global, outer) = (&self.checker.globals[id], std::mem::take(&mut self.locals));
            self.declaration(global.declaration)?;
            if let Some(Definition::Expr(value)) = global.assigned {
                self.expr(value)?;
            }
            self.locals = outer;
            self.order.push(id);
        }
        Ok(())
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        self.type_inst(&declaration.type_inst).and_then(|()| self.all(&declaration.value))
    }

    fn type_inst(&mut self, written: &TypeInst) -> Result<()> {
        match &written.base {
            Base::Domain(domain) => self.expr(domain),
            Base::Set { member: inner, .. } | Base::List(inner) => self.type_inst(inner),
            Base::Array { indices, element } => {
                indices.iter().chain([&**element]).try_for_each(|it| self.type_inst(it))
            }
            _ => Ok(()),
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<()> {
        exprs.into_iter().try_for_each(|expr| self.expr(expr))
    }

    fn expr(&mut self, expr: &Expr) -> Result<()> {
        check_stack()?;
        let visible = self.locals.len();
        match &expr.kind {
            ExprKind::Name(name) => self.mention(name)?,
            ExprKind::Set(items)
            | ExprKind::Array(_, items)
            | ExprKind::Tuple(items)
            | ExprKind::Keyed(_, items) => {
                self.all(items)?;
            }
            ExprKind::Labelled(inner, _) | ExprKind::Field(inner, _) | ExprKind::Annotated(inner, _) => {
                self.expr(inner)?;
            }
            ExprKind::Record(fields) => self.all(fields.iter().map(|field| &field.1))?,
            ExprKind::Access(array, indices) => self.all([&**array].into_iter().chain(indices))?,
            ExprKind::If(branches, otherwise) => {
                self.all(branches.iter().flat_map(|it| [&it.0, &it.1]).chain(otherwise.as_deref()))?;
            }
            ExprKind::Call(_, arguments) => self.all(arguments.iter().map(|it| &it.value))?,
            ExprKind::Chain(first, rest) => self.all(rest.iter().rev().map(|it| &it.1).chain([&**first]))?,
            ExprKind::Comprehension(comprehension) => {
                for generator in &comprehension.generators {
                    self.expr(&generator.source)?;
                    self.locals.extend(generator.names.iter().cloned());
                    self.all(&generator.filter)?;
                }
                self.expr(&comprehension.body)?;
            }
            ExprKind::Let(items, body) => {
                for item in items {
                    match item {
                        LetItem::Constraint(constraint) => self.expr(constraint)?,
                        LetItem::Declaration(local) => {
                            self.declaration(local)?;
                            self.locals.push(local.name.clone());
                        }
                    }
                }
                self.expr(body)?;
            }
            _ => {}
        }
        self.locals.truncate(visible);
        Ok(())
    }
}
