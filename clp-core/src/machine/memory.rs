//! The limits on memory. Each is an error that a program can catch, raised while there is still room to.
//!
//! The stack limit covers what backtracking frees, and is checked between calls. The database limit covers
//! the rest, and is checked by whatever adds to it, so that a program that is over it can still retract.

use super::Machine;
use super::copy::Bag;
use super::state::Choice;
use crate::code::{Instr, PredId, Reg};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom, system_can_spare};

/// The growth, in bytes, after which the system is asked again whether it has room.
const ASKING_STEP: usize = 16 << 20;

/// How many of the newest frames are searched for a runaway predicate.
const SUSPECTS: usize = 200;

/// The sizes for which the system last had room. Each part is refused only when it grows itself.
#[derive(Default)]
pub(super) struct Granted {
    stacks: Grant,
    database: Grant,
}

#[derive(Default)]
struct Grant(usize);

impl Grant {
    /// The machine keeps to a third of the memory that the system would give it. The rest is for
    /// collecting, for copying and for hash tables that double, none of which can fail gracefully.
    #[inline]
    fn grow_to(&mut self, bytes: usize, others: usize) -> Res<()> {
        if bytes < self.0 + ASKING_STEP {
            self.0 = self.0.min(bytes);
        } else if system_can_spare(2 * (bytes + others)) {
            self.0 = bytes;
        } else {
            return Err(Error::resource("memory"));
        }
        Ok(())
    }
}

impl Machine {
    /// The cells in use on the heap, the stacks and the trail, and for collected solutions and constraints.
    pub fn cells_in_use(&self) -> usize {
        let choices = self.choices.top * size_of::<Choice>() / size_of::<Term>();
        // The collector rebuilds the trail from a list that is three times as large.
        let trail = 4 * self.heap.trail.top;
        let others = self.bags.last().map_or(0, Bag::size) + self.solver_bytes() / size_of::<Term>();
        self.heap.top() + self.stack_top() - Reg::COUNT + trail + choices + others
    }

    /// An estimate of the bytes in clauses, atoms, tables and text streams.
    pub fn database_bytes(&self) -> usize {
        self.db.bytes + self.heap.atoms.bytes + self.tables.bytes + self.streams.bytes
    }

    /// Refuses to add so many bytes to the database, unless they fit.
    #[inline]
    pub fn make_room(&mut self, bytes: usize) -> Res<()> {
        if self.database_bytes() + bytes > self.flags.database_limit {
            return Err(Error::resource("database"));
        }
        self.ask_system(bytes)
    }

    /// Refuses to add so many bytes to the database, if the system is short of memory.
    #[inline]
    pub(super) fn ask_system(&mut self, bytes: usize) -> Res<()> {
        self.granted.database.grow_to(self.database_bytes() + bytes, self.stack_bytes())
    }

    fn ask_system_for_stacks(&mut self) -> Res<()> {
        self.granted.stacks.grow_to(self.stack_bytes(), self.database_bytes())
    }

    fn stack_bytes(&self) -> usize {
        self.cells_in_use() * size_of::<Term>()
    }

    /// Collects what is due, and checks the stack limit. The first `arity` registers are live.
    pub(super) fn check_memory(&mut self, arity: usize, running: Option<PredId>) -> Res<()> {
        let code_is_held = self.cleaning > 0 || !self.tables.running.is_empty();
        if self.db.retired.len() > self.collector.retired_limit && !code_is_held {
            self.free_retired_code();
        }
        if self.heap.atoms.bytes > self.collector.atom_threshold {
            self.collect_atoms(arity);
        }
        self.catch_up_solvers();
        let over_limit = self.cells_in_use() > self.heap.limit;
        let is_due = self.heap.top() + self.heap.trail.top > self.collector.threshold;
        if !over_limit && !is_due && self.ask_system_for_stacks().is_ok() {
            return Ok(());
        }
        self.collect_garbage(arity);
        self.release_spare_memory();
        // So close to the limit, the machine would do little but collect.
        let checked = match over_limit && self.cells_in_use() > self.heap.limit / 8 * 7 {
            true => Err(self.stack_overflow(running)),
            false => self.ask_system_for_stacks(),
        };
        if checked.is_err() {
            // The next check then gives back what the exception has unwound.
            self.collector.threshold = 0;
        }
        checked
    }

    fn release_spare_memory(&mut self) {
        self.heap.cells.release_above(self.heap.top());
        self.heap.trail.release_above(self.heap.trail.top);
        self.choices.release_above(self.choices.top);
        self.stack.release_above(self.stack_top());
    }

    /// The resource error, which names the predicate that most of the newest frames called.
    fn stack_overflow(&mut self, running: Option<PredId>) -> Error {
        let mut callees: Vec<PredId> = running.into_iter().collect();
        let (mut frame, mut continuation) = (self.frame, self.continuation);
        while frame > self.choices[self.base].frame && callees.len() < SUSPECTS {
            if let Instr::Call { pred, .. } | Instr::CallWithVar { pred, .. } = continuation.offset(-1).read()
            {
                callees.push(pred);
            }
            (frame, continuation) = self.parent(frame);
        }
        let frequency =
            |&id: &PredId| (callees.iter().filter(|&&other| other == id).count(), Some(id) == running);
        let place = match callees.iter().copied().max_by_key(frequency) {
            Some(id) => self.indicator(self.db[id].module, self.db[id].functor),
            None => self.heap.new_var(),
        };
        let (formal, comment) = (self.heap.tagged("resource_error", "stack_overflow"), self.heap.new_var());
        let context = self.heap.make("context", &[place, comment]);
        Error::ball(self.heap.pair(atom::ERROR, formal, context))
    }
}
