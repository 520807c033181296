//! The MiniZinc commands.

mod args;
mod compile;
mod explain;
mod files;
mod flags;
mod folder;
mod merge;
mod parameters;
mod rank;
mod record;
mod register;
mod report;
mod search;
mod shard;
mod signals;

use std::cell::Cell;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::{Duration, Instant};

use fd_solver::Limits;
use minizinc_front::{Compiler, Instance, Runner, Verdict};
use serde_json::json;

use crate::memory;
use crate::report::{Destination, Failure};
pub use args::SolveArgs;
pub use merge::MergeArgs;
pub use register::RegisterArgs;
use report::Report;

fn exit_code(result: Result<(), Failure>, json_stream: bool) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Model(error)) => {
            report::diagnose(&error, ("error", error.kind()), json_stream);
            ExitCode::FAILURE
        }
        Err(Failure::Input(message)) if json_stream => {
            _ = writeln!(io::stdout(), "{}", json!({ "type": "error", "what": "error", "message": message }));
            Failure::Input(message).exit(1)
        }
        Err(failure) => failure.exit(1),
    }
}

/// The words after `solve`, in the form that [`SolveArgs`] parses. A fault in them is reported.
pub fn normalise(words: Vec<OsString>) -> Result<Vec<OsString>, ExitCode> {
    let json_stream = words.iter().any(|word| word == "--json-stream");
    flags::normalise(words).map_err(|message| exit_code(Err(message.into()), json_stream))
}

pub fn solve(args: SolveArgs) -> ExitCode {
    exit_code(run(&args).and_then(|()| Ok(memory::check()?)), args.json_stream)
}

pub fn merge(args: &MergeArgs) -> ExitCode {
    exit_code(merge::merge(args), false)
}

pub fn register(args: &RegisterArgs) -> ExitCode {
    exit_code(register::register(args), false)
}

fn limits(args: &SolveArgs, started: Instant) -> Limits {
    let mut limits = Limits::default();
    limits.deadline =
        args.time_limit.filter(|&ms| ms > 0).and_then(|ms| started.checked_add(Duration::from_millis(ms)));
    memory::interrupt_with(limits.interrupt.insert(signals::interruption()).clone());
    limits
}

/// Whether `--solver` names this solver, or one of its tags.
fn is_own_solver(name: &str) -> bool {
    name.to_lowercase().contains("hornbeam") || name == "default" || register::TAGS.contains(&name)
}

fn run(args: &SolveArgs) -> Result<(), Failure> {
    let started = Instant::now();
    args.set.iter().try_for_each(|&(parameter, value)| parameter.set(value))?;
    if let Some(answer) = args.enquiry.answer()?.or_else(|| args.list_parameters.then(parameters::listing)) {
        return Ok(writeln!(io::stdout(), "{answer}")?);
    }
    let form = args.writes_flatzinc().then(|| compile::flatzinc_form(args)).transpose()?;
    if let Some(other) =
        args.solver.as_ref().filter(|it| !is_own_solver(it) && !args.disable_warnings && form.is_none())
    {
        _ = writeln!(io::stderr(), "warning: solving with Hornbeam's own solver, not with {other}");
    }
    let (limits, has_warned) = (limits(args, started), Rc::<Cell<bool>>::default());
    let heed_warnings = || match args.warnings_are_errors && has_warned.get() {
        true => Err(Failure::Input("warnings are treated as errors".into())),
        false => Ok(()),
    };
    let compiler = compile::compiler(args, &limits, has_warned.clone())?;
    if compile::analyse(&compiler, args)? {
        return Ok(());
    }
    let mut report = Report::new(Destination::open(args.output_to_file.as_deref())?, args.json_stream);
    (report.marks, report.timed_from) = (args.marks.clone(), args.output_time.then_some(started));
    report.is_dzn = matches!(args.output_mode, args::OutputMode::Dzn);
    match compiler.compile() {
        Err(error) if error.is_stopped() && form.is_none() && args.count => report.count(0, false)?,
        Err(error) if error.is_stopped() && form.is_none() => report.verdict(Verdict::Unknown)?,
        compiled => {
            let instance = compiled?;
            heed_warnings()?;
            describe(&instance, args, started, &mut report)?;
            if let Some(form) = form {
                return compile::write_flatzinc(&instance, form, args, report.out);
            }
            let verdict = search_and_report(&compiler, &instance, args, &limits, &mut report)?;
            if verdict == Verdict::Unsatisfiable {
                explain::explain(&compiler, args, &mut report)?;
            }
            // The process is about to end, and freeing a large model takes longer than that.
            std::mem::forget(instance);
        }
    }
    heed_warnings()?;
    Ok(report.out.commit()?)
}

fn search_and_report(
    compiler: &Compiler,
    instance: &Instance,
    args: &SolveArgs,
    limits: &Limits,
    report: &mut Report,
) -> Result<Verdict, Failure> {
    if args.shard.is_some() && instance.steers_restarts() {
        return Err(Failure::Input("a search with `on_restart` cannot be split into shards".into()));
    }
    let summary = match (args.shard, &args.shard_dir) {
        (Some(shard), Some(folder)) => shard::run(compiler, instance, args, limits, shard, folder)?,
        _ => search::run(Runner::new(compiler, instance, search::options(args, limits))?, args, report)?,
    };
    let (work, is_unbounded) = (&summary.ending.standing.statistics, summary.verdict == Verdict::Unbounded);
    if args.verbose || args.verbose_solving {
        _ = writeln!(io::stderr(), "Searched {} nodes in {:.3} s", work.nodes, summary.seconds);
    }
    if args.count && args.shard_dir.is_none() {
        report.count(work.solutions, summary.complete)?;
    }
    if args.shard.is_none() && !args.no_output_comments {
        summary.report_goals(report)?;
        if summary.verdict == Verdict::Unsatisfiable && !args.count {
            explain::core(compiler, instance, report)?;
        }
    }
    match args.shard {
        // One part says nothing about the whole.
        Some(_) if args.no_output_comments && !is_unbounded => {}
        Some(shard) if !is_unbounded => {
            let state = if summary.complete { "searched completely" } else { "not searched completely" };
            let comment = format!("% shard {}/{} {state}\n", shard.index + 1, shard.count);
            report.either(&comment, json!({ "type": "comment", "comment": comment }))?;
        }
        None if args.count => {}
        _ => report.verdict(summary.verdict)?,
    }
    if args.statistics || args.solver_statistics {
        report.statistics(summary.statistics())?;
    }
    Ok(summary.verdict)
}

/// Reports on compiling, if that was asked for.
fn describe(instance: &Instance, args: &SolveArgs, started: Instant, report: &mut Report) -> io::Result<()> {
    let (variables, constraints) = (instance.model().var_count(), instance.model().constraints().len());
    let seconds = started.elapsed().as_micros() as f64 / 1e6;
    if args.verbose || args.verbose_compilation {
        _ = writeln!(
            io::stderr(),
            "Compiled to {variables} variables and {constraints} constraints in {seconds:.3} s"
        );
    }
    if args.statistics || args.compiler_statistics {
        let method = search::direction(instance).unwrap_or("satisfy");
        report.statistics(
            json!({ "flatTime": seconds, "variables": variables, "constraints": constraints, "method": method }),
        )?;
    }
    Ok(())
}
