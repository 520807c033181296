//! Learning, on the literals that were most active in recent conflicts, steered toward the best solution.
//!
//! Until there is one, half of the turns are steered toward the longest branch that had no conflict.

use super::{Record, Strategy};
use crate::driver::state::{Flow, State};
use crate::learning::learner::Style;
use crate::learning::target::Target;
use crate::parameters::search::{LEAST_NARROWING, STUCK_ACTIVITY_TRUST, TARGET_LIFETIME, TARGET_TURNS};

#[derive(Default)]
pub(super) struct Activity(Target);

impl Strategy for Activity {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        let lead = if state.is_stuck() { STUCK_ACTIVITY_TRUST.get() } else { 1.0 };
        let narrowing = state.narrowing(state.by_activity, LEAST_NARROWING.get());
        if state.roams() { lead * state.hope_of_proof() * narrowing } else { 0.0 }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        state.with_prover(|state, learner| {
            state.prepare(learner, Style::GUIDED);
            let wishes = state.aim(learner).into_iter().collect();
            state.restart(learner, wishes);
            let mut glue = state.by_activity;
            if record.turns.is_multiple_of(TARGET_LIFETIME.get()) {
                self.0.loosen();
            }
            let is_targeted = state.guide.is_empty() && record.turns / TARGET_TURNS.get() % 2 == 1;
            learner.target = is_targeted.then(|| std::mem::take(&mut self.0));
            let flow = state.search(learner, state.restarts().allowance(record.turns), u64::MAX, &mut glue);
            if let Some(target) = learner.target.take() {
                self.0 = target;
            }
            state.by_activity = glue;
            flow.map_continue(drop)
        })
    }
}
