//! Adds clauses to the database, and erases them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Machine;
use crate::code::PredId;
use crate::compile::is_valid_body;
use crate::database::{Clause, Source};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Record, Term, atom};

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
        } else if body != Term::TRUE && !is_valid_body(&self.heap, body) {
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
        self.db.has_incremental_change |= self.db[id].incremental;
        self.aids.changes += u64::from(self.db[id].dynamic);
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
        self.db.has_incremental_change |= self.db[id].incremental;
        self.aids.changes += u64::from(self.db[id].dynamic);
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
