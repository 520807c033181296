//! The texts that the editor has open, which stand in for those on the disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use hornbeam_analysis::Analysis;
use hornbeam_service::Host;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value as Json;

use crate::check::{ReadingArgs, is_data};
use crate::source::{self, Language};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

struct Document {
    /// As the editor spells it.
    uri: String,
    text: String,
}

pub struct Documents {
    /// By their full paths.
    open: Rc<RefCell<BTreeMap<PathBuf, Document>>>,
    host: Host,
    reading: ReadingArgs,
}

fn full(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The path that a `file:` address stands for. Any other is that of a text which was never saved.
fn path_of(uri: &str, language: &Json) -> PathBuf {
    let decoded = percent_decode_str(uri).decode_utf8_lossy();
    match decoded.strip_prefix("file://") {
        Some(path) if cfg!(windows) => full(Path::new(path.trim_start_matches('/'))),
        Some(path) => full(Path::new(path.strip_prefix("localhost").unwrap_or(path))),
        None if language == "minizinc" || language == "zinc" => format!("{decoded}.mzn").into(),
        None => (*decoded).into(),
    }
}

impl Documents {
    pub fn new(reading: ReadingArgs) -> Self {
        let open = Rc::<RefCell<BTreeMap<PathBuf, Document>>>::default();
        let texts = open.clone();
        let read = move |path: &Path| match texts.borrow().get(&full(path)) {
            Some(document) => Ok(document.text.clone()),
            None if path.is_file() => source::read(path),
            // Reading a device would hang, or take the editor's next message.
            None => Err(std::io::ErrorKind::NotFound.into()),
        };
        Self { open, host: Host::new(drop).with_disk(read), reading }
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.open.borrow().keys().cloned().collect()
    }

    /// The path of an open text.
    pub fn path(&self, uri: &str) -> Option<PathBuf> {
        self.open.borrow().iter().find(|(_, document)| document.uri == uri).map(|(path, _)| path.clone())
    }

    /// The address of a file. Nothing for a library, which is in no file.
    pub fn uri(&self, path: &Path) -> Option<String> {
        let path = full(path);
        if let Some(document) = self.open.borrow().get(&path) {
            return Some(document.uri.clone());
        }
        let text = path.to_string_lossy();
        let text = if cfg!(windows) { text.replace(r"\\?\", "/").replace('\\', "/") } else { text.into() };
        path.is_absolute().then(|| format!("file://{}", utf8_percent_encode(&text, ESCAPED)))
    }

    /// Follows a notification. Returns whether any text may have changed.
    pub fn note(&self, method: &str, params: &Json) -> bool {
        let (document, changes) = (&params["textDocument"], params["contentChanges"].as_array());
        let uri = document["uri"].as_str().unwrap_or_default();
        let path = self.path(uri).unwrap_or_else(|| path_of(uri, &document["languageId"]));
        let text = match method {
            "textDocument/didOpen" => document["text"].as_str(),
            "textDocument/didChange" => changes.and_then(|all| all.last()?["text"].as_str()),
            "textDocument/didClose" => return self.open.borrow_mut().remove(&path).is_some(),
            _ => return matches!(method, "textDocument/didSave" | "workspace/didChangeWatchedFiles"),
        };
        let Some(text) = text else { return false };
        // As when it is read from the disk, a script's first line is no part of it.
        let start = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        self.open.borrow_mut().insert(path, Document { uri: uri.into(), text: text[start..].into() });
        true
    }

    /// The model that a data file is for: its namesake, or else the only one in its folder.
    fn model_for(&self, data: &Path) -> Option<PathBuf> {
        let mut models = self.paths();
        models.retain(|path| path.parent() == data.parent());
        models.extend(data.parent()?.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
        models.retain(|path| {
            let is_checker = path.with_extension("").extension().is_some_and(|it| it == "mzc");
            path.extension().is_some_and(|it| it == "mzn") && !is_checker
        });
        models.sort();
        models.dedup();
        let namesake = models.iter().find(|model| model.file_stem() == data.file_stem());
        namesake.or(models.first().filter(|_| models.len() == 1)).cloned()
    }

    /// The analysis of a file, and the file's number in it.
    fn analyse_alone(&self, path: &Path) -> Option<(Analysis, usize)> {
        let model = is_data(path).then(|| self.model_for(path)).flatten();
        let analysis =
            self.host.analyse(&self.reading.project(model.into_iter().chain([path.into()]).collect()));
        let file = number_in(&analysis, path)?;
        Some((analysis, file))
    }

    /// A file that another open one loads is a part of that, and may use what that defines.
    pub fn analyse(&self, path: &Path) -> Option<(Analysis, usize)> {
        let name = path.file_stem()?.to_string_lossy();
        let may_load = |(other, document): &(&PathBuf, &Document)| {
            *other != path && Language::of(other) == Language::of(path) && document.text.contains(&*name)
        };
        let others: Vec<_> = self.open.borrow().iter().filter(may_load).map(|it| it.0.clone()).collect();
        let wholes = others.iter().filter(|other| !is_data(other) && !is_data(path)).filter_map(|other| {
            let (analysis, _) = self.analyse_alone(other)?;
            let file = number_in(&analysis, path)?;
            Some((analysis, file))
        });
        wholes.max_by_key(|whole| whole.0.sources.len()).or_else(|| self.analyse_alone(path))
    }
}

fn number_in(analysis: &Analysis, path: &Path) -> Option<usize> {
    analysis.sources.iter().position(|source| full(source.path()) == path)
}
