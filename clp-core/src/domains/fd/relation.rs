//! The arithmetic relations: `#=`, `#\=`, `#<` and the rest.

use fd_solver::{Atom, Constraint, Control, Domain, IntVar, Relation};

use super::expression::{Context, Sum, in_range};
use super::{Bridge, Posted, Stop, require};
use crate::code::Comparison;
use crate::term::error::Res;
use crate::term::{Tag, Term, atom};

/// The sign to give the sum, its relation, and what it is compared with.
fn normalised(comparison: Comparison) -> (i64, Relation, i64) {
    match comparison.0 {
        atom::FD_EQUAL => (1, Relation::Equal, 0),
        atom::FD_NOT_EQUAL => (1, Relation::NotEqual, 0),
        atom::FD_LESS => (1, Relation::AtMost, -1),
        atom::FD_LESS_EQUAL => (1, Relation::AtMost, 0),
        atom::FD_GREATER => (-1, Relation::AtMost, -1),
        _ => (-1, Relation::AtMost, 0),
    }
}

fn holds(relation: Relation, rhs: i64) -> bool {
    match relation {
        Relation::Equal => rhs == 0,
        Relation::NotEqual => rhs != 0,
        Relation::AtMost => rhs >= 0,
    }
}

impl Bridge<'_> {
    /// Posts `Σ coefficient·expression  comparison  0`.
    pub(crate) fn fd_compare(&mut self, comparison: Comparison, items: &[(i64, Term)]) -> Res<bool> {
        self.fd_change(|m| m.post_comparison(comparison, items))
    }

    pub(crate) fn post_comparison(&mut self, comparison: Comparison, items: &[(i64, Term)]) -> Posted {
        if self.fd.has_dormant && items.iter().any(|item| self.has_dormant(item.1)) {
            let [left, right] = self.sides(items);
            self.defer_for_dormant("$compare", &[Term::atom(comparison.0), left, right]);
            return Ok(());
        }
        match self.try_comparison(comparison, items) {
            Err(Stop::TooBig) => self.post_exactly(comparison, items, Term::int(1)),
            result => result,
        }
    }

    /// Leaves a comparison, with its truth value, to the exact propagators.
    fn post_exactly(&mut self, comparison: Comparison, items: &[(i64, Term)], truth: Term) -> Posted {
        let [left, right] = self.sides(items);
        let goal = self.heap.pair(comparison.0, left, right);
        self.fd_schedule("$post_exactly", &[goal, truth]);
        Ok(())
    }

    /// The expressions whose difference is a sum of multiples.
    fn sides(&mut self, items: &[(i64, Term)]) -> [Term; 2] {
        [1, -1].map(|sign: i64| {
            let mut sum = None;
            for &(k, term) in items.iter().filter(|(k, _)| (*k < 0) == (sign < 0)) {
                // The least small integer has no small negation.
                let factor = self.heap.term(k * sign);
                let product = if k == sign { term } else { self.heap.pair(atom::TIMES, factor, term) };
                sum = Some(sum.map_or(product, |sum| self.heap.pair(atom::PLUS, sum, product)));
            }
            sum.unwrap_or(Term::int(0))
        })
    }

    /// Stops before any part of a comparison on big numbers is posted, since a part could overflow in
    /// turn. Until some variable has overflowed, that is left to be noticed on the way.
    #[inline]
    fn refuse_big(&self, items: &[(i64, Term)]) -> Posted {
        let is_big = |term: Term| term.is(Tag::Boxed) && self.heap.is_integer(term) || self.is_big(term);
        let has_big = |&(_, term): &(i64, Term)| self.heap.any_subterm(term, is_big);
        if self.fd.has_overflowed && items.iter().any(has_big) { Err(Stop::TooBig) } else { Ok(()) }
    }

    fn try_comparison(&mut self, comparison: Comparison, items: &[(i64, Term)]) -> Posted {
        self.refuse_big(items)?;
        let (sign, relation, bound) = normalised(comparison);
        let (mut sum, mut context) = (self.new_sum(), Context::default());
        match *items {
            [(k @ (1 | -1), a), (l, b)] if l == -k && relation != Relation::AtMost => {
                let (a, b) = (self.heap.deref(a), self.heap.deref(b));
                let (operation, other) = if a.is_compound() { (a, b) } else { (b, a) };
                if let (Some([inner]), Some(distance)) =
                    (self.heap.matches(operation, atom::ABS), other.as_int())
                {
                    return self.post_distance(inner, relation, distance);
                }
                let can_hold_result = other.is(Tag::Int) || other.is_var() && !self.is_big(other);
                context.result = (relation == Relation::Equal && can_hold_result).then_some(other);
                self.add(&mut sum, 1, operation, &mut context)?;
                self.add(&mut sum, -1, other, &mut context)?;
            }
            _ => items.iter().try_for_each(|&(k, term)| self.add(&mut sum, sign * k, term, &mut context))?,
        }
        let result = self.post_sum(&mut sum, relation, bound);
        self.recycle(sum);
        result
    }

    /// `abs(inner)` is, or is not, a constant. Either removes values and not only bounds.
    fn post_distance(&mut self, inner: Term, relation: Relation, distance: i64) -> Posted {
        let context = &mut Context::default();
        if relation == Relation::Equal {
            let x = self.expression(inner, context)?;
            require(distance >= 0)?;
            // A domain is all that is kept of this, so the variable's own values must be in range too.
            in_range(i128::from(distance) + i128::from(x.offset().abs()))?;
            let domain = Domain::from_iter([-distance, distance]);
            return self.fd.post(Constraint::Member { x, domain, control: Control::Always });
        }
        let mut sum = self.new_sum();
        self.add(&mut sum, 1, inner, context)?;
        self.complete(&mut sum);
        for value in [distance, -distance].into_iter().filter(|_| distance >= 0) {
            let rhs = in_range((value - sum.constant).into())?;
            self.fd.post_linear(&sum.terms, relation, rhs, Control::Always)?;
        }
        self.recycle(sum);
        Ok(())
    }

    fn post_sum(&mut self, sum: &mut Sum, relation: Relation, bound: i64) -> Posted {
        let rhs = bound - sum.constant;
        let is_live = self.fd.recording.is_none();
        match (&sum.terms[..], &sum.fresh[..], relation) {
            ([], [], _) => return require(holds(relation, rhs)),
            ([], &[(k, var)], Relation::Equal) if k != 0 => {
                let value = self.heap.term(rhs / k);
                return require(rhs % k == 0 && self.heap.unify(var, value));
            }
            (terms, fresh, Relation::Equal) if rhs == 0 && terms.len() + fresh.len() == 2 && is_live => {
                let owner = |&(k, x): &(i64, IntVar)| {
                    (
                        k,
                        if x == IntVar::from_index(x.index()) {
                            self.fd.variables[x.index()]
                        } else {
                            Term::NIL
                        },
                    )
                };
                let mut sides = terms.iter().map(owner).chain(fresh.iter().copied());
                if let (Some((k, a)), Some((l, b))) = (sides.next(), sides.next())
                    && k == -l
                    && k != 0
                    && a.is_var()
                    && b.is_var()
                {
                    require(self.heap.unify(a, b))?;
                    return self.fd_operand(a).map(drop);
                }
            }
            _ => {}
        }
        // A variable that the equation defines starts out with the bounds of its definition.
        if let (&[(k @ (1 | -1), var)], Relation::Equal, true) = (&sum.fresh[..], relation, is_live) {
            let (min, max) = self.sum_bounds(sum);
            self.fd_variable(self.heap.deref(var), if k == 1 { (-max, -min) } else { (min, max) });
        }
        self.complete(sum);
        self.fd.post_linear(&sum.terms, relation, rhs, Control::Always)
    }

    /// The truth of a comparison. It is `truth`, if that is given and can be used.
    pub(crate) fn reify_comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Term; 2],
        truth: Option<Atom>,
    ) -> Posted<Atom> {
        let (sign, relation, bound) = normalised(comparison);
        let (mut sum, mut context) = (self.new_sum(), Context::reified());
        let items = [(sign, left), (-sign, right)];
        let added = self
            .refuse_big(&items)
            .and_then(|()| items.iter().try_for_each(|&(k, term)| self.add(&mut sum, k, term, &mut context)));
        if let Err(Stop::TooBig) = added {
            let var = self.heap.new_var();
            self.post_exactly(comparison, &[(1, left), (-1, right)], var)?;
            return Ok(self.fd_variable(var, (0, 1)).at_least(1));
        }
        added?;
        self.complete(&mut sum);
        let (rhs, mut conditions) = (bound - sum.constant, context.defined.unwrap_or_default());
        if conditions.iter().any(|condition| condition.as_constant() == Some(false)) {
            self.recycle(sum);
            return Ok(Atom::FALSE);
        }
        let atom = match (&sum.terms[..], truth.filter(|_| conditions.is_empty())) {
            ([], _) => holds(relation, rhs).into(),
            (&[(k @ (1 | -1), x)], None) if x.offset() == 0 => {
                let x = if k == 1 { x } else { -x };
                match relation {
                    Relation::Equal => x.equals(rhs),
                    Relation::NotEqual => x.differs(rhs),
                    Relation::AtMost => x.at_most(rhs),
                }
            }
            (terms, truth) => {
                let truth = truth.unwrap_or_else(|| self.fd.new_bool());
                self.fd.post_linear(terms, relation, rhs, Control::Iff(truth))?;
                truth
            }
        };
        self.recycle(sum);
        conditions.push(atom);
        self.all_of(conditions, None)
    }
}
