//! The connectives, and the truth values of constraints.

use fd_solver::{Atom, Constraint, Control, Domain};

use super::expression::in_range;
use super::simplify::values_of;
use super::{Bridge, Posted, Stop};
use crate::code::Comparison;
use crate::term::error::{Error, Res};
use crate::term::{self, Term, atom};

/// How deep connectives may alternate before the rest is posted as a goal of its own.
const MAX_DEPTH: usize = 100;

fn not_reifiable(term: Term) -> Error {
    Error::domain("clpfd_reifiable_expression", term)
}

impl Bridge<'_> {
    /// The operands of a chain of one connective.
    fn chain(&self, formula: Term, connective: term::Atom) -> Vec<Term> {
        let (mut operands, mut waiting) = (Vec::new(), vec![formula]);
        while let Some(next) = waiting.pop() {
            match self.heap.matches(next, connective) {
                Some([left, right]) => waiting.extend([right, left]),
                None => operands.push(next),
            }
        }
        operands
    }

    /// Posts a formula of connectives.
    pub fn fd_enforce(&mut self, formula: Term) -> Res<bool> {
        if self.heap.is_cyclic(formula) {
            return Err(not_reifiable(formula));
        }
        self.fd_change(|m| m.enforce(formula))
    }

    fn enforce(&mut self, formula: Term) -> Posted {
        if self.heap.matches::<2>(formula, atom::FD_AND).is_none() {
            return self.enforce_one(formula);
        }
        self.chain(formula, atom::FD_AND).into_iter().try_for_each(|conjunct| self.enforce_one(conjunct))
    }

    fn enforce_one(&mut self, formula: Term) -> Posted {
        let formula = self.rewritten_formula(formula);
        if let Some((var, values)) = self.big_alternatives(formula) {
            let domain = values.into_iter().reduce(|left, right| self.heap.pair(atom::BIT_OR, left, right));
            let vars = self.heap.list(&[var]);
            self.fd_schedule("$big_domain", &[vars, domain.expect("a disjunction has operands")]);
            return Ok(());
        }
        if let Some(mut atoms) = self.disjuncts(formula, 0)? {
            atoms.retain(|atom| atom.as_constant() != Some(false));
            // Alternatives for one variable are a domain, which prunes at once.
            if let [first, ref others @ ..] = atoms[..]
                && others.iter().all(|other| other.var() == first.var())
                && first.as_constant().is_none()
            {
                let domain =
                    atoms.iter().fold(Domain::empty(), |domain, &atom| domain.union(&values_of(atom)));
                return self.fd.post(Constraint::Member { x: first.var(), domain, control: Control::Always });
            }
            return self.fd.clause(atoms);
        }
        let (truth, formula) = match self.heap.matches(formula, atom::FD_EQUIVALENT) {
            Some([left, right]) if left.is_compound() => (self.reify(right, None, 0)?, left),
            Some([left, right]) => (self.reify(left, None, 0)?, right),
            None => (Atom::TRUE, formula),
        };
        let atom = self.reify(formula, Some(truth), 0)?;
        if atom == truth {
            return Ok(());
        }
        self.fd.clause([!atom, truth])?;
        self.fd.clause([atom, !truth])
    }

    /// The variable and its values, if the formula is `X #= A #\/ X #= B …` beyond the solver's range.
    fn big_alternatives(&self, formula: Term) -> Option<(Term, Vec<Term>)> {
        let equation = |part: Term| {
            let [left, right] = self.heap.matches(part, atom::FD_EQUAL)?;
            let (var, value) = if left.is_var() { (left, right) } else { (right, left) };
            (var.is_var() && self.heap.is_integer(value)).then_some((var, value))
        };
        let [_, last] = self.heap.matches(formula, atom::FD_OR)?;
        let (var, _) = equation(last)?;
        let value = |part| equation(part).filter(|it| it.0 == var).map(|it| it.1);
        let values: Vec<Term> =
            self.chain(formula, atom::FD_OR).into_iter().map(value).collect::<Option<_>>()?;
        (self.is_big(var)
            || values.iter().any(|value| value.as_int().is_none_or(|value| in_range(value.into()).is_err())))
        .then_some((var, values))
    }

    /// The atoms of which one must hold, if the formula is a disjunction or an implication.
    fn disjuncts(&mut self, formula: Term, depth: usize) -> Posted<Option<Vec<Atom>>> {
        let implied = self.heap.matches(formula, atom::FD_IMPLIED).map(|[then, condition]| [condition, then]);
        let (conditions, alternatives) = match self.heap.matches(formula, atom::FD_IMPLIES).or(implied) {
            Some([condition, then]) => (self.chain(condition, atom::FD_AND), then),
            None if self.heap.matches::<2>(formula, atom::FD_OR).is_some() => (Vec::new(), formula),
            None => return Ok(None),
        };
        let mut atoms = Vec::new();
        for condition in conditions {
            atoms.push(!self.reify(condition, None, depth + 1)?);
        }
        for alternative in self.chain(alternatives, atom::FD_OR) {
            atoms.push(self.reify(alternative, None, depth + 1)?);
        }
        Ok(Some(atoms))
    }

    /// The truth of a formula. It is `truth`, if that is given and can be used.
    fn reify(&mut self, formula: Term, truth: Option<Atom>, depth: usize) -> Posted<Atom> {
        let formula = self.rewritten_formula(self.heap.deref(formula));
        if formula.is_var() {
            let x = self.fd_variable(formula, (0, 1));
            return self.fd.restrict(x, &Domain::range(0, 1)).map(|()| x.at_least(1));
        }
        if let Some(value @ (0 | 1)) = formula.as_int() {
            return Ok((value == 1).into());
        }
        if depth > MAX_DEPTH {
            return Ok(self.reify_later("$post_equivalent", formula));
        }
        if let Some(atoms) = self.disjuncts(formula, depth)? {
            return self.any_of(atoms, truth);
        }
        let (name, arity) = self.heap.functor(formula).ok_or_else(|| not_reifiable(formula))?.parts();
        let [first, last] =
            [0, arity.max(1) - 1].map(|index| self.heap.args(formula).nth(index).unwrap_or(Term::NIL));
        match (name, arity) {
            (atom::HASH | atom::QUESTION, 1) if !first.is_compound() => self.reify(first, truth, depth),
            (atom::FD_NOT, 1) => Ok(!self.reify(first, truth.map(|truth| !truth), depth + 1)?),
            (atom::FD_AND, 2) => {
                let conjuncts = self.chain(formula, name).into_iter();
                let atoms =
                    conjuncts.map(|conjunct| self.reify(conjunct, None, depth + 1)).collect::<Posted<_>>()?;
                self.all_of(atoms, truth)
            }
            (atom::FD_EQUIVALENT | atom::FD_NOT, 2) => {
                let (a, b) = (self.reify(first, None, depth + 1)?, self.reify(last, None, depth + 1)?);
                let b = if name == atom::FD_NOT { !b } else { b };
                let same = truth.unwrap_or_else(|| self.fd.new_bool());
                let clauses = [[!a, !b, same], [a, b, same], [a, !b, !same], [!a, b, !same]];
                clauses.into_iter().try_for_each(|clause| self.fd.clause(clause)).map(|()| same)
            }
            (atom::IN, 2) => {
                match self.parse_domain(last).and_then(|domain| Ok((self.fd_operand(first)?, domain))) {
                    Err(Stop::TooBig) => Ok(self.reify_later("$post_rewritten", formula)),
                    parsed => {
                        let ((x, domain), truth) = (parsed?, truth.unwrap_or_else(|| self.fd.new_bool()));
                        self.fd
                            .post(Constraint::Member { x, domain, control: Control::Iff(truth) })
                            .map(|()| truth)
                    }
                }
            }
            _ if matches!(self.heap.shape(formula), Some(("tuples_in" | "in_set", 2))) => {
                Ok(self.reify_later("$post_rewritten", formula))
            }
            _ => {
                let comparison =
                    Comparison::named(name).filter(|_| arity == 2).ok_or_else(|| not_reifiable(formula))?;
                self.reify_comparison(comparison, [first, last], truth)
            }
        }
    }

    /// A new truth value, which a library predicate then ties to the formula.
    fn reify_later(&mut self, predicate: &str, formula: Term) -> Atom {
        let var = self.heap.new_var();
        self.fd_schedule(predicate, &[formula, var]);
        self.fd_variable(var, (0, 1)).at_least(1)
    }

    /// The truth of a disjunction. It is `truth`, if that is given and can be used.
    pub(crate) fn any_of(&mut self, mut atoms: Vec<Atom>, truth: Option<Atom>) -> Posted<Atom> {
        atoms.retain(|atom| atom.as_constant() != Some(false));
        match atoms[..] {
            _ if atoms.iter().any(|atom| atom.as_constant().is_some()) => Ok(Atom::TRUE),
            [] => Ok(Atom::FALSE),
            [only] => Ok(only),
            // Alternatives for one variable are a domain, which prunes as soon as it is known to hold.
            [first, ref others @ ..] if others.iter().all(|other| other.var() == first.var()) => {
                let domain =
                    atoms.iter().fold(Domain::empty(), |domain, &atom| domain.union(&values_of(atom)));
                let any = truth.unwrap_or_else(|| self.fd.new_bool());
                self.fd
                    .post(Constraint::Member { x: first.var(), domain, control: Control::Iff(any) })
                    .map(|()| any)
            }
            _ => {
                let any = truth.unwrap_or_else(|| self.fd.new_bool());
                atoms.iter().try_for_each(|&atom| self.fd.clause([!atom, any]))?;
                atoms.push(!any);
                self.fd.clause(atoms).map(|()| any)
            }
        }
    }

    pub(crate) fn all_of(&mut self, mut atoms: Vec<Atom>, truth: Option<Atom>) -> Posted<Atom> {
        atoms.iter_mut().for_each(|atom| *atom = !*atom);
        Ok(!self.any_of(atoms, truth.map(|truth| !truth))?)
    }
}
