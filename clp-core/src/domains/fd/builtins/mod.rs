//! The primitives under `clpfd*.pl`.

/// A deterministic built-in that works on the [`Bridge`](super::Bridge) alone.
macro_rules! fd {
    ($name:literal, $arity:literal, $run:expr $(,)?) => {
        $crate::machine::det($name, $arity, |m, a| {
            type Term = $crate::term::Term;
            let run: fn(&mut $crate::domains::fd::Bridge, &[Term]) -> $crate::term::error::Res<bool> = $run;
            let mut bridge = m.fd();
            if bridge.defer_for_dormant($name, a) { Ok(true) } else { run(&mut bridge, a) }
        })
    };
}

pub(super) mod conflict;
mod counting;
mod domains;
mod globals;
mod labeling;
mod learning;
mod relations;
mod trial;
mod walk;

use crate::machine::Builtin;

pub(crate) const BUILTINS: [&[Builtin]; 9] = [
    conflict::BUILTINS,
    counting::BUILTINS,
    domains::BUILTINS,
    globals::BUILTINS,
    labeling::BUILTINS,
    learning::BUILTINS,
    relations::BUILTINS,
    trial::BUILTINS,
    walk::BUILTINS,
];
