//! The ways to search. Each is a file here, and a line in `STRATEGIES`.

mod activity;
mod continuum;
mod cores;
mod dives;
mod neighbourhoods;
mod phases;
mod plain;
mod probing;
mod tree;
mod turn;

pub(super) use tree::Relaxed;

use super::state::{Flow, State};
use crate::parameters::search::PATIENCE;

pub(super) trait Strategy {
    /// The share of the work that it should get now, where that of activity is 1. With 0 it gets no turn.
    fn trust(&self, state: &State, record: &Record) -> f64;

    /// Searches for a few milliseconds, and adds that work to the state.
    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow;

    /// Called before the search of each region.
    fn forget_region(&mut self) {}
}

/// What a strategy has done so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub turns: u64,
    pub work: u64,
    /// Its work when it last found a solution.
    pub work_at_success: u64,
}

impl Record {
    /// Falls from 1 toward 0 while the strategy finds no solution.
    fn freshness(&self) -> f64 {
        let patience = PATIENCE + 0.1 * self.work_at_success as f64;
        1.0 / (1.0 + (self.work - self.work_at_success) as f64 / patience)
    }
}

type Make = fn(&State) -> Box<dyn Strategy>;

/// Each strategy, and how far the workers of a portfolio lean toward it, by their rank. At a tie the first goes first.
pub(super) const STRATEGIES: [(Make, [f64; 2]); 9] = [
    (|_| Box::new(probing::Probing::default()), [1.0, 1.0]),
    (|_| Box::new(tree::Tree::default()), [1.0, 0.1]),
    (|_| Box::new(phases::Phases::default()), [1.0, 0.25]),
    (|_| Box::new(activity::Activity), [0.25, 1.0]),
    (|state| Box::new(neighbourhoods::Neighbourhoods::new(state)), [0.5, 0.5]),
    (|_| Box::new(plain::Plain::default()), [1.0, 1.0]),
    (|state| Box::new(dives::Dives::new(state)), [1.0, 0.3]),
    (|_| Box::new(continuum::Continuum), [1.0, 1.0]),
    (|_| Box::new(cores::Cores::default()), [0.0, 2.0]),
];
