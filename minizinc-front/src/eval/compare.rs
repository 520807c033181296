//! Equality and order, on values of every type.

use std::cmp::Ordering;

use fd_solver::{FloatRelation, Relation};

use super::Evaluator;
use crate::error::{Result, fail};
use crate::flat::{Exact, FloatSum, Linear, Lit};
use crate::ir::{Comparison, Expr};
use crate::types::Kind;
use crate::value::{Array, Value};

/// The order of two fixed values. `None` if one depends on variables.
pub(super) fn fixed_order(a: &Value, b: &Value) -> Option<Ordering> {
    Some(match (a, b) {
        (Value::Absent, Value::Absent) => Ordering::Equal,
        (Value::Absent, other) | (other, Value::Absent) => {
            fixed_order(other, other)?;
            if *a == Value::Absent { Ordering::Less } else { Ordering::Greater }
        }
        (Value::Int(_) | Value::Bool(_), Value::Int(_) | Value::Bool(_)) => {
            a.as_int().ok()?.cmp(&b.as_int().ok()?)
        }
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b)?,
        (Value::Str(a), Value::Str(b)) => a.cmp(b),
        (Value::Set(a), Value::Set(b)) => {
            let (a, b) = (a.intervals(), b.intervals());
            match a.iter().zip(b).position(|(a, b)| a != b) {
                None => a.len().cmp(&b.len()),
                Some(at) if a[at].0 != b[at].0 => a[at].0.cmp(&b[at].0),
                // One interval ends sooner: that set is less if it ends there too, and else greater.
                Some(at) if a[at].1 < b[at].1 => (at + 1 < a.len()).cmp(&true).then(Ordering::Greater),
                Some(at) => true.cmp(&(at + 1 < b.len())).then(Ordering::Less),
            }
        }
        (Value::Floats(a), Value::Floats(b)) => a.0.partial_cmp(&b.0)?,
        (Value::Ann(a), Value::Ann(b)) => a.0.cmp(&b.0).then((a.1 != b.1).cmp(&false)),
        (Value::Array(_), Value::Array(_)) | (Value::Struct(_), Value::Struct(_)) => {
            let mut orders = a.parts().iter().zip(b.parts()).map(|(a, b)| fixed_order(a, b));
            orders
                .find(|order| *order != Some(Ordering::Equal))
                .unwrap_or(Some(a.parts().len().cmp(&b.parts().len())))?
        }
        _ => return None,
    })
}

impl Comparison {
    /// As `sign·(left − right) + constant  relation  0`.
    fn as_linear(self) -> (i64, i64, Relation) {
        match self {
            Self::Equal => (1, 0, Relation::Equal),
            Self::NotEqual => (1, 0, Relation::NotEqual),
            Self::AtMost => (1, 0, Relation::AtMost),
            Self::Less => (1, 1, Relation::AtMost),
            Self::AtLeast => (-1, 0, Relation::AtMost),
            Self::Greater => (-1, 1, Relation::AtMost),
        }
    }

    /// As a real sum and its relation to 0.
    fn as_float(self, left: &Value, right: &Value) -> Result<(FloatSum, FloatRelation)> {
        let (sign, constant, relation) = self.as_linear();
        let mut difference = FloatSum::default();
        difference.add_all(sign as f64, &left.as_float_sum()?);
        difference.add_all(-sign as f64, &right.as_float_sum()?);
        if matches!(left, Value::FloatSum(_)) || matches!(right, Value::FloatSum(_)) {
            difference.exact = Exact::sum([(sign as f64, left.as_exact()), (-sign as f64, right.as_exact())]);
        }
        Ok((
            difference,
            match relation {
                Relation::Equal => FloatRelation::Equal,
                Relation::NotEqual => FloatRelation::NotEqual,
                Relation::AtMost if constant == 0 => FloatRelation::AtMost,
                Relation::AtMost => FloatRelation::Less,
            },
        ))
    }
}

impl Evaluator<'_> {
    fn difference(
        &mut self,
        comparison: Comparison,
        [left, right]: &[Expr; 2],
    ) -> Result<(Linear, Relation)> {
        let (sign, constant, relation) = comparison.as_linear();
        let mut linear = Linear { terms: Vec::with_capacity(2), constant: 0 };
        self.accumulate(left, sign, &mut linear)?;
        self.accumulate(right, -sign, &mut linear)?;
        linear.constant = linear.constant.saturating_add(constant);
        Ok((linear, relation))
    }

    #[inline]
    pub(super) fn comparison(&mut self, comparison: Comparison, operands: &[Expr; 2]) -> Result<Lit> {
        let [left, right] = operands;
        if !left.ty.is_int() || !right.ty.is_int() {
            let (left, right) = (self.eval(left)?, self.eval(right)?);
            self.compare(comparison, &left, &right)
        } else if left.ty.var || right.ty.var {
            let (linear, relation) = self.difference(comparison, operands)?;
            self.flat.compare(linear, relation)
        } else {
            Ok(comparison.holds(self.int(left)?.cmp(&self.int(right)?)).into())
        }
    }

    pub(super) fn post_comparison(&mut self, comparison: Comparison, operands: &[Expr; 2]) -> Result<()> {
        let [left, right] = operands;
        if left.ty.is_int() && right.ty.is_int() && (left.ty.var || right.ty.var) {
            let (linear, relation) = self.difference(comparison, operands)?;
            return self.flat.require_comparison(linear, relation);
        }
        if left.ty.is_bool() && right.ty.is_bool() && comparison == Comparison::Equal {
            // `true = p(x)` puts `p(x)` at the root.
            let (known, other) = if right.ty.var { (left, right) } else { (right, left) };
            let known = self.truth(known)?;
            if known == Lit::TRUE {
                return self.post(other);
            }
            let other = self.truth(other)?;
            let same = self.flat.same(known, other);
            self.flat.require(same);
            return Ok(());
        }
        let is_float = left.ty.kind == Kind::Float && !left.ty.opt && !right.ty.opt;
        let (left, right) = (self.eval(left)?, self.eval(right)?);
        if is_float && fixed_order(&left, &right).is_none() {
            let (difference, relation) = comparison.as_float(&left, &right)?;
            self.flat.require_float_comparison(difference, relation);
        } else {
            let holds = self.compare(comparison, &left, &right)?;
            self.flat.require(holds);
        }
        Ok(())
    }

    pub(super) fn equal(&mut self, left: &Value, right: &Value) -> Result<Lit> {
        self.compare(Comparison::Equal, left, right)
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: &Value, right: &Value) -> Result<Lit> {
        let strict = comparison == Comparison::Less;
        match (comparison, left, right) {
            (Comparison::NotEqual, ..) => self.equal(left, right).map(|lit| !lit),
            (Comparison::Greater, ..) => self.compare(Comparison::Less, right, left),
            (Comparison::AtLeast, ..) => self.compare(Comparison::AtMost, right, left),
            (_, Value::Absent | Value::Optional(_), _) | (_, _, Value::Absent | Value::Optional(_)) => {
                self.compare_optional(comparison, left, right)
            }
            (Comparison::Equal, Value::Array(a), Value::Array(b)) if !same_shape(a, b) => {
                if fixed_order(left, left).and(fixed_order(right, right)).is_none() {
                    fail!("arrays of variables can be compared only if their index sets are the same");
                }
                Ok(Lit::FALSE)
            }
            (Comparison::Equal, Value::Array(_) | Value::Struct(_), _) => {
                let parts = left.parts().iter().zip(right.parts()).map(|(a, b)| self.equal(a, b));
                parts.collect::<Result<_>>().map(|lits| self.flat.and(lits))
            }
            (_, Value::Array(_) | Value::Struct(_), _) => self.precedes(left.parts(), right.parts(), strict),
            _ => match fixed_order(left, right) {
                Some(order) => Ok(comparison.holds(order).into()),
                None => self.compare_scalars(comparison, left, right),
            },
        }
    }

    /// Compares floats as parameters are compared, with no allowance for rounding. That says where a function has a value.
    pub(super) fn compare_strictly(
        &mut self,
        comparison: Comparison,
        left: &Value,
        right: &Value,
    ) -> Result<Lit> {
        let (difference, relation) = comparison.as_float(left, right)?;
        Ok(self.flat.compare_floats(difference, relation, false))
    }

    fn compare_scalars(&mut self, comparison: Comparison, left: &Value, right: &Value) -> Result<Lit> {
        match (left, right) {
            (Value::Bool(_) | Value::Lit(_), Value::Bool(_) | Value::Lit(_)) => {
                let (a, b) = (left.as_lit()?, right.as_lit()?);
                Ok(match comparison {
                    Comparison::Equal => self.flat.same(a, b),
                    Comparison::Less => self.flat.both(!a, b),
                    _ => self.flat.implies(a, b),
                })
            }
            (Value::Set(_) | Value::SetVar(_), _) if comparison == Comparison::Equal => {
                self.same_members(left, right)
            }
            (Value::Set(_) | Value::SetVar(_), _) => {
                self.set_precedes(left, right, comparison == Comparison::Less)
            }
            _ if left.is_float() || right.is_float() => {
                let (difference, relation) = comparison.as_float(left, right)?;
                Ok(self.flat.compare_floats(difference, relation, true))
            }
            _ => {
                let (sign, constant, relation) = comparison.as_linear();
                let linear = self.linear(&[(sign, left), (-sign, right)], constant)?;
                self.flat.compare(linear, relation)
            }
        }
    }

    /// Optional values are equal if both are absent. An order holds if either is.
    fn compare_optional(&mut self, comparison: Comparison, left: &Value, right: &Value) -> Result<Lit> {
        let ((a_occurs, a), (b_occurs, b)) = (left.split(), right.split());
        let holds = a.zip(b).map_or(Ok(Lit::TRUE), |(a, b)| self.compare(comparison, a, b))?;
        Ok(match (a_occurs, b_occurs) {
            _ if comparison != Comparison::Equal => self.flat.or(vec![!a_occurs, !b_occurs, holds]),
            (Lit::TRUE, occurs) | (occurs, Lit::TRUE) => self.flat.both(occurs, holds),
            _ => {
                let parts = vec![self.flat.same(a_occurs, b_occurs), self.flat.implies(a_occurs, holds)];
                self.flat.and(parts)
            }
        })
    }

    /// Whether one list comes before another in dictionary order, or equals it unless `strict`.
    fn precedes(&mut self, left: &[Value], right: &[Value], strict: bool) -> Result<Lit> {
        let mut rest = Lit::from(left.len() < right.len() || (left.len() == right.len() && !strict));
        for (a, b) in left.iter().zip(right).rev() {
            let (less, at_most) =
                (self.compare(Comparison::Less, a, b)?, self.compare(Comparison::AtMost, a, b)?);
            rest = match rest {
                Lit::TRUE => at_most,
                Lit::FALSE => less,
                _ => {
                    let decided = self.flat.either(less, rest);
                    self.flat.both(at_most, decided)
                }
            };
        }
        Ok(rest)
    }
}

pub(super) fn same_shape(a: &Array, b: &Array) -> bool {
    a.ranges == b.ranges || (a.items.is_empty() && b.items.is_empty())
}
