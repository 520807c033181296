//! Runs the decision tree that selects a static predicate's clauses, and grows it.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;
use crate::code::{
    Code, Compiled, Guard, Instr, Key, Known, Opening, Operand, PredId, Reg, Stub, Switch, TypeGuard,
    outcome, types,
};
use crate::term::error::Res;
use crate::term::{Tag, Term};

type Candidate = Rc<Compiled>;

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
            candidates.push(compiled);
        }
        Ok(self.node(self.db[id].functor.arity(), candidates, Known::default()))
    }

    fn node(&mut self, arity: usize, mut candidates: Vec<Candidate>, known: Known) -> Code {
        candidates.retain(|code| known.holds(code) != Some(false));
        let is_free = |output: Option<Operand>| {
            output.is_none_or(|output| known.types(output) == Some(types::bit(Tag::Ref)))
        };
        let commits = |code: &Candidate| known.commits(code).any(is_free);
        if let Some(last) = candidates.iter().position(commits) {
            candidates.truncate(last + 1);
        }
        match &candidates[..] {
            [] => Code::FAIL,
            [only] => known.entry(only),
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
            let differs = |code: &Candidate| code.keys[i] != candidates[0].keys[i] || tests_type(code, i);
            known.tested >> i & 1 == 0 && candidates.iter().any(differs)
        };
        let useful = || (0..(*arity).min(64)).filter(discriminates);
        let first = &candidates[0];
        let is_untested_var = |&output: &Operand| {
            known.types(output).is_none_or(|possible| possible == types::VAR)
                && self.operand(output).is_some_and(|term| term.is(Tag::Ref))
        };
        let undecided = |code: &Candidate| code.opening.filter(|&test| known.decides(test, code).is_none());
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
                candidates.iter().map(|code| Instr::Retry { clause: known.entry(code) }).collect();
            chain[candidates.len() - 1] =
                Instr::Trust { clause: known.entry(&candidates[candidates.len() - 1]) };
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
        let guard = self.db.keep.hold(Guard { left, right, targets });
        match (left, right) {
            (Operand::Argument(left), Operand::Argument(right)) => {
                Instr::ArgumentGuard { left, right, guard }
            }
            _ => Instr::Guard { guard },
        }
    }

    fn type_node(&mut self, stub: &Stub, operand: Operand) -> Instr {
        let targets = std::array::from_fn(|bit| {
            let mut known = stub.known.clone();
            known.typed.push((operand, if bit == types::COUNT { u16::MAX } else { 1 << bit }));
            self.node(stub.arity, stub.candidates.clone(), known)
        });
        let guard = self.db.keep.hold(TypeGuard { operand, targets });
        match operand {
            Operand::Argument(argument) if self.arg(argument.into()).is(Tag::Ref) => {
                Instr::VariableGuard { argument, guard }
            }
            _ => Instr::TypeGuard { guard },
        }
    }

    fn switch_node(&mut self, stub: &Stub, argument: usize) -> Instr {
        let mut branch = |wanted: Option<Key>| {
            let mut known = stub.known.clone();
            known.tested |= 1 << argument;
            known.matched |= u64::from(wanted.is_some()) << argument;
            let types = wanted.map_or(Some(types::VAR), types::of_key);
            known.typed.extend(types.map(|types| (Operand::Argument(argument as u16), types)));
            let accepts = |code: &&Candidate| {
                wanted.is_none_or(|wanted| [wanted, Key::ANY].contains(&code.keys[argument]))
            };
            self.node(stub.arity, stub.candidates.iter().filter(accepts).cloned().collect(), known)
        };
        let size = (stub.candidates.len() * 4).next_power_of_two();
        let slots = vec![(Key::ANY, branch(Some(Key::ANY))); size].into();
        let mut switch =
            Switch { unbound: branch(None), list: branch(Some(Key::LIST)), slots, shift: 64 - size.ilog2() };
        for key in stub.candidates.iter().map(|code| code.keys[argument]) {
            let at = switch.slot(key);
            if key != Key::LIST && switch.slots[at].0 != key {
                switch.slots[at] = (key, branch(Some(key)));
            }
        }
        Instr::Switch { from: Reg::arg(argument), switch: self.db.keep.hold(switch) }
    }
}
