//! The flags that change how the engine behaves.

use rustc_hash::FxHashMap;

use crate::syntax::DoubleQuotes;
use crate::term::{Atom, Record};

pub(crate) struct Flags {
    pub double_quotes: DoubleQuotes,
    /// What calling an unknown predicate leads to: `error`, `warning` or `fail`.
    pub unknown: &'static str,
    pub warn_singletons: bool,
    pub warn_discontiguous: bool,

    /// The most bytes for clauses, atoms, tables and text streams.
    pub database_limit: usize,
    pub argv: Vec<String>,
    /// The flags that a program has set, which have no effect on the engine.
    pub others: FxHashMap<Atom, Record>,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            double_quotes: DoubleQuotes::String,
            unknown: "error",
            warn_singletons: true,
            warn_discontiguous: true,

            database_limit: usize::MAX,
            argv: Vec::new(),
            others: FxHashMap::default(),
        }
    }
}
