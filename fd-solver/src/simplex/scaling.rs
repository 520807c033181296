//! Scales by powers of two, which round nothing, so that the tolerances mean the same in any units.

use super::Constraint;
use super::sparse::Entry;

const PASSES: usize = 4;

/// The power of two that is nearest to a positive number.
pub(super) fn power_of_two(value: f64) -> f64 {
    if value.is_normal() { value.log2().round().clamp(-500.0, 500.0).exp2() } else { 1.0 }
}

/// The geometric mean of the least and the greatest of some magnitudes, or 1 if there are none.
fn middle((least, greatest): (f64, f64)) -> f64 {
    if least <= greatest { least.sqrt() * greatest.sqrt() } else { 1.0 }
}

const NO_RANGE: (f64, f64) = (f64::INFINITY, 0.0);

fn widened(range: (f64, f64), value: f64) -> (f64, f64) {
    (range.0.min(value.abs()), range.1.max(value.abs()))
}

/// The unit of a row's activity: about its largest entry, given the units of the columns.
pub(super) fn row_unit(entries: &[Entry], units: &[f64]) -> f64 {
    power_of_two(entries.iter().fold(0.0, |most, &(at, value)| (value * units[at as usize]).abs().max(most)))
}

/// The unit in which to measure each column. Rows and columns are divided in turn by the middle of their
/// entries. Then all units change alike, to bring the typical right-hand side near 1.
pub(super) fn column_units(bounds: &[(f64, f64)], rows: &[Constraint]) -> Vec<f64> {
    let mut units = vec![1.0; bounds.len()];
    for _ in 0..PASSES {
        let mut ranges = vec![NO_RANGE; bounds.len()];
        for row in rows {
            let scaled = row.entries.iter().map(|&(at, value)| value * units[at as usize]);
            let unit = middle(scaled.fold(NO_RANGE, widened));
            for &(at, value) in row.entries {
                ranges[at as usize] = widened(ranges[at as usize], value / unit);
            }
        }
        units = ranges.into_iter().map(|range| power_of_two(middle(range).recip())).collect();
    }
    let sides = rows.iter().map(|row| ((row.lower, row.upper), row_unit(row.entries, &units)));
    let typical = median(sides).or_else(|| median(bounds.iter().copied().zip(units.iter().copied())));
    // Sizes from 1 to a few hundred suit the tolerances as they are.
    let common = typical.map_or(1.0, |size| power_of_two(size / size.clamp(1.0, 256.0)));
    units.iter().map(|unit| unit * common).collect()
}

/// Of the ends that are neither zero nor missing, each in its unit.
fn median(ranges: impl Iterator<Item = ((f64, f64), f64)>) -> Option<f64> {
    let ends = ranges.flat_map(|((lower, upper), unit)| [lower.abs() / unit, upper.abs() / unit]);
    let mut sizes: Vec<f64> = ends.filter(|size| size.is_normal()).collect();
    let at = sizes.len().checked_sub(1)? / 2;
    Some(*sizes.select_nth_unstable_by(at, f64::total_cmp).1)
}

/// The unit of the objective: about the geometric mean of the costs, so that a few huge penalties do not push
/// the other costs below the tolerance.
pub(super) fn cost_unit(costs: &[f64]) -> f64 {
    let logarithms = || costs.iter().filter(|cost| cost.is_normal()).map(|cost| cost.abs().log2());
    power_of_two((logarithms().sum::<f64>() / logarithms().count().max(1) as f64).exp2())
}
