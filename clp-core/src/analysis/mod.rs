//! What is known of a program without running it: its faults, and where each predicate is defined and called.
//!
//! The loader finds the files and keeps the modules, as for a run, but hands each text to `reading`. That stores no
//! clause, so nothing of the program can run. Of the directives it carries out those that `directives` lists, which
//! change how the rest is read. Once all is read, `calls` looks up each goal as the machine would.

mod calls;
mod directives;
mod reading;
mod recovery;

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use hornbeam_analysis::{Analysis, Diagnostic, Kind, Place, Severity, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::PredId;
use crate::machine::Machine;
use crate::syntax::{Layout, NodeId};
use crate::term::{Atom, Functor, atom};

/// How a term in the place of a goal is called.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// With so many more arguments.
    Goal(usize),
    /// As the body of a grammar rule.
    Grammar,
}

#[derive(Clone, Copy)]
struct Body {
    file: usize,
    node: NodeId,
    module: Atom,
    role: Role,
    /// Whether it stands under an `:- if` that only a run can decide.
    is_doubtful: bool,
}

struct Findings {
    analysis: Analysis,
    /// The terms of each source.
    layouts: Vec<Layout>,
    bodies: Vec<Body>,
    symbols: FxHashMap<PredId, usize>,
    /// The names that a faulty clause or an `assert` may define.
    excused: FxHashSet<Atom>,
    /// The lines on which a syntax error has been mended, by a guess.
    mended: Vec<Place>,
    /// Why the program may have predicates that its text does not show.
    doubt: Option<&'static str>,
    /// Whether operators may have been declared by something that was not carried out.
    may_lack_operators: bool,
    /// Whether some clause declares operators or loads files, so that a directive may do so by calling it.
    has_hidden_declarations: bool,
}

type Library = fn() -> Vec<Symbol>;
type Shared = Rc<RefCell<Findings>>;

/// Analyses files as one program, each with the module that it is loaded into. The predicates with the names in
/// `known` are taken to exist. The machine is of no further use.
pub(crate) fn analyse(
    m: &mut Machine,
    files: &[(PathBuf, Atom)],
    known: FxHashSet<Atom>,
    library: Library,
) -> Analysis {
    let shared = Rc::new(RefCell::new(Findings { excused: known, ..Findings::new(library) }));
    let findings = shared.clone();
    m.loader.inspector = Some(Rc::new(move |m, text| {
        reading::read(m, &findings, text);
        Ok(())
    }));
    for (path, module) in files {
        if let Err(error) = m.load_file(&m.find_source(path), *module, true) {
            let ball = error.to_term(&mut m.heap, None);
            shared.borrow_mut().say(Severity::Error, None, &m.describe(ball));
        }
    }
    let mut findings = shared.replace(Findings::new(library));
    calls::follow(m, &mut findings);
    // A library that the embedding program supplies is read like a file, but is not the user's to mend.
    let Analysis { sources, diagnostics, symbols, .. } = &mut findings.analysis;
    let is_users = |place: &Place| !sources[place.file].path().to_string_lossy().starts_with("library(");
    diagnostics.retain(|it| it.place.as_ref().is_none_or(is_users));
    symbols.iter_mut().for_each(|symbol| symbol.uses.retain(is_users));
    findings.analysis.sort();
    findings.analysis
}

impl Findings {
    fn new(library: Library) -> Self {
        let (layouts, bodies, symbols, excused, mended, doubt, may_lack_operators, has_hidden_declarations) =
            Default::default();
        let analysis = Analysis::new(library);
        Self {
            analysis,
            layouts,
            bodies,
            symbols,
            excused,
            mended,
            doubt,
            may_lack_operators,
            has_hidden_declarations,
        }
    }

    fn add_source(&mut self, path: &Path, text: &str) -> usize {
        self.layouts.push(Layout::default());
        self.analysis.add_source(path, text)
    }

    fn is_mended(&self, place: Place) -> bool {
        self.mended
            .iter()
            .any(|line| line.file == place.file && line.start < place.end && place.start < line.end)
    }

    /// Notes a message of the machine, which may end in a hint.
    fn say(&mut self, severity: Severity, place: Option<Place>, text: &str) {
        let (message, hint) =
            text.split_once("\n  hint: ").map_or((text, None), |(it, hint)| (it, Some(hint)));
        self.analysis.diagnostics.push(Diagnostic::new(
            severity,
            place,
            message.into(),
            hint.map(Into::into),
        ));
    }

    fn symbol(&mut self, m: &Machine, id: PredId) -> &mut Symbol {
        let symbols = &mut self.analysis.symbols;
        let at = *self.symbols.entry(id).or_insert_with(|| {
            let mut symbol = Symbol::new(&**m.heap.name(m.db[id].functor.name()), Kind::Function);
            symbol.arity = Some(m.db[id].functor.arity());
            symbols.push(symbol);
            symbols.len() - 1
        });
        &mut symbols[at]
    }
}

/// The name of a node, and its parts.
fn shape<'a>(m: &Machine, layout: &'a Layout, node: NodeId) -> (Rc<str>, &'a [NodeId]) {
    let name = layout.nodes[node].functor.map(|functor| m.heap.name(functor.name()).clone());
    (name.unwrap_or_default(), layout.parts(node))
}

/// A term without its `Module:` prefixes, and the last of them. That is nothing if it is a variable.
fn unqualified(layout: &Layout, mut node: NodeId, module: Atom) -> (Option<Atom>, NodeId) {
    let mut module = Some(module);
    while let (Some((atom::COLON, 2)), &[prefix, inner]) =
        (layout.nodes[node].functor.map(Functor::parts), layout.parts(node))
    {
        (module, node) =
            (layout.nodes[prefix].functor.filter(|it| it.arity() == 0).map(Functor::name), inner);
    }
    (module, node)
}

fn token(layout: &Layout, node: NodeId) -> Range<usize> {
    layout.nodes[node].token.clone()
}
