//! What the machine knows of the files that it has loaded and is loading. `load` does the work.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::PredId;
use crate::files::Files;
use crate::term::{Atom, Functor, Record};

/// Reads the text of a source file.
pub(crate) type ReadSource = Box<dyn Fn(&Path) -> io::Result<String>>;

pub(crate) struct LoadedFile {
    pub path: PathBuf,
    /// The module that it was loaded into, and the one that it declared.
    pub into: Atom,
    pub declared: Option<Atom>,
    pub modified: Option<SystemTime>,
}

/// A file that is being read.
pub(crate) struct Reading {
    pub path: PathBuf,
    /// The file that its clauses belong to, which differs within `include/1`.
    pub owner: Atom,
    pub module: Atom,
    pub line: u32,
    /// The goals of `initialization/1`, each with its line.
    pub after_load: Vec<(Record, u32)>,
    /// The rules and declarations of `library(chr)`, each with its line. They are compiled at the file's end.
    pub rules: Vec<(Record, u32)>,
    pub seen: FxHashSet<PredId>,
    pub previous: Option<PredId>,
    /// The open `:- if` directives.
    pub conditions: Vec<Branch>,
}

impl Reading {
    pub fn new(path: PathBuf, owner: Atom, module: Atom) -> Self {
        let (seen, after_load, rules, conditions) = Default::default();
        Self { path, owner, module, line: 1, after_load, rules, seen, previous: None, conditions }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Branch {
    Taken,
    Waiting,
    Passed,
}

pub(crate) struct Loader {
    pub read: ReadSource,
    pub file_system: Rc<dyn Files>,
    pub files: Vec<LoadedFile>,
    pub exports: FxHashMap<Atom, Vec<Functor>>,
    /// A module's base. That of a unit of tests is the module that the unit stands in.
    pub outer: FxHashMap<Atom, Atom>,
    pub reading: Vec<Reading>,
    /// The goal of `initialization(Goal, main)`.
    pub main: Option<Record>,
    /// Whether a library has asked to see the goals of each rule.
    pub expands_goals: bool,
}

impl Loader {
    pub fn new(read: ReadSource, file_system: Rc<dyn Files>) -> Self {
        Self {
            read,
            file_system,
            files: Vec::new(),
            exports: FxHashMap::default(),
            outer: FxHashMap::default(),
            reading: Vec::new(),
            main: None,
            expands_goals: false,
        }
    }
}
