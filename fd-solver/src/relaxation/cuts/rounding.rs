//! Mixed-integer rounding of a sum of rows.
//!
//! From `Σ a·x − s ≤ b`, with whole `x ≥ 0`, `s ≥ 0`, and `f` the fractional part of `b`, follows
//! `Σ (⌊a⌋ + max(0, frac(a) − f) / (1 − f))·x − s / (1 − f) ≤ ⌊b⌋`. To get that form, each column is measured from
//! its nearer bound, and each row leaves a slack. The sum is divided by whichever coefficient gives the deepest cut
//! (Marchand and Wolsey, 2001).

use crate::relaxation::Relaxation;
use crate::relaxation::program::Row;
use crate::simplex::dot;

const MOST_DIVISORS: usize = 8;
/// A right-hand side that is nearer than this to a whole number gives huge coefficients, or a shallow cut.
const LEAST_FRACTION: f64 = 0.01;

#[derive(Clone, Copy)]
enum Origin {
    Column(u32),
    Row(usize),
}

/// `coefficient · sign · (origin − base)`, where the rest is never negative.
#[derive(Clone, Copy)]
struct Term {
    coefficient: f64,
    origin: Origin,
    sign: f64,
    base: f64,
    /// The current value of `sign · (origin − base)`, and its greatest.
    value: f64,
    range: f64,
    is_integer: bool,
}

impl Term {
    /// Its coefficient in the cut, after scaling. It is rounded down for safety.
    #[inline]
    fn rounded(&self, scale: f64, fraction: f64) -> f64 {
        let scaled = self.coefficient * scale;
        let exact = match self.is_integer {
            true => scaled.floor() + (scaled - scaled.floor() - fraction).max(0.0) / (1.0 - fraction),
            false => scaled.min(0.0) / (1.0 - fraction),
        };
        let safe = exact - 8.0 * f64::EPSILON * scaled.abs() / (1.0 - fraction);
        if scaled >= 0.0 { safe.max(0.0) } else { safe }
    }

    /// Measures it from its other bound. Returns what that adds to the right-hand side.
    fn complement(&mut self) -> f64 {
        self.base += self.sign * self.range;
        (self.sign, self.value, self.coefficient) = (-self.sign, self.range - self.value, -self.coefficient);
        self.coefficient * self.range
    }
}

/// How deep the cut for this scale is, judged by the terms that are off their bounds.
fn depth(terms: &[Term], rhs: f64, scale: f64) -> f64 {
    let (floor, fraction) = ((rhs * scale).floor(), rhs * scale - (rhs * scale).floor());
    if !(LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction) || floor.abs() > 1e9 {
        return 0.0;
    }
    let (violation, squares) = terms.iter().fold((-floor, 1e-12), |(violation, squares), term| {
        let rounded = term.rounded(scale, fraction);
        (violation + rounded * term.value, squares + rounded * rounded)
    });
    violation / f64::sqrt(squares)
}

impl Relaxation {
    /// The limit of a row that its activity is nearer to, the sign of the distance from it, and that distance.
    pub(super) fn nearer_limit(&self, row: &Row) -> (f64, f64, f64) {
        let activity = dot(&self.values, &row.entries);
        match row.upper - activity <= activity - row.lower {
            true => (row.upper, -1.0, row.upper - activity),
            false => (row.lower, 1.0, activity - row.lower),
        }
    }

    /// The deepest cut from these multiples of rows of the program, if there is one.
    pub(super) fn round_rows(&mut self, rows: &[(usize, f64)]) -> Option<Row> {
        let (mut terms, mut rhs) = self.terms_of(rows)?;
        // Terms at their bounds add nothing to the violation. They come last, and take no part in the choice.
        terms.sort_by_key(|term| term.value <= 1e-6);
        let active = terms.partition_point(|term| term.value > 1e-6);
        let mut scales: Vec<f64> = Vec::new();
        for term in terms[..active].iter().filter(|term| term.is_integer && term.coefficient.abs() > 1e-6) {
            let scale = term.coefficient.abs().recip();
            if scales.len() < MOST_DIVISORS && scales.iter().all(|other| (other - scale).abs() > 1e-9 * scale)
            {
                scales.push(scale);
            }
        }
        self.operations += (10 * terms.len() + 8 * active * (scales.len() + 4)) as u64;
        let deepest = |scales: &[f64], terms: &[Term]| {
            let depths = scales.iter().map(|&scale| (depth(terms, rhs, scale), scale));
            depths.reduce(|best, next| if next.0 > best.0 * 1.0001 { next } else { best })
        };
        let (_, scale) = deepest(&scales, &terms[..active]).filter(|best| best.0 > 1e-6)?;
        let (mut best, scale) = deepest(&[1.0, 2.0, 4.0, 8.0].map(|times| times * scale), &terms[..active])?;
        for at in 0..active.min(20) {
            let kept = terms[at];
            if kept.is_integer && kept.range < 1e6 {
                let change = terms[at].complement();
                let moved = rhs + change + 2.0 * f64::EPSILON * (rhs.abs() + change.abs());
                match depth(&terms[..active], moved, scale) {
                    deeper if deeper > best * 1.0001 => (best, rhs) = (deeper, moved),
                    _ => terms[at] = kept,
                }
                self.operations += 8 * active as u64;
            }
        }

        let scaled = rhs * scale + 2.0 * f64::EPSILON * (rhs * scale).abs();
        self.combination.add(1.0, &[], scaled.floor(), true);
        for term in &terms {
            let multiplier = term.sign * term.rounded(scale, scaled - scaled.floor());
            match term.origin {
                _ if multiplier == 0.0 => {}
                Origin::Column(at) => self.combination.add(multiplier, &[(at, 1.0)], term.base, false),
                Origin::Row(at) => self.combination.add_row(multiplier, &self.program.rows[at], term.base),
            }
        }
        let cut = self.combination.finish(&self.program)?;
        self.finished_cut(cut)
    }

    /// The sum of the rows as `Σ terms ≤ rhs`.
    fn terms_of(&mut self, rows: &[(usize, f64)]) -> Option<(Vec<Term>, f64)> {
        let mut terms = Vec::new();
        for &(at, multiplier) in rows {
            let row = &self.program.rows[at];
            let (base, sign, value) = self.nearer_limit(row);
            self.combination.add_row(multiplier, row, base);
            if row.lower < row.upper {
                let (origin, range, is_integer) = (Origin::Row(at), row.upper - row.lower, row.is_integral);
                terms.push(Term {
                    coefficient: -sign * multiplier,
                    origin,
                    sign,
                    base,
                    value,
                    range,
                    is_integer,
                });
            }
        }
        let sum = self.combination.finish(&self.program)?;
        let (mut rhs, mut size) = (sum.rhs, sum.rhs.abs());
        for &(at, factor) in &sum.entries {
            let ((lower, upper), value) = (self.program.root[at as usize], self.values[at as usize]);
            let (base, sign) = if value - lower <= upper - value { (lower, 1.0) } else { (upper, -1.0) };
            (rhs, size) = (rhs - factor * base, size + (factor * base).abs());
            if lower < upper {
                let (origin, value, range) = (Origin::Column(at), sign * (value - base), upper - lower);
                let is_integer = self.program.is_integer(at);
                terms.push(Term { coefficient: sign * factor, origin, sign, base, value, range, is_integer });
            }
        }
        rhs += (sum.entries.len() + 4) as f64 * f64::EPSILON * size;
        rhs.is_finite().then_some((terms, rhs))
    }
}
