//! Sets that may be variables, which are one truth value for each possible member.

use fd_solver::Domain;

use super::Evaluator;
use crate::error::Result;
use crate::flat::{Linear, Lit};
use crate::ir::Comparison;
use crate::value::{INFINITE, Value, possible_members, set_end};

/// Whether a fixed or variable set has `member`.
pub(super) fn has(set: &Value, member: i64) -> Lit {
    match set {
        Value::Set(set) => set.contains(member).into(),
        Value::SetVar(members) => {
            members.binary_search_by_key(&member, |it| it.0).map_or(Lit::FALSE, |at| members[at].1)
        }
        _ => Lit::FALSE,
    }
}

/// The members that a set may have.
pub(super) fn possible(set: &Value) -> Domain {
    match set {
        Value::Set(set) => (**set).clone(),
        Value::SetVar(members) => members.iter().map(|member| member.0).collect(),
        _ => Domain::empty(),
    }
}

impl Evaluator<'_> {
    /// The set of those in `universe` for which `member` holds.
    pub(super) fn set_where(
        &mut self,
        universe: &Domain,
        mut member: impl FnMut(&mut Self, i64) -> Result<Lit>,
    ) -> Result<Value> {
        let members = possible_members(universe)?
            .map(|value| self.step().and_then(|()| Ok((value, member(self, value)?))));
        members.collect::<Result<_>>().map(Value::set_var)
    }

    /// An absent value counts as a member, as it is one of any domain.
    pub(super) fn is_member(&mut self, value: &Value, set: &Value) -> Result<Lit> {
        const MOST_LISTED: u64 = 10_000;
        match (value, set) {
            (Value::Absent | Value::Optional(_), _) => {
                let (occurs, value) = value.split();
                let holds = value.map_or(Ok(Lit::TRUE), |value| self.is_member(value, set))?;
                Ok(self.flat.implies(occurs, holds))
            }
            (Value::Int(_) | Value::Bool(_), _) => {
                let value = value.as_int()?;
                Ok(has(set, set_end(value).unwrap_or(value.signum() * fd_solver::INFINITY)))
            }
            (_, Value::Floats(set)) => {
                let mut lits = Vec::new();
                for &(min, max) in &set.0 {
                    let mut compare =
                        |comparison, bound: f64| self.compare(comparison, value, &Value::Float(bound));
                    let ends = match min == max {
                        true => vec![compare(Comparison::Equal, min)?],
                        false => vec![compare(Comparison::AtLeast, min)?, compare(Comparison::AtMost, max)?],
                    };
                    lits.push(self.flat.and(ends));
                }
                Ok(self.flat.or(lits))
            }
            (_, Value::Set(set)) => self.var(value).map(|x| self.flat.member(x, set)),
            _ => {
                let x = self.var(value)?;
                let domain = self.flat.model.domain(x);
                if domain.max().abs_diff(domain.min()) < MOST_LISTED {
                    let lits = (domain.min()..=domain.max()).map(|value| has(set, value)).collect();
                    return Ok(self.flat.select(x - domain.min(), lits));
                }
                let universe = possible(set);
                let mut conditions = vec![self.flat.member(x, &universe)];
                for value in domain.intersection(&universe).values() {
                    conditions.push(self.flat.implies(self.flat.lit(x.equals(value)), has(set, value)));
                }
                Ok(self.flat.and(conditions))
            }
        }
    }

    pub(super) fn is_subset(&mut self, inner: &Value, outer: &Value) -> Result<Lit> {
        match (inner, outer) {
            (Value::Set(inner), Value::Set(outer)) => Ok((inner.intersection(outer) == **inner).into()),
            (Value::Floats(inner), Value::Floats(outer)) => Ok((inner.intersection(outer) == **inner).into()),
            (Value::Set(set), _) if set.intersection(&possible(outer)) != **set => Ok(Lit::FALSE),
            _ => {
                let lits = inner
                    .as_members()?
                    .iter()
                    .map(|&(value, lit)| self.flat.implies(lit, has(outer, value)))
                    .collect();
                Ok(self.flat.and(lits))
            }
        }
    }

    pub(super) fn same_members(&mut self, left: &Value, right: &Value) -> Result<Lit> {
        let universe = possible(left).union(&possible(right));
        let lits = possible_members(&universe)?
            .map(|value| self.flat.same(has(left, value), has(right, value)))
            .collect();
        Ok(self.flat.and(lits))
    }

    /// Compares two sets as the ascending lists of their members.
    pub(super) fn set_precedes(&mut self, left: &Value, right: &Value, strict: bool) -> Result<Lit> {
        let (mut rest, mut left_goes_on, mut right_goes_on) = (Lit::from(!strict), Lit::FALSE, Lit::FALSE);
        for value in possible_members(&possible(left).union(&possible(right)))?.rev() {
            self.step()?;
            let (a, b) = (has(left, value), has(right, value));
            let if_in_left = self.flat.if_then_else(b, rest, right_goes_on);
            let otherwise = self.flat.if_then_else(b, !left_goes_on, rest);
            rest = self.flat.if_then_else(a, if_in_left, otherwise);
            left_goes_on = self.flat.either(a, left_goes_on);
            right_goes_on = self.flat.either(b, right_goes_on);
        }
        Ok(rest)
    }

    pub(super) fn cardinality(&mut self, set: &Value) -> Result<Value> {
        match set {
            Value::Set(set) => Ok(Value::Int(set.size().map_or(INFINITE, |size| size as i64))),
            Value::Floats(set) => {
                Ok(Value::Int(if set.is_discrete() { set.0.len() as i64 } else { INFINITE }))
            }
            _ => self.count(set.as_members()?.iter().map(|member| member.1)),
        }
    }

    /// How many of `lits` hold.
    pub(super) fn count(&mut self, lits: impl Iterator<Item = Lit>) -> Result<Value> {
        let mut linear = Linear::default();
        for lit in lits {
            linear.add(1, self.flat.indicator(lit))?;
        }
        Ok(linear.into())
    }
}
