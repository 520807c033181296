//! Compiles a clause: `lower` flattens its body into steps, `variables` decides which variables live
//! in the frame, and `emit` picks registers and instructions.

mod arithmetic;
mod body;
mod constraints;
mod emit;
mod lower;
mod unify;
mod variables;

pub(crate) use body::{has_cut, is_control, is_valid_body};
use lower::{Step, Test};

use crate::arith::Evaluator;
use crate::code::{BuiltinId, Certainty, Compiled, Keep, Key, Opening, Operand, PredId};
use crate::term::error::Res;
use crate::term::{Atom, Functor, Heap, OccursCheck, Tag, Term};

/// A clause of up to so many instructions gets a second copy without its opening test.
const MOST_DUPLICATED: usize = 40;

/// What the compiler must know of a predicate to call it.
#[derive(Default)]
pub(crate) struct Callee {
    /// The built-in, if it can run within its caller's clause.
    pub inline: Option<BuiltinId>,
    /// A bit for each argument that the caller must qualify with its module.
    pub meta: u32,
}

/// The program around the clause that is compiled.
pub(crate) trait Scope {
    fn heap(&mut self) -> &mut Heap;
    fn heap_and_evaluator(&mut self) -> (&mut Heap, &Evaluator);
    /// The predicate of this name in a module, which is made if it is new.
    fn pred(&mut self, module: Atom, functor: Functor) -> PredId;
    fn callee(&mut self, module: Atom, functor: Functor) -> Callee;
    /// Whether a program's module has a definition of its own in place of the library's.
    fn overrides(&self, module: Atom, functor: Functor) -> bool;
    /// Whether a module is part of the bundled library.
    fn is_library(&self, module: Atom) -> bool;
    /// Whether `#=` and its kin may be compiled in this module.
    fn has_constraints(&self, module: Atom) -> bool;
    /// Has each last call that leaves the program note its place.
    fn mark_last_calls(&self, module: Atom, instrs: &mut [crate::code::Instr]);
}

/// The code for a clause, and how many registers it uses.
pub(crate) fn compile(
    scope: &mut dyn Scope,
    module: Atom,
    args: &[Term],
    body: Term,
) -> Res<(Compiled, usize)> {
    let steps = lower::lower(scope, module, args, body)?;
    let (heap, evaluator) = scope.heap_and_evaluator();
    let mut keep = Keep::default();
    let (mut instrs, mut registers) = emit::emit(heap, evaluator, &mut keep, args, &steps)?;
    let (opening, mut proven) = (opening(heap, args, &steps[0]), 0);
    if opening.is_some() && instrs.len() <= MOST_DUPLICATED {
        let (rest, used) = emit::emit(heap, evaluator, &mut keep, args, &steps[1..])?;
        (proven, registers) = (instrs.len() as i32, registers.max(used));
        instrs.extend(rest);
    }
    scope.mark_last_calls(module, &mut instrs);
    let heap = scope.heap();
    let length = instrs.len() as i32;
    let entry = keep.code(instrs);

    let cuts = matches!(steps[usize::from(opening.is_some())], Step::Cut(None));
    let unchecked = heap.occurs_check == OccursCheck::Off;
    let outputs = (0..args.len().min(16) as u16).map(Some).chain([None]).filter(|_| cuts && unchecked);
    let commits = outputs.filter_map(|output| certainty(heap, args, output)).collect();
    let plain_head = certainty(heap, args, None).map(|case| case.keys);
    let keys = args.iter().map(|&arg| switch_key(heap, arg)).collect();
    let end = entry.offset(length);
    Ok((
        Compiled {
            plain_head,
            entry,
            proven: entry.offset(proven),
            end,
            opening,
            commits,
            keys,
            _keep: keep,
        },
        registers,
    ))
}

fn switch_key(heap: &Heap, arg: Term) -> Key {
    if arg.is(Tag::Boxed) { Key(heap.cells[arg.address()].bits()) } else { Key::of(arg, |at| heap.cells[at]) }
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
