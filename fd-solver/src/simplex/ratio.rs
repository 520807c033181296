//! The ratio test, which picks the entering variable.
//!
//! As the dual step grows, one reduced cost after another reaches zero. A variable with two bounds can then flip
//! to its other bound, and the step go on, for as long as the leaving variable is still out of its own bounds
//! (the long-step rule). Among the costs that reach zero at nearly the same step, the one with the largest pivot
//! enters (Harris, 1973).

use super::basis::Place;
use super::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, Simplex};

/// An entry of the tableau below this is taken for zero.
const LEAST_ENTRY: f64 = 1e-9;
/// A shorter step is taken if this one's pivot is below this share of the best that is on offer.
const PIVOT_SHARE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    var: u32,
    /// The step at which its reduced cost is zero.
    step: f64,
    /// How fast the leaving variable nears its bound as this one moves.
    rate: f64,
    /// How much nearer a flip takes it.
    reach: f64,
}

impl Simplex {
    /// The variable to enter, when the leaving one has to go `distance` up (`sign` is 1) or down (-1).
    /// Makes the flips, and adds their cost to `objective`. Returns `None` if the distance cannot be covered.
    pub(super) fn choose_entering(&mut self, sign: f64, distance: f64, objective: &mut f64) -> Option<usize> {
        let (basis, points) = (&mut self.basis, &mut self.room.breakpoints);
        points.clear();
        let mut limit = f64::INFINITY;
        for &(var, entry) in &self.room.pivot_row {
            let (at, rate) = (var as usize, -sign * entry);
            let direction = match basis.places[at] {
                Place::Lower => 1.0,
                Place::Upper => -1.0,
                Place::Free => rate.signum(),
                Place::Basic | Place::Fixed => continue,
            };
            let (rate, cost) = (rate * direction, (basis.reduced_costs[at] * direction).max(0.0));
            if rate > LEAST_ENTRY && cost <= limit * rate {
                let reach = rate * (self.upper[at] - self.lower[at]);
                if reach >= distance {
                    limit = limit.min((cost + DUAL_TOLERANCE) / rate);
                }
                points.push(Breakpoint { var, step: cost / rate, rate, reach });
            }
        }
        self.work += (3 * self.room.pivot_row.len() + 8 * points.len()) as u64;
        points.retain(|point| point.step <= limit);
        if points.is_empty()
            || points.iter().map(|point| point.reach).sum::<f64>() < distance - PRIMAL_TOLERANCE
        {
            return None;
        }
        let (flipped, entering) = longest_step(points, distance);
        for point in &points[..flipped] {
            let var = point.var as usize;
            let (place, value) = match basis.places[var] {
                Place::Lower => (Place::Upper, self.upper[var]),
                _ => (Place::Lower, self.lower[var]),
            };
            basis.moves.push((point.var, value - basis.values[var]));
            *objective += basis.reduced_costs[var] * (value - basis.values[var]);
            (basis.places[var], basis.values[var]) = (place, value);
        }
        Some(points[entering].var as usize)
    }
}

/// Sorts as many breakpoints as it needs. Returns how many of the first flip, and the position of the one to enter.
fn longest_step(points: &mut [Breakpoint], distance: f64) -> (usize, usize) {
    let by_step = |a: &Breakpoint, b: &Breakpoint| a.step.total_cmp(&b.step).then(a.var.cmp(&b.var));
    let (mut start, mut sorted, mut left) = (0, 0, distance);
    // The start of each group of near ties, and its largest pivot.
    let (mut best, mut chosen) = (0.0_f64, (0, 0));
    while start < points.len() {
        let (mut end, mut largest, mut limit) = (start, start, f64::INFINITY);
        while end < points.len() {
            if end == sorted {
                let rest = &mut points[sorted..];
                let more = (8 + 3 * sorted).min(rest.len());
                rest.select_nth_unstable_by(more - 1, by_step);
                rest[..more].sort_unstable_by(by_step);
                sorted += more;
            }
            let point = points[end];
            if point.step > limit {
                break;
            }
            limit = limit.min(point.step + DUAL_TOLERANCE / point.rate);
            left -= point.reach;
            if point.rate > points[largest].rate {
                largest = end;
            }
            end += 1;
        }
        best = best.max(points[largest].rate.min(1.0));
        if points[largest].rate >= PIVOT_SHARE * best {
            chosen = (start, largest);
        }
        if left <= PRIMAL_TOLERANCE {
            break;
        }
        start = end;
    }
    chosen
}
