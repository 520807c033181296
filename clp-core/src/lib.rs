//! A Prolog system in SWI-Prolog's dialect, with a native `library(clpfd)`.
//!
//! ```
//! use clp_core::{Options, Prolog};
//!
//! let mut prolog = Prolog::new(Options::default());
//! prolog.consult_text(
//!     "halves.pl",
//!     ":- use_module(library(clpfd)).
//!      halves(Whole, Half) :- Whole #= 2 * Half.",
//! )?;
//! let answers: Vec<String> = prolog
//!     .query("X in 3..7, halves(X, Y), label([X])")?
//!     .map(|answer| answer.map(|answer| answer.to_string()))
//!     .collect::<Result<_, _>>()?;
//! assert_eq!(answers, ["X = 4,\nY = 2", "X = 6,\nY = 3"]);
//! # Ok::<(), clp_core::Error>(())
//! ```

#![warn(missing_debug_implementations, clippy::missing_errors_doc)]

mod analysis;
mod api;
mod arith;
mod builtins;
mod code;
mod compile;
mod database;
mod diagnosis;
mod domains;
mod files;
mod library;
mod load;
mod machine;
mod messages;
mod stream;
mod syntax;
mod term;

pub use api::{
    Answer, ComputationRule, Counting, Error, Extension, Options, Prolog, Query, SearchRule, Survey, Tree,
    TreeLeaf, TreeNode, TreeOptions, TreeRound, TreeStep, Trial, TrialOptions,
};
pub use files::{Files, WriteMode};
pub use machine::foreign::{Context, Solutions};
pub use syntax::{clause_length, has_tokens, queries};
pub use term::{Exact, Value};
