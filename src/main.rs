//! The `hornbeam` command line.

mod check;
mod compare;
mod logic;
mod lsp;
mod memory;
mod minizinc;
mod pipe;
mod prolog;
mod report;
mod source;
mod tree;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use report::Failure;
use source::Language;

/// CLP(FD) Prolog and MiniZinc on one finite-domain solver.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Examples:
  hornbeam family.pl                  load a program and open the toplevel
  hornbeam queens.pl -g main          run a goal
  hornbeam queens.mzn -D n=8 -a       print all solutions of a model
  hornbeam logic 'p, p -> q |= q'     decide a consequence

`hornbeam COMMAND --help` has more.")]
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
    #[command(visible_alias = "minizinc")]
    Solve(Box<minizinc::SolveArgs>),
    /// Report every fault of programs and models, without running them
    Check(check::CheckArgs),
    /// Serve an editor through the Language Server Protocol
    Lsp(lsp::LspArgs),
    /// Analyse a propositional or first-order formula, or work with substitutions and unifiers
    Logic(logic::LogicArgs),
    /// Run one problem under generate-and-test, backtracking, propagation and learning
    Compare(compare::CompareArgs),
    /// Draw the SLD tree of a Prolog goal
    Tree(tree::TreeArgs),
    /// Combine the results that `solve --shard` has left in a folder
    Merge(minizinc::MergeArgs),
    /// Let `minizinc --solver hornbeam` and the MiniZinc IDE use this solver
    RegisterMinizinc(minizinc::RegisterArgs),
    /// Print a script that completes this command in a shell
    #[command(
        after_help = "Example:\n  hornbeam completions bash > ~/.local/share/bash-completion/completions/hornbeam"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The exit status after an error. Where 1 says that a goal failed or that runs disagree, it is 2.
    fn error_status(&self) -> u8 {
        if matches!(self, Self::Run(_) | Self::Compare(_) | Self::Tree(_)) { 2 } else { 1 }
    }
}

fn main() -> ExitCode {
    memory::share_heap();
    // For the Python package alone, so neither the help nor the completions have it.
    if std::env::args_os().skip(1).eq(["--pipe"]) {
        memory::guard(2);
        return pipe::serve();
    }
    let mut words = with_implied_subcommand(std::env::args_os().collect());
    if words.get(1).is_some_and(|command| command == "solve" || command == "minizinc") {
        match minizinc::normalise(words.split_off(2)) {
            Ok(flags) => words.extend(flags),
            Err(status) => return status,
        }
    }
    if let Some(status) = run_prolog(&words) {
        return status;
    }
    let cli = Cli::parse_from(words);
    memory::guard(cli.command.as_ref().map_or(2, Command::error_status));
    match cli.command {
        None => prolog::toplevel(cli.toplevel),
        Some(Command::Run(args)) => prolog::run(args),
        Some(Command::Solve(args)) => minizinc::solve(*args),
        Some(Command::Check(args)) => check::check(&args),
        Some(Command::Lsp(args)) => lsp::serve(args),
        Some(Command::Logic(args)) => logic::logic(args),
        Some(Command::Compare(args)) => compare::compare(&args),
        Some(Command::Tree(args)) => tree::tree(&args),
        Some(Command::Merge(args)) => minizinc::merge(&args),
        Some(Command::RegisterMinizinc(args)) => minizinc::register(&args),
        Some(Command::Completions { shell }) => completions(shell),
    }
}

/// Does `run` or the toplevel, unless the words are faulty or ask for help. To describe all the commands is a third of
/// a short run.
fn run_prolog(words: &[OsString]) -> Option<ExitCode> {
    fn accepted<T: Args>(words: &[OsString]) -> Option<T> {
        let matches = T::augment_args(clap::Command::new("hornbeam")).try_get_matches_from(words).ok()?;
        T::from_arg_matches(&matches).ok().inspect(|_| memory::guard(2))
    }
    match words.get(1).and_then(|first| first.to_str()) {
        Some("run") => accepted(&words[1..]).map(prolog::run),
        Some(first) if is_command(first) => None,
        _ => accepted(words).map(prolog::toplevel),
    }
}

/// The derived test knows neither `help` nor the aliases.
fn is_command(word: &str) -> bool {
    ["help", "minizinc"].contains(&word) || Command::has_subcommand(word)
}

fn completions(shell: clap_complete::Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hornbeam", &mut script);
    let written = std::io::stdout().write_all(&script);
    written.map_or_else(|error| Failure::from(error).exit(1), |()| ExitCode::SUCCESS)
}

/// Inserts `solve` or `run` where the first file and the flags leave no doubt, or the program is called `minizinc`.
fn with_implied_subcommand(mut args: Vec<OsString>) -> Vec<OsString> {
    let name = args.first().and_then(|program| Path::new(program).file_stem()?.to_str());
    if name.is_some_and(|name| name.ends_with("minizinc")) {
        args.insert(1, "solve".into());
        return args;
    }
    let Some(first) = args.get(1) else { return args };
    let is_goal_flag = |arg: &OsString| {
        let arg = arg.to_string_lossy();
        ["-g", "--goal", "--query", "-t"].iter().any(|flag| arg.starts_with(flag))
    };
    // `hornbeam check -g main` ran check.pl before there was such a command.
    if (first == "check" || first == "lsp")
        && (args[1..].iter().any(is_goal_flag) || (first == "check" && args.len() == 2))
        && Path::new(first).with_extension("pl").is_file()
    {
        args[1].push(".pl");
    }
    let first = &args[1];
    if first.to_str().is_some_and(is_command) {
        return args;
    }
    if args[1..].iter().find_map(|arg| Language::of(Path::new(arg))) == Some(Language::MiniZinc)
        && !prolog::is_executable_script(Path::new(first))
    {
        args.insert(1, "solve".into());
        return args;
    }
    let run = prolog::RunArgs::augment_args(clap::Command::new("run"));
    let is_our_flag = |word: &str| {
        run.get_arguments().any(|arg| {
            arg.get_short().is_some_and(|short| word.chars().nth(1) == Some(short))
                || arg.get_long().is_some_and(|long| word.split('=').next() == Some(&format!("--{long}")))
        })
    };
    prolog::mark_script_arguments(&mut args, is_our_flag);
    if args[1..].iter().take_while(|arg| *arg != "--").any(is_goal_flag) {
        args.insert(1, "run".into());
    }
    args
}
