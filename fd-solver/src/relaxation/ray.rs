//! Checks the direction in which the simplex method says that the cost falls without end.
//!
//! Rows with 13 digits can be so nearly parallel that floats take them for that. So the integers of the direction have to
//! be in the ratios of whole numbers, and the exact rows are checked on those. The others are checked to twelve digits.

use super::Relaxation;
use super::number::{Number, is_whole};
use super::pool::is_in_force;
use crate::engine::Engine;
use crate::model::fractions::common_denominator;
use crate::simplex::Entry;

impl Relaxation {
    /// Whether the ray can be followed from any solution: it moves only variables that have no bound that way, and
    /// whose constraints are all rows that it does not leave.
    pub(super) fn has_free_ray(&self, engine: &Engine) -> bool {
        let (program, ray) = (&self.program, self.simplex.ray());
        let twins = engine.reals.twins.iter();
        let twins = twins.filter(|twin| program.is_entangled[*twin.0] || self.reals.is_bounded(*twin.0));
        let held: Vec<usize> = twins.map(|twin| twin.1.index()).collect();
        let is_free = |at: usize| {
            // A constraint that the bounds at the root imply has no row, and the simplex method may not have those.
            let end = |(min, max): (f64, f64)| if ray[at] > 0.0 { max } else { min };
            end(self.declared[at]).is_infinite()
                && end(program.root[at]).is_infinite()
                && program
                    .side(at)
                    .is_some_and(|it| !program.is_entangled[it.var()] && !held.contains(&it.var()))
        };
        (0..ray.len()).all(|at| ray[at] == 0.0 || is_free(at)) && self.keeps_rows(engine)
    }

    /// Whether the rows that are in force stay satisfied along the ray.
    pub(super) fn keeps_rows(&self, engine: &Engine) -> bool {
        let (program, ray) = (&self.program, self.simplex.ray());
        let rows = || program.rows.iter().filter(|row| is_in_force(row, engine));
        let keeps_rounded = rows().filter(|row| row.grain == 0.0).all(|row| {
            let products = || row.entries.iter().map(|&(at, factor)| factor * ray[at as usize]);
            let rate = products().sum::<f64>();
            rate.abs() <= 1e-12 * products().map(f64::abs).sum::<f64>() || row.limit(rate).is_infinite()
        });
        let keeps_exact = |steps: Vec<f64>| {
            let rate = |entries: &[Entry], grain: f64| {
                entries
                    .iter()
                    .fold(0, |rate, &(at, factor)| rate.less(i128::of(factor / grain), -steps[at as usize]))
            };
            let goal = program.goal.as_ref().filter(|goal| goal.as_part(program).grain > 0.0);
            goal.is_none_or(|goal| rate(&goal.entries, 1.0) < 0)
                && rows().filter(|row| row.grain > 0.0).all(|row| {
                    let rate: i128 = rate(&row.entries, row.grain);
                    rate == 0 || row.limit(rate.rough()).is_infinite()
                })
        };
        keeps_rounded
            && [1e-15, 1e-13, 1e-10].into_iter().filter_map(|it| self.whole_steps(it)).any(keeps_exact)
    }

    /// By column: whole numbers in the ratios of the ray, to within this share. A real gets 0.
    fn whole_steps(&self, tolerance: f64) -> Option<Vec<f64>> {
        let steps =
            (0..).zip(self.simplex.ray()).map(|(at, &it)| if self.program.is_real(at) { 0.0 } else { it });
        let least = steps.clone().map(f64::abs).filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
        let scale = common_denominator(steps.clone().map(|step| step / least), tolerance, 1e15)?;
        steps.map(|step| Some((step / least * scale).round()).filter(|&step| is_whole(step))).collect()
    }
}
