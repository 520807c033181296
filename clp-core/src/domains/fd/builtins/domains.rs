//! Declaring domains, and asking about a variable's domain and constraints.

use fd_solver::{Domain, IntVar};

use crate::domains::fd::{Bridge, Stop, UNBOUNDED};
use crate::machine::Builtin;
use crate::term::error::Res;
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    fd!("$in", 2, |m, a| declare(m, &[a[0]], a[1])),
    fd!("$ins", 2, |m, a| declare(m, &m.heap.items(a[0])?, a[1])),
    // This one tells only the solver, also of a variable that has bounds beyond its range.
    fd!("$fd_restrict", 2, |m, a| {
        m.fd_change(|m| m.declare_domain(m.heap.deref(a[0]), &m.parse_domain(a[1])?))
    }),
    fd!("$fd_var", 1, |m, a| Ok(m.fd_index(a[0]).is_some())),
    // These three see only what the solver knows, and take a variable.
    fd!("$fd_dom", 2, |m, a| {
        let domain = known(m, a[0]).map_or(Domain::ALL, |x| m.fd.domain(x));
        let term = m.domain_term(&domain);
        Ok(m.heap.unify(a[1], term))
    }),
    fd!("$fd_bounds", 3, |m, a| {
        let (min, max) = known(m, a[0]).map_or(UNBOUNDED, |x| m.fd.bounds(x));
        let (min, max) = (m.bound_term(min), m.bound_term(max));
        Ok(m.heap.unify(a[1], min) && m.heap.unify(a[2], max))
    }),
    fd!("$fd_degree", 2, |m, a| {
        let degree = known(m, a[0]).map_or(0, |x| m.fd.constraints_on(x).len());
        m.heap.answer(a[1], degree)
    }),
    fd!("$fd_residuals", 2, |m, a| {
        let goals = m.residuals(&m.heap.items(a[0])?)?;
        let qualified: Vec<Term> =
            goals.into_iter().map(|goal| m.heap.pair(atom::COLON, Term::atom(atom::CLPFD), goal)).collect();
        m.heap.answer(a[1], qualified)
    }),
    fd!("$fd_constraints", 2, |m, a| {
        m.fd.catch_up(m.heap);
        let goals = m.fd_index(a[0]).map_or(Ok(Term::NIL), |x| m.fd_goals_on(x))?;
        Ok(m.heap.unify(a[1], goals))
    }),
];

fn known(m: &mut Bridge, var: Term) -> Option<IntVar> {
    m.fd.catch_up(m.heap);
    m.fd_index(var)
}

fn declare(m: &mut Bridge, vars: &[Term], term: Term) -> Res<bool> {
    m.fd_reserve(vars.len())?;
    let has_big = vars.iter().any(|&var| m.is_big(m.heap.deref(var)));
    m.fd_change(|m| match m.parse_domain(term) {
        Ok(domain) if !has_big => {
            vars.iter().try_for_each(|&var| m.declare_domain(m.heap.deref(var), &domain))
        }
        Ok(_) | Err(Stop::TooBig) => {
            let vars = m.heap.list(vars);
            m.fd_schedule("$big_domain", &[vars, term]);
            Ok(())
        }
        Err(stop) => Err(stop),
    })
}
