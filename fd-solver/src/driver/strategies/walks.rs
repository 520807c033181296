//! Local search, for a first solution and for better ones. Its methods take turns, at runs of growing length.

use super::{Record, Strategy};
use crate::driver::neighbourhood::value_in;
use crate::driver::state::{Flow, Glue, State};
use crate::learning::learner::Style;
use crate::local::{Method, Network, Walk};
use crate::model::var::{Atom, IntVar};
use crate::parameters::local::*;
use crate::parameters::search::LEAST_TRUST;

#[derive(Default)]
pub(super) struct Walks {
    walk: Option<Walk>,
    is_unfit: bool,
    /// The number of the current run, and its stages so far and in all.
    run: usize,
    stages: (u64, u64),
}

impl Strategy for Walks {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        match !self.is_unfit && state.may_walk() {
            true if record.work_at_success > 0 => record.promise(),
            true => (0.5 * record.freshness()).max(LEAST_TRUST),
            false => 0.0,
        }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        if self.walk.is_none() {
            let cost = state.problem.cost.as_ref().map(|cost| cost.var);
            self.walk = state.new_network()?.map(|network| Walk::new(network, cost, state.seed));
            self.is_unfit = self.walk.is_none();
        }
        let Some(walk) = &mut self.walk else { return Flow::Continue(()) };
        let before = walk.network.operations;
        walk.target = state.best.unwrap_or(i64::MAX);
        for _ in 0..STAGES_PER_TURN {
            if self.stages.0 == self.stages.1 {
                self.run += 1;
                self.stages = (0, (FIRST_STAGES * RUN_GROWTH.powi(self.run as i32)) as u64);
                walk.restart(|var| value_in(&state.guide, IntVar::from_index(var)));
            }
            let (first, last) = HEAT;
            let method = match self.run % (PACES.len() + 1) {
                0 => Method::Annealing(
                    first * (last / first).powf(self.stages.0 as f64 / self.stages.1 as f64),
                ),
                turn => Method::Jumping(PACES[turn - 1]),
            };
            let target = walk.target;
            walk.run(method, record.turn_work() * OPERATIONS_PER_WORK / STAGES_PER_TURN);
            // Jumping goes on for as long as it gains.
            let is_gaining = walk.target < target && matches!(method, Method::Jumping(_));
            self.stages.0 = if is_gaining { 0 } else { self.stages.0 + 1 };
        }
        state.work += (walk.network.operations - before) / OPERATIONS_PER_WORK;
        let Some(values) = walk.found.take() else { return Flow::Continue(()) };
        state.check_walk((1..values.len()).map(|var| IntVar::from_index(var).equals(values[var])).collect())
    }
}

impl State<'_> {
    /// Whether local search may run.
    pub(super) fn may_walk(&self) -> bool {
        let is_fit = self.problem.model.floats.is_empty() && !self.problem.is_enumeration();
        is_fit && self.affords_an_engine() && self.roams() && self.region.is_empty()
    }

    /// Its domains are those of a fresh engine, as the shared learner's leave out the best solution.
    pub(super) fn new_network(&mut self) -> Flow<Option<Network>> {
        let problem = self.problem;
        if !problem.presolved.constraints().all(Network::can_state) {
            return Flow::Continue(None);
        }
        let (engine, cost) = (self.new_engine()?, problem.cost.as_ref().map(|cost| cost.var));
        let domains =
            (0..=problem.model.var_count()).map(|var| engine.domain(IntVar::from_index(var))).collect();
        let network =
            Network::new(domains, problem.presolved.constraints(), &problem.decision_groups(), cost);
        self.work += network.as_ref().map_or(0, |network| network.operations) / OPERATIONS_PER_WORK;
        Flow::Continue(network)
    }

    /// Has the learner check what local search has found, and fill in the other variables.
    pub(super) fn check_walk(&mut self, values: Vec<Atom>) -> Flow {
        self.with_learner(|state, learner| {
            state.prepare(learner, Style { leading_phases: 0, guided: true });
            state.restart(learner, values);
            state.search(learner, CHECKING_CONFLICTS, u64::MAX, &mut Glue::default())?;
            Flow::Continue(())
        })
    }
}
