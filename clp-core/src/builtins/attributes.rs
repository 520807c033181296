//! Attributed variables. Their attributes are a chain of `att(Module, Value, Rest)`.

use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Tag, Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("attvar", 1, |m, a| Ok(m.heap.has_attributes(a[0]))),
    det("put_attr", 3, |m, a| {
        let var = attributed(m, a[0])?;
        let link = find(m, var, a[1])?;
        match m.heap.at(link) {
            Term::NIL => {
                let attribute = m.heap.compound(atom::ATT, &[a[1], a[2], Term::NIL]);
                m.heap.assign(link, attribute);
                m.fd().fd_watch(var);
            }
            attribute => m.heap.assign(attribute.address() + 2, a[2]),
        }
        Ok(true)
    }),
    det("get_attr", 3, |m, a| {
        Ok(existing(m, a)?.is_some_and(|link| m.heap.unify(a[2], m.heap.arg(m.heap.at(link), 1))))
    }),
    det("del_attr", 2, |m, a| {
        if let Some(link) = existing(m, a)? {
            m.heap.assign(link, m.heap.arg(m.heap.at(link), 2));
        }
        Ok(true)
    }),
    det("$attributes", 2, |m, a| {
        Ok(a[0].is(Tag::Attributed) && m.heap.unify(a[1], m.heap.at(a[0].address() + 2)))
    }),
    det("put_attrs", 2, |m, a| {
        let var = attributed(m, a[0])?;
        let (mut links, next) =
            (0..m.heap.top(), |link| m.heap.matches(link, atom::ATT).map(|[_, _, rest]| rest));
        if links.try_fold(a[1], |link, _| next(link)).is_some() {
            return Err(Error::type_of("attributes", a[1]));
        }
        m.heap.assign(var.address() + 2, a[1]);
        m.fd().fd_watch(var);
        Ok(true)
    }),
    det("$has_dormant", 1, |m, a| Ok(m.fd().has_dormant(a[0]))),
    det("term_attvars", 2, |m, a| {
        let mut vars = m.reached_variables(a[0]);
        vars.retain(|&var| m.heap.has_attributes(var));
        m.heap.answer(a[1], vars)
    }),
    // A fresh variable marks a point in time, since the collector keeps the heap in order.
    det("$attvars_since", 2, |m, a| {
        let own = |at: usize| Some(Term::pointer(Tag::Attributed, at)).filter(|&var| m.heap.cells[at] == var);
        let vars: Vec<Term> = (a[0].address()..m.heap.top())
            .filter_map(own)
            .filter(|&var| m.heap.has_attributes(var))
            .collect();
        m.heap.answer(a[1], vars)
    }),
];

fn attributed(m: &mut Machine, var: Term) -> Res<Term> {
    if var.is_var() { Ok(m.heap.attributed(var)) } else { Err(Error::uninstantiation(var)) }
}

/// The cell that holds a module's attribute, or else the one that ends the chain.
fn find(m: &Machine, var: Term, module: Term) -> Res<usize> {
    m.heap.expect_atom(module)?;
    let mut link = var.address() + 2;
    while let Some([owner, _, _]) = m.heap.matches(m.heap.at(link), atom::ATT) {
        if owner == module {
            return Ok(link);
        }
        link = m.heap.at(link).address() + 3;
    }
    if m.heap.at(link) == Term::NIL { Ok(link) } else { Err(Error::type_of("attributes", m.heap.at(link))) }
}

fn existing(m: &Machine, a: &[Term]) -> Res<Option<usize>> {
    let link = a[0].is(Tag::Attributed).then(|| find(m, a[0], a[1])).transpose()?;
    Ok(link.filter(|&link| m.heap.at(link) != Term::NIL))
}
