//! `hornbeam compare`: one problem under each strategy, or several versions of one program.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use teaching::compare::{self, Comparison, Request};

use crate::report::{Destination, Failure, spinner, write_file};

/// The most values of a sweep. Each may take the time limit four times over.
const LONGEST_SWEEP: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hornbeam compare models/queens.pl -g 'queens(6, _)'
  hornbeam compare models/queens.mzn --sweep n=4..8 --html queens.html
  hornbeam compare models/sorting.pl -g 'by_permutation(N)' -g 'by_constraints(N)' --sweep N=5..8
  hornbeam compare models/queens.pl -g 'queens(6, Rows)' models/queens.mzn -D n=6")]
pub struct CompareArgs {
    /// Prolog programs, a MiniZinc model and its data, or both to set goals against the model
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The goal to solve; repeat it to compare versions that you wrote
    #[arg(short, long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    /// Data for a model, such as `n = 8`
    #[arg(short = 'D', long = "cmdline-data", value_name = "DATA")]
    data: Vec<String>,
    /// A data file for a model
    #[arg(short = 'd', long = "data", value_name = "FILE")]
    data_files: Vec<PathBuf>,
    /// A folder with files that a model includes
    #[arg(short = 'I', long = "search-dir", value_name = "FOLDER")]
    search_dirs: Vec<PathBuf>,
    /// The Prolog system that the programs were written for
    #[arg(long, value_parser = ["swi", "sicstus"], default_value = "swi")]
    dialect: String,
    /// Repeat for each value of a parameter of the model or a variable of the goal, as in n=4..12
    #[arg(long, value_name = "NAME=FIRST..LAST", value_parser = parse_sweep)]
    sweep: Option<Sweep>,
    /// Milliseconds for each run
    #[arg(short, long, value_name = "MS", default_value_t = 5000, value_parser = clap::value_parser!(u64).range(1..=u64::from(u32::MAX)))]
    time_limit: u64,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    /// Also write a page with the search trees, the sweep and a step-through of one branch
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
}

#[derive(Clone)]
struct Sweep {
    name: String,
    values: std::ops::RangeInclusive<i64>,
}

fn parse_sweep(text: &str) -> Result<Sweep, String> {
    let parts = text.split_once('=').and_then(|(name, range)| Some((name.trim(), range.split_once("..")?)));
    let (name, (first, last)) = parts.ok_or("expected NAME=FIRST..LAST, as in n=4..12")?;
    let number = |text: &str| text.trim().parse::<i64>().map_err(|_| format!("`{text}` is not an integer"));
    let (first, last) = (number(first)?, number(last)?);
    if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') {
        Err(format!("`{name}` is not a name"))
    } else if first > last || last.abs_diff(first) >= LONGEST_SWEEP {
        Err(format!("a sweep goes upward, over at most {LONGEST_SWEEP} values"))
    } else {
        Ok(Sweep { name: name.into(), values: first..=last })
    }
}

/// Exits with 0, with 1 if complete runs disagree, and with 2 on an error.
pub fn compare(args: &CompareArgs) -> ExitCode {
    report(args).map_or_else(|failure| failure.exit(2), |agree| ExitCode::from(u8::from(!agree)))
}

fn report(args: &CompareArgs) -> Result<bool, Failure> {
    let mut program = crate::source::program(&[&args.files[..], &args.data_files].concat());
    (program.data, program.include_dirs) = (args.data.clone(), args.search_dirs.clone());
    program.is_sicstus = args.dialect == "sicstus";
    let mut request = Request::default();
    request.goals.clone_from(&args.goals);
    (request.limit, request.illustrated) = (Duration::from_millis(args.time_limit), args.html.is_some());
    let points: Vec<_> = match &args.sweep {
        Some(sweep) => sweep.values.clone().map(|value| Some((sweep.name.clone(), value))).collect(),
        None => vec![None],
    };
    let (mut out, mut comparisons) = (Destination::open(None)?, Vec::new());
    for point in points {
        request.point = point;
        let spinner = spinner();
        let comparison =
            compare::run(&program, &request, &mut |progress| spinner.set_message(progress.to_string()))?;
        drop(spinner);
        // The other points would only say it again.
        program.on_warning(|_| {});
        if !args.json {
            write!(out, "{}{}", if comparisons.is_empty() { "" } else { "\n" }, comparison.text())?;
            out.flush()?;
        }
        comparisons.push(comparison);
    }
    if args.json {
        writeln!(out, "{}", compare::json(&comparisons))?;
    }
    out.commit()?;
    if let Some(path) = &args.html {
        let title = if args.goals.is_empty() {
            args.files[0].display().to_string()
        } else {
            args.goals.join("  vs  ")
        };
        write_file(path, &compare::page(&title, &comparisons))?;
    }
    Ok(comparisons.iter().all(Comparison::agrees))
}
