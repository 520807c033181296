//! Checking a program without running it, from Rust and as `check/0`.

use std::path::{Path, PathBuf};

use hornbeam_analysis::{Analysis, Kind, Severity, Symbol};

use super::{Options, Prolog};
use crate::analysis::analyse;
use crate::builtins::help::{entries, indicator};
use crate::machine::foreign::Supplied;
use crate::machine::{Builtin, Machine, nested};
use crate::term::error::Res;
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[nested("$check", 0, check)];

impl Prolog {
    /// Every fault of the program that these files make up, and where its predicates are defined and called.
    ///
    /// Nothing of the program is run. Only the directives that declare something or load a file are carried out.
    pub fn analyse(mut self, files: &[impl AsRef<Path>]) -> Analysis {
        let files: Vec<_> = files.iter().map(|file| (file.as_ref().into(), atom::USER)).collect();
        analyse(&mut self.machine, &files, Default::default(), library)
    }
}

/// Analyses the loaded files on a second machine. What this one has got in other ways counts as defined.
fn check(m: &mut Machine, _: &[Term]) -> Res<bool> {
    let mut options = Options::default();
    options.use_files(m.loader.file_system.clone());
    options.textbook_definitions = m.flags.textbook_definitions;
    let other = &mut Prolog::new(options).machine;
    let fresh = |it: &Supplied| Supplied { predicates: it.predicates.clone(), is_loaded: false, ..*it };
    other.foreign.libraries = m.foreign.libraries.iter().map(fresh).collect();
    if m.flags.dialect != "swi" {
        other.use_dialect(atom::USER, m.flags.dialect)?;
    }
    let own = || m.db.ids().map(|id| &m.db[id]).filter(|pred| pred.defined && !m.is_library(pred.module));
    let mut files: Vec<(PathBuf, _)> = m
        .loader
        .files
        .iter()
        .map(|file| (file.path.clone(), other.heap.intern(m.heap.name(file.into))))
        .collect();
    let mut known = rustc_hash::FxHashSet::default();
    for pred in own() {
        match pred.clauses.iter().next().and_then(|clause| clause.source.as_ref()) {
            Some(source) => {
                let path = Path::new(&**m.heap.name(source.file));
                if files.iter().any(|file| file.0 == path) {
                    continue;
                } else if (m.loader.read)(path).is_ok() {
                    files.push((path.into(), atom::USER));
                    continue;
                }
            }
            None if pred.clauses.count == 0 && !pred.dynamic => continue,
            None => {}
        }
        known.insert(other.heap.intern(m.heap.name(pred.functor.name())));
    }
    std::mem::swap(&mut m.loader.read, &mut other.loader.read);
    let analysis = analyse(other, &files, known, library);
    std::mem::swap(&mut m.loader.read, &mut other.loader.read);
    for fault in &analysis.diagnostics {
        let place = fault.place.map(|place| {
            let source = &analysis.sources[place.file];
            let path =
                source.path().strip_prefix(m.loader.file_system.working_folder()).unwrap_or(source.path());
            format!("{}:{}: ", path.display(), source.locate(place.start).0 + 1)
        });
        let hint = fault.hint.as_ref().map(|hint| format!("\n  hint: {hint}"));
        let text = format!("{}{}{}", place.unwrap_or_default(), fault.message, hint.unwrap_or_default());
        m.message(if fault.severity == Severity::Error { "error" } else { "warning" }, &text)?;
    }
    Ok(true)
}

/// The built-in predicates and those of the libraries, with their doc comments.
fn library() -> Vec<Symbol> {
    let m = &Prolog::new(Options::default()).machine;
    let symbol = |name: &str, arity, signature: String, doc: String| {
        let mut symbol = Symbol::new(name, Kind::Function);
        (symbol.arity, symbol.signatures, symbol.doc) = (arity, vec![signature], doc);
        symbol
    };
    let mut symbols = Vec::new();
    for entry in entries(m) {
        let origin = (entry.library != "system").then(|| format!("\n\nFrom library({}).", entry.library));
        let doc = entry.text.join("\n") + &origin.unwrap_or_default();
        for head in &entry.heads {
            let (name, arity) = indicator(head);
            symbols.push(symbol(&name, Some(arity as usize), head.replace("\\\\", "\\"), doc.clone()));
        }
    }
    let documented: rustc_hash::FxHashSet<String> = symbols.iter().map(|it| it.name.clone()).collect();
    let built_in = m.builtins.names().map(|functor| (&**m.heap.name(functor.name()), Some(functor.arity())));
    let mut others: Vec<_> = built_in.chain(m.library.public_names().map(|name| (name, None))).collect();
    others.retain(|(name, _)| !name.starts_with('$') && !documented.contains(*name));
    others.sort_unstable();
    for (name, arity) in others {
        let title = arity.map_or(name.into(), |arity| format!("{name}/{arity}"));
        symbols.push(symbol(name, arity, title, "Built in.".into()));
    }
    symbols
}
