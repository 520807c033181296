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

mod arith;
mod builtins;
mod compare;
mod engine;
mod error;
mod fd;
mod flags;
mod library;
mod load;
mod messages;
mod prolog;
mod query;
mod stream;
mod syntax;
mod tables;
mod term;
mod tree;

pub use compare::Trial;
pub use load::ReadSource;
pub use prolog::{Error, Options, Prolog};
pub use query::{Answer, Query};
pub use syntax::{clause_length, has_tokens};
pub use tree::{ComputationRule, SearchRule, Tree, TreeLeaf, TreeNode, TreeOptions, TreeStep};

/// The bytes that the heap and the stacks may take together, unless [`Options`] says otherwise.
pub const DEFAULT_STACK_LIMIT: usize = 1 << 30;
