//! Records domains and constraints without propagating, so that a strategy can be tried on them.
//!
//! Each call of `labeling/2` hands the record to [`fd_solver::explore`], and then yields the solutions
//! found one by one, so that the rest of the goal runs as usual.

use std::ops::ControlFlow;

use fd_solver::{Constraint, Domain, Exploration, IntVar, Model, Objective, Search, Solution, Solver};

use super::Bridge;

/// One search, as the caller of the comparison runs it: it passes each solution to the function.
pub(crate) type Explore<'a> =
    dyn FnMut(&Model, &Search, &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Exploration + 'a;

/// A search that the machine waits for.
struct Request {
    model: Model,
    search: Search,
}

#[derive(Default)]
pub(crate) struct Recording {
    /// By variable index, from 1.
    domains: Vec<Domain>,
    constraints: Vec<Constraint>,
    former_domains: Vec<(usize, Domain)>,
    levels: Vec<[usize; 3]>,
    /// Decides the constraints that have no variable.
    checker: Solver,
    request: Option<Request>,
    /// The solutions of the searches that are still being replayed.
    replays: Vec<Replay>,
    pub optimum: Option<i64>,
}

/// Each row has a value for each variable, or nothing where the labeled ones leave it open.
struct Replay {
    vars: Vec<IntVar>,
    rows: Vec<Option<i64>>,
    count: usize,
}

impl Recording {
    pub(crate) fn push(&mut self) -> usize {
        self.levels.push([self.domains.len(), self.constraints.len(), self.former_domains.len()]);
        self.levels.len() - 1
    }

    pub(crate) fn pop_to(&mut self, depth: usize) {
        let [variables, constraints, changes] = self.levels[depth];
        for (index, domain) in self.former_domains.drain(changes..).rev() {
            self.domains[index] = domain;
        }
        self.domains.truncate(variables);
        self.constraints.truncate(constraints);
        self.levels.truncate(depth);
    }

    pub(crate) fn new_var(&mut self, domain: Domain) -> IntVar {
        self.domains.push(domain);
        IntVar::from_index(self.domains.len())
    }

    pub(crate) fn domain(&self, x: IntVar) -> Domain {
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

    /// Asks for a search of the record, and returns the number of its replay.
    pub fn request(&mut self, search: Search) -> usize {
        self.request = Some(Request { model: self.model(), search });
        self.replays.len()
    }

    /// The values in one solution of a replay. After its last solution the replay is dropped.
    pub fn replayed(&mut self, replay: usize, row: usize) -> Option<Vec<(IntVar, i64)>> {
        self.replays.truncate(replay + 1);
        if self.replays.pop_if(|last| row == last.count).is_some() {
            return None;
        }
        let Replay { vars, rows, .. } = self.replays.last()?;
        let values = vars.iter().zip(&rows[row * vars.len()..]);
        Some(values.filter_map(|(&x, &value)| Some((x, value?))).collect())
    }

    fn model(&self) -> Model {
        let mut model = Model::new();
        self.domains.iter().for_each(|domain| _ = model.new_var(domain.clone()));
        self.constraints.iter().for_each(|constraint| model.post(constraint.clone()));
        model
    }

    /// A solver with the record, and its variable for each recorded one.
    fn propagator(&self) -> Option<(Solver, Vec<IntVar>)> {
        let (mut solver, mut copies) = (Solver::new(), vec![IntVar::constant(0)]);
        for domain in &self.domains {
            copies.push(solver.new_var(domain.min(), domain.max()));
            solver.restrict(copies[copies.len() - 1], domain).ok()?;
        }
        for mut constraint in self.constraints.iter().cloned() {
            constraint.substitute(|x| copies[x.index()]);
            solver.post(&constraint).ok()?;
        }
        Some((solver, copies))
    }
}

impl Bridge<'_> {
    /// Runs the search that the query stopped for, if it did. Its next solution then goes on from there.
    pub(crate) fn fd_serve(&mut self, explore: &mut Explore) -> Option<Exploration> {
        let recording = self.fd.recording.as_deref_mut()?;
        let Request { model, search } = recording.request.take()?;
        let labeled = search.distinct.clone().unwrap_or_default();
        let is_open =
            |&x: &IntVar| !labeled.contains(&x) && self.heap.deref(self.fd.variables[x.index()]).is_var();
        let others: Vec<IntVar> = (1..=model.var_count()).map(IntVar::from_index).filter(is_open).collect();
        let mut propagator = if others.is_empty() { None } else { recording.propagator() };
        let (mut rows, mut count, mut best) = (Vec::new(), 0, None);
        let exploration = explore(&model, &search, &mut |solution| {
            if let Some(Objective::Minimize(cost) | Objective::Maximize(cost)) = search.objective {
                (best, count) = (Some(solution.value(cost)), 0);
                rows.clear();
            }
            count += 1;
            rows.extend(labeled.iter().map(|&x| Some(solution.value(x))));
            // The program's other variables get the values that propagation would give them.
            if let Some((solver, copies)) = &mut propagator {
                solver.push();
                let holds = labeled
                    .iter()
                    .all(|&x| solver.assume(copies[x.index()].equals(solution.value(x))).is_ok());
                rows.extend(others.iter().map(|x| solver.value(copies[x.index()]).filter(|_| holds)));
                solver.pop_to(0);
            }
            rows.resize(count * (labeled.len() + others.len()), None);
            ControlFlow::Continue(())
        });
        recording.optimum = best.or(recording.optimum);
        recording.replays.push(Replay { vars: [labeled, others].concat(), rows, count });

        Some(exploration)
    }
}
