//! The standard library's text. It is indexed by name, and only the names that a model uses are parsed.
//!
//! Each item starts at the beginning of a line with its keyword, and its name is on that line.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::source::Span;
use crate::syntax::{self, ast};

/// Which models see the items of a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Audience {
    All,
    /// Those that include any file of MiniZinc's library.
    Globals,
    /// Those that include a file whose name starts so, where they have no fitting definition of their own.
    Including(&'static str),
    /// All, where they have no fitting definition of their own.
    Lacking,
}

const FILES: &[(&str, Audience)] = &[
    (include_str!("annotations.mzn"), Audience::All),
    (include_str!("arrays.mzn"), Audience::All),
    (include_str!("core.mzn"), Audience::All),
    (include_str!("flatzinc.mzn"), Audience::All),
    (include_str!("optional.mzn"), Audience::All),
    (include_str!("random.mzn"), Audience::All),
    (include_str!("text.mzn"), Audience::All),
    (include_str!("counting.mzn"), Audience::Globals),
    (include_str!("extensional.mzn"), Audience::Globals),
    (include_str!("graphs.mzn"), Audience::Globals),
    (include_str!("mappings.mzn"), Audience::Globals),
    (include_str!("ordering.mzn"), Audience::Globals),
    (include_str!("scheduling.mzn"), Audience::Globals),
    (include_str!("older.mzn"), Audience::Lacking),
    (include_str!("restart.mzn"), Audience::Lacking),
    (include_str!("diversity.mzn"), Audience::Including("diversity")),
    (include_str!("experimental.mzn"), Audience::Including("experimental")),
    (include_str!("gecode.mzn"), Audience::Including("gecode")),
    (include_str!("visualisation.mzn"), Audience::Including("ide/vis")),
];

/// The globals that MiniZinc's own core includes, so that models use them without asking.
pub(crate) const INCLUDED_BY_CORE: [&str; 3] = ["lex_less", "lex_lesseq", "table"];

/// Files of MiniZinc's library that are not named after something that they define.
const OTHER_FILES: &[&str] = &[
    "globals",
    "stdlib",
    "ide/vis",
    "builtins",
    "nosets",
    "output",
    "experimental",
    "experimental/all",
    "experimental/assume",
    "experimental/on_restart",
    "diversity",
    "solver_redefinitions",
    "output/gantt",
    "output/array2d_bool",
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
    /// The text of each definition of a name, and who sees them.
    items: FxHashMap<&'static str, (Vec<&'static str>, Audience)>,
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
        let mut items = FxHashMap::<_, (Vec<_>, _)>::with_capacity_and_hasher(1024, Default::default());
        for &(text, audience) in FILES {
            let (mut starts, mut offset) = (Vec::new(), 0);
            for line in text.split_inclusive('\n') {
                if line.starts_with(['p', 'f', 't', 'a']) {
                    starts.push((offset, item_name(line)));
                }
                offset += line.len();
            }
            let ends = starts.iter().skip(1).map(|start| start.0).chain([text.len()]);
            for (&(start, name), end) in starts.iter().zip(ends) {
                items.entry(name).or_insert((Vec::new(), audience)).0.push(&text[start..end]);
            }
        }
        Self { items }
    }

    /// The name, the text and the comment of each item. A comment serves the items up to the next one.
    pub fn documented() -> Vec<(&'static str, &'static str, String)> {
        let mut items = Vec::new();
        for (text, _) in FILES {
            let (mut comment, mut follows_comment, mut offset) = (String::new(), false, 0);
            for line in text.split_inclusive('\n') {
                if let Some(words) = line.strip_prefix("% ").map(str::trim_end) {
                    comment = if follows_comment { format!("{comment} {words}") } else { words.into() };
                } else if line.starts_with(['p', 'f', 't', 'a']) {
                    let length = text[offset..].find(';').unwrap_or(line.len());
                    items.push((item_name(line), &text[offset..offset + length], comment.clone()));
                }
                (follows_comment, offset) = (line.starts_with('%'), offset + line.len());
            }
        }
        items
    }

    pub fn has(&self, name: &str) -> bool {
        self.items.contains_key(name)
    }

    pub fn audience(&self, name: &str) -> Audience {
        self.items.get(name).map_or(Audience::All, |item| item.1)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.items.keys().copied()
    }

    /// The definitions of `name`, and then any in `more`.
    pub fn parse(&self, name: &str, more: &[String]) -> Result<Vec<ast::Function>> {
        let mut functions = Vec::new();
        for text in self
            .items
            .get(name)
            .iter()
            .flat_map(|item| &item.0)
            .copied()
            .chain(more.iter().map(String::as_str))
        {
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
        // A file for each older name, and one for what each release has added to FlatZinc.
        let stem = stem.trim_end_matches(".deprecated").trim_end_matches(".mzn").trim_start_matches("fzn_");
        let stem = stem.split_once('-').filter(|it| it.0 == "redefinitions").map_or(stem, |it| it.0);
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
            let functions = library.parse(name, &[]).unwrap_or_else(|fault| panic!("{name}: {fault:?}"));
            assert_eq!(functions.len(), texts.len(), "{name}");
            assert!(functions.iter().all(|function| &*function.name == *name), "{name}");
        }
    }

    #[test]
    fn line_ends_make_no_difference() {
        for (name, (texts, _)) in &Library::shared().items {
            for text in
                texts.iter().map(|text| text.lines().flat_map(|line| [line, "\r\n"]).collect::<String>())
            {
                assert_eq!(text.split_inclusive('\n').next().map(item_name), Some(*name));
                assert!(
                    matches!(syntax::items(&text, Span::LIBRARY).collect::<Vec<_>>()[..], [Ok(_)]),
                    "{name}"
                );
            }
        }
    }

    /// A comment also serves the items that follow it without a blank line.
    #[test]
    fn every_item_has_a_comment_and_fits_the_width_of_the_code() {
        for (text, _) in FILES {
            for paragraph in text.split("\n\n") {
                assert!(paragraph.starts_with("% "), "{paragraph}");
                assert!(paragraph.lines().all(|line| line.chars().count() <= 110), "{paragraph}");
            }
        }
    }
}
