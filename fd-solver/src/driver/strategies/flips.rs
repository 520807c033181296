//! The quick local search of models that are sums of tables. Its methods take turns, at runs of growing length.

use super::{Record, Strategy};
use crate::driver::neighbourhood::value_in;
use crate::driver::state::{Flow, State};
use crate::local;
use crate::model::var::IntVar;
use crate::parameters::flips;
use crate::parameters::local::{FIRST_STAGES, OPERATIONS_PER_WORK, RUN_GROWTH, STAGES_PER_TURN};

#[derive(Default)]
pub(super) struct Flips {
    search: Option<local::Flips>,
    is_unfit: bool,
    /// The number of the current run, and its stages so far and in all.
    run: i32,
    stages: (u64, u64),
}

impl Strategy for Flips {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        if self.is_unfit || !state.may_walk() { 0.0 } else { record.promise() }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        if self.search.is_none() {
            let cost = state.problem.cost.as_ref().map(|cost| cost.var);
            self.search =
                state.new_network()?.and_then(|network| local::Flips::new(network, cost, state.seed));
            self.is_unfit = self.search.is_none();
        }
        let Some(search) = &mut self.search else { return Flow::Continue(()) };
        let before = search.operations();
        search.target = state.best.unwrap_or(i64::MAX);
        for _ in 0..STAGES_PER_TURN {
            if self.stages.0 == self.stages.1 {
                self.run += 1;
                self.stages = (0, (FIRST_STAGES * RUN_GROWTH.powi(self.run)) as u64);
                search.restart(|var| value_in(&state.guide, IntVar::from_index(var)));
            }
            let operations = record.turn_work() * OPERATIONS_PER_WORK / STAGES_PER_TURN;
            if self.run % 2 == 0 {
                let ((first, last), progress) = (flips::HEAT, self.stages.0 as f64 / self.stages.1 as f64);
                search.anneal(first * (last / first).powf(progress), operations);
            } else {
                search.weigh(flips::PACES[self.run as usize / 2 % flips::PACES.len()], operations);
            }
            self.stages.0 += 1;
        }
        state.work += (search.operations() - before) / OPERATIONS_PER_WORK;
        search.found.take().map_or(Flow::Continue(()), |values| state.check_walk(values))
    }
}
