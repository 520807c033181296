//! Unification, and the tests that are built on it.

use super::error::Res;

use super::{Functor, Heap, IntoTerm, Tag, Term, Woken};

/// What happens when a variable meets a term that contains it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OccursCheck {
    Off,
    Fail,
    Error,
}

impl Heap {
    #[inline(always)]
    pub fn unify(&mut self, a: Term, b: Term) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b {
            true
        } else if a.is_var() {
            self.unify_var(a, b)
        } else if b.is_var() {
            self.unify_var(b, a)
        } else {
            !a.is_immediate() && a.tag() == b.tag() && self.unify_compounds(a, b)
        }
    }

    /// Unifies a term with an atom or a small integer.
    #[inline(always)]
    pub fn unify_immediate(&mut self, term: Term, value: Term) -> bool {
        let term = self.deref(term);
        if term.is_var() {
            self.bind(term, value);
            return true;
        }
        term == value
    }

    /// The usual last step of a built-in: unifies an argument with the result.
    pub fn answer(&mut self, term: Term, value: impl IntoTerm) -> Res<bool> {
        let value = value.into_term(self);
        Ok(self.unify(term, value))
    }

    #[inline(always)]
    fn unify_var(&mut self, var: Term, other: Term) -> bool {
        if other.is_var() {
            let (from, to) = if var.binds_to(other) { (var, other) } else { (other, var) };
            self.bind(from, to);
        } else if self.occurs_check != OccursCheck::Off {
            return self.bind_unless_cyclic(var, other);
        } else {
            self.bind(var, other);
        }
        true
    }

    #[cold]
    fn bind_unless_cyclic(&mut self, var: Term, value: Term) -> bool {
        if !self.occurs_in(var, value) {
            self.bind(var, value);
        } else if self.occurs_check == OccursCheck::Error {
            let (formal, context) = (self.make("occurs_check", &[var, value]), self.new_var());
            let error = self.make("error", &[formal, context]);
            let goal = self.make("throw", &[error]);
            self.wake(Woken::Goal(goal));
        } else {
            return false;
        }
        true
    }

    /// Where the arguments of two terms with the same tag start, and their count, if the names agree.
    #[inline(always)]
    pub fn argument_pairs(&self, a: Term, b: Term) -> Option<(usize, usize, usize)> {
        if a.is(Tag::List) {
            return Some((a.address(), b.address(), 2));
        }
        let header = self.cells[a.address()];
        (header == self.cells[b.address()])
            .then(|| (a.address() + 1, b.address() + 1, Functor::of_header(header).arity()))
    }

    /// Unifies two terms that have arguments and the same tag.
    #[inline(never)]
    pub fn unify_compounds(&mut self, a: Term, b: Term) -> bool {
        // Two trees have fewer pairs of nodes than the heap has cells.
        let mut budget = self.top();
        let enter = |_| {
            budget -= 1;
            (budget > 0).then_some(true)
        };
        self.unify_entering(a, b, enter).unwrap_or_else(|| self.unify_cyclic(a, b))
    }

    #[cold]
    #[inline(never)]
    fn unify_cyclic(&mut self, a: Term, b: Term) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        self.unify_entering(a, b, |pair| Some(seen.insert(pair))) == Some(true)
    }

    /// `enter` says whether a pair of compound terms must still be unified, or gives up.
    #[inline(always)]
    fn unify_entering(
        &mut self,
        a: Term,
        b: Term,
        mut enter: impl FnMut((Term, Term)) -> Option<bool>,
    ) -> Option<bool> {
        let Some((mut left, mut right, mut count)) = self.argument_pairs(a, b) else { return Some(false) };
        self.pairs.clear();
        loop {
            while count > 0 {
                let (a, b) = (self.at(left), self.at(right));
                (left, right, count) = (left + 1, right + 1, count - 1);
                if a == b {
                    continue;
                }
                if a.is_var() || b.is_var() {
                    let (var, other) = if a.is_var() { (a, b) } else { (b, a) };
                    if !self.unify_var(var, other) {
                        return Some(false);
                    }
                } else if a.is_immediate() || a.tag() != b.tag() {
                    return Some(false);
                } else if enter((a, b))? {
                    let Some(inner) = self.argument_pairs(a, b) else { return Some(false) };
                    if count > 0 {
                        self.pairs.push((left, right, count));
                    }
                    (left, right, count) = inner;
                }
            }
            let Some(outer) = self.pairs.pop() else { return Some(true) };
            (left, right, count) = outer;
        }
    }

    pub fn unify_with_occurs_check(&mut self, a: Term, b: Term) -> bool {
        let flag = std::mem::replace(&mut self.occurs_check, OccursCheck::Fail);
        let unified = self.unify(a, b);
        self.occurs_check = flag;
        unified
    }

    /// The bindings that would unify two terms, as pairs of variable and value. Nothing wakes.
    pub fn unifier(&mut self, a: Term, b: Term) -> Option<Vec<(Term, Term)>> {
        self.tentatively(|heap| {
            let start = heap.trail.top;
            heap.unify(a, b).then(|| {
                let bound = heap.trail.slice(start..heap.trail.top);
                bound.iter().map(|&var| (var, heap.cells[var.address()])).collect()
            })
        })
    }

    /// Whether `specific` is an instance of `general`.
    pub fn subsumes(&mut self, general: Term, specific: Term) -> bool {
        let vars = self.variables(specific);
        self.tentatively(|heap| {
            let mut distinct = rustc_hash::FxHashSet::default();
            heap.unify(general, specific)
                && vars.iter().map(|&var| heap.deref(var)).all(|var| var.is_var() && distinct.insert(var))
        })
    }
}
