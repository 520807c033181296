//! Compiles a clause: `lower` flattens its body into steps, `variables` decides which variables live
//! in the frame, and `emit` picks registers and instructions.

mod arithmetic;
mod constraints;
mod emit;
mod lower;
mod unify;
mod variables;

use std::rc::Rc;

use super::code::Keep;
use super::{Clause, Code, Machine, PredId};
use crate::term::error::Res;
use crate::term::{Atom, Heap, OccursCheck, Tag, Term, atom};
use lower::{Step, Test};

/// A value that clause selection can read without entering the clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    Argument(u16),
    /// The first item of an argument that is a list.
    Head(u16),
    Int(Term),
}

/// The test that a clause's body opens with.
#[derive(Clone, Copy)]
pub(super) enum Opening {
    Compare { left: Operand, right: Operand, outcomes: u8 },
    Type { operand: Operand, types: u16 },
}

/// What makes a head sure to unify.
#[derive(Clone, Copy)]
pub(super) struct Certainty {
    /// A bit for each argument that must have the clause's key.
    pub keys: u64,
    /// An argument that must be a variable without attributes.
    pub output: Option<u16>,
}

pub(crate) struct Compiled {
    pub(super) entry: Code,
    pub(super) end: Code,
    pub(super) opening: Option<Opening>,
    /// The keys that make the head unify without binding anything, if some do.
    pub(super) plain_head: Option<u64>,
    /// The cases in which the clause is sure to reach a cut once its opening holds.
    pub(super) commits: Vec<Certainty>,
    _keep: Keep,
}

impl Machine {
    /// The code of a stored clause.
    pub(super) fn compiled(&mut self, id: PredId, clause: &Clause) -> Res<Rc<Compiled>> {
        if let Some(compiled) = &*clause.compiled.borrow() {
            return Ok(compiled.clone());
        }
        let (top, arity) = (self.heap.top(), self.db[id].functor.arity());
        let start = self.heap.copy_in(clause.record.cells());
        let args: Vec<Term> = (start..start + arity).map(|at| self.heap.at(at)).collect();
        let (module, body) = (self.db[id].module, self.heap.at(start + arity));
        let compiled = Rc::new(match self.compile(module, &args, body) {
            // A body with too many variables for the registers can still be built as a term and called.
            Err(error) if error.is_resource() && !self.has_cut(body) => {
                let body = self.heap.compound(atom::CALL, &[body]);
                self.compile(module, &args, body)?
            }
            result => result?,
        });
        self.heap.truncate(top);
        clause.compiled.replace(Some(compiled.clone()));
        Ok(compiled)
    }

    pub(super) fn compile(&mut self, module: Atom, args: &[Term], body: Term) -> Res<Compiled> {
        let steps = lower::lower(self, module, body)?;
        let mut keep = Keep::default();
        let (instrs, registers) = emit::emit(&mut self.heap, &self.evaluator, &mut keep, args, &steps)?;
        self.db.registers_used = self.db.registers_used.max(registers);
        let length = instrs.len() as i32;
        let entry = keep.code(instrs);
        let opening = opening(&self.heap, args, &steps[0]);
        let cuts = matches!(steps[usize::from(opening.is_some())], Step::Cut(None));
        let unchecked = self.heap.occurs_check == OccursCheck::Off;
        let outputs = (0..args.len().min(16) as u16).map(Some).chain([None]).filter(|_| cuts && unchecked);
        let commits = outputs.filter_map(|output| certainty(&self.heap, args, output)).collect();
        let plain_head = certainty(&self.heap, args, None).map(|case| case.keys);
        Ok(Compiled { plain_head, entry, end: entry.offset(length), opening, commits, _keep: keep })
    }
}

fn opening(heap: &Heap, args: &[Term], first: &Step) -> Option<Opening> {
    let operand = |term: Term| {
        if !term.is_var() {
            return term.is(Tag::Int).then_some(Operand::Int(term));
        }
        let head = || args.iter().position(|&arg| arg.is(Tag::List) && heap.arg(arg, 0) == term);
        let direct = args.iter().position(|&arg| arg == term).map(|index| Operand::Argument(index as u16));
        direct.or_else(|| head().map(|index| Operand::Head(index as u16)))
    };
    match *first {
        Step::Test { test: Test::Compare(outcomes, left, right), otherwise: None } => {
            Some(Opening::Compare { left: operand(left)?, right: operand(right)?, outcomes })
        }
        Step::Test { test: Test::Type(types, term), otherwise: None } => {
            Some(Opening::Type { operand: operand(term)?, types })
        }
        _ => None,
    }
}

/// The arguments whose keys alone decide whether a head unifies, if no more than that is needed.
fn certainty(heap: &Heap, args: &[Term], output: Option<u16>) -> Option<Certainty> {
    let (mut keys, mut vars) = (0, Vec::new());
    for (index, &arg) in args.iter().enumerate().filter(|&(index, _)| Some(index as u16) != output) {
        if arg.is_var() {
            vars.push(arg);
        } else if index >= 64 || arg.is(Tag::Boxed) {
            return None;
        } else {
            keys |= 1 << index;
            vars.extend(heap.args(arg));
        }
    }
    vars.sort_unstable_by_key(|var| var.bits());
    let are_distinct = vars.iter().all(|var| var.is_var()) && vars.windows(2).all(|pair| pair[0] != pair[1]);
    are_distinct.then_some(Certainty { keys, output })
}
