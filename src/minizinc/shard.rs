//! Searches one part of a problem that is spread over several processes.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::ops::ControlFlow;
use std::path::Path;

use fd_solver::{Limits, Observer, Shard, Solution};
use minizinc_front::{Compiler, Instance, Runner, Verdict};
use serde_json::json;

use super::SolveArgs;
use super::folder::{Bounds, Checksum, RESULT_VERSION, result_name};
use super::report::Report;
use super::search::{self, Summary};
use crate::report::{Destination, Failure};

/// A hash of the flat model and its search.
fn fingerprint(instance: &Instance) -> String {
    let mut hash = Checksum::default();
    _ = write!(hash, "{:?}{:?}", instance.model(), instance.search());
    hash.text()
}

/// Trades bounds with the other shards, and notes how this one was split.
struct Part {
    bounds: Bounds,
    published: io::Result<()>,
    subproblem_seconds: Vec<f64>,
    /// A hash of the split, if the search has come so far.
    split: Option<String>,
}

impl Observer for Part {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.published = self.bounds.publish(solution);
        if self.published.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn best_elsewhere(&mut self) -> Option<i64> {
        self.bounds.best_elsewhere()
    }

    fn split(&mut self, description: &str) {
        let mut hash = Checksum::default();
        hash.add(description.as_bytes());
        self.split = Some(hash.text());
    }

    fn subproblem_done(&mut self, seconds: f64) {
        self.subproblem_seconds.push(seconds);
    }
}

/// Searches one shard, and leaves its result in `folder`.
pub fn run(
    compiler: &Compiler,
    instance: &Instance,
    args: &SolveArgs,
    limits: &Limits,
    shard: Shard,
    folder: &Path,
) -> Result<Summary, Failure> {
    let mut runner = Runner::new(compiler, instance, search::options(args, limits))?;
    if runner.checker.is_some() {
        return Err(Failure::Input("a solution checker is not supported with `--shard-dir`".into()));
    }
    std::fs::create_dir_all(folder)?;
    let (objective, model) = (instance.search().objective, fingerprint(instance));
    let goal = match search::direction(instance) {
        Some(direction) => direction,
        None if args.count => "count",
        None if args.enumerates() => "all",
        None => "satisfy",
    };
    let out = Destination::open(Some(&folder.join(result_name(shard))))?;
    let mut report = Report::new(out, true);
    report.checksum = Some(Checksum::default());
    let header = json!({
        "type": "shard", "version": RESULT_VERSION, "shard": shard.index + 1, "of": shard.count, "model": model,
        "goal": goal,
    });
    report.either("", header)?;
    let bounds = Bounds::new(folder, shard, model, objective);
    let mut part = Part { bounds, published: Ok(()), subproblem_seconds: Vec::new(), split: None };
    runner.observer = Some(&mut part);
    let summary = search::run(runner, args, &mut report)?;
    part.published?;
    let mut trailer = json!({
        "type": "end", "complete": summary.complete, "solutions": summary.ending.standing.statistics.solutions,
        "objective": summary.ending.standing.best.map(search::number), "printed": report.printed,
        "adopted": part.bounds.adopted, "subproblemSeconds": part.subproblem_seconds, "split": part.split,
    });
    if summary.verdict == Verdict::Unbounded {
        trailer["unbounded"] = true.into();
    }
    writeln!(report.out, "{}", report.checksum.unwrap_or_default().seal(&trailer))?;
    report.out.commit()?;
    Ok(summary)
}
