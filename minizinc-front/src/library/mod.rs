//! The standard library's text. It is indexed by name, and only the names that a model uses are parsed.
//!
//! Each item starts at the beginning of a line with its keyword, and its name is on that line.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::source::Span;
use crate::syntax::{self, ast};

/// Each file, and whether it holds globals, which a model has to include.
const FILES: &[(&str, bool)] = &[
    (include_str!("annotations.mzn"), false),
    (include_str!("core.mzn"), false),
    (include_str!("flatzinc.mzn"), false),
    (include_str!("counting.mzn"), true),
    (include_str!("extensional.mzn"), true),
    (include_str!("graphs.mzn"), true),
    (include_str!("mappings.mzn"), true),
    (include_str!("ordering.mzn"), true),
    (include_str!("scheduling.mzn"), true),
];

/// Files of MiniZinc's library that are not named after something that they define.
const OTHER_FILES: &[&str] = &[
    "globals",
    "stdlib",
    "ide/vis",
    "builtins",
    "nosets",
    "output",
    "experimental",
    "gecode",
    "chuffed",
    "cumulatives",
    "regular_regexp",
    "piecewise_linear_non_continuous",
    "flatzinc_builtins",
    "redefinitions",
    "arg_max",
    "arg_min",
    "element",
    "member",
    "sort",
    "arg_sort",
];

/// Whether `name` serves the library alone. Such functions trust their arguments, so no model may call them.
pub(crate) fn is_internal(name: &str) -> bool {
    name.starts_with("hb_")
}

pub(crate) struct Library {
    /// The text of each definition of a name, and whether it is a global.
    items: FxHashMap<&'static str, (Vec<&'static str>, bool)>,
}

fn item_name(line: &str) -> &str {
    let after_type =
        if line.starts_with("function") { line.split_once(": ").map_or(line, |parts| parts.1) } else { line };
    let head = after_type.split(['(', ';']).next().unwrap_or(line);
    head.rsplit(' ').next().unwrap_or(head).trim_matches('\'')
}

impl Library {
    pub fn shared() -> &'static Self {
        static LIBRARY: LazyLock<Library> = LazyLock::new(Library::index);
        &LIBRARY
    }

    fn index() -> Self {
        let mut items = FxHashMap::<_, (Vec<_>, _)>::with_capacity_and_hasher(512, Default::default());
        for &(text, is_global) in FILES {
            let (mut starts, mut offset) = (Vec::new(), 0);
            for line in text.split_inclusive('\n') {
                if line.starts_with(['p', 'f', 't', 'a']) {
                    starts.push((offset, item_name(line)));
                }
                offset += line.len();
            }
            let ends = starts.iter().skip(1).map(|start| start.0).chain([text.len()]);
            for (&(start, name), end) in starts.iter().zip(ends) {
                items.entry(name).or_insert((Vec::new(), is_global)).0.push(&text[start..end]);
            }
        }
        Self { items }
    }

    pub fn has(&self, name: &str) -> bool {
        self.items.contains_key(name)
    }

    pub fn is_global(&self, name: &str) -> bool {
        self.items.get(name).is_some_and(|item| item.1)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.items.keys().copied()
    }

    /// The first definition of `name`, up to its body and on one line.
    pub fn heading(&self, name: &str) -> String {
        let text = self.items.get(name).map_or("", |item| item.0[0]);
        text.split(" =").next().unwrap_or(text).replace("\n  ", "").replace('\n', "")
    }

    pub fn parse(&self, name: &str) -> Result<Vec<ast::Function>> {
        let mut functions = Vec::new();
        for text in self.items.get(name).iter().flat_map(|item| &item.0) {
            for item in syntax::items(text, Span::LIBRARY) {
                if let ast::Item::Function(function) = item? {
                    functions.push(function);
                }
            }
        }
        Ok(functions)
    }

    /// Whether MiniZinc's standard library has a file of this name.
    pub fn has_file(&self, path: &str) -> bool {
        let Some(stem) = path.strip_suffix(".mzn") else { return false };
        let stem = stem.trim_start_matches("fzn_");
        let variants = ["", "_fn", "_int", "_bool", "_float", "_set", "_opt", "_enum"];
        variants
            .iter()
            .filter_map(|suffix| stem.strip_suffix(suffix))
            .any(|it| self.has(it) || OTHER_FILES.contains(&it))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_parses_and_is_indexed_under_its_name() {
        let library = Library::shared();
        for (name, (texts, _)) in &library.items {
            let functions = library.parse(name).unwrap_or_else(|fault| panic!("{name}: {fault:?}"));
            assert_eq!(functions.len(), texts.len(), "{name}");
            assert!(functions.iter().all(|function| &*function.name == *name), "{name}");
        }
    }
}
