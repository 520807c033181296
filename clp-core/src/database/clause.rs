//! A stored clause, and the ordered and indexed list of a predicate's clauses.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::{Compiled, Key};
use crate::term::{Atom, Record, Term};

/// Where a clause was read.
pub(crate) struct Source {
    pub file: Atom,
    pub line: u32,
    /// The names of the variables, in the order of their cells in the record.
    pub names: Box<[Option<Atom>]>,
}

pub(crate) struct Clause {
    /// The roots are the head's arguments and then the body.
    pub record: Record,
    /// Sorts the clauses of a predicate.
    pub order: i64,
    /// A call sees the clause if the database's generation is in `born..died` when it starts.
    pub born: u64,
    pub died: Cell<u64>,
    /// A clause is compiled when it is first needed.
    pub compiled: RefCell<Option<Rc<Compiled>>>,
    pub source: Option<Source>,
}

impl Clause {
    #[inline(always)]
    pub fn key(&self, argument: usize) -> Key {
        let cells = self.record.cells();
        Key::of(cells[argument], |at| cells[at])
    }

    /// An estimate of the memory for a clause with this record, and for its code if it is a rule.
    pub fn bytes(record: &Record, arity: usize) -> usize {
        let code = if record.cells()[arity] == Term::TRUE { 0 } else { 320 + 4 * record.bytes() };
        size_of::<Self>() + 64 + record.bytes() + code
    }

    pub fn is_erased(&self) -> bool {
        self.died.get() != u64::MAX
    }

    /// The named variables of a copy of the record that starts at this address.
    pub fn named_variables(&self, start: usize) -> Vec<(Atom, Term)> {
        let cells = self.record.cells();
        let vars = (0..cells.len()).filter(|&at| cells[at] == Term::var(at));
        let names = self.source.iter().flat_map(|source| &source.names);
        names.zip(vars).filter_map(|(&name, at)| Some((name?, Term::var(start + at)))).collect()
    }
}

/// Clauses in order. One that is removed far from both ends leaves a gap until gaps abound.
#[derive(Clone, Default)]
pub(crate) struct Sequence {
    pub entries: VecDeque<(i64, Option<Rc<Clause>>)>,
    gaps: usize,
}

impl Sequence {
    fn insert(&mut self, clause: &Rc<Clause>) {
        let entry = (clause.order, Some(clause.clone()));
        match self.entries.front() {
            Some(&(first, _)) if clause.order < first => self.entries.push_front(entry),
            Some(_) => self.entries.push_back(entry),
            None => {
                self.entries.reserve_exact(1);
                self.entries.push_back(entry);
            }
        }
    }

    /// The position of the first clause that is not before `order`.
    pub fn position(&self, order: i64) -> usize {
        self.entries.partition_point(|entry| entry.0 < order)
    }

    fn remove(&mut self, order: i64) {
        let at = self.position(order);
        let Some(entry) = self.entries.get_mut(at).filter(|entry| entry.0 == order) else { return };
        entry.1 = None;
        self.gaps += 1;
        while self.entries.front().is_some_and(|entry| entry.1.is_none()) {
            self.entries.pop_front();
            self.gaps -= 1;
        }
        while self.entries.back().is_some_and(|entry| entry.1.is_none()) {
            self.entries.pop_back();
            self.gaps -= 1;
        }
        if self.gaps * 2 > self.entries.len() {
            self.entries.retain(|entry| entry.1.is_some());
            self.gaps = 0;
        }
    }
}

/// The clauses by the key of one argument. Those with a variable there are in every bucket.
#[derive(Default)]
struct Index {
    buckets: FxHashMap<Key, Sequence>,
    unkeyed: Sequence,
}

impl Index {
    fn insert(&mut self, key: Key, clause: &Rc<Clause>) {
        if key == Key::ANY {
            self.buckets.values_mut().chain([&mut self.unkeyed]).for_each(|bucket| bucket.insert(clause));
        } else {
            self.buckets.entry(key).or_insert_with(|| self.unkeyed.clone()).insert(clause);
        }
    }

    fn remove(&mut self, key: Key, order: i64) {
        if key == Key::ANY {
            self.buckets.values_mut().chain([&mut self.unkeyed]).for_each(|bucket| bucket.remove(order));
        } else if let Some(bucket) = self.buckets.get_mut(&key) {
            bucket.remove(order);
            if bucket.entries.is_empty() {
                self.buckets.remove(&key);
            }
        }
    }
}

/// A predicate's clauses, with an index for each argument that a call has needed one for.
#[derive(Default)]
pub(crate) struct Clauses {
    all: Sequence,
    indexes: Vec<Option<Index>>,
    /// The orders given out lie in this range.
    orders: std::ops::Range<i64>,
    /// How many are not erased.
    pub count: usize,
}

/// No index is worth consulting for so few clauses.
const FEW: usize = 8;

/// What an index takes for a clause with a key of its own.
const INDEX_ENTRY_BYTES: usize = 112;

/// An argument whose index must be built first.
pub(crate) struct MissingIndex(usize);

impl Clauses {
    /// The clauses that are not erased.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Rc<Clause>> {
        self.all.entries.iter().filter_map(|entry| entry.1.as_ref()).filter(|clause| !clause.is_erased())
    }

    pub fn find(&self, order: i64) -> Option<&Rc<Clause>> {
        let clause = self.all.entries.get(self.all.position(order))?.1.as_ref();
        clause.filter(|clause| clause.order == order && !clause.is_erased())
    }

    pub fn next_order(&mut self, first: bool) -> i64 {
        if first {
            self.orders.start -= 1;
            return self.orders.start;
        }
        self.orders.end += 1;
        self.orders.end - 1
    }

    pub fn insert(&mut self, clause: &Rc<Clause>) {
        self.count += 1;
        self.all.insert(clause);
        for (argument, index) in self.indexes.iter_mut().enumerate() {
            index.iter_mut().for_each(|index| index.insert(clause.key(argument), clause));
        }
    }

    pub fn remove(&mut self, clause: &Clause) {
        self.all.remove(clause.order);
        for (argument, index) in self.indexes.iter_mut().enumerate() {
            index.iter_mut().for_each(|index| index.remove(clause.key(argument), clause.order));
        }
    }

    /// An estimate of the memory for one more index.
    pub fn index_bytes(&self) -> usize {
        self.all.entries.len() * INDEX_ENTRY_BYTES
    }

    /// What the indexes take for each clause.
    pub fn indexed_bytes(&self) -> usize {
        self.indexes.iter().flatten().count() * INDEX_ENTRY_BYTES
    }

    /// The argument whose index leaves the fewest candidates for a call, if any helps.
    #[inline]
    pub fn best_index(&self, keys: &[Key]) -> Result<Option<usize>, MissingIndex> {
        let (mut best, mut fewest) = (None, self.all.entries.len());
        for (argument, &key) in keys.iter().enumerate() {
            if fewest <= FEW {
                break;
            }
            if key != Key::ANY {
                if !matches!(self.indexes.get(argument), Some(Some(_))) {
                    return Err(MissingIndex(argument));
                }
                let candidates = self.candidates(Some(argument), keys).entries.len();
                if candidates < fewest {
                    (best, fewest) = (Some(argument), candidates);
                }
            }
        }
        Ok(best)
    }

    #[cold]
    pub fn build_index(&mut self, MissingIndex(argument): MissingIndex) {
        let mut index = Index::default();
        for clause in self.all.entries.iter().filter_map(|entry| entry.1.as_ref()) {
            index.insert(clause.key(argument), clause);
        }
        self.indexes.resize_with(self.indexes.len().max(argument + 1), || None);
        self.indexes[argument] = Some(index);
    }

    #[inline]
    pub fn candidates(&self, argument: Option<usize>, keys: &[Key]) -> &Sequence {
        match argument.and_then(|argument| Some((self.indexes[argument].as_ref()?, keys[argument]))) {
            Some((index, key)) => index.buckets.get(&key).unwrap_or(&index.unkeyed),
            None => &self.all,
        }
    }
}
