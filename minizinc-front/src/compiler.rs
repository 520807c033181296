//! The front door: gathers files and options, and runs the stages in order.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fmt, io};

use fd_solver::Limits;

use crate::check;
use crate::error::{Error, Fault};
use crate::flatten::{Checked, Settings, flatten};
use crate::instance::{Instance, Message};
use crate::load::{Files, Loaded, load};
use crate::print::Format;
use crate::source::Sources;
use crate::stack::with_deep_stack;

/// Compiles a model with its data. Nothing is read until it is asked to check, describe or compile.
#[derive(Clone)]
pub struct Compiler {
    files: Files,
    settings: Settings,
}

impl Default for Compiler {
    fn default() -> Self {
        let read = Rc::new(|path: &Path| std::fs::read_to_string(path));
        Self {
            files: Files { inputs: Vec::new(), include_dirs: Vec::new(), read },
            settings: Settings::default(),
        }
    }
}

impl fmt::Debug for Compiler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs: Vec<_> = self.files.inputs.iter().map(|input| &input.0).collect();
        f.debug_struct("Compiler").field("inputs", &inputs).finish_non_exhaustive()
    }
}

impl Compiler {
    /// A compiler with no input, which reads files as UTF-8 and drops messages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a model or data file. The extensions `.json` and `.fzn` select those formats.
    pub fn add_file(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.files.inputs.push((path.into(), None));
        self
    }

    /// Adds a model or data, as if `text` were read from a file called `name`.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) -> &mut Self {
        self.files.inputs.push((name.into(), Some(Rc::new(text.into()))));
        self
    }

    /// Adds a folder in which to look for included files, after that of the including file.
    pub fn include_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.files.include_dirs.push(folder.into());
        self
    }

    /// Reads all files through `read`. An error of kind `NotFound` makes an `include` try the next folder.
    pub fn read_with(&mut self, read: impl Fn(&Path) -> io::Result<String> + 'static) -> &mut Self {
        self.files.read = Rc::new(read);
        self
    }

    /// Passes on warnings and `trace` output, both while compiling and while printing solutions.
    pub fn on_message(&mut self, listener: impl Fn(Message<'_>) + 'static) -> &mut Self {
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

    /// Loads and checks the input, and hands it to `work`.
    fn run<T>(&self, work: impl FnOnce(Checked, &Sources) -> Result<T, Fault>) -> Result<T, Error> {
        let (mut sources, limits) = (Sources::default(), &self.settings.limits);
        let result = with_deep_stack(|| {
            let checked = match load(&self.files, limits, &mut sources)? {
                Loaded::MiniZinc(items, has_globals) => {
                    Checked { program: check::check(&items, has_globals, limits)?, flatzinc: None }
                }
                Loaded::FlatZinc(model) => {
                    let (program, calls) = check::flatzinc::check(&model)?;
                    Checked { program, flatzinc: Some((model, calls)) }
                }
            };
            work(checked, &sources)
        });
        result.map_err(|fault| fault.report(&sources))
    }

    /// Checks syntax and types. Parameters may still lack their values.
    ///
    /// # Errors
    ///
    /// A file cannot be read, has a syntax error or a type error, or the [limits](Self::limits) are reached.
    pub fn check(&self) -> Result<(), Error> {
        self.run(|_, _| Ok(()))
    }

    /// The parameters that the model still needs and the variables that it prints, as the JSON text that
    /// `minizinc --model-interface-only` gives.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn interface(&self) -> Result<String, Error> {
        self.run(|checked, _| Ok(crate::interface::describe(&checked.program).to_string()))
    }

    /// Compiles the model. One that turns out to have no solution gives an instance that has none.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check). Also, a parameter has no value, an assertion or another evaluation
    /// fails, or the model is too large.
    pub fn compile(&self) -> Result<Instance, Error> {
        self.run(|checked, sources| flatten(checked, sources, &self.settings))
    }
}
