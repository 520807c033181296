//! Floating-point expressions over integer variables, which have exactly one value once those are fixed.

use std::hash::{Hash, Hasher};

use super::constraint::{BinaryFunction, FloatRelation, UnaryFunction};
use super::fractions::{common_denominator, common_divisor};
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
        let values = self.values(&value_of);
        let value = values.last().copied().unwrap_or(0.0);
        let is_zero = lenient && value.is_finite() && value.abs() <= self.tolerance(&values, value_of);
        relation.holds(if is_zero { 0.0 } else { value })
    }

    /// How near to 0 a lenient comparison takes the value for 0, at these values of the variables.
    pub(crate) fn tolerance_at(&self, value_of: impl Fn(IntVar) -> i64) -> f64 {
        self.tolerance(&self.values(&value_of), value_of)
    }

    /// How far the value may be from that of exact arithmetic on the decimals that the constants stand for.
    ///
    /// Each step passes on the errors of its operands, and adds its own unless both it and they are exact (a running
    /// error analysis: Wilkinson, 1963). The result does not depend on the sign of the formula, so `a < b` is the
    /// negation of `b ≤ a`.
    fn tolerance(&self, values: &[f64], value_of: impl Fn(IntVar) -> i64) -> f64 {
        let rounded = |value: f64, carried: f64| {
            if carried == 0.0 && is_short(value) { 0.0 } else { carried + 0.5 * f64::EPSILON * value.abs() }
        };
        let of_constant = |value: f64| 2.0 * rounded(value, 0.0);
        let mut errors: Vec<f64> = Vec::with_capacity(values.len());
        for (step, &value) in self.steps.iter().zip(values) {
            let ends = |at: usize| match errors[at] {
                0.0 => [values[at]; 2],
                error => [(values[at] - error).next_down(), (values[at] + error).next_up()],
            };
            // An end at which the function has no value is passed over, as `max` passes over NaN.
            let spread = |images: &[f64]| {
                rounded(value, images.iter().fold(0.0, |most, image| (image - value).abs().max(most)))
            };
            errors.push(match *step {
                Step::Constant(_) => of_constant(value),
                Step::Int(..) | Step::Round(_) => rounded(value, 0.0),
                Step::Sum(ref terms) if is_sign(terms) => errors[terms[0].1],
                Step::Sum(ref terms) => {
                    let (mut sum, mut carried, mut own) = (0.0, 0.0, 0.0);
                    for &(factor, at) in terms {
                        let product = factor * values[at];
                        let error = factor.abs() * errors[at] + of_constant(factor) * values[at].abs();
                        carried += if factor.abs() == 1.0 { error } else { rounded(product, error) };
                        own += if sum == 0.0 { 0.0 } else { rounded(sum + product, carried) - carried };
                        sum += product;
                    }
                    carried + own
                }
                Step::Unary(function, at) => spread(&ends(at).map(|x| function.apply(x))),
                Step::Binary(function, x, y) => {
                    spread(ends(x).map(|x| ends(y).map(|y| function.apply(x, y))).as_flattened())
                }
                Step::Log2(at) => spread(&ends(at).map(f64::log2)),
                Step::Log10(at) => spread(&ends(at).map(f64::log10)),
                Step::Element(index, ref items) => {
                    let item = usize::try_from(value_of(index)).ok().and_then(|at| items.get(at));
                    item.map_or(0.0, |&at| errors[at])
                }
            });
        }
        // A constant may itself be a sum of parameters, so what is not exact gets the room of any regrouping.
        let error = errors.pop().filter(|&error| error > 0.0);
        error.map_or(0.0, |error| error.max(self.error(|at| values[at].abs())))
    }

    /// How far regrouping the sums and scalings could move the value, given the magnitude of each other step.
    pub(crate) fn error(&self, magnitude: impl Fn(usize) -> f64) -> f64 {
        let (mut sizes, mut roundings): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
        for (at, step) in self.steps.iter().enumerate() {
            let (size, count) = match step {
                Step::Constant(value) => (value.abs(), 1.0),
                Step::Sum(terms) if is_sign(terms) => (sizes[terms[0].1], roundings[terms[0].1]),
                Step::Sum(terms) => (
                    terms.iter().map(|&(factor, at)| factor.abs() * sizes[at]).sum(),
                    terms.iter().fold(1.0, |most, term| roundings[term.1].max(most)) + terms.len() as f64,
                ),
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

    /// A number that makes its exact value whole, if it only adds and scales by simple fractions.
    pub(crate) fn denominator(&self, most: f64) -> Option<f64> {
        let of = |value: f64| common_denominator([value], 2.5 * f64::EPSILON, most);
        let mut found: Vec<f64> = Vec::new();
        for step in &self.steps {
            let denominator = match *step {
                Step::Constant(value) => of(value)?,
                Step::Int(..) => 1.0,
                Step::Sum(ref terms) => terms.iter().try_fold(1.0, |common, &(factor, at)| {
                    let own = of(factor)? * found[at];
                    Some(common / common_divisor([common, own]) * own).filter(|&it| it <= most)
                })?,
                Step::Binary(BinaryFunction::Divide, x, y) => match self.steps[y] {
                    Step::Constant(divisor) => found[x] * (divisor * found[y]).abs().round(),
                    _ => return None,
                },
                _ => return None,
            };
            found.push(Some(denominator).filter(|it| (1.0..=most).contains(it))?);
        }
        found.pop()
    }
}

/// Whether a number has so few binary places that it is taken to be exact.
fn is_short(value: f64) -> bool {
    (value * 1024.0).fract() == 0.0 && value.abs() <= (1_u64 << 53) as f64
}

/// Whether a sum is one operand, or its negative.
fn is_sign(terms: &[(f64, usize)]) -> bool {
    matches!(terms, [(1.0 | -1.0, _)])
}
