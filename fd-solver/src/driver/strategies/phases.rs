//! Learning, with the model's branching and restarts.

use super::{Record, Strategy};
use crate::driver::neighbourhood::value_in;
use crate::driver::relaxed;
use crate::driver::state::{Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::Atom;
use crate::parameters::search::{IMPROVEMENTS_BEFORE_STRIDES, PHASES_BESIDE_ONWARD, PHASES_TRUST, TURN_WORK};
use crate::random::Random;
use crate::search::plan::Restart;

#[derive(Default)]
pub(super) struct Phases {
    has_tried_relaxing: bool,
}

impl Strategy for Phases {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        if !state.roams() {
            return f64::from(state.learns() && !state.problem.enumerates_reals());
        }
        // It leans toward whichever way to branch learns clauses that span fewer depths.
        let lead = state.by_phases.lead_over(state.by_activity);
        let lead = if state.goes_onward() { lead.min(1.0) * PHASES_BESIDE_ONWARD.get() } else { lead };
        PHASES_TRUST.get() * lead * state.hope_of_proof().powi(2)
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        state.with_learner(|state, learner| {
            let problem = state.problem;
            state.prepare(
                learner,
                Style { leading_phases: problem.given_phases().max(1), guided: state.best.is_none() },
            );
            self.relax_when_due(state, learner);
            let never_restarts =
                state.restarts() == Restart::Never && problem.search.relax_and_reconstruct.is_none();
            // Without restarts, a turn goes on from where the last one ended.
            if !(never_restarts
                && state.stride == 1
                && learner.wishes.is_empty()
                && learner.assumptions == state.region)
            {
                let wishes = wishes(state, learner, record);
                state.restart(learner, wishes);
            }
            let (conflicts, work) = if never_restarts {
                (u64::MAX, TURN_WORK.get())
            } else {
                (state.restarts().allowance(record.turns), u64::MAX)
            };
            let mut glue = state.by_phases;
            state.search(learner, conflicts, work, &mut glue)?;
            state.by_phases = glue;
            Flow::Continue(())
        })
    }
}

impl Phases {
    /// A search that has to follow the model gets no branch and bound, so the relaxation prunes for it instead.
    fn relax_when_due(&mut self, state: &State, learner: &mut Learner) {
        let problem = state.problem;
        let is_due = state.affords_an_engine() && state.work >= relaxed::delay(problem);
        if is_due
            && !(state.is_free() || problem.is_enumeration())
            && learner.linear.is_none()
            && !std::mem::replace(&mut self.has_tried_relaxing, true)
        {
            learner.relax(&state.problem.source(), Role::Thrifty);
        }
    }
}

/// The cost to aim for, or the values to keep.
fn wishes(state: &mut State, learner: &Learner, record: &Record) -> Vec<Atom> {
    let problem = state.problem;
    match &problem.search.relax_and_reconstruct {
        _ if state.best.is_none() => Vec::new(),
        Some((vars, percent)) if !state.is_free() => {
            let vars = vars.iter().map(|&x| problem.presolved.view(x));
            let mut random = Random::new(state.seed ^ Random::new(record.turns).next());
            let kept = vars.filter(|_| random.chance(f64::from(*percent) / 100.0));
            kept.filter_map(|x| Some(x.equals(value_in(&state.guide, x)?))).collect()
        }
        _ if !state.is_free()
            && (state.solutions < IMPROVEMENTS_BEFORE_STRIDES.get() || state.stride == 1) =>
        {
            state.stride = 1;
            Vec::new()
        }
        _ => state.aim(learner).into_iter().collect(),
    }
}
