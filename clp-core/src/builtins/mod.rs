//! The built-in predicates that are written in Rust. Each file has a table of them.

mod attributes;
mod control;
mod database;
mod format;
mod io;
mod lists;
mod loading;
mod read_write;
mod system;
mod tabling;
mod terms;
mod text;

use crate::engine::Builtin;

pub(crate) fn all() -> impl Iterator<Item = &'static Builtin> {
    let tables = [
        attributes::BUILTINS,
        control::BUILTINS,
        database::BUILTINS,
        format::BUILTINS,
        io::BUILTINS,
        lists::BUILTINS,
        loading::BUILTINS,
        read_write::BUILTINS,
        system::BUILTINS,
        tabling::BUILTINS,
        terms::BUILTINS,
        text::BUILTINS,
    ];
    tables.into_iter().chain(crate::fd::BUILTINS).flatten()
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
