//! Cuts: inequalities that every solution satisfies, and the current values of the relaxation do not.
//!
//! A family of cuts is a file here, and a line in `FAMILIES`.

mod clique;
mod cover;
mod envelope;
mod gomory;
mod paths;
mod rounding;
mod subtour;
mod triangle;

pub(super) use clique::Cliques;

use super::Relaxation;
use super::combination::Inequality;
use super::program::{Loading, Row};
use crate::engine::Engine;
use crate::model::fractions::{common_denominator, common_divisor};
use crate::parameters::linear::{LEAST_EFFICACY, MOST_CUTS_IN_ROUND, MOST_PARALLEL, WIDEST_CUT_RANGE};
use crate::simplex::dot;

struct Family {
    separate: fn(&mut Relaxation, &Engine, &mut Vec<Row>),
    /// Whether the cuts state a constraint that the rows leave out. Those are sought at every node.
    is_essential: bool,
}

const FAMILIES: [Family; 7] = [
    Family { separate: triangle::separate, is_essential: true },
    Family { separate: subtour::separate, is_essential: true },
    Family { separate: envelope::separate, is_essential: true },
    Family { separate: clique::separate, is_essential: false },
    Family { separate: cover::separate, is_essential: false },
    Family { separate: paths::separate, is_essential: false },
    Family { separate: gomory::separate, is_essential: false },
];

impl Relaxation {
    /// Adds one round of cuts: the essential ones or, if there are none and `all` is set, the others.
    /// The relaxation must be solved. Returns whether it found any.
    pub fn add_cuts(&mut self, engine: &Engine, all: bool) -> bool {
        let mut cuts = Vec::new();
        for family in FAMILIES.iter().filter(|family| family.is_essential) {
            (family.separate)(self, engine, &mut cuts);
        }
        if cuts.is_empty() && all && self.is_fractional(engine) {
            for family in FAMILIES.iter().filter(|family| !family.is_essential) {
                (family.separate)(self, engine, &mut cuts);
            }
            cuts = self.diverse(cuts);
        }
        let count = self.program.rows.len();
        self.program.rows.append(&mut cuts);
        (count..self.program.rows.len()).for_each(|at| self.load(at));
        self.program.rows.len() > count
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
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = ranked.first().map_or(0.0, |best| 0.02 * best.0);
        let (mut chosen, mut dense): (Vec<(f64, Row)>, _) = (Vec::new(), vec![0.0; self.values.len()]);
        for (_, norm, cut) in ranked.into_iter().take_while(|it| it.0 >= least) {
            cut.entries.iter().for_each(|&(at, factor)| dense[at as usize] = factor / norm);
            let is_new = chosen.iter().all(|(norm, other)| {
                self.operations += other.entries.len() as u64;
                dot(&dense, &other.entries) <= MOST_PARALLEL * norm
            });
            cut.entries.iter().for_each(|&(at, _)| dense[at as usize] = 0.0);
            if is_new && chosen.len() < MOST_CUTS_IN_ROUND {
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

    /// An inequality as a row that the simplex method can work with, if it cuts deep enough.
    fn finished_cut(&mut self, Inequality { mut entries, mut rhs }: Inequality) -> Option<Row> {
        self.operations += 20 * entries.len() as u64;
        let size = |&(at, factor): &(u32, f64)| factor.abs() * self.simplex.unit(at as usize);
        let largest = entries.iter().map(size).fold(0.0, f64::max);
        // A term that is fixed or tiny gives way to its least value.
        entries.retain(|entry @ &(at, factor)| {
            let (lower, upper) = self.program.root[at as usize];
            let is_kept = lower < upper && size(entry) * WIDEST_CUT_RANGE > largest;
            if !is_kept {
                let least = factor * if factor > 0.0 { lower } else { upper };
                rhs += 2.0 * f64::EPSILON * (rhs.abs() + least.abs()) - least;
            }
            is_kept
        });
        let mut cut = Row::new(entries, (f64::NEG_INFINITY, rhs), Loading::Cut);
        self.make_integral(&mut cut);
        let is_deep = cut.violation(&self.values) > 1e-6 * largest && self.efficacy(&cut) > LEAST_EFFICACY;
        (rhs.is_finite() && !cut.entries.is_empty() && is_deep).then_some(cut)
    }

    /// Scales a cut on integers to whole coefficients if small ones will do, and then rounds its limit down.
    fn make_integral(&self, cut: &mut Row) {
        let smallest = cut.entries.iter().map(|entry| entry.1.abs()).fold(f64::INFINITY, f64::min);
        let ratios = cut
            .entries
            .iter()
            .map(|&(at, it)| if self.program.is_integer(at) { it / smallest } else { f64::NAN });
        let Some(scale) = common_denominator(ratios, 1e-10, 200.0).map(|scale| scale / smallest) else {
            return;
        };
        let error = |&(at, factor): &(u32, f64)| {
            let ((lower, upper), scaled) = (self.program.root[at as usize], factor * scale);
            ((scaled - scaled.round()).abs() + f64::EPSILON * scaled.abs()) * lower.abs().max(upper.abs())
        };
        let error = cut.entries.iter().map(error).sum::<f64>() + 1e-9 * (1.0 + (cut.upper * scale).abs());
        if error < 0.01 && cut.entries.iter().all(|entry| (entry.1 * scale).abs() < 1e5) {
            let divisor = common_divisor(cut.entries.iter().map(|entry| (entry.1 * scale).round()));
            cut.entries.iter_mut().for_each(|entry| entry.1 = (entry.1 * scale).round() / divisor);
            (cut.upper, cut.is_integral) = (((cut.upper * scale + error) / divisor).floor(), true);
        }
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
