//! The arithmetic of the instruction loop, where an operand is no small integer.

use super::Machine;
use crate::arith::{Binary, MAX_BITS};
use crate::code::outcome;
use crate::term::error::Res;
use crate::term::{Number, Term};

impl Machine {
    /// The values of two numbers of which at least one is a float, if each has an exact one.
    #[inline(always)]
    fn floats(&self, left: Term, right: Term) -> Option<(f64, f64)> {
        let value = |term: Term| match term.as_int() {
            Some(value) => (value.unsigned_abs() < 1 << 53).then_some(value as f64),
            None => self.heap.float(term),
        };
        if left.both_ints(right) { None } else { value(left).zip(value(right)) }
    }

    #[inline(never)]
    pub(super) fn compare_expressions(&mut self, outcomes: u8, left: Term, right: Term) -> Res<bool> {
        if let Some(order) = self.floats(left, right).and_then(|(left, right)| left.partial_cmp(&right)) {
            return Ok(outcomes & outcome::of(order) != 0);
        }
        let left = self.evaluator.evaluate(&self.heap, left)?;
        let order = left.compare(&self.evaluator.evaluate(&self.heap, right)?);
        // NaN differs from everything, and is neither less nor greater.
        Ok(order
            .map_or(outcomes == outcome::LESS | outcome::GREATER, |order| outcomes & outcome::of(order) != 0))
    }

    #[inline(never)]
    pub(super) fn apply(&mut self, function: &Binary, left: Term, right: Term) -> Res<Term> {
        // What is not finite may be an error, which the general path decides.
        if let (Some(on_floats), Some((left, right))) = (function.on_floats, self.floats(left, right)) {
            let result = on_floats(left, right);
            if result.is_finite() {
                return Ok(self.heap.new_float(result));
            }
        }
        let direct = match function.name {
            "+" => self.heap.big_sum(left, right, 1),
            "-" => self.heap.big_sum(left, right, -1),
            "*" if left.as_int().is_some() => self.heap.big_multiple(right, left, MAX_BITS),
            "*" => self.heap.big_multiple(left, right, MAX_BITS),
            _ => None,
        };
        if let Some(result) = direct {
            return Ok(result);
        }
        let left = self.evaluator.evaluate(&self.heap, left)?;
        let result = function.apply(left, self.evaluator.evaluate(&self.heap, right)?)?;
        Ok(self.heap.new_number(result))
    }

    #[inline(never)]
    pub(super) fn apply_unary(&mut self, function: fn(Number) -> Res<Number>, term: Term) -> Res<Term> {
        let result = function(self.evaluator.evaluate(&self.heap, term)?)?;
        Ok(self.heap.new_number(result))
    }
}
