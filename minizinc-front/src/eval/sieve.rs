//! Evaluates a `where` for a whole range at once, a bit for each value.
//!
//! In `forall(a, b in N)(exists(p in P where a in on[p] /\ not (b in on[p]))(…))` each test depends on `p` and on just
//! one of `a` and `b`. Its bits are therefore kept, by the values of the other locals that it reads.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::ir::{Expr, Generator, Op};
use crate::source::Span;
use crate::value::Value;

/// A shorter range is quicker to go through.
const SHORTEST: u64 = 256;
/// The longest range, and the most words that are kept.
const LONGEST: u64 = 1 << 22;
const MOST_WORDS: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Sieves {
    /// By the place of a test: the ends of the range, and then the locals.
    kept: FxHashMap<(Span, Vec<i64>), Rc<[u64]>>,
    words: usize,
}

impl Evaluator<'_> {
    /// The members of a range that pass the generator's first filter, if that is made of plain tests on data.
    pub(super) fn sift(&mut self, generator: &Generator, collection: &Value) -> Option<Vec<i64>> {
        let (Value::Set(set), Some(filter)) = (collection, generator.filters.first()) else { return None };
        let is_compound = matches!(filter.op, Op::And(_) | Op::Or(_)) && !filter.ty.var;
        let size = set.size().filter(|size| is_compound && (SHORTEST..=LONGEST).contains(size))?;
        if set.intervals().len() > 1 || !self.is_sievable(filter) {
            return None;
        }
        self.steps += size / 64;
        let bits = self.bits(filter, generator.slot, set.min(), size as usize)?;
        let words = bits.iter().zip((0..).step_by(64)).filter(|it| *it.0 != 0);
        let ones = words.flat_map(|(&word, base)| {
            let rests =
                std::iter::successors(Some(word), |rest| Some(rest & (rest - 1)).filter(|&it| it != 0));
            rests.map(move |rest| base + u64::from(rest.trailing_zeros()))
        });
        Some(ones.take_while(|&at| at < size).map(|at| set.min() + at as i64).collect())
    }

    fn is_sievable(&self, test: &Expr) -> bool {
        match &test.op {
            Op::And(operands) | Op::Or(operands) => operands.iter().all(|it| self.is_sievable(it)),
            Op::Not(operand) => self.is_sievable(operand),
            _ => self.read_locals(test, usize::MAX, &mut Vec::new(), true).is_some(),
        }
    }

    fn bits(&mut self, test: &Expr, slot: usize, first: i64, size: usize) -> Option<Rc<[u64]>> {
        match &test.op {
            Op::Not(operand) => {
                Some(self.bits(operand, slot, first, size)?.iter().map(|word| !word).collect())
            }
            Op::And(operands) | Op::Or(operands) => {
                let is_and = matches!(test.op, Op::And(_));
                let mut all = vec![if is_and { u64::MAX } else { 0 }; size.div_ceil(64)];
                for operand in operands {
                    for (word, other) in all.iter_mut().zip(&*self.bits(operand, slot, first, size)?) {
                        *word = if is_and { *word & other } else { *word | other };
                    }
                }
                Some(all.into())
            }
            _ => {
                let mut key = (test.span, vec![first, size as i64]);
                self.read_locals(test, slot, &mut key.1, false)?;
                if let Some(bits) = self.sieves.kept.get(&key) {
                    return Some(bits.clone());
                }
                let mut bits = vec![0; size.div_ceil(64)];
                for at in 0..size {
                    self.set_local(slot, Value::Int(first + at as i64));
                    bits[at / 64] |= u64::from(self.peek_truth(test)?) << (at % 64);
                }
                self.sieves.words += bits.len() + 16;
                if self.sieves.words > MOST_WORDS {
                    self.sieves = Sieves::default();
                }
                Some(self.sieves.kept.entry(key).or_insert(bits.into()).clone())
            }
        }
    }

    /// Adds the values of the locals other than `slot` that a test reads, unless it reads anything else that can differ
    /// from one time to the next. With `only_form`, the locals are not looked at.
    fn read_locals(&self, expr: &Expr, slot: usize, values: &mut Vec<i64>, only_form: bool) -> Option<()> {
        let mut all =
            |exprs: &[Expr]| exprs.iter().try_for_each(|it| self.read_locals(it, slot, values, only_form));
        match &expr.op {
            Op::Constant(_) => Some(()),
            Op::Local(local) if *local == slot || only_form => Some(()),
            Op::Local(_) => self.peek_int(expr).map(|value| values.push(value)),
            Op::Global(id) => {
                let global = &self.program.globals[*id];
                (!global.output_only && !global.declaration.ty.is_var()).then_some(())
            }
            Op::Access(array, indices) => all(std::slice::from_ref(array)).and_then(|()| all(indices)),
            Op::Compare(_, operands) => all(&operands[..]),
            Op::Builtin(id, operands) if *id == *super::logic::MEMBERSHIP => all(operands),
            _ => None,
        }
    }
}
