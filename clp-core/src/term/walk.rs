//! Traversals of one term. None recurses, and all end on cyclic terms.

use std::hash::Hash;
use std::ops::{ControlFlow, Range};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Heap, Term};

/// Makes a traversal end on cyclic terms, at no cost to ordinary ones. A tree has fewer nodes than
/// the heap has cells, so nodes are remembered only once more than that have been visited.
pub(super) struct CycleGuard<K> {
    budget: usize,
    seen: Option<FxHashSet<K>>,
}

impl<K: Hash + Eq> CycleGuard<K> {
    #[inline]
    pub fn new(heap: &Heap) -> Self {
        Self { budget: heap.top(), seen: None }
    }

    /// Whether the node must be visited.
    #[inline]
    pub fn enter(&mut self, node: K) -> bool {
        if self.budget > 0 {
            self.budget -= 1;
            return true;
        }
        self.seen.get_or_insert_default().insert(node)
    }
}

impl Heap {
    /// Visits the subterms from left to right, parents first. Returns whether it reached the end.
    #[inline]
    pub fn walk(&self, term: Term, mut visit: impl FnMut(Term) -> ControlFlow<()>) -> bool {
        let mut guard = CycleGuard::new(self);
        let mut waiting: Vec<Range<usize>> = Vec::new();
        let (mut term, mut rest) = (self.deref(term), 0..0);
        loop {
            if visit(term).is_break() {
                return false;
            }
            if term.is_compound() && guard.enter(term) {
                let outer = std::mem::replace(&mut rest, self.arg_addresses(term));
                if !outer.is_empty() {
                    waiting.push(outer);
                }
            }
            term = loop {
                if let Some(at) = rest.next() {
                    break self.at(at);
                }
                let Some(outer) = waiting.pop() else { return true };
                rest = outer;
            };
        }
    }

    /// Whether some subterm passes the test.
    #[inline]
    pub fn any_subterm(&self, term: Term, mut test: impl FnMut(Term) -> bool) -> bool {
        !self.walk(term, |term| if test(term) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    /// Visits each occurrence of a variable.
    pub fn for_each_var(&self, term: Term, mut visit: impl FnMut(Term)) {
        self.walk(term, |term| {
            if term.is_var() {
                visit(term);
            }
            ControlFlow::Continue(())
        });
    }

    pub fn is_ground(&self, term: Term) -> bool {
        !self.any_subterm(term, Term::is_var)
    }

    pub fn occurs_in(&self, var: Term, term: Term) -> bool {
        self.any_subterm(term, |subterm| subterm == var)
    }

    /// Whether a term has more than `count` subterms.
    pub fn is_larger_than(&self, term: Term, count: usize) -> bool {
        let mut seen = 0;
        self.any_subterm(term, |_| {
            seen += 1;
            seen > count
        })
    }

    /// The distinct variables, in order of first occurrence.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let (mut vars, mut seen) = (Vec::new(), FxHashSet::default());
        self.for_each_var(term, |var| {
            // A short list is searched sooner than a set is built.
            if vars.len() == 16 && seen.is_empty() {
                seen.extend(vars.iter().copied());
            }
            if if vars.len() < 16 { !vars.contains(&var) } else { seen.insert(var) } {
                vars.push(var);
            }
        });
        vars
    }

    /// The distinct variables in that order, each with whether it occurs more than once.
    pub fn variables_with_repeats(&self, term: Term) -> Vec<(Term, bool)> {
        let mut counts = FxHashMap::<Term, usize>::default();
        self.for_each_var(term, |var| *counts.entry(var).or_default() += 1);
        self.variables(term).into_iter().map(|var| (var, counts[&var] > 1)).collect()
    }

    /// The compound subterms that contain themselves, enough of them to cut every cycle.
    pub fn cycle_heads(&self, term: Term) -> Vec<Term> {
        let mut heads = Vec::new();
        if !term.is_compound() || !self.is_larger_than(term, self.top()) {
            return heads;
        }
        let mut on_path = FxHashMap::from_iter([(term, true)]);
        let mut path = vec![(term, self.arg_addresses(term))];
        while let Some((parent, rest)) = path.last_mut() {
            let Some(child) = rest.next().map(|at| self.at(at)) else {
                on_path.insert(*parent, false);
                path.pop();
                continue;
            };
            match on_path.get(&child) {
                None if child.is_compound() => {
                    on_path.insert(child, true);
                    path.push((child, self.arg_addresses(child)));
                }
                Some(true) if !heads.contains(&child) => heads.push(child),
                _ => {}
            }
        }
        heads
    }

    pub fn is_cyclic(&self, term: Term) -> bool {
        !self.cycle_heads(term).is_empty()
    }
}
