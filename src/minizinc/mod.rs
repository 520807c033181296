//! The MiniZinc commands.

mod args;
mod explain;
mod folder;
mod merge;
mod register;
mod report;
mod search;
mod shard;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fd_solver::Limits;
use minizinc_front::{Compiler, Instance};
use serde_json::json;

use crate::report::{Destination, Failure};
pub use args::SolveArgs;
pub use merge::MergeArgs;
pub use register::RegisterArgs;
use report::{Report, Verdict};

fn exit_code(result: Result<(), Failure>, json_stream: bool) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Model(error)) => {
            report::diagnose(&error, false, json_stream);
            ExitCode::FAILURE
        }
        Err(failure) => failure.exit(1),
    }
}

pub fn solve(args: SolveArgs) -> ExitCode {
    exit_code(run(&args), args.json_stream)
}

pub fn merge(args: &MergeArgs) -> ExitCode {
    exit_code(merge::merge(args), false)
}

pub fn register(args: &RegisterArgs) -> ExitCode {
    exit_code(register::register(args), false)
}

/// The time limit, and Ctrl-C. A second Ctrl-C ends the process at once.
fn limits(args: &SolveArgs, started: Instant) -> Limits {
    let (mut limits, interrupted) = (Limits::default(), Arc::new(AtomicBool::new(false)));
    limits.deadline =
        args.time_limit.filter(|&ms| ms > 0).and_then(|ms| started.checked_add(Duration::from_millis(ms)));
    limits.interrupt = Some(interrupted.clone());
    _ = ctrlc::set_handler(move || {
        if interrupted.swap(true, Ordering::Relaxed) {
            #[expect(clippy::exit, reason = "the main thread has not heeded the first interruption")]
            std::process::exit(130);
        }
    });
    limits
}

/// A compiler for these files, of which `-` is standard input, and these assignments.
pub fn compiler_for<'d>(
    files: impl Iterator<Item = PathBuf>,
    data: impl Iterator<Item = &'d String>,
) -> Result<Compiler, String> {
    let mut compiler = Compiler::new();
    compiler.read_with(crate::source::read);
    for path in files {
        if path == Path::new("-") {
            let text = crate::source::read(&path)
                .map_err(|error| format!("cannot read the standard input: {error}"))?;
            compiler.add_text("<stdin>", text);
        } else {
            compiler.add_file(path);
        }
    }
    data.for_each(|text| _ = compiler.add_text("<command line>", text));
    Ok(compiler)
}

fn compiler(args: &SolveArgs, limits: &Limits) -> Result<Compiler, Failure> {
    let data = args.cmdline_data.iter().chain(&args.cmdline_json_data);
    let mut compiler = compiler_for(args.inputs(), data)?;
    let (json_stream, warns) = (args.json_stream, !args.disable_warnings);
    compiler.format(args.format()).limits(limits.clone()).seed(args.seed());
    compiler.on_message(move |message| report::pass_on(message, json_stream, warns));
    args.search_dir.iter().for_each(|folder| _ = compiler.include_dir(folder));
    Ok(compiler)
}

fn run(args: &SolveArgs) -> Result<(), Failure> {
    let started = Instant::now();
    if let Some(other) =
        args.solver.as_ref().filter(|it| !it.to_lowercase().contains("hornbeam") && !args.disable_warnings)
    {
        _ = writeln!(io::stderr(), "warning: solving with Hornbeam's own solver, not with {other}");
    }
    let limits = limits(args, started);
    let mut compiler = compiler(args, &limits)?;
    if args.model_check_only {
        return Ok(compiler.check()?);
    }
    let out = Destination::open(args.output_to_file.as_deref())?;
    let mut report = Report::new(out, args.json_stream);
    (report.marks, report.timed_from) = (args.marks.clone(), args.output_time.then_some(started));
    if args.model_interface_only {
        writeln!(report.out, "{}", compiler.interface()?)?;
        return Ok(report.out.commit()?);
    }
    if args.compile || args.fzn.is_some() || args.output_fzn_to_stdout {
        let instance = compiler.compile()?;
        describe(&instance, args, started, &mut report)?;
        return write_flatzinc(&instance, args, report.out);
    }
    match compiler.compile() {
        Err(error) if error.is_stopped() && args.count => report.count(0, false)?,
        Err(error) if error.is_stopped() => report.verdict(Verdict::Unknown)?,
        compiled => {
            let instance = compiled?;
            describe(&instance, args, started, &mut report)?;
            if search_and_report(&instance, args, &limits, &mut report)? == Verdict::Unsatisfiable
                && args.explain
            {
                report.out.flush()?;
                explain::explain(&mut compiler, &limits, &mut report)?;
            }
            // The process is about to end, and freeing a large model takes longer than that.
            std::mem::forget(instance);
        }
    }
    Ok(report.out.commit()?)
}

fn search_and_report(
    instance: &Instance,
    args: &SolveArgs,
    limits: &Limits,
    report: &mut Report,
) -> Result<Verdict, Failure> {
    let summary = match (args.shard, &args.shard_dir) {
        (Some(shard), Some(folder)) => shard::run(instance, args, limits, shard, folder)?,
        _ => search::run(instance, args, limits, None, report)?,
    };
    let verdict = match summary.unbounded {
        true => Verdict::Unbounded,
        false => {
            Verdict::of(summary.complete, summary.work.solutions > 0, instance.search().objective.is_some())
        }
    };
    if args.count && args.shard_dir.is_none() {
        report.count(summary.work.solutions, summary.complete)?;
    }
    match args.shard {
        // One part says nothing about the whole.
        Some(shard) if !summary.unbounded => {
            let state = if summary.complete { "searched completely" } else { "not searched completely" };
            let comment = format!("% shard {}/{} {state}\n", shard.index + 1, shard.count);
            report.either(&comment, json!({ "type": "comment", "comment": comment }))?;
        }
        None if args.count => {}
        _ => report.verdict(verdict)?,
    }
    if args.statistics {
        report.statistics(summary.statistics())?;
    }
    Ok(verdict)
}

fn write_flatzinc(instance: &Instance, args: &SolveArgs, mut out: Destination) -> Result<(), Failure> {
    let beside_model =
        args.inputs().find(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mzn")));
    let beside_model = beside_model.filter(|_| args.output_to_file.is_none() && !args.output_fzn_to_stdout);
    match args.fzn.clone().or(beside_model.map(|path| path.with_extension("fzn"))) {
        Some(path) => {
            let mut file = Destination::open(Some(&path))?;
            instance.write_flatzinc(&mut file)?;
            file.commit()?;
        }
        None => instance.write_flatzinc(&mut out)?,
    }
    Ok(out.commit()?)
}

/// Reports on compiling, if that was asked for.
fn describe(instance: &Instance, args: &SolveArgs, started: Instant, report: &mut Report) -> io::Result<()> {
    let (variables, constraints) = (instance.model().var_count(), instance.model().constraints().len());
    let seconds = started.elapsed().as_micros() as f64 / 1e6;
    if args.verbose {
        _ = writeln!(
            io::stderr(),
            "Compiled to {variables} variables and {constraints} constraints in {seconds:.3} s"
        );
    }
    if args.statistics {
        report
            .statistics(json!({ "flatTime": seconds, "variables": variables, "constraints": constraints }))?;
    }
    Ok(())
}
