//! Tidies the solver's description of its constraints, which has each in the parts that propagate it.
//! What is left says the same, since copies are made from it too.

use std::cmp::Ordering;

use fd_solver::{
    Atom, Comparison, Constraint, Control, Domain, INFINITY, IntVar, Operation, Relation, Solver, Strength,
};
use rustc_hash::FxHashSet;

use super::Store;

/// A function of one variable is tried on each value of a domain up to this size.
const MOST_TRIED: u64 = 16;

/// The two directions of a reification were posted together, so they are at most so far apart.
const NEAR: usize = 64;

/// The values of its variable at which an atom holds.
pub(super) fn values_of(atom: Atom) -> Domain {
    match atom.comparison() {
        (Comparison::AtLeast, value) => Domain::range(value, INFINITY),
        (Comparison::AtMost, value) => Domain::range(-INFINITY, value),
        (Comparison::Equal, value) => Domain::range(value, value),
        (Comparison::NotEqual, value) => Domain::range(value, value).complement(),
    }
}

fn is_subset(part: &Domain, whole: &Domain) -> bool {
    part.intersection(whole) == *part
}

impl Store {
    /// The constraints on a variable that say more than the domains and each other do.
    pub(super) fn open_constraints(&self, x: IntVar) -> Vec<Constraint> {
        let mut constraints = join_directions(self.constraints_on(x));
        let has_helpers = |constraint: &&Constraint| {
            use Constraint::*;
            matches!(
                constraint,
                Member { control: Control::Iff(_), .. }
                    | AllDifferent { strength: Strength::Domain, .. }
                    | Circuit { .. }
                    | Arithmetic { operation: Operation::Power, .. }
            )
        };
        let wholes: Vec<Constraint> = constraints.iter().filter(has_helpers).cloned().collect();
        constraints.retain(|part| !wholes.iter().any(|whole| self.implies(whole, part)));
        constraints.retain_mut(|constraint| settle_control(constraint) && !self.is_entailed(constraint));
        self.join_clauses(constraints)
    }

    /// Whether `part` is one of the helpers that the solver posts beside `whole`.
    fn implies(&self, whole: &Constraint, part: &Constraint) -> bool {
        use Constraint::*;
        match (whole, part) {
            (AllDifferent { vars: all, .. }, AllDifferent { vars, strength: Strength::Value })
            | (Circuit { next: all }, AllDifferent { vars, .. }) => all == vars,
            (
                &Arithmetic { x: base, y: exponent, result: power, .. },
                &Arithmetic { operation: Operation::Times, x, y, result },
            ) => exponent.as_constant() == Some(2) && [x, y, result] == [base, base, power],
            (&Member { x, ref domain, control: Control::Iff(truth) }, Clause(atoms)) => {
                let covers = |var: IntVar, values: &Domain| {
                    let own = atoms.iter().filter(|atom| atom.as_constant().is_none() && atom.var() == var);
                    let allowed = own.fold(Domain::empty(), |union, &atom| union.union(&values_of(atom)));
                    is_subset(&values.intersection(&self.domain(var)), &allowed)
                };
                let holds_if =
                    |truth: Atom, values| covers(x, values) || covers(truth.var(), &values_of(truth));
                let is_about_both =
                    |atom: &Atom| atom.as_constant().is_none() && [x, truth.var()].contains(&atom.var());
                atoms.iter().all(is_about_both)
                    && holds_if(truth, domain)
                    && holds_if(!truth, &domain.complement())
            }
            _ => false,
        }
    }

    fn is_entailed(&self, constraint: &Constraint) -> bool {
        match *constraint {
            Constraint::Linear { ref terms, relation, rhs, control: Control::Always } => {
                let below = self.maximum(terms.iter().copied()).map(|max| max.cmp(&rhs.into()));
                let above =
                    || self.maximum(terms.iter().map(|&(k, x)| (k, -x))).is_some_and(|max| -max > rhs.into());
                match relation {
                    Relation::AtMost => below.is_some_and(Ordering::is_le),
                    Relation::NotEqual => below == Some(Ordering::Less) || above(),
                    Relation::Equal => false,
                }
            }
            Constraint::Member { x, ref domain, control: Control::Always } => {
                is_subset(&self.domain(x), domain)
            }
            Constraint::Clause(ref atoms) => {
                let mut open = atoms.iter().filter(|atom| atom.as_constant().is_none());
                let Some(x) = open.clone().next().map(|atom| atom.var()) else { return false };
                let allowed = open.try_fold(Domain::empty(), |union, &atom| {
                    (atom.var() == x).then(|| union.union(&values_of(atom)))
                });
                allowed.is_some_and(|allowed| is_subset(&self.domain(x), &allowed))
            }
            Constraint::Arithmetic { .. } | Constraint::Abs { .. } => self.holds_for_each_value(constraint),
            _ => false,
        }
    }

    /// The largest value of a sum, if it has one.
    fn maximum(&self, mut terms: impl Iterator<Item = (i64, IntVar)>) -> Option<i128> {
        terms.try_fold(0i128, |sum, (k, x)| {
            let max = Some(self.bounds(if k < 0 { -x } else { x }).1).filter(|&max| max < INFINITY)?;
            sum.checked_add(i128::from(k).abs() * i128::from(max))
        })
    }

    fn holds_for_each_value(&self, constraint: &Constraint) -> bool {
        let mut vars = Vec::new();
        constraint.for_each_var(|x| vars.push(x));
        vars.dedup();
        let [x] = vars[..] else { return false };
        let domain = self.domain(x);
        let holds_at = |value| {
            let mut ground = constraint.clone();
            ground.substitute(|_| IntVar::constant(value));
            Solver::new().post(&ground).is_ok()
        };
        domain.size().is_some_and(|size| size <= MOST_TRIED) && domain.values().all(holds_at)
    }

    /// Makes one reified comparison of two clauses that say `a #<==> b`.
    fn join_clauses(&self, mut constraints: Vec<Constraint>) -> Vec<Constraint> {
        let pair = |constraint: &Constraint| match constraint {
            Constraint::Clause(atoms) => <[Atom; 2]>::try_from(&atoms[..]).ok(),
            _ => None,
        };
        let pairs: FxHashSet<[Atom; 2]> =
            constraints.iter().filter_map(pair).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        constraints.retain_mut(|constraint| {
            let Some(mut atoms) =
                pair(constraint).filter(|&[a, b]| pairs.contains(&[!a, !b]) && a.var() != b.var())
            else {
                return true;
            };
            atoms.sort_by_key(|atom| (self.bounds(atom.var()) == (0, 1), atom.var()));
            let [falsity, truth] = atoms;
            let (k, relation, rhs) = match (!falsity).comparison() {
                (Comparison::AtLeast, value) => (-1, Relation::AtMost, -value),
                (Comparison::AtMost, value) => (1, Relation::AtMost, value),
                (Comparison::Equal, value) => (1, Relation::Equal, value),
                (Comparison::NotEqual, value) => (1, Relation::NotEqual, value),
            };
            *constraint = Constraint::Linear {
                terms: vec![(k, falsity.var())],
                relation,
                rhs,
                control: Control::Iff(truth),
            };
            // Of the two clauses, exactly one stays.
            truth.holds_at(1)
        });
        constraints
    }
}

/// Drops a truth value that is known. Returns whether the constraint still says anything.
fn settle_control(constraint: &mut Constraint) -> bool {
    let (Constraint::Linear { control, .. } | Constraint::Member { control, .. }) = constraint else {
        return true;
    };
    let holds = match *control {
        Control::If(truth) | Control::Iff(truth) => truth.as_constant(),
        Control::Always => None,
    };
    let Some(holds) = holds else { return true };
    let is_half = matches!(std::mem::replace(control, Control::Always), Control::If(_));
    match constraint {
        _ if holds || is_half => return holds,
        Constraint::Member { domain, .. } => *domain = domain.complement(),
        Constraint::Linear { terms, relation, rhs, .. } => match relation {
            Relation::Equal => *relation = Relation::NotEqual,
            Relation::NotEqual => *relation = Relation::Equal,
            Relation::AtMost => {
                terms.iter_mut().for_each(|(_, x)| *x = -*x);
                *rhs = -1 - *rhs;
            }
        },
        _ => {}
    }
    true
}

/// Makes one reified constraint of each two that are its directions.
fn join_directions(mut constraints: Vec<Constraint>) -> Vec<Constraint> {
    let is_positive = |constraint: &Constraint| matches!(constraint, Constraint::Linear { control: Control::If(truth), .. } if truth.holds_at(1));
    let mut joined = Vec::with_capacity(constraints.len());
    constraints.reverse();
    while let Some(mut constraint) = constraints.pop() {
        let mut near = constraints.len().saturating_sub(NEAR)..constraints.len();
        if let Some(at) = near.rfind(|&at| are_converse(&constraint, &constraints[at])) {
            let converse = constraints.remove(at);
            constraint = if is_positive(&converse) { converse } else { constraint };
            if let Constraint::Linear { control, .. } = &mut constraint
                && let Control::If(truth) = *control
            {
                *control = Control::Iff(truth);
            }
        }
        joined.push(constraint);
    }
    joined
}

/// Whether two constraints are the two directions of one reification.
fn are_converse(a: &Constraint, b: &Constraint) -> bool {
    match (a, b) {
        (
            Constraint::Linear { terms, relation, rhs, control: Control::If(truth) },
            Constraint::Linear {
                terms: others,
                relation: opposite,
                rhs: other_rhs,
                control: Control::If(falsity),
            },
        ) if *truth == !*falsity && terms.len() == others.len() => match (relation, opposite) {
            (Relation::AtMost, Relation::AtMost) => {
                let sum = i128::from(*rhs) + i128::from(*other_rhs);
                sum == -1
                    && terms.iter().all(|&(k, x)| others.contains(&(-k, x)) || others.contains(&(k, -x)))
            }
            (Relation::AtMost, _) | (_, Relation::AtMost) => false,
            _ => relation != opposite && (terms, rhs) == (others, other_rhs),
        },
        _ => false,
    }
}
