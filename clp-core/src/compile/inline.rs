//! Emits the built-ins that run within their caller's clause.

use super::emit::Emitter;
use crate::code::{BuiltinId, Instr, Reg};
use crate::term::{Functor, Heap, Term};

/// A built-in with an instruction of its own, for when its results go to variables that occur for the first time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shortcut {
    Arg,
    Functor,
    Compare,
}

impl Shortcut {
    pub fn of(heap: &Heap, functor: Functor) -> Option<Self> {
        match (&**heap.name(functor.name()), functor.arity()) {
            ("arg", 3) => Some(Self::Arg),
            ("functor", 3) => Some(Self::Functor),
            ("compare", 3) => Some(Self::Compare),
            _ => None,
        }
    }
}

impl Emitter<'_> {
    pub fn inline(&mut self, builtin: BuiltinId, shortcut: Option<Shortcut>, terms: &[Term]) {
        let is_result = |index: usize| {
            let mut others = terms.iter().enumerate().filter(|other| other.0 != index);
            self.vars.is_fresh(terms[index])
                && !others.any(|(_, &other)| self.heap.occurs_in(terms[index], other))
        };
        match shortcut {
            Some(Shortcut::Compare) if is_result(0) => {
                let (left, right) = (self.operand(terms[1]), self.operand(terms[2]));
                let to = self.define(terms[0], true);
                self.code.push(Instr::Ordering { to, left, right });
            }
            Some(Shortcut::Arg) if is_result(2) => {
                let [index, term] = [terms[0], terms[1]].map(|term| self.operand(term));
                let to = self.define(terms[2], false);
                self.with_shortcut(builtin, [index, term, to], 1, |offset| Instr::Arg {
                    to,
                    index,
                    term,
                    offset,
                });
            }
            Some(Shortcut::Functor) if is_result(1) && is_result(2) => {
                let term = self.operand(terms[0]);
                let [name, arity] = [terms[1], terms[2]].map(|var| self.define(var, false));
                let shortcut = |offset| Instr::Functor { term, name, arity, offset };
                self.with_shortcut(builtin, [term, name, arity], 2, shortcut);
            }
            _ => {
                let registers: Vec<Reg> = terms.iter().map(|&term| self.operand(term)).collect();
                // The instruction reads three registers, so each must hold a term.
                let filler = registers.first().copied().unwrap_or_else(|| self.operand(Term::NIL));
                let args = std::array::from_fn(|i| registers.get(i).copied().unwrap_or(filler));
                self.code.push(Instr::Inline { args, builtin });
                self.may_have_bound = true;
            }
        }
    }

    /// Emits a shortcut, and the general code that it can jump over. The last arguments are its `results`.
    fn with_shortcut(
        &mut self,
        builtin: BuiltinId,
        args: [Reg; 3],
        results: usize,
        shortcut: impl FnOnce(i32) -> Instr,
    ) {
        self.code.push(shortcut(results as i32 + 2));
        self.code.extend(args[3 - results..].iter().map(|&to| Instr::PutVar { to, also: to }));
        self.code.push(Instr::Inline { args, builtin });
        self.wake();
    }
}
