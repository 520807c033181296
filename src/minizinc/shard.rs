//! Searches one part of a problem that is spread over several processes.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use fd_solver::{Limits, Shard};
use minizinc_front::Instance;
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

/// Searches one shard, and leaves its result in `folder`.
pub fn run(
    instance: &Instance,
    args: &SolveArgs,
    limits: &Limits,
    shard: Shard,
    folder: &Path,
) -> Result<Summary, Failure> {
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
    let mut bounds = Bounds::new(folder, shard, model, objective);
    let summary = search::run(instance, None, args, limits, Some(&mut bounds), &mut report)?;
    let mut trailer = json!({
        "type": "end", "complete": summary.complete, "solutions": summary.work.solutions, "objective": summary.objective,
        "printed": report.printed, "adopted": bounds.adopted, "subproblemSeconds": summary.subproblem_seconds,
        "split": summary.split,
    });
    if summary.unbounded {
        trailer["unbounded"] = true.into();
    }
    writeln!(report.out, "{}", report.checksum.unwrap_or_default().seal(&trailer))?;
    report.out.commit()?;
    Ok(summary)
}
