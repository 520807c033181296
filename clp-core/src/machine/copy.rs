//! Copies that keep attributes and constraints: for `copy_term/2`, `findall/3`, balls and globals.

use super::Machine;
use crate::term::{Attributes, Record, Tag, Term, Woken, atom};

/// The solutions that a `findall/3` has collected, as a list that can be copied to the heap whole.
pub(crate) struct Bag {
    /// The height of the choice stack when it was opened.
    pub(super) height: usize,
    block: Vec<Term>,
    /// The cell for the list's tail.
    tail: usize,
    /// The cells of the goals that post the solutions' constraints again.
    goals: Vec<usize>,
    /// The size of the bags under it.
    below: usize,
}

impl Bag {
    pub(super) fn cells(&self) -> &[Term] {
        &self.block
    }

    /// Its solutions count twice, since closing it copies them to the heap.
    pub fn size(&self) -> usize {
        self.below + 2 * self.block.len()
    }
}

/// A term stored with the goal that restores its constraints, if it has any.
pub(crate) struct Stored {
    pub(super) record: Record,
    has_goal: bool,
}

impl Machine {
    /// Appends `[term, spare]` to a block and then the term's parts. If the term has solver
    /// variables, a goal that posts their constraints follows the spare cell, and this returns true.
    fn copy_with_constraints(&mut self, block: &mut Vec<Term>, term: Term) -> bool {
        let start = block.len();
        block.extend([term, Term::NIL]);
        if term.is_immediate() || !self.heap.copy_out(block, start, Attributes::Keep).solver_vars {
            return false;
        }
        let goal = self.reposting_goal(term);
        block.truncate(start);
        block.extend([term, Term::NIL, goal]);
        self.heap.copy_out(block, start, Attributes::Keep);
        true
    }

    pub fn store(&mut self, term: Term) -> Stored {
        let mut block = Vec::new();
        let has_goal = self.copy_with_constraints(&mut block, term);
        Stored { record: block.into(), has_goal }
    }

    pub fn fetch(&mut self, stored: &Stored) -> Term {
        let start = self.heap.top();
        let term = self.heap.recall(&stored.record);
        if stored.has_goal {
            self.heap.wake(Woken::Goal(self.heap.at(start + 2)));
        }
        term
    }

    pub fn copy_term(&mut self, term: Term) -> Term {
        if term.is_atomic() {
            return term;
        }
        let stored = self.store(term);
        self.fetch(&stored)
    }

    pub fn copy_without_attributes(&mut self, term: Term) -> Term {
        let record = self.heap.record(&[term]);
        self.heap.recall(&record)
    }

    /// Overwrites a cell with a copy of a term, for good.
    ///
    /// Constraints do not outlive backtracking. So the copy's variables are dormant: each has as an attribute
    /// the goal that posts the constraints again, which runs when one is bound or handed to the solver.
    pub fn assign_permanently(&mut self, address: usize, mut value: Term) {
        if !value.is_immediate() {
            let (stored, start) = (self.store(value), self.heap.top());
            value = self.heap.recall(&stored.record);
            if stored.has_goal {
                self.make_dormant(self.heap.at(start + 2));
            }
        }
        self.link_permanently(address, value);
    }

    fn make_dormant(&mut self, goal: Term) {
        self.constraints.expect_dormant();
        for var in self.heap.variables(goal) {
            let link = self.heap.attributed(var).address() + 2;
            self.heap.cells[link] =
                self.heap.compound(atom::ATT, &[Term::atom(atom::DORMANT), goal, self.heap.cells[link]]);
        }
    }

    /// Overwrites a cell with the term itself, for good. Backtracking still undoes bindings within it.
    pub fn link_permanently(&mut self, address: usize, value: Term) {
        self.heap.cells[address] = value;
        self.aids.changes += 1;
        if !value.is_immediate() {
            self.heap.freeze();
            if address < self.choices[self.base].heap {
                self.untrailed.insert(address);
            }
        }
    }

    pub fn open_bag(&mut self) {
        let below = self.bags.last().map_or(0, Bag::size);
        let block = vec![Term::NIL];
        self.bags.push(Bag { height: self.choices.top, block, tail: 0, goals: Vec::new(), below });
    }

    pub fn add_to_bag(&mut self, term: Term) {
        let Some(mut block) = self.bags.last_mut().map(|bag| std::mem::take(&mut bag.block)) else { return };
        let start = block.len();
        let has_goal = self.copy_with_constraints(&mut block, term);
        self.heap.note_growth(block.len() - start);
        let Some(bag) = self.bags.last_mut() else { return };
        block[bag.tail] = Term::pointer(Tag::List, start);
        (bag.block, bag.tail) = (block, start + 1);
        bag.goals.extend(has_goal.then_some(start + 2));
    }

    /// The list of the newest bag's solutions, which ends in `tail`.
    pub fn close_bag(&mut self, tail: Term) -> Term {
        let Some(bag) = self.bags.pop() else { return tail };
        self.heap.note_growth(bag.block.len());
        let start = self.heap.copy_in(&bag.block);
        self.heap.cells[start + bag.tail] = tail;
        for at in bag.goals {
            self.heap.wake(Woken::Goal(self.heap.at(start + at)));
        }
        self.heap.at(start)
    }
}
