//! Operators. The common cases become operations of their own; the rest are calls like any other.

use super::declaration::sorted_fields;
use super::{Checker, convert};
use crate::error::{Result, fail};
use crate::eval::builtins;
use crate::ir::{Comparison, Declaration, Expr, LetItem, Op};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Kind, Tag, Type};

pub(super) fn is_infix(name: &str) -> bool {
    Comparison::of(name).is_some()
        || ["/\\", "\\/", "->", "<-", "+", "-", "*", "++", "default"].contains(&name)
}

fn is_truth(ty: &Type) -> bool {
    matches!(ty.kind, Kind::Bool | Kind::Bottom) && !ty.opt
}

/// The type that arithmetic on these operands has, unless one is optional or no number.
fn number_type(operands: &[&Expr]) -> Option<Type> {
    operands.iter().try_fold(Type::INT, |common, operand| common.join(&operand.ty)).filter(|ty| !ty.opt)
}

fn negation(operand: Expr) -> Expr {
    let (ty, span) = (Type::BOOL.var_if(operand.ty.var), operand.span);
    Expr::new(Op::Not(Box::new(convert(operand, &ty))), ty, span)
}

/// A conjunction or a disjunction, with nested ones of the same kind merged into it.
fn junction(is_and: bool, left: Expr, right: Expr, span: Span) -> Expr {
    let ty = Type::BOOL.var_if(left.ty.var || right.ty.var);
    let operands = |operand: Expr| match (operand.op, is_and) {
        (Op::And(operands), true) | (Op::Or(operands), false) => operands,
        (op, _) => vec![convert(Expr { op, ..operand }, &ty)],
    };
    let mut all = operands(left);
    all.extend(operands(right));
    Expr::new(if is_and { Op::And(all) } else { Op::Or(all) }, ty, span)
}

impl Checker<'_> {
    pub(super) fn chain(&mut self, first: &ast::Expr, rest: &[(&str, ast::Expr)]) -> Result<Expr> {
        const DEEPEST: usize = 10_000;
        let around = std::mem::take(&mut self.chained);
        let mut left = self.expr(first)?;
        for (symbol, right) in rest {
            let right = self.expr(right)?;
            if self.has_hole() && !first.span.in_library() {
                continue;
            }
            let span = first.span.to(right.span);
            left = self.infix(symbol, left, right, span)?;
            let is_flat = match &left.op {
                Op::Builtin(_, operands) => operands.len() > 2,
                op => matches!(op, Op::Sum(_) | Op::And(_) | Op::Or(_)) && !matches!(*symbol, "->" | "<-"),
            };
            self.chained += usize::from(!is_flat);
            if self.chained > DEEPEST {
                fail!(span, "this chain of `{symbol}` is too long: the limit is {DEEPEST} operators");
            }
        }
        self.chained = self.chained.max(around);
        // Fixed alternatives go first: they may settle the matter, or leave one constraint that must hold.
        if let Op::Or(operands) = &mut left.op {
            operands.sort_by_key(|operand| operand.ty.var);
        }
        Ok(left)
    }

    pub(super) fn prefix(&mut self, symbol: &str, operand: Expr, span: Span) -> Result<Expr> {
        match (symbol, number_type(&[&operand])) {
            ("not", _) if is_truth(&operand.ty) => Ok(Expr { span, ..negation(operand) }),
            ("-" | "+", Some(ty)) => {
                let sign = if symbol == "-" { -1 } else { 1 };
                Ok(Expr::new(Op::Sum(vec![(sign, convert(operand, &ty))]), ty, span))
            }
            _ => self.apply(symbol, vec![operand], span),
        }
    }

    pub(super) fn infix(&mut self, symbol: &str, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let on_truths = is_truth(&left.ty) && is_truth(&right.ty);
        Ok(match (symbol, number_type(&[&left, &right])) {
            ("/\\" | "\\/", _) if on_truths => junction(symbol == "/\\", left, right, span),
            ("->", _) if on_truths => junction(false, negation(left), right, span),
            ("<-", _) if on_truths => junction(false, negation(right), left, span),
            ("<->" | "xor", _) if !on_truths => return self.apply(symbol, vec![left, right], span),
            ("+" | "-", Some(ty)) => {
                let left = convert(left, &ty);
                let mut terms = match left.op {
                    Op::Sum(terms) => terms,
                    op => vec![(1, Expr { op, ..left })],
                };
                terms.push((if symbol == "-" { -1 } else { 1 }, convert(right, &ty)));
                Expr::new(Op::Sum(terms), ty, span)
            }
            ("*", Some(ty)) if ty.is_int() => {
                Expr::new(Op::Times(Box::new([convert(left, &ty), convert(right, &ty)])), ty, span)
            }
            ("++", _) => return self.concatenation(left, right, span),
            ("default", _) => return self.or_else(left, right),
            ("in" | "subset" | "superset", _) if left.ty.element().mixes_enums(right.ty.element()) => {
                let (left, right) = (self.describe(&left.ty), self.describe(&right.ty));
                fail!(span, "type error: `{symbol}` cannot mix the enums of `{left}` and `{right}`");
            }
            _ => match Comparison::of(symbol) {
                Some(comparison) if !self.has_own_operator(symbol, &left, span) => {
                    if left.ty.mixes_enums(&right.ty) && !self.scope.lenient {
                        return Err(self.mismatch(&format!("`{}`", self.describe(&left.ty)), &right));
                    }
                    let (mut operands, common) = self.unify(vec![left, right])?;
                    let operands = Box::new([operands.remove(0), operands.remove(0)]);
                    Expr::new(Op::Compare(comparison, operands), Type::BOOL.var_if(common.is_var()), span)
                }
                _ => return self.apply(symbol, vec![left, right], span),
            },
        })
    }

    /// Whether the model gives a comparison its own meaning on tuples or records like this one.
    fn has_own_operator(&mut self, symbol: &str, left: &Expr, span: Span) -> bool {
        let ids = self.user_functions.get(symbol).filter(|_| !span.in_library()).cloned().unwrap_or_default();
        let takes = |parameters: &[Type]| parameters.first().is_some_and(|ty| left.ty.fits(ty, false));
        !left.ty.fields().is_empty()
            && ids.into_iter().any(|id| self.signature(id).is_ok_and(|it| takes(&it.parameters)))
    }

    pub(super) fn or_else(&mut self, value: Expr, fallback: Expr) -> Result<Expr> {
        let (span, opt) = (value.span.to(fallback.span), fallback.ty.opt);
        let (mut operands, common) = self.unify(vec![value, fallback])?;
        Ok(Expr::new(
            Op::Default(Box::new([operands.remove(0), operands.remove(0)])),
            Type { opt, ..common },
            span,
        ))
    }

    fn concatenation(&mut self, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let as_list = |ty: &Type| match &ty.kind {
            Kind::Array(indices, element) => {
                Some(Type::array([&[Tag::Int], &indices[1..]].concat(), (**element).clone()))
            }
            Kind::Set(member) if !ty.var => Some(Type::list((**member).clone())),
            _ => None,
        };
        let ty = match (&left.ty.kind, &right.ty.kind) {
            (Kind::Struct(_, a), Kind::Struct(_, b)) if a.is_some() == b.is_some() => {
                return self.merge(left, right, span);
            }
            (Kind::String | Kind::Bottom, Kind::String | Kind::Bottom) => Some(Type::STRING),
            _ => as_list(&left.ty).zip(as_list(&right.ty)).and_then(|(left, right)| left.join(&right)),
        };
        let Some(ty) = ty else { return self.apply("++", vec![left, right], span) };
        let (id, left) = (builtins::id_of("++"), convert(left, &ty));
        let mut operands = match left.op {
            Op::Builtin(called, operands) if called == id => operands,
            op => vec![Expr { op, ..left }],
        };
        operands.push(convert(right, &ty));
        Ok(Expr::new(Op::Builtin(id, operands), ty, span))
    }

    /// Joins two tuples or two records, by naming each and listing their fields.
    fn merge(&mut self, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let (mut items, mut fields, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for operand in [left, right] {
            let ty = operand.ty.clone();
            let (item, slot) = self.temporary(operand);
            items.push(item);
            for (at, field) in ty.fields().iter().enumerate() {
                let whole = Box::new(Expr::new(Op::Local(slot), ty.clone(), span));
                fields.push(Expr::new(Op::Field(whole, at), field.clone(), span));
            }
            if let Kind::Struct(_, Some(own)) = &ty.kind {
                names.extend(own.iter().cloned());
            }
        }
        let (names, fields) = match names.is_empty() {
            true => (None, fields),
            false => {
                sorted_fields(names.into_iter().zip(fields).collect(), span).map(|it| (Some(it.0), it.1))?
            }
        };
        let ty = Type::par(Kind::Struct(fields.iter().map(|field| field.ty.clone()).collect(), names));
        self.check_type_size(&ty, span)?;
        Ok(Expr::new(Op::Let(items, Box::new(Expr::new(Op::Struct(fields), ty.clone(), span))), ty, span))
    }

    /// A `let` item that keeps a value in a slot of its own.
    fn temporary(&mut self, value: Expr) -> (LetItem, usize) {
        let slot = self.scope.frame.slots;
        self.scope.frame.slots += 1;
        let (ty, span) = (value.ty.clone(), value.span);
        let declaration = Declaration { value: Some(value), ..Declaration::new("_".into(), ty, span) };
        (LetItem::Declaration(slot, declaration), slot)
    }
}
