//! The built-ins that compiled rules call, and those with which the compiler declares what they need.

use super::store::{Kind, MOST_INDEXES, Stores, Suspension, living};
use super::{history, watchers};
use crate::machine::{Builtin, Machine, det};
use crate::term::error::Res;
use crate::term::{Term, atom};

pub(crate) const BUILTINS: &[Builtin] = &[
    // `'$chr_declare'(Module:Constraint, Activation, Watched, Kind)`, where each of `Watched` is `Position-IsGround`.
    det("$chr_declare", 4, |m, a| {
        let (module, constraint) = m.heap.strip_module(atom::USER, a[0]);
        let (functor, activation) = (m.heap.expect_callable(constraint)?, m.heap.expect_atom(a[1])?);
        [module, functor.name()].into_iter().for_each(|name| m.heap.atoms.pin(name));
        let pairs = m.heap.items(a[2])?.into_iter().filter_map(|item| m.heap.matches(item, atom::MINUS));
        let watched = pairs.map(|[at, is_ground]| (at.address(), is_ground == Term::TRUE));
        let watched = watched.filter(|own| own.0 < functor.arity()).collect();
        let (stores, host, _) = m.domain::<Stores>();
        stores.kinds.push(Kind { module, functor, activation, watched, indexes: Vec::new() });
        host.heap.answer(a[3], stores.kinds.len() - 1)
    }),
    // `'$chr_index'(Kind, Positions, Index)` fails if the kind can have no more.
    det("$chr_index", 3, |m, a| {
        let positions: Vec<usize> = m.heap.items(a[1])?.into_iter().map(Term::address).collect();
        let (stores, host, _) = m.domain::<Stores>();
        let Some(kind) = stores.kinds.get_mut(a[0].address()) else { return Ok(false) };
        let index = kind.indexes.iter().position(|known| *known == positions).unwrap_or(kind.indexes.len());
        if index == MOST_INDEXES || positions.iter().any(|&at| at >= kind.functor.arity()) {
            return Ok(false);
        }
        kind.indexes.extend((index == kind.indexes.len()).then_some(positions));
        host.heap.answer(a[2], a[0].address() * MOST_INDEXES + index)
    }),
    // `'$chr_all'(Kind, Suspensions)`
    det("$chr_all", 2, |m, a| {
        let (_, host, root) = m.domain::<Stores>();
        Ok(host.heap.unify(a[1], Stores::all(host.heap, root, a[0].address())))
    }),
    // `'$chr_find'(Index, Key, Suspensions)`. They may be of any kind, and need not match.
    det("$chr_find", 3, |m, a| {
        let ((_, host, root), index) = (m.domain::<Stores>(), a[0].address());
        let found = Stores::candidates(host.heap, root, index / MOST_INDEXES, index % MOST_INDEXES, a[1]);
        Ok(host.heap.unify(a[2], found))
    }),
    // `'$chr_insert'(Kind, Constraint, Suspension)`
    det("$chr_insert", 3, |m, a| {
        let (stores, host, root) = m.domain::<Stores>();
        Ok(stores.insert(host.heap, root, a[0].address(), a[1]).is_some_and(|own| host.heap.unify(a[2], own)))
    }),
    // The argument is unbound for an active constraint that was never stored.
    det("$chr_remove", 1, |m, a| {
        if let Some(own) = Suspension::of(&m.heap, a[0]) {
            let (stores, host, root) = m.domain::<Stores>();
            stores.remove(host.heap, root, own);
        }
        Ok(true)
    }),
    det("$chr_first_firing", 2, |m, a| Ok(history::is_first_firing(&mut m.heap, a[0], a[1]))),
    // `'$chr_lock'(Term, Vars)` makes the binding of any variable in the term fail, before any other hook runs.
    det("$chr_lock", 2, |m, a| {
        let mut vars = m.heap.variables(a[0]);
        vars.retain(|&var| m.heap.attribute(var, atom::LOCKED).is_none());
        for var in &mut vars {
            *var = m.heap.attributed(*var);
            let link = var.address() + 2;
            let lock = m.heap.compound(atom::ATT, &[Term::atom(atom::LOCKED), Term::NIL, m.heap.cells[link]]);
            m.heap.assign(link, lock);
        }
        m.heap.answer(a[1], vars)
    }),
    det("$chr_unlock", 1, |m, a| {
        if a[0] != Term::NIL {
            m.heap.items(a[0])?.into_iter().for_each(|var| m.heap.remove_attribute(var, atom::LOCKED));
        }
        Ok(true)
    }),
    det("$chr_woken", 3, woken),
    // `'$chr_stored'(Module, Pattern, Constraints)`. An unbound module or pattern stands for all.
    det("$chr_stored", 3, |m, a| {
        let mut found = Vec::new();
        for kind in kinds(m, a[0], a[1]) {
            let (_, host, root) = m.domain::<Stores>();
            let heap = &*host.heap;
            found.extend(
                living(heap, Stores::all(heap, root, kind)).into_iter().map(|own| own.constraint(heap)),
            );
        }
        m.heap.answer(a[2], found)
    }),
    det("$chr_declared", 2, |m, a| Ok(!kinds(m, a[0], a[1]).is_empty())),
    // `'$chr_modules'(Modules)`, with repeats.
    det("$chr_modules", 1, |m, a| {
        let (stores, host, _) = m.domain::<Stores>();
        let modules = host.heap.list_of(stores.kinds.iter().map(|kind| kind.module));
        Ok(host.heap.unify(a[0], modules))
    }),
];

fn kinds(m: &mut Machine, module: Term, pattern: Term) -> Vec<usize> {
    if !m.uses_domain::<Stores>() {
        return Vec::new();
    }
    let (functor, (stores, ..)) = (m.heap.functor(pattern), m.domain::<Stores>());
    let fits = |kind: &Kind| {
        (module.is_var() || module == Term::atom(kind.module))
            && (pattern.is_var() || functor == Some(kind.functor))
    };
    (0..stores.kinds.len()).filter(|&number| fits(&stores.kinds[number])).collect()
}

/// `(Suspensions, Value, Pairs)`: each suspension that a binding wakes, with the goal that makes it active.
/// They come in the order of their declarations, and then oldest first.
fn woken(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let (stores, host, _) = m.domain::<Stores>();
    let heap = host.heap;
    let mut woken = living(heap, a[0]);
    woken.extend(living(heap, watchers::of(heap, a[1])));
    woken.sort_by_key(|own| (own.kind(heap), own.id(heap), own.0.address()));
    woken.dedup();
    let mut pairs = Term::NIL;
    for own in woken.into_iter().rev() {
        let Some(kind) = stores.kinds.get(own.kind(heap)) else { continue };
        let args: Vec<Term> = heap.args(own.constraint(heap)).chain([own.0]).collect();
        let goal = heap.compound(kind.activation, &args);
        let goal = heap.pair(atom::COLON, Term::atom(kind.module), goal);
        let pair = heap.pair(atom::MINUS, own.0, goal);
        pairs = heap.pair(atom::CONS, pair, pairs);
    }
    Ok(heap.unify(a[2], pairs))
}
