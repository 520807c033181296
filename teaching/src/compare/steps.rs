//! Replays one branch a constraint at a time, to show which constraint removes which values.

use std::collections::{HashMap, VecDeque};

use fd_solver::{Atom, Constraint, Domain, INFINITY, IntVar, Model, Solver};

/// Enough for any problem that a person would step through.
const MOST_STEPS: usize = 600;
const MOST_RUNS: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Choice(Atom),
    /// The constraint at this position of the model.
    Constraint(usize),
}

pub struct Step {
    pub cause: Cause,
    /// New domains, by position in `StepThrough::vars`.
    pub changes: Vec<(usize, Domain)>,
    pub failed: bool,
}

pub struct StepThrough {
    /// The variables that are shown, with their declared domains.
    pub vars: Vec<(IntVar, Domain)>,
    pub steps: Vec<Step>,
    /// Whether the branch was followed to its end.
    pub whole: bool,
}

struct Replay<'a> {
    model: &'a Model,
    /// The current domains, with no constraints.
    domains: Model,
    /// By variable index: the constraints on it.
    users: Vec<Vec<usize>>,
    shown: HashMap<usize, usize>,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    runs: usize,
}

impl StepThrough {
    pub fn new(model: &Model, shown: &[IntVar], branch: &[Atom]) -> Self {
        let vars: Vec<_> = shown.iter().map(|&x| (x, model.domain(x))).collect();
        let (mut domains, count) = (model.clone(), model.constraints().len());
        domains.truncate(model.var_count(), 0);
        let mut users = vec![Vec::new(); model.var_count() + 1];
        model
            .constraints()
            .iter()
            .enumerate()
            .for_each(|(at, constraint)| constraint.for_each_var(|x| users[x.index()].push(at)));
        let shown = shown.iter().enumerate().map(|(at, x)| (x.index(), at)).collect();
        let mut replay = Replay {
            model,
            domains,
            users,
            shown,
            queue: (0..count).collect(),
            queued: vec![true; count],
            runs: 0,
        };

        let (mut steps, mut choices) = (Vec::<Step>::new(), branch.iter());
        while steps.len() < MOST_STEPS && replay.runs < MOST_RUNS {
            let next = replay
                .queue
                .pop_front()
                .map(Cause::Constraint)
                .or_else(|| choices.next().copied().map(Cause::Choice));
            let Some(cause) = next.filter(|_| steps.last().is_none_or(|step| !step.failed)) else {
                return Self { vars, steps, whole: true };
            };
            let step = replay.apply(cause, &vars);
            if step.failed || !step.changes.is_empty() || matches!(cause, Cause::Choice(_)) {
                steps.push(step);
            }
        }
        Self { vars, steps, whole: false }
    }

    /// The positions in the model of the constraints that take a step.
    pub fn constraints(&self) -> impl Iterator<Item = usize> + '_ {
        self.steps
            .iter()
            .filter_map(|step| if let Cause::Constraint(at) = step.cause { Some(at) } else { None })
    }
}

impl Replay<'_> {
    fn apply(&mut self, cause: Cause, vars: &[(IntVar, Domain)]) -> Step {
        self.runs += 1;
        let narrowed = self.propagate_alone(match cause {
            Cause::Choice(atom) => Constraint::Clause(vec![atom]),
            Cause::Constraint(at) => self.model.constraints()[at].clone(),
        });
        let mut step = Step { cause, changes: Vec::new(), failed: narrowed.is_none() };
        for (x, domain) in narrowed.into_iter().flatten() {
            self.domains.restrict(x, &domain);
            step.changes.extend(self.shown.get(&x.index()).map(|&at| (at, self.domains.domain(vars[at].0))));
            let asleep = self.users[x.index()]
                .iter()
                .filter(|&&user| !std::mem::replace(&mut self.queued[user], true));
            self.queue.extend(asleep);
        }
        if let Cause::Constraint(at) = cause {
            self.queued[at] = false;
        }
        step
    }

    /// The domains that a constraint narrows, on a solver that has nothing else. `None` if it fails.
    fn propagate_alone(&self, mut constraint: Constraint) -> Option<Vec<(IntVar, Domain)>> {
        let (mut solver, mut copies) = (Solver::new(), std::collections::BTreeMap::new());
        constraint.substitute(|x| *copies.entry(x).or_insert_with(|| solver.new_var(-INFINITY, INFINITY)));
        copies.iter().try_for_each(|(&x, &copy)| solver.restrict(copy, &self.domains.domain(x))).ok()?;
        solver.post(&constraint).ok()?;
        let after = copies.into_iter().map(|(x, copy)| (x, solver.domain(copy)));
        Some(after.filter(|(x, domain)| *domain != self.domains.domain(*x)).collect())
    }
}
