//! The front door: gathers files and options, and runs the stages in order.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fd_solver::Limits;

use crate::check::{Dialect, check};
use crate::error::{Error, Fault, Result, with_deep_stack};
use crate::flatten::{Settings, flatten};
use crate::instance::{Instance, Message};
use crate::ir::Program;
use crate::load::{Loader, Reader};
use crate::print::Format;
use crate::source::Sources;

/// Compiles a model with its data.
pub struct Compiler {
    /// Each input's path, and its text unless that is still to be read.
    inputs: Vec<(PathBuf, Option<Rc<String>>)>,
    include_dirs: Vec<PathBuf>,
    read: Reader,
    settings: Settings,
}

impl Default for Compiler {
    fn default() -> Self {
        let read: Reader = |path| std::fs::read_to_string(path);
        Self { inputs: Vec::new(), include_dirs: Vec::new(), read, settings: Settings::default() }
    }
}

impl Compiler {
    /// A compiler with no input, which reads files as UTF-8 and drops messages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a model or data file. The extensions `.json` and `.fzn` select those formats.
    pub fn add_file(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.inputs.push((path.into(), None));
        self
    }

    /// Adds a model or data, as if `text` were read from a file called `name`.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) -> &mut Self {
        self.inputs.push((name.into(), Some(Rc::new(text.into()))));
        self
    }

    /// Adds a folder in which to look for included files, after that of the including file.
    pub fn include_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.include_dirs.push(folder.into());
        self
    }

    /// Reads all files through `read`.
    pub fn read_with(&mut self, read: fn(&Path) -> io::Result<String>) -> &mut Self {
        self.read = read;
        self
    }

    /// Passes on warnings and `trace` output, both while compiling and while printing solutions.
    pub fn on_message(&mut self, listener: impl Fn(Message) + 'static) -> &mut Self {
        self.settings.listener = Some(Rc::new(listener));
        self
    }

    /// Sets how solutions will be printed, which decides the variables on which they have to differ.
    pub fn format(&mut self, format: Format) -> &mut Self {
        self.settings.format = format;
        self
    }

    /// Stops compiling at these limits, with an error that [`is_stopped`](Error::is_stopped).
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.settings.limits = limits;
        self
    }

    /// Seeds the random numbers that a model may draw.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.settings.seed = seed;
        self
    }

    /// Leaves declared domains as they are, folding no constraint into them, and records the
    /// [origin](Instance::origin) of each flat constraint. For comparing strategies and explaining failure.
    pub fn keep_constraints(&mut self, keep: bool) -> &mut Self {
        self.settings.keeps_constraints = keep;
        self
    }

    fn checked(&self, sources: &mut Sources) -> Result<(Program, Dialect)> {
        let (read, include_dirs) = (self.read, &self.include_dirs[..]);
        let mut loader = Loader {
            read,
            include_dirs,
            sources,
            items: Vec::new(),
            dialect: Dialect::default(),
            files: Vec::new(),
        };
        for (path, text) in &self.inputs {
            match text {
                Some(text) => loader.text(path, text.clone())?,
                None => loader.file(path)?,
            }
        }
        Ok((check(&loader.items, loader.dialect)?, loader.dialect))
    }

    fn run<T>(
        &self,
        work: impl FnOnce(Program, Dialect, &Sources) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let mut sources = Sources::default();
        let result = with_deep_stack(|| {
            self.checked(&mut sources).and_then(|(program, dialect)| work(program, dialect, &sources))
        });
        result.map_err(|fault: Fault| fault.report(&sources))
    }

    /// Checks syntax and types. Parameters may still lack their values.
    pub fn check(&self) -> std::result::Result<(), Error> {
        self.run(|_, _, _| Ok(()))
    }

    /// The parameters that the model still needs and the variables that it prints, in MiniZinc's JSON form.
    pub fn interface(&self) -> std::result::Result<String, Error> {
        self.run(|program, _, _| Ok(crate::interface::describe(&program).to_string()))
    }

    /// Compiles the model.
    pub fn compile(&self) -> std::result::Result<Instance, Error> {
        self.run(|program, dialect, sources| flatten(program, dialect, sources, &self.settings))
    }
}
