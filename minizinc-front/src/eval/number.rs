//! Sums and products. Linear terms accumulate in place, so a long sum builds no intermediate values.

use std::ops::ControlFlow;

use fd_solver::{BinaryFunction, Domain, FloatVar, IntVar, Step};

use super::Evaluator;
use crate::error::{Fault, Result, fail};
use crate::flat::{Exact, FloatSum, Linear, Lit, constant};
use crate::ir::{Expr, Op};
use crate::types::Kind;
use crate::value::{INFINITE, Value};

#[inline]
pub(super) fn add(a: i64, b: i64) -> Result<i64> {
    match a.checked_add(b) {
        Some(sum) if a.abs() < INFINITE && b.abs() < INFINITE && sum != i64::MIN => Ok(sum),
        // An infinite operand absorbs a finite one.
        _ if (a.abs() == INFINITE || b.abs() == INFINITE) && a != -b => {
            Ok(if a.abs() == INFINITE { a } else { b })
        }
        _ => Err(Fault::overflow()),
    }
}

#[inline]
pub(super) fn multiply(a: i64, b: i64) -> Result<i64> {
    a.checked_mul(b).filter(|&product| product != i64::MIN).ok_or_else(Fault::overflow)
}

/// A float that is the result of an operation on `operands`, unless the operation has none.
pub(super) fn real(value: f64, operands: &[f64]) -> Result<Value> {
    if value.is_nan() {
        return Err(Fault::undefined("this operation has no result on these numbers"));
    } else if value.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        fail!("floating-point overflow");
    }
    Ok(Value::Float(value))
}

impl Evaluator<'_> {
    /// The value of a fixed integer expression.
    #[inline]
    pub(super) fn int(&mut self, expr: &Expr) -> Result<i64> {
        self.peek_int(expr).map_or_else(|| self.compound_int(expr), Ok)
    }

    fn compound_int(&mut self, expr: &Expr) -> Result<i64> {
        let result = match &expr.op {
            Op::Sum(terms) => terms.iter().try_fold(0, |sum, (sign, term)| add(sum, sign * self.int(term)?)),
            Op::Times(factors) => multiply(self.int(&factors[0])?, self.int(&factors[1])?),
            Op::SumOver(comprehension) => {
                let mut sum = 0;
                self.generate(comprehension, &mut |this, guard| {
                    Value::from(guard).as_int()?;
                    sum = add(sum, this.int(&comprehension.body)?)?;
                    Ok(ControlFlow::Continue(()))
                })
                .map(|()| sum)
            }
            Op::Convert(operand) => self.eval(operand)?.as_int(),
            _ => self.eval(expr)?.as_int(),
        };
        result.map_err(|fault| fault.at(expr.span))
    }

    pub(super) fn arithmetic(&mut self, expr: &Expr) -> Result<Value> {
        if let (Op::Sum(terms), Kind::Float) = (&expr.op, &expr.ty.kind) {
            let values: Vec<_> = terms
                .iter()
                .map(|(sign, term)| Ok((*sign as f64, self.eval(term)?)))
                .collect::<Result<_>>()?;
            return float_sum(values.iter().map(|(sign, value)| (*sign, value)));
        } else if !expr.ty.var {
            return self.compound_int(expr).map(Value::Int);
        }
        let mut linear = Linear::default();
        self.accumulate(expr, 1, &mut linear)?;
        self.flat.normalize(&mut linear)?;
        Ok(linear.into())
    }

    /// Adds `factor` times an integer expression to `linear`.
    pub(super) fn accumulate(&mut self, expr: &Expr, factor: i64, linear: &mut Linear) -> Result<()> {
        if !expr.ty.var {
            return linear.add_constant(factor, self.int(expr)?);
        }
        let result = match &expr.op {
            Op::Sum(terms) => {
                terms.iter().try_for_each(|(sign, term)| self.accumulate(term, sign * factor, linear))
            }
            Op::SumOver(comprehension) => self.generate(comprehension, &mut |this, guard| {
                if guard == Lit::TRUE {
                    this.accumulate(&comprehension.body, factor, linear)?;
                } else if let Some(term) = this.guarded(guard, &comprehension.body)? {
                    let term = this.only_if(guard, &term)?;
                    this.add_value(&term, factor, linear)?;
                }
                Ok(ControlFlow::Continue(()))
            }),
            Op::Times(factors) => match &**factors {
                [fixed, other] | [other, fixed] if !fixed.ty.var => {
                    let factor = multiply(factor, self.int(fixed)?)?;
                    self.accumulate(other, factor, linear)
                }
                [left, right] => {
                    let (left, right) = (self.eval(left)?, self.eval(right)?);
                    self.times(&left, &right).and_then(|product| self.add_value(&product, factor, linear))
                }
            },
            _ => {
                let value = self.eval(expr)?;
                self.add_value(&value, factor, linear)
            }
        };
        result.map_err(|fault| fault.at(expr.span))
    }

    #[inline]
    pub(super) fn add_value(&mut self, value: &Value, factor: i64, linear: &mut Linear) -> Result<()> {
        match value {
            Value::Var(x) => linear.add(factor, *x),
            Value::Linear(other) => linear.add_all(factor, other),
            Value::Lit(lit) => linear.add(factor, self.flat.indicator(*lit)),
            _ => linear.add_constant(factor, value.as_int()?),
        }
    }

    /// `Σ factor·value + constant`, over integers.
    pub(super) fn linear(&mut self, terms: &[(i64, &Value)], constant: i64) -> Result<Linear> {
        let mut linear = Linear { terms: Vec::new(), constant };
        terms.iter().try_for_each(|(factor, value)| self.add_value(value, *factor, &mut linear))?;
        Ok(linear)
    }

    /// An integer if `condition` holds, and else 0.
    pub(super) fn only_if(&mut self, condition: Lit, value: &Value) -> Result<Value> {
        let switch = self.flat.indicator(condition).into();
        self.times(&switch, value)
    }

    pub(super) fn times(&mut self, left: &Value, right: &Value) -> Result<Value> {
        if left.is_float() || right.is_float() {
            return match (left, right) {
                (Value::Float(a), Value::Float(b)) => real(a * b, &[*a, *b]),
                (Value::Float(factor), other) | (other, Value::Float(factor)) => {
                    float_sum([(*factor, other)].into_iter())
                }
                _ => match [(left, right), (right, left)]
                    .iter()
                    .find_map(|it| Some((it.0.known_float()?, it.1)))
                {
                    Some(term) => float_sum([term].into_iter())
                        .map(|it| computed_by(it, Step::Binary(BinaryFunction::Times, 0, 1), &[left, right])),
                    None => self.float_binary(BinaryFunction::Times, left, right),
                },
            };
        }
        match (self.fixed_int(left), self.fixed_int(right)) {
            (Some(left), Some(right)) => multiply(left, right).map(Value::Int),
            (Some(0), _) | (_, Some(0)) => Ok(Value::Int(0)),
            (Some(factor), _) => Ok(self.linear(&[(factor, right)], 0)?.into()),
            (_, Some(factor)) => Ok(self.linear(&[(factor, left)], 0)?.into()),
            _ => {
                let (x, y) = (self.var(left)?, self.var(right)?);
                Ok(self.flat.times(x, y)?.into())
            }
        }
    }

    pub(super) fn float_binary(
        &mut self,
        function: BinaryFunction,
        left: &Value,
        right: &Value,
    ) -> Result<Value> {
        let (x, y) = (self.float_var(left)?, self.float_var(right)?);
        let exact = Exact::new(Step::Binary(function, 0, 1), [left, right].map(Value::as_exact));
        Ok(self.flat.computed(exact, |flat| flat.binary(function, x, y)).into())
    }

    /// The integer that a value is known to be.
    #[inline]
    pub(super) fn fixed_int(&self, value: &Value) -> Option<i64> {
        match value {
            Value::Int(value) => Some(*value),
            Value::Var(x) => self.flat.fixed(*x),
            _ => None,
        }
    }

    /// The variable for an integer or a Boolean.
    pub fn var(&mut self, value: &Value) -> Result<IntVar> {
        match value {
            Value::Var(x) => Ok(*x),
            Value::Lit(lit) => Ok(self.flat.indicator(*lit)),
            Value::Linear(linear) => self.flat.var_for((**linear).clone()),
            _ => constant(value.as_int()?),
        }
    }

    pub fn vars(&mut self, values: &[Value]) -> Result<Vec<IntVar>> {
        values.iter().map(|value| self.var(value)).collect()
    }

    pub fn float_var(&mut self, value: &Value) -> Result<FloatVar> {
        Ok(self.flat.float_var_for(value.as_float_sum()?))
    }

    /// The values that an integer may take.
    pub(super) fn domain_of(&mut self, value: &Value) -> Result<Domain> {
        match value {
            Value::Linear(linear) => self.flat.range_of(linear),
            Value::Lit(_) => Ok(Domain::range(0, 1)),
            _ => self.var(value).map(|x| self.flat.model.domain(x)),
        }
    }

    /// Assumes that `x` is within `allowed`. Returns a variable that equals it then, and always is within.
    pub(super) fn confine(
        &mut self,
        x: IntVar,
        allowed: &Domain,
        otherwise: impl FnOnce(&mut Self) -> String,
    ) -> Result<IntVar> {
        if self.root && self.flat.folds() && !self.flat.model.domain(x).intersection(allowed).is_empty() {
            self.flat.restrict(x, allowed);
            return Ok(x);
        }
        let inside = self.flat.member(x, allowed);
        self.assume(inside, otherwise)?;
        Ok(self.flat.confined(x, allowed))
    }
}

pub(super) fn float_sum<'v>(terms: impl Iterator<Item = (f64, &'v Value)> + Clone) -> Result<Value> {
    let (mut sum, mut largest) = (FloatSum::default(), 0.0_f64);
    for (factor, value) in terms.clone() {
        match value {
            Value::FloatSum(other) => sum.add_all(factor, other),
            _ => {
                sum.constant += factor * value.as_float()?;
                largest = largest.max(value.as_float()?.abs()).max(factor.abs());
            }
        }
    }
    sum.normalize();
    real(sum.constant, &[largest])?;
    if terms.clone().any(|(factor, value)| factor != 0.0 && matches!(value, Value::FloatSum(_))) {
        sum.exact = Exact::sum(terms.map(|(factor, value)| (factor, value.as_exact())));
    }
    Ok(sum.into())
}

/// A float that varies, as the result of `step` on these operands where they are exact.
pub(super) fn computed_by(value: Value, step: Step, operands: &[&Value]) -> Value {
    let Value::FloatSum(sum) = value else { return value };
    let exact = Exact::new(step, operands.iter().map(|operand| operand.as_exact()));
    FloatSum { exact, ..std::rc::Rc::unwrap_or_clone(sum) }.into()
}
