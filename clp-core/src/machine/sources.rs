//! What the machine knows of the files that it has loaded and is loading. `load` does the work.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::Declaration;
use crate::code::PredId;
use crate::files::Files;
use crate::term::{Atom, Functor, Record, Term};

/// Reads the text of a source file.
pub(crate) type ReadSource = Box<dyn Fn(&Path) -> io::Result<String>>;

pub(crate) type Inspector = Rc<dyn Fn(&mut super::Machine, &str) -> crate::term::error::Res<()>>;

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
    /// How many characters and bytes come before the term, and its column.
    pub offsets: [usize; 3],
    /// The term and the list of its variables' names, while a hook or a directive runs.
    pub term: Option<(Term, Term)>,
    /// The goals of `initialization/1`, each with its line.
    pub after_load: Vec<(Record, u32)>,
    /// The rules and declarations of `library(chr)`, each with its line. They are compiled at the file's end.
    pub rules: Vec<(Record, u32)>,
    pub seen: FxHashSet<PredId>,
    /// The predicates that it has declared, as with `dynamic`.
    pub declared: FxHashSet<PredId>,
    /// Whether its clauses replace those that a dynamic predicate has. So it is for a file's first load.
    pub replaces_dynamic: bool,
    pub previous: Option<PredId>,
    /// The open `:- if` directives.
    pub conditions: Vec<Branch>,
}

impl Reading {
    pub fn new(path: PathBuf, owner: Atom, module: Atom) -> Self {
        let (seen, declared, replaces_dynamic, after_load, rules, conditions) = Default::default();
        Self {
            path,
            owner,
            module,
            line: 1,
            offsets: [0; 3],
            term: None,
            after_load,
            rules,
            seen,
            declared,
            replaces_dynamic,
            previous: None,
            conditions,
        }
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
    /// Takes each text in the loader's place, on a machine that only analyses a program.
    pub inspector: Option<Inspector>,
    pub files: Vec<LoadedFile>,
    pub exports: FxHashMap<Atom, Vec<Functor>>,
    pub exported_operators: FxHashMap<Atom, Vec<Declaration>>,
    /// The bases of the modules that have others than `user`. That of a unit of tests is the module that it stands in.
    pub bases: FxHashMap<Atom, Vec<Atom>>,
    /// The dynamic predicates whose clauses a file has replaced. They go with that file, as static ones do.
    pub taken_over: FxHashSet<PredId>,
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
            inspector: None,
            files: Vec::new(),
            exports: FxHashMap::default(),
            exported_operators: FxHashMap::default(),
            bases: FxHashMap::default(),
            taken_over: FxHashSet::default(),
            reading: Vec::new(),
            main: None,
            expands_goals: false,
        }
    }
}
