//! The flags of `solve`, which are those of `minizinc`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fd_solver::Shard;
use fd_solver::parameters::Parameter;
use minizinc_front::{Format, Mode};

use super::parameters;
use super::rank::parse_shard;
use super::register::Enquiry;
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FlatZincFormat {
    /// Text
    Fzn,
    /// JSON
    Json,
}

#[derive(Args)]
#[command(args_override_self = true)]
#[command(after_help = "Examples:
  hornbeam solve queens.mzn -D n=8 -a
  hornbeam solve jobshop.mzn ft10.dzn -f -p 4 -t 60000
  hornbeam solve timetable.mzn --explain
  hornbeam solve roster.mzn june.dzn --warm-start plan.dzn --relGap 0.01")]
pub struct SolveArgs {
    /// The model (.mzn, .fzn, .fzn.json), its data (.dzn, .json), a checker (.mzc, .mzc.mzn), flags (.mpc) or a
    /// project (.mzp); `-` is standard input
    #[arg(value_name = "FILE")]
    #[arg(required_unless_present_any = ["model", "input_from_stdin", "compile_solution_checker", "Enquiry", "list_parameters"])]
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
    /// Standard input is FlatZinc
    #[arg(long)]
    pub input_is_flatzinc: bool,
    /// A model that checks each solution
    #[arg(long, value_name = "FILE", alias = "solution-checker")]
    pub checker: Vec<PathBuf>,
    /// Read flags from this JSON file
    // It has been replaced by its contents before these are parsed.
    #[arg(long, value_name = "FILE")]
    param_file: Vec<PathBuf>,
    /// Take a second value for a name as a constraint that both are equal
    #[arg(long)]
    pub allow_multiple_assignments: bool,
    /// Make `assert_dbg` and `trace_dbg` count
    #[arg(long)]
    pub debug: bool,

    /// Print all solutions, or when optimising each better one
    #[arg(short, long, visible_alias = "all", help_heading = "Search")]
    all_solutions: bool,
    /// Print all solutions, unless optimising
    #[arg(long, overrides_with = "disable_all_satisfaction", help_heading = "Search")]
    all_satisfaction: bool,
    /// Undo `-a`, unless optimising
    #[arg(long, help_heading = "Search")]
    disable_all_satisfaction: bool,
    /// Stop after this many solutions, unless optimising
    #[arg(short, long, value_name = "N", help_heading = "Search")]
    pub num_solutions: Option<u64>,
    /// When optimising, print each better solution
    #[arg(short, long, visible_alias = "intermediate-solutions", help_heading = "Search")]
    intermediate: bool,
    /// When optimising, print only the best solution; also `-n-i`
    #[arg(
        long,
        alias = "no-intermediate-solutions",
        overrides_with = "intermediate",
        help_heading = "Search"
    )]
    no_intermediate: bool,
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
    /// If there is no solution, print the fewest constraints to drop so that there is one
    #[arg(long, conflicts_with = "shard", help_heading = "Search")]
    pub repair: bool,
    /// Start from the last solution in this output of an earlier run, as dzn or JSON, and mend it if it no longer fits
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    pub warm_start: Option<PathBuf>,
    /// Stop once the bound is within this share of the best objective value, such as 0.01
    #[arg(long = "relGap", value_name = "SHARE", value_parser = parse_gap, allow_negative_numbers = true, help_heading = "Search")]
    pub relative_gap: Option<f64>,
    /// Stop once the bound is within this distance of the best objective value
    #[arg(long = "absGap", value_name = "N", value_parser = parse_gap, allow_negative_numbers = true, help_heading = "Search")]
    pub absolute_gap: Option<f64>,
    /// Search only part K of N, or with `auto` the part for this process's rank under Slurm or MPI
    #[arg(long, value_name = "K/N", value_parser = parse_shard, conflicts_with = "explain", help_heading = "Search")]
    pub shard: Option<Shard>,
    /// Share bounds through this folder, and leave the result there for `hornbeam merge`
    #[arg(long, value_name = "FOLDER", requires = "shard", help_heading = "Search")]
    pub shard_dir: Option<PathBuf>,
    /// Set a tuning parameter or turn a strategy off, for an experiment; any release may change these
    #[arg(long, value_name = "NAME=VALUE", value_parser = parameters::parse, help_heading = "Search")]
    pub set: Vec<(&'static Parameter, f64)>,
    /// Print the tuning parameters with their values and reasons, and stop
    #[arg(long, help_heading = "Search")]
    pub list_parameters: bool,
    /// Accepted for compatibility: the solver is always Hornbeam's
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    pub solver: Option<String>,
    /// Accepted for compatibility: there is one level of optimisation
    #[arg(short = 'O', value_name = "LEVEL", value_parser = parse_level, help_heading = "Search")]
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
    /// Print the solutions at the end, sorted by their text
    #[arg(long, conflicts_with = "shard_dir", help_heading = "Output")]
    pub canonicalize: bool,
    /// Print no comment lines of the solver's own
    #[arg(long, help_heading = "Output")]
    pub no_output_comments: bool,
    #[command(flatten)]
    pub marks: Marks,
    /// Print one JSON message a line
    #[arg(long, help_heading = "Output")]
    pub json_stream: bool,
    /// Write to this file, replacing it only once the run has succeeded
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output_to_file: Option<PathBuf>,
    /// Print statistics
    #[arg(short, long, help_heading = "Output")]
    pub statistics: bool,
    /// Print those of compiling
    #[arg(long, help_heading = "Output")]
    pub compiler_statistics: bool,
    /// Print those of solving
    #[arg(long, help_heading = "Output")]
    pub solver_statistics: bool,
    /// Say what is being done, on standard error
    #[arg(short, long, help_heading = "Output")]
    pub verbose: bool,
    /// Say it for compiling
    #[arg(long, help_heading = "Output")]
    pub verbose_compilation: bool,
    /// Say it for solving
    #[arg(long, help_heading = "Output")]
    pub verbose_solving: bool,
    /// End with an error after any warning; also `-Werror`
    #[arg(long = "Werror", help_heading = "Output")]
    pub warnings_are_errors: bool,
    /// Print no warnings
    #[arg(short = 'w', long, help_heading = "Output")]
    pub disable_warnings: bool,

    /// Check syntax and types, and stop
    #[arg(short = 'e', long, help_heading = "Without solving")]
    pub model_check_only: bool,
    /// Print the model's parameters and variables as JSON, and stop
    #[arg(long, help_heading = "Without solving")]
    pub model_interface_only: bool,
    /// Print the type of each declaration as JSON, and stop
    #[arg(long, help_heading = "Without solving")]
    pub model_types_only: bool,
    /// Check syntax and types, and that each parameter has a value, and stop
    #[arg(long, help_heading = "Without solving")]
    pub instance_check_only: bool,
    /// Write a solution checker (.mzc.mzn) in its compiled form (.mzc), and stop
    #[arg(long, value_name = "FILE", help_heading = "Without solving")]
    pub compile_solution_checker: Option<PathBuf>,
    /// Write FlatZinc beside the model, and stop
    #[arg(short, long, help_heading = "Without solving")]
    pub compile: bool,
    /// Write FlatZinc to this file, and stop
    #[arg(long, value_name = "FILE", alias = "output-fzn-to-file", help_heading = "Without solving")]
    pub fzn: Option<PathBuf>,
    /// Write FlatZinc to standard output, and stop
    #[arg(long, alias = "output-to-stdout", help_heading = "Without solving")]
    pub output_fzn_to_stdout: bool,
    /// Name the FlatZinc file after this, not after the model
    #[arg(long, value_name = "NAME", help_heading = "Without solving")]
    pub output_base: Option<String>,
    /// The form of the FlatZinc
    #[arg(long, value_enum, value_name = "FORM", default_value = "fzn", help_heading = "Without solving")]
    pub fzn_format: FlatZincFormat,
    /// With `std`, write standard FlatZinc, which any solver reads
    #[arg(
        short = 'G',
        long,
        value_name = "NAME",
        alias = "mzn-globals-dir",
        help_heading = "Without solving"
    )]
    pub globals_dir: Option<String>,
    // These shape MiniZinc's FlatZinc, and so matter only with `-c`, which refuses them.
    #[arg(long, hide = true)]
    pub keep_paths: bool,
    #[arg(long, hide = true)]
    pub only_range_domains: bool,
    #[arg(short = 'g', hide = true)]
    pub record_domain_changes: bool,
    /// Accepted for compatibility: no .ozn file is ever written
    #[arg(long, help_heading = "Without solving")]
    no_output_ozn: bool,
    #[command(flatten)]
    pub enquiry: Enquiry,
}

/// For `minizinc`, a negative gap is the solver's default.
fn parse_gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|gap: &f64| !gap.is_nan()).map(|gap| gap.max(0.0)).ok_or("expected a number")
}

fn parse_level(text: &str) -> Result<String, &'static str> {
    if text.ends_with(".ozn") { Err("no .ozn file is written") } else { Ok(text.into()) }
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
        format.all_sections = self.json_stream && self.shard_dir.is_none();
        format
    }

    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let named = self.model.iter().chain(&self.files).chain(&self.data).cloned();
        named.chain(self.input_from_stdin.then(|| "-".into()))
    }

    /// Whether more than one solution is wanted of a model without an objective.
    pub fn enumerates(&self) -> bool {
        let all = (self.all_solutions || self.all_satisfaction) && !self.disable_all_satisfaction;
        all || self.count || self.num_solutions.is_some_and(|count| count != 1)
    }

    /// Whether each better solution is wanted of a model with an objective.
    pub fn shows_improvements(&self) -> bool {
        (self.all_solutions || self.intermediate) && !self.no_intermediate
    }

    pub fn needs_data(&self) -> bool {
        !(self.model_check_only || self.model_interface_only || self.model_types_only)
    }

    pub fn writes_flatzinc(&self) -> bool {
        self.compile || self.fzn.is_some() || self.output_fzn_to_stdout
    }

    pub fn seed(&self) -> u64 {
        self.random_seed.unwrap_or(0).cast_unsigned()
    }
}
