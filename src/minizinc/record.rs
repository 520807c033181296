//! A shard's result file, read back and checked.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;

use fd_solver::Shard;
use serde_json::Value as Json;

use super::folder::{Checksum, RESULT_VERSION};

/// A shard's result, without its solutions.
pub struct Record {
    pub path: PathBuf,
    /// The shard that the file is named after.
    pub shard: Shard,
    pub header: Json,
    pub trailer: Json,
    /// Why it cannot be trusted.
    pub fault: Option<String>,
    /// How many solutions it holds.
    pub lines: u64,
}

/// The text of the solution on a line, and whether that is a list of variables, which never repeats.
fn solution(line: &[u8]) -> Option<(String, bool)> {
    let message = serde_json::from_slice::<Json>(line).ok().filter(|it| it["type"] == "solution")?;
    let output = &message["output"];
    let text =
        output["raw"].as_str().map(Into::into).or_else(|| Some(format!("{:#}", output.get("json")?)))?;
    Some((text, output.get("dzn").or(output.get("json")).is_some()))
}

impl Record {
    /// Reads a file, if it is named as a result is.
    pub fn read(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_str()?.strip_prefix("shard-")?.strip_suffix(".jsonl")?;
        let shard = super::rank::parse_shard(&name.replace("-of-", "/")).ok().filter(|_| name != "auto")?;
        let mut record = Self { path, shard, header: Json::Null, trailer: Json::Null, fault: None, lines: 0 };
        record.fault = record.check().unwrap_or_else(|error| Some(format!("cannot be read: {error}")));
        Some(record)
    }

    pub fn version(&self) -> Option<u64> {
        self.header["version"].as_u64()
    }

    fn read_lines(&self) -> io::Result<impl Iterator<Item = io::Result<Vec<u8>>> + use<>> {
        Ok(BufReader::new(File::open(&self.path)?).split(b'\n'))
    }

    /// Reads the header and the trailer, and returns any fault of the file.
    fn check(&mut self) -> io::Result<Option<String>> {
        let damaged = |how: &str| Ok(Some(format!("is damaged: {how}")));
        let (mut lines, mut checksum) = (self.read_lines()?, Checksum::default());
        let mut last = lines.next().transpose()?.unwrap_or_default();
        self.header = serde_json::from_slice(&last).unwrap_or_default();
        let Some(version @ ..=RESULT_VERSION) = self.version() else { return damaged("it has no header") };
        let (mut count, mut is_exact) = (0, true);
        for (number, line) in lines.enumerate() {
            if number > 0 {
                count += 1;
                // Later versions have their checksum for this.
                match (version == 1).then(|| solution(&last)) {
                    Some(None) => return damaged(&format!("line {} is no solution", number + 1)),
                    Some(Some((_, lists_variables))) => is_exact = lists_variables,
                    None => {}
                }
            }
            checksum.add(&last);
            checksum.add(b"\n");
            last = line?;
        }
        self.trailer = serde_json::from_slice(&last).unwrap_or_default();
        self.lines = count;
        if self.trailer["type"] != "end" {
            return damaged("it has no trailer");
        } else if version > 1 && !checksum.seals(&last) {
            return damaged("its checksum does not match");
        } else if !self.accounts_for(count, is_exact) {
            return damaged(&format!("it has {count} solutions, which its trailer does not bear out"));
        }
        let (index, of) = (&self.header["shard"], &self.header["of"]);
        let is_own = version == 1 || (*index == self.shard.index + 1 && *of == self.shard.count);
        Ok((!is_own).then(|| format!("is missing: its file holds shard {index}/{of}")))
    }

    /// Whether the trailer agrees with the number of solution lines. Version 1 counts only what was found, which
    /// is more than was printed if some texts were alike.
    fn accounts_for(&self, lines: u64, is_exact: bool) -> bool {
        match (
            self.trailer["printed"].as_u64(),
            self.trailer["solutions"].as_u64(),
            self.header["goal"].as_str(),
        ) {
            (Some(printed), ..) => lines == printed,
            (_, Some(_), Some("count")) => lines == 0,
            (_, Some(found), Some("minimize" | "maximize")) => {
                lines == found.min(1) || self.trailer["unbounded"] == true
            }
            (_, Some(found), _) => lines == found || (!is_exact && lines < found),
            _ => false,
        }
    }

    /// Whether two files of version 1, which do not name their shard, are one result. Times never agree by chance.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        let is_timed = self.trailer["subproblemSeconds"].as_array().is_some_and(|times| !times.is_empty());
        self.version() == Some(1) && is_timed && self.trailer == other.trailer
    }

    /// What shards of one run have in common. Each version splits a problem in its own way.
    pub fn run(&self) -> (&Json, &Json, usize, Option<u64>) {
        (&self.header["model"], &self.header["goal"], self.shard.count, self.version())
    }

    /// Whether it was stopped before it had found or proved anything, so that its split does not matter.
    pub fn is_idle(&self) -> bool {
        self.trailer["complete"] != true && self.trailer["solutions"] == 0
    }

    pub fn solutions(&self) -> io::Result<impl Iterator<Item = io::Result<String>>> {
        Ok(self.read_lines()?.filter_map(|line| line.map(|line| Some(solution(&line)?.0)).transpose()))
    }
}
