//! Goes through a predicate's stored clauses under the logical update view: for calls to dynamic
//! and to very large predicates, for `clause/2`, and for `retract/1`.

use std::rc::Rc;

use super::Machine;
use super::builtin::{Flow, Target};
use crate::code::{Code, Instr, Key, PredId};
use crate::database::{Clause, MissingIndex};
use crate::term::Term;
use crate::term::error::Res;

/// What is done with each clause. The head's arguments are in the registers, followed by the body
/// and then by a variable for the clause's order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Call,
    Inspect,
    Retract,
}

/// A place among the clauses. A choice point keeps it in cells after the arguments.
#[derive(Clone, Copy)]
struct Cursor {
    pred: PredId,
    access: Access,
    index: Option<usize>,
    generation: u64,
    /// The next clause's order, and its position unless the list has changed since.
    order: i64,
    position: usize,
}

impl Cursor {
    const CELLS: usize = 4;

    fn to_cells(self) -> [Term; Self::CELLS] {
        let kind = self.index.map_or(0, |i| i + 1) << 2 | self.access as usize;
        [
            Term::int(i64::from(self.pred.0) << 16 | kind as i64),
            Term::int(self.generation as i64),
            Term::int(self.order),
            Term::index(self.position),
        ]
    }

    fn from_cells(cells: &[Term]) -> Self {
        let kind = cells[0].value() as usize;
        Self {
            pred: PredId((cells[0].value() >> 16) as u32),
            access: [Access::Call, Access::Inspect, Access::Retract][kind & 3],
            index: ((kind & 0xffff) >> 2).checked_sub(1),
            generation: cells[1].value() as u64,
            order: cells[2].value(),
            position: cells[3].value() as usize,
        }
    }
}

impl Machine {
    pub(super) fn first_clause(&mut self, pred: PredId, access: Access) -> Res<Code> {
        self.purge(pred);
        self.load_keys(self.db[pred].functor.arity());
        let index = loop {
            match self.db[pred].clauses.best_index(&self.keys) {
                Ok(index) => break index,
                Err(missing) => self.add_index(pred, missing)?,
            }
        };
        let generation = self.db.generation;
        self.try_clauses(Cursor { pred, access, index, generation, order: i64::MIN, position: 0 })
    }

    #[cold]
    fn add_index(&mut self, pred: PredId, missing: MissingIndex) -> Res<()> {
        let bytes = self.db[pred].clauses.index_bytes();
        // A full database must not keep a program from searching or emptying it.
        self.ask_system(bytes)?;
        self.db.bytes += bytes;
        self.db[pred].clauses.build_index(missing);
        Ok(())
    }

    /// As [`Self::first_clause`], for a built-in.
    #[inline]
    pub fn go_through_clauses(&mut self, pred: PredId, access: Access) -> Res<Flow> {
        self.first_clause(pred, access).map(|code| Flow::Jump(Target(code)))
    }

    /// Goes on from the newest choice point, which backtracking has just restored.
    pub(super) fn next_clause(&mut self) -> Res<Code> {
        let cursor = self.cursor_at(self.choices.top - 1);
        self.pop_choice();
        self.heap.fuel -= 1;
        self.load_keys(self.db[cursor.pred].functor.arity());
        self.try_clauses(cursor)
    }

    fn cursor_at(&self, height: usize) -> Cursor {
        let end = self.choices[height].stack;
        Cursor::from_cells(self.stack.slice(end - Cursor::CELLS..end))
    }

    fn load_keys(&mut self, arity: usize) {
        self.keys.clear();
        for index in 0..arity {
            self.keys.push(Key::of(self.arg(index), |at| self.heap.cells[at]));
        }
    }

    fn try_clauses(&mut self, mut cursor: Cursor) -> Res<Code> {
        let keys = &self.keys;
        let sequence = self.db[cursor.pred].clauses.candidates(cursor.index, keys);
        if cursor.order != i64::MIN
            && sequence.entries.get(cursor.position).is_none_or(|e| e.0 != cursor.order)
        {
            cursor.position = sequence.position(cursor.order);
        }
        // What another goal has retracted meanwhile cannot be retracted again.
        let alive_until =
            if cursor.access == Access::Retract { self.db.generation } else { cursor.generation };
        let is_candidate = |clause: &Clause| {
            let agrees =
                |(i, &key): (usize, &Key)| key == Key::ANY || [key, Key::ANY].contains(&clause.key(i));
            clause.born <= cursor.generation
                && alive_until < clause.died.get()
                && keys.iter().enumerate().all(agrees)
        };
        let mut candidates = (cursor.position..sequence.entries.len()).filter_map(|at| {
            Some((at, sequence.entries[at].1.as_ref().filter(|clause| is_candidate(clause))?))
        });
        let Some((_, clause)) = candidates.next() else { return Ok(Code::FAIL) };
        let (clause, next) = (clause.clone(), candidates.next().map(|(at, next)| (at, next.order)));
        self.cut_height = self.choices.top;
        if let Some((position, order)) = next {
            self.leave_cursor(Cursor { position, order, ..cursor });
        }
        self.use_clause(cursor, clause)
    }

    fn leave_cursor(&mut self, cursor: Cursor) {
        let saved = self.keys.len() + if cursor.access == Access::Call { 0 } else { 2 };
        if cursor.access != Access::Retract {
            let (height, readers) = (self.choices.top, &mut self.db[cursor.pred].readers);
            while readers.pop_if(|reader| reader.0 >= height).is_some() {}
            readers.push((height, cursor.generation));
        }
        for (i, cell) in cursor.to_cells().into_iter().enumerate() {
            self.set_arg(saved + i, cell);
        }
        self.push_choice(Code::constant(&[Instr::NextClause]), saved + Cursor::CELLS);
    }

    fn use_clause(&mut self, cursor: Cursor, clause: Rc<Clause>) -> Res<Code> {
        let (arity, cells) = (self.keys.len(), clause.record.cells());
        if cursor.access == Access::Call && cells[arity] != Term::TRUE {
            return Ok(self.compiled(cursor.pred, &clause)?.entry);
        }
        let roots = arity + usize::from(cursor.access != Access::Call);
        let unified = if cells.iter().all(|cell| cell.is_immediate()) {
            (0..roots).all(|i| self.heap.unify_immediate(self.stack[i], cells[i]))
        } else {
            let start = self.heap.copy_in(cells);
            (0..roots).all(|i| self.heap.unify(self.stack[i], self.heap.cells[start + i]))
        };
        if !unified || roots > arity && !self.heap.unify(self.stack[roots], Term::int(clause.order)) {
            return Ok(Code::FAIL);
        }
        if cursor.access == Access::Retract {
            self.erase(cursor.pred, clause);
        }
        Ok(Code::PROCEED)
    }

    /// Removes the erased clauses that no running call can see.
    #[inline]
    pub(super) fn purge(&mut self, id: PredId) {
        if self.db[id].erased.is_empty() {
            return;
        }
        while let Some(&(height, generation)) = self.db[id].readers.last() {
            let is_cursor = height < self.choices.top
                && matches!(self.choices[height].alternative.read(), Instr::NextClause);
            if is_cursor
                && (self.cursor_at(height).pred, self.cursor_at(height).generation) == (id, generation)
            {
                break;
            }
            self.db[id].readers.pop();
        }
        let newest = self.db[id].readers.last().map_or(0, |reader| reader.1);
        while let Some(clause) = self.db[id].erased.pop_if(|clause| clause.born > newest) {
            self.db.bytes = self.db.bytes.saturating_sub(self.db[id].bytes_for(&clause.record));
            self.db[id].clauses.remove(&clause);
            self.db.retired.extend(clause.compiled.take());
        }
    }
}
