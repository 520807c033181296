//! Emits the code that builds terms and takes them apart.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::emit::Emitter;
use crate::code::{Instr, Reg, Template};
use crate::term::{Functor, OccursCheck, Tag, Term};

/// Larger terms are built whole and then unified, which takes less code.
const MAX_MATCHED: usize = 64;
const MAX_MATCHED_GROUND: usize = 8;

impl Emitter<'_> {
    /// A register that holds the term.
    pub fn operand(&mut self, term: Term) -> Reg {
        if self.vars.is_fresh(term) {
            let to = self.define(term, false);
            self.code.push(Instr::PutVar { to, also: to });
            to
        } else if term.is_var() {
            self.read(term)
        } else {
            self.put(term, Self::scratch)
        }
    }

    /// Puts a term in the register that `target` picks once the term's variables have been read.
    pub fn put(&mut self, term: Term, target: impl FnOnce(&mut Self) -> Reg) -> Reg {
        if term.is_var() {
            let from = self.operand(term);
            let to = target(self);
            self.copy(to, from);
            return to;
        }
        if term.is_immediate() {
            let to = target(self);
            self.code.push(Instr::PutConst { to, value: term });
            return to;
        }
        let is_ready = |arg: Term| arg.is_var() && !self.vars.is_fresh(arg);
        if let Some(functor) = self.heap.functor(term).filter(|functor| functor.arity() == 2)
            && self.heap.args(term).all(is_ready)
        {
            let (left, right) = (self.read(self.heap.arg(term, 0)), self.read(self.heap.arg(term, 1)));
            let to = target(self);
            self.code.push(match functor {
                Functor::LIST => Instr::PutList { to, head: left, tail: right },
                _ => Instr::PutPair { to, left, right, functor },
            });
            return to;
        }
        let template = self.template(term);
        let (to, template) = (target(self), self.keep.hold(template));
        self.code.push(Instr::Build { to, template });
        to
    }

    fn template(&mut self, term: Term) -> Template {
        let record = self.heap.record(&[term]);
        // Without its root the block starts one cell later.
        let lowered =
            |cell: &Term| if cell.is_pointer() { cell.with_address(cell.address() - 1) } else { *cell };
        let cells: Box<[Term]> = record.cells()[1..].iter().map(lowered).collect();
        let homes = (0..cells.len()).filter(|&at| cells[at] == Term::var(at));
        let vars: FxHashMap<usize, Term> = homes.zip(self.heap.last_copied_vars(1).iter().copied()).collect();
        let (mut inputs, mut fresh) = (Vec::new(), Vec::new());
        for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.is_var()) {
            let var = vars[&cell.address()];
            if !self.vars.is_fresh(var) {
                inputs.push((at as u32, self.read(var)));
            } else if cell.address() == at {
                fresh.push((at as u32, var));
            } else {
                let id = self.vars.id(var);
                self.vars.all[id].remaining = self.vars.all[id].remaining.saturating_sub(1);
            }
        }
        fresh.retain(|&(_, var)| self.vars.get(var).remaining > 1);
        let outputs = fresh.into_iter().map(|(at, var)| (at, self.define(var, false))).collect();
        let (root, blocks) = (lowered(&record.cells()[0]), Template::blocks(&cells));
        Template { root, length: cells.len(), blocks, inputs: inputs.into(), outputs }
    }

    pub fn unify(&mut self, left: Term, right: Term) {
        let rank = |term: Term| u8::from(term.is_var()) + u8::from(self.vars.is_fresh(term));
        let (left, right) = if rank(left) >= rank(right) { (left, right) } else { (right, left) };
        if !left.is_var() || self.heap.occurs_in(left, right) {
            let (left, right) = (self.operand(left), self.operand(right));
            self.code.push(Instr::GetValue { left, right });
            self.may_have_bound = true;
        } else if self.vars.is_fresh(left) {
            self.put(right, |emitter| emitter.define(left, true));
        } else {
            let from = self.read(left);
            self.get(right, from);
        }
    }

    fn is_matched_in_place(&self, term: Term) -> bool {
        let large = |limit| self.heap.is_larger_than(term, limit);
        term.is_compound()
            && self.heap.occurs_check == OccursCheck::Off
            && !(large(MAX_MATCHED) || large(MAX_MATCHED_GROUND) && self.heap.is_ground(term))
    }

    /// Unifies a term with a register.
    pub fn get(&mut self, term: Term, from: Reg) {
        self.may_have_bound = true;
        let mut waiting = VecDeque::from([(term, from)]);
        while let Some((term, from)) = waiting.pop_front() {
            if term.is_immediate() {
                self.code.push(Instr::GetConst { from, value: term });
            } else if let Some(functor) = self.heap.functor(term).filter(|_| self.is_matched_in_place(term)) {
                let from = self.in_register(from);
                self.code.push(match term.tag() {
                    Tag::List => Instr::GetList { from },
                    _ => Instr::GetStruct { from, functor },
                });
                for index in 0..functor.arity() {
                    self.argument(self.heap.arg(term, index), &mut waiting);
                }
            } else {
                let right = self.operand(term);
                self.code.push(Instr::GetValue { left: from, right });
            }
        }
    }

    /// A register that holds what a register or a slot does.
    fn in_register(&mut self, from: Reg) -> Reg {
        let to = if from.0 < 0 { self.scratch() } else { from };
        self.copy(to, from);
        to
    }

    fn argument(&mut self, arg: Term, waiting: &mut VecDeque<(Term, Reg)>) {
        let instr = if arg.is_immediate() {
            Instr::UnifyConst { value: arg }
        } else if arg.is_var() && !self.vars.is_fresh(arg) {
            Instr::UnifyValue { from: self.read(arg) }
        } else {
            let to = if arg.is_var() { self.define(arg, true) } else { self.scratch() };
            waiting.extend((!arg.is_var()).then_some((arg, to)));
            Instr::UnifyVar { to }
        };
        self.code.push(instr);
        if let Some((count, fused)) = fused(&self.code) {
            self.code.truncate(self.code.len() - count);
            self.code.push(fused);
        }
    }
}

/// One instruction that does the work of so many at the end of the code.
fn fused(code: &[Instr]) -> Option<(usize, Instr)> {
    use Instr::*;
    Some(match *code {
        [.., GetList { from }, first, second] => match (first, second) {
            (UnifyVar { to: head }, UnifyVar { to: tail }) => (3, GetListVarVar { from, head, tail }),
            (UnifyVar { to: head }, UnifyValue { from: tail }) => (3, GetListVarValue { from, head, tail }),
            (UnifyConst { value: head }, UnifyVar { to: tail }) => (3, GetListConstVar { from, head, tail }),
            _ => return None,
        },
        [.., first, second] => (
            2,
            match (first, second) {
                (GetStruct { from, functor }, UnifyVar { to }) => GetStructVar { from, to, functor },
                (GetStruct { from, functor }, UnifyValue { from: first }) => {
                    GetStructValue { from, first, functor }
                }
                (GetStructVar { from, to: first, functor }, UnifyVar { to: second }) => {
                    GetStructVarVar { from, first, second, functor }
                }
                (GetStructVar { from, to: first, functor }, UnifyValue { from: second }) => {
                    GetStructVarValue { from, first, second, functor }
                }
                (GetStructValue { from, first, functor }, UnifyVar { to: second }) => {
                    GetStructValueVar { from, first, second, functor }
                }
                (GetList { from }, UnifyValue { from: head }) => GetListValue { from, head },
                (GetListValue { from, head }, UnifyVar { to: tail }) => GetListValueVar { from, head, tail },
                (UnifyVar { to: first }, UnifyVar { to: second }) => UnifyVar2 { first, second },
                _ => return None,
            },
        ),
        _ => return None,
    })
}
