//! Large-neighbourhood search: learning, with most variables kept as they are in the best solution.

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::neighbourhood::Neighbourhoods;
use crate::driver::state::{Ending, Flow, State};
use crate::learning::learner::Style;
use crate::learning::linear::Role;
use crate::parameters::neighbourhoods::CONFLICTS;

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
            neighbourhoods.reward(state.work - started, ending == Ending::Improved);
            Flow::Continue(())
        })
    }
}
