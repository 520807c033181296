//! Learning on an engine that knows the model's symmetries, and so refutes each mirror image only once.
//!
//! The other strategies do without: they reach a good solution sooner where every image of it will do. What this one
//! learns does not hold for them, so it hands on only solutions and the bound.

use rustc_hash::FxHashSet;

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::state::{Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::parameters::search::{
    HOPEFUL_GLUE, LEAST_NARROWING, LEAST_TRUST, SYMMETRY_DELAYS, SYMMETRY_RETRY, SYMMETRY_SHARE,
    SYMMETRY_TRUST,
};
use crate::search::report::Status;

#[derive(Default)]
pub(super) struct Symmetric {
    /// The work at which it looks for symmetries again, and how many it has.
    due: u64,
    count: usize,
    learner: Option<Box<Learner>>,
    glue: Glue,
}

impl Strategy for Symmetric {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        let problem = state.problem;
        let is_fit = state.roams() && state.region.is_empty() && problem.model.floats.is_empty();
        if !is_fit || problem.is_enumeration() || !problem.assumptions.is_empty() {
            0.0
        } else if self.is_due(state) {
            1.0
        } else if self.learner.is_some() {
            // Each symmetry spares about half of the search.
            let spared = 1.0 - 0.5_f64.powf(self.count as f64);
            let hope = (HOPEFUL_GLUE.get() / self.glue.spanned).min(1.0);
            let narrowing = state.narrowing(self.glue, LEAST_NARROWING.get());
            (SYMMETRY_TRUST.get() * (spared * hope).powi(2) * narrowing).max(LEAST_TRUST.get())
        } else {
            0.0
        }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        if self.is_due(state) {
            self.look(state)?;
        }
        let Some(learner) = &mut self.learner else { return Flow::Continue(()) };
        if record.turns.is_power_of_two() {
            state.lend_domains(learner);
        }
        state.update(learner);
        learner.restart();
        state.search(learner, state.restarts().allowance(record.turns), u64::MAX, &mut self.glue)?;
        Flow::Continue(())
    }
}

impl Symmetric {
    fn is_due(&self, state: &State) -> bool {
        state.work >= self.due.max(SYMMETRY_DELAYS.get() * state.problem.second_engine_delay())
    }

    /// Looks for symmetries, and starts a new learner if there are more than before.
    fn look(&mut self, state: &mut State) -> Flow {
        let (problem, cost) = (state.problem, state.problem.cost.as_ref().map(|cost| cost.var));
        let most_work = state.work / SYMMETRY_SHARE.get();
        let decisions = problem.decision_vars();
        let (symmetries, work) = problem.presolved.symmetries(&decisions, cost, most_work);
        state.work += work;
        self.due = if work > most_work && !symmetries.is_empty() {
            state.work * SYMMETRY_RETRY.get()
        } else {
            u64::MAX
        };
        // Variables that only follow from the decisions may trade places too, but that spares no search.
        let decisions: FxHashSet<usize> = decisions.iter().map(|x| x.index()).collect();
        let count = symmetries.iter().filter(|it| decisions.contains(&it.first_moved().index())).count();
        if count <= self.count {
            return Flow::Continue(());
        }
        let mut engine = state.new_engine()?;
        engine.store.witness.forget();
        match symmetries.iter().try_for_each(|it| it.post(&mut engine)).and_then(|()| engine.propagate()) {
            Err(_) if engine.interrupted => return Flow::Break(Status::LimitReached),
            Err(_) => return Flow::Break(Status::Complete),
            Ok(()) if engine.notices.urgent > 0 => return Flow::Continue(()),
            Ok(()) => {}
        }
        let brancher = problem.brancher(&engine, state.seed);
        let learner = self.learner.insert(Box::new(Learner::new(engine, brancher)));
        learner.style = Style::GUIDED;
        state.lend_domains(learner);
        (self.count, self.glue) = (count, Glue::default());
        Flow::Continue(())
    }
}
