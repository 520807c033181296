//! Stands between the workers and the observer: it passes on only what is new, and knows when to stop.

use std::ops::ControlFlow;
use std::time::Duration;

use super::problem::Problem;
use crate::clock::Instant;
use crate::model::check::Assignment;
use crate::model::float::{cell_start, simplest_in_cells};
use crate::model::var::{INFINITY, IntVar, is_finite};
use crate::presolve::objective::Cost;
use crate::search::plan::Objective;
use crate::search::report::{Bound, Contribution, Contributions, Observer, Outcome, Statistics, Status};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A real past this has been pushed toward the limit of floats by an objective that has no optimum.
const RUNAWAY: f64 = 1e290;
/// An argument this near to a pole accounts for such a value.
const BESIDE_POLE: f64 = 1e-12;

/// What a worker has done so far.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub statistics: Statistics,
    /// No solution that beats the best costs less than this.
    pub bound: i64,
}

/// A worker's line to the rest of the search.
pub(crate) trait Link {
    /// Reports the values of an engine's variables, or `None` for a solution that is only counted.
    fn report(&mut self, values: Option<&[i64]>) -> ControlFlow<Status>;

    /// Notes that the search has passed over some solutions.
    fn leave_out(&mut self);

    fn region_done(&mut self, seconds: f64);

    fn turn_done(&mut self, turn: Contribution);

    /// Whether enumeration has to report values.
    fn wants_values(&self) -> bool;

    /// Called every few milliseconds with the worker's totals. Returns the least cost reached anywhere.
    fn check_in(&mut self, progress: Progress) -> Option<i64>;

    /// Whether the observer wants the search to end.
    fn has_enough(&self) -> bool {
        false
    }
}

pub(crate) struct Referee<'a> {
    problem: &'a Problem<'a>,
    pub observer: &'a mut dyn Observer,
    pub best: Option<i64>,
    pub solutions: u64,
    contributions: Contributions,
    /// The bound on the cost, and the last one that the observer was given.
    bound: (i64, i64),
    has_left_out: bool,
    /// A real that is at the limit of floats in the best solution.
    runaway: Option<IntVar>,
    /// Whether the best solution is as near to a pole as it may be, and nearer would be better.
    is_at_pole: bool,
    next_progress: Instant,
}

impl<'a> Referee<'a> {
    pub fn new(problem: &'a Problem<'a>, observer: &'a mut dyn Observer) -> Self {
        let mut referee = Self {
            problem,
            observer,
            best: None,
            solutions: 0,
            contributions: Contributions::default(),
            bound: (-INFINITY, -INFINITY),
            has_left_out: false,
            runaway: None,
            is_at_pole: false,
            next_progress: Instant::now() + PROGRESS_INTERVAL,
        };
        referee.look_elsewhere();
        referee
    }

    fn look_elsewhere(&mut self) {
        let cost = match self.problem.search.objective {
            Some(Objective::Minimize(_)) => self.observer.best_elsewhere(),
            Some(Objective::Maximize(_)) => self.observer.best_elsewhere().map(|value| -value),
            _ => None,
        };
        self.best = self.best.into_iter().chain(cost).min();
    }

    /// The end of the search, given how the workers have ended and what they have done.
    pub fn outcome(&mut self, status: Status, statistics: Statistics) -> Outcome {
        let statistics = Statistics { solutions: self.solutions, ..statistics };
        Outcome { status: self.conclude(status), statistics, contributions: self.contributions }
    }

    pub fn conclude(&mut self, status: Status) -> Status {
        // A function of bounded variables, away from its poles, may pass the limit of floats and yet have an optimum.
        let status = match (status, self.runaway) {
            (Status::Complete, Some(x))
                if self.problem.cost.as_ref().is_some_and(|it| it.var.index() == x.index())
                    && (self.is_at_pole || self.problem.presolved.has_free_reals()) =>
            {
                Status::Unbounded
            }
            (Status::Complete, Some(x)) => Status::Overflow(x),
            (Status::Complete, _) if self.is_at_pole => return Status::Sampled,
            (Status::Complete, _) if self.has_left_out => Status::Sampled,
            _ => status,
        };
        match status {
            // One shard says nothing about the bound of the whole.
            Status::Complete if self.problem.options.shard.is_none() => {
                self.bound.0 = self.best.unwrap_or(-INFINITY);
            }
            Status::Unbounded | Status::Overflow(_) => return status,
            _ => {}
        }
        self.pass_on_bound();
        status
    }

    fn pass_on_bound(&mut self) {
        let bound = self.best.map_or(self.bound.0, |best| best.min(self.bound.0));
        let is_new = is_finite(bound) && std::mem::replace(&mut self.bound.1, bound) != bound;
        let real = |cell: i64| {
            Some(Bound::Float(simplest_in_cells(cell, cell))).filter(|_| cell_start(cell).abs() < RUNAWAY)
        };
        let bound = match self.problem.search.objective.filter(|_| is_new) {
            Some(Objective::Minimize(_)) => Some(Bound::Int(bound)),
            Some(Objective::Maximize(_)) => Some(Bound::Int(-bound)),
            Some(Objective::MinimizeFloat(_)) => real(bound),
            Some(Objective::MaximizeFloat(_)) => real(-bound),
            None => None,
        };
        bound.into_iter().for_each(|bound| self.observer.bound(bound));
    }

    /// Beside a pole a function is huge, which matters only if the cost gains by it.
    fn look_at_poles(&mut self, cost: &Cost, values: &[i64]) {
        let partial = &self.problem.presolved.reals.partial;
        if partial.is_empty() {
            return;
        }
        let point = self.problem.presolved.point(values);
        let near = partial.beside_poles(&point, if self.runaway.is_some() { BESIDE_POLE } else { 0.0 });
        self.runaway.take_if(|x| !near.is_empty() && x.index() != cost.var.index());
        self.is_at_pole = near.into_iter().any(|it| partial.falls_toward(it, &point, &cost.terms));
    }

    /// A real that is huge though the model does not bound it. The cost comes first.
    fn runaway_in(&self, cost: IntVar, values: &[i64]) -> Option<IntVar> {
        let model = self.problem.model;
        [cost.index()].iter().chain(&model.floats).filter_map(|&var| model.float_var(var)).find_map(|x| {
            let (value, (least, most)) = (cell_start(values[x.index()]), model.float_bounds(x));
            (value.abs() > RUNAWAY && (if value > 0.0 { most } else { least }).is_infinite()).then_some(x.0)
        })
    }
}

impl Link for Referee<'_> {
    fn report(&mut self, values: Option<&[i64]>) -> ControlFlow<Status> {
        let cost =
            self.problem.cost.as_ref().zip(values).map(|(cost, values)| Assignment(values).value(cost.var));
        if cost.zip(self.best).is_some_and(|(cost, best)| best <= cost) {
            return ControlFlow::Continue(());
        }
        let solution = match values.map(|values| self.problem.solution(values)).transpose() {
            Ok(solution) => solution,
            Err(constraint) => return ControlFlow::Break(Status::Faulty(constraint)),
        };
        if let Some((objective, values)) = self.problem.cost.as_ref().zip(values) {
            self.best = cost;
            if objective.is_real && self.problem.is_continuous {
                self.runaway = self.runaway_in(objective.var, values);
                self.look_at_poles(objective, values);
            }
        }
        self.solutions += 1;
        self.pass_on_bound();
        let is_stopped = solution.is_some_and(|solution| self.observer.solution(&solution).is_break());
        if is_stopped || !(self.problem.cost.is_some() || self.problem.options.enumerate) {
            ControlFlow::Break(Status::Stopped)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn leave_out(&mut self) {
        self.has_left_out = true;
    }

    fn region_done(&mut self, seconds: f64) {
        self.observer.subproblem_done(seconds);
    }

    fn turn_done(&mut self, turn: Contribution) {
        self.contributions.credit(turn);
    }

    fn wants_values(&self) -> bool {
        self.observer.wants_solutions()
    }

    fn check_in(&mut self, progress: Progress) -> Option<i64> {
        self.bound.0 = self.bound.0.max(progress.bound);
        self.pass_on_bound();
        let now = Instant::now();
        if now >= self.next_progress {
            self.next_progress = now + PROGRESS_INTERVAL;
            self.observer.progress(&Statistics { solutions: self.solutions, ..progress.statistics });
            self.look_elsewhere();
        }
        self.best
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough()
    }
}
