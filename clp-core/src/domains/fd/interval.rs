//! Intervals of integers of any size, and the range of each operation over them.

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivEuclid};

/// A power or a shift with more bits than this is bounded by one that has so many.
const MOST_BITS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bound {
    Inf,
    Finite(IBig),
    Sup,
}

use Bound::{Finite, Inf, Sup};

impl From<i64> for Bound {
    fn from(value: i64) -> Self {
        Finite(value.into())
    }
}

impl Bound {
    pub fn value(&self) -> Option<&IBig> {
        if let Finite(value) = self { Some(value) } else { None }
    }

    pub fn negated(&self) -> Self {
        match self {
            Inf => Sup,
            Finite(value) => Finite(-value),
            Sup => Inf,
        }
    }

    /// The sum, where a missing bound on the left prevails.
    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Finite(a), Finite(b)) => Finite(a + b),
            (Finite(_), missing) | (missing, _) => missing.clone(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let zero = Self::from(0);
        match (self, other) {
            (Finite(a), Finite(b)) => Finite(a * b),
            _ if *self == zero || *other == zero => zero,
            _ if (*self > zero) == (*other > zero) => Sup,
            _ => Inf,
        }
    }

    /// The quotient by a positive divisor, rounded down.
    fn over(&self, divisor: &Self) -> Self {
        match (self, divisor) {
            (Finite(a), Finite(b)) => Finite(a.div_euclid(b)),
            (Finite(a), _) => {
                if *a < IBig::ZERO {
                    (-1).into()
                } else {
                    0.into()
                }
            }
            (missing, _) => missing.clone(),
        }
    }

    /// A bound on a natural number to a natural power: from below, or else from above.
    fn power(&self, exponent: &Self, from_below: bool) -> Self {
        let count = exponent.value().and_then(|count| usize::try_from(count).ok());
        match (self, count) {
            (_, Some(0)) => 1.into(),
            (Finite(base), _) if *base <= IBig::ONE => self.clone(),
            (Finite(base), Some(count)) if (base.bit_len() - 1).saturating_mul(count) < MOST_BITS => {
                Finite(base.pow(count))
            }
            _ if from_below => Finite(IBig::ONE << MOST_BITS),
            _ => Sup,
        }
    }

    pub fn bits(&self) -> usize {
        self.value().map_or(0, |value| value.abs().bit_len())
    }
}

/// The integers from one bound to the other. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Interval(pub Bound, pub Bound);

impl Interval {
    pub const ALL: Self = Self(Inf, Sup);

    pub fn point(value: IBig) -> Self {
        Self(Finite(value.clone()), Finite(value))
    }

    pub fn value(&self) -> Option<&IBig> {
        self.0.value().filter(|_| self.0 == self.1)
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        let (low, high) = ((&self.0).max(&other.0), (&self.1).min(&other.1));
        (low <= high).then(|| Self(low.clone(), high.clone()))
    }

    pub fn contains(&self, value: i64) -> bool {
        self.0 <= value.into() && self.1 >= value.into()
    }

    pub fn negated(&self) -> Self {
        Self(self.1.negated(), self.0.negated())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.plus(&other.1))
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut corners =
            [self.0.times(&other.0), self.0.times(&other.1), self.1.times(&other.0), self.1.times(&other.1)];
        corners.sort();
        let [low, _, _, high] = corners;
        Self(low, high)
    }

    fn at_least(&self, least: i64) -> Option<Self> {
        self.meet(&Self(least.into(), Sup))
    }

    /// The magnitudes of the values from `least` up and from `-1` down, each with whether it is of the latter.
    fn halves(&self, least: i64) -> impl Iterator<Item = (Self, bool)> + use<> {
        let halves = [
            self.at_least(least).map(|half| (half, false)),
            self.negated().at_least(1).map(|half| (half, true)),
        ];
        halves.into_iter().flatten()
    }

    fn negated_if(self, negate: bool) -> Self {
        if negate { self.negated() } else { self }
    }

    /// The quotients by a positive divisor, rounded down.
    fn floor_over(&self, divisor: &Self) -> Self {
        let (low, high) = (
            [self.0.over(&divisor.0), self.0.over(&divisor.1)],
            [self.1.over(&divisor.0), self.1.over(&divisor.1)],
        );
        let ([a, b], [c, d]) = (low, high);
        Self(a.min(b), c.max(d))
    }

    /// The integers whose product with some factor lies in this interval, unless there are none.
    pub fn factors(&self, factor: &Self) -> Option<Self> {
        if self.contains(0) && factor.contains(0) {
            return Some(Self::ALL);
        }
        hull(factor.halves(1).filter_map(|(size, is_negative)| {
            let product = self.clone().negated_if(is_negative);
            let (low, high) = (product.negated().floor_over(&size).1.negated(), product.floor_over(&size).1);
            (low <= high).then_some(Self(low, high))
        }))
    }
}

fn hull(parts: impl Iterator<Item = Interval>) -> Option<Interval> {
    parts.reduce(|a, b| Interval(a.0.min(b.0), a.1.max(b.1)))
}

/// An interval with every value of an operation, unless it has none. A unary one ignores `y`.
pub(super) fn range(name: &str, x: &Interval, y: &Interval) -> Option<Interval> {
    let point = |value: i64| Interval::point(value.into());
    let natural = |side: &Interval| side.0 >= 0.into();
    match name {
        "*" => Some(x.times(y)),
        "min" => Some(Interval((&x.0).min(&y.0).clone(), (&x.1).min(&y.1).clone())),
        "max" => Some(Interval((&x.0).max(&y.0).clone(), (&x.1).max(&y.1).clone())),
        "abs" => hull(x.halves(0).map(|half| half.0)),
        "\\" => Some(x.negated().plus(&point(-1))),
        "div" => {
            hull(y.halves(1).map(|(size, is_negative)| x.clone().negated_if(is_negative).floor_over(&size)))
        }
        "//" => hull(y.halves(1).flat_map(|(divisor, flips)| {
            x.halves(0)
                .map(move |(size, is_negative)| size.floor_over(&divisor).negated_if(is_negative != flips))
        })),
        "mod" => hull(y.halves(1).map(|(size, is_negative)| {
            modulo(&x.clone().negated_if(is_negative), &size).negated_if(is_negative)
        })),
        "rem" => hull(y.halves(1).flat_map(|(divisor, _)| {
            x.halves(0).map(move |(size, is_negative)| modulo(&size, &divisor).negated_if(is_negative))
        })),
        "^" => power(x, y),
        "<<" | ">>" => hull(y.halves(0).filter_map(|(count, is_negative)| {
            let scale = power(&point(2), &count)?;
            Some(if is_negative == (name == ">>") { x.times(&scale) } else { x.floor_over(&scale) })
        })),
        "msb" | "lsb" | "popcount" => {
            let x = x.at_least(i64::from(name != "popcount"))?;
            let top = |bound: &Bound| {
                if *bound == Sup { Sup } else { (bound.bits() as i64 - i64::from(name != "popcount")).into() }
            };
            Some(Interval(if name == "msb" { top(&x.0) } else { 0.into() }, top(&x.1)))
        }
        "/\\" if natural(x) || natural(y) => {
            let most = [x, y].into_iter().filter(|side| natural(side)).map(|side| &side.1).min()?;
            Some(Interval(0.into(), most.clone()))
        }
        "\\/" if natural(x) && natural(y) => Some(Interval((&x.0).max(&y.0).clone(), x.1.plus(&y.1))),
        "xor" if natural(x) && natural(y) => {
            Some(Interval(range("abs", &x.plus(&y.negated()), y)?.0, x.1.plus(&y.1)))
        }
        // A bit operation needs no more bits than its operands have.
        _ if [&x.0, &x.1, &y.0, &y.1].iter().all(|bound| bound.value().is_some()) => {
            let size = IBig::ONE << [&x.0, &x.1, &y.0, &y.1].map(Bound::bits).into_iter().max()?;
            Some(Interval(Finite(-&size), Finite(size - 1)))
        }
        _ => Some(Interval::ALL),
    }
}

/// The remainders by a positive divisor. They follow the dividend wherever the quotient stays the same.
fn modulo(x: &Interval, divisor: &Interval) -> Interval {
    let widest = Interval(0.into(), divisor.1.plus(&(-1).into()));
    let quotient = x.floor_over(divisor);
    let close = quotient.value().and_then(|_| x.plus(&quotient.times(divisor).negated()).meet(&widest));
    let within_dividend = || (x.0 >= 0.into()).then(|| widest.meet(&Interval(0.into(), x.1.clone())))?;
    close.or_else(within_dividend).unwrap_or(widest)
}

fn power(x: &Interval, y: &Interval) -> Option<Interval> {
    let is_odd = y.value().map(|count| count.abs().bit(0));
    let signed = |size: Interval, is_negative: bool| match (is_negative, is_odd) {
        (false, _) | (_, Some(false)) => size,
        (_, Some(true)) => size.negated(),
        (_, None) => Interval(size.1.negated(), size.1),
    };
    let mut parts = Vec::new();
    for (size, is_negative) in x.halves(1) {
        if let Some(count) = y.at_least(0) {
            parts.push(signed(
                Interval(size.0.power(&count.0, true), size.1.power(&count.1, false)),
                is_negative,
            ));
        }
        // Only 1 and -1 have negative powers.
        parts.extend(
            (size.contains(1) && y.0 < 0.into()).then(|| signed(Interval::point(IBig::ONE), is_negative)),
        );
    }
    if x.contains(0) {
        parts.extend(y.contains(0).then(|| Interval::point(IBig::ONE)));
        parts.extend((y.1 > 0.into()).then(|| Interval::point(IBig::ZERO)));
    }
    hull(parts.into_iter())
}
