//! Tests on the control structure of a body.

use crate::term::{Functor, Heap, Term, atom};

pub(crate) fn is_control(functor: Functor) -> bool {
    matches!(functor.parts(), (atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW | atom::BAR, 2))
        || functor.parts() == (atom::NOT_PROVABLE, 1)
}

/// Whether every goal in a body passes a test. A cyclic body does not.
fn all_goals(heap: &Heap, body: Term, mut test: impl FnMut(Term) -> bool) -> bool {
    let mut waiting = vec![body];
    for _ in 0..=heap.top() {
        let Some(goal) = waiting.pop() else { return true };
        let (_, goal) = heap.strip_module(atom::USER, goal);
        if heap.functor(goal).is_some_and(is_control) {
            waiting.extend(heap.args(goal).rev());
        } else if !test(goal) {
            return false;
        }
    }
    false
}

pub(crate) fn is_valid_body(heap: &Heap, body: Term) -> bool {
    all_goals(heap, body, |goal| goal.is_var() || goal.is_callable())
}

pub(crate) fn has_cut(heap: &Heap, body: Term) -> bool {
    !all_goals(heap, body, |goal| !matches!(goal.as_atom(), Some(atom::CUT | atom::DOLLAR)))
}
