//! The public face of the machine: loading programs and running goals.

use std::io::{self, BufRead, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::engine::Machine;
use crate::error::Kind;
use crate::load::{Loader, ReadSource};
use crate::query::Query;
use crate::stream::{Streams, USER_OUTPUT};
use crate::syntax::{Parser, ReadTerm};
use crate::term::{Term, atom};

/// Why a goal neither succeeded nor failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A syntax error in the goal or an exception that nothing caught, in words.
    #[error("{0}")]
    Uncaught(String),
    /// The program called `halt/1` with this status. A closed output pipe counts as `halt(0)`.
    #[error("halted with status {0}")]
    Halt(i32),
    /// The flag from [`Prolog::interrupt_flag`] was set, or the program called `abort/0`.
    #[error("execution aborted")]
    Aborted,
}

/// How a [`Prolog`] meets the world. By default it has no input and its output is dropped.
#[non_exhaustive]
pub struct Options {
    /// The stream `user_input`.
    pub input: Box<dyn BufRead>,
    /// The stream `user_output`.
    pub output: Box<dyn Write>,
    /// The stream `user_error`, which also takes the warnings and errors of loading.
    pub errors: Box<dyn Write>,
    /// Reads a source file. The default takes it to be UTF-8.
    pub read_source: ReadSource,
    /// The bytes that the heap and the stacks may take together.
    pub stack_limit: usize,
    /// How many threads an optimising or counting search may use.
    pub threads: usize,
    /// The flag `argv`: the program's name, then its arguments.
    pub argv: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            errors: Box::new(io::sink()),
            read_source: |path| std::fs::read_to_string(path),
            stack_limit: crate::DEFAULT_STACK_LIMIT,
            threads: 1,
            argv: Vec::new(),
        }
    }
}

/// A Prolog machine with its program.
pub struct Prolog {
    pub(crate) machine: Machine,
}

impl Prolog {
    /// A machine with an empty program.
    pub fn new(options: Options) -> Self {
        let streams = Streams::new(options.input, options.output, options.errors);
        let mut machine = Machine::new(streams, Loader::new(options.read_source), crate::builtins::all());
        machine.heap.limit = options.stack_limit / size_of::<Term>();
        (machine.flags.threads, machine.flags.argv) = (options.threads, options.argv);
        Self { machine }
    }

    /// Loads a file, whose `.pl` may be left out. Faulty clauses and directives are reported to
    /// the error stream, and loading goes on.
    pub fn consult(&mut self, path: &Path) -> Result<(), Error> {
        let path = self.machine.find_source(path);
        let result = self.machine.load_file(&path, atom::USER, false);
        result.map(drop).map_err(|error| self.machine.explain(&error))
    }

    /// Loads a text as if it were a file of this name.
    pub fn consult_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let owner = self.machine.heap.intern(name);
        let result = self.machine.load_text(Path::new(name), owner, text, atom::USER);
        result.map_err(|error| self.machine.explain(&error))
    }

    /// Runs a goal to its first solution, and returns whether it had one. The full stop is optional.
    pub fn run(&mut self, goal: &str) -> Result<bool, Error> {
        let top = self.machine.heap.top();
        let result = self.machine.parse_goal(goal).and_then(|read| self.run_term(read.term));
        self.machine.heap.truncate(top);
        result
    }

    /// Runs the goal of the program's `initialization(Goal, main)`, if it has one.
    pub fn run_main(&mut self) -> Option<Result<bool, Error>> {
        let goal = self.machine.loader.main.take()?;
        let goal = self.machine.heap.recall(&goal);
        Some(self.run_term(goal))
    }

    fn run_term(&mut self, goal: Term) -> Result<bool, Error> {
        self.machine.tables.abandon_all();
        self.machine.succeeds(goal).map_err(|error| self.machine.explain(&error))
    }

    /// Starts a query, whose answers are found one by one. The full stop is optional.
    pub fn query(&mut self, text: &str) -> Result<Query<'_>, Error> {
        Query::open(&mut self.machine, text)
    }

    /// Writes out what the output streams still hold.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.machine.flush()
    }

    /// Runs the goals of `at_halt/1`, then flushes.
    pub fn finish(&mut self) -> Result<(), Error> {
        let hooks = self.run("'$run_halt_hooks'");
        self.flush().and(hooks.map(drop))
    }

    /// A flag that any thread can set, to end the running goal with [`Error::Aborted`].
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.machine.interrupt.clone()
    }

    /// The names of the predicates that a query can call, sorted.
    pub fn predicate_names(&self) -> Vec<String> {
        let Machine { db, heap, library, .. } = &self.machine;
        let defined =
            db.ids().filter(|&id| db[id].defined && db[id].module != atom::SYSTEM).map(|id| db[id].functor);
        let names = defined.chain(db.builtin_names()).map(|functor| &**heap.name(functor.name()));
        let callable = library.public_names().filter(|name| library.missing_import(name).is_none());
        let mut names: Vec<String> = names.map(String::from).chain(callable.map(String::from)).collect();
        names.retain(|name| !name.starts_with('$'));
        names.sort();
        names.dedup();
        names
    }
}

impl Machine {
    pub(crate) fn parse_goal(&mut self, text: &str) -> Result<ReadTerm, Error> {
        let mut parser = Parser::new(&mut self.heap, &self.operators, self.flags.double_quotes, text, 0);
        parser.stop_optional = true;
        let (read, end) = parser.read();
        let read = read.map_err(|error| Error::Uncaught(crate::messages::describe_syntax(text, &error)))?;
        if !matches!(
            Parser::new(&mut self.heap, &self.operators, self.flags.double_quotes, text, end).read().0,
            Ok(None)
        ) {
            return Err(Error::Uncaught("there is more text after the goal's full stop".into()));
        }
        read.ok_or_else(|| Error::Uncaught("the goal is empty".into()))
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        self.streams.flush_all().map_err(|error| self.explain(&error.into()))
    }

    pub(crate) fn explain(&mut self, error: &crate::error::Error) -> Error {
        _ = self.streams.flush(USER_OUTPUT);
        match *error.0 {
            Kind::Halt(status) => Error::Halt(status),
            Kind::Abort => Error::Aborted,
            _ => {
                let ball = error.to_term(&mut self.heap, None);
                Error::Uncaught(self.describe(ball))
            }
        }
    }
}
