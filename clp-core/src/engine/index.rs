//! Clause selection for static predicates: a decision tree that grows as calls explore it.
//!
//! Each node starts as a stub. When a call first reaches it, it becomes a switch on an argument, a
//! three-way comparison that decides clauses' opening guards, or a chain of the clauses that remain.

use std::cell::Cell;
use std::rc::Rc;

use super::clause::Key;
use super::code::outcome;
use super::compile::{Compiled, Opening, Operand};
use super::{Clause, Code, Instr, Machine, PredId, Reg};
use crate::error::Res;
use crate::term::{Tag, Term};

pub(crate) struct Switch {
    unbound: Code,
    list: Code,
    /// An open-addressed table. Its empty slots lead to the clauses that match any other key.
    slots: Box<[(Key, Code)]>,
    shift: u32,
}

impl Switch {
    #[inline(always)]
    fn slot(&self, key: Key) -> usize {
        let mut at = (key.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while self.slots[at].0 != key && self.slots[at].0 != Key::ANY {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }
}

pub(crate) struct Guard {
    left: Operand,
    right: Operand,
    /// For less, equal and greater, and for operands that are not both small integers.
    targets: [Code; 4],
}

/// What is known of a call at some node.
#[derive(Clone, Default)]
struct Known {
    /// The arguments that were switched on, and those whose key every candidate accepts.
    tested: u64,
    matched: u64,
    /// The comparisons that were made, each with its outcome, or 0 if that was left open.
    compared: Vec<(Operand, Operand, u8)>,
}

impl Known {
    /// Whether an opening comparison holds, where that is known; `Some(None)` if it cannot be.
    fn decides(&self, opening: Opening) -> Option<Option<bool>> {
        self.compared.iter().find_map(|&(left, right, found)| {
            let wanted = match (opening.left, opening.right) {
                pair if pair == (left, right) => opening.outcomes,
                pair if pair == (right, left) => outcome::mirrored(opening.outcomes),
                _ => return None,
            };
            Some((found != 0).then_some(wanted & found != 0))
        })
    }
}

type Candidate = (Rc<Clause>, Rc<Compiled>);

pub(crate) struct Stub {
    instr: Cell<Instr>,
    arity: usize,
    candidates: Vec<Candidate>,
    known: Known,
}

impl Machine {
    #[inline(always)]
    pub(super) fn switch(&mut self, from: Reg, switch: &Switch) -> Code {
        let term = self.value(from);
        if term.is(Tag::List) {
            switch.list
        } else if term.is_var() {
            switch.unbound
        } else {
            switch.slots[switch.slot(Key::of(term, |at| self.heap.cells[at]))].1
        }
    }

    #[inline(always)]
    pub(super) fn guard(&self, guard: &Guard) -> Code {
        let value = |operand| match operand {
            Operand::Argument(index) => self.arg(index as usize),
            Operand::Head(index) => {
                let list = self.arg(index as usize);
                if list.is(Tag::List) { self.heap.at(list.address()) } else { Term::NIL }
            }
            Operand::Int(value) => value,
        };
        let (left, right) = (value(guard.left), value(guard.right));
        guard.targets
            [if left.both_ints(right) { (left.value().cmp(&right.value()) as i8 + 1) as usize } else { 3 }]
    }

    /// Compiles a predicate's clauses and returns the root of their tree.
    pub(super) fn index_clauses(&mut self, id: PredId) -> Res<Code> {
        let mut candidates = Vec::new();
        for clause in self.db[id].clauses.iter().cloned().collect::<Vec<_>>() {
            let compiled = self.compiled(id, &clause)?;
            self.db.keep.hold(compiled.clone());
            candidates.push((clause, compiled));
        }
        Ok(self.node(self.db[id].functor.arity(), candidates, Known::default()))
    }

    fn node(&mut self, arity: usize, mut candidates: Vec<Candidate>, known: Known) -> Code {
        let holds =
            |compiled: &Compiled| compiled.opening.map_or(Some(true), |test| known.decides(test).flatten());
        candidates.retain(|(_, compiled)| holds(compiled) != Some(false));
        let commits = |(_, compiled): &Candidate| {
            compiled.commits_given.is_some_and(|needed| needed & !known.matched == 0)
                && holds(compiled) == Some(true)
        };
        if let Some(last) = candidates.iter().position(commits) {
            candidates.truncate(last + 1);
        }
        match &candidates[..] {
            [] => Code::FAIL,
            [(_, only)] => only.entry,
            _ => {
                let stub =
                    self.db.keep.hold(Stub { instr: Cell::new(Instr::Fail), arity, candidates, known });
                stub.instr.set(Instr::Stub { stub });
                Code::of_cell(&stub.instr)
            }
        }
    }

    /// Turns a stub into the node that suits the call in the registers.
    #[cold]
    pub(super) fn grow_index(&mut self, stub: &Stub) {
        let Stub { arity, candidates, known, .. } = stub;
        let discriminates = |&i: &usize| {
            known.tested >> i & 1 == 0
                && candidates.iter().any(|(clause, _)| clause.key(i) != candidates[0].0.key(i))
        };
        let useful = || (0..(*arity).min(64)).filter(discriminates);
        // Until some switch has narrowed the choice, other calls may bind what this one does not.
        let argument = useful().find(|&i| !self.arg(i).is_var()).or(useful().find(|_| known.matched == 0));
        let opening =
            candidates.iter().find_map(|(_, code)| code.opening.filter(|&o| known.decides(o).is_none()));
        let instr = match (argument, opening) {
            (Some(argument), None) => self.switch_node(stub, argument),
            (Some(argument), _) if !self.arg(argument).is_var() => self.switch_node(stub, argument),
            (_, Some(Opening { left, right, .. })) => {
                let targets = [outcome::LESS, outcome::EQUAL, outcome::GREATER, 0].map(|found| {
                    let mut known = known.clone();
                    known.compared.push((left, right, found));
                    self.node(*arity, candidates.clone(), known)
                });
                Instr::Guard { guard: self.db.keep.hold(Guard { left, right, targets }) }
            }
            (None, None) => {
                let mut chain: Vec<_> =
                    candidates.iter().map(|(_, code)| Instr::Retry { clause: code.entry }).collect();
                chain[candidates.len() - 1] =
                    Instr::Trust { clause: candidates[candidates.len() - 1].1.entry };
                Instr::Try { arity: *arity as u16, rest: self.db.keep.code(chain).offset(1) }
            }
        };
        stub.instr.set(instr);
    }

    fn switch_node(&mut self, stub: &Stub, argument: usize) -> Instr {
        let mut known = stub.known.clone();
        known.tested |= 1 << argument;
        let unbound = self.node(stub.arity, stub.candidates.clone(), known.clone());
        known.matched |= 1 << argument;
        let mut branch = |key: Key| {
            let accepts = |(clause, _): &&Candidate| [key, Key::ANY].contains(&clause.key(argument));
            self.node(stub.arity, stub.candidates.iter().filter(accepts).cloned().collect(), known.clone())
        };
        let size = (stub.candidates.len() * 4).next_power_of_two();
        let slots = vec![(Key::ANY, branch(Key::ANY)); size].into();
        let mut switch = Switch { unbound, list: branch(Key::LIST), slots, shift: 64 - size.ilog2() };
        for key in stub.candidates.iter().map(|(clause, _)| clause.key(argument)) {
            let at = switch.slot(key);
            if key != Key::LIST && switch.slots[at].0 != key {
                switch.slots[at] = (key, branch(key));
            }
        }
        Instr::Switch { from: Reg::arg(argument), switch: self.db.keep.hold(switch) }
    }
}
