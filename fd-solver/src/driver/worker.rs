//! One thread's search: its strategies take turns. It goes by counted work, never by the clock, so runs repeat.
//!
//! Each strategy is charged for its work, the less the more it is trusted, and the one that has been charged least
//! goes next.

use std::ops::ControlFlow;
use std::time::Instant;

use super::problem::Problem;
use super::referee::Link;
use super::sharing::Exchange;
use super::state::State;
use super::strategies::{Record, STRATEGIES, Strategy};
use crate::limits::Limits;
use crate::model::var::Atom;
use crate::parameters::search::SECOND_ENGINE_DELAY;
use crate::search::report::{Statistics, Status};

struct Entry {
    strategy: Box<dyn Strategy>,
    record: Record,
    /// What the worker's place in a portfolio multiplies the trust by.
    leaning: f64,
    charged: f64,
}

pub(super) struct Worker<'a> {
    state: State<'a>,
    entries: Vec<Entry>,
}

impl<'a> Worker<'a> {
    /// In a portfolio, workers of different `rank` search in different ways.
    pub fn new(
        problem: &'a Problem<'a>,
        limits: Limits,
        rank: Option<usize>,
        exchange: Option<Exchange>,
        link: &'a mut dyn Link,
    ) -> Result<Self, Status> {
        let state = State::new(problem, limits, rank, exchange, link)?;
        let entries = STRATEGIES.iter().map(|(make, leanings)| Entry {
            strategy: make(&state),
            record: Record::default(),
            leaning: rank.map_or(1.0, |rank| leanings[rank % leanings.len()]),
            charged: 0.0,
        });
        let worker = Self { entries: entries.collect(), state };
        #[cfg(test)]
        let worker = worker.with_favourite(problem.options.favourite);
        Ok(worker)
    }

    #[cfg(test)]
    fn with_favourite(mut self, favourite: Option<u64>) -> Self {
        if let Some(favourite) = favourite {
            self.state.work = 1 << 30;
            self.entries.rotate_left((favourite % STRATEGIES.len() as u64) as usize);
            self.entries[0].leaning = 1e9;
            self.entries[1..].iter_mut().for_each(|entry| entry.charged = 1.0);
        }
        self
    }

    /// Searches regions for as long as each is searched completely. Returns how it ended, and the work done.
    pub fn solve_all<'r>(
        mut self,
        regions: impl Iterator<Item = &'r [Atom]>,
        is_split: bool,
    ) -> (Status, Statistics) {
        let mut status = Status::Complete;
        for region in regions {
            let started = Instant::now();
            status = self.solve(region);
            if status != Status::Complete {
                break;
            } else if is_split {
                self.state.link.region_done(started.elapsed().as_secs_f64());
            }
        }
        _ = self.state.check_in();
        (status, self.state.statistics)
    }

    /// Searches the part of the problem in which the atoms of `region` hold.
    fn solve(&mut self, region: &[Atom]) -> Status {
        self.state.region = region.to_vec();
        self.state.seen.clear();
        self.entries.iter_mut().for_each(|entry| entry.strategy.forget_region());
        loop {
            if let ControlFlow::Break(status) = self.take_turn() {
                return status;
            }
        }
    }

    fn take_turn(&mut self) -> ControlFlow<Status> {
        let state = &mut self.state;
        state.check_in()?;
        let trusts =
            self.entries.iter().map(|entry| entry.leaning * entry.strategy.trust(state, &entry.record));
        let trusted = trusts.enumerate().filter(|&(_, trust)| trust > 0.0);
        let next = trusted.min_by(|a, b| self.entries[a.0].charged.total_cmp(&self.entries[b.0].charged));
        let (at, trust) = next.expect("some strategy always applies");
        // A strategy that has been left out does not get to catch up.
        let charged = self.entries[at].charged;
        self.entries.iter_mut().for_each(|entry| entry.charged = entry.charged.max(charged));

        let stuck_for = (state.work - state.work_at_best) as f64 / (state.work + SECOND_ENGINE_DELAY) as f64;
        let (entry, work, solutions) = (&mut self.entries[at], state.work, state.solutions);
        let flow = entry.strategy.take_turn(state, &entry.record);
        // Some strategies never come to a proof.
        #[cfg(test)]
        if entry.record.work + state.work - work > 60_000 {
            entry.leaning = entry.leaning.min(1.0);
        }
        entry.record.turns += 1;
        entry.record.work += state.work - work;
        entry.charged += (1 + state.work - work) as f64 / trust;
        if state.solutions > solutions {
            entry.record.work_at_success = entry.record.work;
            entry.record.merit += stuck_for;
        }
        flow
    }
}
