//! Reads a model, what it includes, and its data.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fd_solver::Limits;
use rustc_hash::FxHashSet;

use crate::error::{Fault, Result, fail};
use crate::library::Library;
use crate::source::{Sources, Span};
use crate::syntax::Stretch;
use crate::syntax::ast::{Base, Declaration, Definition, Expr, ExprKind, Item, Name, TypeInst};
use crate::syntax::flatzinc::{self, FlatZinc};
use crate::syntax::flatzinc_json::{self, Members, span_of};

pub(crate) type Reader = Rc<dyn Fn(&Path) -> io::Result<String>>;

/// What to read, and how.
#[derive(Clone)]
pub(crate) struct Files {
    /// Each input's path, and its text unless that is still to be read.
    pub inputs: Vec<(PathBuf, Option<Rc<String>>)>,
    pub include_dirs: Vec<PathBuf>,
    pub read: Reader,
    /// Gives the same path for all names of one file.
    pub identity: Rc<dyn Fn(&Path) -> PathBuf>,
}

/// What a model has included.
#[derive(Clone, Default)]
pub(crate) struct Included {
    /// The files of MiniZinc's library, which make its globals visible.
    pub library: Vec<String>,
    pub own: Vec<PathBuf>,
    /// The full path of every source, by its number.
    pub paths: Vec<PathBuf>,
}

pub(crate) enum Loaded {
    MiniZinc(Vec<Item>, Included),
    FlatZinc(FlatZinc),
}

/// What the reader has had to pass over. No name is missed that it may have declared.
#[derive(Default)]
pub(crate) struct Unread {
    pub names: FxHashSet<Name>,
    pub has_files: bool,
    /// Where it has guessed at what was meant.
    pub repairs: Vec<Span>,
}

/// What a load that goes on after faults has met.
#[derive(Default)]
pub(crate) struct Survey {
    pub faults: Vec<Fault>,
    pub unread: Unread,
    /// The span of each item.
    pub extents: Vec<Span>,
}

pub(crate) fn load(files: &Files, limits: &Limits, sources: &mut Sources) -> Result<Loaded> {
    load_all(files, limits, sources, None)
}

/// Loads all that can be read.
pub(crate) fn survey(files: &Files, sources: &mut Sources) -> (Result<Loaded>, Survey) {
    let mut survey = Survey::default();
    (load_all(files, &Limits::default(), sources, Some(&mut survey)), survey)
}

fn load_all<'a>(
    files: &'a Files,
    limits: &'a Limits,
    sources: &'a mut Sources,
    survey: Option<&'a mut Survey>,
) -> Result<Loaded> {
    let (items, included, opened) = Default::default();
    let mut loader = Loader { files, limits, sources, items, included, flatzinc: None, opened, survey };
    for (path, text) in &files.inputs {
        let loaded = match text {
            Some(text) => loader.text(path, text.clone()),
            None => loader.file(path),
        };
        loader.go_on(loaded)?;
    }
    match loader.flatzinc {
        None if !files.inputs.is_empty()
            && loader.survey.is_none()
            && files.inputs.iter().all(|input| has_extension(&input.0, "json")) =>
        {
            fail!("{} is data, and there is no model to go with it", files.inputs[0].0.display())
        }
        None => {
            declare_assigned_annotations(&mut loader.items);
            if loader.sources.any_contains("_objective") {
                declare_objective(&mut loader.items);
            }
            Ok(Loaded::MiniZinc(loader.items, loader.included))
        }
        Some(model) if loader.items.is_empty() => Ok(Loaded::FlatZinc(model)),
        Some(_) => Err(flatzinc_is_not_alone()),
    }
}

/// In older models `annotation plan;` declares a parameter, if an assignment follows.
fn declare_assigned_annotations(items: &mut [Item]) {
    for at in 0..items.len() {
        if let Item::Function(function) = &items[at]
            && matches!(function.result.base, Base::Ann)
            && function.parameters.is_empty()
            && function.body.is_none()
            && items.iter().any(|item| matches!(item, Item::Assignment(name, ..) if *name == function.name))
        {
            let (type_inst, name, span) = (function.result.clone(), function.name.clone(), function.span);
            items[at] = Item::Declaration(Declaration {
                type_inst,
                name,
                annotations: Vec::new(),
                value: None,
                span,
            });
        }
    }
}

/// Gives the objective the name `_objective`, unless the model uses that for something of its own.
fn declare_objective(items: &mut Vec<Item>) {
    let name = Name::from("_objective");
    if items.iter().any(|item| matches!(item, Item::Declaration(it) if it.name == name)) {
        return;
    }
    let objective = items.iter_mut().find_map(|item| match item {
        Item::Solve(solve) => solve.objective.as_mut(),
        _ => None,
    });
    if let Some((objective, _)) = objective {
        let span = objective.span;
        let value = Some(std::mem::replace(objective, Expr::new(ExprKind::Name(name.clone()), span)));
        let type_inst = TypeInst::plain(Base::Inferred, span);
        items.push(Item::Declaration(Declaration { type_inst, name, annotations: Vec::new(), value, span }));
    }
}

fn flatzinc_is_not_alone() -> Fault {
    Fault::new("a FlatZinc file is complete, so no other model or data can go with it")
}

struct Loader<'a> {
    files: &'a Files,
    limits: &'a Limits,
    sources: &'a mut Sources,
    items: Vec<Item>,
    included: Included,
    flatzinc: Option<FlatZinc>,
    /// Each file that has been read, and whether it still is being read.
    opened: Vec<(PathBuf, bool)>,
    survey: Option<&'a mut Survey>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// Whether a file is a solution checker, compiled or not.
pub(crate) fn is_checker(path: &Path) -> bool {
    has_extension(path, "mzc")
        || (has_extension(path, "mzn") && has_extension(&path.with_extension(""), "mzc"))
}

impl Loader<'_> {
    /// Notes that a file could not be loaded, if loading is to go on after faults.
    fn go_on(&mut self, loaded: Result<()>) -> Result<()> {
        match (loaded, &mut self.survey) {
            (Err(fault), Some(survey)) => {
                survey.faults.push(fault);
                survey.unread.has_files = true;
                Ok(())
            }
            (loaded, _) => loaded,
        }
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        if self.opened.iter().any(|file| file.0 == (self.files.identity)(path)) {
            return Ok(());
        }
        if has_extension(path, "mpc") || has_extension(path, "mzp") {
            fail!("{} is neither a model nor data: `hornbeam solve` reads such files", path.display());
        }
        match (self.files.read)(path) {
            Ok(text) => self.text(path, Rc::new(text)),
            Err(error) => fail!("cannot read {}: {error}", path.display()),
        }
    }

    fn text(&mut self, path: &Path, text: Rc<String>) -> Result<()> {
        if u32::try_from(text.len()).is_err() {
            fail!("{} is too large: the limit is 4 GB", path.display());
        }
        if let Some(packed) = text.strip_prefix('@').filter(|_| has_extension(path, "mzc")) {
            return match crate::packed::unpack(packed) {
                Some(model) if !model.starts_with('@') => self.text(path, Rc::new(model)),
                _ => fail!("{} is a compiled solution checker, but it is damaged", path.display()),
            };
        }
        self.included.paths.push((self.files.identity)(path));
        let file = self.sources.add(path.display().to_string(), text.clone());
        if has_extension(path, "json") || (!has_extension(path, "mzn") && text.trim_start().starts_with('{'))
        {
            return self.json(&text, file, path);
        }
        let position = self.opened.len();
        self.opened.push(((self.files.identity)(path), true));
        if !has_extension(path, "fzn") {
            self.minizinc(&text, file, path)?;
        } else if self.flatzinc.replace(flatzinc::parse(&text, file)?).is_some() {
            return Err(flatzinc_is_not_alone());
        }
        self.opened[position].1 = false;
        Ok(())
    }

    fn minizinc(&mut self, text: &str, file: u32, path: &Path) -> Result<()> {
        if self.survey.is_none() {
            return crate::syntax::items(text, file).try_for_each(|item| self.item(item?, path));
        }
        for Stretch { bytes, items, faults: own, repairs, names } in crate::syntax::stretches(text, file) {
            if let Some(Survey { faults, unread, extents }) = &mut self.survey {
                faults.extend(own);
                unread.repairs.extend(repairs);
                unread.names.extend(names);
                unread.has_files |= items.is_empty() && text[bytes.clone()].contains(".mzn");
                extents.push(Span { file, start: bytes.start as u32, end: bytes.end as u32 });
            }
            items.into_iter().try_for_each(|item| self.item(item, path))?;
        }
        Ok(())
    }

    fn item(&mut self, item: Item, path: &Path) -> Result<()> {
        match item {
            _ if self.limits.reached() => return Err(Fault::stopped()),
            Item::Include(name, span) => {
                let included = self.include(&name, path, span);
                self.go_on(included.map_err(|fault| fault.at(span).of_kind("include error")))?;
            }
            item => self.items.push(item),
        }
        Ok(())
    }

    fn include(&mut self, name: &str, from: &Path, span: Span) -> Result<()> {
        let folders = from.parent().into_iter().chain(self.files.include_dirs.iter().map(PathBuf::as_path));
        for path in folders.chain([Path::new("")]).map(|folder| folder.join(name)) {
            match self.opened.iter().find(|file| file.0 == (self.files.identity)(&path)) {
                // A model may well be named after the global that it shows off.
                Some((_, true)) if Library::shared().has_file(name) => break,
                Some((first, true)) => {
                    let fault =
                        Fault::new(format!("`{name}` includes itself, directly or through other files"));
                    let cycle = self.opened.iter().filter(|file| file.1).skip_while(|file| file.0 != *first);
                    return Err(fault.in_cycle(cycle.map(|file| file.0.display().to_string()).collect()));
                }
                Some(_) => return Ok(()),
                None => match (self.files.read)(&path) {
                    Ok(text) => {
                        self.included.own.push((self.files.identity)(&path));
                        return self.text(&path, Rc::new(text));
                    }
                    Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                    Err(error) => fail!(span, "cannot read {}: {error}", path.display()),
                },
            }
        }
        if name.starts_with("experimental/blackbox") {
            fail!("`{name}` is not supported: the solver calls no outside propagators");
        } else if !Library::shared().has_file(name) {
            return Err(
                Fault::new(format!("cannot find `{name}`")).hint("`-I FOLDER` adds a folder to search")
            );
        }
        self.included.library.push(name.into());
        Ok(())
    }

    fn json(&mut self, text: &str, file: u32, path: &Path) -> Result<()> {
        let at =
            |start: usize, length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
        let members: Members = serde_json::from_str(text).map_err(|error| {
            let line: usize =
                text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let start = (line + error.column().saturating_sub(1)).min(text.len());
            Fault::new(format!("this is not a JSON object: {error}")).at(at(start, 0))
        })?;
        if members.is_flatzinc() {
            let earlier = self.flatzinc.replace(flatzinc_json::parse(&members, text, file)?);
            return earlier.map_or(Ok(()), |_| Err(flatzinc_is_not_alone()));
        } else if has_extension(&path.with_extension(""), "fzn") {
            fail!(at(0, 1), "JSON FlatZinc needs the members `constraints` and `solve`");
        }
        // Of two members with one name, the later counts.
        let members: std::collections::BTreeMap<_, _> = members.0.into_iter().collect();
        for (name, value) in members.into_iter().filter(|member| !member.0.starts_with('_')) {
            let span = span_of(value, text, file);
            self.items.push(Item::Assignment(name.into(), span, Definition::Json(value.get().into(), span)));
        }
        Ok(())
    }
}
