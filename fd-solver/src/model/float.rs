//! Real variables.
//!
//! The real line is cut into cells, each eight floats wide, and a real variable is the integer variable
//! that numbers its cell. The store, the trail and clause learning thus serve reals unchanged.

use super::constraint::{BinaryFunction, FloatConstraint, UnaryFunction};
use super::domain::Domain;
use super::var::IntVar;

/// A real variable, known by an interval that is rounded outward.
///
/// Solutions in which a constraint computes a value past ±10³⁰⁰ are not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FloatVar(pub(crate) IntVar);

/// Low mantissa bits that a cell number leaves out, so that it fits within `LIMIT`.
const DROPPED_BITS: u32 = 3;

/// The number of the cell that holds `value`.
pub(crate) fn cell_of(value: f64) -> i64 {
    let magnitude = value.clamp(f64::MIN, f64::MAX).abs().to_bits() as i64;
    (if value < 0.0 { -magnitude } else { magnitude }) >> DROPPED_BITS
}

/// The lower end of a cell, which is the upper end of the cell before.
pub(crate) fn cell_start(cell: i64) -> f64 {
    f64::from_bits(cell.unsigned_abs() << DROPPED_BITS).copysign(cell as f64)
}

/// The bounds that a run of cells was made from: the simplest number in each end cell, or an infinity.
pub(crate) fn simplest_ends((first, last): (i64, i64)) -> (f64, f64) {
    let end = |cell: i64| match cell {
        _ if cell >= cell_of(f64::MAX) => f64::INFINITY,
        _ if cell <= cell_of(f64::MIN) => f64::NEG_INFINITY,
        _ => simplest_in_cells(cell, cell),
    };
    (end(first), end(last))
}

pub(crate) fn cells_between(min: f64, max: f64) -> Domain {
    if min <= max { Domain::range(cell_of(min), cell_of(max)) } else { Domain::empty() }
}

impl FloatVar {
    /// The constant `value`.
    pub fn constant(value: f64) -> Self {
        Self(IntVar::constant(cell_of(value)))
    }

    /// The number of the variable, in the same series as [`IntVar::index`].
    pub fn index(self) -> usize {
        self.0.index()
    }

    /// The value, if this is a constant: the shortest decimal that is within a few floats of it.
    pub fn as_constant(self) -> Option<f64> {
        self.0.as_constant().map(|cell| simplest_in_cells(cell, cell))
    }
}

/// Where a function grows without end, and has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pole {
    Zero,
    /// At 1 and at −1.
    Ones,
}

impl Pole {
    /// The least distance at which a cell cannot be printed as the pole, or `gap` if that is more.
    pub fn clearance(self, gap: f64) -> f64 {
        gap.max(if self == Self::Zero { f64::MIN_POSITIVE } else { 32.0 * f64::EPSILON })
    }

    /// The cells that keep this distance from it.
    pub fn avoided_by(self, gap: f64) -> Domain {
        let gap = self.clearance(gap);
        match self {
            Self::Zero => Domain::range(cell_of(-gap) + 1, cell_of(gap) - 1).complement(),
            Self::Ones => cells_between(gap - 1.0, 1.0 - gap),
        }
    }

    pub fn distance(self, value: f64) -> f64 {
        if self == Self::Zero { value.abs() } else { 1.0 - value.abs() }
    }
}

impl FloatConstraint {
    /// The argument that has to stay clear of a pole, whatever the other variables are.
    pub(crate) fn pole(&self) -> Option<(FloatVar, Pole)> {
        match *self {
            Self::Unary { function: UnaryFunction::Ln, x, .. }
            | Self::Binary { function: BinaryFunction::Divide, y: x, .. } => Some((x, Pole::Zero)),
            Self::Binary { function: BinaryFunction::Power, x, y, .. } => {
                y.as_constant().filter(|&exponent| exponent < 0.0).map(|_| (x, Pole::Zero))
            }
            Self::Unary { function: UnaryFunction::Atanh, x, .. } => Some((x, Pole::Ones)),
            _ => None,
        }
    }
}

/// The number with the fewest digits in a run of cells, so that a solution reads `0.1`.
pub(crate) fn simplest_in_cells(first: i64, last: i64) -> f64 {
    let (min, max) = (cell_start(first).max(f64::MIN), cell_start(last + 1).min(f64::MAX));
    if min <= 0.0 && 0.0 <= max {
        return 0.0;
    }
    let middle = min / 2.0 + max / 2.0;
    // Formatting is slow, and most bounds are whole numbers.
    if max - min < 0.5 && (min..=max).contains(&middle.round()) {
        return middle.round();
    }
    let rounded = |digits: usize| format!("{middle:.digits$e}").parse::<f64>().ok();
    let fitting = |digits: usize| rounded(digits).filter(|value| (min..=max).contains(value));
    // More digits come nearer to the middle, so the fewest that fit can be found by halving.
    let fewest =
        std::array::from_fn::<_, 17, _>(|digits| digits).partition_point(|&it| fitting(it).is_none());
    fitting(fewest).unwrap_or(middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_holds_its_value_and_prints_it_shortest() {
        for value in [0.0, 0.1, -0.1, 1.0, -1.0, 1e300, -2.5e-300, 123456.789] {
            let cell = cell_of(value);
            assert!(cell_start(cell) <= value && value < cell_start(cell + 1), "{value}");
            assert_eq!(simplest_in_cells(cell, cell), value);
        }
        assert!(cell_of(f64::INFINITY) < crate::LIMIT && cell_of(f64::NEG_INFINITY) > -crate::LIMIT);
    }
}
