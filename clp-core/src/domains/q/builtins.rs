//! The built-ins behind `linear.pl`. The first argument of each is `clpq` or `clpr`.

use super::expression::{self, Polynomial};
use super::field::Field;
use super::simplex::Relation;
use super::store::{Bridge, Exact, Store};
use super::sum::Sum;
use crate::machine::{Builtin, Machine, nested};
use crate::term::error::{Error, Res};
use crate::term::{Functor, Term, atom};

/// A built-in that runs a method on the store that its first argument names.
macro_rules! on_store {
    ($name:literal, $arity:literal, $method:ident) => {
        nested($name, $arity, |m, a| match m.heap.shape(a[0]) {
            Some(("clpq", 0)) => bridge::<Exact>(m).$method(&a[1..]),
            _ => bridge::<f64>(m).$method(&a[1..]),
        })
    };
}

pub(crate) const BUILTINS: &[Builtin] = &[
    on_store!("$linear_post", 3, post_constraint),
    on_store!("$linear_bound", 3, woken),
    on_store!("$linear_blockers", 3, blockers),
    on_store!("$linear_inf", 5, inf),
    on_store!("$linear_integer_inf", 6, integer_inf),
    on_store!("$linear_project", 3, project),
    on_store!("$linear_number", 3, evaluate),
];

fn bridge<F: Field>(m: &mut Machine) -> Bridge<'_, F> {
    let (store, host, root) = m.domain::<Store<F>>();
    Bridge::new(store, host, root)
}

impl<F: Field> Bridge<'_, F> {
    fn read(&mut self, expression: Term) -> Res<Option<Polynomial<F>>> {
        let expression = self.host.heap.deref(expression);
        expression::read(&mut self.host, vec![(expression, F::ONE)])
    }

    /// `(Constraint, Outcome)`. The outcome is `true` if it was linear, and is now posted. Otherwise it is
    /// `waits(Vars)`, or `equals(Factors, Value, Vars)` for an equation that gives the value of one product.
    fn post_constraint(&mut self, a: &[Term]) -> Res<bool> {
        let heap = &*self.host.heap;
        let (relation, factor) = match heap.functor(a[0]).map(Functor::parts) {
            Some((atom::UNIFY | atom::EQUAL, 2)) => (Relation::Equal, F::ONE),
            Some((atom::NOT_EQUAL, 2)) => (Relation::Unequal, F::ONE),
            Some((atom::LESS_EQUAL, 2)) => (Relation::AtMost, F::ONE),
            Some((atom::LESS, 2)) => (Relation::Less, F::ONE),
            Some((atom::GREATER_EQUAL, 2)) => (Relation::AtMost, F::ONE.negated()),
            Some((atom::GREATER, 2)) => (Relation::Less, F::ONE.negated()),
            _ if heap.named::<2>(a[0], "<=").is_some() => (Relation::AtMost, F::ONE),
            _ => {
                return Err(Error::expected(
                    if F::IS_EXACT { "clpq_constraint" } else { "clpr_constraint" },
                    a[0],
                ));
            }
        };
        let sides = vec![(heap.arg(a[0], 1), factor.negated()), (heap.arg(a[0], 0), factor)];
        let Some(polynomial) = expression::read(&mut self.host, sides)? else { return Ok(false) };
        if polynomial.products.is_empty() {
            return Ok(self.post_linear(polynomial, relation)? && self.host.heap.unify(a[1], Term::TRUE));
        }
        let outcome = match &polynomial.products[..] {
            [(parts, factor)] if relation == Relation::Equal && polynomial.linear.is_empty() => {
                let value = self.number(&polynomial.constant.over(factor).negated())?;
                let heap = &mut *self.host.heap;
                let parts = heap.list_of(parts.iter().map(|&part| Term::from_bits(part)));
                let vars = heap.list_of(heap.variables(parts));
                heap.make("equals", &[parts, value, vars])
            }
            // Once its linear part is known, the rest may be solved for.
            _ => self.host.heap.tagged("waits", self.host.heap.variables(a[0])),
        };
        Ok(self.host.heap.unify(a[1], outcome))
    }

    fn woken(&mut self, a: &[Term]) -> Res<bool> {
        self.bound(a[0], a[1])
    }

    /// `(Expressions, Vars)`: the variables that keep them from being linear.
    fn blockers(&mut self, a: &[Term]) -> Res<bool> {
        let mut parts = Vec::new();
        for expression in self.host.heap.items(a[0])? {
            let Some(polynomial) = self.read(expression)? else { return Ok(false) };
            parts.extend(polynomial.products.into_iter().flat_map(|own| own.0).map(Term::from_bits));
        }
        let parts = self.host.heap.list(&parts);
        self.host.heap.answer(a[1], self.host.heap.variables(parts))
    }

    /// Expressions that are known to be linear.
    fn sums(&mut self, expressions: &[Term]) -> Res<Vec<Sum<F>>> {
        let sum = |&expression: &Term| match self.read(expression)? {
            Some(polynomial) if polynomial.products.is_empty() => self.sum(polynomial),
            _ => Err(Error::instantiation()),
        };
        expressions.iter().map(sum).collect()
    }

    /// `(Objective, Shown, Infimum, Vertex)`
    fn inf(&mut self, a: &[Term]) -> Res<bool> {
        let (objective, shown) = (self.sums(&a[..1])?, self.sums(&self.host.heap.items(a[1])?)?);
        let Some(optimum) = self.solve(|tableau, poll| tableau.infimum(&objective[0], &shown, poll))? else {
            return Ok(false);
        };
        self.answer_optimum(&a[2..], &optimum.value, &optimum.vertex)
    }

    /// `(Objective, Integers, Slack, Infimum, Vertex)`
    fn integer_inf(&mut self, a: &[Term]) -> Res<bool> {
        let (objective, integers) = (self.sums(&a[..1])?, self.sums(&self.host.heap.items(a[1])?)?);
        let slack = self.sums(&a[2..3])?.remove(0).constant;
        match self.solve(|tableau, poll| tableau.integer_infimum(&objective[0], &integers, &slack, poll))? {
            Some(optimum) => self.answer_optimum(&a[3..], &optimum.value, &optimum.vertex),
            None => Ok(false),
        }
    }

    fn answer_optimum(&mut self, a: &[Term], value: &F, vertex: &[F]) -> Res<bool> {
        let vertex = vertex.iter().map(|own| self.number(own)).collect::<Res<Vec<_>>>()?;
        let value = self.number(value)?;
        Ok(self.host.heap.unify(a[0], value) && self.host.heap.answer(a[1], vertex)?)
    }

    /// `(Vars, Constraints)`
    fn project(&mut self, a: &[Term]) -> Res<bool> {
        let constraints = self.projected(&self.host.heap.items(a[0])?)?;
        self.host.heap.answer(a[1], constraints)
    }

    /// `(Expression, Number)` fails unless the expression has a value already.
    fn evaluate(&mut self, a: &[Term]) -> Res<bool> {
        let polynomial = self.read(a[0])?;
        let Some(value) = polynomial.as_ref().and_then(Polynomial::value) else { return Ok(false) };
        let value = self.number(value)?;
        Ok(self.host.heap.unify(a[1], value))
    }
}
