//! The analysis of a program or a model, and the request `analyse`, which asks one question of it.

use std::path::{Path, PathBuf};

use clp_core::Prolog;
use hornbeam_analysis::{Analysis, Place, Symbol};
use minizinc_front::Compiler;
use serde_json::{Value as Json, json};
use teaching::Language;

use crate::host::{Host, Reply};
use crate::problem::Problem;
use crate::prolog;
use crate::request::Request;

const MOST_UNDERLINED: usize = 500;

/// Files that make up one program or one model, and how to read them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Project {
    /// The first decides the language. What is not named like a model or its data is Prolog.
    pub files: Vec<PathBuf>,
    /// More folders in which a model's `include` looks.
    pub include: Vec<PathBuf>,
    /// The Prolog that a program is written for, if not `swi`.
    pub dialect: Option<String>,
}

impl Host {
    /// Finds all faults of a project and what its names mean. It runs nothing, and sends no event.
    pub fn analyse(&self, project: &Project) -> Analysis {
        if project.files.first().and_then(|file| Language::of(file)) == Some(Language::MiniZinc) {
            let (mut compiler, reader) = (Compiler::new(), self.clone());
            project.files.iter().for_each(|file| _ = compiler.add_file(file));
            project.include.iter().for_each(|folder| _ = compiler.include_dir(folder));
            return compiler.read_with(move |path| reader.read(path)).analyse();
        }
        let mut prolog = Prolog::new(prolog::options(self));
        prolog.add_library(prolog_minizinc::library());
        if let Some(dialect) = project.dialect.as_ref().filter(|it| it.chars().all(char::is_alphanumeric)) {
            _ = prolog.run(&format!("expects_dialect({dialect})"));
        }
        prolog.analyse(&project.files)
    }
}

/// Places count the units of UTF-16 in a whole file, as a browser does.
pub fn answer(host: &Host, request: &Request) -> Reply {
    let files = request.texts("load").map(Into::into).collect();
    let analysis = host.analyse(&Project { files, ..Project::default() });
    let units = |file: usize, offset: usize| {
        let text = analysis.sources[file].text();
        text.get(..offset).unwrap_or(text).encode_utf16().count()
    };
    let range = |place: Place| {
        let file = analysis.sources[place.file].path().to_string_lossy();
        json!({ "file": file, "from": units(place.file, place.start), "to": units(place.file, place.end) })
    };
    let describe = |symbols: &[Symbol]| -> Json {
        let describe = |it: &Symbol| {
            let kind = format!("{:?}", it.kind).to_lowercase();
            json!({ "name": it.name, "arity": it.arity, "kind": kind, "signatures": it.signatures, "doc": it.doc })
        };
        symbols.iter().map(describe).collect()
    };
    let (line, column) = (request.size("line")?.unwrap_or(0), request.size("column")?.unwrap_or(0));
    let file = analysis.file(Path::new(request.text("file")));
    let cursor = file.map(|file| (file, analysis.sources[file].offset(line, column)));
    let result: Json = match request.text("ask") {
        "diagnostics" => {
            let faults = analysis.diagnostics.iter().take(MOST_UNDERLINED).map(|it| {
                let (severity, place) = (it.severity.name(), it.place.map(range));
                json!({ "severity": severity, "place": place, "message": it.message, "hint": it.hint })
            });
            faults.collect()
        }
        "meaning" => cursor
            .and_then(|(file, offset)| analysis.meaning(file, offset))
            .map(|(place, symbols)| json!({ "place": range(place), "symbols": describe(&symbols) }))
            .into(),
        "completions" => cursor.map(|(file, offset)| describe(&analysis.completions(file, offset))).into(),
        "shared" => {
            let is_shared = |it: &&Symbol| {
                [true, false]
                    .iter()
                    .all(|&own| it.definitions.iter().any(|place| (Some(place.file) == file) == own))
            };
            describe(&analysis.symbols.iter().filter(is_shared).cloned().collect::<Vec<_>>())
        }
        other => return Err(Problem::new(format!("the question `{other}` has no meaning here"))),
    };
    Ok(json!({ "type": "done", "result": result }))
}
