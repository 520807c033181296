//! The arithmetic relations and the connectives.

use crate::code::Comparison;

use crate::domains::fd::dialect::Dialect;
use crate::machine::{Builtin, det};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    fd!("$enforce", 1, |m, a| m.fd_enforce(a[0])),
    // Under the flag `clpfd_monotonic`, refuses a constraint with a bare variable.
    det("$check_monotonic", 1, |m, a| {
        if m.flags.monotonic && m.fd().has_bare_variable(a[0]) {
            Err(Error::instantiation())
        } else {
            Ok(true)
        }
    }),
    fd!("$fd_dialect", 1, |m, a| {
        m.fd.dialect =
            if m.heap.shape(a[0]) == Some(("scryer", 0)) { Dialect::Scryer } else { Dialect::Sicstus };
        Ok(true)
    }),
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
    // `'$revise'(Comparison, Truth, Verdict)`: see [`Bridge::revise`](crate::domains::fd::Bridge::revise).
    fd!("$revise", 3, |m, a| {
        if m.heap.functor(a[0]).is_none_or(|functor| functor.arity() != 2) {
            return Err(Error::expected("comparison", a[0]));
        }
        let verdict = m.revise(a[0], a[1].as_int().map(|truth| truth == 1))?;
        Ok(m.heap.unify(a[2], verdict))
    }),
    // It fails unless the expression is one of another dialect.
    fd!("$fd_rewritten", 2, |m, a| Ok(m
        .rewritten_expression(a[0], true)
        .is_some_and(|new| m.heap.unify(a[1], new)))),
];

fn comparison(name: Term) -> Res<Comparison> {
    let wrong = || {
        if name.is_var() { Error::instantiation() } else { Error::domain("scalar_product_relation", name) }
    };
    name.as_atom().and_then(Comparison::named).ok_or_else(wrong)
}
