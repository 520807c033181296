//! Modules: declaring them, and importing from them and from the libraries.

use std::path::Path;

use crate::library::LibraryId;
use crate::machine::{Machine, Placement};
use crate::syntax::{DoubleQuotes, Operators};
use crate::term::error::Res;
use crate::term::{Atom, Functor, Term, atom};

impl Machine {
    pub(super) fn start_module(&mut self, name: Term, exports: Term) -> Res<()> {
        let module = self.heap.expect_atom(name)?;
        self.reading().module = module;
        let owner = self.reading().owner;
        let path = Path::new(&**self.heap.name(owner));
        for file in self.loader.files.iter_mut().filter(|file| file.path == path) {
            file.declared = Some(module);
        }
        self.loader.exports.insert(module, Vec::new());
        self.heap.items(exports)?.into_iter().try_for_each(|export| self.export(module, export))
    }

    pub fn export(&mut self, module: Atom, export: Term) -> Res<()> {
        if self.heap.named::<3>(export, "op").is_some() {
            return self.succeeds(export).map(drop);
        }
        let (_, functor) = self.parse_indicator(module, export)?;
        self.loader.exports.entry(module).or_default().push(functor);
        Ok(())
    }

    /// Imports what the file being read exports, if it is a module that the user loaded directly.
    pub(super) fn import_exports(&mut self, into: Atom) {
        let module = self.reading().module;
        if self.loader.reading.len() == 1 && self.depth() == 0 {
            for functor in self.loader.exports.get(&module).cloned().unwrap_or_default() {
                self.import(into, functor, module, functor);
            }
        }
    }

    fn import(&mut self, into: Atom, name: Functor, from: Atom, functor: Functor) {
        let (local, original) = (self.db.pred(into, name), self.db.pred(from, functor));
        if local != original && !self.db[local].defined {
            self.db[local].import = Some(self.db[original].import.unwrap_or(original));
            self.db.unlink(local);
        }
    }

    /// Loads a file or a library, and imports all of its exports or those that `imports` selects.
    /// Returns what it imported.
    pub fn use_module(
        &mut self,
        into: Atom,
        spec: Term,
        imports: Option<Term>,
        once: bool,
    ) -> Res<Vec<Functor>> {
        if let Some(library) = self.bundled_library(spec)? {
            return self.use_library(into, library, imports);
        }
        let module = match self.load_supplied_library(spec)? {
            Some(module) => Some(module),
            None => self.source_path(spec).and_then(|path| self.load_file(&path, into, once))?,
        };
        let Some(module) = module else { return Ok(Vec::new()) };
        let exports = self.loader.exports.get(&module).cloned().unwrap_or_default();
        let chosen = self.chosen_imports(&exports, imports)?;
        chosen.iter().for_each(|&(name, functor)| self.import(into, name, module, functor));
        Ok(chosen.into_iter().map(|(name, _)| name).collect())
    }

    /// Loads `library(Name)`, once, if the embedding program has supplied it. Returns its module.
    fn load_supplied_library(&mut self, spec: Term) -> Res<Option<Atom>> {
        let Some([path]) = self.heap.named(spec, "library") else { return Ok(None) };
        let path = self.path_text(path)?;
        let Some(library) = self.foreign.libraries.iter_mut().find(|own| own.name == path) else {
            return Ok(None);
        };
        let module = self.heap.intern(library.name);
        if std::mem::replace(&mut library.is_loaded, true) {
            return Ok(Some(module));
        }
        let (text, predicates) = (library.text, library.predicates.clone());
        for (name, arity, number) in predicates {
            let functor = Functor::new(self.heap.intern(name), arity);
            let head = self.heap.fresh_goal(functor);
            let body = self.heap.make("$foreign", &[Term::index(number), head]);
            let (id, record) = (self.definable(module, functor)?, self.record_clause(head, body)?);
            self.add_clause(id, record, Placement::Last, None);
        }
        // It is read with the standard syntax, whatever the program has done to its own.
        let name = format!("library({path})");
        let (owner, standard) = (self.heap.intern(&name), Operators::standard(&mut self.heap));
        let operators = std::mem::replace(&mut self.operators, standard);
        let quotes = std::mem::replace(&mut self.flags.double_quotes, DoubleQuotes::String);
        let loaded = self.load_text(Path::new(&name), owner, text, module);
        (self.operators, self.flags.double_quotes) = (operators, quotes);
        loaded.map(|()| Some(module))
    }

    /// The exports that an import list selects, each after the name that it gets.
    fn chosen_imports(&self, exports: &[Functor], imports: Option<Term>) -> Res<Vec<(Functor, Functor)>> {
        let mut chosen: Vec<(Functor, Functor)> = exports.iter().map(|&functor| (functor, functor)).collect();
        if let Some(imports) = imports {
            let except = self.heap.named(imports, "except").map(|[list]| list);
            chosen.retain(|_| except.is_some());
            for item in self.heap.items(except.unwrap_or(imports))? {
                let [indicator, alias] = self.heap.named(item, "as").unwrap_or([item, Term::NIL]);
                if self.heap.named::<3>(item, "op").is_some() {
                    continue;
                }
                let (_, functor) = self.parse_indicator(atom::USER, indicator)?;
                chosen.retain(|&(name, _)| name != functor);
                if alias != Term::NIL {
                    chosen.push((Functor::new(self.heap.expect_atom(alias)?, functor.arity()), functor));
                } else if except.is_none() {
                    chosen.push((functor, functor));
                }
            }
        }
        Ok(chosen)
    }

    /// The bundled library that `library(Path)` names in the present dialect.
    pub fn bundled_library(&self, spec: Term) -> Res<Option<LibraryId>> {
        let Some([path]) = self.heap.named(spec, "library") else { return Ok(None) };
        let path = self.path_text(path)?;
        let path = path.trim_end_matches(".pl");
        let of_dialect = self.flags.sicstus.then(|| self.library.find(&format!("sicstus/{path}"))).flatten();
        Ok(of_dialect.or(self.library.find(path)))
    }

    /// Turns on SICStus Prolog's dialect, also for the libraries that a module has loaded already.
    pub fn use_sicstus(&mut self, into: Atom) -> Res<()> {
        (self.flags.sicstus, self.flags.double_quotes) = (true, DoubleQuotes::Codes);
        let loaded =
            self.library.used_by(into).iter().map(|&id| format!("sicstus/{}", self.library.path(id)));
        let wanted: Vec<_> =
            loaded.chain(["sicstus".into()]).filter_map(|path| self.library.find(&path)).collect();
        wanted.into_iter().try_for_each(|id| self.use_library(into, id, None).map(drop))
    }

    /// Returns what it imports by name. Without an import list, a name is looked up when it is first called.
    fn use_library(&mut self, into: Atom, id: LibraryId, imports: Option<Term>) -> Res<Vec<Functor>> {
        let exports = self.open_library(id)?;
        if imports.is_none() {
            self.heap.atoms.pin(into);
            self.library.add_use(into, id);
            for pred in self.db.ids() {
                if !self.db[pred].defined && exports.contains(&self.db[pred].functor) {
                    self.db.unlink(pred);
                }
            }
            return Ok(Vec::new());
        }
        let mut imported = Vec::new();
        for (name, functor) in self.chosen_imports(&exports, imports)? {
            if let Some(pred) = self.exported_pred(id, functor) {
                self.import(into, name, self.db[pred].module, functor);
                imported.push(name);
            }
        }
        Ok(imported)
    }

    /// Declares a library's operators and initialises it. Returns its exports.
    fn open_library(&mut self, id: LibraryId) -> Res<Vec<Functor>> {
        let header = self.library.header(&mut self.heap, id);
        let mut exports = header.exports.clone();
        for &inner in &header.reexports {
            exports.extend(self.open_library(inner)?);
        }
        self.library.mark_loaded(id);
        for &(name, priority, kind) in &header.exported_operators {
            self.operators.set(name, priority, kind);
        }
        if let Some(name) = header.initialization {
            let goal = self.heap.pair(atom::COLON, Term::atom(self.library.module(id)), Term::atom(name));
            self.succeeds(goal)?;
        }
        Ok(exports)
    }
}
