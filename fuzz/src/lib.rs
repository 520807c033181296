//! What the MiniZinc targets share.

use std::io;
use std::ops::ControlFlow;
use std::time::Duration;

use fd_solver::clock::Instant;
use fd_solver::{Limits, Options, Solution};
use minizinc_front::Compiler;

/// Compiles the named texts, solves for a moment and prints. Includes may name only the built-in library.
///
/// With debug assertions on, the solver holds each solution against the constraints.
pub fn solve(inputs: &[(&str, &str)]) {
    let mut compiler = Compiler::new();
    compiler.limits(a_moment()).read_with(|_| Err(io::ErrorKind::NotFound.into()));
    for &(name, text) in inputs {
        compiler.add_text(name, text);
    }
    let instance = match compiler.compile() {
        Ok(instance) => instance,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    _ = instance.write_flatzinc(&mut io::sink());
    let (mut printer, mut options, mut left) = (instance.printer(), Options::default(), 3);
    (options.limits, options.enumerate) = (a_moment(), true);
    fd_solver::solve(instance.model(), instance.search(), &options, &mut |solution: &Solution| {
        _ = printer.text(solution);
        left -= 1;
        if left > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
}

fn a_moment() -> Limits {
    let mut limits = Limits::default();
    limits.deadline = Some(Instant::now() + Duration::from_millis(20));
    limits
}
