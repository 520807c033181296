//! What an engine knows about its real variables, and how bounds in the store read as real numbers.

use std::ops::Neg;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::partial::Partial;
use crate::model::float::{FloatVar, cell_of, cell_start};
use crate::model::var::{Atom, IntVar, LIMIT, Side, is_finite};
use crate::store::domains::Domains;

/// No computed value, and no term of a sum, is larger than this.
pub(crate) const LARGEST: f64 = 1e300;

/// A bound moves only if that takes at least this share off the interval, so that narrowing ends soon.
const LEAST_GAIN: f64 = 0.02;

/// Whether to move a bound of a real whose interval has this width.
pub(crate) fn is_worth_moving(old: f64, new: f64, width: f64) -> bool {
    // However short, the step past zero counts: that is where functions have no value.
    let passes_zero = (old <= 0.0 && new > 0.0) || (old >= 0.0 && new < 0.0);
    old != new
        && (old.is_infinite()
            || passes_zero
            || (new - old).abs() >= LEAST_GAIN * width.min(old.abs().max(1.0) * 1e3))
}

/// A side of an integer or a real variable, read as a real number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Quantity {
    pub side: Side,
    pub is_real: bool,
}

impl Neg for Quantity {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { side: -self.side, ..self }
    }
}

impl Quantity {
    pub fn int(side: Side) -> Self {
        Self { side, is_real: false }
    }

    pub fn real(side: Side) -> Self {
        Self { side, is_real: true }
    }

    /// The least value when the store has this lower bound for the side.
    #[inline]
    pub fn least_at(self, lower: i64) -> f64 {
        if self.is_real {
            // The last cell of a variable reaches up to the start of the next.
            cell_start(lower - i64::from(self.side.is_negated()))
        } else if lower.abs() < 1 << 52 {
            lower as f64
        } else if is_finite(lower) {
            (lower as f64).next_down()
        } else {
            f64::NEG_INFINITY
        }
    }

    #[inline]
    pub fn least(self, domains: &Domains) -> f64 {
        self.least_at(domains.lower(self.side))
    }

    #[inline]
    pub fn bounds(self, domains: &Domains) -> (f64, f64) {
        (self.least(domains), -(-self).least(domains))
    }

    /// The strongest atom that holds of every value up to `value`.
    #[inline]
    pub fn at_most(self, value: f64) -> Atom {
        let bound = match (self.is_real, self.side.is_negated()) {
            (false, _) => (value.floor() as i64).clamp(-3 * LIMIT, 3 * LIMIT),
            (true, false) => cell_of(value),
            (true, true) => -cell_of(-value),
        };
        (-self.side).at_least(-bound)
    }
}

/// `condition → min ≤ Σ terms ≤ max`, with each variable once.
#[derive(Clone, Debug)]
pub(crate) struct RealSum {
    pub terms: Vec<(f64, Quantity)>,
    pub min: f64,
    pub max: f64,
    /// By how much a solution may pass those limits, for the rounding in them.
    pub error: f64,
    /// The gap that the limits include to stand for a strict comparison, or 0.
    pub margin: f64,
    pub condition: Atom,
    /// If it states one piece of a function: the result, on the side that is the greatest of the pieces.
    pub piece_of: Option<Quantity>,
}

/// Empty unless the engine is for search.
#[derive(Clone, Default)]
pub(crate) struct Reals {
    /// The real variables.
    pub all: FixedBitSet,
    /// By real variable: the integer that it equals.
    pub twins: FxHashMap<usize, IntVar>,
    /// The real variables whose value follows from the integers. The others are *continuous*.
    pub discrete: FxHashSet<usize>,
    /// The linear constraints that have been posted for constraints on reals.
    pub sums: Vec<RealSum>,
    pub partial: Partial,
}

impl Reals {
    #[inline]
    pub fn is_real(&self, var: usize) -> bool {
        self.all.contains(var)
    }

    pub fn is_continuous(&self, quantity: Quantity) -> bool {
        quantity.is_real && !self.discrete.contains(&quantity.side.var())
    }

    /// `x` as a quantity, unless it is a constant, plus a number.
    pub fn read(&self, x: FloatVar) -> (Option<Quantity>, f64) {
        match (x.as_constant(), self.twins.get(&x.index())) {
            (Some(value), _) => (None, value),
            (_, Some(int)) => ((int.index() != 0).then_some(Quantity::int(int.side)), int.offset as f64),
            _ => (Some(Quantity::real(x.0.side)), 0.0),
        }
    }
}
