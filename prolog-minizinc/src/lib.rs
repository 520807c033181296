//! `library(minizinc)`: a Prolog program gives a MiniZinc model its data, and gets its solutions on backtracking.
//!
//! ```
//! let mut prolog = clp_core::Prolog::new(Default::default());
//! prolog.add_library(prolog_minizinc::library());
//! prolog.run("use_module(library(minizinc))")?;
//! let goal = r#"minizinc(text("int: n; var 1..n: x; constraint x * x = n;"), [n = 49], [x = 7])"#;
//! assert!(prolog.run(goal)?);
//! # Ok::<(), clp_core::Error>(())
//! ```

mod call;
mod data;
mod job;
mod replay;

use clp_core::Extension;

/// The library, for [`clp_core::Prolog::add_library`].
pub fn library() -> Extension {
    let library = Extension::new("minizinc", include_str!("minizinc.pl"));
    if cfg!(target_family = "wasm") {
        library.predicate("solve_", 5, replay::Replay::start)
    } else {
        library.predicate("solve_", 5, call::Call::start)
    }
}
