//! What a built-in predicate is.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::Machine;
use crate::code::{BuiltinId, Code, Instr, PredId};
use crate::term::error::Res;
use crate::term::{Functor, Heap, Term};

/// Where the machine goes after a control built-in.
pub(crate) enum Flow {
    Proceed,
    Fail,
    /// On to a predicate, whose arguments are in the registers.
    Call(PredId),
    Jump(Target),
}

/// Code that the machine itself has chosen to go on with.
pub(crate) struct Target(pub(super) Code);

impl Flow {
    /// Out of the run loop, as at a solution.
    pub const EXIT: Self = Self::Jump(Target(Code::constant(&[Instr::Exit])));
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(succeeded: bool) -> Self {
        if succeeded { Self::Proceed } else { Self::Fail }
    }
}

/// A built-in that succeeds at most once. Its arguments come dereferenced.
type Det = fn(&mut Machine, &[Term]) -> Res<bool>;

/// A built-in that reads the registers itself.
type Control = fn(&mut Machine) -> Res<Flow>;

#[derive(Clone, Copy)]
pub(crate) enum Run {
    Det(Det),
    Control(Control),
}

#[derive(Clone, Copy)]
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
pub(crate) const fn control(name: &'static str, arity: usize, run: Control) -> Builtin {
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

/// The built-ins of one machine, by number and by name.
#[derive(Default)]
pub(crate) struct Builtins {
    all: Vec<Builtin>,
    by_name: FxHashMap<Functor, BuiltinId>,
    /// The functions that choice points have led to, each with the code that calls it.
    alternatives: Vec<(Control, Code)>,
}

impl Index<BuiltinId> for Builtins {
    type Output = Builtin;

    #[inline(always)]
    fn index(&self, id: BuiltinId) -> &Builtin {
        &self.all[usize::from(id.0)]
    }
}

impl Builtins {
    pub fn new(heap: &mut Heap, builtins: impl Iterator<Item = &'static Builtin>) -> Self {
        let all: Vec<Builtin> = builtins.copied().collect();
        let named = |(builtin, id): (&Builtin, u16)| {
            (Functor::new(heap.intern(builtin.name), builtin.arity), BuiltinId(id))
        };
        Self { by_name: all.iter().zip(0..).map(named).collect(), all, alternatives: Vec::new() }
    }

    pub fn find(&self, functor: Functor) -> Option<BuiltinId> {
        self.by_name.get(&functor).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = Functor> {
        self.by_name.keys().copied()
    }
}

impl Machine {
    /// Leaves a choice point that restores the first `saved` registers and runs a function, which must
    /// update or pop the choice point.
    pub fn push_redo(&mut self, function: Control, saved: usize) {
        let Builtins { all, alternatives, .. } = &mut self.builtins;
        let known = alternatives.iter().find(|known| std::ptr::fn_addr_eq(known.0, function));
        let code = known.map(|known| known.1).unwrap_or_else(|| {
            let code = self.db.keep.code(vec![Instr::Builtin { builtin: BuiltinId(all.len() as u16) }]);
            all.push(control("$redo", 0, function));
            alternatives.push((function, code));
            code
        });
        self.push_choice(code, saved);
    }

    /// Whether some choice point would run this function.
    pub fn has_redo(&self, function: Control) -> bool {
        let choices = self.choices.slice(0..self.choices.top);
        let mut known =
            self.builtins.alternatives.iter().filter(|known| std::ptr::fn_addr_eq(known.0, function));
        known.any(|known| choices.iter().any(|choice| choice.alternative == known.1))
    }
}
