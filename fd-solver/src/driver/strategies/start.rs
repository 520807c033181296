//! The first turns of a search with a warm start. `Start` completes it as it is. If it no longer fits, `structured` mends it
//! where the model has a structure, and else `Mend` does.

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::problem::Nesting;
use crate::driver::state::{Flow, State};
use crate::learning::learner::Style;
use crate::model::check::Assignment;
use crate::model::var::{Atom, IntVar, LIMIT};
use crate::parameters::search::SLICE;

fn trust_in_one_turn(state: &State, record: &Record) -> f64 {
    f64::from(record.turns == 0 && state.awaits_start())
}

fn atoms(state: &State) -> Vec<Atom> {
    let problem = state.problem;
    let atom = |&(x, value): &(IntVar, i64)| problem.presolved.view(x).equals(value.clamp(-LIMIT, LIMIT));
    problem.search.warm_start.iter().map(atom).collect()
}

/// Solves the model that is left with the values of the start.
#[derive(Default)]
pub(super) struct Start;

impl Strategy for Start {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        trust_in_one_turn(state, record)
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let values = state.solve_nested(&atoms(state), Nesting::Start, state.problem.starting_work()).values;
        let values = values.filter(|values| Assignment(values).holds(state.cutoff()));
        values.map_or(Flow::Continue(()), |values| state.report(Some(values)))
    }
}

/// Keeps each value of the start, unless those before it rule it out.
#[derive(Default)]
pub(super) struct Mend;

impl Strategy for Mend {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        trust_in_one_turn(state, record)
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        let (problem, last_work) = (state.problem, state.work + state.problem.starting_work());
        // The old cost would be kept at the price of any number of changes.
        let is_cost =
            |atom: &Atom| problem.cost.as_ref().is_some_and(|it| it.var.index() == atom.var().index());
        let wishes = atoms(state).into_iter().filter(|atom| !is_cost(atom)).collect();
        state.with_learner(|state, learner| {
            state.prepare(learner, Style::GUIDED);
            state.restart(learner, wishes);
            while state.awaits_start() && state.work < last_work {
                state.search(learner, u64::MAX, 16 * SLICE.get(), &mut Glue::default())?;
            }
            Flow::Continue(())
        })
    }
}
