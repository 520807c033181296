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

pub const FORMAT_VERSION: u64 = 1;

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
            json!({ "version": FORMAT_VERSION, "model": self.model, "objective": solution.value(x) })
        )?;
        file.commit()
    }

    pub fn best_elsewhere(&mut self) -> Option<i64> {
        if Instant::now() >= self.next_look {
            let read = |index| serde_json::from_slice::<Json>(&std::fs::read(self.path(index)).ok()?).ok();
            let others = (0..self.shard.count).filter(|&index| index != self.shard.index).filter_map(read);
            let values = others
                .filter(|it| it["version"] == FORMAT_VERSION && it["model"] == self.model)
                .filter_map(|it| it["objective"].as_i64());
            let values = values.chain(self.adopted);
            self.adopted =
                if let Some(Objective::Maximize(_)) = self.objective { values.max() } else { values.min() };
            self.next_look = Instant::now() + Self::LOOK_INTERVAL;
        }
        self.adopted
    }
}
