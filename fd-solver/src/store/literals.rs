//! Dense literals for the atoms that occur in clauses.
//!
//! Invariant: a literal's value always agrees with the domain of its variable. Each change to a domain
//! assigns the literals that it decides, so no clauses are needed to link the atoms of one variable.

use std::collections::BinaryHeap;
use std::ops::Not;

use crate::model::var::Atom;

/// No position on the trail: the fact holds at the root, or not at all.
pub(crate) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(pub u32);

impl Lit {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number that a literal shares with its negation.
    #[inline]
    pub fn pair(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn positive(pair: usize) -> Self {
        Self(2 * pair as u32)
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Default)]
pub(crate) struct Literals {
    /// By literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    /// By pair: the atom of the positive literal.
    atoms: Vec<Atom>,
    /// By pair: the event that decided it.
    decided_at: Vec<u32>,
    /// The true literals, in order.
    pub trail: Vec<Lit>,
    /// How much of the trail the clauses have seen.
    pub propagated: usize,
    /// Literals that were made after their event, which are therefore missing from the trail.
    late: BinaryHeap<(u32, Lit)>,
    /// The positive literals that have been freed, and wait for a new atom.
    spare: Vec<Lit>,
}

impl Literals {
    pub fn pair_count(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    #[inline]
    pub fn atom(&self, lit: Lit) -> Atom {
        let atom = self.atoms[lit.pair()];
        if lit.0 & 1 == 0 { atom } else { !atom }
    }

    #[inline]
    pub fn decided_at(&self, lit: Lit) -> u32 {
        self.decided_at[lit.pair()]
    }

    pub(super) fn create(&mut self, atom: Atom) -> Lit {
        if let Some(lit) = self.spare.pop() {
            self.atoms[lit.pair()] = atom;
            return lit;
        }
        self.values.extend([0, 0]);
        self.atoms.push(atom);
        self.decided_at.push(NOWHERE);
        Lit::positive(self.atoms.len() - 1)
    }

    /// Takes back an open, positive literal that nothing refers to any more.
    pub(super) fn free(&mut self, lit: Lit) {
        debug_assert!(self.is_open(lit) && lit == Lit::positive(lit.pair()));
        self.spare.push(lit);
    }

    #[inline]
    fn set(&mut self, lit: Lit, event: u32) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.decided_at[lit.pair()] = event;
    }

    #[inline]
    fn unset(&mut self, lit: Lit) {
        self.values[lit.index()] = 0;
        self.values[(!lit).index()] = 0;
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, event: u32) {
        self.set(lit, event);
        self.trail.push(lit);
    }

    pub(super) fn assign_late(&mut self, lit: Lit, event: u32) {
        self.set(lit, event);
        self.late.push((event, lit));
    }

    /// Opens the literals past `length` on the trail, and the late ones of the events from `event` on.
    #[inline]
    pub(super) fn backtrack(&mut self, length: usize, event: u32, mut reopened: impl FnMut(Lit)) {
        while self.trail.len() > length {
            let lit = self.trail.pop().expect("the trail is longer than the mark");
            self.unset(lit);
            reopened(lit);
        }
        self.propagated = length;
        while let Some(&(_, lit)) = self.late.peek().filter(|late| late.0 >= event) {
            self.late.pop();
            self.unset(lit);
            reopened(lit);
        }
    }
}
