//! Solves models from text.
#![allow(dead_code, reason = "each test file uses some of this")]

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

/// The proved best value of the objective, if there is a solution.
pub fn optimum(instance: &Instance, options: &Options) -> Option<String> {
    let (mut printer, mut best) = (instance.printer(), None);
    let outcome =
        fd_solver::solve(instance.model(), instance.search(), options, &mut |solution: &Solution| {
            best = printer.objective(solution);
            ControlFlow::Continue(())
        });
    assert_eq!(outcome.status, Status::Complete);
    best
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

/// Calls `test` with the declarations, the call and the number of solutions of each case in globals.txt.
pub fn for_each_global(mut test: impl FnMut(&str, &str, usize)) {
    let (mut declarations, mut cases) = ("", 0);
    for line in
        include_str!("../globals.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
    {
        if let Some(text) = line.strip_prefix("= ") {
            declarations = text;
        } else {
            let (count, call) = line.split_once(": ").unwrap();
            test(declarations, call, count.parse().unwrap());
            cases += 1;
        }
    }
    assert!(cases > 100);
}

/// How many seeds a random test tries. `HORNBEAM_TEST_SEEDS` asks for more.
pub fn rounds(usual: u64) -> u64 {
    std::env::var("HORNBEAM_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// A linear congruential generator, from its seed.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }
}
