//! Loading programs and running goals.

use std::fmt;
use std::io::{self, BufRead, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Error, Query};
use crate::domains::{self, fd::Store};
use crate::files::{self, Files, LocalFiles};
use crate::machine::Machine;
use crate::machine::sources::{Loader, ReadSource};
use crate::stream::Streams;
use crate::term::{Functor, Term, atom};

/// How a [`Prolog`] meets the world. Start from `Options::default()`, which has no input and drops
/// all output.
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
    /// The bytes for terms, stacks, collected solutions and constraints together; 1 GiB by default.
    pub stack_limit: usize,
    /// The bytes for clauses, atoms, tables and text streams together; 4 GiB by default.
    pub database_limit: usize,
    /// How many threads an optimising or counting search may use.
    pub threads: usize,
    /// The flag `argv`: the program's name, then its arguments.
    pub argv: Vec<String>,
    /// Whether a program may define its own `length/2`, `sort/2`, `keysort/2` and `repeat/0`, as textbooks do.
    pub textbook_definitions: bool,
    files: Rc<dyn Files>,
}

impl Options {
    /// Puts these files in the place of the operating system's, for sources and for all that a program does.
    /// It replaces [`read_source`](Self::read_source), which may be set again afterwards.
    pub fn use_files(&mut self, files: Rc<dyn Files>) {
        self.files = files.clone();
        self.read_source = Box::new(move |path| files::text(&*files, path));
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            errors: Box::new(io::sink()),
            read_source: Box::new(|path| files::text(&LocalFiles, path)),
            stack_limit: 1 << 30,
            database_limit: (1usize << 30).saturating_mul(4),
            threads: 1,
            argv: Vec::new(),
            textbook_definitions: false,
            files: Rc::new(LocalFiles),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("stack_limit", &self.stack_limit)
            .field("database_limit", &self.database_limit)
            .field("threads", &self.threads)
            .field("argv", &self.argv)
            .finish_non_exhaustive()
    }
}

/// A Prolog machine with its program. It stays on the thread that made it.
pub struct Prolog {
    pub(crate) machine: Machine,
}

impl fmt::Debug for Prolog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prolog").finish_non_exhaustive()
    }
}

impl Prolog {
    /// A machine with an empty program.
    pub fn new(options: Options) -> Self {
        let streams = Streams::new(options.input, options.output, options.errors);
        let builtins = crate::builtins::all().chain(domains::builtins()).chain(super::check::BUILTINS);
        let libraries = crate::library::BUNDLED.iter().chain(domains::libraries());
        let mut machine = Machine::new(
            streams,
            Loader::new(options.read_source, options.files),
            builtins,
            libraries,
            Box::new(Store::default()),
        );
        machine.heap.limit = options.stack_limit / size_of::<Term>();
        machine.flags.database_limit = options.database_limit;
        machine.flags.argv = options.argv;
        machine.flags.textbook_definitions = options.textbook_definitions;
        machine.fd().fd.threads = options.threads.max(1);
        Self { machine }
    }

    /// Loads a file, whose `.pl` may be left out. Faulty clauses and directives are reported to
    /// the error stream, and loading goes on.
    ///
    /// # Errors
    ///
    /// [`Error::Uncaught`] if the file cannot be read or the database is full, and [`Error::Halt`] or
    /// [`Error::Aborted`] if a directive ends the run.
    pub fn consult(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = self.machine.find_source(path.as_ref());
        let result = self.machine.load_file(&path, atom::USER, false);
        result.map(drop).map_err(|error| self.machine.explain(&error))
    }

    /// Loads a text as if it were a file of this name.
    ///
    /// # Errors
    ///
    /// As for [`consult`](Self::consult).
    pub fn consult_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let owner = self.machine.heap.intern(name);
        let result = self.machine.load_text(Path::new(name), owner, text, atom::USER);
        result.map_err(|error| self.machine.explain(&error))
    }

    /// Runs a goal to its first solution, and returns whether it had one. The full stop is optional.
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`] if the text is no goal, and any other [`Error`] that ends the goal.
    pub fn run(&mut self, goal: &str) -> Result<bool, Error> {
        let top = self.machine.heap.top();
        let result = self.machine.parse_goal(goal).and_then(|read| self.run_term(read.term));
        self.machine.heap.truncate(top);
        result
    }

    /// Runs the goal of the program's `initialization(Goal, main)`, and returns whether it succeeded.
    /// Returns `None` if there is no such goal, or if it has run.
    ///
    /// # Errors
    ///
    /// Any [`Error`] that ends the goal.
    pub fn run_main(&mut self) -> Result<Option<bool>, Error> {
        let Some(goal) = self.machine.loader.main.take() else { return Ok(None) };
        let goal = self.machine.heap.recall(&goal);
        self.run_term(goal).map(Some)
    }

    fn run_term(&mut self, goal: Term) -> Result<bool, Error> {
        self.machine.tables.abandon_all();
        let goal = self.machine.with_call_site(goal);
        self.machine.succeeds(goal).map_err(|error| self.machine.explain(&error))
    }

    /// Starts a query, whose answers are found one by one. The full stop is optional.
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`] if the text is no goal.
    pub fn query(&mut self, text: &str) -> Result<Query<'_>, Error> {
        Query::open(self, text)
    }

    /// Writes out what the output streams still hold.
    ///
    /// # Errors
    ///
    /// [`Error::Uncaught`] if a stream fails, or [`Error::Halt`] if its pipe is closed.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.machine.flush()
    }

    /// Runs the goals of `at_halt/1`, then flushes.
    ///
    /// # Errors
    ///
    /// Any [`Error`] that ends one of the goals, or else as for [`flush`](Self::flush).
    pub fn finish(&mut self) -> Result<(), Error> {
        // To ask the library would have it indexed, which is a fifth of the shortest run.
        let functor = Functor::new(self.machine.heap.intern("$halt_hook"), 1);
        let has_hooks = self.machine.db.find(atom::SYSTEM, functor).is_some();
        let hooks = if has_hooks { self.run("'$run_halt_hooks'") } else { Ok(true) };
        self.flush().and(hooks.map(drop))
    }

    /// How many errors and how many warnings have been written to the error stream.
    pub fn complaints(&self) -> (usize, usize) {
        (self.machine.flags.errors.0, self.machine.flags.warnings.0)
    }

    /// A flag that any thread can set, to end the running goal with [`Error::Aborted`].
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.machine.timers.interrupt.clone()
    }

    /// The names of the predicates that a query can call, sorted.
    pub fn predicate_names(&self) -> Vec<String> {
        let Machine { db, builtins, heap, library, .. } = &self.machine;
        let defined =
            db.ids().filter(|&id| db[id].defined && !library.owns(db[id].module)).map(|id| db[id].functor);
        let names = defined.chain(builtins.names()).map(|functor| &**heap.name(functor.name()));
        let callable = library.public_names().filter(|name| library.missing_import(name).is_none());
        let mut names: Vec<String> = names.map(String::from).chain(callable.map(String::from)).collect();
        names.retain(|name| !name.starts_with('$'));
        names.sort();
        names.dedup();
        names
    }
}
