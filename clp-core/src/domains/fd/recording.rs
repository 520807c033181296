//! Records domains and constraints without propagating, for the strategies that only test them.

use fd_solver::{Constraint, Domain, IntVar, Model, Solver};

/// How many variables, constraints and changes to domains there are.
type Extent = [usize; 3];

#[derive(Default)]
pub(crate) struct Recording {
    /// By variable index, from 1.
    domains: Vec<Domain>,
    constraints: Vec<Constraint>,
    former_domains: Vec<(usize, Domain)>,
    /// The extent at which the record was last tested.
    tested: Extent,
    /// For each level: the extent, and what had been tested.
    levels: Vec<(Extent, Extent)>,
    /// Decides the constraints that have no variable.
    checker: Solver,
}

impl Recording {
    fn extent(&self) -> Extent {
        [self.domains.len(), self.constraints.len(), self.former_domains.len()]
    }

    pub(crate) fn push(&mut self) -> usize {
        self.levels.push((self.extent(), self.tested));
        self.levels.len() - 1
    }

    pub(crate) fn pop_to(&mut self, depth: usize) {
        let ([variables, constraints, changes], tested) = self.levels[depth];
        for (index, domain) in self.former_domains.drain(changes..).rev() {
            self.domains[index] = domain;
        }
        self.domains.truncate(variables);
        self.constraints.truncate(constraints);
        self.levels.truncate(depth);
        self.tested = tested;
    }

    /// Whether nothing has been added since [`mark_tested`](Self::mark_tested).
    pub fn is_tested(&self) -> bool {
        self.tested == self.extent()
    }

    pub fn mark_tested(&mut self) {
        self.tested = self.extent();
    }

    pub(crate) fn new_var(&mut self, domain: Domain) -> IntVar {
        self.domains.push(domain);
        IntVar::from_index(self.domains.len())
    }

    pub(crate) fn domain(&self, x: IntVar) -> Domain {
        if x.index() != 0 && x == IntVar::from_index(x.index()) {
            return self.domains[x.index() - 1].clone();
        }
        let mut model = Model::new();
        let plain = match x.index().checked_sub(1) {
            Some(index) => model.new_var(self.domains[index].clone()),
            None => IntVar::constant(0),
        };
        model.domain(x.over(plain))
    }

    /// Narrows the domain of a plain variable or checks a constant. Returns whether a value is left.
    pub(crate) fn restrict(&mut self, x: IntVar, domain: &Domain) -> bool {
        let narrowed = self.domain(x).intersection(domain);
        let is_possible = !narrowed.is_empty();
        if let Some(index) = x.index().checked_sub(1).filter(|_| is_possible) {
            self.former_domains.push((index, std::mem::replace(&mut self.domains[index], narrowed)));
        }
        is_possible
    }

    /// Writes a constraint down, or decides it if it has no variable.
    pub(crate) fn post(&mut self, constraint: Constraint) -> bool {
        let mut is_ground = true;
        constraint.for_each_var(|_| is_ground = false);
        if !is_ground {
            self.constraints.push(constraint);
            return true;
        }
        self.checker.push();
        let holds = self.checker.post(&constraint).is_ok();
        self.checker.pop_to(0);
        holds
    }

    /// The domains, with no constraint.
    pub fn declarations(&self) -> Model {
        let mut model = Model::new();
        self.domains.iter().for_each(|domain| _ = model.new_var(domain.clone()));
        model
    }

    pub fn model(&self) -> Model {
        let mut model = self.declarations();
        self.constraints.iter().for_each(|constraint| model.post(constraint.clone()));
        model
    }
}
