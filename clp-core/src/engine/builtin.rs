//! What a built-in predicate is.

use super::{Machine, PredId};
use crate::term::Term;
use crate::term::error::Res;

/// Where the machine goes after a control built-in.
pub(crate) enum Flow {
    Proceed,
    Fail,
    /// On to a predicate, whose arguments are in the registers.
    Call(PredId),
    Jump(super::Code),
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(succeeded: bool) -> Self {
        if succeeded { Self::Proceed } else { Self::Fail }
    }
}

/// A built-in that succeeds at most once. Its arguments come dereferenced.
type Det = fn(&mut Machine, &[Term]) -> Res<bool>;

#[derive(Clone, Copy)]
pub(crate) enum Run {
    Det(Det),
    Control(fn(&mut Machine) -> Res<Flow>),
}

pub(crate) struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// A bit for each argument that is qualified with the caller's module.
    pub meta: u32,
    /// Whether it runs within its caller's clause, with the registers kept.
    pub inline: bool,
    pub run: Run,
}

/// The most arguments that a deterministic built-in can have.
pub(super) const MAX_DET_ARITY: usize = 8;

/// A deterministic built-in that runs no Prolog goal.
pub(crate) const fn det(name: &'static str, arity: usize, run: Det) -> Builtin {
    Builtin { inline: arity <= 3, ..nested(name, arity, run) }
}

/// A deterministic built-in that may run goals through [`Machine::once`].
pub(crate) const fn nested(name: &'static str, arity: usize, run: Det) -> Builtin {
    assert!(arity <= MAX_DET_ARITY);
    Builtin { name, arity, meta: 0, inline: false, run: Run::Det(run) }
}

/// A built-in that reads the registers itself, and may leave a choice point or call a goal.
pub(crate) const fn control(name: &'static str, arity: usize, run: fn(&mut Machine) -> Res<Flow>) -> Builtin {
    Builtin { name, arity, meta: 0, inline: false, run: Run::Control(run) }
}

/// The name and arity of the predicate or function that raised an error.
pub(super) type Place = (&'static str, usize);

impl Builtin {
    pub(super) fn place(&self) -> Place {
        (self.name, self.arity)
    }

    /// Marks an argument, counted from 0, as a goal, a clause or a name in the caller's module.
    pub const fn meta(self, argument: usize) -> Self {
        Self { meta: self.meta | 1 << argument, ..self }
    }
}

/// The alternative of a choice point that a control built-in leaves: it runs a function on the
/// restored registers, which must update or pop the choice point.
macro_rules! redo {
    ($function:expr) => {{
        const CODE: &[$crate::engine::Instr] =
            &[$crate::engine::Instr::Builtin { builtin: &$crate::engine::control("$redo", 0, $function) }];
        $crate::engine::Code::constant(CODE)
    }};
}
pub(crate) use redo;
