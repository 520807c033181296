//! The stored constraints of each kind, and their hash indexes.
//!
//! A stored constraint is a suspension, `'$chr'(Id, Alive, Constraint, Kind, Hashed, History)`. Ids grow with time.
//! `Hashed` has a bit for each index that has it. The domain's root is an array with a store for each kind:
//! `array(All, Credit, Table…)`. All lists have the newest first, and may still have suspensions that are dead.
//! Each change uses up some credit, and without any the store is built anew from the living.

use crate::machine::Domain;
use crate::term::{Atom, Functor, Heap, Tag, Term, atom};

use super::watchers;

/// A store with fewer constraints than this has no tables.
const LEAST_HASHED: usize = 8;
/// How many subterms of an argument count for its hash.
const HASHED_SUBTERMS: usize = 12;
/// How far down a list is searched for the place of a suspension.
const NEAR: usize = 16;
/// `Hashed` is a small integer.
pub(super) const MOST_INDEXES: usize = 32;

/// A kind of constraint.
pub(super) struct Kind {
    pub module: Atom,
    pub functor: Functor,
    /// The predicate that tries its occurrences, with the suspension as a last argument.
    pub activation: Atom,
    /// The arguments on which a rule can depend, each with whether it is declared ground.
    pub watched: Vec<(usize, bool)>,
    /// The arguments in each index.
    pub indexes: Vec<Vec<usize>>,
}

#[derive(Default)]
pub(super) struct Stores {
    pub kinds: Vec<Kind>,
    last_id: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Suspension(pub Term);

impl Suspension {
    const HEADER: Term = Functor::new(atom::CHR, 6).header();

    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Self> {
        (term.is(Tag::Struct) && heap.cells[term.address()] == Self::HEADER).then_some(Self(term))
    }

    pub fn id(self, heap: &Heap) -> usize {
        heap.arg(self.0, 0).address()
    }

    pub fn is_alive(self, heap: &Heap) -> bool {
        heap.arg(self.0, 1) == Term::TRUE
    }

    pub fn constraint(self, heap: &Heap) -> Term {
        heap.arg(self.0, 2)
    }

    pub fn kind(self, heap: &Heap) -> usize {
        heap.arg(self.0, 3).address()
    }

    fn hashed_cell(self) -> usize {
        self.0.address() + 5
    }

    pub fn history_cell(self) -> usize {
        self.0.address() + 6
    }
}

/// The suspensions in a list that are alive.
pub(super) fn living(heap: &Heap, list: Term) -> Vec<Suspension> {
    let mut found = Vec::new();
    heap.for_each_item(list, |item| {
        found.extend(Suspension::of(heap, item).filter(|own| own.is_alive(heap)));
    });
    found
}

/// Adds an item to the front of the list in a cell.
pub(super) fn push(heap: &mut Heap, cell: usize, item: Term) {
    let list = heap.pair(atom::CONS, item, heap.cells[cell]);
    heap.assign(cell, list);
}

/// Takes an item out of the list in a cell, if it is near the front. A loop that is on the list is not disturbed.
pub(super) fn unlink(heap: &mut Heap, mut cell: usize, item: Term) {
    for _ in 0..NEAR {
        let list = heap.at(cell);
        if !list.is(Tag::List) {
            return;
        } else if heap.arg(list, 0) == item {
            return heap.assign(cell, heap.arg(list, 1));
        }
        cell = list.address() + 1;
    }
}

#[inline]
pub(super) fn mix(hash: u64, cell: Term) -> u64 {
    (hash.rotate_left(26) ^ cell.bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The cell of a table's bucket. The count of buckets is a power of two.
#[inline]
pub(super) fn bucket(heap: &Heap, table: Term, hash: u64) -> usize {
    let cells = heap.arg_addresses(table);
    cells.start + ((hash >> 32) as usize & (cells.len() - 1))
}

/// Adds the first subterms of a term to a hash. If one of them is a variable, that is the error.
#[inline]
pub(super) fn hash_term(heap: &Heap, hash: u64, term: Term) -> Result<u64, Term> {
    if term.is_immediate() {
        Ok(mix(hash, term))
    } else {
        hash_within(heap, hash, term, &mut { HASHED_SUBTERMS })
    }
}

fn hash_within(heap: &Heap, mut hash: u64, term: Term, budget: &mut usize) -> Result<u64, Term> {
    *budget -= 1;
    if term.is_var() {
        return Err(term);
    } else if term.is(Tag::Boxed) {
        return Ok(mix(hash, Term::from_bits(crate::code::Key::of(term, |at| heap.cells[at]).0)));
    }
    hash = mix(hash, heap.functor(term).filter(|_| term.is_compound()).map_or(term, Functor::header));
    for arg in heap.args(term) {
        if *budget == 0 {
            break;
        }
        hash = hash_within(heap, hash, arg, budget)?;
    }
    Ok(hash)
}

fn hash_of(heap: &Heap, constraint: Term, positions: &[usize]) -> Option<u64> {
    positions.iter().try_fold(0, |hash, &at| hash_term(heap, hash, heap.arg(constraint, at)).ok())
}

impl Stores {
    /// The suspension's kind, unless a program has forged it.
    fn kind_of(&self, heap: &Heap, own: Suspension) -> Option<&Kind> {
        self.kinds.get(own.kind(heap)).filter(|kind| heap.functor(own.constraint(heap)) == Some(kind.functor))
    }

    pub fn all(heap: &Heap, root: usize, kind: usize) -> Term {
        heap.item(heap.at(root), kind).map_or(Term::NIL, |store| heap.arg(store, 0))
    }

    /// A list that has every living constraint of a kind whose indexed arguments are those of `key`.
    pub fn candidates(heap: &Heap, root: usize, kind: usize, index: usize, key: Term) -> Term {
        let Some(store) = heap.item(heap.at(root), kind) else { return Term::NIL };
        match heap.args(key).try_fold(0, |hash, arg| hash_term(heap, hash, arg)) {
            Err(var) => watchers::of(heap, var),
            Ok(hash) => match heap.item(store, 2 + index) {
                Some(table) => heap.at(bucket(heap, table, hash)),
                None => heap.arg(store, 0),
            },
        }
    }

    pub fn insert(&mut self, heap: &mut Heap, root: usize, number: usize, constraint: Term) -> Option<Term> {
        self.last_id += 1;
        let parts =
            [Term::index(self.last_id), Term::TRUE, constraint, Term::index(number), Term::int(0), Term::NIL];
        let own = Suspension(heap.compound(atom::CHR, &parts));
        let (kind, cell) = (self.kind_of(heap, own)?, heap.item_cell(root, number));
        if heap.at(cell) == Term::NIL {
            let store = heap.new_array(2 + kind.indexes.len());
            heap.cells[store.address() + 2] = Term::index(LEAST_HASHED);
            heap.assign(cell, store);
        }
        let store = heap.at(cell);
        push(heap, store.address() + 1, own.0);
        kind.index(heap, store, own);
        for &(at, is_ground) in &kind.watched {
            let arg = heap.arg(constraint, at);
            // Even if a declaration is wrong, a search through this variable must find the constraint.
            let watched = if is_ground { hash_term(heap, 0, arg).err() } else { Some(arg) };
            watched.inspect(|&term| watchers::watch_all(heap, term, &[own]));
        }
        kind.charge(heap, store);
        Some(own.0)
    }

    pub fn remove(&self, heap: &mut Heap, root: usize, own: Suspension) {
        heap.assign(own.0.address() + 2, Term::atom(atom::FALSE));
        let (Some(kind), Some(store)) = (self.kind_of(heap, own), heap.item(heap.at(root), own.kind(heap)))
        else {
            return;
        };
        let (constraint, hashed) = (own.constraint(heap), heap.at(own.hashed_cell()).address());
        unlink(heap, store.address() + 1, own.0);
        for (index, positions) in kind.indexes.iter().enumerate().filter(|entry| hashed >> entry.0 & 1 != 0) {
            if let Some((table, hash)) = heap.item(store, 2 + index).zip(hash_of(heap, constraint, positions))
            {
                unlink(heap, bucket(heap, table, hash), own.0);
            }
        }
        kind.watched.iter().for_each(|&(at, _)| watchers::forget(heap, heap.arg(constraint, at), own));
        kind.charge(heap, store);
    }
}

impl Kind {
    /// Adds a suspension to the tables that lack it and for which its arguments are now known.
    fn index(&self, heap: &mut Heap, store: Term, own: Suspension) {
        let before = heap.at(own.hashed_cell()).address();
        let (mut hashed, id) = (before, own.id(heap));
        for (index, positions) in self.indexes.iter().enumerate().filter(|entry| before >> entry.0 & 1 == 0) {
            let Some(table) = heap.item(store, 2 + index) else { return };
            let Some(hash) = hash_of(heap, own.constraint(heap), positions) else { continue };
            let mut cell = bucket(heap, table, hash);
            for _ in 0..NEAR {
                let list = heap.at(cell);
                if !list.is(Tag::List) || Suspension(heap.arg(list, 0)).id(heap) <= id {
                    break;
                }
                cell = list.address() + 1;
            }
            push(heap, cell, own.0);
            hashed |= 1 << index;
        }
        if hashed != before {
            heap.assign(own.hashed_cell(), Term::index(hashed));
        }
    }

    fn charge(&self, heap: &mut Heap, store: Term) {
        let credit = heap.arg(store, 1).address();
        if credit > 0 {
            return heap.assign(store.address() + 2, Term::index(credit - 1));
        }
        let all = living(heap, heap.arg(store, 0));
        let list = heap.list_of(all.iter().map(|own| own.0));
        heap.assign(store.address() + 1, list);
        heap.assign(store.address() + 2, Term::index(all.len().max(2 * LEAST_HASHED)));
        for index in 0..self.indexes.len() {
            let size = (2 * all.len()).next_power_of_two();
            let table = if all.len() < LEAST_HASHED { Term::NIL } else { heap.new_array(size) };
            heap.assign(store.address() + 3 + index, table);
        }
        for &own in all.iter().rev().filter(|_| !self.indexes.is_empty()) {
            heap.assign(own.hashed_cell(), Term::int(0));
            self.index(heap, store, own);
        }
    }
}

impl Domain for Stores {
    /// All constraints must be found under their new arguments before any of them is active again.
    fn bound(&mut self, heap: &mut Heap, root: usize, at: usize) {
        let woken = living(heap, watchers::of(heap, Term::pointer(Tag::Attributed, at)));
        if woken.is_empty() {
            return;
        }
        watchers::watch_all(heap, heap.at(at), &woken);
        for &own in woken.iter().rev() {
            if let Some((kind, store)) = self.kind_of(heap, own).zip(heap.item(heap.at(root), own.kind(heap)))
            {
                kind.index(heap, store, own);
            }
        }
    }
}
