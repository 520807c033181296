//! The MiniZinc command: `solve`.

use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct SolveArgs {
    /// The model
    model: PathBuf,
}

pub fn solve(args: SolveArgs) -> ExitCode {
    match crate::source::read(&args.model) {
        Ok(_) => eprintln!("error: MiniZinc is not supported yet"),
        Err(error) => eprintln!("error: cannot read {}: {error}", args.model.display()),
    }
    ExitCode::FAILURE
}
