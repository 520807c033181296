//! Decides how a worker searches next. It goes by counted work, never by the clock, so runs repeat exactly.

use super::problem::Problem;
use crate::learning::learner::{Learner, Style};
use crate::model::var::Atom;
use crate::search::depth_first::Stop;
use crate::search::plan::Restart;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Phases,
    Activity,
    Plain,
}

pub(super) struct Schedule {
    method: Method,
    conflicts_left: u64,
    turns: u64,
    solutions: u64,
    pub plain_covered: f64,
}

impl Schedule {
    pub fn new(_problem: &Problem, _learner: &Learner, _rank: usize) -> Self {
        Self { method: Method::Phases, conflicts_left: 0, turns: 0, solutions: 0, plain_covered: 0.0 }
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn conflicts_left(&self) -> u64 {
        self.conflicts_left
    }

    pub fn needs_turn(&self) -> bool {
        self.conflicts_left == 0
    }

    pub fn abandon_turn(&mut self) {
        self.conflicts_left = 0;
    }

    pub fn start_turn(&mut self, problem: &Problem, learner: &mut Learner, region: &[Atom]) {
        let free = problem.options.free || problem.given_phases() == 0;
        let plain = problem
            .options
            .learning
            .map_or(problem.is_enumeration() && self.solutions >= 500, |learning| !learning);
        self.method = match () {
            _ if plain => Method::Plain,
            _ if free && self.turns % 2 == 1 => Method::Activity,
            _ => Method::Phases,
        };
        let restart =
            if free { Restart::Luby(100) } else { problem.search.restart.unwrap_or(Restart::Never) };
        self.conflicts_left = restart.allowance(if free { self.turns / 2 } else { self.turns });
        self.turns += 1;
        learner.assumptions = region.to_vec();
        let active = self.method == Method::Activity;
        learner.style = Style {
            leading_phases: if active { 0 } else { problem.given_phases() + 1 },
            guided: active || self.solutions == 0,
        };
    }

    pub fn account(&mut self, stop: Stop, conflicts: u64, _work: u64) {
        self.conflicts_left = self.conflicts_left.saturating_sub(conflicts);
        if stop == Stop::Solution {
            self.solutions += 1;
            if self.solutions == 500 {
                self.conflicts_left = 0;
            }
        }
    }
}
