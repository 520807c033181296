//! Looks for solutions near the values of the relaxation.
//!
//! A dive rounds one fractional value after another. The other ways first fix the columns whose values are whole
//! (RENS: Berthold, 2014), or agree with the best solution too (RINS: Danna, Rothberg and Le Pape, 2005), or keep a
//! part of the best solution, and then branch on what is left.

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::neighbourhood::Neighbourhoods;
use crate::driver::state::{Ending, Flow, State};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::Atom;
use crate::parameters::linear::{DIVE_CONFLICTS, NEARBY_DIVES};
use crate::parameters::search::{LEAST_TRUST, TURN_WORK};
use crate::random::Random;

#[derive(Default)]
pub(super) struct Dives(Option<Neighbourhoods>);

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Rounds with this boldness.
    Dive(f64),
    Rens,
    Rins,
    Nearby,
}

impl Way {
    /// Dives and RENS take turns. Once there is a solution, half of the turns go to RINS and most of the others nearby.
    fn for_turn(turn: u64, has_solution: bool, seed: u64) -> Self {
        match turn % 4 {
            2.. if has_solution => Self::Rins,
            _ if has_solution && turn > 4 && Random::new(seed ^ turn).chance(NEARBY_DIVES.get()) => {
                Self::Nearby
            }
            0 | 2 => Self::Dive([0.5, 0.0, 1.0][turn as usize / 2 % 3]),
            _ => Self::Rens,
        }
    }
}

impl Strategy for Dives {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        // A tree takes long to come to a first solution by itself.
        let freshness = if awaits_a_first_cost(state) { 1.0 } else { record.freshness() };
        match state.linear.as_ref().is_some_and(|relaxed| relaxed.is_solved) {
            true => 0.5 * state.trust_in_relaxation() * freshness.max(2.0 * LEAST_TRUST.get()),
            false => 0.0,
        }
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        state.with_relaxed(|state, learner| {
            // A dive that is cut short is lost, which matters most while there is no solution.
            let work = 4 * TURN_WORK.get() + learner.work() / if awaits_a_first_cost(state) { 1 } else { 4 };
            // The values are those of the tree's last node, which differ from turn to turn, or else of the root.
            learner.set_role(Role::Branching);
            if !learner.relaxation().0.has_values() || record.turns < 3 {
                learner.assume(&state.region);
                learner.reach(work);
            }
            learner.restart();
            let way = Way::for_turn(record.turns, state.best.is_some(), state.seed);
            let (wishes, started, best) = (self.wishes(way, state, learner), state.work, state.best);
            if let Way::Dive(boldness) = way {
                learner.set_role(Role::Diving(boldness));
            }
            learner.style = if way == Way::Rins { Style::GUIDED } else { Style::UNGUIDED };
            state.restart(learner, wishes);
            search(state, learner, work)?;
            if let Some(neighbourhoods) = self.0.as_mut().filter(|_| way == Way::Nearby) {
                neighbourhoods.resize(!learner.wishes_hold());
                neighbourhoods.reward(state.work - started, state.best != best);
            }
            Flow::Continue(())
        })
    }
}

impl Dives {
    /// What a way fixes before it branches.
    fn wishes(&mut self, way: Way, state: &State, learner: &mut Learner) -> Vec<Atom> {
        let ((relaxation, engine), problem) = (learner.relaxation(), state.problem);
        match way {
            Way::Dive(_) => Vec::new(),
            Way::Rens => {
                [relaxation.whole_values(engine, None), relaxation.neighbouring_values(engine)].concat()
            }
            Way::Rins => relaxation.whole_values(engine, Some(&state.guide)),
            Way::Nearby => {
                let new = || Neighbourhoods::new(problem, engine, &state.guide, state.seed);
                self.0.get_or_insert_with(new).next(problem, engine, &state.guide)
            }
        }
    }
}

/// Whether an optimisation has no solution yet. Without a cost, the values of the relaxation are no better than any others.
fn awaits_a_first_cost(state: &State) -> bool {
    state.problem.cost.is_some() && state.best.is_none()
}

/// A neighbourhood gets more conflicts than a dive, and once it has given a solution is searched on for a better one.
fn search(state: &mut State, learner: &mut Learner, work: u64) -> Flow {
    let is_dive = learner.wishes.is_empty();
    let conflicts = if is_dive { DIVE_CONFLICTS.get() } else { 4 * DIVE_CONFLICTS.get() };
    let (mut glue, last_work) = (Glue::default(), state.work + work);
    loop {
        let left = (conflicts.saturating_sub(glue.conflicts), last_work.saturating_sub(state.work));
        if state.search(learner, left.0, left.1, &mut glue)? != Ending::Improved || is_dive {
            return Flow::Continue(());
        }
        state.update(learner);
    }
}
