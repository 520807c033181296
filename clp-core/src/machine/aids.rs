//! What the machine keeps only to tell a person about a run: where an error came from, and what has changed.
//!
//! An error is placed from the code addresses on the stack, so a run without errors pays nothing for it. The one
//! exception is a clause's last call into the library, which leaves no frame: its instruction notes it.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::code::{Code, Instr, PredId};
use crate::database::Clause;
use crate::term::{Atom, Functor, Term};

/// How many frames are looked at for an error that nothing can catch, and for one that something may.
const MOST_FRAMES: [usize; 2] = [100_000, 12];
const MOST_ADDRESSES: usize = 200;
const MOST_WORKED_OUT: usize = 8;

#[derive(Default)]
pub(crate) struct Aids {
    /// The address after the instruction that has raised an error.
    pub(super) raised_at: Code,
    /// The address after the program's latest last call into the library, and where that call returns to.
    pub last_call: (Code, Code),
    /// The addresses at which the latest error found the running clauses, innermost first. The code may be gone.
    addresses: Vec<Code>,
    noted_call: (Code, Code),
    /// The ball that has left a nested query, and that the query around it will throw again.
    pub(super) escaped: Option<Term>,
    /// The cure for the error that the library is about to raise, and that for the latest error.
    pub next_hint: Option<String>,
    pub hint: Option<String>,
    /// Counts the changes to dynamic predicates, and the assignments that backtracking does not undo.
    pub changes: u64,
    /// Reads one key from the terminal. It gives nothing for Ctrl-C.
    pub read_key: Option<Box<dyn FnMut() -> Option<char>>>,
}

/// A call of one of the program's predicates that an error came through.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Caller {
    pub functor: Functor,
    /// The file and line of the clause, unless it had made its last call and is one of several.
    pub place: Option<(Atom, u32)>,
}

#[derive(Default)]
pub(crate) struct Origin {
    /// The built-in, library or unknown predicate that the program had called.
    pub called: Option<Functor>,
    /// Innermost first.
    pub callers: Vec<Caller>,
}

fn place(clause: &Clause) -> Option<(Atom, u32)> {
    clause.source.as_ref().map(|source| (source.file, source.line))
}

impl Machine {
    /// Has a last call note its place, if it leaves the program.
    pub(super) fn mark_last_call(&self, instr: &mut Instr) {
        if let Instr::Execute { loads, pred } | Instr::LeaveAndExecute { loads, pred } = *instr
            && !self.is_the_programs(pred)
        {
            *instr =
                Instr::ExecuteNoted { loads, pred, framed: matches!(instr, Instr::LeaveAndExecute { .. }) };
        }
    }

    /// Notes the running clauses before an error unwinds them.
    pub(super) fn note_error(&mut self, ball: Term, may_be_caught: bool) {
        if self.aids.escaped.take() != Some(ball) {
            self.aids.addresses.clear();
            (self.aids.noted_call, self.aids.hint) = (self.aids.last_call, self.aids.next_hint.take());
        }
        let mut addresses = std::mem::take(&mut self.aids.addresses);
        addresses.extend([std::mem::take(&mut self.aids.raised_at), self.continuation]);
        let (mut frame, base) = (self.frame, self.choices[self.base].frame);
        for _ in 0..MOST_FRAMES[usize::from(may_be_caught)] {
            if frame <= base || addresses.len() >= MOST_ADDRESSES {
                break;
            }
            let (parent, continuation) = self.parent(frame);
            addresses.extend(Some(continuation).filter(|it| addresses.last() != Some(it)));
            frame = parent;
        }
        self.aids.addresses = addresses;
    }

    /// Where the latest error came from. It is told only once.
    pub fn take_origin(&mut self) -> Origin {
        let (addresses, (noted, returns_to)) =
            (std::mem::take(&mut self.aids.addresses), self.aids.noted_call);
        self.aids.escaped = None;
        let (code, mut origin, mut is_in_library) = (self.code_of_the_program(), Origin::default(), false);
        let owner = |address: Code| {
            code.iter().find(|(start, end, _)| *start < address && address.address() <= *end).map(|it| it.2)
        };
        let mut is_innermost = true;
        for address in addresses {
            let last_call = Some(noted).filter(|_| address == returns_to && is_in_library);
            for address in last_call.into_iter().chain([address]) {
                is_in_library = true;
                let Some(caller) = owner(address) else { continue };
                is_in_library = false;
                // The address lies in live code, so its instruction can be read.
                let callee = match address.offset(-1).read() {
                    Instr::Call { pred, .. }
                    | Instr::CallWithVar { pred, .. }
                    | Instr::ExecuteNoted { pred, .. }
                    | Instr::Execute { pred, .. }
                    | Instr::LeaveAndExecute { pred, .. } => Some(pred),
                    _ => None,
                };
                let is_repeat = caller.is_some() && origin.callers.last() == caller.as_ref();
                match callee.map(|pred| (self.is_the_programs(pred), pred)) {
                    _ if is_repeat => {}
                    Some((true, pred)) => {
                        let inner = origin.callers.last().map(|inner| inner.functor);
                        origin.callers.extend(self.callers_without_frames(pred, inner).into_iter().rev());
                    }
                    Some((false, pred)) if is_innermost => origin.called = Some(self.db[pred].functor),
                    _ => {}
                }
                origin.callers.extend(caller.filter(|_| !is_repeat));
                is_innermost = false;
            }
        }
        origin
    }

    /// Whether a call of this predicate stays within the program's own clauses.
    fn is_the_programs(&self, pred: PredId) -> bool {
        let pred = &self.db[self.db[pred].import.unwrap_or(pred)];
        pred.defined && !self.is_library(pred.module)
    }

    /// The predicates that a compiled clause calls last, if they are the program's.
    fn last_callees(&self, clause: &Clause) -> Vec<PredId> {
        let Some(code) = clause.compiled.borrow().clone() else { return Vec::new() };
        let callee = |instr| match instr {
            Instr::Execute { pred, .. } | Instr::LeaveAndExecute { pred, .. } => {
                Some(self.db[pred].import.unwrap_or(pred))
            }
            _ => None,
        };
        code.instrs().iter().copied().filter_map(callee).collect()
    }

    fn leads_to(&self, start: PredId, wanted: Functor, avoided: &[PredId]) -> bool {
        let (mut waiting, mut seen) = (vec![start], FxHashSet::from_iter(avoided.iter().copied()));
        while let Some(pred) = waiting.pop() {
            if self.db[pred].functor == wanted {
                return true;
            } else if seen.insert(pred) {
                waiting.extend(self.db[pred].clauses.iter().flat_map(|clause| self.last_callees(clause)));
            }
        }
        false
    }

    /// The calls between that of `pred` and the inner one, outermost first. Each has made its last call and left no
    /// frame, so they are worked out from the code, for as long as only one clause can have led on.
    fn callers_without_frames(&self, pred: PredId, inner: Option<Functor>) -> Vec<Caller> {
        let (mut callers, mut passed, mut next) =
            (Vec::new(), Vec::new(), Some(self.db[pred].import.unwrap_or(pred)));
        while let Some(id) =
            next.filter(|&id| Some(self.db[id].functor) != inner && passed.len() < MOST_WORKED_OUT)
        {
            passed.push(id);
            let pred = &self.db[id];
            let calls = pred
                .clauses
                .iter()
                .flat_map(|clause| self.last_callees(clause).into_iter().map(move |it| (clause, it)));
            let ways: Vec<_> = calls
                .filter(|way| inner.is_some_and(|inner| self.leads_to(way.1, inner, &passed)))
                .take(2)
                .collect();
            let only = ways.first().filter(|_| ways.len() == 1);
            let clause =
                only.map(|way| way.0).or(pred.clauses.iter().next().filter(|_| pred.clauses.count == 1));
            callers.push(Caller { functor: pred.functor, place: clause.and_then(|it| place(it)) });
            next = only.map(|way| way.1);
        }
        callers
    }

    /// The extent of each compiled clause of the program, and of each compiled goal, which has no caller to name.
    fn code_of_the_program(&self) -> Vec<(Code, *const Instr, Option<Caller>)> {
        let is_own = |shape: &[Term]| shape[0].as_atom().is_some_and(|module| !self.library.owns(module));
        let goals = self.db.called.iter().filter(|(shape, _)| is_own(shape));
        let mut extents: Vec<_> = goals.map(|(_, code)| (code.entry, code.end, None)).collect();
        for pred in self.db.ids().map(|id| &self.db[id]).filter(|pred| !self.library.owns(pred.module)) {
            for clause in pred.clauses.iter() {
                let caller = Caller { functor: pred.functor, place: place(clause) };
                let own = clause.compiled.borrow().as_ref().map(|code| code.extents()).unwrap_or_default();
                extents.extend(own.into_iter().map(|(start, end)| (start, end, Some(caller))));
            }
        }
        extents
    }
}
