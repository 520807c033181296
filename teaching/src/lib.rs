//! Shows students what they would otherwise draw by hand. Every figure comes from a real run.
//!
//! [`compare`] runs one problem under each search strategy, [`tree`] grows the SLD tree of a goal, and [`logic`]
//! analyses a formula. Each returns text, JSON or a page, and reads files only through its [`Program`].
//!
//! ```
//! use teaching::{Program, compare};
//!
//! let mut program = Program::new(|_| Ok("var 1..3: x; var 1..3: y; constraint x < y;".into()));
//! program.files.push("less.mzn".into());
//! let comparison = compare::run(&program, &compare::Request::default(), &mut |_| {})?;
//! assert!(comparison.agrees());
//! assert_eq!(compare::json(&[comparison])["strategies"][0]["leaves"], 9);
//! # Ok::<(), teaching::Error>(())
//! ```

#![warn(missing_debug_implementations, clippy::missing_errors_doc)]

pub mod compare;
pub mod logic;
mod page;
mod program;
pub mod tree;

pub use program::{Error, Language, Program};
