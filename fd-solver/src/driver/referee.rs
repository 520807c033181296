//! Stands between the workers and the observer: it passes on only what is new, and knows when to stop.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::problem::Problem;
use crate::model::check::Assignment;
use crate::search::plan::Objective;
use crate::search::report::{Observer, Statistics};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A worker's line to the rest of the search.
pub(crate) trait Link {
    /// Reports the values of an engine's variables, or `None` for a solution that is only counted.
    fn report(&mut self, values: Option<&[i64]>) -> ControlFlow<()>;

    /// Whether enumeration has to report values.
    fn wants_values(&self) -> bool;

    /// Called every few milliseconds with the worker's totals. Returns the least cost reached anywhere.
    fn check_in(&mut self, statistics: Statistics) -> Option<i64>;
}

pub(crate) struct Referee<'a> {
    problem: &'a Problem<'a>,
    pub observer: &'a mut dyn Observer,
    pub best: Option<i64>,
    pub solutions: u64,
    next_progress: Instant,
}

impl<'a> Referee<'a> {
    pub fn new(problem: &'a Problem<'a>, observer: &'a mut dyn Observer) -> Self {
        let mut referee = Self {
            problem,
            observer,
            best: None,
            solutions: 0,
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
}

impl Link for Referee<'_> {
    fn report(&mut self, values: Option<&[i64]>) -> ControlFlow<()> {
        if let Some((cost, values)) = self.problem.cost.zip(values) {
            let cost = Assignment(values).value(cost);
            if self.best.is_some_and(|best| best <= cost) {
                return ControlFlow::Continue(());
            }
            self.best = Some(cost);
        }
        self.solutions += 1;
        if let Some(values) = values {
            self.observer.solution(&self.problem.solution(values))?;
        }
        if self.problem.cost.is_some() || self.problem.options.enumerate {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn wants_values(&self) -> bool {
        self.observer.wants_solutions()
    }

    fn check_in(&mut self, statistics: Statistics) -> Option<i64> {
        let now = Instant::now();
        if now >= self.next_progress {
            self.next_progress = now + PROGRESS_INTERVAL;
            self.observer.progress(&Statistics { solutions: self.solutions, ..statistics });
            self.look_elsewhere();
        }
        self.best
    }
}
