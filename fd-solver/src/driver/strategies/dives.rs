//! Looks for solutions near the values of the relaxation.
//!
//! A dive rounds one fractional value after another. The other ways first fix the columns whose values are whole
//! (RENS: Berthold, 2014), or agree with the best solution too (RINS: Danna, Rothberg and Le Pape, 2005), or keep a
//! part of the best solution, and then branch on what is left.

use super::{Record, Strategy};
use crate::driver::neighbourhood::Neighbourhoods;
use crate::driver::state::{Ending, Flow, Glue, State};
use crate::learning::learner::Style;
use crate::learning::linear::Role;
use crate::parameters::linear::DIVE_CONFLICTS;
use crate::parameters::search::{LEAST_TRUST, TURN_WORK};
use crate::random::Random;

pub(super) struct Dives {
    neighbourhoods: Option<Neighbourhoods>,
    random: Random,
}

impl Dives {
    pub fn new(state: &State) -> Self {
        Self { neighbourhoods: None, random: Random::new(state.seed) }
    }
}

impl Strategy for Dives {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        let is_ready = state.linear.as_ref().is_some_and(|relaxed| relaxed.is_solved);
        if is_ready {
            0.5 * state.trust_in_relaxation() * record.freshness().max(2.0 * LEAST_TRUST)
        } else {
            0.0
        }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        state.with_relaxed(|state, learner| {
            let work = 4 * TURN_WORK + learner.work() / 4;
            // The values are those of the tree's last node, which differ from turn to turn, or else of the root.
            learner.set_role(Role::Branching);
            if !learner.relaxation().0.has_values() || record.turns < 3 {
                learner.assume(&state.region);
                learner.reach(work);
            }
            learner.restart();
            let (relaxation, engine) = learner.relaxation();
            let way = if state.best.is_some() { record.turns % 4 } else { record.turns % 2 };
            let is_nearby = record.turns > 4 && way < 2 && state.best.is_some() && self.random.chance(0.7);
            let (problem, started, best) = (state.problem, state.work, state.best);
            let (role, wishes) = match way {
                _ if is_nearby => {
                    let neighbourhoods = self.neighbourhoods.get_or_insert_with(|| {
                        Neighbourhoods::new(problem, engine, &state.guide, state.seed)
                    });
                    (Role::Branching, neighbourhoods.next(problem, engine, &state.guide))
                }
                0 => (Role::Diving([0.5, 0.0, 1.0][record.turns as usize / 2 % 3]), Vec::new()),
                1 => (
                    Role::Branching,
                    [relaxation.whole_values(engine, None), relaxation.neighbouring_values(engine)].concat(),
                ),
                _ => (Role::Branching, relaxation.whole_values(engine, Some(&state.guide))),
            };
            learner.set_role(role);
            learner.style = Style { leading_phases: 0, guided: way >= 2 };
            let conflicts = if wishes.is_empty() { DIVE_CONFLICTS } else { 4 * DIVE_CONFLICTS };
            state.restart(learner, wishes);
            let (mut glue, last_work) = (Glue::default(), state.work + work);
            // A neighbourhood that has given one solution is searched on for a better one.
            while state.search(
                learner,
                conflicts - glue.conflicts.min(conflicts),
                last_work.saturating_sub(state.work),
                &mut glue,
            )? == Ending::Improved
                && !learner.wishes.is_empty()
            {
                state.update(learner);
            }
            if let Some(neighbourhoods) = self.neighbourhoods.as_mut().filter(|_| is_nearby) {
                neighbourhoods.resize(!learner.wishes_hold());
                neighbourhoods.reward(state.work - started, state.best != best);
            }
            Flow::Continue(())
        })
    }
}
