//! What is known of a program or a model without running it: its faults, and what each name in it means.
//!
//! This crate knows neither language. `clp_core::Prolog::analyse` and `minizinc_front::Compiler::analyse` each fill
//! an [`Analysis`], and never fail: whatever is wrong with a text is a [`Diagnostic`]. `hornbeam check`, the language
//! server and the playground then ask the same questions of it.
//!
//! ```
//! use hornbeam_analysis::{Analysis, Kind, Place, Symbol};
//!
//! let mut analysis = Analysis::new(Vec::new);
//! let file = analysis.add_source("sum.mzn".as_ref(), "int: n; int: m = n;");
//! let mut symbol = Symbol::new("n", Kind::Parameter);
//! symbol.definitions.push(Place::new(file, 5..6));
//! symbol.uses.push(Place::new(file, 17..18));
//! analysis.symbols.push(symbol);
//! assert_eq!(analysis.definitions(file, 17), [Place::new(file, 5..6)]);
//! ```

#![warn(missing_debug_implementations)]

mod facts;
mod mend;
mod questions;
mod source;

pub use facts::{Analysis, Diagnostic, Kind, Place, Severity, Symbol};
pub use mend::{Cause, Draft, Spares};
pub use questions::Call;
pub use source::Source;
