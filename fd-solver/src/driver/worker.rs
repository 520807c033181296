//! One thread's search: its strategies take turns. It goes by counted work, never by the clock, so runs repeat.
//!
//! Each strategy is charged for its work, the less the more it is trusted, and the one that has been charged least
//! goes next. Its trust is its own estimate of its worth, times a bonus for having lately closed the gap.

use std::ops::ControlFlow;

use super::problem::Nesting;
use super::state::{State, Subsearch};
use super::strategies::{Need, Record, STRATEGIES, Strategy};
use crate::clock::Instant;
use crate::learning::learner::Learner;
use crate::model::var::{Atom, is_finite};
use crate::parameters::search::*;
use crate::parameters::structure::ENGINE_DELAYS;
use crate::search::report::{Contribution, Statistics, Status};

struct Entry {
    name: &'static str,
    strategy: Box<dyn Strategy>,
    needs: Need,
    record: Record,
    /// What its weight, and the worker's place in a portfolio, multiply the trust by.
    leaning: f64,
    charged: f64,
    /// Whether it has been charged for an engine.
    has_paid: bool,
    recent: Closing,
}

/// By how much a strategy has lowered the best cost and raised the bound, and its work for that.
#[derive(Clone, Copy, Default)]
struct Closing {
    fall: f64,
    rise: f64,
    work: f64,
}

impl Closing {
    fn pace(self) -> f64 {
        self.fall / (self.work + TURN_WORK.get() as f64)
    }
}

pub(super) struct Worker<'a> {
    state: State<'a>,
    entries: Vec<Entry>,
}

impl<'a> Worker<'a> {
    /// In a portfolio, workers of different `rank` search in different ways.
    pub fn new(mut state: State<'a>) -> Self {
        let subsearch: Subsearch = |state| {
            let mut worker = Worker::new(state);
            (worker.solve(&[]), worker.state.statistics, worker.state.work)
        };
        state.subsearch = (state.problem.nesting != Nesting::Part).then_some(subsearch);
        let entries = STRATEGIES.iter().map(|listing| Entry {
            name: listing.name,
            strategy: (listing.make)(),
            needs: listing.needs,
            record: Record::default(),
            leaning: listing.weight.get() * state.rank.map_or(1.0, |rank| listing.leanings[rank % 2]),
            charged: 0.0,
            has_paid: false,
            recent: Closing::default(),
        });
        let worker = Self { entries: entries.collect(), state };
        #[cfg(test)]
        let worker = worker.with_favourite();
        worker
    }

    pub fn into_learner(self) -> Box<Learner> {
        self.state.into_learner()
    }

    #[cfg(test)]
    fn with_favourite(mut self) -> Self {
        if let Some(favourite) = self.state.problem.options.favourite {
            self.state.work = crate::search::plan::HEAD_START;
            self.entries.rotate_left((favourite % STRATEGIES.len() as u64) as usize);
            self.entries[0].leaning = 1e9;
            self.entries[1..].iter_mut().for_each(|entry| entry.charged = 1.0);
        }
        self
    }

    /// Searches regions for as long as each is searched completely. Returns how it ended, and the work done.
    pub fn solve_all<'r>(
        &mut self,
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

    /// The strategy to go next, and the trust in it. There is none if those that apply have been turned off.
    ///
    /// The bonus is for closing the gap from either side. From above it goes by the strategy's pace beside that of the
    /// quickest, for as long as solutions keep coming. From below it goes by the share of the gap, as a bound that
    /// creeps will never end in a proof.
    fn choose(&self) -> Option<(usize, f64)> {
        let state = &self.state;
        let lull = (state.work - state.work_at_best) as f64;
        let streak =
            1.0 / (1.0 + (lull / (STREAK_SHARE.get() * state.work as f64 + TURN_WORK.get() as f64)).powi(2));
        let quickest = self.entries.iter().map(|it| it.recent.pace()).fold(f64::MIN_POSITIVE, f64::max);
        let bonus = if state.work >= SECOND_ENGINE_DELAY.get() { CLOSING_BONUS.get() } else { 0.0 };
        let gap = gap(state).unwrap_or(f64::INFINITY);
        let trusts = self.entries.iter().map(|entry| {
            let from_above = streak * entry.recent.pace() / quickest;
            let from_below = BOUND_WORTH.get() * (entry.recent.rise / gap).min(1.0);
            let closing = 1.0 + bonus * from_above.max(from_below);
            let is_due = match entry.needs {
                Need::Nothing => true,
                Need::Learner => state.is_loaded(),
                Need::Engine => {
                    let delay =
                        state.engine_delay.max(state.loading_delay.saturating_mul(ENGINE_DELAYS.get()));
                    state.is_loaded() && state.work >= delay
                }
            };
            if is_due { entry.leaning * entry.strategy.trust(state, &entry.record) * closing } else { 0.0 }
        });
        let trusted = trusts.enumerate().filter(|&(_, trust)| trust > 0.0);
        trusted.min_by(|a, b| self.entries[a.0].charged.total_cmp(&self.entries[b.0].charged))
    }

    fn take_turn(&mut self) -> ControlFlow<Status> {
        self.state.check_in()?;
        self.state.relieve_learner()?;
        if !self.state.is_loaded() && (self.state.work >= self.state.loading_delay || self.choose().is_none())
        {
            self.state.loading_delay =
                self.state.loading_delay.min(if self.state.best.is_some() { self.state.work } else { 0 });
            self.state.load_learner().map_or_else(ControlFlow::Break, ControlFlow::Continue)?;
        }
        let chosen = self.choose().or_else(|| {
            // All that start at once have been turned off.
            self.state.work =
                self.state.work.max(self.state.problem.second_engine_delay()).max(self.state.engine_delay);
            self.choose()
        });
        let Some((at, trust)) = chosen else { return ControlFlow::Break(Status::LimitReached) };
        // A strategy that has been left out does not get to catch up.
        let charged = self.entries[at].charged;
        self.entries.iter_mut().for_each(|entry| entry.charged = entry.charged.max(charged));

        let (state, entry) = (&mut self.state, &mut self.entries[at]);
        // Another engine is paid for in advance, or in a large model all of them would be loaded at once.
        if matches!(entry.needs, Need::Engine) && !std::mem::replace(&mut entry.has_paid, true) {
            entry.charged += ENGINE_PRICE.get() * state.engine_delay as f64 / trust;
            return ControlFlow::Continue(());
        }
        let horizon = (state.work + SECOND_ENGINE_DELAY.get()) as f64;
        let stuck_for = (state.work - state.work_at_best) as f64 / horizon;
        let (work, solutions, best, bound) = (state.work, state.solutions, state.best, state.bound);
        #[cfg(test)]
        state.problem.presolved.witness.note(entry.name);
        let flow = entry.strategy.take_turn(state, &entry.record);
        let (work, solutions) = (state.work - work, state.solutions - solutions);
        let bounds = (state.bound > bound).into();
        state.link.turn_done(Contribution { strategy: entry.name, work, solutions, bounds });

        entry.record.turns += 1;
        entry.record.work += work;
        entry.charged += (1 + work) as f64 / trust;
        if solutions > 0 {
            entry.record.work_at_success = entry.record.work;
            entry.record.merit += stuck_for;
        }
        // Some strategies never come to a proof.
        #[cfg(test)]
        if entry.record.work > 60_000 {
            entry.leaning = entry.leaning.min(1.0);
        }
        let fall = best.zip(state.best).and_then(|(before, now)| distance(state, now, before)).unwrap_or(0.0);
        // The first bounds may rise by far more than there is left, and would be remembered for ever.
        let rise =
            distance(state, bound, state.bound).zip(gap(state)).map_or(0.0, |(rise, gap)| rise.min(gap));
        self.remember(at, Closing { fall, rise, work: work as f64 });
        flow
    }

    /// Adds a turn to what a strategy has lately done, and lets the earlier turns of all count for less.
    fn remember(&mut self, at: usize, turn: Closing) {
        let lately = RECENT_SHARE.get() * (self.state.work + SECOND_ENGINE_DELAY.get()) as f64;
        let kept = 1.0 / (1.0 + turn.work / lately);
        for (number, Entry { recent, .. }) in self.entries.iter_mut().enumerate() {
            let own = if number == at { turn } else { Closing::default() };
            recent.fall = kept * recent.fall + own.fall;
            recent.rise = kept * recent.rise + own.rise;
            recent.work = kept * recent.work + own.work;
        }
    }
}

/// By how much one value of the cost is above another, if both are finite.
fn distance(state: &State, low: i64, high: i64) -> Option<f64> {
    let cost = state.problem.cost.as_ref().filter(|_| is_finite(low) && is_finite(high))?;
    Some(cost.number(high) - cost.number(low)).filter(|it| it.is_finite())
}

/// From the bound up to the best cost.
fn gap(state: &State) -> Option<f64> {
    distance(state, state.bound, state.best?).filter(|&gap| gap > 0.0)
}
