//! Global variables.

use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("b_setval", 2, |m, a| {
        let at = global(m, a[0])?;
        m.heap.assign(at, a[1]);
        Ok(true)
    }),
    det("nb_setval", 2, |m, a| {
        let (at, value) = (global(m, a[0])?, a[1]);
        m.heap.reserve_copy(value)?;
        m.assign_permanently(at, value);
        Ok(true)
    }),
    det("b_getval", 2, global_value),
    det("nb_getval", 2, global_value),
    // Unlike `b_getval/2`, it fails for a variable that is not set.
    det("$global", 2, |m, a| {
        let value = m.globals.get(&m.heap.expect_atom(a[0])?).map(|&holder| m.heap.arg(holder, 0));
        Ok(value.is_some_and(|value| value != UNSET && m.heap.unify(a[1], value)))
    }),
    det("nb_delete", 1, |m, a| {
        m.globals.remove(&m.heap.expect_atom(a[0])?);
        Ok(true)
    }),
    det("$global_names", 1, |m, a| {
        let names: Vec<Term> = m.globals.keys().map(|&name| Term::atom(name)).collect();
        m.heap.answer(a[0], names)
    }),
];

/// What a global variable holds until it is first set, and again once `b_setval/2` is undone.
const UNSET: Term = Term::atom(atom::BOXED_STRING);

/// The cell of a global variable, which is made if it is new.
fn global(m: &mut Machine, name: Term) -> Res<usize> {
    let holder = *m.globals.entry(m.heap.expect_atom(name)?).or_insert_with(|| {
        let holder = m.heap.compound(atom::VAR, &[UNSET]);
        m.heap.freeze();
        holder
    });
    Ok(holder.address() + 1)
}

fn global_value(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let value = m.globals.get(&m.heap.expect_atom(a[0])?).map(|&holder| m.heap.arg(holder, 0));
    let value = value.filter(|&value| value != UNSET).ok_or_else(|| Error::existence("variable", a[0]))?;
    Ok(m.heap.unify(a[1], value))
}
