//! Finds the definition behind a name, loading it from the library if need be, and makes its entry.
//!
//! A name is looked up in its module, among the built-ins, in `user`, and in the library. A goal
//! without a `Module:` prefix belongs to `user`, so programs without modules pay nothing for them.

use super::{Machine, Placement};
use crate::code::{BuiltinId, Code, Instr, PredId};
use crate::syntax::{DoubleQuotes, Operators, Parser};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Term, atom};

/// Predicates with more clauses go through hash indexes and are compiled a clause at a time.
const MAX_SWITCHED_CLAUSES: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum Definition {
    Builtin(BuiltinId),
    Clauses(PredId),
}

impl Machine {
    /// What a call of this name in this module runs.
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> Option<Definition> {
        let own = |m: &Self, module| {
            let id = m.db.find(module, functor)?;
            if m.db[id].defined { Some(id) } else { m.db[id].import.filter(|&from| m.db[from].defined) }
        };
        if let Some(id) = own(self, module) {
            return Some(Definition::Clauses(id));
        }
        if let Some(builtin) = self.builtins.find(functor) {
            return Some(Definition::Builtin(builtin));
        }
        let inherited = match module {
            atom::SYSTEM => None,
            _ => self
                .loader
                .outer
                .get(&module)
                .and_then(|&outer| own(self, outer))
                .or_else(|| own(self, atom::USER)),
        };
        inherited.or_else(|| self.library_pred(module, functor)).map(Definition::Clauses)
    }

    /// The predicate that holds the clauses for a name, unless the name is built in or unknown.
    pub fn resolve_clauses(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        match self.resolve(module, functor)? {
            Definition::Clauses(id) => Some(id),
            Definition::Builtin(_) => None,
        }
    }

    fn library_pred(&mut self, caller: Atom, functor: Functor) -> Option<PredId> {
        let name = self.heap.name(functor.name()).clone();
        if !matches!(caller, atom::SYSTEM | atom::CLPFD) && self.library.missing_import(&name).is_some() {
            return None;
        }
        if let Some(text) = self.library.take_text(&name) {
            self.load_library_text(text).expect("the library's text is valid, as a test checks");
        }
        self.db.find_defined(atom::SYSTEM, functor)
    }

    /// Adds clauses to `system`. Their only directives are `meta_predicate` and `dynamic`.
    pub(crate) fn load_library_text(&mut self, text: &str) -> Res<()> {
        let operators = self.library.operators.take().unwrap_or_else(|| {
            let mut operators = Operators::standard(&mut self.heap);
            operators.add_clpfd(&mut self.heap);
            operators
        });
        let (top, mut position) = (self.heap.top(), 0);
        loop {
            let (read, end) =
                Parser::new(&mut self.heap, &operators, DoubleQuotes::String, text, position).read();
            let Some(read) = read.map_err(|error| Error::syntax(error.kind))? else { break };
            position = end;
            if let Some([directive]) = self.heap.matches(read.term, atom::NECK) {
                match self.heap.named(directive, "dynamic") {
                    Some([names]) => self.declare(atom::SYSTEM, names, |pred| pred.dynamic = true)?,
                    None => self.declare_meta(atom::SYSTEM, self.heap.arg(directive, 0))?,
                }
                continue;
            }
            let (module, head, body) = self.split_clause(atom::SYSTEM, read.term);
            let id = self.db.pred(module, self.heap.expect_callable(head)?);
            let record = self.record_clause(head, body)?;
            self.add_clause(id, record, Placement::Last, None);
        }
        self.heap.truncate(top);
        self.library.operators = Some(operators);
        Ok(())
    }

    /// Makes and returns the entry of a predicate that has none.
    #[cold]
    pub(super) fn link(&mut self, id: PredId) -> Res<Code> {
        let (module, functor) = (self.db[id].module, self.db[id].functor);
        let (meta, home, instr) = match self.resolve(module, functor) {
            None => return self.unknown(module, functor),
            Some(Definition::Builtin(builtin)) => {
                (self.builtins[builtin].meta, atom::SYSTEM, Instr::Builtin { builtin })
            }
            Some(Definition::Clauses(target)) => {
                let pred = &self.db[target];
                let (meta, home) = (pred.meta, pred.module);
                let instr = if pred.dynamic || pred.clauses.count > MAX_SWITCHED_CLAUSES {
                    if target == id { Instr::Dynamic { pred: id } } else { Instr::Execute { pred: target } }
                } else if target == id || home == atom::SYSTEM {
                    Instr::Goto { target: self.index_clauses(target)? }
                } else {
                    Instr::Execute { pred: target }
                };
                (meta, home, instr)
            }
        };
        let implied = home == atom::SYSTEM && matches!(module, atom::USER | atom::SYSTEM);
        let entry = match instr {
            _ if meta != 0 && !implied => {
                self.db.keep.code(vec![Instr::Qualify { arguments: meta, module }, instr])
            }
            Instr::Goto { target } => target,
            _ => self.db.keep.code(vec![instr]),
        };
        self.db.entries[id.0 as usize] = entry;
        Ok(entry)
    }

    fn unknown(&mut self, module: Atom, functor: Functor) -> Res<Code> {
        let indicator = self.indicator(module, functor);
        if self.flags.unknown == "warning" {
            self.warn(&format!("unknown procedure {}", self.show(indicator)))?;
        }
        if self.flags.unknown != "error" {
            return Ok(Code::FAIL);
        }
        let kind = self.heap.term("procedure");
        let formal = self.heap.make("existence_error", &[kind, indicator]);
        Err(Error::ball(self.heap.pair(atom::ERROR, formal, indicator)))
    }

    /// Prefixes the marked arguments with a module, unless they have one.
    pub(super) fn qualify(&mut self, mut arguments: u32, module: Atom) {
        while arguments != 0 {
            let index = arguments.trailing_zeros() as usize;
            arguments &= arguments - 1;
            let arg = self.arg(index);
            if self.heap.matches::<2>(arg, atom::COLON).is_none() {
                let qualified = self.heap.pair(atom::COLON, Term::atom(module), arg);
                self.set_arg(index, qualified);
            }
        }
    }
}
