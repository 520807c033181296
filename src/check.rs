//! `hornbeam check`: every fault of some files, without running them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use hornbeam_analysis::{Analysis, Diagnostic, Severity};
use hornbeam_service::{Host, Project};
use serde_json::{Value as Json, json};

use crate::report::Failure;
use crate::source::{self, Language};

#[derive(clap::Args)]
#[command(
    after_help = "Each program and each model is checked by itself. Data goes with the model before it.

Examples:
  hornbeam check family.pl
  hornbeam check jobs.mzn week.dzn
  hornbeam check --json *.pl *.mzn"
)]
pub struct CheckArgs {
    /// Prolog programs, MiniZinc models, and their data
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take all files for parts of one program or model
    #[arg(long)]
    together: bool,
    /// Print the faults as a JSON list
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// How files are read, here and in `hornbeam lsp`.
#[derive(clap::Args)]
pub struct ReadingArgs {
    /// Also look for a model's included files in this folder
    #[arg(short = 'I', long = "search-dir", value_name = "FOLDER")]
    include: Vec<PathBuf>,
    /// The Prolog that programs are written for
    #[arg(long, value_name = "NAME", value_parser = ["swi", "sicstus", "scryer"])]
    dialect: Option<String>,
}

impl ReadingArgs {
    pub fn project(&self, files: Vec<PathBuf>) -> Project {
        let mut project = Project::default();
        (project.files, project.include, project.dialect) =
            (files, self.include.clone(), self.dialect.clone());
        project
    }
}

pub fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "dzn" || it == "json")
}

fn is_minizinc(path: &Path) -> bool {
    Language::of(path) == Some(Language::MiniZinc)
}

/// The files of each program and of each model. Data before the first model goes with that.
fn groups(files: &[PathBuf], together: bool) -> Vec<Vec<PathBuf>> {
    let mut groups: Vec<Vec<PathBuf>> = Vec::new();
    for file in files {
        let joins = |group: &&mut Vec<PathBuf>| {
            is_minizinc(&group[0]) == is_minizinc(file)
                && (together || is_data(file) || group.iter().all(|it| is_data(it)))
        };
        match groups.iter_mut().rfind(joins) {
            Some(group) => group.push(file.clone()),
            None => groups.push(vec![file.clone()]),
        }
    }
    groups
}

pub fn check(args: &CheckArgs) -> ExitCode {
    let host = Host::new(drop).with_disk(source::read);
    let renderer = if console::colors_enabled() { Renderer::styled() } else { Renderer::plain() };
    let (mut listed, mut text, mut errors) = (Vec::new(), String::new(), 0);
    // A file that several others load is reported once.
    let mut seen = std::collections::HashSet::new();
    for files in groups(&args.files, args.together) {
        let analysis = host.analyse(&args.reading.project(files));
        for fault in &analysis.diagnostics {
            let entry = entry(&analysis, fault);
            if seen.insert(entry.to_string()) {
                errors += usize::from(fault.severity == Severity::Error);
                text += &(render(&analysis, fault, &renderer) + "\n\n");
                listed.push(entry);
            }
        }
    }
    if args.json {
        text = format!("{:#}\n", Json::from(listed));
    } else if !listed.is_empty() {
        let counted =
            |count: usize, word: &str| format!("{count} {word}{}", if count == 1 { "" } else { "s" });
        text += &format!("{}, {}\n", counted(errors, "error"), counted(listed.len() - errors, "warning"));
    }
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Failure::from(error).exit(1),
        _ => ExitCode::from(u8::from(errors > 0)),
    }
}

/// Lines and columns count characters, from 1. The end is the place after the last character.
fn entry(analysis: &Analysis, fault: &Diagnostic) -> Json {
    let mut entry =
        json!({ "severity": fault.severity.name(), "message": fault.message, "hint": fault.hint });
    if let Some(place) = fault.place {
        let source = &analysis.sources[place.file];
        entry["file"] = source.path().to_string_lossy().into();
        for (prefix, offset) in [("", place.start), ("end_", place.end)] {
            let (line, before) = source.locate(offset);
            entry[format!("{prefix}line")] = (line + 1).into();
            entry[format!("{prefix}column")] = (before.chars().count() + 1).into();
        }
    }
    entry
}

fn render(analysis: &Analysis, fault: &Diagnostic, renderer: &Renderer) -> String {
    /// Data often stands on one line, of which only the place is shown.
    const LONGEST_LINE: usize = 1000;
    let level = if fault.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&fault.message));
    if let Some(place) = fault.place {
        let source = &analysis.sources[place.file];
        let ((number, before), path) = (source.locate(place.start), source.path().to_string_lossy());
        let line = source.line(number);
        let marked = before.len().min(line.len())..(before.len() + place.end - place.start).min(line.len());
        group = if line.len() > LONGEST_LINE {
            group.element(Origin::path(path).line(number + 1).char_column(before.chars().count() + 1))
        } else {
            let snippet = Snippet::source(line).line_start(number + 1).path(path);
            group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
        };
    }
    renderer.render(&[group.elements(fault.hint.iter().map(|hint| Level::HELP.message(hint)))])
}
