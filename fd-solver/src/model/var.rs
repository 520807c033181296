//! Handles to variables, and the atoms that state facts about them.

use std::fmt;
use std::ops::{Add, Neg, Not, Sub};

/// The largest magnitude of a finite value, constant or offset.
pub const LIMIT: i64 = 1 << 60;

/// Stands for a missing bound: an unbounded domain runs from `-INFINITY` to `INFINITY`.
pub const INFINITY: i64 = 1 << 62;

/// Whether a bound read through a view is finite. An offset moves an infinite bound by at most `LIMIT`.
#[inline]
pub(crate) fn is_finite(bound: i64) -> bool {
    (-2 * LIMIT..=2 * LIMIT).contains(&bound)
}

/// A variable or its negation. Every bound is the lower bound of one side, so each rule is written once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Side(pub u32);

impl Side {
    #[inline]
    pub fn of(var: usize) -> Self {
        Self(2 * var as u32)
    }

    #[inline]
    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Converts between a value of this side and a value of its variable.
    #[inline]
    pub fn orient(self, value: i64) -> i64 {
        if self.is_negated() { -value } else { value }
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        Atom { side: self, kind: Kind::AtLeast, value }
    }

    #[inline]
    pub fn view(self) -> IntVar {
        IntVar { side: self, offset: 0 }
    }
}

impl Neg for Side {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An integer variable, seen through a view `±x + offset`, or a constant.
///
/// Views cost nothing: write `-x`, `x + 3` or `x - 1`. Offsets must stay within [`LIMIT`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntVar {
    pub(crate) side: Side,
    pub(crate) offset: i64,
}

impl IntVar {
    /// The constant `value`, which must lie within [`LIMIT`]. It is a view of variable 0, which is always zero.
    #[inline]
    pub const fn constant(value: i64) -> Self {
        Self { side: Side(0), offset: value }
    }

    /// The plain view of the variable with this [`index`](Self::index).
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Side::of(index).view()
    }

    /// The number of the underlying variable: from 1 in order of creation, and 0 for a constant.
    #[inline]
    pub fn index(self) -> usize {
        self.side.var()
    }

    /// Whether this view negates its variable.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.side.is_negated()
    }

    /// What this view adds to its (possibly negated) variable.
    #[inline]
    pub fn offset(self) -> i64 {
        self.offset
    }

    /// The value, if this is a constant.
    #[inline]
    pub fn as_constant(self) -> Option<i64> {
        (self.index() == 0).then_some(self.offset)
    }

    /// The atom `self ≥ value`.
    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        match self.as_constant() {
            Some(constant) => Atom::from(constant >= value),
            None => self.side.at_least(value.clamp(-INFINITY, INFINITY) - self.offset),
        }
    }

    /// The atom `self ≤ value`.
    #[inline]
    pub fn at_most(self, value: i64) -> Atom {
        (-self).at_least(value.saturating_neg())
    }

    /// The atom `self = value`.
    #[inline]
    pub fn equals(self, value: i64) -> Atom {
        match self.as_constant() {
            Some(constant) => Atom::from(constant == value),
            None => Atom::equal(self.index(), self.underlying(value.clamp(-INFINITY, INFINITY))),
        }
    }

    /// The atom `self ≠ value`.
    #[inline]
    pub fn differs(self, value: i64) -> Atom {
        !self.equals(value)
    }

    /// The value of the variable at which this view is `value`.
    #[inline]
    pub(crate) fn underlying(self, value: i64) -> i64 {
        self.side.orient(value - self.offset)
    }

    /// The value of this view when its variable is `value`.
    #[inline]
    pub(crate) fn seen(self, value: i64) -> i64 {
        self.side.orient(value) + self.offset
    }

    /// This view, with `replacement` in the place of its variable.
    #[inline]
    pub fn over(self, replacement: IntVar) -> IntVar {
        (if self.is_negated() { -replacement } else { replacement }) + self.offset
    }
}

impl From<i64> for IntVar {
    fn from(value: i64) -> Self {
        Self::constant(value)
    }
}

impl Neg for IntVar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        let side = if self.index() == 0 { self.side } else { -self.side };
        Self { side, offset: -self.offset }
    }
}

impl Add<i64> for IntVar {
    type Output = Self;

    #[inline]
    fn add(self, offset: i64) -> Self {
        Self { side: self.side, offset: self.offset + offset }
    }
}

impl Sub<i64> for IntVar {
    type Output = Self;

    #[inline]
    fn sub(self, offset: i64) -> Self {
        self + -offset
    }
}

impl fmt::Debug for IntVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negated() { "-" } else { "" };
        match (self.index(), self.offset) {
            (0, value) => write!(f, "{value}"),
            (index, 0) => write!(f, "{sign}x{index}"),
            (index, offset) => write!(f, "{sign}x{index}{offset:+}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    AtLeast,
    Equal,
    NotEqual,
}

/// How an [`Atom`] compares its variable with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `x ≥ v`
    AtLeast,
    /// `x ≤ v`
    AtMost,
    /// `x = v`
    Equal,
    /// `x ≠ v`
    NotEqual,
}

/// `x ≥ v`, `x ≤ v`, `x = v` or `x ≠ v`: the solver's Boolean type. Negate one with `!`.
///
/// A Boolean variable is a variable `b` over `0..=1`, used as `b.at_least(1)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    /// Never negated unless `kind` is `AtLeast`.
    pub(crate) side: Side,
    pub(crate) kind: Kind,
    pub(crate) value: i64,
}

impl Atom {
    /// The atom that always holds.
    pub const TRUE: Self = Self { side: Side(0), kind: Kind::AtLeast, value: 0 };
    /// The atom that never holds.
    pub const FALSE: Self = Self { side: Side(1), kind: Kind::AtLeast, value: 1 };

    #[inline]
    pub(crate) fn equal(var: usize, value: i64) -> Self {
        Self { side: Side::of(var), kind: Kind::Equal, value }
    }

    /// The plain view of the variable that this atom is about.
    #[inline]
    pub fn var(self) -> IntVar {
        IntVar::from_index(self.side.var())
    }

    /// How this atom compares [`var`](Self::var), and with what.
    pub fn comparison(self) -> (Comparison, i64) {
        match self.kind {
            Kind::AtLeast if self.side.is_negated() => (Comparison::AtMost, -self.value),
            Kind::AtLeast => (Comparison::AtLeast, self.value),
            Kind::Equal => (Comparison::Equal, self.value),
            Kind::NotEqual => (Comparison::NotEqual, self.value),
        }
    }

    /// The truth value, if this is [`TRUE`](Self::TRUE) or [`FALSE`](Self::FALSE).
    pub fn as_constant(self) -> Option<bool> {
        (self.side.var() == 0).then(|| self.holds_at(0))
    }

    /// Whether this atom holds when its variable is `value`.
    #[inline]
    pub fn holds_at(self, value: i64) -> bool {
        match self.kind {
            Kind::AtLeast => self.side.orient(value) >= self.value,
            Kind::Equal => value == self.value,
            Kind::NotEqual => value != self.value,
        }
    }

    /// This atom, with `replacement` in the place of its variable.
    pub fn over(self, replacement: IntVar) -> Atom {
        match self.kind {
            Kind::AtLeast => self.side.view().over(replacement).at_least(self.value),
            Kind::Equal => replacement.equals(self.value),
            Kind::NotEqual => replacement.differs(self.value),
        }
    }
}

impl From<bool> for Atom {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self.kind {
            Kind::AtLeast => (-self.side).at_least(1 - self.value),
            Kind::Equal => Self { kind: Kind::NotEqual, ..self },
            Kind::NotEqual => Self { kind: Kind::Equal, ..self },
        }
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(truth) = self.as_constant() {
            return write!(f, "{truth}");
        }
        let (comparison, value) = self.comparison();
        let symbol = match comparison {
            Comparison::AtLeast => ">=",
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
        };
        write!(f, "[{:?}{symbol}{value}]", self.var())
    }
}
