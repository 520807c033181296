//! Escapes from a best solution that its neighbourhoods no longer improve, by way of solutions that are no better.
//!
//! Each step forces one variable to change, and searches the neighbourhood around it. The result becomes the current
//! solution unless it is worse by more than a random allowance, which shrinks over each run as in simulated annealing.
//! Its scale is learnt, since the last gains say little of how high the way out of a valley is.
//! The learner is its own, as the shared one has ruled out for good all that does not beat the best.

use super::{Record, Strategy};
use crate::driver::neighbourhood::{Neighbourhoods, value_in};
use crate::driver::state::{Flow, State, overflow};
use crate::learning::learner::{Learner, Style};
use crate::model::var::IntVar;
use crate::parameters::neighbourhoods::*;
use crate::random::Random;
use crate::search::depth_first::Stop;
use crate::search::report::Status;

#[derive(Default)]
pub(super) struct Drift(Option<Box<Drifter>>);

struct Drifter {
    /// Its guide is the current solution.
    learner: Learner,
    neighbourhoods: Neighbourhoods,
    cost: i64,
    /// The best cost when the current run began or last gained, and its steps so far and in all.
    best: Option<i64>,
    steps: (u64, u64),
    heat: f64,
    random: Random,
}

impl Strategy for Drift {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        let problem = state.problem;
        let is_fit = state.roams() && state.region.is_empty() && problem.model.floats.is_empty();
        if !(is_fit
            && state.best.is_some()
            && !state.guide.is_empty()
            && (state.is_stuck() || self.0.is_some()))
        {
            return 0.0;
        }
        record.promise()
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        let drifter = match &mut self.0 {
            Some(drifter) => drifter,
            none => {
                let learner = state.new_learner()?;
                let neighbourhoods =
                    Neighbourhoods::new(state.problem, &learner.engine, &state.guide, !state.seed);
                let (steps, random) = ((0, FIRST_RUN.get()), Random::new(state.seed));
                none.insert(Box::new(Drifter {
                    learner,
                    neighbourhoods,
                    cost: 0,
                    best: None,
                    steps,
                    heat: state.typical_gain() as f64 * HEAT.get(),
                    random,
                }))
            }
        };
        let last_work = state.work + record.turn_work();
        while state.work < last_work {
            if drifter.best != state.best || drifter.steps.0 >= drifter.steps.1 {
                drifter.start_run(state);
            }
            drifter.step(state)?;
        }
        Flow::Continue(())
    }
}

impl Drifter {
    fn start_run(&mut self, state: &State) {
        let length = self.steps.1 + if self.best == state.best { self.steps.1 / 2 } else { 0 };
        (self.best, self.cost, self.steps) = (state.best, state.best.unwrap_or(0), (0, length));
        self.learner.guide.clone_from(&state.guide);
    }

    fn step(&mut self, state: &mut State) -> Flow {
        let (problem, learner, started) = (state.problem, &mut self.learner, state.work);
        let cost = problem.cost.as_ref().expect("there is a cost").var;
        self.steps.0 += 1;
        learner.restart();
        let kept = self.neighbourhoods.next(problem, &learner.engine, &learner.guide);
        state.work += 100 + std::mem::take(&mut self.neighbourhoods.work);
        let heat = self.heat * (1.0 - self.steps.0 as f64 / self.steps.1 as f64);
        let allowed = self.cost.saturating_add((-heat * self.random.fraction().ln()) as i64);
        let changed = |&x: &IntVar| Some(x.differs(value_in(&learner.guide, x)?));
        learner.assumptions = [cost.at_most(allowed)]
            .into_iter()
            .chain(self.neighbourhoods.free.first().and_then(changed))
            .collect();
        learner.wishes = kept;
        let is_guided = self.random.chance(GUIDED_STEPS.get());
        learner.style = Style { leading_phases: 0, guided: is_guided };

        let (before, mut conflicts) = (self.cost, STEP_CONFLICTS.get());
        let last_work = state.work + state.longest_turn();
        while conflicts > 0 && state.work < last_work {
            let stop = learner.run(conflicts, last_work - state.work);
            conflicts = conflicts.saturating_sub(learner.statistics.failures + 1);
            let (work, statistics) = learner.take_effort();
            state.work += work;
            state.statistics += statistics;
            match stop {
                Stop::Solution => {
                    learner.guide = problem.values(&learner.engine);
                    state.work += learner.guide.len() as u64 / 8;
                    self.cost = learner.engine.min(cost);
                    if state.best.is_some_and(|best| self.cost < best) {
                        state.report(Some(learner.guide.clone()))?;
                        self.best = state.best;
                    }
                    learner.restart();
                    learner.assumptions[0] = problem.better_than(self.cost);
                    // Without the forced change, a worse solution would be improved back into the last one.
                    if self.cost <= before {
                        learner.assumptions.truncate(1);
                    }
                    learner.style.guided = true;
                }
                Stop::Notice => return Flow::Break(overflow(&learner.engine)),
                _ if learner.engine.interrupted => return Flow::Break(Status::LimitReached),
                _ => break,
            }
        }
        if self.steps.0 < self.steps.1 / 3 {
            let excess = f64::from(self.cost > before) - UPHILL_STEPS.get();
            self.heat = (self.heat * (-excess / 3.0).exp()).clamp(0.1, 1e15);
        }
        self.neighbourhoods.resize(!learner.wishes_hold());
        self.neighbourhoods.reward(state.work - started, self.cost < before);
        Flow::Continue(())
    }
}
