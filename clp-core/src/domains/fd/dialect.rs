//! What the other dialects add to constraints, rewritten in the terms of `library(clpfd)`.

use super::Bridge;
use crate::term::{Term, atom};

/// The last of these libraries that was loaded.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Swi,
    /// `/` truncates, a constraint counts as 0 or 1, and the arrows are shorter. So too in `library(bounds)`.
    Sicstus,
    /// `/` is defined only where it leaves no remainder.
    Scryer,
}

impl Bridge<'_> {
    /// The expression that does the work of one which only the present dialect has.
    pub(crate) fn rewritten_expression(&mut self, term: Term, is_reified: bool) -> Option<Term> {
        let (dialect, one) = (self.fd.dialect, Term::int(1));
        let (name, arity) = self.heap.shape(term).filter(|_| dialect != Dialect::Swi)?;
        let is_formula =
            matches!((name, arity), ("in" | "in_set", 2)) || name.len() > 1 && name.starts_with('#');
        let arg = |index| self.heap.arg(term, index);
        Some(match (name, arity, dialect) {
            ("/", 2, Dialect::Sicstus) => self.heap.pair(atom::INT_DIV, arg(0), arg(1)),
            ("/", 2, _) if is_reified => {
                // The second term is 0 where the remainder is, and elsewhere divides by zero.
                let (x, y) = (arg(0), arg(1));
                let (quotient, remainder) =
                    (self.heap.pair(atom::INT_DIV, x, y), self.heap.pair(atom::REM, x, y));
                let size = self.heap.compound(atom::ABS, &[remainder]);
                let inexact = self.heap.pair(atom::MIN, one, size);
                let exact = self.heap.pair(atom::MINUS, one, inexact);
                let zero = self.heap.pair(atom::INT_DIV, Term::int(0), exact);
                self.heap.pair(atom::PLUS, quotient, zero)
            }
            ("/", 2, _) => self.defined_by("$exact_quotient", [arg(0), arg(1)]),
            ("sign", 1, Dialect::Scryer) => {
                let below = self.heap.pair(atom::MIN, one, arg(0));
                self.heap.pair(atom::MAX, Term::int(-1), below)
            }
            ("if_then_else", 3, Dialect::Sicstus) => self.defined_by("$chosen", [arg(0), arg(1), arg(2)]),
            (.., Dialect::Sicstus) if is_formula => self.defined_by("$post_equivalent", [term]),
            _ => return None,
        })
    }

    /// A new variable, which a library predicate then ties to the arguments before it.
    fn defined_by<const N: usize>(&mut self, predicate: &str, args: [Term; N]) -> Term {
        let var = self.heap.new_var();
        self.fd_schedule(predicate, &[&args[..], &[var]].concat());
        var
    }

    /// The formula with the connective of `library(clpfd)` at its root.
    pub(crate) fn rewritten_formula(&mut self, formula: Term) -> Term {
        let name = match self.heap.shape(formula).filter(|_| self.fd.dialect == Dialect::Sicstus) {
            Some(("#<=>", 2)) => atom::FD_EQUIVALENT,
            Some(("#=>", 2)) => atom::FD_IMPLIES,
            Some(("#<=", 2)) => atom::FD_IMPLIED,
            _ => return formula,
        };
        self.heap.pair(name, self.heap.arg(formula, 0), self.heap.arg(formula, 1))
    }

    /// Whether a constraint has a variable that is neither marked as an integer nor known to be one.
    pub(crate) fn has_bare_variable(&self, constraint: Term) -> bool {
        let mut waiting = vec![constraint];
        // A cyclic term is left for posting to refuse.
        for _ in 0..self.heap.top() {
            let Some(term) = waiting.pop() else { break };
            match self.heap.functor(term).map(crate::term::Functor::name) {
                None if term.is_var() && self.fd_index(term).is_none() => return true,
                Some(atom::HASH | atom::QUESTION | atom::IN) => {}
                Some(name) if matches!(&**self.heap.name(name), "tuples_in" | "in_set") => {}
                _ => waiting.extend(self.heap.args(term)),
            }
        }
        false
    }
}
