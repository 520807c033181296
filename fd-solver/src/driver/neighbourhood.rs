//! Large-neighbourhood search: which variables to keep as they are in the best solution.

use crate::engine::Engine;
use crate::learning::learner::UNGUIDED;
use crate::model::var::{Atom, IntVar};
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

impl Neighbourhoods {
    pub fn new(vars: Vec<IntVar>, seed: u64) -> Self {
        Self { vars, freed: [0.2; SHAPES.len()], current: 0, random: Random::new(seed) }
    }

    /// Keeps each variable with the given probability.
    pub fn keep_at_random(&mut self, best: &[i64], probability: f64) -> Vec<Atom> {
        let kept = self.vars.iter().filter(|_| self.random.chance(probability));
        kept.filter_map(|&x| Some(x.equals(value_in(best, x)?))).collect()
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
