//! The ways to search. Each is a file here, and a line in `STRATEGIES`.

mod activity;
mod continuum;
mod cores;
mod dives;
mod drift;
mod flips;
mod leaps;
mod nearby;
mod phases;
mod plain;
mod probing;
mod symmetric;
mod tidying;
mod tree;
mod turn;
mod walks;

pub(super) use tree::Relaxed;

use super::state::{Flow, State};
use crate::parameters::search::{LEAST_PROMISE, MERIT_TRUST, PATIENCE, TURN_WORK};

pub(super) trait Strategy {
    /// The share of the work that it should get now, where that of activity is 1. With 0 it gets no turn.
    fn trust(&self, state: &State, record: &Record) -> f64;

    /// Searches for a few milliseconds, and adds that work to the state.
    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow;

    /// Called before the search of each region.
    fn forget_region(&mut self) {}

    #[cfg(test)]
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }
}

/// What a strategy has done so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub turns: u64,
    pub work: u64,
    /// Its work when it last found a solution.
    pub work_at_success: u64,
    /// The sum, over its solutions, of the share of the search that had gone by without one.
    pub merit: f64,
}

impl Record {
    /// Falls from 1 toward 0 while the strategy finds no solution.
    fn freshness(&self) -> f64 {
        let patience = PATIENCE + 0.1 * self.work_at_success as f64;
        1.0 / (1.0 + (self.work - self.work_at_success) as f64 / patience)
    }

    /// The work for a turn that could go on for ever. The first few are short.
    fn turn_work(&self) -> u64 {
        (TURN_WORK / 16 + self.work).min(TURN_WORK)
    }

    /// The trust in a way to improve solutions: high while it does, and lasting if it has where the others were stuck.
    fn promise(&self) -> f64 {
        self.freshness().max(LEAST_PROMISE + MERIT_TRUST * self.merit.min(1.0))
    }
}

type Make = fn(&State) -> Box<dyn Strategy>;

/// Each strategy, and how far the workers of a portfolio lean toward it, by their rank. At a tie the first goes first.
pub(super) const STRATEGIES: [(Make, [f64; 2]); 15] = [
    (|_| Box::new(probing::Probing::default()), [1.0, 1.0]),
    (|_| Box::new(tree::Tree::default()), [1.0, 0.1]),
    (|_| Box::new(phases::Phases::default()), [1.0, 0.25]),
    (|_| Box::new(activity::Activity), [0.25, 1.0]),
    (|_| Box::new(nearby::Nearby::default()), [0.5, 0.5]),
    (|_| Box::new(plain::Plain::default()), [1.0, 1.0]),
    (|state| Box::new(dives::Dives::new(state)), [1.0, 0.3]),
    (|_| Box::new(continuum::Continuum), [1.0, 1.0]),
    (|_| Box::new(cores::Cores::default()), [0.0, 2.0]),
    (|_| Box::new(tidying::Tidying::default()), [0.5, 1.0]),
    (|_| Box::new(walks::Walks::default()), [2.0, 0.0]),
    (|_| Box::new(drift::Drift::default()), [2.0, 0.0]),
    (|_| Box::new(flips::Flips::default()), [2.0, 0.0]),
    (|_| Box::new(leaps::Leaps), [0.0, 2.0]),
    (|state| Box::new(symmetric::Symmetric::new(state)), [0.0, 1.0]),
];
