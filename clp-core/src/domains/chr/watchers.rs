//! The constraints that have a variable, which its binding wakes.
//!
//! They are in its attribute, `'$chr'(Suspensions, Credit)`, newest first. The dead are dropped when the credit is out.

use super::store::{Suspension, living, push, unlink};
use crate::term::{Heap, Term, atom};

const LEAST_CREDIT: usize = 16;

fn attribute(heap: &Heap, var: Term) -> Option<Term> {
    heap.attribute(var, atom::CHR).filter(|&own| heap.matches::<2>(own, atom::CHR).is_some())
}

pub(super) fn of(heap: &Heap, var: Term) -> Term {
    attribute(heap, var).map_or(Term::NIL, |own| heap.arg(own, 0))
}

/// Has each variable of a term wake these suspensions, which have the newest first.
#[inline]
pub(super) fn watch_all(heap: &mut Heap, term: Term, added: &[Suspension]) {
    if term.is_var() {
        watch(heap, term, added);
    } else if term.is_compound() {
        heap.variables(term).into_iter().for_each(|var| watch(heap, var, added));
    }
}

fn watch(heap: &mut Heap, var: Term, added: &[Suspension]) {
    let var = heap.attributed(var);
    if let (Some(own), &[only]) = (attribute(heap, var), added) {
        let (list, credit) = (heap.arg(own, 0), heap.arg(own, 1).address());
        let newest = heap.args(list).next().and_then(|first| Suspension::of(heap, first));
        if newest == Some(only) {
            return;
        } else if credit > 0 && newest.is_none_or(|newest| newest.id(heap) < only.id(heap)) {
            push(heap, own.address() + 1, only.0);
            return heap.assign(own.address() + 2, Term::index(credit - 1));
        }
    }
    let mut all = living(heap, of(heap, var));
    all.extend(added);
    all.sort_by_key(|own| (std::cmp::Reverse(own.id(heap)), own.0.address()));
    all.dedup();
    let list = heap.list_of(all.iter().map(|own| own.0));
    let own = heap.pair(atom::CHR, list, Term::index(all.len().max(LEAST_CREDIT)));
    heap.set_attribute(var, atom::CHR, own);
}

/// A suspension with this argument is dead.
pub(super) fn forget(heap: &mut Heap, arg: Term, dead: Suspension) {
    if let Some(own) = attribute(heap, arg) {
        unlink(heap, own.address() + 1, dead.0);
    }
}
