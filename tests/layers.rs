//! In every crate the top-level modules are layers: their imports form no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names that follow `prefix` in a file, or in all files of a folder.
fn imports(path: &Path, prefix: &str) -> BTreeSet<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| imports(&entry.unwrap().path(), prefix)).collect();
    }
    let name = |text: &str| text.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    };
    std::fs::read_to_string(path).unwrap().split(prefix).skip(1).flat_map(names).collect()
}

#[test]
fn imports_form_no_cycle() {
    for folder in [
        "src",
        "analysis/src",
        "fd-solver/src",
        "clp-core/src",
        "minizinc-front/src",
        "prolog-minizinc/src",
        "teaching/src",
        "service/src",
    ] {
        let mut left = BTreeMap::new();
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            left.insert(path.file_stem().unwrap().to_str().unwrap().to_owned(), imports(&path, "crate::"));
        }
        // The harness uses every layer, and their own tests use it.
        left.remove("tests");
        assert_layered(left, folder);
    }
}

/// Takes away the modules that use no other, until none is left.
fn assert_layered(mut left: BTreeMap<String, BTreeSet<String>>, folder: &str) {
    assert!(left.values().any(|used| used.iter().any(|name| left.contains_key(name))), "{folder}");
    while let Some(lowest) = left
        .iter()
        .find(|(module, used)| used.iter().all(|name| name == *module || !left.contains_key(name)))
        .map(|(module, _)| module.clone())
    {
        left.remove(&lowest);
    }
    assert!(left.is_empty(), "there is a cycle in {folder} among {:?}", left.keys());
}

#[test]
fn the_files_of_the_driver_form_no_cycle() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fd-solver/src/driver");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let used = |path: &Path| imports(path, if path.is_dir() { "crate::driver::" } else { "super::" });
    let modules = paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), used(&path)));
    assert_layered(modules.collect(), "the driver");
}

/// The files below `path` that reach the file system outside their unit tests.
fn reaching_files(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| reaching_files(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let code = text.split("#[cfg(test)]").next().unwrap();
    let calls =
        ["std::fs", ".canonicalize(", ".is_file()", ".is_dir()", ".exists()", ".metadata(", "current_dir("];
    let reaches =
        path.extension().is_some_and(|it| it == "rs") && calls.iter().any(|call| code.contains(call));
    reaches.then(|| path.file_name().unwrap().to_string_lossy().into_owned()).into_iter().collect()
}

#[test]
fn each_library_reaches_files_only_where_its_caller_can_replace_them() {
    let doors: [(_, &[&str]); 7] = [
        ("analysis", &[]),
        ("fd-solver", &[]),
        ("clp-core", &["files.rs"]),
        ("minizinc-front", &["compiler.rs"]),
        ("prolog-minizinc", &[]),
        ("teaching", &[]),
        ("service", &[]),
    ];
    for (name, door) in doors {
        let mut found = reaching_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src"));
        found.sort();
        assert_eq!(found, door, "{name}");
    }
}
