//! Raises the bound on the cost by finding sets of its terms that cannot all be at their least: *cores*.
//!
//! The search assumes that the heaviest terms are at their least. For each core, a new term takes over the weight that
//! its members have in common. That term is their sum, and is known to be above the sum of their least values. Once
//! the assumptions have a solution, lighter terms join them, and with all of them the solution is optimal (Gange,
//! Berg, Demirović and Stuckey, 2020).
//!
//! While cores are easy to find it does without the cutoff, as a core that rests on that tends to have most of the terms.
//! Once they are hard, it also searches without assumptions. The cutoff then acts on the new terms, whose least values add
//! up to much more than those of the old ones (core boosting: Berg, Demirović and Stuckey, 2019). If they have closed
//! a good part of the gap, that search is left to `activity`, which then uses this learner.

use rustc_hash::FxHashSet;

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::pace::Pace;
use crate::driver::state::{Ending, Flow, State};
use crate::driver::terms::Terms;
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::{Atom, IntVar};
use crate::parameters::search::{
    BOOSTING_SHARE, CORE_TRUST, FIRST_CORE_ODDS, LEAST_TRUST, MISSES_PER_STRATUM, MOST_CORE_ODDS,
    SHRINKING_CONFLICTS, TURN_WORK,
};
use crate::search::report::Status;

#[derive(Default)]
pub(super) enum Cores {
    #[default]
    Unloaded,
    Unfit,
    Ready(Box<Search>),
}

pub(super) struct Search {
    terms: Terms,
    restarts: u64,
    /// The searches that have run out of conflicts.
    misses: u64,
    /// The bound at the start, its bound now, and its work when that last rose above all that was known.
    first_bound: i64,
    bound: i64,
    work_at_gain: u64,
    pace: Pace,
    /// Its bound and its work when the cost was last tied to the terms.
    tied_at: (i64, u64),
}

impl Strategy for Cores {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        let is_sum = state.problem.cost.as_ref().is_some_and(|cost| !cost.is_real && cost.terms.len() > 1);
        let is_whole = state.region.is_empty() && !state.problem.is_continuous;
        match (self, state.best) {
            _ if !(is_sum && is_whole && state.affords_an_engine() && state.roams()) => 0.0,
            (Self::Unfit, _) => 0.0,
            (Self::Ready(search), Some(best)) => search.trust(state, record, best),
            (Self::Ready(search), None) => {
                (CORE_TRUST.get() * search.freshness(record).powi(2)).max(LEAST_TRUST.get())
            }
            (Self::Unloaded, _) => CORE_TRUST.get(),
        }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        let cost = state.problem.cost.as_ref().expect("there is a cost");
        if matches!(self, Self::Unloaded) {
            let learner = state.new_learner()?;
            *self = match Terms::new(cost, &learner.engine) {
                Some(terms) => {
                    let learner = state.rewritten.insert(Box::new(learner));
                    Self::Ready(Box::new(Search::new(learner, terms)))
                }
                None => Self::Unfit,
            };
        }
        let Self::Ready(search) = self else { return Flow::Continue(()) };
        // The searches of most tests are too short to come to it by themselves.
        #[cfg(test)]
        {
            state.is_boosted |= state.problem.options.favourite.is_some();
        }
        state.with_rewritten(|state, learner| search.take_turn(state, learner, cost.var, record))
    }
}

impl Search {
    fn new(learner: &Learner, terms: Terms) -> Self {
        let (bound, (restarts, misses, work_at_gain)) = (terms.least_cost(learner), Default::default());
        let (pace, tied_at) = (Pace::new(0, bound as f64), (bound, 0));
        Self { terms, restarts, misses, first_bound: bound, bound, work_at_gain, pace, tied_at }
    }

    fn take_turn(&mut self, state: &mut State, learner: &mut Learner, cost: IntVar, record: &Record) -> Flow {
        let started = state.work;
        // Activity may have had it last.
        learner.set_role(Role::Resting);
        (learner.style, learner.is_optimistic) = (Style::GUIDED, false);
        if self.has_cutoff() && record.turns.is_power_of_two() {
            state.share_domains(learner);
        }
        while state.work < started + TURN_WORK.get() {
            let known = state.bound;
            self.step(state, learner, cost)?;
            if state.bound > known {
                self.work_at_gain = record.work + state.work - started;
            }
        }
        self.pace.note(record.work + state.work - started, self.bound as f64);
        Flow::Continue(())
    }

    /// By how much of the gap it has closed, and by how lately it has gained.
    fn trust(&self, state: &State, record: &Record, best: i64) -> f64 {
        let (left, most) = ((best - self.bound).max(1) as f64, MOST_CORE_ODDS.get());
        let odds = (FIRST_CORE_ODDS.get() + (self.bound - self.first_bound) as f64 / left).min(most);
        let by_record = odds * self.freshness(record).sqrt() * state.hope_of_proof().powi(2);
        // Where the other ways have no hope of a proof, it is trusted only if it looks set to close the gap itself.
        let by_pace = self.pace.prospect(best as f64, state.work).powi(2).min(most);
        (CORE_TRUST.get() * by_record.max(by_pace)).max(LEAST_TRUST.get() / 2.0)
    }

    /// The share of its work that it had done when it last raised the bound.
    fn freshness(&self, record: &Record) -> f64 {
        let grace = 4 * TURN_WORK.get();
        (self.work_at_gain + grace) as f64 / (record.work + grace) as f64
    }

    fn has_cutoff(&self) -> bool {
        self.misses >= MISSES_PER_STRATUM.get()
    }

    /// Hands on the bound, and lets no term rise by more than the gap.
    fn update(&mut self, state: &mut State, learner: &mut Learner, cost: IntVar) -> Flow {
        let has_cutoff = self.has_cutoff();
        if has_cutoff {
            state.update(learner);
        } else {
            state.work += state.guide.len() as u64 / 32;
            learner.guide.clone_from(&state.guide);
            learner.engine.store.witness.keep_if_any([state.cutoff()]);
        }
        learner.settle_root();
        self.bound = self.terms.least_cost(learner);
        state.bound = state.bound.max(self.bound);
        state.work += 2 * self.terms.count() as u64;
        let most = (-learner.root_min(-cost)).min(state.best.map_or(i64::MAX, |best| best - 1));
        if most < self.bound {
            return Flow::Break(Status::Complete);
        }
        self.terms
            .limits(learner, most - self.bound)
            .into_iter()
            .for_each(|atom| learner.add_clause([atom], 0));
        Flow::Continue(())
    }

    /// Searches under the assumptions for one restart.
    fn step(&mut self, state: &mut State, learner: &mut Learner, cost: IntVar) -> Flow {
        self.update(state, learner, cost)?;
        let atoms = self.terms.assumptions(learner);
        if atoms.iter().all(|&atom| learner.engine.is_true(atom)) && !self.terms.are_all_assumed() {
            self.terms.widen();
            return Flow::Continue(());
        }
        learner.assume(&atoms);
        self.restarts += 1;
        let conflicts = 2 * state.restarts().allowance(self.restarts);
        match state.run(learner, conflicts, state.longest_turn(), &mut Glue::default())? {
            Ending::Exhausted => {
                let core = shrunk(state, learner)?;
                if let Some(term) = self.terms.relax(learner, &core)? {
                    state.raise_floor(learner, term, TURN_WORK.get())?;
                }
            }
            Ending::Improved => self.terms.widen(),
            Ending::Budget => {
                self.misses += 1;
                // A hard core gets easier with more assumptions.
                if self.misses.is_multiple_of(MISSES_PER_STRATUM.get()) {
                    self.terms.widen();
                }
                if state.best.is_some() && self.terms.has_lightest() && self.has_cutoff() {
                    self.search_under_cutoff(state, learner, cost, conflicts / 2)?;
                }
            }
        }
        Flow::Continue(())
    }

    fn search_under_cutoff(
        &mut self,
        state: &mut State,
        learner: &mut Learner,
        cost: IntVar,
        conflicts: u64,
    ) -> Flow {
        let (bound, work) = self.tied_at;
        // Each sum that is posted slows propagation for good.
        if self.bound > bound && learner.work() >= work + work / 8 && learner.settle_root() {
            self.tied_at = (self.bound, learner.work());
            self.terms.tie(&mut learner.engine, cost)?;
        }
        let gap = state.best.map_or(f64::INFINITY, |best| best as f64 - self.first_bound as f64);
        if (self.bound - self.first_bound) as f64 >= BOOSTING_SHARE.get() * gap {
            state.is_boosted = true;
            return Flow::Continue(());
        }
        learner.assume(&[]);
        state.search(learner, conflicts, state.longest_turn(), &mut Glue::default()).map_continue(drop)
    }
}

/// The core of a learner whose assumptions have just failed, less the members that a few conflicts show it can spare.
fn shrunk(state: &mut State, learner: &mut Learner) -> Flow<Vec<Atom>> {
    let (mut core, last_work) = (learner.core(), state.work + TURN_WORK.get() / 2);
    let mut needed = 0;
    while core.len() > needed.max(1) && state.work < last_work {
        // The members that are known to be needed come first, and the last of the others is left out.
        let tried = core[core.len() - 1];
        learner.assume(&core[..core.len() - 1]);
        if state.run(learner, SHRINKING_CONFLICTS.get(), TURN_WORK.get() / 20, &mut Glue::default())?
            == Ending::Exhausted
        {
            let smaller: FxHashSet<Atom> = learner.core().into_iter().collect();
            needed = core[..needed].iter().filter(|atom| smaller.contains(atom)).count();
            core.retain(|atom| smaller.contains(atom));
        } else {
            core.pop();
            core.insert(needed, tried);
            needed += 1;
        }
    }
    Flow::Continue(core)
}
