//! Modules: declaring them, and importing from them and from the libraries.

use std::path::Path;

use crate::library::LibraryId;
use crate::machine::scopes::{Declaration, OperatorScopes};
use crate::machine::{Machine, Placement};
use crate::syntax::DoubleQuotes;
use crate::term::error::Res;
use crate::term::{Atom, Functor, Term, atom};

/// What a module has taken from another by name.
#[derive(Default)]
pub(crate) struct Imported {
    pub predicates: Vec<Functor>,
    pub operators: Vec<Declaration>,
}

impl Machine {
    pub(crate) fn start_module(&mut self, name: Term, exports: Term) -> Res<()> {
        let module = self.heap.expect_atom(name)?;
        self.reading().module = module;
        let owner = self.reading().owner;
        let path = Path::new(&**self.heap.name(owner));
        for file in self.loader.files.iter_mut().filter(|file| file.path == path) {
            file.declared = Some(module);
        }
        self.flags.double_quotes = self.flags.default_quotes();
        self.loader.exports.insert(module, Vec::new());
        self.loader.exported_operators.remove(&module);
        self.heap.items(exports)?.into_iter().try_for_each(|export| self.export(module, export))
    }

    pub fn export(&mut self, module: Atom, export: Term) -> Res<()> {
        if let Some(args) = self.heap.named(export, "op") {
            for (scope, operator) in self.operator_declarations(module, args)? {
                self.declare_operator(scope, operator);
                self.loader.exported_operators.entry(module).or_default().push(operator);
            }
            return Ok(());
        }
        let (_, functor) = self.parse_indicator(module, export)?;
        self.heap.atoms.pin(module);
        self.heap.atoms.pin(functor.name());
        let exports = self.loader.exports.entry(module).or_default();
        exports.extend((!exports.contains(&functor)).then_some(functor));
        Ok(())
    }

    /// Imports what the file being read exports, if it is a module that the user loaded directly.
    pub(super) fn import_exports(&mut self, into: Atom) -> Res<()> {
        let module = self.reading().module;
        if module != into && self.loader.reading.len() == 1 && self.depth() == 0 {
            self.import_from(into, module, None)?;
        }
        Ok(())
    }

    /// Has a name in one module stand for another's predicate. A name keeps its first meaning, unless it is
    /// asked for `by_name`.
    pub fn import(
        &mut self,
        into: Atom,
        name: Functor,
        (from, functor): (Atom, Functor),
        by_name: bool,
    ) -> Res<()> {
        let (local, exported) = (self.db.pred(into, name), self.db.pred(from, functor));
        let original = self.db[exported].import.unwrap_or(exported);
        if local == original || self.db[local].defined {
            return Ok(());
        }
        if let Some(first) = self.own_pred(into, name).filter(|&first| first != original && !by_name) {
            let (indicator, first) =
                (self.indicator(from, functor), self.heap.name(self.db[first].module).clone());
            return self.warn(&format!(
                "{} is not imported, since that name comes from {first}",
                self.show(indicator)
            ));
        }
        self.db[local].import = Some(original);
        self.db.unlink(local);
        Ok(())
    }

    /// Loads a file or a library, and imports all of its exports or those that `imports` selects.
    pub fn use_module(&mut self, into: Atom, spec: Term, imports: Option<Term>, once: bool) -> Res<Imported> {
        if let Some(library) = self.bundled_library(spec)?
            && !(self.library.gives_way(library) && self.has_own_library(spec)?)
        {
            return self.use_library(into, library, imports);
        }
        let module = match self.load_supplied_library(spec)? {
            Some(module) => Some(module),
            None => self.source_path(spec).and_then(|path| self.load_file(&path, into, once))?,
        };
        module.map_or(Ok(Imported::default()), |module| self.import_from(into, module, imports))
    }

    /// Whether the program's folders of libraries, or the embedding program, have `library(Name)`.
    fn has_own_library(&mut self, spec: Term) -> Res<bool> {
        let (name, path) = (self.path_text(self.heap.arg(spec, 0))?, self.heap.new_var());
        let goal = self.heap.make("$source_path", &[spec, path]);
        Ok(self.foreign.libraries.iter().any(|own| own.name == name) || self.succeeds(goal)?)
    }

    fn import_from(&mut self, into: Atom, module: Atom, imports: Option<Term>) -> Res<Imported> {
        let exports = self.loader.exports.get(&module).cloned().unwrap_or_default();
        let by_name = imports.is_some_and(|list| self.heap.named::<1>(list, "except").is_none());
        let mut imported = Imported::default();
        for (name, functor) in self.chosen_imports(&exports, imports)? {
            self.import(into, name, (module, functor), by_name)?;
            imported.predicates.push(name);
        }
        let operators = self.loader.exported_operators.get(&module).cloned().unwrap_or_default();
        imported.operators = self.import_operators(into, module, operators, imports)?;
        Ok(imported)
    }

    /// Declares the operators that an import list selects, and returns them. The others stay with their module.
    fn import_operators(
        &mut self,
        into: Atom,
        from: Atom,
        operators: Vec<Declaration>,
        imports: Option<Term>,
    ) -> Res<Vec<Declaration>> {
        let except = imports.and_then(|list| self.heap.named(list, "except")).map(|[list]| list);
        let items = self.heap.items(except.or(imports).unwrap_or(Term::NIL))?;
        let patterns: Vec<[Term; 3]> = items.iter().filter_map(|&item| self.heap.named(item, "op")).collect();
        let mut chosen = Vec::new();
        for operator @ (name, priority, kind) in operators {
            let parts = [Term::int(priority.into()), self.heap.term(kind.0), Term::atom(name)];
            let fits = |pattern: &[Term; 3]| {
                pattern.iter().zip(parts).all(|(&own, part)| own.is_var() || own == part)
            };
            let is_chosen = imports.is_none() || patterns.iter().any(fits) != except.is_some();
            self.declare_operator(if is_chosen { into } else { from }, operator);
            chosen.extend(is_chosen.then_some(operator));
        }
        Ok(chosen)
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
        let (owner, standard) =
            (self.heap.intern(&name), OperatorScopes::new(&self.library.standard_operators));
        let operators = std::mem::replace(&mut self.operators, standard);
        let quotes = std::mem::replace(&mut self.flags.double_quotes, DoubleQuotes::String);
        let dialect = std::mem::replace(&mut self.flags.dialect, "swi");
        let loaded = self.load_text(Path::new(&name), owner, text, module);
        (self.operators, self.flags.double_quotes, self.flags.dialect) = (operators, quotes, dialect);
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
        Ok(self.library.find(&format!("{}/{path}", self.flags.dialect)).or_else(|| self.library.find(path)))
    }

    /// Turns on another system's dialect, also for the libraries that a module has loaded already.
    pub fn use_dialect(&mut self, into: Atom, dialect: &'static str) -> Res<()> {
        self.flags.dialect = dialect;
        self.flags.double_quotes = self.flags.default_quotes();
        let loaded =
            self.library.used_by(into).iter().map(|&id| format!("{dialect}/{}", self.library.path(id)));
        let wanted: Vec<_> =
            loaded.chain([dialect.into()]).filter_map(|path| self.library.find(&path)).collect();
        wanted.into_iter().try_for_each(|id| self.use_library(into, id, None).map(drop))
    }

    /// Without an import list, a name is looked up when it is first called.
    fn use_library(&mut self, into: Atom, id: LibraryId, imports: Option<Term>) -> Res<Imported> {
        let exported = self.open_library(id)?;
        let operators = self.import_operators(into, self.library.module(id), exported.operators, imports)?;
        let mut imported = Imported { operators, ..Imported::default() };
        if imports.is_none() {
            self.heap.atoms.pin(into);
            self.library.add_use(into, id);
            for pred in self.db.ids() {
                if !self.db[pred].defined && exported.predicates.contains(&self.db[pred].functor) {
                    self.db.unlink(pred);
                }
            }
            return Ok(imported);
        }
        for (name, functor) in self.chosen_imports(&exported.predicates, imports)? {
            if let Some(pred) = self.exported_pred(id, functor) {
                self.import(into, name, (self.db[pred].module, functor), true)?;
                imported.predicates.push(name);
            }
        }
        Ok(imported)
    }

    /// Initialises a library, and returns its exports.
    fn open_library(&mut self, id: LibraryId) -> Res<Imported> {
        let header = self.library.header(&mut self.heap, id);
        let mut exports = Imported { predicates: header.exports.clone(), ..Imported::default() };
        for &inner in &header.reexports {
            let inner = self.open_library(inner)?;
            exports.predicates.extend(inner.predicates);
            exports.operators.extend(inner.operators);
        }
        exports.operators.extend(&header.exported_operators);
        self.library.mark_loaded(id);
        if let Some(name) = header.initialization {
            let goal = self.heap.pair(atom::COLON, Term::atom(self.library.module(id)), Term::atom(name));
            self.succeeds(goal)?;
        }
        Ok(exports)
    }
}
