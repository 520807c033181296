//! Floating-point expressions over integer variables, which have exactly one value once those are fixed.

use std::hash::{Hash, Hasher};

use super::constraint::{BinaryFunction, FloatRelation, UnaryFunction};
use super::var::IntVar;

/// An expression over integer variables, computed in floating point one rounded operation after another.
///
/// Its value is that of its last step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formula {
    pub(crate) steps: Vec<Step>,
}

/// One operation of a [`Formula`]. Its operands are the numbers of earlier steps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// A number, which must not be NaN.
    Constant(f64),
    /// The integer `Σ coefficient·x + constant`.
    Int(Vec<(i64, IntVar)>, i64),
    /// `Σ factor·operand`, added from the left.
    Sum(Vec<(f64, usize)>),
    /// A function of one operand.
    Unary(UnaryFunction, usize),
    /// A function of two operands.
    Binary(BinaryFunction, usize, usize),
    /// The logarithm to base 2.
    Log2(usize),
    /// The logarithm to base 10.
    Log10(usize),
    /// The nearest whole number, away from zero at a tie.
    Round(usize),
    /// The operand at this position, from 0.
    Element(IntVar, Vec<usize>),
}

impl Eq for Formula {}

/// Goes by the variables alone, which tell most formulas apart.
impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.vars().for_each(|x| x.hash(state));
    }
}

impl UnaryFunction {
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
        }
    }
}

impl BinaryFunction {
    pub(crate) fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Times => x * y,
            Self::Divide => x / y,
            Self::Power => x.powf(y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
        }
    }
}

impl Formula {
    /// Adds a step, and returns its number.
    pub fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Changes the sign of its value.
    pub fn negate(&mut self) {
        if let Some(last) = self.steps.len().checked_sub(1) {
            self.push(Step::Sum(vec![(-1.0, last)]));
        }
    }

    /// The variables, once for each mention.
    pub fn vars(&self) -> impl Iterator<Item = IntVar> + '_ {
        self.steps.iter().flat_map(|step| {
            let (terms, index) = match step {
                Step::Int(terms, _) => (&terms[..], None),
                Step::Element(index, _) => (&[][..], Some(*index)),
                _ => (&[][..], None),
            };
            terms.iter().map(|term| term.1).chain(index)
        })
    }

    /// The value at these values of the variables. It is NaN where an operation has no result.
    pub fn value(&self, value_of: impl Fn(IntVar) -> i64) -> f64 {
        self.values(value_of).pop().unwrap_or(0.0)
    }

    fn values(&self, value_of: impl Fn(IntVar) -> i64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(match step {
                Step::Constant(value) => *value,
                Step::Int(terms, constant) => {
                    let products =
                        terms.iter().map(|&(factor, x)| i128::from(factor) * i128::from(value_of(x)));
                    products.fold(i128::from(*constant), i128::saturating_add) as f64
                }
                Step::Sum(terms) => terms.iter().fold(0.0, |sum, &(factor, at)| sum + factor * values[at]),
                Step::Unary(function, at) => function.apply(values[*at]),
                Step::Binary(function, x, y) => function.apply(values[*x], values[*y]),
                Step::Log2(at) => values[*at].log2(),
                Step::Log10(at) => values[*at].log10(),
                Step::Round(at) => values[*at].round(),
                Step::Element(index, items) => {
                    let item = usize::try_from(value_of(*index)).ok().and_then(|at| items.get(at));
                    item.map_or(f64::NAN, |&at| values[at])
                }
            });
        }
        values
    }

    /// Whether the value stands in this relation to 0. With `lenient`, a value within its rounding error is 0.
    pub(crate) fn compares(
        &self,
        relation: FloatRelation,
        lenient: bool,
        value_of: impl Fn(IntVar) -> i64,
    ) -> bool {
        let values = self.values(value_of);
        let value = values.last().copied().unwrap_or(0.0);
        let is_zero = lenient && value.abs() <= self.error(|at| values[at].abs());
        relation.holds(if is_zero { 0.0 } else { value })
    }

    /// How far regrouping the sums and scalings could move the value, given the magnitude of each other step.
    pub(crate) fn error(&self, magnitude: impl Fn(usize) -> f64) -> f64 {
        let (mut sizes, mut roundings): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
        for (at, step) in self.steps.iter().enumerate() {
            let (size, count) = match step {
                Step::Constant(value) => (value.abs(), 1.0),
                Step::Sum(terms) => terms.iter().fold((0.0, 1.0), |(size, count), &(factor, at)| {
                    (size + factor.abs() * sizes[at], roundings[at].max(count) + 1.0)
                }),
                Step::Round(at) => (sizes[*at], roundings[*at]),
                Step::Binary(BinaryFunction::Divide, x, y) if matches!(self.steps[*y], Step::Constant(_)) => {
                    (sizes[*x] / sizes[*y], roundings[*x] + 2.0)
                }
                _ => (magnitude(at), 4.0),
            };
            sizes.push(size);
            roundings.push(count);
        }
        sizes.last().zip(roundings.last()).map_or(0.0, |(size, count)| size * count * f64::EPSILON)
    }

    /// Whether it only adds and scales by numbers with few binary places. Then nothing is rounded, provided that
    /// the values stay below 2³².
    pub(crate) fn is_dyadic(&self) -> bool {
        const MOST_PLACES: i32 = 20;
        let places_of = |value: f64| (0..=MOST_PLACES).find(|&it| (value * 2_f64.powi(it)).fract() == 0.0);
        let mut places: Vec<i32> = Vec::new();
        self.steps.iter().all(|step| {
            let needed = match step {
                Step::Constant(value) => places_of(*value),
                Step::Int(..) => Some(0),
                Step::Sum(terms) => terms
                    .iter()
                    .try_fold(0, |most, &(factor, at)| Some(most.max(places_of(factor)? + places[at]))),
                _ => None,
            };
            places.extend(needed);
            needed.is_some_and(|needed| needed <= MOST_PLACES)
        })
    }
}
