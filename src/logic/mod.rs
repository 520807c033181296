//! The `logic` command: propositional formulas, and unification.

mod decide;
mod formula;
mod normal;
mod parse;
mod proof;
mod prover;
mod report;
mod unify;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::report::Failure;
use report::Report;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hornbeam logic '(p -> q) & ~q -> ~p'
  hornbeam logic 'p, p -> q |= q' --proof
  hornbeam logic '~(p & q) == ~p | ~q'
  hornbeam logic --unify 'f(X, g(Y))' 'f(a, g(X))'")]
pub struct LogicArgs {
    /// A formula, `PREMISES |= CONCLUSION` or `A == B`; `-` is standard input
    #[arg(required_unless_present = "unify")]
    formula: Option<String>,
    /// Give a proof by natural deduction
    #[arg(long)]
    proof: bool,
    /// Find the most general unifier of two Prolog terms, step by step
    #[arg(long, num_args = 2, value_names = ["T1", "T2"], allow_hyphen_values = true, conflicts_with_all = ["formula", "proof"])]
    unify: Option<Vec<String>>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn answer(args: &LogicArgs) -> Result<String, String> {
    let report = match (args.unify.as_deref(), args.formula.as_deref()) {
        (Some([left, right, ..]), _) => {
            let mut blanks = 0;
            Report::of_unifying(parse::term(left, &mut blanks)?, parse::term(right, &mut blanks)?)?
        }
        (_, Some("-")) => {
            let text = crate::source::read(Path::new("-"))
                .map_err(|error| format!("cannot read the standard input: {error}"))?;
            Report::of(&parse::question(&text)?, args.proof)?
        }
        (_, text) => Report::of(&parse::question(text.unwrap_or_default())?, args.proof)?,
    };
    Ok(if args.json { format!("{}\n", report.json) } else { report.text })
}

fn print_answer(args: LogicArgs) -> Result<(), Failure> {
    // Formulas are walked recursively, and may nest as deeply as they are long.
    let worker = std::thread::Builder::new().stack_size(512 << 20).spawn(move || answer(&args));
    let worker = worker.map_err(|error| format!("cannot start a thread: {error}"))?;
    let text = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    Ok(io::stdout().write_all(text.as_bytes())?)
}

pub fn logic(args: LogicArgs) -> ExitCode {
    print_answer(args).map_or_else(|failure| failure.exit(1), |()| ExitCode::SUCCESS)
}
