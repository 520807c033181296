//! Reads a model, what it includes, and its data.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fd_solver::Limits;
use serde_json::value::RawValue;

use crate::error::{Fault, Result, fail};
use crate::library::Library;
use crate::source::{Sources, Span};
use crate::syntax::ast::{Definition, Item};
use crate::syntax::flatzinc::{self, FlatZinc};

pub(crate) type Reader = Rc<dyn Fn(&Path) -> io::Result<String>>;

/// What to read, and how.
#[derive(Clone)]
pub(crate) struct Files {
    /// Each input's path, and its text unless that is still to be read.
    pub inputs: Vec<(PathBuf, Option<Rc<String>>)>,
    pub include_dirs: Vec<PathBuf>,
    pub read: Reader,
}

pub(crate) enum Loaded {
    /// The items, and whether a file of the standard library was included, which makes the globals visible.
    MiniZinc(Vec<Item>, bool),
    FlatZinc(FlatZinc),
}

pub(crate) fn load(files: &Files, limits: &Limits, sources: &mut Sources) -> Result<Loaded> {
    let (items, opened) = Default::default();
    let mut loader = Loader { files, limits, sources, items, has_globals: false, flatzinc: None, opened };
    for (path, text) in &files.inputs {
        match text {
            Some(text) => loader.text(path, text.clone())?,
            None => loader.file(path)?,
        }
    }
    match loader.flatzinc {
        None => Ok(Loaded::MiniZinc(loader.items, loader.has_globals)),
        Some(model) if loader.items.is_empty() => Ok(Loaded::FlatZinc(model)),
        Some(_) => Err(flatzinc_is_not_alone()),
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
    has_globals: bool,
    flatzinc: Option<FlatZinc>,
    /// Each file that has been read, and whether it still is being read.
    opened: Vec<(PathBuf, bool)>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Loader<'_> {
    fn file(&mut self, path: &Path) -> Result<()> {
        if self.opened.iter().any(|file| file.0 == identity(path)) {
            return Ok(());
        }
        if [path, &path.with_extension("")]
            .iter()
            .any(|it| has_extension(it, "mzc") || has_extension(it, "mpc"))
        {
            fail!("{}: solution checkers and parameter files are not supported", path.display());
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
        let file = self.sources.add(path.display().to_string(), text.clone());
        if has_extension(path, "json") || (!has_extension(path, "mzn") && text.trim_start().starts_with('{'))
        {
            return self.json(&text, file);
        }
        let position = self.opened.len();
        self.opened.push((identity(path), true));
        if !has_extension(path, "fzn") {
            self.minizinc(&text, file, path)?;
        } else if self.flatzinc.replace(flatzinc::parse(&text, file)?).is_some() {
            return Err(flatzinc_is_not_alone());
        }
        self.opened[position].1 = false;
        Ok(())
    }

    fn minizinc(&mut self, text: &str, file: u32, path: &Path) -> Result<()> {
        for item in crate::syntax::items(text, file) {
            match item? {
                _ if self.limits.reached() => return Err(Fault::stopped()),
                Item::Include(name, span) => {
                    self.include(&name, path, span).map_err(|fault| fault.at(span))?;
                }
                item => self.items.push(item),
            }
        }
        Ok(())
    }

    fn include(&mut self, name: &str, from: &Path, span: Span) -> Result<()> {
        let folders = from.parent().into_iter().chain(self.files.include_dirs.iter().map(PathBuf::as_path));
        for path in folders.chain([Path::new("")]).map(|folder| folder.join(name)) {
            match self.opened.iter().find(|file| file.0 == identity(&path)) {
                // A model may well be named after the global that it shows off.
                Some((_, true)) if Library::shared().has_file(name) => break,
                Some((_, true)) => fail!(span, "`{name}` includes itself, directly or through other files"),
                Some(_) => return Ok(()),
                None => match (self.files.read)(&path) {
                    Ok(text) => return self.text(&path, Rc::new(text)),
                    Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                    Err(error) => fail!(span, "cannot read {}: {error}", path.display()),
                },
            }
        }
        if name.starts_with("experimental/") {
            fail!("MiniZinc's experimental library `{name}` is not supported");
        } else if !Library::shared().has_file(name) {
            return Err(
                Fault::new(format!("cannot find `{name}`")).hint("`-I FOLDER` adds a folder to search")
            );
        }
        self.has_globals = true;
        Ok(())
    }

    fn json(&mut self, text: &str, file: u32) -> Result<()> {
        let at =
            |start: usize, length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
        let members: BTreeMap<String, &RawValue> = serde_json::from_str(text).map_err(|error| {
            let line: usize =
                text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let start = (line + error.column().saturating_sub(1)).min(text.len());
            Fault::new(format!("this is not a JSON object: {error}")).at(at(start, 0))
        })?;
        for (name, value) in members.into_iter().filter(|member| !member.0.starts_with('_')) {
            let span = at(value.get().as_ptr().addr() - text.as_ptr().addr(), value.get().len());
            self.items.push(Item::Assignment(name.into(), span, Definition::Json(value.get().into(), span)));
        }
        Ok(())
    }
}
