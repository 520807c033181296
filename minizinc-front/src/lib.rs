//! A MiniZinc compiler for [`fd_solver`]. It also reads `.dzn`, JSON and FlatZinc, and writes FlatZinc.
//!
//! A [`Compiler`] gathers a model and its data, and gives an [`Instance`]: a solver model, the search that it
//! asks for, and the means to print its solutions. A [`Runner`] searches it, and gives each solution as text or as
//! typed values.
//!
//! ```
//! use minizinc_front::{Compiler, Datum, Error, Event, Pace, Runner, Verdict};
//!
//! let mut compiler = Compiler::new();
//! compiler.add_text("sum.mzn", "int: n; var 1..n: x; var 1..n: y; constraint x * y = 12 /\\ x + 1 = y;");
//! compiler.add_text("sum.dzn", "n = 9;");
//! let instance = compiler.compile()?;
//!
//! let runner = Runner::new(&compiler, &instance, Default::default())?;
//! let ending = runner.run::<Error>(&|| Pace::Each, &mut |event| {
//!     if let Event::Solution(mut found) = event {
//!         assert_eq!(found.sections()?[0].text, "x = 3;\ny = 4;\n");
//!         assert_eq!(found.values()?[0], ("x".into(), Datum::Int(3)));
//!     }
//!     Ok(())
//! })?;
//! assert_eq!(ending.verdict?, Verdict::Satisfied);
//! # Ok::<(), Error>(())
//! ```
//!
//! A compiler and its instance stay on the thread that made them. The model and the search that an instance
//! holds may be shared with any thread.

mod analysis;
mod charted;
mod check;
mod compiler;
mod error;
mod eval;
mod explanation;
mod export;
mod flat;
mod flatten;
mod flatzinc;
mod foreign;
mod goals;
mod instance;
mod interface;
mod ir;
mod library;
mod load;
mod modulo;
mod packed;
mod print;
mod restart;
mod runner;
mod search;
mod solution_checker;
mod source;
mod stack;
mod standing;
mod start;
mod syntax;
mod types;
mod value;

pub use compiler::Compiler;
pub use error::Error;
pub use eval::Datum;
pub use explanation::{Explanation, Question};
pub use export::{FlatZincForm, solver_library};
pub use instance::{Instance, Message, Origin, Variable, VariableKind};
pub use print::{Format, Mode, Printer, Section};
pub use runner::{Event, Found, Pace, Repeats, Runner};
pub use solution_checker::{Review, SolutionChecker};
pub use source::Location;
pub use standing::{Attainment, Ending, Standing, Verdict};
