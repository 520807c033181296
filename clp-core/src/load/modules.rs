//! Modules: declaring them, and importing from them and from the libraries.

use std::path::Path;

use crate::machine::Machine;
use crate::syntax::OpType;
use crate::term::error::{Error, Res};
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
        if let Some([name]) = self.heap.named(spec, "library") {
            let name = self.path_text(name)?;
            return if self.use_library(&name) {
                Ok(Vec::new())
            } else {
                Err(Error::existence("source_sink", spec))
            };
        }
        let path = self.find_source(Path::new(&self.path_text(spec)?));
        let Some(module) = self.load_file(&path, into, once)? else { return Ok(Vec::new()) };
        let exports = self.loader.exports.get(&module).cloned().unwrap_or_default();
        let mut chosen: Vec<(Functor, Functor)> = exports.iter().map(|&functor| (functor, functor)).collect();
        if let Some(imports) = imports {
            let except = self.heap.named(imports, "except").map(|[list]| list);
            chosen.retain(|_| except.is_some());
            for item in self.heap.items(except.unwrap_or(imports))? {
                let [indicator, alias] = self.heap.named(item, "as").unwrap_or([item, Term::NIL]);
                if self.heap.named::<3>(item, "op").is_some() {
                    continue;
                }
                let (_, functor) = self.parse_indicator(module, indicator)?;
                chosen.retain(|&(name, _)| name != functor);
                if alias != Term::NIL {
                    chosen.push((Functor::new(self.heap.expect_atom(alias)?, functor.arity()), functor));
                } else if except.is_none() {
                    chosen.push((functor, functor));
                }
            }
        }
        chosen.iter().for_each(|&(name, functor)| self.import(into, name, module, functor));
        Ok(chosen.into_iter().map(|(name, _)| name).collect())
    }

    fn use_library(&mut self, name: &str) -> bool {
        let name = name.trim_end_matches(".pl");
        if !matches!(name, "clpfd" | "clp/clpfd" | "clpz") {
            return self.library.load(name);
        }
        self.operators.add_clpfd(&mut self.heap);
        if name == "clpz" {
            self.operators.set(atom::HASH, 150, OpType("fx"));
        }
        self.library.load("clpfd")
    }
}
