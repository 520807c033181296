//! Adds up multiples of rows into an inequality that holds of every solution.
//!
//! Any multipliers give a valid inequality, so it does not matter how wrong the simplex method is about them.
//!
//! Where all the rows are *exact* (see `Row::grain`), the multipliers are scaled and rounded to 128-bit integers, and
//! the sum has no error. Otherwise it is made in floats. A sum of `k` products is then off by at most `k·ε/2` times the
//! total of their magnitudes, whatever cancels. That error times the largest value of the column is added to the
//! right-hand side (Neumaier and Shcherbina, 2004).
//!
//! For a real with no bound, no error is small enough. In a linear model, a coefficient of one that has cancelled to
//! eleven digits is taken for zero, so the inequality is exact for data that differ from the model's by that share.

use super::number::{LARGEST_WHOLE, Number, unit_for};
use super::program::Program;
use crate::simplex::Entry;

/// A coefficient below this share of what went into it is the remains of a cancellation, and is dropped.
const CANCELLED: f64 = 1e-11;
/// A bound this many times the typical value of its column counts as none.
const VAST: f64 = 1e12;
/// In an exact sum such remains stay if the column is wider than this, as dropping them would lose too much.
const WIDEST_DROPPED: f64 = 1e6;

/// `Σ entries ≤ rhs`
#[derive(Clone, Debug, Default)]
pub(super) struct Inequality<N> {
    pub entries: Vec<(u32, N)>,
    pub rhs: N,
}

/// `Σ entries ≤ limit + error`, or `≥ limit − error` under a negative multiplier.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub entries: &'a [Entry],
    pub limit: f64,
    pub error: f64,
    /// As for a row.
    pub grain: f64,
}

impl Part<'_> {
    /// What counts as 1 in this kind of number. An integer multiplier is for the part divided by that.
    pub fn unit<N: Number>(&self) -> f64 {
        if N::IS_EXACT { self.grain } else { 1.0 }
    }

    /// A multiplier that has been scaled by `exact_scale`, or for floats not at all.
    pub fn multiplier<N: Number>(&self, scaled: f64) -> N {
        N::of(if N::IS_EXACT { (scaled * self.grain).round() } else { scaled })
    }
}

/// If all the parts are exact, the scale for their multipliers that keeps their sum from overflowing.
pub(super) fn exact_scale<'a>(
    mut multiples: impl Iterator<Item = (f64, Part<'a>)>,
    program: &Program,
) -> Option<f64> {
    let magnitude = |&(at, factor): &Entry| {
        let (lower, upper) = program.root[at as usize];
        factor.abs() * upper.max(-lower).clamp(1.0, LARGEST_WHOLE)
    };
    let reach = multiples.try_fold(0.0, |reach, (multiplier, part)| {
        let own = || part.limit.abs() + part.entries.iter().map(magnitude).sum::<f64>();
        (part.grain > 0.0).then(|| reach + multiplier.abs() * own())
    })?;
    reach.is_finite().then(|| unit_for(reach))
}

/// A sum of products, in floats.
#[derive(Clone, Copy, Default)]
struct Total {
    value: f64,
    /// The total of their magnitudes.
    size: f64,
    count: u32,
}

impl Total {
    #[inline]
    fn add(&mut self, product: f64) {
        *self = Self { value: self.value + product, size: self.size + product.abs(), count: self.count + 1 };
    }

    /// An absolute bound. It leaves room for a few roundings in the rows' own numbers, and in using it.
    #[inline]
    fn error(self) -> f64 {
        f64::from(self.count + 12) * f64::EPSILON * self.size
    }

    fn has_cancelled(self) -> bool {
        self.value.abs() <= CANCELLED * self.size
    }
}

pub(super) struct Combination {
    /// By column. Those of an exact sum only show what has cancelled.
    totals: Vec<Total>,
    wholes: Vec<i128>,
    /// By column: the size of a typical value.
    units: Vec<f64>,
    touched: Vec<u32>,
    rhs: Total,
    whole_rhs: i128,
    pub work: u64,
}

impl Combination {
    pub fn new(units: Vec<f64>) -> Self {
        let (totals, wholes) = (vec![Total::default(); units.len()], vec![0; units.len()]);
        Self { totals, wholes, units, touched: Vec::new(), rhs: Total::default(), whole_rhs: 0, work: 0 }
    }

    /// Adds a multiple of a part. All the multipliers of one sum are of one kind.
    pub fn add<N: Number>(&mut self, multiplier: N, part: Part) {
        let (per_unit, whole) =
            (part.unit::<N>().recip(), if N::IS_EXACT { multiplier.floor(1.0) } else { 0 });
        let rough = multiplier.rough() * per_unit;
        for &(at, factor) in part.entries {
            let total = &mut self.totals[at as usize];
            if total.count == 0 {
                self.touched.push(at);
            }
            total.add(rough * factor);
            if N::IS_EXACT {
                self.wholes[at as usize] += whole * i128::of(factor * per_unit);
            }
        }
        if N::IS_EXACT {
            self.whole_rhs = self.whole_rhs.less(whole, -part.limit * per_unit);
        } else {
            self.rhs.add(rough * part.limit);
            self.rhs.add(rough.abs() * part.error);
        }
        self.work += 4 + 2 * part.entries.len() as u64;
    }

    pub fn coefficient(&self, column: u32) -> f64 {
        self.totals[column as usize].value
    }

    /// The columns that have not cancelled.
    pub fn columns(&self) -> impl Iterator<Item = u32> + '_ {
        self.touched.iter().copied().filter(|&at| !self.totals[at as usize].has_cancelled())
    }

    /// The sum, unless a column with no bound spoils it. Either way, the next one can start.
    pub fn finish<N: Number>(&mut self, program: &Program) -> Option<Inequality<N>> {
        let (rhs, whole_rhs) = (std::mem::take(&mut self.rhs), std::mem::take(&mut self.whole_rhs));
        let rhs = if N::IS_EXACT { N::above(whole_rhs) } else { N::of(rhs.value).plus(N::of(rhs.error())) };
        let mut sum = Inequality { entries: Vec::with_capacity(self.touched.len()), rhs };
        self.work += 6 * self.touched.len() as u64;
        for at in self.touched.drain(..) {
            let (total, bounds) = (std::mem::take(&mut self.totals[at as usize]), program.root[at as usize]);
            let (factor, allowance) = if N::IS_EXACT {
                let factor = N::above(std::mem::take(&mut self.wholes[at as usize]));
                match total.has_cancelled() && bounds.1 - bounds.0 <= WIDEST_DROPPED {
                    true => (N::ZERO, N::ZERO.less_least(factor, bounds)),
                    false => (factor, N::ZERO),
                }
            } else {
                let is_lenient = program.is_straight && !program.is_integer(at);
                let (factor, allowance) = settled(total, bounds, VAST * self.units[at as usize], is_lenient);
                (N::of(factor), N::of(allowance))
            };
            sum.rhs = sum.rhs.plus(allowance);
            if factor != N::ZERO {
                sum.entries.push((at, factor));
            }
        }
        (sum.rhs < N::INFINITY).then_some(sum)
    }
}

/// A coefficient for a total of floats, and the most by which its term can exceed the true one.
fn settled(total: Total, (lower, upper): (f64, f64), vast: f64, is_lenient: bool) -> (f64, f64) {
    let (Total { value, .. }, error, largest) = (total, total.error(), lower.abs().max(upper.abs()));
    if !error.is_finite() {
        (0.0, f64::INFINITY)
    } else if error == 0.0 || (total.has_cancelled() && largest > vast && is_lenient) {
        (0.0, 0.0)
    } else if total.has_cancelled() && largest.is_finite() {
        (0.0, (value.abs() + error) * largest)
    } else if largest <= vast {
        (value, error * largest)
    } else {
        // With the coefficient moved away from a bound, by between one and three errors, only that bound matters.
        let shift = if lower.abs() <= upper.abs() { -2.0 * error } else { 2.0 * error };
        (value + shift, 4.0 * error * lower.abs().min(upper.abs()))
    }
}
