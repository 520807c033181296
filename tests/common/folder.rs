//! Runs the binary in a scratch folder.
#![allow(dead_code, reason = "each test file uses some of this")]

#[path = "programs.rs"]
mod programs;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const HORNBEAM: &str = env!("CARGO_BIN_EXE_hornbeam");

/// A folder to run in.
pub struct Folder(TempDir);

/// How a run ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn succeeded(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn refused(self, reason: &str) {
        self.ended(1, reason);
    }

    #[track_caller]
    pub fn ended(self, code: i32, reason: &str) {
        assert!(self.code == Some(code) && self.err.contains(reason), "{:?}: {:.400}", self.code, self.err);
    }
}

impl Folder {
    /// A folder with these files, and the example models.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("models").read_dir().unwrap().flatten() {
            if entry.path().is_file() {
                std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
            }
        }
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(HORNBEAM, arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn solve(&self, arguments: &str) -> String {
        self.run(&format!("solve {arguments}")).succeeded()
    }
}

/// The solutions in some output, sorted, and what follows them.
pub fn split(out: &str) -> (Vec<&str>, &str) {
    let mut solutions: Vec<_> = out.split("----------\n").collect();
    let rest = solutions.pop().unwrap();
    solutions.sort_unstable();
    (solutions, rest)
}

/// Whether a program that a test needs works here. If not, the test is skipped, or fails in CI.
pub fn is_installed(program: &str, arguments: &[&str]) -> bool {
    programs::find(&[program], arguments).is_some()
}
