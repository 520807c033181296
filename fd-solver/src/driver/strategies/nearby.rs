//! Large-neighbourhood search: learning, with most variables kept as they are in the best solution.

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::neighbourhood::Neighbourhoods;
use crate::driver::state::{Ending, Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::parameters::neighbourhoods::{CONFLICTS, FURTHER_CONFLICTS};
use crate::parameters::search::TURN_WORK;

#[derive(Default)]
pub(super) struct Nearby(Option<Neighbourhoods>);

impl Strategy for Nearby {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        if state.roams() && state.best.is_some() { record.promise() } else { 0.0 }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        state.with_learner(|state, learner| {
            state.prepare(learner, Style::GUIDED);
            if !state.problem.is_continuous {
                learner.set_role(Role::Resting);
            }
            learner.restart();
            let (problem, engine, started) = (state.problem, &learner.engine, state.work);
            let neighbourhoods =
                self.0.get_or_insert_with(|| Neighbourhoods::new(problem, engine, &state.guide, state.seed));
            let kept = neighbourhoods.next(problem, engine, &state.guide);
            state.work += std::mem::take(&mut neighbourhoods.work);
            let wishes = state.aim(learner).into_iter().chain(kept).collect();
            state.restart(learner, wishes);
            let ending = state.search(learner, CONFLICTS.get(), u64::MAX, &mut Glue::default())?;
            if ending == Ending::Budget {
                neighbourhoods.resize(!learner.wishes_hold());
            }
            if ending == Ending::Improved {
                improve_further(state, learner, 2 * (state.work - started))?;
            }
            neighbourhoods.reward(state.work - started, ending == Ending::Improved);
            Flow::Continue(())
        })
    }
}

/// Stays in a neighbourhood while it gives better solutions. In a large model, most of a turn goes to fixing the rest.
fn improve_further(state: &mut State, learner: &mut Learner, work: u64) -> Flow {
    let (stride, last_work) = (state.stride, state.work + work.max(TURN_WORK.get()));
    let mut ending = Ending::Improved;
    learner.is_optimistic = true;
    while ending == Ending::Improved && state.work < last_work {
        learner.guide.clone_from(&state.guide);
        learner.insist(state.cutoff());
        ending = state.run(learner, FURTHER_CONFLICTS.get(), last_work - state.work, &mut Glue::default())?;
    }
    // These small steps say nothing of how far a turn can aim.
    state.stride = state.stride.max(stride);
    state.restart(learner, Vec::new());
    Flow::Continue(())
}
