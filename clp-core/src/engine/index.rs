//! Clause selection for static predicates: a decision tree that grows as calls explore it.
//!
//! Each node starts as a stub. When a call first reaches it, it becomes a switch on an argument, a
//! comparison or type test that decides the clauses' opening guards, or a chain of those that remain.

use std::cell::Cell;
use std::rc::Rc;

use super::clause::Key;
use super::code::{outcome, types};
use super::compile::{Compiled, Opening, Operand};
use super::{Clause, Code, Instr, Machine, PredId, Reg};
use crate::term::error::Res;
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

pub(crate) struct TypeGuard {
    operand: Operand,
    /// By the operand's type bit, and last for the head of what is no list.
    targets: [Code; types::COUNT + 1],
}

/// What is known of a call at some node.
#[derive(Clone, Default)]
struct Known {
    /// The arguments that were switched on, and those whose key every candidate accepts.
    tested: u64,
    matched: u64,
    /// The comparisons that were made, each with its outcome, or 0 if that was left open.
    compared: Vec<(Operand, Operand, u8)>,
    /// The types that operands may have.
    typed: Vec<(Operand, u16)>,
}

impl Known {
    fn types(&self, operand: Operand) -> Option<u16> {
        self.typed.iter().rfind(|known| known.0 == operand).map(|known| known.1)
    }

    /// Whether an opening holds, if it was tested; `Some(None)` if that left it open.
    fn decides(&self, opening: Opening, code: &Compiled) -> Option<Option<bool>> {
        match opening {
            Opening::Compare { left, right, outcomes } => self.compared.iter().find_map(|&(a, b, found)| {
                let wanted = match (left, right) {
                    pair if pair == (a, b) => outcomes,
                    pair if pair == (b, a) => outcome::mirrored(outcomes),
                    _ => return None,
                };
                Some((found != 0).then_some(wanted & found != 0))
            }),
            Opening::Type { operand, types: wanted } => self.types(operand).map(|possible| {
                // Unifying the head may bind a variable before the test sees it.
                let is_settled =
                    possible & types::VAR == 0 || code.plain_head.is_some_and(|keys| self.has(keys));
                let all_or_none = [0, possible].contains(&(possible & wanted));
                (is_settled && all_or_none).then_some(possible & wanted != 0)
            }),
        }
    }

    fn has(&self, keys: u64) -> bool {
        keys & !self.matched == 0
    }

    fn holds(&self, code: &Compiled) -> Option<bool> {
        code.opening.map_or(Some(true), |opening| self.decides(opening, code).flatten())
    }

    /// The cases in which a clause commits, of those that the keys and the opening leave.
    fn commits(&self, code: &Compiled) -> impl Iterator<Item = Option<Operand>> {
        let possible =
            code.commits.iter().filter(|case| self.has(case.keys) && self.holds(code) == Some(true));
        possible.map(|case| case.output.map(Operand::Argument))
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
        let term = self.arg(from.0 as usize);
        if term.is(Tag::List) {
            return switch.list;
        }
        if term.is_var() {
            return switch.unbound;
        }
        let header = self.heap.cells[if term.is_immediate() { 0 } else { term.address() }];
        switch.slots[switch.slot(Key(if term.is_immediate() { term } else { header }.bits()))].1
    }

    #[inline(always)]
    fn operand(&self, operand: Operand) -> Option<Term> {
        match operand {
            Operand::Argument(index) => Some(self.arg(index as usize)),
            Operand::Head(index) => {
                let list = self.arg(index as usize);
                list.is(Tag::List).then(|| self.heap.at(list.address()))
            }
            Operand::Int(value) => Some(value),
        }
    }

    #[inline(always)]
    pub(super) fn guard(&self, guard: &Guard) -> Code {
        match (self.operand(guard.left), self.operand(guard.right)) {
            (Some(left), Some(right)) if left.both_ints(right) => {
                guard.targets[(left.value().cmp(&right.value()) as i8 + 1) as usize]
            }
            _ => guard.targets[3],
        }
    }

    #[inline(always)]
    pub(super) fn type_guard(&self, guard: &TypeGuard) -> Code {
        guard.targets
            [self.operand(guard.operand).map_or(types::COUNT, |term| types::of(&self.heap, term).into())]
    }

    /// Compiles a predicate's clauses and returns the root of their tree.
    pub fn index_clauses(&mut self, id: PredId) -> Res<Code> {
        let mut candidates = Vec::new();
        for clause in self.db[id].clauses.iter().cloned().collect::<Vec<_>>() {
            let compiled = self.compiled(id, &clause)?;
            self.db.keep.hold(compiled.clone());
            candidates.push((clause, compiled));
        }
        Ok(self.node(self.db[id].functor.arity(), candidates, Known::default()))
    }

    fn node(&mut self, arity: usize, mut candidates: Vec<Candidate>, known: Known) -> Code {
        candidates.retain(|(_, code)| known.holds(code) != Some(false));
        let is_free = |output: Option<Operand>| {
            output.is_none_or(|output| known.types(output) == Some(types::bit(Tag::Ref)))
        };
        let commits = |(_, code): &Candidate| known.commits(code).any(is_free);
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
        let tests_type = |code: &Compiled, i: usize| match code.opening {
            Some(Opening::Type { operand, .. }) => operand == Operand::Argument(i as u16),
            _ => false,
        };
        let discriminates = |&i: &usize| {
            let differs = |(clause, code): &Candidate| {
                key(clause, i) != key(&candidates[0].0, i) || tests_type(code, i)
            };
            known.tested >> i & 1 == 0 && candidates.iter().any(differs)
        };
        let useful = || (0..(*arity).min(64)).filter(discriminates);
        let first = &candidates[0].1;
        let is_untested_var = |&output: &Operand| {
            known.types(output).is_none_or(|possible| possible == types::VAR)
                && self.operand(output).is_some_and(|term| term.is(Tag::Ref))
        };
        let undecided =
            |(_, code): &Candidate| code.opening.filter(|&test| known.decides(test, code).is_none());
        let instr = if let Some(output) = known.commits(first).flatten().find(is_untested_var) {
            self.type_node(stub, output)
        } else if let Some(bound) = useful().find(|&i| !self.arg(i).is_var()) {
            self.switch_node(stub, bound)
        } else if let Some(opening) = candidates.iter().find_map(undecided) {
            match opening {
                Opening::Compare { left, right, .. } => self.comparison_node(stub, left, right),
                Opening::Type { operand, .. } => self.type_node(stub, operand),
            }
        } else if let Some(unbound) = useful().find(|_| known.matched == 0) {
            // Until some switch has narrowed the choice, other calls may bind what this one does not.
            self.switch_node(stub, unbound)
        } else {
            let mut chain: Vec<_> =
                candidates.iter().map(|(_, code)| Instr::Retry { clause: code.entry }).collect();
            chain[candidates.len() - 1] = Instr::Trust { clause: candidates[candidates.len() - 1].1.entry };
            Instr::Try { arity: *arity as u16, rest: self.db.keep.code(chain).offset(1) }
        };
        stub.instr.set(instr);
    }

    fn comparison_node(&mut self, stub: &Stub, left: Operand, right: Operand) -> Instr {
        let targets = [outcome::LESS, outcome::EQUAL, outcome::GREATER, 0].map(|found| {
            let mut known = stub.known.clone();
            known.compared.push((left, right, found));
            self.node(stub.arity, stub.candidates.clone(), known)
        });
        Instr::Guard { guard: self.db.keep.hold(Guard { left, right, targets }) }
    }

    fn type_node(&mut self, stub: &Stub, operand: Operand) -> Instr {
        let targets = std::array::from_fn(|bit| {
            let mut known = stub.known.clone();
            known.typed.push((operand, if bit == types::COUNT { u16::MAX } else { 1 << bit }));
            self.node(stub.arity, stub.candidates.clone(), known)
        });
        Instr::TypeGuard { guard: self.db.keep.hold(TypeGuard { operand, targets }) }
    }

    fn switch_node(&mut self, stub: &Stub, argument: usize) -> Instr {
        let mut branch = |wanted: Option<Key>| {
            let mut known = stub.known.clone();
            known.tested |= 1 << argument;
            known.matched |= u64::from(wanted.is_some()) << argument;
            let types = wanted.map_or(Some(types::VAR), types::of_key);
            known.typed.extend(types.map(|types| (Operand::Argument(argument as u16), types)));
            let accepts = |(clause, _): &&Candidate| {
                wanted.is_none_or(|wanted| [wanted, Key::ANY].contains(&key(clause, argument)))
            };
            self.node(stub.arity, stub.candidates.iter().filter(accepts).cloned().collect(), known)
        };
        let size = (stub.candidates.len() * 4).next_power_of_two();
        let slots = vec![(Key::ANY, branch(Some(Key::ANY))); size].into();
        let mut switch =
            Switch { unbound: branch(None), list: branch(Some(Key::LIST)), slots, shift: 64 - size.ilog2() };
        for key in stub.candidates.iter().map(|(clause, _)| key(clause, argument)) {
            let at = switch.slot(key);
            if key != Key::LIST && switch.slots[at].0 != key {
                switch.slots[at] = (key, branch(Some(key)));
            }
        }
        Instr::Switch { from: Reg::arg(argument), switch: self.db.keep.hold(switch) }
    }
}

/// A clause's key for a switch, which tells boxes apart only by their headers.
fn key(clause: &Clause, argument: usize) -> Key {
    let cells = clause.record.cells();
    if cells[argument].is(Tag::Boxed) {
        Key(cells[cells[argument].address()].bits())
    } else {
        clause.key(argument)
    }
}
