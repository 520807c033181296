//! The `hornbeam` command line.

mod minizinc;
mod prolog;
mod source;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use source::Language;

/// CLP(FD) Prolog and MiniZinc on one finite-domain solver.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    toplevel: prolog::ToplevelArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Run goals or a query against Prolog programs
    Run(prolog::RunArgs),
    /// Solve a MiniZinc or FlatZinc model
    Solve(Box<minizinc::SolveArgs>),
    /// Combine the results that `solve --shard` has left in a folder
    Merge(minizinc::MergeArgs),
    /// Let `minizinc --solver hornbeam` and the MiniZinc IDE use this solver
    RegisterMinizinc(minizinc::RegisterArgs),
}

fn main() -> ExitCode {
    let cli = Cli::parse_from(with_implied_subcommand(std::env::args_os().collect()));
    match cli.command {
        None => prolog::toplevel(cli.toplevel),
        Some(Command::Run(args)) => prolog::run(args),
        Some(Command::Solve(args)) => minizinc::solve(*args),
        Some(Command::Merge(args)) => minizinc::merge(&args),
        Some(Command::RegisterMinizinc(args)) => minizinc::register(&args),
    }
}

/// Inserts `solve` or `run` where the first file and the flags leave no doubt.
fn with_implied_subcommand(mut args: Vec<OsString>) -> Vec<OsString> {
    let Some(first) = args.get(1) else { return args };
    if first == "help" || Cli::command().find_subcommand(first).is_some() {
        return args;
    }
    let is_goal_flag = |arg: &OsString| {
        let arg = arg.to_string_lossy();
        ["-g", "--goal", "--query"].iter().any(|flag| arg.starts_with(flag))
    };
    if args[1..].iter().find_map(|arg| Language::of(Path::new(arg))) == Some(Language::MiniZinc) {
        args.insert(1, "solve".into());
    } else if args[1..].iter().any(is_goal_flag) {
        args.insert(1, "run".into());
    }
    args
}
