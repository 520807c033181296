//! Constraint handling rules. A file's rules are collected, and `library(chr)` turns them into clauses at its end.

use crate::machine::Machine;
use crate::syntax::ReadTerm;
use crate::term::error::Res;
use crate::term::{Term, atom};

impl Machine {
    /// Whether a term is a rule or a declaration, in a module that has loaded `library(chr)`.
    pub(crate) fn is_for_chr(&mut self, term: Term) -> bool {
        let is_shaped = match self.heap.matches(term, atom::NECK) {
            Some([directive]) => matches!(
                self.heap.shape(directive),
                Some(("chr_constraint" | "chr_type" | "chr_declaration" | "chr_preprocessor", 1))
                    | Some(("constraints" | "handler" | "rules", 1) | ("chr_option", 2))
            ),
            None => matches!(
                self.heap.shape(term),
                Some(("<=>" | "==>" | "@" | "pragma", 2) | ("constraints" | "handler" | "rules", 1))
            ),
        };
        let module = self.reading().module;
        is_shaped && self.library.find("chr").is_some_and(|id| self.library.used_by(module).contains(&id))
    }

    pub(super) fn load_rules(&mut self) -> Res<()> {
        let (rules, top) = (std::mem::take(&mut self.reading().rules), self.heap.top());
        if rules.is_empty() {
            return Ok(());
        }
        let mut placed = Vec::new();
        for (rule, line) in &rules {
            let rule = self.heap.recall(rule);
            placed.push(self.heap.pair(atom::MINUS, Term::index(*line as usize), rule));
        }
        let args = [Term::atom(self.reading().module), self.heap.list(&placed), self.heap.new_var()];
        let goal = self.heap.make("$chr_compile", &args);
        let barrier = self.open_query()?;
        let compiled = self.first_solution(goal).and_then(|_| self.heap.items(self.heap.deref(args[2])));
        let compiled: Res<Vec<_>> =
            compiled.map(|all| all.into_iter().map(|one| self.heap.record(&[one])).collect());
        self.close_query(barrier, compiled.is_ok())?;
        for clause in compiled? {
            let placed = self.heap.recall(&clause);
            let (line, term) = (self.heap.arg(placed, 0), self.heap.arg(placed, 1));
            self.reading().line = line.address() as u32;
            let has_dots =
                self.heap.any_subterm(term, |part| self.heap.matches::<2>(part, atom::DOT).is_some());
            let read = ReadTerm { term, variables: Vec::new(), start: 0, has_dots };
            self.expand_and_load(&read).or_else(|error| self.report(error))?;
        }
        self.heap.truncate(top);
        Ok(())
    }
}
