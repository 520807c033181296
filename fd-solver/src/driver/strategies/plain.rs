//! The model's branching without learning. It has an engine of its own, which learnt clauses do not slow down.

use super::{Record, Strategy};
use crate::driver::state::{Flow, State, overflow};
use crate::engine::Engine;
use crate::parameters::search::{
    FREE_PLAIN_TRUST, FUTILE_CONFLICTS, FUTILE_GLUE_SHARE, LEAST_TRUST, PLAIN_HORIZON, PLAIN_TRUST,
    SECOND_ENGINE_DELAY, TURN_WORK,
};
use crate::search::branching::Brancher;
use crate::search::depth_first::{DepthFirst, Stop};
use crate::search::report::Status;

#[derive(Default)]
pub(super) struct Plain {
    engine: Option<(Engine, Brancher)>,
    search: Option<DepthFirst>,
}

impl Strategy for Plain {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        let (problem, glue) = (state.problem, state.by_phases);
        if !state.learns() {
            return 1.0;
        }
        // Clauses that span every depth rule out little but the branch that they came from.
        let is_futile =
            glue.conflicts > FUTILE_CONFLICTS.get() && glue.spanned > FUTILE_GLUE_SHARE.get() * glue.depth;
        let is_allowed = problem.options.learning.is_none()
            && !problem.is_continuous
            && state.rank.unwrap_or(0).is_multiple_of(2);
        let projected = record.work as f64 / self.search.as_ref().map_or(0.0, DepthFirst::covered).max(1e-12);
        if !(is_futile && is_allowed && state.work >= SECOND_ENGINE_DELAY.get()) {
            0.0
        } else if projected < PLAIN_HORIZON.get() * state.work as f64 {
            if problem.options.free { FREE_PLAIN_TRUST.get() } else { PLAIN_TRUST.get() }
        } else if problem.cost.is_none() && !problem.is_free() {
            1.0
        } else {
            LEAST_TRUST.get()
        }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let problem = state.problem;
        let (engine, brancher) = match &mut self.engine {
            Some(both) => both,
            none => {
                let engine = state.new_engine()?;
                let brancher = problem.brancher(&engine, state.seed);
                none.insert((engine, brancher))
            }
        };
        let search = self.search.get_or_insert_with(|| DepthFirst::new(state.region.clone()));
        // A learner may still come to a solution that this search has reported.
        let remembers = problem.may_repeat() || state.learns();
        let last_work = state.work + TURN_WORK.get();
        while state.work < last_work {
            search.bound = state.cutoff();
            let before = engine.work();
            let stop = search.run(engine, brancher, 64);
            state.work += 1 + engine.work() - before;
            state.statistics += std::mem::take(&mut search.statistics);
            state.statistics.propagations += engine.take_propagations();
            match stop {
                // The bound may have been tightened since this branch was taken.
                Stop::Solution if !engine.is_true(search.bound) && problem.model.floats.is_empty() => {}
                Stop::Solution if problem.is_enumeration() => {
                    search.commit_phases_from(problem.given_phases() + 1);
                    if state.is_new(engine, remembers) {
                        state.report(state.link.wants_values().then(|| problem.values(engine)))?;
                    }
                }
                Stop::Solution => state.report(Some(problem.values(engine)))?,
                Stop::Exhausted => return Flow::Break(Status::Complete),
                Stop::Notice => return Flow::Break(overflow(engine)),
                Stop::Budget if engine.interrupted => return Flow::Break(Status::LimitReached),
                Stop::Budget => {}
            }
        }
        Flow::Continue(())
    }

    fn forget_region(&mut self) {
        self.search = None;
        self.engine.iter_mut().for_each(|(engine, _)| engine.pop_to(0));
    }
}
