//! Each module imports only from the layers below it, as `docs/prolog-engine.md` says.

use std::path::Path;

const LAYERS: [&[&str]; 8] = [
    &["term"],
    &["arith", "stream", "syntax"],
    &["library"],
    &["engine"],
    &["messages"],
    &["load"],
    &["builtins"],
    &["api"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|modules| modules.contains(&module))
}

fn check(path: &Path, module: &str) {
    if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| check(&entry.unwrap().path(), module));
    }
    let text = std::fs::read_to_string(path).unwrap();
    for rest in text.split("crate::").skip(1) {
        let used = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
        let is_below = layer(used).is_none_or(|used| Some(used) < layer(module));
        assert!(used == module || is_below, "{} imports {used}", path.display());
    }
}

#[test]
fn imports_lead_down() {
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        assert!(module == "lib" || layer(module).is_some(), "{module} has no layer");
        check(&path, module);
    }
}
