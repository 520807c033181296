//! The Prolog commands: `run` and the toplevel.

use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct ToplevelArgs {
    /// Programs to load
    files: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    load: ToplevelArgs,
}

pub fn toplevel(args: ToplevelArgs) -> ExitCode {
    eprintln!("error: Prolog is not supported yet: {:?}", args.files);
    ExitCode::from(2)
}

pub fn run(args: RunArgs) -> ExitCode {
    toplevel(args.load)
}
