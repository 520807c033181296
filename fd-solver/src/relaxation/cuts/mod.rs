//! Cuts: inequalities that every solution satisfies, and the current values of the relaxation do not.
//!
//! A family of cuts is a file here, and a line in `FAMILIES`.

mod clique;
mod conflicts;
mod cover;
mod envelope;
mod finish;
mod gomory;
mod mixing;
mod paths;
mod rounding;
mod shifted;
mod subtour;
mod triangle;

pub(super) use conflicts::Conflicts;

use super::Relaxation;
use super::program::Row;
use crate::arrange::Arrange;
use crate::engine::Engine;
use crate::parameters::cuts::{MOST_CUTS_IN_ROUND, MOST_PARALLEL};
use crate::simplex::dot;

struct Family {
    name: &'static str,
    separate: fn(&mut Relaxation, &Engine, &mut Vec<Row>),
    /// Whether the cuts state a constraint that the rows leave out. Those are sought at every node.
    is_essential: bool,
}

const FAMILIES: [Family; 9] = [
    Family { name: "triangle cuts", separate: triangle::separate, is_essential: true },
    Family { name: "subtour cuts", separate: subtour::separate, is_essential: true },
    Family { name: "envelope cuts", separate: envelope::separate, is_essential: true },
    Family { name: "clique cuts", separate: clique::separate, is_essential: false },
    Family { name: "implied-bound cuts", separate: clique::separate_implied, is_essential: false },
    Family { name: "cover cuts", separate: cover::separate, is_essential: false },
    Family { name: "path cuts", separate: paths::separate, is_essential: false },
    Family { name: "mixing cuts", separate: paths::separate_mixed, is_essential: false },
    Family { name: "Gomory cuts", separate: gomory::separate, is_essential: false },
];

impl Relaxation {
    /// Adds one round of cuts: the essential ones or, if there are none and `all` is set, the others.
    /// The relaxation must be solved. Returns whether it found any.
    pub fn add_cuts(&mut self, engine: &Engine, all: bool) -> bool {
        let mut cuts = self.separate(engine, true);
        if cuts.is_empty() && all && self.is_fractional(engine) {
            cuts = self.separate(engine, false);
            cuts = self.diverse(cuts);
        }
        let count = self.program.rows.len();
        self.program.rows.append(&mut cuts);
        (count..self.program.rows.len()).for_each(|at| self.load(at));
        self.program.rows.len() > count
    }

    fn separate(&mut self, engine: &Engine, is_essential: bool) -> Vec<Row> {
        let mut cuts = Vec::new();
        for family in FAMILIES.iter().filter(|family| family.is_essential == is_essential) {
            let known = cuts.len();
            (family.separate)(self, engine, &mut cuts);
            self.check_rows(&engine.store.witness, family.name, &cuts[known..]);
        }
        cuts
    }

    /// Unloads the cuts that do not bind.
    pub fn drop_slack_cuts(&mut self) {
        self.clean_up(0);
        self.verdict = None;
    }

    /// The deepest cuts, without those that are nearly parallel to a deeper one.
    fn diverse(&mut self, cuts: Vec<Row>) -> Vec<Row> {
        let rank = |cut: Row| {
            let sparseness = 1.0 / (1.0 + cut.entries.len() as f64 / 200.0).sqrt();
            (sparseness * self.efficacy(&cut), cut.norm(), cut)
        };
        let mut ranked: Vec<_> = cuts.into_iter().map(rank).collect();
        ranked.arrange_by(|a, b| b.0.total_cmp(&a.0));
        let least = ranked.first().map_or(0.0, |best| 0.02 * best.0);
        let (mut chosen, mut dense): (Vec<(f64, Row)>, _) = (Vec::new(), vec![0.0; self.values.len()]);
        for (_, norm, cut) in ranked.into_iter().take_while(|it| it.0 >= least) {
            cut.entries.iter().for_each(|&(at, factor)| dense[at as usize] = factor / norm);
            let is_new = chosen.iter().all(|(norm, other)| {
                self.operations += other.entries.len() as u64;
                dot(&dense, &other.entries) <= MOST_PARALLEL.get() * norm
            });
            cut.entries.iter().for_each(|&(at, _)| dense[at as usize] = 0.0);
            if is_new && chosen.len() < MOST_CUTS_IN_ROUND.get() {
                chosen.push((norm, cut));
            }
        }
        chosen.into_iter().map(|it| it.1).collect()
    }

    /// The distance from the values to the cut, in the directions that they can move in.
    fn efficacy(&self, cut: &Row) -> f64 {
        let is_free = |&&(at, factor): &&(u32, f64)| {
            let ((lower, upper), value) = (self.program.root[at as usize], self.values[at as usize]);
            if factor > 0.0 { value > lower + 1e-9 } else { value < upper - 1e-9 }
        };
        let squares = cut.entries.iter().filter(is_free).map(|entry| entry.1 * entry.1);
        cut.violation(&self.values) / squares.sum::<f64>().sqrt().max(1e-9 * cut.norm())
    }

    /// The loaded rows without conditions, each with a sign for which `sign · row ≤ sign · limit` is nearly tight.
    fn tight_rows(&self) -> Vec<(usize, f64)> {
        let mut tight = Vec::new();
        for (number, &at) in self.loaded.iter().enumerate() {
            let (row, activity) =
                (&self.program.rows[at as usize], self.simplex.value(self.simplex.slack(number)));
            let near = 0.1 * self.simplex.unit(self.simplex.slack(number));
            let signs = [1.0, -1.0].into_iter().filter(|&sign| sign * (row.limit(sign) - activity) < near);
            tight.extend(signs.filter(|_| row.conditions.is_empty()).map(|sign| (at as usize, sign)));
        }
        tight
    }
}
