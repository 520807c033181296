//! The arithmetic of the instruction loop, where an operand is neither a small integer nor a float.

use super::Machine;
use crate::arith::{Binary, MAX_BITS, Unary};
use crate::code::outcome;
use crate::term::Term;
use crate::term::error::Res;

impl Machine {
    #[inline(never)]
    pub(super) fn compare_expressions(&mut self, outcomes: u8, left: Term, right: Term) -> Res<bool> {
        if let Some(order) = self.heap.big_order(left, right) {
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
        let direct = match function.name {
            "+" => self.heap.big_sum(left, right, 1),
            "-" => self.heap.big_sum(left, right, -1),
            "*" if left.as_int().is_some() => self.heap.big_multiple(right, left, MAX_BITS),
            "*" => self.heap.big_multiple(left, right, MAX_BITS),
            "//" => self.heap.big_quotient(left, right),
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
    pub(super) fn apply_unary(&mut self, function: &Unary, term: Term) -> Res<Term> {
        if function.name == "-"
            && let Some(result) = self.heap.big_negation(term)
        {
            return Ok(result);
        }
        let result = (function.apply)(self.evaluator.evaluate(&self.heap, term)?)?;
        Ok(self.heap.new_number(result))
    }

    #[inline(never)]
    pub(super) fn value_of_expression(&mut self, term: Term) -> Res<Term> {
        let result = self.evaluator.evaluate(&self.heap, term)?;
        Ok(self.heap.new_number(result))
    }
}
