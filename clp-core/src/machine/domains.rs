//! The hook for the constraint domains other than the finite one. Each is made when a program first uses it.
//!
//! A domain marks its variables with attributes, whose hooks are Prolog clauses. It also has a root: a cell on the
//! heap, at first `[]`, that the collector keeps and that backtracking restores.

use std::any::Any;

use super::{Host, Machine};
use crate::term::{Heap, Term, atom};

pub(crate) trait Domain: Any {
    /// The variable at this address, which has attributes, was bound. No hook of this unification has run yet.
    fn bound(&mut self, _heap: &mut Heap, _root: usize, _at: usize) {}

    /// Drops what backtracking has undone.
    fn catch_up(&mut self, _heap: &Heap, _root: usize) {}

    /// An estimate of the memory in use outside the heap.
    fn bytes(&self) -> usize {
        0
    }

    /// The variables that must go with these into an answer or a copy, though no attribute leads to them.
    fn linked(&mut self, _host: Host, _root: usize, _vars: &[Term]) -> Vec<Term> {
        Vec::new()
    }

    /// A goal that gives copies of the variables the constraints that are kept outside the heap.
    fn reposting_goal(&mut self, _host: Host, _root: usize, _vars: &[Term]) -> Option<Term> {
        None
    }
}

pub(super) struct InUse {
    state: Box<dyn Domain>,
    /// The structure whose argument is the root.
    pub holder: Term,
}

impl InUse {
    fn root(&self) -> usize {
        self.holder.address() + 1
    }
}

impl Machine {
    #[inline]
    fn domain_at(&mut self, index: usize) -> (&mut dyn Domain, Host<'_>, usize) {
        let trail_at_choice = self.choices[self.choices.top - 1].trail;
        let Self { heap, evaluator, timers, domains, .. } = self;
        let root = domains[index].root();
        (&mut *domains[index].state, Host { heap, evaluator, timers, trail_at_choice }, root)
    }

    #[inline]
    fn place_of_domain<T: Domain>(&self) -> Option<usize> {
        self.domains.iter().position(|own| (&*own.state as &dyn Any).is::<T>())
    }

    pub fn uses_domain<T: Domain>(&self) -> bool {
        self.place_of_domain::<T>().is_some()
    }

    /// A domain's state, the parts of the machine that it works with, and its root.
    #[inline]
    pub fn domain<T: Domain + Default>(&mut self) -> (&mut T, Host<'_>, usize) {
        let index = self.place_of_domain::<T>().unwrap_or_else(|| self.add_domain(Box::new(T::default())));
        let (state, host, root) = self.domain_at(index);
        ((state as &mut dyn Any).downcast_mut().expect("it was found by its type"), host, root)
    }

    #[cold]
    fn add_domain(&mut self, state: Box<dyn Domain>) -> usize {
        let holder = self.heap.compound(atom::VAR, &[Term::NIL]);
        self.heap.freeze();
        self.domains.push(InUse { state, holder });
        self.domains.len() - 1
    }

    pub(super) fn tell_domains_of_binding(&mut self, at: usize) {
        for own in &mut self.domains {
            let root = own.root();
            own.state.bound(&mut self.heap, root, at);
        }
    }

    pub(super) fn catch_up_solvers(&mut self) {
        self.constraints.catch_up(&self.heap);
        for own in &mut self.domains {
            let root = own.root();
            own.state.catch_up(&self.heap, root);
        }
    }

    pub(super) fn solver_bytes(&self) -> usize {
        self.constraints.bytes() + self.domains.iter().map(|own| own.state.bytes()).sum::<usize>()
    }

    /// The attributed variables that a term leads to, through attributes and through the constraints of any domain.
    pub fn reached_variables(&mut self, mut term: Term) -> Vec<Term> {
        let mut known = 0;
        loop {
            let (solver, host) = self.solver();
            let (vars, mut linked) = (solver.reached(host, term), Vec::new());
            for index in (0..self.domains.len()).filter(|_| vars.len() > known) {
                let (domain, host, root) = self.domain_at(index);
                linked.extend(domain.linked(host, root, &vars));
            }
            if linked.is_empty() {
                return vars;
            }
            known = vars.len();
            term = self.heap.list(&[vars, linked].concat());
        }
    }

    /// A goal that gives a copy of the term the constraints that the term has.
    pub(super) fn reposting_goal(&mut self, term: Term) -> Term {
        if self.domains.is_empty() {
            let (solver, host) = self.solver();
            return solver.reposting_goal(host, term);
        }
        let (vars, mut goals) = (self.reached_variables(term), Vec::new());
        if vars.iter().any(|var| self.heap.at(var.address() + 1) != Term::NIL) {
            let (solver, host) = self.solver();
            let all = host.heap.list(&vars);
            goals.push(solver.reposting_goal(host, all));
        }
        for index in 0..self.domains.len() {
            let (domain, host, root) = self.domain_at(index);
            goals.extend(domain.reposting_goal(host, root, &vars));
        }
        self.heap.conjunction(&goals)
    }
}
