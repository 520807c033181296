//! The store together with the parts of the machine that it works on.

use std::any::Any;

use fd_solver::Limits;

use super::Store;
use crate::arith::Evaluator;
use crate::code::Comparison;
use crate::machine::{Constraints, Host, Machine, Timers};
use crate::term::error::Res;
use crate::term::{Heap, Term};

pub(crate) struct Bridge<'a> {
    pub fd: &'a mut Store,
    pub heap: &'a mut Heap,
    pub evaluator: &'a Evaluator,
    pub timers: &'a mut Timers,
    /// The height of the trail at the newest choice point.
    pub trail_at_choice: usize,
}

impl<'a> Bridge<'a> {
    #[inline(always)]
    fn new(fd: &'a mut Store, Host { heap, evaluator, timers, trail_at_choice }: Host<'a>) -> Self {
        Self { fd, heap, evaluator, timers, trail_at_choice }
    }

    pub fn check_time(&mut self) -> Res<()> {
        self.timers.check(self.heap).inspect_err(|_| self.fd.set_timers(self.timers))
    }

    pub fn fd_limits(&self) -> Limits {
        limits(self.timers)
    }
}

fn limits(timers: &Timers) -> Limits {
    let mut limits = Limits::default();
    limits.deadline = timers.deadline();
    limits.interrupt = Some(timers.interrupt.clone());
    limits
}

impl Machine {
    /// The finite-domain store.
    #[inline]
    pub fn fd(&mut self) -> Bridge<'_> {
        let (solver, host) = self.solver();
        Bridge::new((solver as &mut dyn Any).downcast_mut().expect("the machine has this solver"), host)
    }
}

impl Constraints for Store {
    fn post(&mut self, host: Host, comparison: Comparison, items: &[(i64, Term)]) -> Res<bool> {
        Bridge::new(self, host).fd_compare(comparison, items)
    }

    fn bound(&mut self, host: Host, at: usize) -> Res<bool> {
        Bridge::new(self, host).fd_bound(at)
    }

    fn settle(&mut self, host: Host) -> Res<bool> {
        Bridge::new(self, host).fd_settle()
    }

    fn reached(&mut self, host: Host, term: Term) -> Vec<Term> {
        Bridge::new(self, host).constrained_variables(term)
    }

    fn reposting_goal(&mut self, host: Host, term: Term) -> Term {
        Bridge::new(self, host).fd_reposting_goal(term)
    }

    fn for_each_root(&mut self, heap: &Heap, visit: &mut dyn FnMut(&mut Term)) {
        Store::catch_up(self, heap);
        self.variables.iter_mut().for_each(visit);
    }

    fn catch_up(&mut self, heap: &Heap) {
        Store::catch_up(self, heap);
    }

    fn expect_dormant(&mut self) {
        self.has_dormant = true;
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn set_timers(&mut self, timers: &Timers) {
        self.solver.set_limits(limits(timers));
    }
}
