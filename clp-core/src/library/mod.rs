//! The predicates that are written in Prolog. Each is parsed when it is first needed.
//!
//! So that the text can be indexed without parsing it, a clause starts in the first column with its
//! name, quoted if it is symbolic, and its other lines are indented. All clauses of one name stand
//! together, after any directive about them. Helpers' names end in `_` or start with `$`.

use rustc_hash::FxHashMap;

use crate::syntax::Operators;

/// A file, and the library that a program must load to see it.
type File = (&'static str, Option<&'static str>);

const FILES: &[File] = &[
    (include_str!("control.pl"), None),
    (include_str!("arithmetic.pl"), None),
    (include_str!("solutions.pl"), None),
    (include_str!("database.pl"), None),
    (include_str!("terms.pl"), None),
    (include_str!("text.pl"), None),
    (include_str!("streams.pl"), None),
    (include_str!("system.pl"), None),
    (include_str!("expansion.pl"), None),
    (include_str!("coroutines.pl"), None),
    (include_str!("tabling.pl"), None),
    (include_str!("listing.pl"), None),
    (include_str!("interpreter.pl"), None),
    (include_str!("tracer.pl"), None),
    (include_str!("sld.pl"), None),
    (include_str!("lists.pl"), None),
    (include_str!("apply.pl"), None),
    (include_str!("ordsets.pl"), None),
    (include_str!("nb_set.pl"), None),
    (include_str!("heaps.pl"), None),
    (include_str!("assoc.pl"), None),
    (include_str!("rbtrees.pl"), None),
    (include_str!("plunit.pl"), None),
    (include_str!("graphs.pl"), None),
    (include_str!("error.pl"), None),
    (include_str!("random.pl"), None),
    (include_str!("../domains/fd/clpfd.pl"), Some("clpfd")),
    (include_str!("../domains/fd/clpfd_domains.pl"), Some("clpfd")),
    (include_str!("../domains/fd/clpfd_labeling.pl"), Some("clpfd")),
    (include_str!("../domains/fd/clpfd_exact.pl"), Some("clpfd")),
    (include_str!("dcg_basics.pl"), Some("dcg/basics")),
    (include_str!("dcg_high_order.pl"), Some("dcg/high_order")),
];

/// The libraries that are there without being loaded.
const ALWAYS_LOADED: &str = "aggregate apply apply_macros arithmetic assoc backcomp between charsio codesio \
    ctypes dcgs debug dialect dif edinburgh error format freeze gensym heaps iso_ext listing lists main \
    nb_set occurs option ordsets pairs plunit prolog_code prolog_stack quintus random rbtrees readln \
    readutil solution_sequences sort statistics strings system tabling terms time ugraphs varnumbers when \
    writef yall";

pub(crate) struct Library {
    /// The text of each name that is not parsed yet, and the library that it needs.
    names: FxHashMap<&'static str, (Option<&'static str>, Option<&'static str>)>,
    loaded: Vec<&'static str>,
    /// The operators that the library is read with, whatever the program has done to its own.
    pub operators: Option<Operators>,
}

/// The name that a line starts to define.
fn defined_name(line: &str) -> Option<&str> {
    let line = line.strip_prefix(":- meta_predicate ").or(line.strip_prefix(":- dynamic ")).unwrap_or(line);
    match line.as_bytes().first()? {
        b'\'' => line[1..].split('\'').next(),
        b'a'..=b'z' => line.split(|c: char| !(c.is_ascii_alphanumeric() || c == '_')).next(),
        _ => None,
    }
}

/// The names that a text defines, each with its clauses.
fn sections(text: &'static str) -> Vec<(&'static str, &'static str)> {
    let mut starts: Vec<(&str, usize)> = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if let Some(name) = defined_name(line).filter(|&name| starts.last().is_none_or(|last| last.0 != name))
        {
            starts.push((name, offset));
        }
        offset += line.len();
    }
    let ends = starts.iter().skip(1).map(|next| next.1).chain([text.len()]);
    starts.iter().zip(ends).map(|(&(name, start), end)| (name, &text[start..end])).collect()
}

/// How a name is written between quotes.
fn escaped(name: &str) -> std::borrow::Cow<'_, str> {
    if name.contains('\\') { name.replace('\\', "\\\\").into() } else { name.into() }
}

impl Library {
    pub fn new() -> Self {
        let mut names = FxHashMap::with_capacity_and_hasher(1500, Default::default());
        for &(text, library) in FILES {
            for (name, section) in sections(text) {
                let is_helper = name.ends_with('_') || name.starts_with('$');
                let earlier = names.insert(name, (Some(section), library.filter(|_| !is_helper)));
                debug_assert!(earlier.is_none(), "{name} is defined in two places");
            }
        }
        Self { names, loaded: Vec::new(), operators: None }
    }

    /// The clauses of a name, the first time that they are asked for.
    pub fn take_text(&mut self, name: &str) -> Option<&'static str> {
        self.names.get_mut(&*escaped(name))?.0.take()
    }

    /// The library that must be loaded before a program can call this name.
    pub fn missing_import(&self, name: &str) -> Option<&'static str> {
        self.names.get(&*escaped(name))?.1.filter(|library| !self.is_loaded(library))
    }

    pub fn is_loaded(&self, library: &str) -> bool {
        self.loaded.contains(&library)
    }

    /// Makes a library visible. Returns whether there is one of this name.
    pub fn load(&mut self, library: &str) -> bool {
        let gated = FILES.iter().filter_map(|file| file.1).find(|&name| name == library);
        self.loaded.extend(gated);
        gated.is_some() || ALWAYS_LOADED.split(' ').any(|name| name == library)
    }

    /// The names that a program can call, without the helpers.
    pub fn public_names(&self) -> impl Iterator<Item = &'static str> {
        let is_public = |name: &&str| !name.ends_with('_') && !name.starts_with('$');
        self.names.keys().copied().filter(is_public)
    }
}

#[cfg(test)]
mod tests {
    use crate::term::{Functor, atom};
    use crate::{Options, Prolog};

    /// Parses every section, and checks that each goal in it can be called.
    #[test]
    fn the_library_parses_and_calls_only_what_exists() {
        let m = &mut Prolog::new(Options::default()).machine;
        for name in m.library.names.keys().map(|name| name.replace("\\\\", "\\")).collect::<Vec<_>>() {
            let text = m.library.take_text(&name).unwrap_or_default();
            assert!(m.load_library_text(text).is_ok(), "{name} does not load");
        }
        for id in m.db.ids() {
            m.index_clauses(id).unwrap();
        }
        let called: Vec<Functor> =
            m.db.ids().filter(|&id| m.db[id].module == atom::SYSTEM).map(|id| m.db[id].functor).collect();
        let unknown = called
            .into_iter()
            .filter(|&functor| m.resolve(atom::SYSTEM, functor).is_none())
            .collect::<Vec<_>>();
        let names: Vec<_> =
            unknown.iter().map(|functor| (m.heap.name(functor.name()), functor.arity())).collect();
        assert!(names.is_empty(), "{names:?}");
    }
}
