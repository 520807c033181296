//! Prolog text: reading and writing terms under a table of operators.

mod hints;
mod layout;
mod lexer;
mod operators;
mod parser;
mod recover;
mod spelling;
mod writer;

pub(crate) use hints::split_neck;
pub(crate) use layout::{Layout, NodeId};
pub(crate) use lexer::{SyntaxError, parse_number};
pub use lexer::{clause_length, has_tokens, queries};
pub(crate) use operators::{Fixity, OpType, Operators};
pub(crate) use parser::{DoubleQuotes, Parser, ReadTerm};
pub(crate) use recover::{next_clause, spellings};
pub(crate) use spelling::{is_symbol, number_text, variable_name};
pub(crate) use writer::{WriteOptions, write_term};

/// How to turn on SICStus Prolog's dialect.
pub(crate) const SICSTUS_HINT: &str =
    "run with --dialect sicstus, or start with :- expects_dialect(sicstus).";
