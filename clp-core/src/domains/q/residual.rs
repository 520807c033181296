//! The constraints as terms: for answers, for `dump/3` and for copies.

use std::collections::BTreeMap;

use super::field::Field;
use super::projection::Projection;
use super::simplex::Relation;
use super::store::{Bridge, key};
use super::sum::{Sum, Var};
use crate::term::error::Res;
use crate::term::{Term, atom};

/// The term for each solver variable, after its rank in the order of writing.
type Names = BTreeMap<Var, (usize, Term)>;

impl<F: Field> Bridge<'_, F> {
    fn chosen(&self, vars: &[Term]) -> (Vec<Var>, Names) {
        let (mut chosen, mut names) = (Vec::new(), Names::new());
        for (x, var) in vars.iter().filter_map(|&var| Some((self.index_of(var)?, var))) {
            names.entry(x).or_insert_with(|| {
                chosen.push(x);
                (chosen.len(), var)
            });
        }
        (chosen, names)
    }

    /// The variables that constraints link to these, and that have attributes of another kind too.
    pub fn linked(&mut self, vars: &[Term]) -> Vec<Term> {
        let connected = self.tableau.connected(&self.chosen(vars).0);
        let owners = connected.into_iter().filter_map(|x| self.owner(x));
        owners.filter(|&var| self.host.heap.has_attributes_besides(var, key::<F>())).collect()
    }

    pub fn reposting_goal(&mut self, vars: &[Term]) -> Option<Term> {
        let (chosen, names) = self.chosen(vars);
        let description = self.tableau.description(&chosen);
        let constraints = self.terms(description, names);
        let heap = &mut *self.host.heap;
        let (module, list) = (heap.term(F::LIBRARY), heap.list(&constraints));
        let goal = heap.make("post_all_", &[list]);
        (!constraints.is_empty()).then(|| heap.pair(atom::COLON, module, goal))
    }

    /// The constraints on some variables.
    pub fn projected(&mut self, vars: &[Term]) -> Res<Vec<Term>> {
        let (chosen, names) = self.chosen(vars);
        let projection = self.solve(|tableau, poll| tableau.projection(&chosen, poll))?;
        Ok(self.terms(projection, names))
    }

    fn terms(&mut self, Projection { equations, mut others }: Projection<F>, mut names: Names) -> Vec<Term> {
        let sums = equations.iter().map(|own| &own.1).chain(others.iter().map(|own| &own.0));
        for x in sums.flat_map(Sum::vars) {
            let rank = names.len() + 1;
            names.entry(x).or_insert_with(|| (rank, self.host.heap.new_var()));
        }
        let mut terms = Vec::new();
        for (x, sum) in equations {
            let right = self.sum_term(&sum, &names);
            terms.push(self.host.heap.pair(atom::UNIFY, names[&x].1, right));
        }
        others.sort_by_cached_key(|own| (own.0.terms.len(), own.0.vars().map(|x| names[&x].0).min()));
        for (sum, relation) in others {
            // The first variable gets the factor 1, and the constant goes to the right.
            let Some((_, leading)) = sum.terms.iter().min_by_key(|term| names[&term.0].0) else { continue };
            let name = match (relation, leading.is_positive()) {
                (Relation::AtMost, true) => atom::LESS_EQUAL,
                (Relation::AtMost, false) => atom::GREATER_EQUAL,
                (Relation::Less, true) => atom::LESS,
                (Relation::Less, false) => atom::GREATER,
                _ => atom::NOT_EQUAL,
            };
            let terms_over = sum.terms.iter().map(|(x, factor)| (*x, factor.over(leading))).collect();
            let left = self.sum_term(&Sum { constant: F::ZERO, terms: terms_over }, &names);
            let right = self.host.heap.term(sum.constant.over(leading).negated().to_number());
            terms.push(self.host.heap.pair(name, left, right));
        }
        terms
    }

    fn sum_term(&mut self, sum: &Sum<F>, names: &Names) -> Term {
        let heap = &mut *self.host.heap;
        let mut terms: Vec<_> = sum.terms.iter().map(|(x, factor)| (names[x], factor)).collect();
        terms.sort_by_key(|term| term.0.0);
        let mut whole = (!sum.constant.is_zero()).then(|| heap.term(sum.constant.to_number()));
        for ((_, var), factor) in terms {
            let size = if factor.is_positive() { factor.clone() } else { factor.negated() };
            let part = match (size.compare(&F::ONE).is_eq(), whole) {
                (true, None) if !factor.is_positive() => heap.compound(atom::MINUS, &[var]),
                (true, _) => var,
                (false, _) => {
                    let factor = heap.term(if whole.is_none() { factor } else { &size }.to_number());
                    heap.pair(atom::TIMES, factor, var)
                }
            };
            let sign = if factor.is_positive() { atom::PLUS } else { atom::MINUS };
            whole = Some(whole.map_or(part, |left| heap.pair(sign, left, part)));
        }
        whole.unwrap_or_else(|| heap.term(F::ZERO.to_number()))
    }
}
