//! Choosing between values by a condition or an index that may be a variable.

use fd_solver::{Domain, IntVar};

use super::Evaluator;
use super::compare::same_shape;
use super::set::{has, possible};
use crate::error::{Fault, Result, fail};
use crate::flat::{Exact, FloatSum, Lit};
use crate::ir::Expr;
use crate::types::{Kind, Type};
use crate::value::Value;

impl Evaluator<'_> {
    pub(super) fn conditional(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        ty: &Type,
    ) -> Result<Value> {
        let condition = self.truth(condition)?;
        if let Some(truth) = condition.as_constant() {
            return self.eval(if truth { then } else { otherwise });
        }
        match (self.guarded(condition, then)?, self.guarded(!condition, otherwise)?) {
            (Some(then), Some(otherwise)) => self.choose(condition, &then, &otherwise, ty),
            (then, otherwise) => {
                then.or(otherwise).ok_or_else(|| Fault::undefined("neither branch has a value"))
            }
        }
    }

    pub(super) fn default(&mut self, [value, fallback]: &[Expr; 2], ty: &Type) -> Result<Value> {
        let Ok((value, defined)) = self.attempt(|this| this.eval(value))? else { return self.eval(fallback) };
        let (occurs, value) = value.split();
        let usable = self.flat.both(defined, occurs);
        match (value, usable) {
            (Some(value), Lit::TRUE) => Ok(value.clone()),
            (None, _) | (_, Lit::FALSE) => self.eval(fallback),
            (Some(value), _) => match self.guarded(!usable, fallback)? {
                Some(fallback) => self.choose(usable, value, &fallback, ty),
                None => Ok(value.clone()),
            },
        }
    }

    pub(super) fn choose(
        &mut self,
        condition: Lit,
        then: &Value,
        otherwise: &Value,
        ty: &Type,
    ) -> Result<Value> {
        if let Some(truth) = self.flat.simplify(condition).as_constant() {
            return Ok(if truth { then } else { otherwise }.clone());
        }
        match (then, otherwise) {
            // A declared optional has one spare value, which it takes exactly when it is absent.
            (Value::Var(x), Value::Int(spare))
                if self.flat.model.bounds(*x).0 == *spare
                    && condition == self.flat.lit(x.at_least(spare + 1)) =>
            {
                Ok(then.clone())
            }
            (Value::Int(a), Value::Int(b)) => {
                let step = super::number::add(*a, -b)?;
                Ok(self.linear(&[(step, &Value::Lit(condition))], *b)?.into())
            }
            _ => self.pick(Selector::Condition(condition), &[otherwise, then], ty),
        }
    }

    /// `items[index]`, for an index that is within bounds.
    pub(super) fn select(&mut self, index: IntVar, items: &[&Value], ty: &Type) -> Result<Value> {
        match self.flat.fixed(index) {
            Some(at) => Ok(items[at as usize].clone()),
            None => self.pick(Selector::Index(index), items, ty),
        }
    }

    fn pick_lit(&mut self, selector: Selector, lits: Vec<Lit>) -> Lit {
        match selector {
            Selector::Condition(condition) => self.flat.if_then_else(condition, lits[1], lits[0]),
            Selector::Index(index) => self.flat.select(index, lits),
        }
    }

    fn index_of(&mut self, selector: Selector) -> IntVar {
        match selector {
            Selector::Condition(condition) => self.flat.indicator(condition),
            Selector::Index(index) => index,
        }
    }

    fn pick(&mut self, selector: Selector, items: &[&Value], ty: &Type) -> Result<Value> {
        if items.iter().all(|item| *item == items[0]) {
            return Ok(items[0].clone());
        }
        if items.iter().any(|item| matches!(item, Value::Absent | Value::Optional(_))) {
            let occurs = self.pick_lit(selector, items.iter().map(|item| item.split().0).collect());
            let Some(filler) = items.iter().find_map(|item| item.split().1) else { return Ok(Value::Absent) };
            let values: Vec<_> = items.iter().map(|item| item.split().1.unwrap_or(filler)).collect();
            return Ok(Value::optional(occurs, self.pick(selector, &values, ty)?));
        }
        let part = |this: &mut Self, at: usize, ty: &Type| {
            this.pick(selector, &items.iter().map(|item| &item.parts()[at]).collect::<Vec<_>>(), ty)
        };
        match &ty.kind {
            Kind::Bool => {
                let lits = items.iter().map(|item| item.as_lit()).collect::<Result<_>>()?;
                Ok(self.pick_lit(selector, lits).into())
            }
            Kind::Int(_) => {
                let (index, vars) = (
                    self.index_of(selector),
                    items.iter().map(|item| self.var(item)).collect::<Result<_>>()?,
                );
                Ok(self.flat.element(index, vars).into())
            }
            Kind::Float => {
                let vars = items.iter().map(|item| self.float_var(item)).collect::<Result<_>>()?;
                let index = self.index_of(selector);
                let step = fd_solver::Step::Element(index, (0..items.len()).collect());
                let exact = Exact::new(step, items.iter().map(|item| item.as_exact()));
                Ok(FloatSum::result(self.flat.float_element(index, vars), exact).into())
            }
            Kind::Set(member) if member.kind != Kind::Float => {
                let sets: Vec<_> = items.iter().map(|item| possible(item)).collect();
                let universe =
                    Domain::from_intervals(sets.iter().flat_map(|set| set.intervals().iter().copied()));
                self.set_where(&universe, |this, value| {
                    Ok(this.pick_lit(selector, items.iter().map(|item| has(item, value)).collect()))
                })
            }
            Kind::Struct(fields, _) => fields
                .iter()
                .enumerate()
                .map(|(at, field)| part(self, at, field))
                .collect::<Result<_>>()
                .map(Value::Struct),
            Kind::Array(_, element) => {
                let first = items[0].as_array()?;
                if !items.iter().all(|item| item.as_array().is_ok_and(|other| same_shape(first, other))) {
                    fail!("a variable can choose between arrays only if their index sets are the same");
                }
                let chosen =
                    (0..first.items.len()).map(|at| part(self, at, element)).collect::<Result<_>>()?;
                Ok(Value::array(first.ranges.clone(), chosen))
            }
            _ => fail!("a variable cannot choose between values of this type"),
        }
    }
}

#[derive(Clone, Copy)]
enum Selector {
    /// The second item if it holds, and else the first.
    Condition(Lit),
    Index(IntVar),
}
