//! The `logic` command: propositional formulas, and unification.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use teaching::logic::{analyse, unify};

use crate::report::Failure;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hornbeam logic '(p -> q) & ~q -> ~p'
  hornbeam logic '{P, P ⇒ Q} ⊨ Q' --proof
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

fn print_answer(args: &LogicArgs) -> Result<(), Failure> {
    let report = match (args.unify.as_deref(), args.formula.as_deref()) {
        (Some([left, right, ..]), _) => unify(left, right)?,
        (_, Some("-")) => {
            let text = crate::source::read(Path::new("-"))
                .map_err(|error| format!("cannot read the standard input: {error}"))?;
            analyse(&text, args.proof)?
        }
        (_, text) => analyse(text.unwrap_or_default(), args.proof)?,
    };
    let text = if args.json { format!("{}\n", report.json) } else { report.text };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

pub fn logic(args: LogicArgs) -> ExitCode {
    print_answer(&args).map_or_else(|failure| failure.exit(1), |()| ExitCode::SUCCESS)
}
