//! The model's branching, with learning and without restarts, on a learner of its own that forgets little.
//!
//! Where the model builds a sequence or a schedule from its start, many beginnings leave the same rest to be solved, and
//! the clauses that refute it once do so for them all, as the table of a dynamic program would. Those clauses are needed
//! again only much later, so they would not survive among the clauses of the other strategies.

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::state::{Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::parameters::clauses::CHEAP_SHARE;
use crate::parameters::search::{
    LEAST_ONWARD_NARROWING, LEAST_TRUST, MOST_ONWARD_LEAD, ONWARD_GLUE, ONWARD_TRUST, TURN_WORK,
};

#[derive(Default)]
pub(super) struct Onward {
    learner: Option<Box<Learner>>,
    glue: Glue,
}

impl Strategy for Onward {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        if !state.goes_onward() {
            return 0.0;
        }
        let glue = if self.glue.conflicts > 0 { self.glue } else { state.by_phases };
        let hope = (ONWARD_GLUE.get() / glue.spanned).min(1.0).powi(3);
        let lead = glue.lead_over(state.by_activity).min(MOST_ONWARD_LEAD.get());
        let trust =
            ONWARD_TRUST.get() * lead * hope * state.narrowing(self.glue, LEAST_ONWARD_NARROWING.get());
        // A small share is not worth another engine.
        if self.learner.is_some() || trust >= LEAST_TRUST.get() { trust } else { 0.0 }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let learner = match &mut self.learner {
            Some(learner) => learner,
            none => none.insert(Box::new(state.new_learner()?)),
        };
        learner.forgetting.cheap_share = CHEAP_SHARE.get();
        learner.style = Style { leading_phases: state.problem.given_phases(), guided: false };
        state.update(learner);
        state.search(learner, u64::MAX, TURN_WORK.get(), &mut self.glue)?;
        Flow::Continue(())
    }
}
