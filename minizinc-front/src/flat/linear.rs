//! Linear expressions over integers, and comparisons of them.

use fd_solver::{Constraint, Control, Domain, INFINITY, IntVar, LIMIT, Relation};

use super::logic::Formula;
use super::{Application, Flat, Lit, UNBOUNDED, between, constant, shifted};
use crate::error::{Fault, Result};

/// `Σ coefficient·x + constant`, over plain views.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub terms: Vec<(i64, IntVar)>,
    pub constant: i64,
}

fn product(a: i64, b: i64) -> Result<i64> {
    a.checked_mul(b).filter(|&it| it != i64::MIN).ok_or_else(Fault::overflow)
}

fn sum(a: i64, b: i64) -> Result<i64> {
    a.checked_add(b).filter(|&it| it != i64::MIN).ok_or_else(Fault::overflow)
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Linear {
    #[inline]
    pub fn add_constant(&mut self, factor: i64, value: i64) -> Result<()> {
        self.constant = sum(self.constant, product(factor, value)?)?;
        Ok(())
    }

    pub fn add(&mut self, factor: i64, x: IntVar) -> Result<()> {
        if x.index() != 0 {
            self.terms.push((if x.is_negated() { -factor } else { factor }, IntVar::from_index(x.index())));
        }
        self.add_constant(factor, x.offset())
    }

    pub fn add_all(&mut self, factor: i64, other: &Linear) -> Result<()> {
        for &(coefficient, x) in &other.terms {
            self.terms.push((product(factor, coefficient)?, x));
        }
        self.add_constant(factor, other.constant)
    }

    /// This expression as a view, if it is one.
    pub fn as_view(&self) -> Option<IntVar> {
        match self.terms[..] {
            [] => constant(self.constant).ok(),
            [(1, x)] => shifted(x, self.constant).ok(),
            [(-1, x)] => shifted(-x, self.constant).ok(),
            _ => None,
        }
    }

    /// Divides the coefficients by their common factor, signed so that the first is positive. Returns it.
    fn factor_out(&mut self) -> i64 {
        let common =
            self.terms.iter().fold(0, |common, term| if common == 1 { 1 } else { gcd(common, term.0) });
        let factor = common * self.terms[0].0.signum();
        if factor != 1 {
            self.terms.iter_mut().for_each(|term| term.0 /= factor);
        }
        factor
    }
}

/// A comparison in its simplest form.
enum Reduced {
    Lit(Lit),
    /// An equality or an upper bound, and whether it is meant as it stands rather than negated.
    Linear(Vec<(i64, IntVar)>, Relation, i64, bool),
}

impl Flat {
    /// Sorts and merges the terms, and moves fixed variables into the constant.
    pub fn normalize(&self, linear: &mut Linear) -> Result<()> {
        linear.terms.sort_unstable_by_key(|term| term.1.index());
        let mut kept = 0;
        for at in 0..linear.terms.len() {
            let (coefficient, x) = linear.terms[at];
            if let Some(value) = self.fixed(x) {
                linear.add_constant(coefficient, value)?;
            } else if kept > 0 && linear.terms[kept - 1].1 == x {
                linear.terms[kept - 1].0 = sum(linear.terms[kept - 1].0, coefficient)?;
            } else {
                linear.terms[kept] = (coefficient, x);
                kept += 1;
            }
        }
        linear.terms.truncate(kept);
        linear.terms.retain(|term| term.0 != 0);
        Ok(())
    }

    fn term_extent(&self, (coefficient, x): (i64, IntVar)) -> (i128, i128) {
        let scaled = |bound: i128| bound.saturating_mul(coefficient.into()).clamp(-UNBOUNDED, UNBOUNDED);
        let (min, max) = self.extent(x);
        if coefficient > 0 { (scaled(min), scaled(max)) } else { (scaled(max), scaled(min)) }
    }

    fn sum_extent(&self, terms: &[(i64, IntVar)]) -> (i128, i128) {
        let add = |sum: i128, bound: i128, missing: i128| {
            if sum == missing || bound.abs() == UNBOUNDED { missing } else { sum + bound }
        };
        terms.iter().fold((0, 0), |(low, high), &term| {
            let (min, max) = self.term_extent(term);
            (add(low, min, -UNBOUNDED), add(high, max, UNBOUNDED))
        })
    }

    /// The range of values of an expression.
    pub fn range_of(&self, linear: &Linear) -> Result<Domain> {
        let (min, max) = self.sum_extent(&linear.terms);
        between(min + i128::from(linear.constant), max + i128::from(linear.constant))
    }

    /// A variable that equals an expression.
    pub fn var_for(&mut self, mut linear: Linear) -> Result<IntVar> {
        const MOST_LISTED: u64 = 256;
        self.normalize(&mut linear)?;
        if linear.terms.is_empty() || linear.as_view().is_some() {
            return linear.as_view().ok_or_else(Fault::overflow);
        }
        let (negated, mut terms) = (linear.terms[0].0 < 0, linear.terms);
        if negated {
            terms.iter_mut().for_each(|term| term.0 = -term.0);
        }
        let (min, max) = self.sum_extent(&terms);
        let mut domain = between(min, max)?;
        if let ([(factor, x)], Some(_)) = (&terms[..], domain.size()) {
            let values = self.model.domain(*x);
            if values.size().is_some_and(|size| size <= MOST_LISTED) {
                domain = values.values().map(|value| value * factor).collect();
            }
        }
        let result = self.result(Application::Sum(terms.clone()), domain, |flat, result| {
            terms.push((-1, result));
            flat.define(Constraint::linear(terms, Relation::Equal, 0));
        });
        shifted(if negated { -result } else { result }, linear.constant)
    }

    /// Simplifies `linear relation 0`.
    fn reduce(&mut self, mut linear: Linear, relation: Relation) -> Result<Reduced> {
        self.normalize(&mut linear)?;
        let rhs = -linear.constant;
        let is_order = relation == Relation::AtMost;
        let mut sign = relation != Relation::NotEqual;
        // Against `infinity`, give or take the 1 of a strict comparison, the variables do not matter.
        if linear.terms.is_empty() || rhs.abs() >= i64::MAX - 1 {
            return Ok(Reduced::Lit(Lit::from(if is_order { 0 <= rhs } else { 0 == rhs }).signed(sign)));
        }
        let factor = linear.factor_out();
        let rhs = if !is_order && rhs % factor != 0 {
            return Ok(Reduced::Lit((!sign).into()));
        } else if is_order && factor < 0 {
            sign = false;
            -rhs.div_euclid(-factor) - 1
        } else {
            rhs.div_euclid(factor)
        };
        let (terms, bound) = (linear.terms, i128::from(rhs));
        let (min, max) = self.sum_extent(&terms);
        let lit = match terms[..] {
            _ if bound < min => Lit::FALSE,
            _ if bound > max || (is_order && bound == max) => is_order.into(),
            _ if rhs.abs() > LIMIT => return Err(Fault::overflow()),
            [(_, x)] => self.lit(if is_order { x.at_most(rhs) } else { x.equals(rhs) }),
            [(1, x), (-1, y)]
                if !is_order && self.model.domain(x).intersection(&self.model.domain(y + rhs)).is_empty() =>
            {
                Lit::FALSE
            }
            _ => match self.as_logic(&terms, is_order, bound, (min, max)) {
                Some(lit) => lit,
                None => {
                    let relation = if is_order { Relation::AtMost } else { Relation::Equal };
                    return Ok(Reduced::Linear(terms, relation, rhs, sign));
                }
            },
        };
        Ok(Reduced::Lit(lit.signed(sign)))
    }

    /// A comparison as a formula over atoms, where it is no more than a clause, a conjunction or a switch.
    fn as_logic(
        &mut self,
        terms: &[(i64, IntVar)],
        is_order: bool,
        rhs: i128,
        (min, max): (i128, i128),
    ) -> Option<Lit> {
        let is_binary = |x: IntVar| {
            let (low, high) = self.model.bounds(x);
            low + 1 == high
        };
        let step = i128::from(terms.iter().map(|term| term.0.abs()).min()?);
        // The literal that puts a term at its least or at its greatest.
        let extreme = |flat: &Self, (factor, x): (i64, IntVar), greatest: bool| {
            let (low, high) = flat.model.bounds(x);
            flat.lit(if (factor > 0) == greatest { x.at_least(high) } else { x.at_most(low) })
        };
        let all_least = if is_order { rhs < min + step } else { rhs == min };
        let all_greatest = if is_order { rhs >= max - step } else { rhs == max };
        if (all_least || all_greatest) && terms.iter().all(|term| is_binary(term.1)) {
            let lits = terms.iter().map(|&term| extreme(self, term, !all_least)).collect();
            return Some(self.and(lits).signed(all_least || !is_order));
        }
        let (switch, (factor, x)) = match *terms {
            [a, b] if is_order && is_binary(a.1) => (a, b),
            [a, b] if is_order && is_binary(b.1) => (b, a),
            _ => return None,
        };
        let (low, high) = self.term_extent(switch);
        let bound = |taken: i128| {
            let limit = i64::try_from((rhs - taken).div_euclid(factor.abs().into()))
                .ok()
                .filter(|it| it.abs() <= LIMIT)?;
            Some(self.lit(if factor > 0 { x.at_most(limit) } else { (-x).at_most(limit) }))
        };
        let (always, when_high) = (bound(low)?, bound(high)?);
        let switched = self.implies(extreme(self, switch, true), when_high);
        Some(self.both(always, switched))
    }

    /// The truth of `linear relation 0`.
    pub fn compare(&mut self, linear: Linear, relation: Relation) -> Result<Lit> {
        Ok(match self.reduce(linear, relation)? {
            Reduced::Lit(lit) => lit,
            Reduced::Linear(terms, relation, rhs, sign) => {
                self.node(Formula::Linear(terms, relation, rhs)).signed(sign)
            }
        })
    }

    /// Requires `linear relation 0`.
    pub fn require_comparison(&mut self, mut linear: Linear, relation: Relation) -> Result<()> {
        // A kept constraint stays whole, even where the declared domains decide it or a part of it.
        if !self.folds() {
            self.normalize(&mut linear)?;
            if !linear.terms.is_empty() && linear.constant.abs() <= LIMIT {
                self.post(Constraint::linear(linear.terms, relation, -linear.constant));
                return Ok(());
            }
        }
        match self.reduce(linear, relation)? {
            Reduced::Lit(lit) => self.require(lit),
            Reduced::Linear(terms, relation, rhs, sign) => self.require_reduced(terms, relation, rhs, sign),
        }
        Ok(())
    }

    pub(super) fn require_reduced(
        &mut self,
        terms: Vec<(i64, IntVar)>,
        relation: Relation,
        rhs: i64,
        sign: bool,
    ) {
        let constraint = Self::signed_linear(terms, relation, rhs, sign, Control::Always);
        if let (Constraint::Linear { terms, relation, rhs, .. }, true) = (&constraint, self.folds()) {
            match (relation, &terms[..]) {
                (Relation::NotEqual, _) => {}
                (Relation::AtMost, _) => self.tighten(terms, 1, *rhs),
                (Relation::Equal, &[(1, x), (factor @ (1 | -1), y)]) => {
                    let y = if factor == 1 { -y + *rhs } else { y + *rhs };
                    self.restrict(x, &self.model.domain(y));
                    self.restrict(y, &self.model.domain(x));
                }
                (Relation::Equal, _) => [1, -1].into_iter().for_each(|sign| self.tighten(terms, sign, *rhs)),
            }
        }
        self.post(constraint);
    }

    /// Narrows bounds by `sign·Σ terms ≤ sign·rhs`, once. This is what gives a plain `var int` its bounds.
    fn tighten(&mut self, terms: &[(i64, IntVar)], sign: i64, rhs: i64) {
        let (mut slack, mut unbounded) = (i128::from(sign * rhs), 0);
        for &(factor, x) in terms {
            let least = self.term_extent((sign * factor, x)).0;
            if least.abs() == UNBOUNDED { unbounded += 1 } else { slack -= least }
        }
        for &(factor, x) in terms {
            let (least, most) = self.term_extent((sign * factor, x));
            let room = match unbounded {
                0 => slack + least,
                1 if least.abs() == UNBOUNDED => slack,
                _ => continue,
            };
            let limit = room.div_euclid(factor.abs().into());
            if room < most && limit.abs() <= LIMIT.into() {
                self.restrict(
                    if sign * factor > 0 { x } else { -x },
                    &Domain::range(-INFINITY, limit as i64),
                );
            }
        }
    }

    /// A linear constraint or its negation, under `control`.
    pub(super) fn signed_linear(
        mut terms: Vec<(i64, IntVar)>,
        relation: Relation,
        rhs: i64,
        sign: bool,
        control: Control,
    ) -> Constraint {
        let (relation, rhs) = match relation {
            _ if sign => (relation, rhs),
            Relation::Equal => (Relation::NotEqual, rhs),
            Relation::NotEqual => (Relation::Equal, rhs),
            Relation::AtMost => {
                terms.iter_mut().for_each(|term| term.0 = -term.0);
                (Relation::AtMost, -rhs - 1)
            }
        };
        Constraint::Linear { terms, relation, rhs, control }
    }
}
