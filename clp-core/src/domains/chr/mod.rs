//! Constraint handling rules: `library(chr)`.
//!
//! `program.pl` reads a file's rules, and `compiler.pl` turns them into clauses. Those work on a store that is all
//! on the heap, so that backtracking restores it, through the built-ins here.

mod builtins;
mod history;
mod store;
mod watchers;

pub(crate) use builtins::BUILTINS;

use crate::library::{Bundled, explicit};

pub(crate) const LIBRARIES: &[Bundled] = &[explicit(
    "chr chr/chr_runtime",
    &[include_str!("chr.pl"), include_str!("program.pl"), include_str!("compiler.pl")],
)];
