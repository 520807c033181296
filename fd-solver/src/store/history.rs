//! The events of a learning search: what changed, in what order, and why.

use super::Store;
use super::domains::{Domains, traits};
use super::literals::{Lit, NOWHERE};
use crate::model::var::{Atom, IntVar, Kind, Side, is_finite};

/// Why an event happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The search chose it. Also stands in wherever nothing is learnt.
    Decision,
    /// A clause of the database, whose first literal this is.
    Clause(u32),
    /// A binary clause, whose other literal is this false one.
    Binary(Lit),
    /// A run of `Store::reasons`.
    Atoms { start: u32, end: u32 },
    /// A propagator will explain it on demand.
    Lazy { propagator: u32, token: u32 },
    /// The difference constraint with this number.
    Edge(u32),
    /// This variable has its value.
    Fixed(u32),
    /// The bounds of the variable met.
    BoundsMet,
    /// The bound was on a hole and moved past it.
    Holes,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub atom: Atom,
    /// For a bound, the bound before. For a removal, 1 if it left a hole.
    pub old: i64,
    pub reason: Reason,
    /// For a bound, the event before on the same side.
    pub previous: u32,
    /// For the `n`th bound of a side, the one whose number is `n` without its lowest set bit. A bound can
    /// move a million times on one branch, and these links find any of those moves in a few steps.
    pub far_previous: u32,
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Track {
    pub last: u32,
    /// The number of events.
    pub count: u32,
    /// The bound at the root. Only valid while there is a last event.
    pub root: i64,
}

/// Changes at the root are never recorded: an atom that no event made true holds at the root.
#[derive(Default)]
pub(crate) struct History {
    pub events: Vec<Event>,
    /// By side.
    pub(super) tracks: Vec<Track>,
    /// By variable: the event `x = v`.
    pub(super) fixed_at: Vec<u32>,
}

impl History {
    #[inline]
    pub fn now(&self) -> u32 {
        self.events.len() as u32
    }

    /// The event `var = v`, or `NOWHERE`.
    #[inline]
    pub fn fixed_at(&self, var: usize) -> u32 {
        self.fixed_at[var]
    }

    /// The first event after which `side ≥ value` held. It must hold now.
    #[inline]
    fn raised_at(&self, side: Side, value: i64) -> u32 {
        let track = self.tracks[side.index()];
        if track.last == NOWHERE || value <= track.root {
            return NOWHERE;
        }
        self.first_where(track.last, |_, event| event.atom.value >= value, |event| event.old >= value)
    }

    /// Walks back from the bound event `at` for as long as `goes_on`, and jumps to any event that `holds`.
    #[inline(always)]
    fn first_where(
        &self,
        mut at: u32,
        holds: impl Fn(u32, &Event) -> bool,
        goes_on: impl Fn(&Event) -> bool,
    ) -> u32 {
        loop {
            let event = &self.events[at as usize];
            if !goes_on(event) {
                return at;
            }
            let far = event.far_previous;
            at = if self.events.get(far as usize).is_some_and(|event| holds(far, event)) {
                far
            } else {
                event.previous
            };
        }
    }

    /// Records that the lower bound of a side has risen from `old`.
    #[inline(always)]
    pub(super) fn push_bound(&mut self, atom: Atom, old: i64, reason: Reason, depth: u32) -> u32 {
        let (at, track) = (self.events.len() as u32, &mut self.tracks[atom.side.index()]);
        let previous = track.last;
        *track = Track {
            last: at,
            count: track.count + 1,
            root: if previous == NOWHERE { old } else { track.root },
        };
        let far_previous =
            (0..track.count.trailing_zeros()).fold(previous, |far, _| self.events[far as usize].far_previous);
        self.events.push(Event { atom, old, reason, previous, far_previous, depth });
        at
    }

    #[inline]
    pub(super) fn root_lower(&self, domains: &Domains, side: Side) -> i64 {
        let track = self.tracks[side.index()];
        if track.last == NOWHERE { domains.lower(side) } else { track.root }
    }

    pub(super) fn root_bounds(&self, domains: &Domains, var: usize) -> (i64, i64) {
        (self.root_lower(domains, Side::of(var)), -self.root_lower(domains, -Side::of(var)))
    }
}

impl Store {
    /// The lower bound of `side` at the root. Without learning, the store must be there.
    #[inline]
    pub fn root_lower(&self, side: Side) -> i64 {
        self.history.root_lower(&self.domains, side)
    }

    /// The event that made a true atom true, or `NOWHERE` if it holds at the root.
    /// Comes with the atom in the form that the event has it.
    #[inline]
    pub fn locate(&self, atom: Atom) -> (Atom, u32) {
        debug_assert!(self.domains.is_true(atom), "{atom:?} is not true");
        let atom = self.domains.canonical(atom);
        let (side, var) = (atom.side, atom.side.var());
        let at = match atom.kind {
            Kind::AtLeast => self.history.raised_at(side, atom.value),
            Kind::Equal => self.history.fixed_at[var],
            Kind::NotEqual => match self.tables[var].get(atom.value) {
                Some(row) if row.removed_at != NOWHERE => row.removed_at,
                _ if self.domains.is_hole(var, atom.value) => NOWHERE,
                _ if atom.value < self.domains.lower(side) => self.history.raised_at(side, atom.value + 1),
                _ => self.history.raised_at(-side, 1 - atom.value),
            },
        };
        (atom, at)
    }

    /// The literal of an atom in the form that `locate` gives, if it has one.
    #[inline]
    pub fn existing_literal(&self, atom: Atom) -> Option<Lit> {
        let (positive, negated) = positive_form(atom);
        let state = &self.domains.states[atom.side.var()];
        let lit = match positive.kind {
            _ if state.traits & traits::BOOLEAN != 0 => state.literal,
            Kind::AtLeast => self.tables[atom.side.var()].get(positive.value)?.at_least,
            _ => self.tables[atom.side.var()].get(positive.value)?.equal,
        };
        (lit != Lit::NONE).then(|| lit.negated_if(negated))
    }

    /// The literal of an atom that the root does not decide. Without learning, it must be open.
    pub fn literal(&mut self, atom: Atom) -> Lit {
        let atom = self.domains.canonical(atom);
        if let Some(lit) = self.existing_literal(atom) {
            return lit;
        }
        let (positive, negated) = positive_form(atom);
        let (var, lit) = (atom.side.var(), self.literals.create(positive));
        if self.domains.is_boolean(var) {
            self.domains.states[var].literal = lit;
        } else {
            let row = self.tables[var].row(positive.value, || self.history.root_bounds(&self.domains, var));
            *(if positive.kind == Kind::AtLeast { &mut row.at_least } else { &mut row.equal }) = lit;
        }
        self.domains.states[var].traits |= traits::HAS_LITERALS;
        if let Some(truth) = self.domains.truth(positive) {
            let (_, event) = self.locate(if truth { positive } else { !positive });
            self.literals.assign_late(lit.negated_if(!truth), event);
        }
        lit.negated_if(negated)
    }

    /// Frees the open literals that `gives_up` agrees to, but not those of Booleans. They must be in no clause.
    pub fn free_literals(&mut self, mut gives_up: impl FnMut(Lit) -> bool) {
        self.tables.iter_mut().for_each(|table| table.free_literals(&mut self.literals, &mut gives_up));
    }

    /// The values in `from..to` of `side` that were removed one by one since the root.
    pub fn removed_values(&self, side: Side, from: i64, to: i64) -> impl Iterator<Item = Atom> + '_ {
        let (first, last) = if side.is_negated() { (1 - to, -from) } else { (from, to - 1) };
        let rows = self.tables[side.var()].from(first).iter().take_while(move |row| row.value <= last);
        rows.filter(|row| row.removed_at != NOWHERE).map(move |row| !Atom::equal(side.var(), row.value))
    }
}

/// The atom as `x ≥ v` or `x = v` on a plain variable, and whether that is its negation.
#[inline]
fn positive_form(atom: Atom) -> (Atom, bool) {
    let negated = atom.kind == Kind::NotEqual || atom.side.is_negated();
    (if negated { !atom } else { atom }, negated)
}

/// Collects the atoms that imply an event. It shows the domains as they were just before that event.
pub(crate) struct Explanation<'a> {
    store: &'a Store,
    before: u32,
    atoms: &'a mut Vec<Atom>,
    /// The bounds that have been looked up.
    pub reads: std::cell::Cell<u64>,
}

impl<'a> Explanation<'a> {
    pub fn new(store: &'a Store, before: u32, atoms: &'a mut Vec<Atom>) -> Self {
        Self { store, before, atoms, reads: 0.into() }
    }

    #[inline(always)]
    pub fn lower(&self, side: Side) -> i64 {
        self.reads.set(self.reads.get() + 1);
        let last = self.store.history.tracks[side.index()].last;
        if self.is_later(last) { self.lower_before(last) } else { self.store.domains.lower(side) }
    }

    #[inline(always)]
    fn is_later(&self, at: u32) -> bool {
        at.wrapping_add(1) > self.before
    }

    fn lower_before(&self, last: u32) -> i64 {
        let history = &self.store.history;
        let first =
            history.first_where(last, |at, _| self.is_later(at), |event| self.is_later(event.previous));
        history.events[first as usize].old
    }

    #[inline]
    pub fn root_lower(&self, side: Side) -> i64 {
        self.store.history.root_lower(&self.store.domains, side)
    }

    #[inline]
    pub fn min(&self, x: IntVar) -> i64 {
        self.lower(x.side) + x.offset
    }

    #[inline]
    pub fn max(&self, x: IntVar) -> i64 {
        -self.min(-x)
    }

    #[inline]
    pub fn is_true(&self, atom: Atom) -> bool {
        self.store.domains.is_true(atom) && self.store.locate(atom).1.wrapping_add(1) <= self.before
    }

    #[inline]
    pub fn push(&mut self, atom: Atom) {
        self.atoms.push(atom);
    }

    pub fn extend(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        self.atoms.extend(atoms);
    }

    /// Adds the lower bound of `x`.
    #[inline]
    pub fn push_min(&mut self, x: IntVar) {
        let bound = self.lower(x.side);
        if is_finite(bound) {
            self.push(x.side.at_least(bound));
        }
    }

    /// Adds the upper bound of `x`.
    #[inline]
    pub fn push_max(&mut self, x: IntVar) {
        self.push_min(-x);
    }

    pub fn push_bounds(&mut self, x: IntVar) {
        self.push_min(x);
        self.push_max(x);
    }

    /// Adds the value of `x`, which is fixed.
    #[inline]
    pub fn push_value(&mut self, x: IntVar) {
        self.push(x.equals(self.store.domains.min(x)));
    }

    /// Adds the holes of `x` in `min..=max`, a range within its bounds.
    pub fn push_holes(&mut self, x: IntVar, min: i64, max: i64) {
        let store = self.store;
        for hole in store.removed_values(x.side, min - x.offset, max - x.offset + 1) {
            if self.is_true(hole) {
                self.push(hole);
            }
        }
    }

    /// Adds all that is known of `x`.
    pub fn push_domain(&mut self, x: IntVar) {
        self.push_bounds(x);
        self.push_holes(x, self.min(x), self.max(x));
    }
}
