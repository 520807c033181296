//! One part of a search that is spread over several processes, and the files through which the parts meet.
//!
//! A shard's result is a JSON stream between a header and a trailer. It appears under its name only when the
//! shard ends. While it runs, its best objective value stands in a small file of its own.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fd_solver::{Limits, Objective, Shard, Solution};
use minizinc_front::Instance;
use serde_json::{Value as Json, json};

use super::report::Report;
use super::search::{self, Summary};
use super::{Failure, SolveArgs};
use crate::report::Destination;

pub const FORMAT_VERSION: u64 = 1;

/// The variables that hold a process's rank, from 0, and the number of processes.
const RANK_VARIABLES: [(&str, &str); 3] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_NTASKS"),
];

/// Reads `K/N` or `auto`.
pub fn parse(text: &str) -> Result<Shard, String> {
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

pub fn result_name(shard: Shard) -> String {
    format!("shard-{}-of-{}.jsonl", shard.index + 1, shard.count)
}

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

/// Shares the best value of an integer objective with the other shards.
pub struct Bounds {
    folder: PathBuf,
    shard: Shard,
    model: String,
    objective: Option<Objective>,
    next_look: Instant,
    /// The best that another shard has claimed.
    adopted: Option<i64>,
}

impl Bounds {
    const LOOK_INTERVAL: Duration = Duration::from_millis(200);

    fn path(&self, index: usize) -> PathBuf {
        self.folder.join(format!("bound-{}-of-{}.json", index + 1, self.shard.count))
    }

    pub fn publish(&self, solution: &Solution) -> io::Result<()> {
        let Some(Objective::Minimize(x) | Objective::Maximize(x)) = self.objective else { return Ok(()) };
        let mut file = Destination::open(Some(&self.path(self.shard.index)))?;
        writeln!(
            file,
            "{}",
            json!({ "version": FORMAT_VERSION, "model": self.model, "objective": solution.value(x) })
        )?;
        file.commit()
    }

    pub fn best_elsewhere(&mut self) -> Option<i64> {
        if Instant::now() >= self.next_look {
            let read = |index| serde_json::from_slice::<Json>(&std::fs::read(self.path(index)).ok()?).ok();
            let others = (0..self.shard.count).filter(|&index| index != self.shard.index).filter_map(read);
            let values =
                others.filter(|it| it["model"] == self.model).filter_map(|it| it["objective"].as_i64());
            let values = values.chain(self.adopted);
            self.adopted =
                if let Some(Objective::Maximize(_)) = self.objective { values.max() } else { values.min() };
            self.next_look = Instant::now() + Self::LOOK_INTERVAL;
        }
        self.adopted
    }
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
    let mut report = Report { out, json_stream: true, timed_from: None };
    report.either("", json!({ "type": "shard", "version": FORMAT_VERSION, "model": model, "goal": goal }))?;
    let mut bounds =
        Bounds { folder: folder.into(), shard, model, objective, next_look: Instant::now(), adopted: None };
    // What an earlier attempt claimed is about to lose its solution.
    _ = std::fs::remove_file(bounds.path(shard.index));
    let summary = search::run(instance, args, limits, Some(&mut bounds), &mut report)?;
    let trailer = json!({
        "type": "end", "complete": summary.complete, "solutions": summary.work.solutions, "objective": summary.objective,
        "adopted": bounds.adopted, "subproblemSeconds": summary.subproblem_seconds,
    });
    report.either("", trailer)?;
    report.out.commit()?;
    Ok(summary)
}
