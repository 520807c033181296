//! Tries every value of every variable, and only tests the constraints.

use crate::engine::Engine;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::constraint::{Constraint, Strength};
use crate::model::var::{Atom, IntVar};
use crate::propagators;
use crate::search::report::Node;

/// A walk over the tree of all assignments, a node at a time.
///
/// Posting a constraint whose variables are fixed tests it. Posting also gives the variables that are not
/// generated the values that define them.
pub(super) struct Generator {
    pub engine: Engine,
    vars: Vec<IntVar>,
    tests: Vec<Vec<Constraint>>,
    /// By depth: the share of the space under one node.
    shares: Vec<f64>,
    /// By depth: the last value that was tried.
    tried: Vec<Option<i64>>,
    /// Whether the current node has passed its tests.
    pub alive: bool,
    /// The share of the space that is done.
    pub covered: f64,
}

impl Generator {
    /// Stands at the root, unless a domain is empty. The variables must be bounded, and go upward.
    ///
    /// A constraint is tested at the last of its variables if `early`, and else at the last of all.
    pub fn new(model: &Model, vars: Vec<IntVar>, early: bool, limits: &Limits) -> Option<Self> {
        let mut engine = Engine::incremental();
        engine.limits = limits.clone();
        model.domains[1..].iter().try_for_each(|domain| engine.new_var_in(domain).map(drop)).ok()?;
        let shares = vars
            .iter()
            .scan(1.0, |share, &x| Some(*share / engine.size(x) as f64).inspect(|next| *share = *next))
            .collect();
        let tests = tests_by_depth(model, &vars, early);
        let alive = passes(&mut engine, Atom::TRUE, &tests[0]);
        Some(Self { engine, vars, tests, shares, tried: Vec::new(), alive, covered: 0.0 })
    }

    /// Whether every variable has a value.
    pub fn is_at_leaf(&self) -> bool {
        self.tried.len() == self.vars.len()
    }

    /// Goes to the next node, if there is one.
    pub fn advance(&mut self) -> Option<Node> {
        if self.alive && !self.is_at_leaf() {
            self.tried.push(None);
        } else {
            self.covered += self.tried.len().checked_sub(1).map_or(1.0, |depth| self.shares[depth]);
        }
        let atom = self.next_assignment()?;
        self.engine.push();
        self.alive = passes(&mut self.engine, atom, &self.tests[self.tried.len()]);
        Some(Node { depth: self.tried.len(), atom, failed: !self.alive })
    }

    /// The next value of the deepest variable that has one.
    fn next_assignment(&mut self) -> Option<Atom> {
        loop {
            let last = self.tried.pop()?;
            self.engine.pop_to(self.tried.len());
            let x = self.vars[self.tried.len()];
            if let Some(value) = self.engine.next_value(x, last.map_or(self.engine.min(x), |last| last + 1)) {
                self.tried.push(Some(value));
                return Some(x.equals(value));
            }
        }
    }
}

/// The constraints to test once 0, 1, 2, … of `vars` are assigned.
fn tests_by_depth(model: &Model, vars: &[IntVar], early: bool) -> Vec<Vec<Constraint>> {
    let mut depth_of = vec![if early { 0 } else { vars.len() }; model.var_count() + 1];
    vars.iter().zip(1..).filter(|_| early).for_each(|(x, depth)| depth_of[x.index()] = depth);
    let mut tests = vec![Vec::new(); vars.len() + 1];
    for constraint in &model.constraints {
        match constraint {
            // It stands for a disequality on each pair, and each of those can be tested on its own.
            Constraint::AllDifferent { vars, .. } if early => {
                let mut vars = vars.clone();
                vars.sort_by_key(|x| depth_of[x.index()]);
                for count in 2..=vars.len() {
                    let assigned =
                        Constraint::AllDifferent { vars: vars[..count].to_vec(), strength: Strength::Value };
                    tests[depth_of[vars[count - 1].index()]].push(assigned);
                }
            }
            _ => {
                let mut depth = depth_of[0];
                constraint.for_each_var(|x| depth = depth.max(depth_of[x.index()]));
                tests[depth].push(constraint.clone());
            }
        }
    }
    tests
}

fn passes(engine: &mut Engine, assignment: Atom, tests: &[Constraint]) -> bool {
    engine.require(assignment).is_ok()
        && tests.iter().all(|test| propagators::post(engine, test).is_ok())
        && engine.propagate().is_ok()
}
