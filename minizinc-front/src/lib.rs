//! A MiniZinc compiler for [`fd_solver`]. It also reads `.dzn`, JSON and FlatZinc, and writes FlatZinc.
//!
//! A [`Compiler`] gathers a model and its data, and gives an [`Instance`]: a solver model, the search that it
//! asks for, and the means to print its solutions.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! let mut compiler = minizinc_front::Compiler::new();
//! compiler.add_text("sum.mzn", "int: n; var 1..n: x; var 1..n: y; constraint x * y = 12 /\\ x + 1 = y;");
//! compiler.add_text("sum.dzn", "n = 9;");
//! let instance = compiler.compile()?;
//!
//! let (mut printer, mut texts) = (instance.printer(), Vec::new());
//! fd_solver::solve(instance.model(), instance.search(), &Default::default(), &mut |solution: &_| {
//!     texts.push(printer.text(solution));
//!     ControlFlow::Continue(())
//! });
//! assert_eq!(texts.remove(0)?, "x = 3;\ny = 4;\n");
//! # Ok::<(), minizinc_front::Error>(())
//! ```
//!
//! A compiler and its instance stay on the thread that made them. The model and the search that an instance
//! holds may be shared with any thread.

mod check;
mod compiler;
mod error;
mod eval;
mod export;
mod flat;
mod flatten;
mod flatzinc;
mod instance;
mod interface;
mod ir;
mod library;
mod load;
mod modulo;
mod packed;
mod print;
mod restart;
mod search;
mod solution_checker;
mod source;
mod stack;
mod syntax;
mod types;
mod value;

pub use compiler::Compiler;
pub use error::Error;
pub use export::{FlatZincForm, solver_library};
pub use instance::{Instance, Message, Origin, Variable, VariableKind};
pub use print::{Format, Mode, Printer, Section};
pub use solution_checker::{Review, SolutionChecker};
pub use source::Location;
