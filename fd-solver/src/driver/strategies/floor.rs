//! Raises the bound by refuting the least costs that are left. Propagation is much stronger under a low limit on the
//! cost than under the cutoff, so a few conflicts often do it: for a makespan, edge finding alone gives the bound of the
//! busiest machine (destructive bounds: Klein and Scholl, 1999).

use super::{Record, Strategy};
use crate::driver::state::{Flow, State};
use crate::learning::learner::Style;
use crate::model::var::is_finite;
use crate::parameters::search::{FLOOR_TRUST, TURN_WORK};

#[derive(Default)]
pub(super) struct Floor {
    /// Counts the turns in which the bound has not risen, and halves when it does.
    misses: u32,
}

impl Strategy for Floor {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        let problem = state.problem;
        let is_fit = problem.cost.as_ref().is_some_and(|cost| !cost.is_real && cost.terms.len() == 1)
            && is_finite(state.bound);
        let is_whole = state.region.is_empty() && !problem.is_continuous;
        if is_fit && is_whole && state.best.is_some() && state.roams() && state.affords_an_engine() {
            FLOOR_TRUST.get() / f64::from(1 + self.misses)
        } else {
            0.0
        }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let (bound, cost) = (state.bound, state.problem.cost.as_ref().expect("there is a cost").var);
        state.with_learner(|state, learner| {
            state.prepare(learner, Style::UNGUIDED);
            if learner.has_scope() {
                Flow::Continue(())
            } else {
                state.raise_floor(learner, cost, 4 * TURN_WORK.get())
            }
        })?;
        self.misses = if state.bound > bound { self.misses / 2 } else { self.misses + 1 };
        Flow::Continue(())
    }
}
