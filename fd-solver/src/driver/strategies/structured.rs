//! Searches routes, schedules, packings and rosters by moves that keep their structure. It needs no engine, so a large
//! model has solutions long before it could be loaded.

use super::{Record, Strategy};
use crate::driver::state::{Flow, State};
use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::parameters::local::OPERATIONS_PER_WORK;
use crate::parameters::search::{LEAST_TRUST, TURN_WORK};
use crate::parameters::structure::{BEATEN_SHARE, COMPLETING_WORK, PATIENCE, REPORT_INTERVAL, TRUST};
use crate::structure::{Hints, Structure, recognise, with_flags};

/// A structure that proposes so many mended starts in vain does not see what is broken.
const MENDING_FAILURES: u32 = 3;

#[derive(Default)]
pub(super) enum Structured {
    #[default]
    Unread,
    Absent,
    Found(Search),
}

pub(super) struct Search {
    structure: Box<dyn Structure>,
    /// The best cost that it has heard of, and the best that it has reached itself.
    known: Option<i64>,
    own: Option<i64>,
    /// The work that it has to do before it completes another solution.
    debt: u64,
    /// The work of recognising it, and its proposals in a row that were no solutions.
    reading: u64,
    failures: u32,
}

impl Strategy for Structured {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        if record.turns == 0 && state.awaits_start() && state.problem.may_have_structure() {
            return TRUST.get();
        }
        let is_due = !state.is_loaded() || record.turns > 0 || state.affords_an_engine();
        let is_fit = state.roams() && state.region.is_empty() && state.subsearch.is_some();
        if !(is_due && is_fit && state.problem.may_have_structure()) {
            return 0.0;
        }
        match self {
            Self::Unread => TRUST.get(),
            Self::Absent => 0.0,
            // Until the model is loaded it has all the work, which it has to earn.
            Self::Found(search) => {
                let patience = PATIENCE.get() * record.work_at_success.max(search.reading) as f64
                    + 10.0 * TURN_WORK.get() as f64;
                let lull = (record.work - record.work_at_success) as f64 / patience;
                if !state.is_loaded() && state.best.is_none() && lull > 1.0 {
                    return 0.0;
                }
                let share =
                    if search.own.is_some() && search.own == state.best { 1.0 } else { BEATEN_SHARE.get() };
                (TRUST.get() * share / (1.0 + lull * lull + f64::from(search.failures)))
                    .max(LEAST_TRUST.get())
            }
        }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let is_first = matches!(self, Self::Unread);
        if is_first {
            let (found, operations) =
                recognise(state.problem.presolved, state.problem.cost.as_ref(), state.seed);
            let reading = operations / OPERATIONS_PER_WORK.get();
            state.work += reading;
            let search = |structure| {
                Self::Found(Search { structure, known: None, own: None, debt: 0, reading, failures: 0 })
            };
            *self = found.map_or(Self::Absent, search);
        }
        let Self::Found(search) = self else { return Flow::Continue(()) };
        if is_first && state.starts_warm {
            return search.start_warm(state);
        }
        if let Some((cost, values)) = state.best_solution().filter(|best| Some(best.0) != search.known) {
            search.known = Some(cost);
            search.structure.adopt(Assignment(values));
        }
        search.run(state);
        match (search.debt == 0).then(|| search.structure.propose()).flatten() {
            Some(decisions) => search.complete(state, decisions),
            None => Flow::Continue(()),
        }
    }
}

impl Search {
    fn run(&mut self, state: &mut State) {
        let work =
            self.structure.run(TURN_WORK.get() * OPERATIONS_PER_WORK.get()) / OPERATIONS_PER_WORK.get();
        state.work += work;
        self.debt = self.debt.saturating_sub(work);
    }

    /// Goes on from the best solution. Without one it mends the warm start, before another strategy can find a worse one.
    fn start_warm(&mut self, state: &mut State) -> Flow {
        self.structure.start_from(Hints(&with_flags(state.problem.presolved, state.guide.clone())));
        (self.known, self.own) = (state.best, state.best);
        let (mut proposal, last_work) =
            (self.structure.propose(), state.work + state.problem.starting_work());
        while state.awaits_start() && state.work < last_work && self.failures < MENDING_FAILURES {
            match proposal {
                Some(decisions) => self.complete(state, decisions)?,
                None => self.run(state),
            }
            state.check_in()?;
            proposal = state.awaits_start().then(|| self.structure.propose()).flatten();
        }
        Flow::Continue(())
    }

    /// Decisions that are part of no solution may still be near one, which the learner can look for.
    fn complete(&mut self, state: &mut State, decisions: Vec<Atom>) -> Flow {
        let (started, before) = (state.work, state.best);
        let values =
            state.solve_reduced(&decisions, COMPLETING_WORK.get() + state.problem.reduction_work()).values;
        self.debt = REPORT_INTERVAL.get() * (state.work - started);

        match values {
            Some(values) if Assignment(&values).holds(state.cutoff()) => state.report(Some(values))?,
            None if state.is_loaded() => state.mend(decisions)?,
            _ => {}
        }
        self.failures = if state.best == before { self.failures + 1 } else { 0 };
        if state.best != before {
            (self.known, self.own) = (state.best, state.best);
        }
        Flow::Continue(())
    }
}
