//! The steps from which `library/system/dicts.pl` builds the predicates on dicts.

use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("is_dict", 1, |m, a| Ok(m.heap.is_dict(a[0]))),
    det("$has_dots", 1, |m, a| {
        Ok(m.heap.any_subterm(a[0], |part| m.heap.matches::<2>(part, atom::DOT).is_some()))
    }),
    det("dict_create", 3, create),
    det("dict_pairs", 3, |m, a| {
        if a[0].is_var() {
            return create(m, a);
        }
        let pairs: Vec<_> = m.heap.dict_pairs(dict(m, a[0])?).collect();
        let pairs: Vec<Term> =
            pairs.into_iter().map(|(key, value)| m.heap.pair(atom::MINUS, key, value)).collect();
        Ok(m.heap.unify(a[1], m.heap.arg(a[0], 0)) && m.heap.answer(a[2], pairs)?)
    }),
    // `'$dict_place'(Key, Dict, Index)`: the value is that argument of the dict.
    det("$dict_place", 3, |m, a| {
        let place = m.heap.dict_place(dict(m, a[1])?, key(a[0])?);
        place.map_or(Ok(false), |place| m.heap.answer(a[2], place + 1))
    }),
];

fn dict(m: &Machine, term: Term) -> Res<Term> {
    if m.heap.is_dict(term) { Ok(term) } else { Err(Error::expected("dict", term)) }
}

fn key(term: Term) -> Res<Term> {
    if term.is_immediate() { Ok(term) } else { Err(Error::expected("dict-key", term)) }
}

fn create(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let pair = |item: Term| match m.heap.functor(item).map(crate::term::Functor::parts) {
        Some((atom::MINUS | atom::UNIFY | atom::COLON, 2)) => {
            Ok((key(m.heap.arg(item, 0))?, m.heap.arg(item, 1)))
        }
        Some((name, 1)) => Ok((Term::atom(name), m.heap.arg(item, 0))),
        _ => Err(Error::expected("pair", item)),
    };
    let pairs = m.heap.items(a[2])?.into_iter().map(pair).collect::<Res<_>>()?;
    let made = m.heap.new_dict(a[1], pairs);
    let made = made
        .map_err(|key| Error::formal("duplicate_key", &[], Some(crate::term::error::Culprit::Term(key))))?;
    Ok(m.heap.unify(a[0], made))
}
