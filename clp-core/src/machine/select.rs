//! Runs the nodes of the decision tree that selects a static predicate's clauses.

use super::window::Window;
use crate::code::{Code, Held, Key, Place, Reg, Switch, types};
use crate::term::{Tag, Term};

impl Window<'_> {
    /// The term at a place. A part is read only after a switch has found the argument, and left it in its register.
    #[inline(always)]
    pub fn at(&self, place: &Place) -> Term {
        let whole = self.register(Reg(place.argument as i16));
        self.follow(match place.part {
            Some(distance) => self.cell(whole.as_ref().after(distance.into())),
            None => whole,
        })
    }

    /// Switches on an argument, whose register it leaves dereferenced.
    #[inline(always)]
    pub fn switch_on_argument(&mut self, from: Reg, list: &Code, switch: &Held<Switch>) -> Code {
        let term = self.follow(self.register(from));
        self.set_register(from, term);
        self.switch(term, list, switch)
    }

    #[inline(always)]
    pub fn switch(&self, term: Term, list: &Code, switch: &Held<Switch>) -> Code {
        if term.is(Tag::List) {
            return *list;
        }
        if term.is_var() {
            return switch.unbound;
        }
        let key = if term.is_immediate() { term } else { self.cell(term.as_ref()) };
        switch.target(Key(key.bits()))
    }

    #[inline(always)]
    pub fn by_type(&self, term: Term, targets: &[Code; types::COUNT]) -> Code {
        targets[usize::from(types::of(&self.heap, term))]
    }

    /// Whether two terms are identical or cannot unify, if that shows without a look at their arguments.
    #[inline(always)]
    pub fn likeness(&self, a: Term, b: Term) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        let may_unify = a.is_var()
            || b.is_var()
            || !a.is_immediate()
                && a.has_tag_of(b)
                && (a.is(Tag::List) || self.cell(a.as_ref()) == self.cell(b.as_ref()));
        (!may_unify).then_some(false)
    }
}

/// The target for less, equal or greater, or the last unless both terms are small integers.
#[inline(always)]
pub(super) fn by_order(left: Term, right: Term, targets: &[Code; 4]) -> Code {
    if !left.both_ints(right) {
        return targets[3];
    }
    let (left, right) = (left.bits() as i64, right.bits() as i64);
    targets[usize::from(left >= right) + usize::from(left > right)]
}
