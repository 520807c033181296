//! The folder through which the shards of a search meet.
//!
//! A shard's result is a JSON stream between a header and a trailer. It appears under its name only when the
//! shard ends. While it runs, its best objective value stands in a small file of its own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fd_solver::{Objective, Shard, Solution};
use serde_json::{Value as Json, json};

use crate::report::Destination;

/// Version 1 neither named its shard nor had a checksum, and split a problem in another way.
pub const RESULT_VERSION: u64 = 2;
const BOUND_VERSION: u64 = 1;

/// FNV-1a, which is the same on every machine.
#[derive(Clone, Copy)]
pub struct Checksum(u64);

impl Default for Checksum {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Checksum {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0 =
            bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    pub fn text(self) -> String {
        format!("{:016x}", self.0)
    }

    /// How a trailer ends, once all that comes before has been added.
    fn ending(self) -> String {
        format!(",\"checksum\":\"{}\"}}", self.text())
    }

    /// The line for a trailer, with the checksum of the whole file as its last member.
    pub fn seal(mut self, trailer: &Json) -> String {
        let mut line = trailer.to_string();
        line.pop();
        self.add(line.as_bytes());
        line + &self.ending()
    }

    /// Whether this is such a line, for the file that has been added.
    pub fn seals(mut self, line: &[u8]) -> bool {
        let (before, ending) = line.split_at(line.len().saturating_sub(self.ending().len()));
        self.add(before);
        ending == self.ending().as_bytes()
    }
}

impl std::fmt::Write for Checksum {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.add(text.as_bytes());
        Ok(())
    }
}

pub fn result_name(shard: Shard) -> String {
    format!("shard-{}-of-{}.jsonl", shard.index + 1, shard.count)
}

/// Shares the best value of an integer objective with the other shards.
pub struct Bounds {
    folder: PathBuf,
    shard: Shard,
    model: String,
    objective: Option<Objective>,
    next_look: Instant,
    /// The best that another shard has claimed.
    pub adopted: Option<i64>,
}

impl Bounds {
    const LOOK_INTERVAL: Duration = Duration::from_millis(200);

    /// `model` tells the bounds of this problem from those of any other.
    pub fn new(folder: &Path, shard: Shard, model: String, objective: Option<Objective>) -> Self {
        let bounds =
            Self { folder: folder.into(), shard, model, objective, next_look: Instant::now(), adopted: None };
        // What an earlier attempt claimed is about to lose its solution.
        _ = std::fs::remove_file(bounds.path(shard.index));
        bounds
    }

    fn path(&self, index: usize) -> PathBuf {
        self.folder.join(format!("bound-{}-of-{}.json", index + 1, self.shard.count))
    }

    pub fn publish(&self, solution: &Solution) -> io::Result<()> {
        let Some(Objective::Minimize(x) | Objective::Maximize(x)) = self.objective else { return Ok(()) };
        let mut file = Destination::open(Some(&self.path(self.shard.index)))?;
        writeln!(
            file,
            "{}",
            json!({ "version": BOUND_VERSION, "model": self.model, "objective": solution.value(x) })
        )?;
        file.commit()
    }

    pub fn best_elsewhere(&mut self) -> Option<i64> {
        if Instant::now() >= self.next_look {
            let read = |index| serde_json::from_slice::<Json>(&std::fs::read(self.path(index)).ok()?).ok();
            let others = (0..self.shard.count).filter(|&index| index != self.shard.index).filter_map(read);
            let values = others
                .filter(|it| it["version"] == BOUND_VERSION && it["model"] == self.model)
                .filter_map(|it| it["objective"].as_i64());
            let values = values.chain(self.adopted);
            self.adopted =
                if let Some(Objective::Maximize(_)) = self.objective { values.max() } else { values.min() };
            self.next_look = Instant::now() + Self::LOOK_INTERVAL;
        }
        self.adopted
    }
}
