//! The front door: gathers files and options, and runs the stages in order.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fmt, io};

use fd_solver::Limits;

use crate::error::{Error, Fault};
use crate::flatten::{Checked, Settings, check_data, flatten};
use crate::instance::{Instance, Listener, Message};
use crate::ir::Wanted;
use crate::load::{Files, Loaded, is_checker, load};
use crate::print::Format;
use crate::source::Sources;
use crate::stack::with_deep_stack;
use crate::{check, foreign, start};

/// Compiles a model with its data. Nothing is read until it is asked to check, describe or compile.
#[derive(Clone)]
pub struct Compiler {
    files: Files,
    /// The inputs that are solution checkers.
    checkers: Vec<(PathBuf, Option<Rc<String>>)>,
    /// The file of a warm start.
    start: Option<PathBuf>,
    checking: check::Settings,
    settings: Settings,
}

impl Default for Compiler {
    fn default() -> Self {
        let read = Rc::new(|path: &Path| std::fs::read_to_string(path));
        let identity = Rc::new(|path: &Path| path.canonicalize().unwrap_or_else(|_| path.into()));
        Self {
            files: Files { inputs: Vec::new(), include_dirs: Vec::new(), read, identity },
            checkers: Vec::new(),
            start: None,
            checking: check::Settings::default(),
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

    /// Adds a model or data file. The extensions `.json` and `.fzn` select those formats, and
    /// `.mzc` and `.mzc.mzn` make it a [solution checker](Self::solution_checker).
    pub fn add_file(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.add(path.into(), None)
    }

    /// Adds a model or data, as if `text` were read from a file called `name`.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) -> &mut Self {
        self.add(name.into(), Some(Rc::new(text.into())))
    }

    /// Adds a solution checker, whatever its file is called.
    pub fn add_checker(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.checkers.push((path.into(), None));
        self
    }

    fn add(&mut self, path: PathBuf, text: Option<Rc<String>>) -> &mut Self {
        if is_checker(&path) { &mut self.checkers } else { &mut self.files.inputs }.push((path, text));
        self
    }

    /// Starts the search from the last solution in a file, in place of any `warm_start` annotation. That is the output of
    /// an earlier run as assignments or as JSON, whole or in part. Values that no longer fit are left out.
    pub fn warm_start_file(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.start = Some(path.into());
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

    /// Finds through `identity` the one path that all names of a file have, so that it is included only once.
    /// By default the operating system is asked.
    pub fn identify_with(&mut self, identity: impl Fn(&Path) -> PathBuf + 'static) -> &mut Self {
        self.files.identity = Rc::new(identity);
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

    /// Makes `assert_dbg` and `trace_dbg` count, and `debug_mode` true.
    pub fn debug(&mut self, debug: bool) -> &mut Self {
        self.checking.debug = debug;
        self
    }

    /// Takes a second value for a name as a constraint that both are equal, rather than as an error.
    pub fn allow_multiple_assignments(&mut self, allow: bool) -> &mut Self {
        self.checking.allows_reassigning = allow;
        self
    }

    pub(crate) fn without_natives(&mut self) -> &mut Self {
        self.checking.decomposes = true;
        self
    }

    pub(crate) fn listener(&self) -> Option<Listener> {
        self.settings.listener.clone()
    }

    /// A compiler of the solution checkers alone, and the values that they lack.
    pub(crate) fn for_checking(&self) -> Result<Option<(Self, Vec<Wanted>)>, Error> {
        if self.checkers.is_empty() {
            return Ok(None);
        }
        let mut compiler = self.clone();
        (compiler.files.inputs, compiler.start) = (std::mem::take(&mut compiler.checkers), None);
        // The best solution is checked even after the time limit.
        compiler.settings = Settings { listener: self.listener(), ..Settings::default() };
        let wanted = compiler.run(|Checked { program, .. }, _| {
            let enums = program.enums.iter().filter(|it| it.missing);
            let enums =
                enums.map(|it| Wanted { name: it.name.clone(), knows_enums: true, is_optional: false });
            let globals = program.globals.iter().filter(|it| it.is_input()).map(|global| Wanted {
                name: global.declaration.name.clone(),
                knows_enums: global.declaration.ty != global.declaration.ty.without_enums(),
                is_optional: !global.missing,
            });
            Ok(enums.chain(globals).collect())
        })?;
        Ok(Some((compiler, wanted)))
    }

    /// The text of an `.mzc` file, which hides a solution checker from a casual reader.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn compile_checker(&self, path: &Path) -> Result<String, Error> {
        let mut compiler = self.clone();
        compiler.files.inputs = vec![(path.into(), None)];
        compiler.run(|_, sources| Ok(crate::packed::pack(sources.whole(0))))
    }

    /// Loads and checks the input, and hands it to `work`.
    fn run<T>(&self, work: impl FnOnce(Checked, &mut Sources) -> Result<T, Fault>) -> Result<T, Error> {
        let mut sources = Sources::default();
        let result = with_deep_stack(|| work(self.load_and_check(&mut sources)?, &mut sources));
        result.map_err(|fault| self.foreign_input(&fault, &sources).unwrap_or(fault).report(&sources))
    }

    /// If the fault is in a file that is named like one of another tool's, what to give instead.
    fn foreign_input(&self, fault: &Fault, sources: &Sources) -> Option<Fault> {
        let mut paths = self.files.inputs.iter().map(|input| &input.0);
        let is_to_blame = |path: &&PathBuf| match fault.span() {
            Some(span) => sources.name(span.file) == path.display().to_string(),
            None => (self.files.read)(path).is_err_and(|error| error.kind() == io::ErrorKind::InvalidData),
        };
        foreign::refusal(paths.find(|path| foreign::refusal(path).is_some() && is_to_blame(path))?)
    }

    fn load_and_check(&self, sources: &mut Sources) -> Result<Checked, Fault> {
        let limits = &self.settings.limits;
        Ok(match load(&self.files, limits, sources)? {
            Loaded::MiniZinc(items, included) => {
                let own = included.own.clone();
                let program = check::check(&items, included, &self.checking, limits);
                Checked {
                    program: program.map_err(|it| it.of_kind("type error"))?,
                    included: own,
                    flatzinc: None,
                }
            }
            Loaded::FlatZinc(model) => {
                let (program, calls) = check::flatzinc::check(&model, &self.checking)?;
                Checked { program, included: Vec::new(), flatzinc: Some((model, calls)) }
            }
        })
    }

    /// Checks syntax and types. Parameters may still lack their values.
    ///
    /// # Errors
    ///
    /// A file cannot be read, has a syntax error or a type error, or the [limits](Self::limits) are reached.
    pub fn check(&self) -> Result<(), Error> {
        self.for_checking().and_then(|_| self.run(|_, _| Ok(())))
    }

    /// Every fault of syntax and of types, and what the names mean. Parameters may still lack their values.
    pub fn analyse(&self) -> hornbeam_analysis::Analysis {
        let mut files = self.files.clone();
        if files.inputs.is_empty() {
            files.inputs.clone_from(&self.checkers);
        }
        with_deep_stack(|| crate::analysis::analyse(&files, &self.checking))
    }

    /// As [`check`](Self::check), and also that every parameter has a value.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check), or a parameter has no value.
    pub fn check_instance(&self) -> Result<(), Error> {
        self.for_checking().and_then(|_| self.run(|checked, _| check_data(&checked.program)))
    }

    /// The type of each declaration, as the JSON text that `minizinc --model-types-only` gives.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn types(&self) -> Result<String, Error> {
        self.run(|checked, _| Ok(crate::interface::describe_types(&checked.program).to_string()))
    }

    /// The parameters that the model still needs and the variables that it prints, as the JSON text that
    /// `minizinc --model-interface-only` gives.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn interface(&self) -> Result<String, Error> {
        self.run(|checked, _| Ok(crate::interface::describe(&checked.program, &checked.included).to_string()))
    }

    /// Compiles the model. One that turns out to have no solution gives an instance that has none.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check). Also, a parameter has no value, an assertion or another evaluation
    /// fails, or the model is too large.
    pub fn compile(&self) -> Result<Instance, Error> {
        let wanted = self.for_checking()?.map(|checker| checker.1).unwrap_or_default();
        self.run(|checked, sources| {
            let start = self.start.as_deref().map(|path| match (self.files.read)(path) {
                Ok(text) => start::read(&path.display().to_string(), &text, sources),
                Err(error) => Err(Fault::new(format!("cannot read {}: {error}", path.display()))),
            });
            let start = start.transpose()?;
            flatten(checked, sources, &Settings { wanted, ..self.settings.clone() }, start.as_ref())
        })
    }

    /// Compiles it silently, with the origin of each constraint and its data. `None` at the limits.
    pub(crate) fn compile_apart(&self) -> Result<Option<Instance>, Error> {
        let settings =
            Settings { listener: None, keeps_constraints: true, watches_data: true, ..self.settings.clone() };
        match (Self { settings, start: None, ..self.clone() }).compile() {
            Err(error) if error.is_stopped() => Ok(None),
            compiled => compiled.map(Some),
        }
    }

    pub(crate) fn given_limits(&self) -> &Limits {
        &self.settings.limits
    }
}
