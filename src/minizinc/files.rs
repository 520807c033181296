//! The files around a model: parameter files (`.mpc`), and projects of the MiniZinc IDE (`.mzp`).

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value as Json};

/// The flags whose value is a path, which a parameter file gives from its own folder.
const PATH_FLAGS: [&str; 10] = [
    "-m",
    "--model",
    "-d",
    "--data",
    "-I",
    "--search-dir",
    "--checker",
    "--solution-checker",
    "--param-file",
    "--warm-start",
];

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

fn object(path: &Path) -> Result<Map<String, Json>, String> {
    let text =
        crate::source::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    serde_json::from_str(&text).map_err(|error| format!("{} is not a JSON object: {error}", path.display()))
}

fn beside(file: &Path, name: &str) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(name)
}

/// The words that a parameter file stands for.
pub fn parameters(path: &Path) -> Result<Vec<OsString>, String> {
    let mut words = Vec::new();
    for (key, values) in object(path)? {
        let flag = if key.starts_with('-') { key.clone() } else { format!("--{key}") };
        for value in values.as_array().map_or(std::slice::from_ref(&values), Vec::as_slice) {
            let value: Option<OsString> = match value {
                Json::Bool(false) | Json::Null => continue,
                // The IDE writes this even if it has no flags to pass on.
                Json::Object(members) if members.is_empty() && key == "backend-flags" => continue,
                Json::Bool(true) => None,
                Json::String(name) if PATH_FLAGS.contains(&&*flag) => Some(beside(path, name).into()),
                Json::String(text) => Some(text.into()),
                Json::Array(_) => {
                    return Err(format!("{}: `{key}` cannot be a list of lists", path.display()));
                }
                other => Some(other.to_string().into()),
            };
            words.extend([OsString::from(&flag)].into_iter().chain(value));
        }
    }
    Ok(words)
}

/// The parameter file that a project has selected.
pub fn project_settings(path: &Path) -> Result<Option<PathBuf>, String> {
    let project = object(path)?;
    Ok(project.get("selectedSolverConfigFile").and_then(Json::as_str).map(|name| beside(path, name)))
}

/// What the IDE would run for a project.
pub struct Project {
    /// The model and its checker. It is empty if the command line names the model.
    pub models: Vec<PathBuf>,
    /// The data files to choose from, if the model needs one.
    pub data: Vec<PathBuf>,
}

fn is_model(path: &Path) -> bool {
    has_extension(path, "mzn") && !has_extension(&path.with_extension(""), "mzc")
}

impl Project {
    /// Of each kind of file it takes the one in the open tab, or else those that are open, or else all.
    /// `others` are the other files of the command line.
    pub fn read(path: &Path, others: &[PathBuf]) -> Result<Self, String> {
        let project = object(path)?;
        let listed = |key: &str| -> Vec<PathBuf> {
            let names = project.get(key).and_then(Json::as_array).into_iter().flatten();
            names.filter_map(Json::as_str).map(|name| beside(path, name)).collect()
        };
        let (open, all) = (listed("openFiles"), listed("projectFiles"));
        let tab = project.get("openTab").and_then(Json::as_u64).and_then(|at| open.get(at as usize));
        let choose = |is_wanted: fn(&Path) -> bool| {
            let groups = [tab.map_or(&[][..], std::slice::from_ref), &open, &all];
            let wanted =
                groups.map(|group| group.iter().filter(|it| is_wanted(it)).cloned().collect::<Vec<_>>());
            wanted.into_iter().find(|group| !group.is_empty()).unwrap_or_default()
        };
        let named = others.iter().find(|other| is_model(other));
        let mut models = if named.is_some() { Vec::new() } else { choose(is_model) };
        let model = match (named, &models[..]) {
            (Some(model), _) | (None, [model]) => model,
            (None, []) => return Err(format!("the project {} has no model", path.display())),
            (None, several) => return Err(choice(path, "models", several)),
        };
        let checkers = ["mzc", "mzc.mzn"].map(|extension| model.with_extension(extension));
        models
            .extend(checkers.into_iter().find(|checker| all.contains(checker) && !others.contains(checker)));
        Ok(Self { models, data: choose(|it| has_extension(it, "dzn") || has_extension(it, "json")) })
    }
}

/// The message for a project that leaves a choice open.
pub fn choice(project: &Path, kind: &str, files: &[PathBuf]) -> String {
    let names: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
    format!(
        "the project {} has several {kind}\n  hint: name one of them too: {}",
        project.display(),
        names.join(", ")
    )
}
