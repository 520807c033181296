//! Inspecting, building, comparing and changing terms.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Functor, ListEnd, Number, Tag, Term, Woken, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("string", 1, |m, a| Ok(m.heap.is_string(a[0]))),
    det("ground", 1, |m, a| Ok(m.heap.is_ground(a[0]))),
    det("is_list", 1, |m, a| Ok(m.heap.list_length(a[0]).1 == ListEnd::Nil)),
    det("cyclic_term", 1, |m, a| Ok(m.heap.is_cyclic(a[0]))),
    det("acyclic_term", 1, |m, a| Ok(!m.heap.is_cyclic(a[0]))),
    det("functor", 3, functor),
    det("arg", 3, arg),
    det("=..", 2, univ),
    det("compound_name_arity", 3, |m, a| match m.heap.functor(a[0]).filter(|_| a[0].is_compound()) {
        Some(functor) => Ok(m.heap.answer(a[1], functor.name())? && m.heap.answer(a[2], functor.arity())?),
        None if a[0].is_var() => {
            let term = fresh_compound(m, a[1], m.heap.expect_count(a[2])?)?;
            Ok(m.heap.unify(a[0], term))
        }
        None => Err(Error::type_of("compound", a[0])),
    }),
    det("copy_term", 2, |m, a| {
        m.heap.reserve_copy(a[0])?;
        let copy = m.copy_term(a[0]);
        Ok(m.heap.unify(a[1], copy))
    }),
    det("copy_term_nat", 2, |m, a| {
        m.heap.reserve_copy(a[0])?;
        let copy = m.copy_without_attributes(a[0]);
        Ok(m.heap.unify(a[1], copy))
    }),
    det("term_variables", 2, |m, a| {
        let vars = m.heap.variables(a[0]);
        m.heap.answer(a[1], vars)
    }),
    det("term_singletons", 2, |m, a| {
        let singletons =
            m.heap.variables_with_repeats(a[0]).into_iter().filter(|&(_, is_repeated)| !is_repeated);
        m.heap.answer(a[1], singletons.map(|(var, _)| var).collect::<Vec<_>>())
    }),
    det("numbervars", 3, numbervars),
    det("compare", 3, |m, a| {
        if !a[0].is_var() && !matches!(m.heap.expect_atom(a[0])?, atom::LESS | atom::UNIFY | atom::GREATER) {
            return Err(Error::domain("order", a[0]));
        }
        let order = match m.heap.compare(a[1], a[2]) {
            Ordering::Less => atom::LESS,
            Ordering::Equal => atom::UNIFY,
            Ordering::Greater => atom::GREATER,
        };
        m.heap.answer(a[0], order)
    }),
    det("=@=", 2, |m, a| Ok(m.heap.is_variant(a[0], a[1]))),
    det("\\=@=", 2, |m, a| Ok(!m.heap.is_variant(a[0], a[1]))),
    det("same_term", 2, |m, a| Ok(a[0] == a[1] || a[0].is_atomic() && m.heap.is_identical(a[0], a[1]))),
    det("subsumes_term", 2, |m, a| Ok(m.heap.subsumes(a[0], a[1]))),
    det("unify_with_occurs_check", 2, |m, a| Ok(m.heap.unify_with_occurs_check(a[0], a[1]))),
    det("unifiable", 3, |m, a| {
        let Some(bindings) = m.heap.unifier(a[0], a[1]) else { return Ok(false) };
        let equations = bindings.into_iter().rev().map(|(var, value)| m.heap.pair(atom::UNIFY, var, value));
        let equations: Vec<Term> = equations.collect();
        m.heap.answer(a[2], equations)
    }),
    det("$variant_hash", 2, |m, a| {
        let hash = rustc_hash::FxBuildHasher.hash_one(m.heap.record(&[a[0]]));
        m.heap.answer(a[1], hash as usize & 0xff_ffff)
    }),
    det("setarg", 3, |m, a| Ok(argument_address(m, a)?.map(|at| m.heap.assign(at, a[2])).is_some())),
    det("nb_setarg", 3, |m, a| {
        m.heap.reserve_copy(a[2])?;
        Ok(argument_address(m, a)?.map(|at| m.assign_permanently(at, a[2])).is_some())
    }),
    // Only for a term that `nb_setarg/3` made: any other may hold solver variables that backtracking frees.
    det("$link_arg", 3, |m, a| Ok(argument_address(m, a)?.map(|at| m.link_permanently(at, a[2])).is_some())),
    det("succ", 2, succ),
];

fn fresh_compound(m: &mut Machine, name: Term, arity: usize) -> Res<Term> {
    let name = m.heap.expect_atom(name)?;
    m.heap.reserve(if arity > Functor::MAX_ARITY { usize::MAX } else { arity })?;
    Ok(m.heap.fresh_compound(Functor::new(name, arity)))
}

fn functor(m: &mut Machine, a: &[Term]) -> Res<bool> {
    if !a[0].is_var() {
        let (name, arity) = m.heap.functor(a[0]).map_or((a[0], 0), |f| (Term::atom(f.name()), f.arity()));
        return Ok(m.heap.unify(a[1], name) && m.heap.unify_immediate(a[2], Term::index(arity)));
    }
    if !a[1].is_atomic() {
        return Err(Error::expected("atomic", a[1]));
    }
    let term = match m.heap.expect_count(a[2])? {
        0 => a[1],
        arity => fresh_compound(m, a[1], arity)?,
    };
    Ok(m.heap.unify(a[0], term))
}

fn arg(m: &mut Machine, a: &[Term]) -> Res<bool> {
    if a[0].is_var() && a[1].is_compound() {
        // A goal that wakes can leave a choice point in the middle of a clause.
        let each = m.heap.make("$each_arg", a);
        m.heap.wake(Woken::Goal(each));
        return Ok(true);
    }
    Ok(argument_address(m, a)?.is_some_and(|at| m.heap.unify(a[2], m.heap.cells[at])))
}

/// The cell of argument `a[0]` of the term `a[1]`, if it has one.
#[inline]
fn argument_address(m: &Machine, a: &[Term]) -> Res<Option<usize>> {
    if !a[1].is_compound() {
        return Err(Error::expected("compound", a[1]));
    }
    match m.heap.expect_count(a[0])? {
        0 => Ok(None),
        index => Ok(m.heap.arg_addresses(a[1]).nth(index - 1)),
    }
}

fn univ(m: &mut Machine, a: &[Term]) -> Res<bool> {
    if !a[0].is_var() {
        if !(a[1].is_var() || a[1].is(Tag::List) || a[1] == Term::NIL) {
            return Err(Error::type_of("list", a[1]));
        }
        let name = m.heap.functor(a[0]).map_or(a[0], |functor| Term::atom(functor.name()));
        m.heap.reserve(2 * m.heap.arg_addresses(a[0]).len())?;
        let args = m.heap.arg_addresses(a[0]).rev();
        let rest = args.fold(Term::NIL, |rest, at| m.heap.pair(atom::CONS, m.heap.cells[at], rest));
        let items = m.heap.pair(atom::CONS, name, rest);
        return m.heap.answer(a[1], items);
    }
    let term = match m.heap.items(a[1])?[..] {
        [] => return Err(Error::domain("non_empty_list", a[1])),
        [only] if only.is_atomic() => only,
        [only] => return Err(Error::expected("atomic", only)),
        [name, ref args @ ..] => m.heap.compound(m.heap.expect_atom(name)?, args),
    };
    Ok(m.heap.unify(a[0], term))
}

fn numbervars(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let (start, vars) = (m.heap.expect_int(a[1])?, m.heap.variables(a[0]));
    if vars.iter().any(|&var| m.heap.has_attributes(var)) {
        return Err(Error::type_of("free_of_attvar", a[0]));
    }
    for (number, &var) in (start..).zip(&vars) {
        let number = m.heap.term(number);
        let name = m.heap.compound(atom::NUMBERED_VAR, &[number]);
        m.heap.bind(var, name);
    }
    m.heap.answer(a[2], start + vars.len() as i64)
}

fn succ(m: &mut Machine, a: &[Term]) -> Res<bool> {
    for &arg in a.iter().filter(|arg| !arg.is_var()) {
        if !m.heap.is_integer(arg) {
            return Err(Error::type_of("integer", arg));
        } else if m.heap.compare(arg, Term::int(0)).is_lt() {
            return Err(Error::domain("not_less_than_zero", arg));
        }
    }
    match (m.heap.number(a[0]), m.heap.number(a[1])) {
        (Some(before), _) => m.heap.answer(a[1], crate::arith::ADD.apply(before, Number::Int(1))?),
        (_, Some(Number::Int(0))) => Ok(false),
        (_, Some(after)) => m.heap.answer(a[0], crate::arith::SUBTRACT.apply(after, Number::Int(1))?),
        _ => Err(Error::instantiation()),
    }
}
