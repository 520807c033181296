//! Large-neighbourhood search: learning, with most variables kept as they are in the best solution.

use super::{Record, Strategy};
use crate::driver::state::{Ending, Flow, Glue, State};
use crate::engine::Engine;
use crate::learning::learner::{Style, UNGUIDED};
use crate::model::var::{Atom, IntVar};
use crate::parameters::search::{LEAST_TRUST, NEIGHBOURHOOD_CONFLICTS};
use crate::random::Random;

/// What the variables that are set free have in common.
#[derive(Clone, Copy)]
enum Shape {
    /// Nothing.
    Scattered,
    /// They are neighbours in the model, such as a row of a matrix.
    Adjacent,
    /// Their values are close, such as the tasks in a window of time.
    CloseValues,
    /// They have the same few values, such as the items in some bins.
    SameValues,
}

const SHAPES: [Shape; 4] = [Shape::Scattered, Shape::Adjacent, Shape::CloseValues, Shape::SameValues];

pub(super) struct Neighbourhoods {
    vars: Vec<IntVar>,
    /// By shape: the share of the variables to set free.
    freed: [f64; SHAPES.len()],
    current: usize,
    random: Random,
}

impl Strategy for Neighbourhoods {
    fn trust(&self, state: &State, record: &Record) -> f64 {
        if state.roams() && state.best.is_some() { record.freshness().max(LEAST_TRUST) } else { 0.0 }
    }

    fn take_turn(&mut self, state: &mut State, _: &Record) -> Flow {
        state.with_learner(|state, learner| {
            state.prepare(learner, Style { leading_phases: 0, guided: true });
            learner.restart();
            let wishes =
                state.aim(learner).into_iter().chain(self.next(&learner.engine, &state.guide)).collect();
            state.restart(learner, wishes);
            if state.search(learner, NEIGHBOURHOOD_CONFLICTS, u64::MAX, &mut Glue::default())?
                == Ending::Budget
            {
                self.adapt(!learner.wishes_hold());
            }
            Flow::Continue(())
        })
    }
}

/// Keeps each variable with the given probability.
pub(super) fn kept_at_random(
    vars: impl Iterator<Item = IntVar>,
    best: &[i64],
    probability: f64,
    random: &mut Random,
) -> Vec<Atom> {
    vars.filter(|_| random.chance(probability)).filter_map(|x| Some(x.equals(value_in(best, x)?))).collect()
}

impl Neighbourhoods {
    pub fn new(state: &State) -> Self {
        let vars = state.problem.decision_vars();
        Self { vars, freed: [0.2; SHAPES.len()], current: 0, random: Random::new(state.seed) }
    }

    /// The values to keep. Those least related to the free variables come first, and so give way last.
    pub fn next(&mut self, engine: &Engine, best: &[i64]) -> Vec<Atom> {
        let open = self.vars.iter().filter(|&&x| !engine.is_fixed(x));
        let mut known: Vec<(IntVar, i64)> = open.filter_map(|&x| Some((x, value_in(best, x)?))).collect();
        if known.is_empty() {
            return Vec::new();
        }
        self.current = self.random.below(SHAPES.len());
        let (centre, salt) = (self.random.below(known.len()), self.random.next());
        let pivot = known[centre].1;
        match SHAPES[self.current] {
            Shape::Adjacent => known.rotate_left(centre),
            shape => {
                self.random.shuffle(&mut known);
                match shape {
                    Shape::CloseValues => known.sort_by_key(|&(_, value)| value.abs_diff(pivot)),
                    Shape::SameValues => {
                        known.sort_by_key(|&(_, value)| Random::new(salt ^ value as u64).next());
                    }
                    _ => {}
                }
            }
        }
        let freed = (self.freed[self.current] * known.len() as f64).ceil() as usize;
        known.iter().skip(freed).rev().map(|&(x, value)| x.equals(value)).collect()
    }

    /// Aims for neighbourhoods that can be searched to the end about half of the time.
    pub fn adapt(&mut self, exhausted: bool) {
        let freed = &mut self.freed[self.current];
        *freed = (*freed * if exhausted { 1.1 } else { 0.9 }).clamp(0.002, 0.9);
    }
}

fn value_in(best: &[i64], x: IntVar) -> Option<i64> {
    best.get(x.index()).filter(|&&value| value != UNGUIDED).map(|&value| x.seen(value))
}
