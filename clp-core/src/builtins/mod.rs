//! The built-in predicates that are written in Rust. Each file has a table of them.

mod attributes;
mod control;
mod database;
mod dicts;
mod digests;
mod files;
mod flags;
mod foreign;
mod format;
mod globals;
pub(crate) mod help;
mod io;
mod lists;
mod loading;
mod modules;
mod read_write;
mod regex;
mod system;
mod tabling;
mod terms;
mod text;

use crate::machine::Builtin;

pub(crate) fn all() -> impl Iterator<Item = &'static Builtin> {
    let tables = [
        attributes::BUILTINS,
        control::BUILTINS,
        database::BUILTINS,
        dicts::BUILTINS,
        digests::BUILTINS,
        files::BUILTINS,
        flags::BUILTINS,
        foreign::BUILTINS,
        format::BUILTINS,
        globals::BUILTINS,
        help::BUILTINS,
        io::BUILTINS,
        lists::BUILTINS,
        loading::BUILTINS,
        modules::BUILTINS,
        read_write::BUILTINS,
        regex::BUILTINS,
        system::BUILTINS,
        tabling::BUILTINS,
        terms::BUILTINS,
        text::BUILTINS,
    ];
    tables.into_iter().flatten()
}
