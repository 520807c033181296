//! Expressions over real variables.

use fd_solver::{
    BinaryFunction, Constraint, Control, FloatConstraint, FloatRelation, FloatVar, IntVar, Step,
    UnaryFunction,
};

use super::logic::Formula;
use super::{Exact, Flat, Linear, Lit, UNBOUNDED, between};
use crate::error::Result;

/// `Σ coefficient·x + constant`
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FloatSum {
    pub terms: Vec<(f64, FloatVar)>,
    pub constant: f64,
    /// The expression that it is, if that has only integer variables.
    pub exact: Option<Exact>,
}

/// A function application with a real result. Floats are held as their bits.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Application {
    Sum(Vec<(u64, FloatVar)>, u64),
    Unary(UnaryFunction, FloatVar),
    Binary(BinaryFunction, FloatVar, FloatVar),
    FromInt(IntVar),
    Element(IntVar, Vec<FloatVar>),
}

const EVERYTHING: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

impl FloatSum {
    pub fn constant(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    /// The result of a function.
    pub fn result(x: FloatVar, exact: Option<Exact>) -> Self {
        Self { exact, ..x.into() }
    }

    /// Leaves `exact` for the caller to set.
    pub fn add_all(&mut self, factor: f64, other: &FloatSum) {
        self.terms.extend(other.terms.iter().map(|&(coefficient, x)| (factor * coefficient, x)));
        self.constant += factor * other.constant;
    }

    /// Sorts and merges the terms.
    pub fn normalize(&mut self) {
        self.terms.sort_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            let same = next.1 == kept.1;
            if same {
                kept.0 += next.0;
            }
            same
        });
        self.terms.retain(|term| term.0 != 0.0);
    }

    fn bits(&self) -> Vec<(u64, FloatVar)> {
        self.terms.iter().map(|&(coefficient, x)| (coefficient.to_bits(), x)).collect()
    }
}

impl From<FloatVar> for FloatSum {
    fn from(x: FloatVar) -> Self {
        match x.as_constant() {
            Some(constant) => Self::constant(constant),
            None => Self { terms: vec![(1.0, x)], ..Self::default() },
        }
    }
}

impl Flat {
    /// The result of `application`. Its bounds are widened, since they were not rounded outward.
    fn float_result(
        &mut self,
        application: Application,
        (min, max): (f64, f64),
        definition: impl FnOnce(FloatVar) -> FloatConstraint,
    ) -> FloatVar {
        if let Some(&known) = self.float_results.get(&application) {
            return known;
        }
        let (min, max) = if min <= max { (min, max) } else { EVERYTHING };
        let margin =
            [min, max].iter().filter(|it| it.is_finite()).fold(0.0, |margin, it| it.abs().max(margin))
                * 1e-12;
        let result = self.model.new_float(if min == 0.0 { min } else { min - margin }, max + margin);
        self.float_results.insert(application, result);
        self.define(Constraint::Float(definition(result)));
        result
    }

    pub fn float_range(&self, sum: &FloatSum) -> (f64, f64) {
        sum.terms.iter().fold((sum.constant, sum.constant), |(low, high), &(coefficient, x)| {
            let (min, max) = self.model.float_bounds(x);
            let (a, b) = (coefficient * min, coefficient * max);
            (low + a.min(b), high + a.max(b))
        })
    }

    /// The value of `sum`, if its variables are fixed.
    pub fn fixed_float(&self, sum: &FloatSum) -> Option<f64> {
        let Some(formula) = sum.exact.as_ref().map(Exact::formula) else {
            return Some(self.float_range(sum)).filter(|range| range.0 == range.1).map(|range| range.0);
        };
        let value = || formula.value(|x| self.model.bounds(x).0);
        formula.vars().all(|x| self.fixed(x).is_some()).then(value).filter(|value| value.is_finite())
    }

    /// The result of a function. If it is over integers that are all fixed, it needs no variable.
    pub fn computed(&mut self, exact: Option<Exact>, result: impl FnOnce(&mut Self) -> FloatVar) -> FloatSum {
        let fixed = exact.as_ref().filter(|exact| !exact.has_variables());
        match fixed.map(|exact| exact.formula().value(|_| 0)).filter(|value| value.is_finite()) {
            Some(value) => FloatSum { exact, ..FloatSum::constant(value) },
            None => FloatSum::result(result(self), exact),
        }
    }

    /// A range that surely holds the values of `sum`.
    fn outer_range(&self, sum: &FloatSum) -> (f64, f64) {
        // Cancellation can leave the computed bounds of a long sum far less exact than its terms.
        let magnitude = |&(factor, x): &(f64, FloatVar)| {
            let (min, max) = self.model.float_bounds(x);
            [min, max].iter().filter(|it| it.is_finite()).map(|it| (it * factor).abs()).sum::<f64>()
        };
        let margin = (sum.terms.iter().map(magnitude).sum::<f64>() + sum.constant.abs()) * 1e-12;
        let (min, max) = self.float_range(sum);
        (min - margin, max + margin)
    }

    /// Bounds the variable of `sum = 0` that has no bounds, if there is just one. This is what gives `lb` and `ub`
    /// of a plain `var float` their values.
    fn bound_by_equation(&mut self, sum: &FloatSum) {
        let is_unbounded = |term: &&(f64, FloatVar)| self.model.float_bounds(term.1) == EVERYTHING;
        let Some(&(factor, x)) = sum.terms.iter().find(is_unbounded) else { return };
        let terms =
            sum.terms.iter().filter(|term| term.1 != x).map(|term| (-term.0 / factor, term.1)).collect();
        let (min, max) = self.outer_range(&FloatSum { terms, constant: -sum.constant / factor, exact: None });
        if (max - min).is_finite() {
            self.model.restrict_float(x, min, max);
        }
    }

    pub fn float_var_for(&mut self, mut sum: FloatSum) -> FloatVar {
        sum.normalize();
        match (&sum.terms[..], sum.constant) {
            ([], constant) => return FloatVar::constant(constant),
            (&[(1.0, x)], 0.0) => return x,
            _ => {}
        }
        let range = self.outer_range(&sum);
        self.float_result(Application::Sum(sum.bits(), sum.constant.to_bits()), range, |result| {
            sum.terms.push((-1.0, result));
            let (relation, control) = (FloatRelation::Equal, Control::Always);
            FloatConstraint::Linear { terms: sum.terms, relation, rhs: -sum.constant, control }
        })
    }

    pub fn float_of(&mut self, linear: &Linear) -> FloatSum {
        let exact = Exact::new(Step::Int(linear.terms.clone(), linear.constant), []);
        let mut sum = FloatSum { exact, ..FloatSum::constant(linear.constant as f64) };
        for &(coefficient, int) in &linear.terms {
            let wide = |bound: i128| {
                if bound.abs() == UNBOUNDED { bound as f64 * f64::INFINITY } else { bound as f64 }
            };
            let (min, max) = self.extent(int);
            let definition = |float| FloatConstraint::FromInt { int, float };
            let float = self.float_result(Application::FromInt(int), (wide(min), wide(max)), definition);
            sum.terms.push((coefficient as f64, float));
        }
        sum
    }

    /// The floor of `float`, or of `exact` if that is given. The two may differ where `float` is nearly whole.
    pub fn floor(&mut self, float: FloatVar, exact: Option<Exact>) -> Result<IntVar> {
        let (min, max) = self.model.float_bounds(float);
        let reach = |end: f64| 1e-9 * (1.0 + end.abs());
        let domain = between((min - reach(min)).floor() as i128, (max + reach(max)).floor() as i128)?;
        let formula = exact.map(|exact| exact.formula().clone());
        Ok(self.result(super::Application::Floor(float, formula.clone()), domain, |flat, int| {
            flat.define(Constraint::Float(match formula {
                Some(formula) => {
                    FloatConstraint::ExactFloor { float, int, formula: Box::new((*formula).clone()) }
                }
                None => FloatConstraint::Floor { float, int },
            }));
        }))
    }

    pub fn unary(&mut self, function: UnaryFunction, x: FloatVar) -> FloatVar {
        let (min, max) = self.model.float_bounds(x);
        let range = match function {
            UnaryFunction::Abs => (0.0, max.max(-min)),
            UnaryFunction::Sqrt => (0.0, max.sqrt()),
            UnaryFunction::Exp => (0.0, max.exp()),
            UnaryFunction::Sin | UnaryFunction::Cos | UnaryFunction::Tanh => (-1.0, 1.0),
            _ => EVERYTHING,
        };
        self.float_result(Application::Unary(function, x), range, |result| FloatConstraint::Unary {
            function,
            x,
            result,
        })
    }

    pub fn binary(&mut self, function: BinaryFunction, x: FloatVar, y: FloatVar) -> FloatVar {
        let commutes = matches!(function, BinaryFunction::Times | BinaryFunction::Min | BinaryFunction::Max);
        let (x, y) = if commutes { (x.min(y), x.max(y)) } else { (x, y) };
        let ((a, b), (c, d)) = (self.model.float_bounds(x), self.model.float_bounds(y));
        let hull = |ends: [f64; 4]| {
            (ends.into_iter().fold(f64::MAX, f64::min), ends.into_iter().fold(f64::MIN, f64::max))
        };
        let is_bounded = [a, b, c, d].iter().all(|it| it.is_finite());
        let range = match function {
            BinaryFunction::Times if is_bounded => hull([a * c, a * d, b * c, b * d]),
            BinaryFunction::Divide if is_bounded && (c > 0.0 || d < 0.0) => {
                hull([a / c, a / d, b / c, b / d])
            }
            BinaryFunction::Min => (a.min(c), b.min(d)),
            BinaryFunction::Max => (a.max(c), b.max(d)),
            _ => EVERYTHING,
        };
        let definition = |result| FloatConstraint::Binary { function, x, y, result };
        self.float_result(Application::Binary(function, x, y), range, definition)
    }

    /// `array[index]`, for an index that is within bounds.
    pub fn float_element(&mut self, index: IntVar, array: Vec<FloatVar>) -> FloatVar {
        let bounds = array.iter().map(|&x| self.model.float_bounds(x));
        let range = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or(EVERYTHING);
        let application = Application::Element(index, array.clone());
        self.float_result(application, range, |result| FloatConstraint::Element { index, array, result })
    }

    /// The truth of `sum relation 0`. With `lenient`, an exact sum that is 0 but for rounding counts as 0: seven
    /// items at 2.15 then cost 15.05, and neither more nor less.
    pub fn compare_floats(&mut self, mut sum: FloatSum, relation: FloatRelation, lenient: bool) -> Lit {
        sum.normalize();
        if sum.terms.is_empty() && self.fixed_float(&sum) == Some(0.0) {
            sum = FloatSum::default();
        }
        let is_known = sum.terms.is_empty() && sum.exact.is_none();
        // Bounds are approximate, so they settle only what is clear.
        let (min, max) = if is_known { (sum.constant, sum.constant) } else { self.outer_range(&sum) };
        let cancelled = sum.exact.as_ref().map_or(0.0, Exact::constant_size);
        let margin = if is_known { 0.0 } else { 1e-9 * (1.0 + sum.constant.abs()) + 1e-12 * cancelled };
        let is_plain = sum.terms.len() == 1 && (sum.exact.is_none() || lenient);
        match relation {
            _ if is_known && min == 0.0 => {
                matches!(relation, FloatRelation::Equal | FloatRelation::AtMost).into()
            }
            _ if min > margin => (relation == FloatRelation::NotEqual).into(),
            _ if max < -margin => (relation != FloatRelation::Equal).into(),
            FloatRelation::AtMost if is_plain && self.float_range(&sum).1 <= 0.0 => Lit::TRUE,
            FloatRelation::NotEqual => !self.compare_floats(sum, FloatRelation::Equal, lenient),
            _ => {
                let exact = sum.exact.as_ref().map(|exact| (exact.formula().clone(), lenient));
                self.node(Formula::Float(sum.bits(), relation, (-sum.constant).to_bits(), exact))
            }
        }
    }

    /// Requires `sum relation 0`.
    pub fn require_float_comparison(&mut self, mut sum: FloatSum, relation: FloatRelation) {
        sum.normalize();
        let is_closed = matches!(relation, FloatRelation::Equal | FloatRelation::AtMost);
        let (x, min, max) = match sum.terms[..] {
            [(factor @ (1.0 | -1.0), x)] if is_closed && self.folds() && sum.exact.is_none() => {
                let bound = -factor * sum.constant;
                match (relation, factor > 0.0) {
                    (FloatRelation::Equal, _) => (x, bound, bound),
                    (_, true) => (x, f64::NEG_INFINITY, bound),
                    (_, false) => (x, bound, f64::INFINITY),
                }
            }
            _ => {
                if relation == FloatRelation::Equal && self.folds() {
                    self.bound_by_equation(&sum);
                }
                let holds = self.compare_floats(sum, relation, true);
                return self.require(holds);
            }
        };
        let (low, high) = self.model.float_bounds(x);
        if min <= high && low <= max {
            self.model.restrict_float(x, min, max);
        } else {
            let holds = self.compare_floats(sum, relation, true);
            self.require(holds);
        }
    }
}
