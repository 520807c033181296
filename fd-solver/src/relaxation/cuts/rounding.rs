//! Mixed-integer rounding of a sum of rows.
//!
//! From `Σ a·x − s ≤ b`, with whole `x ≥ 0`, `s ≥ 0`, and `f` the fractional part of `b`, follows
//! `Σ (⌊a⌋ + max(0, frac(a) − f) / (1 − f))·x − s / (1 − f) ≤ ⌊b⌋`. To get that form, each column is measured from
//! its nearer bound, and each row leaves a slack. The sum is divided by whichever coefficient gives the deepest cut
//! (Marchand and Wolsey, 2001).
//!
//! Floats choose the divisor, and the rule is then applied in integers.

use super::shifted::{Shifted, Term};
use crate::arrange::Arrange;
use crate::parameters::cuts::MOST_DIVISORS;
use crate::relaxation::Relaxation;
use crate::relaxation::number::Number;
use crate::relaxation::program::Row;

/// A right-hand side that is nearer than this to a whole number gives huge coefficients, or a shallow cut.
const LEAST_FRACTION: f64 = 0.01;

impl Term {
    /// Its coefficient in the cut, times `divisor − remainder`. The remainder is that of the right-hand side.
    fn rounded(&self, divisor: i128, remainder: i128) -> i128 {
        if !self.is_integer {
            return self.coefficient.min(0);
        }
        let quotient = self.coefficient.div_euclid(divisor);
        (divisor - remainder) * quotient + (self.coefficient - quotient * divisor - remainder).max(0)
    }

    /// About its coefficient in the cut.
    #[inline]
    fn estimate(&self, scale: f64, fraction: f64) -> f64 {
        let scaled = self.rough * scale;
        match self.is_integer {
            true => scaled.floor() + (scaled - scaled.floor() - fraction).max(0.0) / (1.0 - fraction),
            false => scaled.min(0.0) / (1.0 - fraction),
        }
    }
}

/// How deep the cut for this divisor is, judged by the terms that are off their bounds.
fn depth(terms: &[Term], rhs: i128, divisor: i128) -> f64 {
    let (rhs, scale) = (rhs.rough(), divisor.rough().recip());
    let (floor, fraction) = ((rhs * scale).floor(), rhs * scale - (rhs * scale).floor());
    if !(LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction) || floor.abs() > 1e9 {
        return 0.0;
    }
    let (violation, squares) = terms.iter().fold((-floor, 1e-12), |(violation, squares), term| {
        let rounded = term.estimate(scale, fraction);
        (violation + rounded * term.value, squares + rounded * rounded)
    });
    violation / f64::sqrt(squares)
}

impl Relaxation {
    /// The deepest cut from these multiples of rows of the program, if there is one.
    pub(super) fn round_rows(&mut self, rows: &[(usize, f64)]) -> Option<Row> {
        match self.scale_for(rows) {
            Some(scale) => self.round::<i128>(rows, scale),
            None => self.round::<f64>(rows, 1.0),
        }
    }

    fn round<N: Number>(&mut self, rows: &[(usize, f64)], scale: f64) -> Option<Row> {
        let mut sum = self.shifted::<N>(rows, scale)?;
        let divisor = self.best_divisor(&mut sum)?;
        let (quotient, remainder) = (sum.rhs.div_euclid(divisor), sum.rhs.rem_euclid(divisor));
        let terms = sum.terms.iter().map(|term| (-N::above(-term.rounded(divisor, remainder)), term));
        self.unshifted(terms, N::above((divisor - remainder) * quotient))
    }

    /// Also measures terms from their other bounds, where that deepens the cut.
    fn best_divisor(&mut self, Shifted { terms, rhs, scale }: &mut Shifted) -> Option<i128> {
        // Terms at their bounds add nothing to the violation. They come last, and take no part in the choice.
        let is_active = |term: &Term| term.value > 1e-6;
        terms.arrange_by_key(|term| !is_active(term));
        let active = terms.partition_point(is_active);
        let mut divisors: Vec<i128> = Vec::new();
        for term in terms[..active].iter().filter(|term| term.is_integer && term.rough.abs() > 1e-6 * *scale)
        {
            let divisor = term.coefficient.abs();
            if divisors.len() < MOST_DIVISORS.get()
                && divisors.iter().all(|it| (it - divisor).abs() > divisor >> 30)
            {
                divisors.push(divisor);
            }
        }
        self.operations += (10 * terms.len() + 8 * active * (divisors.len() + 4)) as u64;
        let deepest = |divisors: &[i128]| {
            let depths = divisors.iter().map(|&divisor| (depth(&terms[..active], *rhs, divisor), divisor));
            depths.reduce(|best, next| if next.0 > best.0 * 1.0001 { next } else { best })
        };
        let (_, divisor) = deepest(&divisors).filter(|best| best.0 > 1e-6)?;
        let (mut best, divisor) = deepest(&[0, 1, 2, 3].map(|halvings| (divisor >> halvings).max(1)))?;
        for at in 0..active.min(20) {
            let kept = terms[at];
            if kept.is_integer && kept.range < 1e6 && kept.base.abs() < 1e15 {
                let moved = rhs.plus(terms[at].complement());
                match depth(&terms[..active], moved, divisor) {
                    deeper if deeper > best * 1.0001 && moved.rough().abs() < 1e36 => {
                        (best, *rhs) = (deeper, moved);
                    }
                    _ => terms[at] = kept,
                }
                self.operations += 8 * active as u64;
            }
        }
        Some(divisor)
    }
}
