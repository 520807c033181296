//! Searches one part of a problem that is spread over several processes.

use std::fmt::Write as _;
use std::path::Path;

use fd_solver::{Limits, Objective, Shard};
use minizinc_front::Instance;
use serde_json::json;

use super::SolveArgs;
use super::folder::{Bounds, FORMAT_VERSION, result_name};
use super::report::Report;
use super::search::{self, Summary};
use crate::report::{Destination, Failure};

/// A hash of the flat model and its search, by FNV-1a, which is the same on every machine.
fn fingerprint(instance: &Instance) -> String {
    struct Hash(u64);
    impl std::fmt::Write for Hash {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0 = text
                .bytes()
                .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
            Ok(())
        }
    }
    let mut hash = Hash(0xcbf2_9ce4_8422_2325);
    _ = write!(hash, "{:?}{:?}", instance.model(), instance.search());
    format!("{:016x}", hash.0)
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
    let goal = match objective {
        Some(Objective::Minimize(_) | Objective::MinimizeFloat(_)) => "minimize",
        Some(_) => "maximize",
        None if args.count => "count",
        None if args.enumerates() => "all",
        None => "satisfy",
    };
    let out = Destination::open(Some(&folder.join(result_name(shard))))?;
    let mut report = Report::new(out, true);
    report.either("", json!({ "type": "shard", "version": FORMAT_VERSION, "model": model, "goal": goal }))?;
    let mut bounds = Bounds::new(folder, shard, model, objective);
    let summary = search::run(instance, args, limits, Some(&mut bounds), &mut report)?;
    let mut trailer = json!({
        "type": "end", "complete": summary.complete, "solutions": summary.work.solutions, "objective": summary.objective,
        "adopted": bounds.adopted, "subproblemSeconds": summary.subproblem_seconds,
    });
    if summary.unbounded {
        trailer["unbounded"] = true.into();
    }
    report.either("", trailer)?;
    report.out.commit()?;
    Ok(summary)
}
