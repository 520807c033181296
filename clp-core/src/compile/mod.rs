//! Compiles a clause: `lower` flattens its body into steps, `variables` decides which variables live
//! in the frame, and `emit` picks registers and instructions. `head` describes it to clause selection.

mod arithmetic;
mod body;
mod constraints;
mod emit;
mod head;
mod inline;
mod lower;
mod unify;
mod variables;

pub(crate) use body::{has_cut, is_control, is_valid_body};
use head::Head;
use lower::Step;

use crate::arith::Evaluator;
use crate::code::{BuiltinId, Chore, Compiled, Instr, Keep, PredId};
use crate::term::error::Res;
use crate::term::{Atom, Functor, Heap, Term};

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
    fn mark_last_calls(&self, module: Atom, instrs: &mut [Instr]);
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
    let emit::Emitted { mut instrs, head_length, registers } =
        emit::emit(heap, evaluator, &mut keep, args, &steps)?;
    scope.mark_last_calls(module, &mut instrs);

    let head = Head::new(scope.heap(), args);
    let (demands, opening) = (head.demands(), head.opening(&steps[0]));
    let cuts = matches!(steps[usize::from(opening.is_some())], Step::Cut(None));
    let chores = head.chores(&instrs, head_length, &demands, opening.is_some());
    let needs_certainty =
        cuts || opening.is_some() || chores.iter().any(|chore| matches!(chore.1, Chore::Wake));
    let certainties = if needs_certainty { head.certainties(&demands) } else { Vec::new() };

    Instr::fuse(&mut instrs);
    let entry = keep.code(instrs);
    let (end, versions, keep) = (keep.sequence(entry).as_ptr_range().end, Default::default(), keep.into());
    Ok((Compiled { entry, end, demands, certainties, opening, cuts, chores, versions, keep }, registers))
}
