//! The arithmetic relations and the connectives.

use crate::code::Comparison;
use crate::domains::fd::is_function;
use crate::machine::Builtin;
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    fd!("$enforce", 1, |m, a| m.fd_enforce(a[0])),
    // `'$compare'(Relation, Left, Right)`.
    fd!("$compare", 3, |m, a| m.fd_compare(comparison(a[0])?, &[(1, a[1]), (-1, a[2])])),
    // `'$scalar_product'(Coefficients, Variables, Relation, Right)`.
    fd!("$scalar_product", 4, |m, a| {
        let (coefficients, vars, comparison) = (m.heap.items(a[0])?, m.heap.items(a[1])?, comparison(a[2])?);
        m.fd_reserve(vars.len())?;
        if let Some(&wrong) = coefficients
            .iter()
            .chain(vars.iter().filter(|var| !var.is_var()))
            .find(|&&n| !m.heap.is_integer(n))
        {
            return Err(Error::expected("integer", wrong));
        }
        let mut item = |(&k, &var): (&Term, &Term)| {
            k.as_int().map_or_else(|| (1, m.heap.pair(atom::TIMES, k, var)), |k| (k, var))
        };
        let items: Vec<_> = coefficients.iter().zip(&vars).map(&mut item).chain([(-1, a[3])]).collect();
        Ok(coefficients.len() == vars.len() && m.fd_compare(comparison, &items)?)
    }),
    // `'$apply'(Operation, Value)` evaluates an operation on integers, and fails where it is undefined.
    fd!("$apply", 2, |m, a| {
        let functor = m.heap.functor(a[0]).filter(|&functor| is_function(m.heap, functor));
        let functor = functor.ok_or_else(|| Error::domain("clpfd_expression", a[0]))?;
        let [x, y] = [0, functor.arity() - 1].map(|index| m.heap.number(m.heap.arg(a[0], index)));
        let value = x.zip(y).and_then(|(x, y)| m.apply_function(functor, x, y)).transpose()?;
        value.map_or(Ok(false), |value| m.heap.answer(a[1], value))
    }),
];

fn comparison(name: Term) -> Res<Comparison> {
    let wrong = || {
        if name.is_var() { Error::instantiation() } else { Error::domain("scalar_product_relation", name) }
    };
    name.as_atom().and_then(Comparison::named).ok_or_else(wrong)
}
