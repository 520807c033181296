//! What the turns on the shared learner have in common.

use crate::driver::glue::Glue;
use crate::driver::state::{Ending, Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::{Atom, IntVar, is_finite};
use crate::parameters::local::CHECKING_CONFLICTS;
use crate::parameters::search::{
    FLOOR_CONFLICTS, HOPEFUL_GLUE, LEAST_HOPE, MOST_EARLY_NARROWING, MOST_NARROWING, OPTIMISTIC_TURNS,
    SECOND_ENGINE_DELAY, TURN_WORK,
};
use crate::random::Random;
use crate::search::report::Status;

impl State<'_> {
    /// Brings the shared learner, or the one in its place, up to date, and sets how it decides.
    pub(super) fn prepare(&mut self, learner: &mut Learner, style: Style) {
        self.trade(learner);
        self.update(learner);
        // Continuous variables get their values from a relaxation. Otherwise one prunes, once it has proved affordable.
        let is_relaxed = self.problem.is_continuous || self.linear.as_ref().is_some_and(|it| it.is_cut);
        if is_relaxed && learner.linear.is_none() {
            learner.relax(&self.problem.source(), Role::Thrifty);
        }
        learner.set_role(Role::Thrifty);
        learner.style = style;
        learner.is_optimistic = Random::new(self.work ^ self.seed).chance(OPTIMISTIC_TURNS.get());
        if let Some(cost) = self.problem.cost.as_ref().filter(|_| learner.costly.is_empty() && self.is_free())
        {
            learner.costly = vec![None; learner.engine.var_count()];
            for (_, x) in cost.terms.iter().filter(|term| !term.1.is_real) {
                learner.costly[x.side.var()] = Some(x.side);
            }
        }
    }

    /// Whether the search has run long enough for the loading of another engine to be a small part of it.
    pub(super) fn affords_an_engine(&self) -> bool {
        self.work >= self.problem.second_engine_delay()
    }

    /// Whether the model's branching has a learner of its own, in the strategy `onward`.
    pub(super) fn goes_onward(&self) -> bool {
        let problem = self.problem;
        let is_fit = problem.given_phases() > 0 && !problem.is_enumeration() && !problem.is_continuous;
        is_fit && self.roams() && self.region.is_empty() && self.affords_an_engine()
    }

    /// Whether no better solution has come for a good part of the search.
    pub(super) fn is_stuck(&self) -> bool {
        #[cfg(test)]
        if self.problem.options.favourite.is_some() {
            return true;
        }
        self.work - self.work_at_best >= self.problem.second_engine_delay().max(self.work / 10)
    }

    /// The most work for a few conflicts of a strategy that is on trial. On a large model those can take very long.
    pub(super) fn longest_turn(&self) -> u64 {
        4 * TURN_WORK.get() + self.work / 16
    }

    /// Falls from 1 as learnt clauses grow too long to ever add up to a proof that the best solution is optimal.
    pub(super) fn hope_of_proof(&self) -> f64 {
        if self.best.is_none() || self.work < 4 * SECOND_ENGINE_DELAY.get() {
            return 1.0;
        }
        (HOPEFUL_GLUE.get() / self.by_activity.spanned).clamp(LEAST_HOPE.get(), 1.0)
    }

    /// How much more a search is trusted for its narrowing, and `least` at least. Without a solution that says less, as
    /// the search may only have come to a part that has none.
    pub(super) fn narrowing(&self, glue: Glue, least: f64) -> f64 {
        let most = if self.best.is_some() { MOST_NARROWING.get() } else { MOST_EARLY_NARROWING.get() };
        glue.narrowing().clamp(least, most)
    }

    /// Starts again from the root, with these wishes.
    pub(super) fn restart(&self, learner: &mut Learner, wishes: Vec<Atom>) {
        learner.restart();
        learner.assumptions.clone_from(&self.region);
        learner.wishes = wishes;
    }

    /// Lets the shared learner look for a better solution with as many of these atoms as it can keep.
    pub(super) fn mend(&mut self, wishes: Vec<Atom>) -> Flow {
        self.with_learner(|state, learner| {
            state.prepare(learner, Style::GUIDED);
            state.restart(learner, wishes);
            state.search(learner, CHECKING_CONFLICTS.get(), u64::MAX, &mut Glue::default())?;
            Flow::Continue(())
        })
    }

    /// The cost to aim for in the next turn, once there is a solution.
    pub(super) fn aim(&mut self, learner: &Learner) -> Option<Atom> {
        let (cost, best) = self.problem.cost.as_ref().zip(self.best)?;
        let least = learner.root_min(cost.var).max(self.bound);
        let room = if is_finite(least) { (best - least) / 2 } else { best.abs().max(1 << 20) };
        let aim = cost.var.at_most(best - self.stride.min(room).max(1));
        self.stride = (self.stride / 2).max(1);
        Some(aim)
    }

    /// Refutes the least values of `x`, in steps that grow while a few conflicts are enough for each.
    pub(super) fn raise_floor(&mut self, learner: &mut Learner, x: IntVar, work: u64) -> Flow {
        let (last_work, mut successes) = (self.work + work, 0);
        // A bound on the cost may be known that this learner has not been given.
        while self.work < last_work && learner.settle_root() && is_finite(learner.engine.min(x)) {
            let (least, step) = (learner.engine.min(x), 1 << (successes / 2).min(40));
            learner.assume(&[x.at_most(least + (step - 1).min(learner.engine.width(x) / 2))]);
            match self.run(learner, FLOOR_CONFLICTS.get(), work, &mut Glue::default())? {
                Ending::Exhausted => successes += 1,
                Ending::Budget if step > 1 => successes /= 2,
                _ => break,
            }
        }
        Flow::Continue(())
    }

    /// Runs a learner whose only assumptions are the region.
    pub(super) fn search(
        &mut self,
        learner: &mut Learner,
        conflicts: u64,
        work: u64,
        glue: &mut Glue,
    ) -> Flow<Ending> {
        // Where each leaf takes a solve, a few conflicts can take very long.
        let work = if self.problem.is_continuous && self.is_free() && work == u64::MAX {
            work.min(TURN_WORK.get() + self.work / 16)
        } else {
            work
        };
        match self.run(learner, conflicts, work, glue)? {
            Ending::Exhausted => Flow::Break(Status::Complete),
            ending => Flow::Continue(ending),
        }
    }
}
