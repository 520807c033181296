//! The Prolog commands: `run` and the toplevel.

mod answers;
mod console;
mod editor;
mod toplevel;

use std::io::{self, BufReader, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clp_core::{Error, Options, Prolog};

/// What is loaded, and the machine that it is loaded into.
#[derive(clap::Args)]
pub struct ToplevelArgs {
    /// Programs to load
    files: Vec<PathBuf>,
    /// Memory for terms, stacks and constraints together, such as 512m or 4g
    #[arg(long, alias = "stack_limit", value_name = "SIZE", default_value = "1g", value_parser = parse_size)]
    stack_limit: usize,
    /// Memory for clauses, atoms and tables together
    #[arg(long, value_name = "SIZE", default_value = "4g", value_parser = parse_size)]
    database_limit: usize,
    /// Threads for labeling with min, max or free, and for counting labelings
    #[arg(short = 'p', long = "parallel", value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// Print no banner
    #[arg(short, long)]
    quiet: bool,
    /// Accepted as by swipl; arithmetic is always compiled
    #[arg(short = 'O')]
    optimise: bool,
    /// Arguments for the program, which finds them in the flag argv
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hornbeam run models/queens.pl -g main
  hornbeam run models/queens.pl --query 'queens(6, Rows)' -a")]
pub struct RunArgs {
    #[command(flatten)]
    load: ToplevelArgs,
    /// A goal to run after loading; may be repeated
    #[arg(short, long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    /// A goal to run last, as with swipl's `-t halt`
    #[arg(short = 't', value_name = "GOAL")]
    last_goal: Option<String>,
    /// Print the answers to a query, as the toplevel does
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    query: Option<String>,
    /// Print all answers to the query
    #[arg(short, long, requires = "query", conflicts_with = "count")]
    all: bool,
    /// Print up to N answers to the query
    #[arg(short = 'n', value_name = "N", requires = "query", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// Print the answers as JSON; the program's own output goes to standard error
    #[arg(long, requires = "query")]
    json: bool,
}

const FAILED: u8 = 1;
const UNCAUGHT: u8 = 2;

fn parse_size(text: &str) -> Result<usize, String> {
    let text = text.to_ascii_lowercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match &text[digits.len()..] {
        "" | "b" => 0,
        "k" => 10,
        "m" => 20,
        "g" => 30,
        _ => return Err("the unit is k, m or g".into()),
    };
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(1 << shift));
    bytes.filter(|&bytes| bytes >= 1 << 20).ok_or("expected a size of at least 1m".into())
}

/// Standard output, in large blocks unless someone is watching.
fn standard_output() -> Box<dyn Write> {
    if io::stdout().is_terminal() {
        Box::new(io::stdout())
    } else {
        Box::new(BufWriter::with_capacity(1 << 16, io::stdout()))
    }
}

impl ToplevelArgs {
    fn machine(&self, output: Box<dyn Write>) -> Prolog {
        let mut options = Options::default();
        // The toplevel reads the same input, so the machine must not read ahead.
        options.input = Box::new(BufReader::with_capacity(1, io::stdin()));
        options.output = output;
        options.errors = Box::new(io::stderr());
        options.read_source = Box::new(crate::source::read);
        options.stack_limit = self.stack_limit;
        options.database_limit = self.database_limit;
        options.threads = self.threads.into();
        options.argv = ["hornbeam".into()].into_iter().chain(self.arguments.iter().cloned()).collect();
        Prolog::new(options)
    }

    fn load(&self, prolog: &mut Prolog) -> Result<(), Error> {
        self.files.iter().try_for_each(|file| prolog.consult(file))
    }
}

fn complain(label: &str, message: impl std::fmt::Display) {
    // If the error stream is gone too, the exit status still tells.
    _ = writeln!(io::stderr(), "{label}: {message}");
}

/// Flushes the program's output and turns its outcome into an exit status.
fn finish(mut prolog: Prolog, outcome: Result<bool, Error>) -> ExitCode {
    let flushed = prolog.finish();
    // The process is about to end, which frees the memory far sooner.
    std::mem::forget(prolog);
    let outcome = match flushed {
        Err(error @ Error::Uncaught { .. }) if !matches!(outcome, Err(Error::Uncaught { .. })) => Err(error),
        _ => outcome,
    };
    ExitCode::from(match outcome {
        Ok(true) => 0,
        Ok(false) => FAILED,
        Err(Error::Halt(status)) => status as u8,
        Err(error) => {
            complain("error", error);
            UNCAUGHT
        }
    })
}

pub fn toplevel(args: ToplevelArgs) -> ExitCode {
    let mut prolog = args.machine(standard_output());
    let outcome = toplevel::session(&mut prolog, &args);
    finish(prolog, outcome)
}

pub fn run(args: RunArgs) -> ExitCode {
    let mut prolog = args.load.machine(if args.json { Box::new(io::stderr()) } else { standard_output() });
    let outcome = run_goals(&mut prolog, &args);
    finish(prolog, outcome)
}

fn run_goals(prolog: &mut Prolog, args: &RunArgs) -> Result<bool, Error> {
    args.load.load(prolog)?;
    for goal in &args.goals {
        if !prolog.run(goal)? {
            prolog.flush()?;
            complain("warning", format_args!("the goal failed: {goal}"));
            return Ok(false);
        }
    }
    let succeeded = match &args.query {
        Some(query) => {
            let (query, most) = (prolog.query(query)?, if args.all { u64::MAX } else { args.count });
            if args.json { answers::print_json(query, most)? } else { answers::print(query, most)? }
        }
        None => prolog.run_main()?.unwrap_or(true),
    };
    args.last_goal.as_ref().filter(|_| succeeded).map_or(Ok(succeeded), |goal| prolog.run(goal))
}
