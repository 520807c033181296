//! Predicates, and the adding and erasing of their clauses.

use std::cell::{Cell, RefCell};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::clause::Clauses;
use super::code::Keep;
use super::compile::Compiled;
use super::{Builtin, Clause, Code, Instr, Machine, Source};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Heap, Record, Term, atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PredId(pub u32);

/// A name and arity in one module. It has a definition of its own, or leads to another's.
pub(crate) struct Pred {
    pub module: Atom,
    pub functor: Functor,
    pub clauses: Clauses,
    /// It has had clauses or a declaration, so that calling it is no error.
    pub defined: bool,
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    pub import: Option<PredId>,
    /// A bit for each argument that is qualified with the caller's module.
    pub meta: u32,
    /// For a tabled predicate, the name under which its clauses are stored.
    pub tabled_as: Option<Atom>,
    /// The entry that has the machine work out the real one.
    unlinked: Code,
    /// Erased clauses that a running call may still see.
    pub(super) erased: Vec<Rc<Clause>>,
    /// The height and generation of each choice point that may still go through the clauses.
    pub(super) readers: Vec<(usize, u64)>,
}

impl Pred {
    /// An estimate of the memory for one of its clauses.
    pub(super) fn bytes_for(&self, record: &Record) -> usize {
        Clause::bytes(record, self.functor.arity()) + self.clauses.indexed_bytes()
    }
}

#[derive(Default)]
pub(crate) struct Database {
    /// An estimate of the memory for the predicates, their clauses and their indexes.
    pub(super) bytes: usize,
    preds: Vec<Pred>,
    /// Where a call to each predicate goes.
    pub(super) entries: Vec<Code>,
    by_name: FxHashMap<(Atom, Functor), PredId>,
    builtins: FxHashMap<Functor, &'static Builtin>,
    /// Counts the changes, for the logical update view.
    pub generation: u64,
    /// Entries, indexes and static code.
    pub(super) keep: Keep,
    /// The code of erased clauses, which may still be running.
    pub(super) retired: Vec<Rc<Compiled>>,
    /// The code for control constructs that `call/1` has met, by their shape.
    pub(super) called: FxHashMap<Vec<Term>, Rc<Compiled>>,
    /// How many registers any code uses.
    pub(super) registers_used: usize,
}

impl Index<PredId> for Database {
    type Output = Pred;

    fn index(&self, id: PredId) -> &Pred {
        &self.preds[id.0 as usize]
    }
}

impl IndexMut<PredId> for Database {
    fn index_mut(&mut self, id: PredId) -> &mut Pred {
        &mut self.preds[id.0 as usize]
    }
}

impl Database {
    pub fn new(heap: &mut Heap, builtins: impl Iterator<Item = &'static Builtin>) -> Self {
        let named =
            |builtin: &'static Builtin| (Functor::new(heap.intern(builtin.name), builtin.arity), builtin);
        Self { builtins: builtins.map(named).collect(), ..Self::default() }
    }

    pub fn builtin(&self, functor: Functor) -> Option<&'static Builtin> {
        self.builtins.get(&functor).copied()
    }

    pub fn builtin_names(&self) -> impl Iterator<Item = Functor> {
        self.builtins.keys().copied()
    }

    pub fn ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.preds.len() as u32).map(PredId)
    }

    pub fn find(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.by_name.get(&(module, functor)).copied()
    }

    /// The predicate, if the module itself defines it.
    pub fn find_defined(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.find(module, functor).filter(|&id| self[id].defined)
    }

    /// The predicate, which is made if it is new.
    #[inline]
    pub fn pred(&mut self, module: Atom, functor: Functor) -> PredId {
        self.find(module, functor).unwrap_or_else(|| self.create(module, functor))
    }

    fn create(&mut self, module: Atom, functor: Functor) -> PredId {
        let id = PredId(self.preds.len() as u32);
        self.bytes += 2 * size_of::<Pred>();
        let unlinked = self.keep.code(vec![Instr::Unlinked { pred: id }]);
        self.preds.push(Pred {
            module,
            functor,
            clauses: Clauses::default(),
            defined: false,
            dynamic: false,
            discontiguous: false,
            multifile: false,
            import: None,
            meta: 0,
            tabled_as: None,
            unlinked,
            erased: Vec::new(),
            readers: Vec::new(),
        });
        self.entries.push(unlinked);
        self.by_name.insert((module, functor), id);
        id
    }

    #[inline(always)]
    pub(super) fn entry(&self, id: PredId) -> Code {
        self.entries[id.0 as usize]
    }

    /// Has the next call work out the predicate's entry afresh.
    pub fn unlink(&mut self, id: PredId) {
        self.entries[id.0 as usize] = self[id].unlinked;
    }

    /// Makes a predicate the module's own, in place of any that it imported.
    pub fn define(&mut self, id: PredId) {
        self[id].defined = true;
        self[id].import = None;
        self.unlink(id);
    }

    /// Forgets all compiled code, after a change to a flag that the compiler reads.
    pub fn recompile_all(&mut self) {
        self.retired.extend(self.called.drain().map(|(_, compiled)| compiled));
        for id in self.ids() {
            self.unlink(id);
            let clauses = self.preds[id.0 as usize].clauses.iter();
            self.retired.extend(clauses.filter_map(|clause| clause.compiled.take()));
        }
    }
}

/// Where a new clause goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    First,
    Last,
}

impl Machine {
    /// The module, head and body of a clause. The body is qualified if it runs in another module.
    pub fn split_clause(&mut self, module: Atom, clause: Term) -> (Atom, Term, Term) {
        let (outer, clause) = self.heap.strip_module(module, clause);
        let [head, mut body] = self.heap.matches(clause, atom::NECK).unwrap_or([clause, Term::TRUE]);
        let (module, head) = self.heap.strip_module(outer, head);
        if module != outer && body != Term::TRUE && !body.is_var() {
            body = self.heap.pair(atom::COLON, Term::atom(outer), body);
        }
        (module, head, body)
    }

    /// The record of a clause, once it is known to be one.
    pub fn record_clause(&mut self, head: Term, mut body: Term) -> Res<Record> {
        if body.is_var() {
            body = self.heap.compound(atom::CALL, &[body]);
        } else if body != Term::TRUE && !self.is_valid_body(body) {
            return Err(Error::type_of("callable", body));
        }
        let mut block = Vec::with_capacity(self.heap.arg_addresses(head).len() + 1);
        block.extend(self.heap.args(head).chain([body]));
        let copied = self.heap.copy_out(&mut block, 0, crate::term::Attributes::Drop);
        if copied.shared && (self.heap.is_cyclic(head) || self.heap.is_cyclic(body)) {
            return Err(Error::representation("cyclic_term"));
        }
        Ok(block.into())
    }

    /// Adds a clause whatever the limit says, and returns its order.
    pub fn add_clause(
        &mut self,
        id: PredId,
        record: Record,
        place: Placement,
        source: Option<Source>,
    ) -> i64 {
        self.purge(id);
        self.db.bytes += self.db[id].bytes_for(&record);
        self.db.generation += 1;
        let (born, order) = (self.db.generation, self.db[id].clauses.next_order(place == Placement::First));
        let (died, compiled) = (Cell::new(u64::MAX), RefCell::new(None));
        self.db[id].clauses.insert(&Rc::new(Clause { record, order, born, died, compiled, source }));
        if !self.db[id].dynamic {
            self.db.define(id);
        }
        order
    }

    pub fn erase(&mut self, id: PredId, clause: Rc<Clause>) {
        self.db.generation += 1;
        clause.died.set(self.db.generation);
        self.db[id].clauses.count -= 1;
        self.db[id].erased.push(clause);
        if !self.db[id].dynamic {
            self.db.unlink(id);
        }
        self.purge(id);
    }

    /// Erases the clauses that pass a test.
    pub fn erase_where(&mut self, id: PredId, test: impl Fn(&Clause) -> bool) {
        let doomed: Vec<_> = self.db[id].clauses.iter().filter(|clause| test(clause)).cloned().collect();
        doomed.into_iter().for_each(|clause| self.erase(id, clause));
    }

    /// A fresh copy of a clause: its head, its body, and the address where the copy starts.
    pub fn instantiate(&mut self, functor: Functor, clause: &Clause) -> (Term, Term, usize) {
        let start = self.heap.copy_in(clause.record.cells());
        let args: Vec<Term> = (start..start + functor.arity()).map(|at| self.heap.at(at)).collect();
        (self.heap.compound(functor.name(), &args), self.heap.at(start + functor.arity()), start)
    }
}
