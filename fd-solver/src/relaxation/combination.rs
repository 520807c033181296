//! Adds up multiples of rows into an inequality that holds in spite of rounding.
//!
//! Any multipliers give a valid inequality, so it does not matter how wrong the simplex method is about them. What
//! matters is the rounding here. Each coefficient is a sum of `k` products, so it is off by at most `k·ε` times the
//! total of their magnitudes. That error times the largest value of the column is added to the right-hand side
//! (Neumaier and Shcherbina, 2004). Whole multiples of whole rows have no error.
//!
//! For a real with no bound, no error is small enough. In a linear model, a coefficient of one that has cancelled to
//! eleven digits is taken for zero, so the inequality is exact for data that differ from the model's by that share.

use super::program::{Program, Row};
use crate::simplex::Entry;

/// A coefficient below this share of what went into it is the remains of a cancellation, and is dropped.
const CANCELLED: f64 = 1e-11;
/// A bound this many times the typical value of its column counts as none.
const VAST: f64 = 1e12;

/// `Σ entries ≤ rhs`
#[derive(Clone, Debug, Default)]
pub(super) struct Inequality {
    pub entries: Vec<Entry>,
    pub rhs: f64,
}

/// A sum of products.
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

    /// It leaves room for the rounding in the rows' own coefficients.
    #[inline]
    fn error(self, is_whole: bool) -> f64 {
        if is_whole && self.size < 1e15 { 0.0 } else { f64::from(self.count + 12) * f64::EPSILON * self.size }
    }
}

pub(super) struct Combination {
    /// By column.
    totals: Vec<Total>,
    /// By column: the size of a typical value.
    units: Vec<f64>,
    touched: Vec<u32>,
    rhs: Total,
    is_rounded: bool,
    pub work: u64,
}

impl Combination {
    pub fn new(units: Vec<f64>) -> Self {
        let totals = vec![Total::default(); units.len()];
        Self { totals, units, touched: Vec::new(), rhs: Total::default(), is_rounded: false, work: 0 }
    }

    /// Adds a multiple of `Σ entries ≤ rhs`, or of `≥` if the multiplier is negative.
    pub fn add(&mut self, multiplier: f64, entries: &[Entry], rhs: f64, is_whole: bool) {
        for &(at, factor) in entries {
            let total = &mut self.totals[at as usize];
            if total.count == 0 {
                self.touched.push(at);
            }
            total.add(multiplier * factor);
        }
        self.rhs.add(multiplier * rhs);
        self.is_rounded |= !is_whole || multiplier.fract() != 0.0;
        self.work += 4 + 2 * entries.len() as u64;
    }

    /// Adds a multiple of a row at one of its limits.
    pub fn add_row(&mut self, multiplier: f64, row: &Row, limit: f64) {
        self.add(multiplier, &row.entries, limit, row.is_integral);
        self.loosen(multiplier.abs() * row.error);
    }

    pub fn loosen(&mut self, amount: f64) {
        if amount != 0.0 {
            self.rhs.add(amount);
            self.is_rounded = true;
        }
    }

    pub fn coefficient(&self, column: u32) -> f64 {
        self.totals[column as usize].value
    }

    /// The columns that have not cancelled.
    pub fn columns(&self) -> impl Iterator<Item = u32> + '_ {
        let is_left = |total: Total| total.value.abs() > CANCELLED * total.size;
        self.touched.iter().copied().filter(move |&at| is_left(self.totals[at as usize]))
    }

    /// The sum, unless a column with no bound spoils it. Either way, the next one can start.
    pub fn finish(&mut self, program: &Program) -> Option<Inequality> {
        let (is_whole, rhs) = (!std::mem::take(&mut self.is_rounded), std::mem::take(&mut self.rhs));
        let (mut entries, mut allowance) = (Vec::with_capacity(self.touched.len()), rhs.error(is_whole));
        self.work += 6 * self.touched.len() as u64;
        for at in self.touched.drain(..) {
            let (total, unit) = (std::mem::take(&mut self.totals[at as usize]), self.units[at as usize]);
            let ((lower, upper), error) = (program.root[at as usize], total.error(is_whole));
            let (largest, mut value) = (lower.abs().max(upper.abs()), total.value);
            let has_cancelled = error > 0.0 && value.abs() <= CANCELLED * total.size;
            if has_cancelled && largest > VAST * unit && !program.is_integer(at) && program.is_straight {
                continue;
            } else if has_cancelled && largest.is_finite() {
                allowance += (value.abs() + error) * largest;
                continue;
            } else if error > 0.0 && largest <= VAST * unit {
                allowance += error * largest;
            } else if error > 0.0 {
                // With the coefficient rounded away from a bound, only that bound matters.
                value += if lower.abs() <= upper.abs() { -2.0 * error } else { 2.0 * error };
                allowance += 4.0 * error * lower.abs().min(upper.abs());
            }
            if value != 0.0 {
                entries.push((at, value));
            }
        }
        let sum = Inequality { entries, rhs: rhs.value + allowance * 1.001 };
        (sum.rhs.is_finite() && sum.entries.iter().all(|entry| entry.1.is_finite())).then_some(sum)
    }
}
