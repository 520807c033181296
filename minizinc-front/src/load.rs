//! Reads a model, what it includes, and its data.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::check::Dialect;
use crate::error::{Fault, Result, fail};
use crate::library::Library;
use crate::source::{Sources, Span};
use crate::syntax::ast::{Definition, Item};

pub(crate) type Reader = fn(&Path) -> io::Result<String>;

pub(crate) struct Loader<'a> {
    pub read: Reader,
    pub include_dirs: &'a [PathBuf],
    pub sources: &'a mut Sources,
    pub items: Vec<Item>,
    pub dialect: Dialect,
    /// Each file that has been read, and whether it still is being read.
    pub files: Vec<(PathBuf, bool)>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Loader<'_> {
    pub fn file(&mut self, path: &Path) -> Result<()> {
        if self.files.iter().any(|file| file.0 == identity(path)) {
            return Ok(());
        }
        if [path, &path.with_extension("")]
            .iter()
            .any(|it| has_extension(it, "mzc") || has_extension(it, "mpc"))
        {
            fail!("{}: solution checkers and parameter files are not supported", path.display());
        }
        match (self.read)(path) {
            Ok(text) => self.text(path, Rc::new(text)),
            Err(error) => fail!("cannot read {}: {error}", path.display()),
        }
    }

    pub fn text(&mut self, path: &Path, text: Rc<String>) -> Result<()> {
        if u32::try_from(text.len()).is_err() {
            fail!("{} is too large: the limit is 4 GB", path.display());
        }
        let file = self.sources.add(path.display().to_string(), text.clone());
        if has_extension(path, "json") || (!has_extension(path, "mzn") && text.trim_start().starts_with('{'))
        {
            return self.json(&text, file);
        }
        self.dialect.is_flatzinc |= has_extension(path, "fzn");
        let position = self.files.len();
        self.files.push((identity(path), true));
        for item in crate::syntax::parse(&text, file)? {
            match item {
                Item::Include(name, span) => {
                    self.include(&name, path, span).map_err(|fault| fault.at(span))?;
                }
                item => self.items.push(item),
            }
        }
        self.files[position].1 = false;
        Ok(())
    }

    fn include(&mut self, name: &str, from: &Path, span: Span) -> Result<()> {
        let folders = from.parent().into_iter().chain(self.include_dirs.iter().map(PathBuf::as_path));
        for path in folders.chain([Path::new("")]).map(|folder| folder.join(name)) {
            match self.files.iter().find(|file| file.0 == identity(&path)) {
                // A model may well be named after the global that it shows off.
                Some((_, true)) if Library::shared().has_file(name) => break,
                Some((_, true)) => fail!(span, "`{name}` includes itself, directly or through other files"),
                Some(_) => return Ok(()),
                None => match (self.read)(&path) {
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
        self.dialect.has_globals = true;
        Ok(())
    }

    fn json(&mut self, text: &str, file: u32) -> Result<()> {
        let at =
            |start: usize, length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
        let members: serde_json::Map<_, _> = serde_json::from_str(text).map_err(|error| {
            let line: usize =
                text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let near = (line + error.column().saturating_sub(1)).min(text.len());
            let start = (0..=near).rfind(|&it| text.is_char_boundary(it)).unwrap_or(0);
            Fault::new(format!("this is not a JSON object: {error}")).at(at(start, 0))
        })?;
        let mut searched = 0;
        for (name, value) in members.into_iter().filter(|member| !member.0.starts_with('_')) {
            let found = text[searched..].find(&format!("\"{name}\"")).map(|offset| searched + offset);
            searched = found.unwrap_or(searched);
            let span = at(searched, found.map_or(0, |_| name.len() + 2));
            self.items.push(Item::Assignment(name.into(), span, Definition::Json(value)));
        }
        Ok(())
    }
}
