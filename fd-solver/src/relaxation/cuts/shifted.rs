//! A sum of rows over terms that are never negative, which is the form that the rules for cuts need.
//!
//! Each column is measured from its nearer bound, and each row leaves a slack. A sum of floats is then scaled to integers,
//! with its coefficients rounded down and its limit up, which only weakens it.

use crate::relaxation::Relaxation;
use crate::relaxation::combination::{Part, exact_scale};
use crate::relaxation::number::{Number, unit_for};
use crate::relaxation::program::Row;
use crate::simplex::dot;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Column(u32),
    Row(usize),
}

/// `coefficient · sign · (origin − base)`, where the rest is never negative.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub coefficient: i128,
    /// The coefficient as a float.
    pub rough: f64,
    pub origin: Origin,
    pub sign: f64,
    pub base: f64,
    /// The current value of `sign · (origin − base)`, and its greatest.
    pub value: f64,
    pub range: f64,
    pub is_integer: bool,
}

impl Term {
    /// Measures it from its other bound. Returns what that adds to the right-hand side.
    pub fn complement(&mut self) -> i128 {
        self.base += self.sign * self.range;
        (self.sign, self.value) = (-self.sign, self.range - self.value);
        (self.coefficient, self.rough) = (-self.coefficient, -self.rough);
        self.coefficient.times(i128::of(self.range))
    }
}

/// `Σ terms ≤ rhs`, which is `scale` times the sum of rows that was asked for.
pub(super) struct Shifted {
    pub terms: Vec<Term>,
    pub rhs: i128,
    pub scale: f64,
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

    /// The scale for the multipliers of these rows, if their sum can be exact.
    pub(super) fn scale_for(&self, rows: &[(usize, f64)]) -> Option<f64> {
        let multiples = rows.iter().map(|&(at, multiplier)| {
            let row = &self.program.rows[at];
            (multiplier, row.at(self.nearer_limit(row).0))
        });
        exact_scale(multiples, &self.program)
    }

    /// The cut `Σ factor·term ≤ rhs` over columns, if it is deep enough.
    pub(super) fn unshifted<'t, N: Number>(
        &mut self,
        terms: impl Iterator<Item = (N, &'t Term)>,
        rhs: N,
    ) -> Option<Row> {
        let limit = Part { entries: &[], limit: 1.0, error: 0.0, grain: 1.0 };
        self.combination.add(rhs, limit);
        for (factor, term) in terms.filter(|it| it.0 != N::ZERO) {
            let multiplier = if term.sign > 0.0 { factor } else { -factor };
            match term.origin {
                Origin::Column(at) => {
                    self.combination
                        .add(multiplier, Part { entries: &[(at, 1.0)], limit: term.base, ..limit });
                }
                Origin::Row(at) => self.combination.add(multiplier, self.program.rows[at].at(term.base)),
            }
        }
        let cut = self.combination.finish::<N>(&self.program)?;
        self.finished_cut(cut)
    }

    /// The sum of the rows, with their multipliers scaled, over terms that are never negative.
    pub(super) fn shifted<N: Number>(&mut self, rows: &[(usize, f64)], scale: f64) -> Option<Shifted> {
        let mut terms = Vec::new();
        let mut push = |factor: N, origin, (base, sign, value): (f64, f64, f64), range, is_integer| {
            let term = Term { coefficient: 0, rough: 0.0, origin, sign, base, value, range, is_integer };
            terms.push((if sign > 0.0 { factor } else { -factor }, term));
        };
        for &(at, multiplier) in rows {
            let row = &self.program.rows[at];
            let (base, sign, value) = self.nearer_limit(row);
            let (multiplier, unit) =
                (row.at(base).multiplier::<N>(multiplier * scale), row.at(base).unit::<N>());
            self.combination.add(multiplier, row.at(base));
            if row.lower < row.upper {
                // A slack in fine grains would seem to be off its bound for what is only the simplex method's tolerance.
                let value = if value > 1e-6 { value / unit } else { 0.0 };
                push(
                    -multiplier,
                    Origin::Row(at),
                    (base, sign, value),
                    row.upper - row.lower,
                    row.is_integral,
                );
            }
        }
        let sum = self.combination.finish::<N>(&self.program)?;
        let mut rhs = sum.rhs;
        for &(at, factor) in &sum.entries {
            let ((lower, upper), value) = (self.program.root[at as usize], self.values[at as usize]);
            let (base, sign) = if value - lower <= upper - value { (lower, 1.0) } else { (upper, -1.0) };
            if base.is_infinite() {
                return None;
            }
            rhs = rhs.less(factor, base);
            if lower < upper {
                let place = (base, sign, sign * (value - base));
                push(factor, Origin::Column(at), place, upper - lower, self.program.is_integer(at));
            }
        }
        let largest = terms
            .iter()
            .fold(rhs.magnitude(), |most, it| if it.0.magnitude() > most { it.0.magnitude() } else { most });
        let unit = if N::IS_EXACT { 1.0 } else { unit_for(largest.rough()) };
        let whole = |(factor, term): (N, Term)| Term {
            coefficient: factor.floor(unit),
            rough: factor.rough() * unit,
            ..term
        };
        (largest.rough() * unit < 1e36).then(|| Shifted {
            terms: terms.into_iter().map(whole).collect(),
            rhs: -(-rhs).floor(unit),
            scale: scale * unit,
        })
    }
}
