//! Linear sums, and values with an infinitesimal part.

use std::cmp::Ordering;

use super::field::Field;

/// A variable of the simplex.
pub(crate) type Var = usize;

/// A constant plus multiples of variables. They are in ascending order, and no factor is zero.
#[derive(Clone)]
pub(crate) struct Sum<F> {
    pub constant: F,
    pub terms: Vec<(Var, F)>,
}

impl<F: Field> Sum<F> {
    pub fn constant(constant: F) -> Self {
        Self { constant, terms: Vec::new() }
    }

    /// `x - value`
    pub fn difference(x: Var, value: &F) -> Self {
        Self { constant: value.negated(), terms: vec![(x, F::ONE)] }
    }

    pub fn variable(x: Var) -> Self {
        Self::difference(x, &F::ZERO)
    }

    /// The terms may be in any order, and may repeat variables.
    pub fn new(constant: F, terms: Vec<(Var, F)>) -> Self {
        Self { constant, terms: combined(terms) }
    }

    pub fn factor(&self, x: Var) -> Option<&F> {
        self.terms.binary_search_by_key(&x, |term| term.0).ok().map(|at| &self.terms[at].1)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(x, own)| (*x, own.negated())).collect();
        Self { constant: self.constant.negated(), terms }
    }

    /// What `x` equals if this sum is zero. `factor` is that of `x`.
    pub fn solved_for(&self, x: Var, factor: &F) -> Self {
        let divisor = factor.negated();
        let others = self.terms.iter().filter(|term| term.0 != x);
        let terms = others.map(|(y, own)| (*y, own.over(&divisor))).collect();
        Self { constant: self.constant.over(&divisor), terms }
    }

    /// This sum with `definition` in place of `x`, whose factor is given. Reports each variable that is new to it.
    pub fn substituted(&self, x: Var, factor: &F, definition: &Self, mut added: impl FnMut(Var)) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + definition.terms.len());
        let mut own = self.terms.iter().filter(|term| term.0 != x).peekable();
        for (y, other) in &definition.terms {
            while let Some(earlier) = own.next_if(|term| term.0 < *y) {
                terms.push(earlier.clone());
            }
            let mut total = factor.times(other);
            match own.next_if(|term| term.0 == *y) {
                Some(same) => total = total.plus(&same.1),
                None => added(*y),
            }
            if !total.is_zero() {
                terms.push((*y, total));
            }
        }
        terms.extend(own.cloned());
        Self { constant: self.constant.plus(&factor.times(&definition.constant)), terms }
    }

    pub fn bytes(&self) -> usize {
        let digits: usize = self.terms.iter().map(|term| term.1.extra_bytes()).sum();
        size_of::<Self>()
            + self.terms.capacity() * size_of::<(Var, F)>()
            + self.constant.extra_bytes()
            + digits
    }
}

/// Sorts terms, adds up the factors of equal keys, and drops those that are zero.
pub(super) fn combined<K: Ord, F: Field>(mut terms: Vec<(K, F)>) -> Vec<(K, F)> {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            first.1 = first.1.plus(&later.1);
        }
        is_same
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}

/// `real + delta·δ`, where δ is positive and smaller than any number that matters.
#[derive(Clone)]
pub(crate) struct Value<F> {
    pub real: F,
    pub delta: F,
}

impl<F: Field> Value<F> {
    pub fn exactly(real: F) -> Self {
        Self { real, delta: F::ZERO }
    }

    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.delta.is_zero()
    }

    /// `self + factor·other`
    pub fn plus_multiple(&self, factor: &F, other: &Self) -> Self {
        Self {
            real: self.real.plus(&factor.times(&other.real)),
            delta: self.delta.plus(&factor.times(&other.delta)),
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { real: self.real.minus(&other.real), delta: self.delta.minus(&other.delta) }
    }

    pub fn over(&self, divisor: &F) -> Self {
        Self { real: self.real.over(divisor), delta: self.delta.over(divisor) }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.real.compare(&other.real).then_with(|| self.delta.compare(&other.delta))
    }
}
