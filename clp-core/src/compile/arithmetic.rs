//! Emits arithmetic as instructions on registers. An operand may hold any term: what is no small
//! integer is evaluated when the instruction runs.

use super::emit::Emitter;
use crate::arith::Function;
use crate::code::{Instr, Reg, outcome};
use crate::term::{Functor, Tag, Term, atom};

/// Larger expressions are built as terms. This also bounds the recursion here.
const MAX_COMPILED: usize = 200;

impl Emitter<'_> {
    pub fn is(&mut self, result: Term, expression: Term) {
        let mut assigned = false;
        let to = self.evaluate(expression, &mut |emitter| {
            assigned = emitter.vars.is_fresh(result);
            if assigned { emitter.define(result, true) } else { emitter.scratch() }
        });
        if !assigned {
            self.get(result, to);
        }
    }

    pub fn comparison(&mut self, outcomes: u8, left: Term, right: Term) -> Instr {
        if left.is(Tag::Int) && !right.is(Tag::Int) {
            return self.comparison(outcome::mirrored(outcomes), right, left);
        }
        let left = self.value(left);
        match right.tag() {
            Tag::Int => Instr::CompareInt { outcomes, left, otherwise: 0, value: right },
            _ => Instr::Compare { outcomes, left, right: self.value(right), otherwise: 0 },
        }
    }

    fn compiled_function(&self, term: Term) -> Option<Function> {
        let function = self.evaluator.function(self.heap.functor(term)?)?;
        (!matches!(function, Function::Other(_)) && !self.heap.is_larger_than(term, MAX_COMPILED))
            .then_some(function)
    }

    /// A register with the value of an expression, or with a term that has that value.
    fn value(&mut self, term: Term) -> Reg {
        match self.compiled_function(term) {
            Some(_) => self.evaluate(term, &mut Self::scratch),
            None => self.operand(term),
        }
    }

    /// Evaluates into the register that `target` picks once the operands have been read.
    pub(super) fn evaluate(&mut self, term: Term, target: &mut dyn FnMut(&mut Self) -> Reg) -> Reg {
        let to;
        let instr = match self.compiled_function(term) {
            Some(Function::Unary(function)) => {
                let from = self.value(self.heap.arg(term, 0));
                to = target(self);
                Instr::Unary { to, from, function }
            }
            Some(Function::Binary(function)) => {
                let name = self.heap.functor(term).map(Functor::name);
                let (left, right) = (self.value(self.heap.arg(term, 0)), self.heap.arg(term, 1));
                let addend = match name {
                    Some(atom::PLUS) => right.as_int(),
                    Some(atom::MINUS) => right.as_int().filter(|&value| value != 0).map(|value| -value),
                    _ => None,
                };
                if let Some(value) = addend.and_then(Term::try_int) {
                    to = target(self);
                    Instr::AddInt { to, left, value }
                } else if right.is(Tag::Int) {
                    to = target(self);
                    Instr::BinaryInt { to, left, value: right, function }
                } else {
                    let right = self.value(right);
                    to = target(self);
                    match name {
                        Some(atom::PLUS) => Instr::Add { to, left, right },
                        Some(atom::MINUS) => Instr::Subtract { to, left, right },
                        Some(atom::TIMES) => Instr::Multiply { to, left, right },
                        _ => Instr::Binary { to, left, right, function },
                    }
                }
            }
            _ => {
                let from = self.operand(term);
                to = target(self);
                Instr::Evaluate { to, from }
            }
        };
        self.code.push(instr);
        to
    }
}
