//! Normal forms. They can be exponentially larger than their formula, so each gives up past a size.

use std::collections::BTreeSet;

use super::formula::{Connective, Formula};

const MOST_NODES: usize = 100_000;
/// How many literals may be compared while clauses are simplified.
const MOST_WORK: usize = 20_000_000;
const MOST_CLAUSES: usize = 1000;

/// The formula with only `∧`, `∨` and negated atoms.
pub fn negation_normal_form(formula: &Formula) -> Option<Formula> {
    push_negations(formula, true, &mut { MOST_NODES })
}

fn push_negations(formula: &Formula, sign: bool, room: &mut usize) -> Option<Formula> {
    *room = room.checked_sub(1)?;
    let (connective, left, right) = match formula {
        Formula::Constant(truth) => return Some(Formula::Constant(*truth == sign)),
        Formula::Atom(_) => return Some(if sign { formula.clone() } else { formula.clone().negated() }),
        Formula::Not(operand) => return push_negations(operand, !sign, room),
        Formula::Binary(connective, left, right) => (connective, left, right),
    };
    let (and, or) = if sign { (Connective::And, Connective::Or) } else { (Connective::Or, Connective::And) };
    let mut join = |a: &Formula, a_sign, connective, b: &Formula| {
        Some(push_negations(a, a_sign, room)?.with(connective, push_negations(b, sign, room)?))
    };
    match connective {
        Connective::And => join(left, sign, and, right),
        Connective::Or => join(left, sign, or, right),
        Connective::Implies => join(left, !sign, or, right),
        Connective::Iff => Some(join(left, !sign, or, right)?.with(and, join(right, !sign, or, left)?)),
    }
}

/// Atoms with their signs.
type Clause<'f> = BTreeSet<(&'f str, bool)>;

/// The CNF of a formula in negation normal form if `outer` is `∧`, and its DNF if `outer` is `∨`.
pub fn clausal_form(normal: &Formula, outer: Connective) -> Option<Formula> {
    let inner = if outer == Connective::And { Connective::Or } else { Connective::And };
    let literal = |&(name, sign): &(&str, bool)| {
        let atom = Formula::Atom(name.into());
        if sign { atom } else { atom.negated() }
    };
    let clauses = clauses(normal, outer, &mut { MOST_WORK })?;
    Some(Formula::all(outer, clauses.iter().map(|clause| Formula::all(inner, clause.iter().map(literal)))))
}

/// Distributes the other connective over `outer`. Clauses that add nothing are dropped.
fn clauses<'f>(normal: &'f Formula, outer: Connective, room: &mut usize) -> Option<Vec<Clause<'f>>> {
    let (left, right, distributes) = match normal {
        Formula::Constant(truth) => {
            return Some(if *truth == (outer == Connective::And) { vec![] } else { vec![Clause::new()] });
        }
        Formula::Atom(name) => return Some(vec![[(&**name, true)].into()]),
        Formula::Not(atom) => {
            return Some(vec![
                clauses(atom, outer, room)?.pop()?.into_iter().map(|it| (it.0, false)).collect(),
            ]);
        }
        Formula::Binary(connective, left, right) => {
            (clauses(left, outer, room)?, clauses(right, outer, room)?, *connective != outer)
        }
    };
    let (mut kept, candidates) = match distributes {
        true if left.len() * right.len() > MOST_CLAUSES => return None,
        true => (Vec::new(), left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect()),
        false => (left, right),
    };
    for clause in candidates {
        *room = room.checked_sub((kept.len() + 1) * (clause.len() + 1))?;
        let is_trivial = clause.iter().any(|&(name, sign)| sign && clause.contains(&(name, false)));
        if !is_trivial && !kept.iter().any(|other: &Clause| other.is_subset(&clause)) {
            kept.retain(|other| !clause.is_subset(other));
            kept.push(clause);
        }
    }
    (kept.len() <= MOST_CLAUSES).then_some(kept)
}
