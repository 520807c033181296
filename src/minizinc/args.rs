//! The flags of `solve`, which are those of `minizinc`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fd_solver::Shard;
use minizinc_front::{Format, Mode};

use super::report::Marks;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum OutputMode {
    /// The model's output items
    Item,
    /// Assignments, as in a data file
    Dzn,
    /// A JSON object
    Json,
}

#[derive(Args)]
#[command(after_help = "Examples:
  hornbeam solve queens.mzn -D n=8 -a
  hornbeam solve jobshop.mzn ft10.dzn -f -p 4 -t 60000
  hornbeam solve timetable.mzn --explain")]
pub struct SolveArgs {
    /// The model (.mzn or .fzn) and its data (.dzn or .json); `-` is standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["model", "input_from_stdin"])]
    pub files: Vec<PathBuf>,
    /// A model file
    #[arg(short, long, value_name = "FILE")]
    pub model: Vec<PathBuf>,
    /// A data file
    #[arg(short, long, value_name = "FILE")]
    pub data: Vec<PathBuf>,
    /// Assignments, such as "n=8"
    #[arg(short = 'D', long, value_name = "DATA")]
    pub cmdline_data: Vec<String>,
    /// Assignments as a JSON object
    #[arg(long, value_name = "JSON")]
    pub cmdline_json_data: Vec<String>,
    /// Look for included files here too
    #[arg(short = 'I', long, value_name = "FOLDER")]
    pub search_dir: Vec<PathBuf>,
    /// Read a model from standard input
    #[arg(long)]
    pub input_from_stdin: bool,

    /// Print all solutions, or when optimising each better one
    #[arg(short, long, visible_alias = "all", help_heading = "Search")]
    pub all_solutions: bool,
    /// Stop after this many solutions
    #[arg(short, long, value_name = "N", help_heading = "Search")]
    pub num_solutions: Option<u64>,
    /// When optimising, print each better solution
    #[arg(short, long, visible_alias = "intermediate-solutions", help_heading = "Search")]
    pub intermediate: bool,
    /// Print only the number of solutions
    #[arg(long, help_heading = "Search")]
    pub count: bool,
    /// Let the solver depart from the model's search annotations
    #[arg(short, long, help_heading = "Search")]
    pub free_search: bool,
    /// Stop after this many milliseconds, compiling included
    #[arg(short, long, value_name = "MS", alias = "solver-time-limit", help_heading = "Search")]
    pub time_limit: Option<u64>,
    /// Seed the random choices
    #[arg(
        short,
        long,
        value_name = "N",
        alias = "seed",
        allow_negative_numbers = true,
        help_heading = "Search"
    )]
    pub random_seed: Option<i64>,
    /// Search on this many threads
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024), help_heading = "Search")]
    pub parallel: Option<u16>,
    /// If there is no solution, print a minimal set of constraints that conflict
    #[arg(long, help_heading = "Search")]
    pub explain: bool,
    /// Search only part K of N, or with `auto` the part for this process's rank under Slurm or MPI
    #[arg(long, value_name = "K/N", value_parser = parse_shard, conflicts_with = "explain", help_heading = "Search")]
    pub shard: Option<Shard>,
    /// Share bounds through this folder, and leave the result there for `hornbeam merge`
    #[arg(long, value_name = "FOLDER", requires = "shard", help_heading = "Search")]
    pub shard_dir: Option<PathBuf>,
    /// Accepted for compatibility: the solver is always Hornbeam's
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    pub solver: Option<String>,
    /// Accepted for compatibility: there is one level of optimisation
    #[arg(short = 'O', value_name = "LEVEL", help_heading = "Search")]
    optimisation: Option<String>,

    /// What to print for a solution
    #[arg(long, value_enum, value_name = "MODE", default_value = "item", help_heading = "Output")]
    pub output_mode: OutputMode,
    /// Add `_objective` to dzn and JSON output
    #[arg(long, help_heading = "Output")]
    pub output_objective: bool,
    /// Add `_output`, the text of the output items, to dzn and JSON output
    #[arg(long, help_heading = "Output")]
    pub output_output_item: bool,
    /// Print the time at which each solution was found
    #[arg(long, help_heading = "Output")]
    pub output_time: bool,
    /// Print only these output sections
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Output")]
    pub only_sections: Vec<String>,
    /// Leave out these output sections
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Output")]
    pub not_sections: Vec<String>,
    /// Print a solution even if the output items make it look like an earlier one
    #[arg(long, help_heading = "Output")]
    pub non_unique: bool,
    #[command(flatten)]
    pub marks: Marks,
    /// Print one JSON message a line
    #[arg(long, help_heading = "Output")]
    pub json_stream: bool,
    /// Write to this file, replacing it only once the run has succeeded
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output_to_file: Option<PathBuf>,
    /// Print statistics
    #[arg(short, long, aliases = ["solver-statistics", "compiler-statistics"], help_heading = "Output")]
    pub statistics: bool,
    /// Say what is being done, on standard error
    #[arg(short, long, help_heading = "Output")]
    pub verbose: bool,
    /// Print no warnings
    #[arg(short = 'w', long, help_heading = "Output")]
    pub disable_warnings: bool,

    /// Check syntax and types, and stop
    #[arg(short = 'e', long, help_heading = "Without solving")]
    pub model_check_only: bool,
    /// Print the model's parameters and variables as JSON, and stop
    #[arg(long, help_heading = "Without solving")]
    pub model_interface_only: bool,
    /// Write FlatZinc beside the model, and stop
    #[arg(short, long, help_heading = "Without solving")]
    pub compile: bool,
    /// Write FlatZinc to this file, and stop
    #[arg(long, value_name = "FILE", alias = "output-fzn-to-file", help_heading = "Without solving")]
    pub fzn: Option<PathBuf>,
    /// Write FlatZinc to standard output, and stop
    #[arg(long, alias = "output-to-stdout", help_heading = "Without solving")]
    pub output_fzn_to_stdout: bool,
    /// Accepted for compatibility: no .ozn file is ever written
    #[arg(long, help_heading = "Without solving")]
    no_output_ozn: bool,
}

impl SolveArgs {
    pub fn format(&self) -> Format {
        let mut format = Format::default();
        format.mode = match self.output_mode {
            OutputMode::Item => Mode::Item,
            OutputMode::Dzn => Mode::Dzn,
            OutputMode::Json => Mode::Json,
        };
        (format.objective, format.output_item) = (self.output_objective, self.output_output_item);
        (format.only_sections, format.not_sections) = (self.only_sections.clone(), self.not_sections.clone());
        format
    }

    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let named = self.model.iter().chain(&self.files).chain(&self.data).cloned();
        named.chain(self.input_from_stdin.then(|| "-".into()))
    }

    /// Whether more than one solution is wanted.
    pub fn enumerates(&self) -> bool {
        self.all_solutions || self.count || self.num_solutions.is_some_and(|count| count != 1)
    }

    pub fn seed(&self) -> u64 {
        self.random_seed.unwrap_or(0).cast_unsigned()
    }
}

/// The variables that hold a process's rank, from 0, and the number of processes.
const RANK_VARIABLES: [(&str, &str); 3] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_NTASKS"),
];

/// Reads `K/N` or `auto`.
pub fn parse_shard(text: &str) -> Result<Shard, String> {
    const MOST_SHARDS: usize = 1 << 16;
    let variable = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
    let (index, count) = if text == "auto" {
        // In a Slurm job array, each task is also a job with the one rank 0.
        let in_array = || {
            Some((
                variable("SLURM_ARRAY_TASK_ID")?.checked_sub(variable("SLURM_ARRAY_TASK_MIN")?)?,
                variable("SLURM_ARRAY_TASK_COUNT")?,
            ))
        };
        let ranked = RANK_VARIABLES.iter().find_map(|(rank, size)| variable(rank).zip(variable(size)));
        let found = ranked.filter(|&(_, count)| count > 1).or_else(in_array).or(ranked);
        found.ok_or("no rank is set by Slurm, Open MPI or MPICH; say K/N instead")?
    } else {
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| k.parse::<usize>().ok()?.checked_sub(1).zip(n.parse().ok()));
        numbers.ok_or("expected `auto` or K/N, with K from 1")?
    };
    if index < count && count <= MOST_SHARDS {
        Ok(Shard { index, count })
    } else {
        Err(format!("K must be at most N, and N at most {MOST_SHARDS}"))
    }
}
