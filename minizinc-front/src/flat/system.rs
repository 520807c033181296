//! Bounds for unbounded reals from a system of linear equations, by Gaussian elimination over intervals.
//!
//! The solver narrows one equation at a time, which does nothing while each has two unbounded variables.

use std::collections::BTreeMap;

use fd_solver::{Constraint, Control, FloatConstraint, FloatRelation, FloatVar, Model};

/// Elimination gives up after this many operations.
const MOST_WORK: usize = 5_000_000;

/// A closed interval. Operations round outward, so each result holds the exact one.
#[derive(Clone, Copy)]
struct Interval(f64, f64);

impl Interval {
    const ZERO: Self = Self(0.0, 0.0);

    fn around(ends: &[f64]) -> Self {
        if ends.iter().any(|end| end.is_nan()) {
            return Self(f64::NEG_INFINITY, f64::INFINITY);
        }
        let extreme = |pick: fn(f64, f64) -> f64| ends.iter().copied().fold(ends[0], pick);
        Self(extreme(f64::min).next_down(), extreme(f64::max).next_up())
    }

    /// `self − a·b`
    fn less_product(self, a: Self, b: Self) -> Self {
        let product = Self::around(&[a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1]);
        Self::around(&[self.0 - product.1, self.1 - product.0])
    }

    /// For a divisor that does not hold zero.
    fn over(self, divisor: Self) -> Self {
        Self::around(&[self.0 / divisor.0, self.0 / divisor.1, self.1 / divisor.0, self.1 / divisor.1])
    }

    fn distance_from_zero(self) -> f64 {
        self.0.max(-self.1).max(0.0)
    }
}

/// `Σ coefficient·x = rhs`, over the unbounded variables.
struct Equation {
    terms: BTreeMap<FloatVar, Interval>,
    rhs: Interval,
}

fn bounds(model: &Model, x: FloatVar) -> Interval {
    let (min, max) = model.float_bounds(x);
    Interval(min, max)
}

fn equations(model: &Model) -> Vec<Equation> {
    let equation = |constraint: &Constraint| {
        let Constraint::Float(FloatConstraint::Linear {
            terms,
            relation: FloatRelation::Equal,
            rhs,
            control: Control::Always,
        }) = constraint
        else {
            return None;
        };
        let mut equation = Equation { terms: BTreeMap::new(), rhs: Interval(*rhs, *rhs) };
        for &(factor, x) in terms {
            match (Interval(factor, factor), bounds(model, x)) {
                (factor, values) if (values.1 - values.0).is_finite() => {
                    equation.rhs = equation.rhs.less_product(factor, values);
                }
                (factor, _) => equation.terms.insert(x, factor).is_none().then_some(())?,
            }
        }
        (!equation.terms.is_empty()).then_some(equation)
    };
    model.constraints().iter().filter_map(equation).collect()
}

/// The equations in echelon form, each with the variable that none after it has, and that one's coefficient.
fn eliminate(mut open: Vec<Equation>) -> Vec<(FloatVar, Interval, Equation)> {
    let (mut solved, mut work) = (Vec::new(), 0);
    while let Some(mut equation) = open.pop().filter(|_| work < MOST_WORK) {
        let sizes = equation.terms.iter().map(|(&x, &factor)| (x, factor, factor.distance_from_zero()));
        let Some((x, pivot, _)) = sizes.filter(|it| it.2 > 0.0).max_by(|a, b| a.2.total_cmp(&b.2)) else {
            continue;
        };
        equation.terms.remove(&x);
        work += open.len();
        for other in &mut open {
            let Some(ratio) = other.terms.remove(&x).map(|factor| factor.over(pivot)) else { continue };
            for (&y, &factor) in &equation.terms {
                let entry = other.terms.entry(y).or_insert(Interval::ZERO);
                *entry = entry.less_product(ratio, factor);
            }
            other.rhs = other.rhs.less_product(ratio, equation.rhs);
            work += equation.terms.len();
        }
        solved.push((x, pivot, equation));
    }
    solved
}

/// Gives bounds to the unbounded reals that the model's equations determine.
pub(super) fn bound_reals(model: &mut Model) {
    for (x, pivot, Equation { terms, rhs }) in eliminate(equations(model)).into_iter().rev() {
        let rest = terms.iter().fold(rhs, |rest, (&y, &factor)| rest.less_product(factor, bounds(model, y)));
        let (Interval(min, max), known) = (rest.over(pivot), bounds(model, x));
        // Whether a near miss is a solution is for the solver to say, with its tolerance.
        if (max - min).is_finite() && min <= known.1 && known.0 <= max {
            model.restrict_float(x, min, max);
        }
    }
}
