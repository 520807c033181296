//! Compiles the arithmetic constraints with their clause. On integers they run as arithmetic;
//! otherwise one instruction posts their linear form, which is worked out here.

use crate::code::Comparison;
use crate::term::{Atom, Heap, Tag, Term, atom};

/// Larger constraints are left to the library.
const MAX_SIZE: usize = 500;

/// The goal that does the work of `left name right`. In it, `'$post'/3` stands for that instruction.
pub(super) fn expansion(heap: &mut Heap, name: Atom, left: Term, right: Term) -> Option<Term> {
    let test = Comparison::named(name)?.arithmetic()?;
    if !is_small(heap, left) || !is_small(heap, right) {
        return None;
    }
    let post = heap.compound(atom::POST, &[Term::atom(name), left, right]);
    let arithmetic = heap.pair(test, left, right);
    let Some(mut guards) = integer_guards(heap, &[left, right]) else { return Some(post) };
    let guard = heap.conjunction(&guards);
    let mut goal = if guards.is_empty() { arithmetic } else { if_then_else(heap, guard, arithmetic, post) };
    // Either side may be a variable that the other defines.
    for (result, expression) in [(right, left), (left, right)] {
        if name == atom::FD_EQUAL && result.is_var() && !heap.occurs_in(result, expression) {
            guards = integer_guards(heap, &[expression])?;
            guards.push(heap.compound(atom::VAR, &[result]));
            let (guard, assignment) = (heap.conjunction(&guards), heap.pair(atom::IS, result, expression));
            goal = if_then_else(heap, guard, assignment, goal);
        }
    }
    Some(goal)
}

pub(super) fn is_small(heap: &Heap, expression: Term) -> bool {
    !heap.is_larger_than(expression, MAX_SIZE)
}

fn if_then_else(heap: &mut Heap, condition: Term, then: Term, otherwise: Term) -> Term {
    let branch = heap.pair(atom::ARROW, condition, then);
    heap.pair(atom::SEMICOLON, branch, otherwise)
}

/// The tests under which `is/2` gives the expressions the values that they have in a constraint.
pub(super) fn integer_guards(heap: &mut Heap, expressions: &[Term]) -> Option<Vec<Term>> {
    let (mut vars, mut conditions, mut waiting) = (Vec::new(), Vec::new(), expressions.to_vec());
    while let Some(term) = waiting.pop() {
        if term.is_var() && !vars.contains(&term) {
            vars.push(term);
        }
        if term.is_var() || heap.is_integer(term) {
            continue;
        }
        let last = heap.args(term).next_back()?;
        let test = match heap.functor(term)?.parts() {
            (atom::PLUS | atom::MINUS | atom::TIMES | atom::MIN | atom::MAX, 2)
            | (atom::MINUS | atom::ABS, 1) => None,
            (atom::INT_DIV | atom::DIV | atom::MOD | atom::REM, 2) => Some(atom::NOT_EQUAL),
            (atom::CARET, 2) => Some(atom::GREATER_EQUAL),
            _ => return None,
        };
        let is_plainly_safe = last.is(Tag::Int) && last.value() > 0;
        conditions.extend(test.filter(|_| !is_plainly_safe).map(|test| heap.pair(test, last, Term::int(0))));
        waiting.extend(heap.args(term));
    }
    // An inner operation's condition comes before that of the one around it.
    let types: Vec<Term> = vars.into_iter().map(|var| heap.compound(atom::INTEGER, &[var])).collect();
    Some(types.into_iter().chain(conditions.into_iter().rev()).collect())
}

/// `left - right` as multiples of its variables, integers and non-linear parts.
pub(super) fn linear_form(heap: &Heap, left: Term, right: Term) -> Vec<(i64, Term)> {
    let (mut items, mut waiting) = (Vec::new(), vec![(-1i64, right), (1, left)]);
    while let Some((k, term)) = waiting.pop() {
        let scaled = |factor: Term| k.checked_mul(factor.as_int()?).filter(|k| k.unsigned_abs() < 1 << 60);
        if let Some([a, b]) = heap.matches(term, atom::PLUS) {
            waiting.extend([(k, b), (k, a)]);
        } else if let Some([a, b]) = heap.matches(term, atom::MINUS) {
            waiting.extend([(-k, b), (k, a)]);
        } else if let Some([a, b]) = heap.matches(term, atom::TIMES)
            && let Some(item) = scaled(a).map(|k| (k, b)).or(scaled(b).map(|k| (k, a)))
        {
            waiting.push(item);
        } else {
            items.push((k, term));
        }
    }
    items
}
