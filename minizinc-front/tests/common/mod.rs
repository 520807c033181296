//! Solves models from text.

use std::ops::ControlFlow;

use fd_solver::{Options, Solution, Status};
use minizinc_front::{Compiler, Instance};

pub fn compiler(model: &str) -> Compiler {
    let mut compiler = Compiler::new();
    compiler.add_text("model.mzn", model);
    compiler
}

pub fn compile(compiler: &Compiler, model: &str) -> Instance {
    compiler.compile().unwrap_or_else(|error| panic!("{error}\nin {model}"))
}

/// The text of every solution, or of each better one, in the order found.
pub fn solve(instance: &Instance, mut options: Options) -> Vec<String> {
    let (mut printer, mut texts) = (instance.printer(), Vec::new());
    options.enumerate = true;
    let outcome =
        fd_solver::solve(instance.model(), instance.search(), &options, &mut |solution: &Solution| {
            texts.push(printer.text(solution).unwrap_or_else(|error| error.to_string()));
            ControlFlow::Continue(())
        });
    assert_eq!(outcome.status, Status::Complete);
    texts
}

pub fn sorted(mut texts: Vec<String>) -> Vec<String> {
    texts.sort();
    texts
}

/// The instance that comes of writing FlatZinc and reading it back.
pub fn through_flatzinc(instance: &Instance) -> Instance {
    let mut bytes = Vec::new();
    instance.write_flatzinc(&mut bytes).unwrap();
    let (mut compiler, text) = (Compiler::new(), String::from_utf8(bytes).unwrap());
    compile(compiler.add_text("model.fzn", &text), &text)
}
