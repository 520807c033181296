//! One thread's search: its strategies take turns. It goes by counted work, never by the clock, so runs repeat.
//!
//! Each strategy is charged for its work, the less the more it is trusted, and the one that has been charged least
//! goes next.

use std::ops::ControlFlow;

use super::problem::Problem;
use super::referee::Link;
use super::sharing::Exchange;
use super::state::State;
use super::strategies::{Record, STRATEGIES, Strategy};
use crate::clock::Instant;
use crate::limits::Limits;
use crate::model::var::Atom;
use crate::parameters::search::{RECENT_SHARE, SECOND_ENGINE_DELAY, STREAK_BONUS, STREAK_SHARE, TURN_WORK};
use crate::search::report::{Statistics, Status};

struct Entry {
    strategy: Box<dyn Strategy>,
    record: Record,
    /// What the worker's place in a portfolio multiplies the trust by.
    leaning: f64,
    charged: f64,
    /// What it has lately taken off the cost, and its work for that.
    recent: (f64, f64),
    /// The ratio of those, as a share of the best of any strategy.
    efficiency: f64,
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
            recent: (0.0, 0.0),
            efficiency: 0.0,
        });
        let worker = Self { entries: entries.collect(), state };
        #[cfg(test)]
        let worker = worker.with_favourite(problem.options.favourite);
        Ok(worker)
    }

    #[cfg(test)]
    fn with_favourite(mut self, favourite: Option<u64>) -> Self {
        if let Some(favourite) = favourite {
            self.state.work = crate::search::plan::HEAD_START;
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
        let pause =
            (state.work - state.work_at_best) as f64 / (STREAK_SHARE * state.work as f64 + TURN_WORK as f64);
        // Branch and bound gains in few large steps, and is best left alone.
        let has_streak = state.work >= SECOND_ENGINE_DELAY && !state.problem.is_linear;
        let bonus = if has_streak { STREAK_BONUS / (1.0 + pause * pause) } else { 0.0 };
        let trusts = self.entries.iter().map(|entry| {
            entry.leaning * entry.strategy.trust(state, &entry.record) * (1.0 + bonus * entry.efficiency)
        });
        let trusted = trusts.enumerate().filter(|&(_, trust)| trust > 0.0);
        let next = trusted.min_by(|a, b| self.entries[a.0].charged.total_cmp(&self.entries[b.0].charged));
        let (at, trust) = next.expect("some strategy always applies");
        // A strategy that has been left out does not get to catch up.
        let charged = self.entries[at].charged;
        self.entries.iter_mut().for_each(|entry| entry.charged = entry.charged.max(charged));

        let stuck_for = (state.work - state.work_at_best) as f64 / (state.work + SECOND_ENGINE_DELAY) as f64;
        let best = state.best;
        let (entry, work, solutions) = (&mut self.entries[at], state.work, state.solutions);
        #[cfg(test)]
        state.problem.presolved.witness.note(entry.strategy.name());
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
        let gain = best.zip(state.best).map_or(0.0, |(before, now)| before as f64 - now as f64);
        compare_gains(&mut self.entries, at, (gain, (state.work - work) as f64), state.work);
        flow
    }
}

/// Adds the gain and the work of a turn to the recent ones, and rates the strategies by those.
fn compare_gains(entries: &mut [Entry], at: usize, (gain, work): (f64, f64), all_work: u64) {
    let kept = 1.0 / (1.0 + work / (RECENT_SHARE * (all_work + SECOND_ENGINE_DELAY) as f64));
    entries.iter_mut().for_each(|entry| entry.recent = (entry.recent.0 * kept, entry.recent.1 * kept));
    entries[at].recent = (entries[at].recent.0 + gain, entries[at].recent.1 + work);
    let rate = |entry: &Entry| entry.recent.0 / (entry.recent.1 + TURN_WORK as f64);
    let best = entries.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
    entries.iter_mut().for_each(|entry| entry.efficiency = rate(entry) / best);
}
