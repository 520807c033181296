//! The tables behind `:- table`.
//!
//! A call that meets a variant of itself consumes the answers found so far. Calls that depend on each
//! other form a strongly connected component, found as in Tarjan's algorithm; its oldest call runs its
//! clauses again until a round adds no answer, and then the whole component is complete.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::term::Record;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    /// Its clauses must run, or run again, before its answers are used.
    #[default]
    Stale,
    /// It has been called in this round, and has this position among the unfinished tables.
    Unfinished(usize),
    Complete,
}

#[derive(Default)]
pub(crate) struct Table {
    state: State,
    /// Each answer's key and, under a mode such as `min`, its value.
    pub answers: Vec<(Rc<Record>, Option<Record>)>,
    by_key: FxHashMap<Rc<Record>, usize>,
}

impl Table {
    pub fn is_complete(&self) -> bool {
        self.state == State::Complete
    }

    pub fn value(&self, key: &Record) -> Option<&Record> {
        self.answers[*self.by_key.get(key)?].1.as_ref()
    }
}

/// A table whose clauses are running.
struct Running {
    position: usize,
    /// The oldest unfinished table that it has used, if any.
    depends_on: Option<usize>,
    changes_before: u64,
}

#[derive(Default)]
pub(crate) struct Tables {
    by_goal: FxHashMap<Record, usize>,
    /// Numbers are never used twice, so a reader of an abolished table finds nothing.
    tables: FxHashMap<usize, Table>,
    next_id: usize,
    unfinished: Vec<usize>,
    running: Vec<Running>,
    changes: u64,
}

impl Tables {
    pub fn get(&self, id: usize) -> Option<&Table> {
        self.tables.get(&id)
    }

    /// The table for a goal, and whether the caller must now run its clauses.
    pub fn enter(&mut self, goal: Record) -> (usize, bool) {
        let id = *self.by_goal.entry(goal).or_insert(self.next_id);
        self.next_id += usize::from(id == self.next_id);
        let table = self.tables.entry(id).or_default();
        match table.state {
            State::Complete => return (id, false),
            State::Unfinished(position) => {
                self.depend_on(position);
                return (id, false);
            }
            State::Stale => table.state = State::Unfinished(self.unfinished.len()),
        }
        self.running.push(Running {
            position: self.unfinished.len(),
            depends_on: None,
            changes_before: self.changes,
        });
        self.unfinished.push(id);
        (id, true)
    }

    fn depend_on(&mut self, position: usize) {
        if let Some(caller) = self.running.last_mut() {
            caller.depends_on = Some(caller.depends_on.map_or(position, |oldest| oldest.min(position)));
        }
    }

    /// Adds an answer, or replaces the value of the one with this key.
    pub fn add(&mut self, id: usize, key: Record, value: Option<Record>) {
        let Some(table) = self.tables.get_mut(&id) else { return };
        match table.by_key.get(&key) {
            Some(&index) if table.answers[index].1 == value => return,
            Some(&index) => table.answers[index].1 = value,
            None => {
                let key = Rc::new(key);
                table.by_key.insert(key.clone(), table.answers.len());
                table.answers.push((key, value));
            }
        }
        self.changes += 1;
    }

    /// Ends a round of the newest running table. Returns whether its clauses need not run again.
    pub fn finish_round(&mut self) -> bool {
        let Some(Running { position, depends_on, changes_before }) = self.running.pop() else { return true };
        match depends_on {
            Some(oldest) if oldest < position => self.depend_on(oldest),
            Some(_) if self.changes != changes_before => {
                self.settle(position + 1, State::Stale);
                self.running.push(Running { position, depends_on: None, changes_before: self.changes });
                return false;
            }
            _ => {
                self.settle(position, State::Complete);
                // What a finished component found is no news to the one that called it.
                self.changes = changes_before;
            }
        }
        true
    }

    /// Gives up the newest running table, after an exception.
    pub fn abandon(&mut self) {
        if let Some(running) = self.running.pop() {
            self.settle(running.position, State::Stale);
        }
    }

    pub fn abandon_all(&mut self) {
        self.running.clear();
        self.settle(0, State::Stale);
    }

    fn settle(&mut self, from: usize, state: State) {
        for id in self.unfinished.drain(from..) {
            self.tables.entry(id).and_modify(|table| table.state = state);
        }
    }

    /// Forgets every table that is not being computed.
    pub fn abolish(&mut self) {
        self.tables.retain(|_, table| matches!(table.state, State::Unfinished(_)));
        self.by_goal.retain(|_, id| self.tables.contains_key(id));
    }
}
