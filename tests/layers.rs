//! In every crate the top-level modules are layers: their imports form no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names that follow `crate::` in a file, or in all files of a folder.
fn imports(path: &Path) -> BTreeSet<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| imports(&entry.unwrap().path())).collect();
    }
    let name = |text: &str| text.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    };
    std::fs::read_to_string(path).unwrap().split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn imports_form_no_cycle() {
    for folder in ["src", "fd-solver/src", "clp-core/src", "minizinc-front/src", "teaching/src"] {
        let mut left = BTreeMap::new();
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            left.insert(path.file_stem().unwrap().to_str().unwrap().to_owned(), imports(&path));
        }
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
}
