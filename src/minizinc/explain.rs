//! What is said of a model that has no solution: the core of its assumptions, `--explain` and `--repair`.

use std::io::{self, IsTerminal, Write};

use minizinc_front::{Compiler, Instance, Question};
use serde_json::json;

use super::SolveArgs;
use super::report::Report;
use crate::report::Failure;

/// This goes before the verdict.
pub fn core(compiler: &Compiler, instance: &Instance, report: &mut Report) -> io::Result<()> {
    compiler.core(instance).into_iter().try_for_each(|core| {
        report
            .either(&format!("%%%mzn-core: [{}]\n", core.join(", ")), json!({ "type": "core", "core": core }))
    })
}

pub fn explain(compiler: &Compiler, args: &SolveArgs, report: &mut Report) -> Result<(), Failure> {
    let questions = [(args.explain, Question::Conflict), (args.repair, Question::Repair)];
    for (_, question) in questions.into_iter().filter(|it| it.0) {
        report.out.flush()?;
        let explanation = compiler.explain(question)?;
        report.either(
            &explanation.to_string(),
            serde_json::from_str(&explanation.json()).unwrap_or_default(),
        )?;
    }
    if args.explain && !args.repair && io::stderr().is_terminal() {
        report.out.flush()?;
        _ = writeln!(io::stderr(), "hint: `--repair` gives the fewest constraints to drop for a solution");
    }
    Ok(())
}
