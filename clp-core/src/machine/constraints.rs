//! The hook through which the machine reaches a constraint solver. `domains/fd` fills it.
//!
//! A constrained variable is an attributed variable whose second cell is not `[]`. What that cell holds
//! is the solver's business.

use std::any::Any;

use super::{Machine, Timers};
use crate::arith::Evaluator;
use crate::code::Comparison;
use crate::term::error::Res;
use crate::term::{Heap, Term};

/// The parts of the machine that a solver works with.
pub(crate) struct Host<'a> {
    pub heap: &'a mut Heap,
    pub evaluator: &'a Evaluator,
    pub timers: &'a mut Timers,
    /// The height of the trail at the newest choice point.
    pub trail_at_choice: usize,
}

impl Host<'_> {
    /// For long work outside the heap that holds so many bytes: raises the error for a limit on time or memory.
    pub fn poll(&mut self, bytes: usize) -> Res<()> {
        self.timers.check(self.heap)?;
        self.heap.reserve(bytes / size_of::<Term>())
    }
}

pub(crate) trait Constraints: Any {
    /// Posts a comparison of zero with a sum of multiples of expressions.
    fn post(&mut self, host: Host, comparison: Comparison, items: &[(i64, Term)]) -> Res<bool>;
    /// The constrained variable at this address was bound.
    fn bound(&mut self, host: Host, at: usize) -> Res<bool>;
    /// Binds the variables that are now fixed, and wakes the goals that wait for a change.
    fn settle(&mut self, host: Host) -> Res<bool>;
    /// The attributed variables that a term leads to, through attributes and through constraints.
    fn reached(&mut self, host: Host, term: Term) -> Vec<Term>;
    /// A goal that gives a copy of the term the constraints that the term has.
    fn reposting_goal(&mut self, host: Host, term: Term) -> Term;
    /// From now on a variable may be dormant: see [`Machine::assign_permanently`].
    fn expect_dormant(&mut self);
    /// Visits the terms that the collector must keep, and may move.
    fn for_each_root(&mut self, heap: &Heap, visit: &mut dyn FnMut(&mut Term));
    /// Drops what backtracking has undone.
    fn catch_up(&mut self, heap: &Heap);
    /// An estimate of the memory in use.
    fn bytes(&self) -> usize;
    fn set_timers(&mut self, timers: &Timers);
}

impl Machine {
    #[inline(always)]
    pub fn solver(&mut self) -> (&mut dyn Constraints, Host<'_>) {
        let trail_at_choice = self.choices[self.choices.top - 1].trail;
        let Self { heap, evaluator, timers, .. } = self;
        (&mut *self.constraints, Host { heap, evaluator, timers, trail_at_choice })
    }

    /// Tells the solver of a change to the time limits.
    pub fn timers_changed(&mut self) {
        self.constraints.set_timers(&self.timers);
    }

    /// Raises the error for an interrupt or for a time limit that has passed.
    pub fn check_time(&mut self) -> Res<()> {
        self.timers.check(&mut self.heap).inspect_err(|_| self.timers_changed())
    }
}
