//! The ways to search. Each is a file here, a line in `STRATEGIES`, and a weight in `parameters::strategy`.

mod activity;
mod continuum;
mod cores;
mod dives;
mod drift;
mod floor;
mod local;
mod nearby;
mod onward;
mod parts;
mod phases;
mod plain;
mod start;
mod structured;
mod symmetric;
mod tree;
mod turn;

use super::state::{Flow, State};
use crate::parameters::search::{LEAST_PROMISE, MERIT_TRUST, PATIENCE, TURN_WORK};
use crate::parameters::{Typed, strategy::*};

pub(super) trait Strategy {
    /// The share of the work that it should get now, where that of activity starts at 1. With 0 it gets no turn.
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
    /// The sum, over its solutions, of the share of the search that had gone by without one.
    pub merit: f64,
}

impl Record {
    /// Falls from 1 toward 0 while the strategy finds no solution.
    fn freshness(&self) -> f64 {
        let patience = PATIENCE.get() + 0.1 * self.work_at_success as f64;
        1.0 / (1.0 + (self.work - self.work_at_success) as f64 / patience)
    }

    /// The work for a turn that could go on for ever. The first few are short.
    fn turn_work(&self) -> u64 {
        (TURN_WORK.get() / 16 + self.work).min(TURN_WORK.get())
    }

    /// The trust in a way to improve solutions: high while it does, and lasting if it has where the others were stuck.
    fn promise(&self) -> f64 {
        self.freshness().max(LEAST_PROMISE.get() + MERIT_TRUST.get() * self.merit.min(1.0))
    }
}

/// What has to be loaded for a strategy. In a large model that takes so much memory that it is put off.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Nothing,
    /// The shared learner.
    Learner,
    /// An engine of its own besides.
    Engine,
}

pub(super) struct Listing {
    pub name: &'static str,
    pub weight: &'static Typed<f64>,
    /// How far the workers of a portfolio lean toward it, at even and at odd ranks.
    pub leanings: [f64; 2],
    pub needs: Need,
    pub make: fn() -> Box<dyn Strategy>,
}

const fn list<S: Strategy + Default + 'static>(
    name: &'static str,
    weight: &'static Typed<f64>,
    leanings: [f64; 2],
    needs: Need,
) -> Listing {
    Listing { name, weight, leanings, needs, make: || Box::new(S::default()) }
}

/// At a tie the first goes first.
pub(super) static STRATEGIES: [Listing; 17] = [
    list::<start::Start>("start", &START, [1.0, 1.0], Need::Nothing),
    list::<structured::Structured>("structured", &STRUCTURED, [1.0, 0.5], Need::Nothing),
    list::<start::Mend>("mend", &MEND, [1.0, 1.0], Need::Learner),
    list::<tree::Tree>("tree", &TREE, [1.0, 0.1], Need::Engine),
    list::<phases::Phases>("phases", &PHASES, [1.0, 0.25], Need::Learner),
    list::<activity::Activity>("activity", &ACTIVITY, [0.25, 1.0], Need::Learner),
    list::<nearby::Nearby>("nearby", &NEARBY, [0.5, 0.5], Need::Learner),
    list::<plain::Plain>("plain", &PLAIN, [1.0, 1.0], Need::Learner),
    list::<onward::Onward>("onward", &ONWARD, [1.0, 0.0], Need::Engine),
    list::<dives::Dives>("dives", &DIVES, [1.0, 0.3], Need::Engine),
    list::<continuum::Continuum>("continuum", &CONTINUUM, [1.0, 1.0], Need::Learner),
    list::<cores::Cores>("cores", &CORES, [0.0, 2.0], Need::Engine),
    list::<floor::Floor>("floor", &FLOOR, [0.0, 2.0], Need::Learner),
    list::<local::Local>("local", &LOCAL, [2.0, 0.0], Need::Engine),
    list::<drift::Drift>("drift", &DRIFT, [2.0, 0.0], Need::Engine),
    list::<parts::Parts>("parts", &PARTS, [1.0, 1.0], Need::Engine),
    list::<symmetric::Symmetric>("symmetric", &SYMMETRIC, [0.0, 1.0], Need::Engine),
];

#[cfg(test)]
pub(crate) const STRATEGY_COUNT: u64 = STRATEGIES.len() as u64;

/// The value of `Options::favourite` that lets this strategy go first.
#[cfg(test)]
pub(crate) fn turn_of(name: &str) -> u64 {
    STRATEGIES.iter().position(|it| it.name == name).expect("there is such a strategy") as u64
}
