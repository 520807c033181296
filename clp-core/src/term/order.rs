//! The standard order of terms, and equality up to renaming.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::walk::CycleGuard;
use super::{Heap, Tag, Term};

impl Heap {
    /// Variables come first, then numbers, strings, `[]`, atoms and compound terms.
    #[inline]
    pub fn compare(&mut self, a: Term, b: Term) -> Ordering {
        if a.both_ints(b) {
            return a.value().cmp(&b.value());
        }
        self.compare_by(a, b, |a, b| a.address().cmp(&b.address()), true)
    }

    #[inline(always)]
    pub fn is_identical(&mut self, a: Term, b: Term) -> bool {
        a == b || a.tag() == b.tag() && !a.is_immediate() && !a.is_var() && self.compare(a, b).is_eq()
    }

    pub fn is_variant(&mut self, a: Term, b: Term) -> bool {
        let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
        let correspond = |a: Term, b: Term| {
            let consistent = *forward.entry(a).or_insert(b) == b && *backward.entry(b).or_insert(a) == a;
            if consistent { Ordering::Equal } else { Ordering::Less }
        };
        self.compare_by(a, b, correspond, false).is_eq()
    }

    /// Compares with the given order on variables. `skip_shared` passes over physically equal subterms.
    fn compare_by(
        &mut self,
        a: Term,
        b: Term,
        mut compare_vars: impl FnMut(Term, Term) -> Ordering,
        skip_shared: bool,
    ) -> Ordering {
        let mut guard = CycleGuard::new(self);
        let (mut a, mut b) = (self.deref(a), self.deref(b));
        let (mut left, mut right, mut count) = (0, 0, 0);
        self.pairs.clear();
        loop {
            let mut order = Ordering::Equal;
            if a == b && (skip_shared || a.is_atomic()) {
            } else if a.is_var() && b.is_var() {
                order = compare_vars(a, b);
            } else if a.is_compound()
                && a.tag() == b.tag()
                && let Some(inner) = self.argument_pairs(a, b)
            {
                if guard.enter((a, b)) {
                    if count > 0 {
                        self.pairs.push((left, right, count));
                    }
                    (left, right, count) = inner;
                }
            } else {
                order = self.compare_roots(a, b);
            }
            if order.is_ne() {
                return order;
            }
            if count == 0 {
                let Some(outer) = self.pairs.pop() else { return Ordering::Equal };
                (left, right, count) = outer;
            }
            (a, b) = (self.at(left), self.at(right));
            (left, right, count) = (left + 1, right + 1, count - 1);
        }
    }

    /// Compares without looking at arguments.
    fn compare_roots(&self, a: Term, b: Term) -> Ordering {
        if a.both_ints(b) {
            return a.value().cmp(&b.value());
        }
        let rank = |term: Term| match term.tag() {
            Tag::Ref | Tag::Attributed => 0,
            Tag::Boxed if self.is_string(term) => 3,
            Tag::Int | Tag::Boxed => 1,
            Tag::Atom if term == Term::NIL => 4,
            Tag::Atom => 5,
            _ => 6,
        };
        rank(a).cmp(&rank(b)).then_with(|| {
            if let (Some(f), Some(g)) = (self.functor(a), self.functor(b)) {
                let by_name = || self.name(f.name()).cmp(self.name(g.name()));
                return f
                    .arity()
                    .cmp(&g.arity())
                    .then_with(by_name)
                    // A reserved atom comes before the one that it is spelled like.
                    .then(f.name().0.cmp(&g.name().0));
            }
            let (Some(x), Some(y)) = (self.number(a), self.number(b)) else {
                return self.string(a).cmp(&self.string(b));
            };
            // Among equal values a float comes first, and -0.0 before 0.0. NaN precedes all.
            let is_nan = |term: Term| self.float(term).is_some_and(f64::is_nan);
            let by_value = x.compare(&y).unwrap_or_else(|| is_nan(b).cmp(&is_nan(a)));
            by_value.then_with(|| match (self.float(a), self.float(b)) {
                (Some(x), Some(y)) => x.total_cmp(&y),
                (x, y) => y.is_some().cmp(&x.is_some()),
            })
        })
    }
}
