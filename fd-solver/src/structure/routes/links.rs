//! The variables that say which stop follows which.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Constraint;
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar};
use crate::parameters::structure::MOST_STOPS;
use crate::structure::Hints;
use crate::structure::flat::{Flat, NONE};
use crate::structure::remainder::{Claims, Remainder};

/// Fewer stops are left to the other strategies.
pub(super) const FEWEST_STOPS: usize = 6;

pub(super) enum Links {
    /// The position of each stop's successor, and of its predecessor if the model has that too. Which is which does not
    /// matter, as every rule here reads the same along a reversed tour.
    Successors { next: Vec<IntVar>, previous: Vec<IntVar>, may_skip: bool },
    /// An atom for each arc, row by row. The stops from `first_copy` on are copies of one depot, and share its atoms.
    Flags { arcs: Vec<Atom>, count: usize, first_copy: usize },
    /// The stops in the order of their visits, and the value that stands for each. If the tour `has_ends`, one more stop,
    /// the last, stands for those. Some stops may have `positions`, which count the visits from 0.
    Order { visits: Vec<IntVar>, values: Vec<i64>, has_ends: bool, positions: Vec<(usize, IntVar)> },
}

impl Links {
    /// The largest circuit, or else a permutation that something is looked up by. Claims what makes it one.
    pub fn successors(flat: &Flat, claims: &mut Claims) -> Option<Self> {
        let lookups = flat.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Element { index, array, .. } if array.iter().take(4).any(|x| x.index() != 0) => {
                Some((index.index(), (*index, array.len())))
            }
            _ => None,
        });
        let lookups: FxHashMap<usize, (IntVar, usize)> = lookups.collect();
        let candidates = flat.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Circuit { next } => Some((2, next.clone(), false)),
            Constraint::Subcircuit { next } => Some((1, next.clone(), true)),
            Constraint::AllDifferent { vars, .. } | Constraint::Inverse { forward: vars, .. } => {
                let mut used = vars.iter().filter_map(|x| Some((x, lookups.get(&x.index())?)));
                let (x, &(index, length)) = used.next().filter(|_| 2 * used.count() >= vars.len())?;
                let next = vars.iter().map(|&y| y + (index.offset() - x.offset())).collect();
                (length == vars.len() && index.side == x.side).then_some((0, next, false))
            }
            _ => None,
        });
        let fitting = candidates.filter(|it| (FEWEST_STOPS..=MOST_STOPS.get()).contains(&it.1.len()));
        let (_, next, may_skip) = fitting.rev().max_by_key(|it| (it.0, it.1.len()))?;
        let previous = inverse_of(flat, &next).unwrap_or_default();
        let is_own = |vars: &[IntVar]| [&next, &previous].iter().any(|own| same_but_for_offset(own, vars));
        for (at, constraint) in flat.numbered() {
            claims.stated[at] |= match constraint {
                Constraint::Circuit { next: vars } | Constraint::Subcircuit { next: vars } => is_own(vars),
                Constraint::AllDifferent { vars, .. } => is_own(vars),
                Constraint::Inverse { forward, backward } => is_own(forward) && is_own(backward),
                _ => false,
            };
        }
        Some(Self::Successors { next, previous, may_skip })
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Successors { next, .. } => next.len(),
            Self::Flags { count, .. } => *count,
            Self::Order { values, has_ends, .. } => values.len() + usize::from(*has_ends),
        }
    }

    /// What holds just if one stop follows the other. An order has no such atoms.
    pub fn arc(&self, from: usize, to: usize) -> [Atom; 2] {
        match self {
            Self::Successors { may_skip: false, .. } if from == to => [Atom::FALSE; 2],
            Self::Successors { next, previous, .. } => {
                [next[from].equals(to as i64), previous.get(to).map_or(Atom::TRUE, |x| x.equals(from as i64))]
            }
            Self::Flags { arcs, count, .. } => [arcs[from * count + to], Atom::TRUE],
            Self::Order { .. } => [Atom::FALSE; 2],
        }
    }

    /// The stops of an order, from its first visit.
    fn visited(next: &[u32], has_ends: bool) -> impl Iterator<Item = usize> {
        let first = if has_ends { next[next.len() - 1] as usize } else { 0 };
        std::iter::successors(Some(first), |&stop| Some(next[stop] as usize))
    }

    /// What these successors say of the variables.
    pub fn decisions(&self, next: &[u32]) -> Vec<Atom> {
        match self {
            Self::Order { visits, values, has_ends, positions } => {
                let (mut atoms, mut ranks) = (Vec::new(), vec![0; next.len()]);
                for ((x, stop), rank) in visits.iter().zip(Self::visited(next, *has_ends)).zip(0..) {
                    atoms.push(x.equals(values[stop]));
                    ranks[stop] = rank;
                }
                atoms.extend(positions.iter().map(|&(stop, x)| x.equals(ranks[stop])));
                atoms
            }
            _ => next.iter().enumerate().flat_map(|(from, &to)| self.arc(from, to as usize)).collect(),
        }
    }

    /// Registers the variables with the remainder. The part of a visit is its position, after all the stops.
    pub fn claim(&mut self, claims: &mut Claims) {
        let count = self.count();
        match self {
            Self::Successors { next, previous, .. } => {
                for vars in [next, previous] {
                    vars.iter().enumerate().for_each(|(stop, x)| claims.choice(&[x.equals(0)], stop));
                }
            }
            Self::Flags { arcs, .. } => {
                arcs.chunks(count).enumerate().for_each(|(stop, row)| claims.choice(row, stop));
            }
            Self::Order { visits, values, positions, .. } => {
                let range = (values[0], values[values.len() - 1]);
                for (at, &x) in visits.iter().enumerate() {
                    claims.input(x, count + at, Some(range).filter(|_| !claims.allows(x, values)));
                }
                for (stop, x) in positions {
                    *x = claims.input(*x, *stop, Some((0, visits.len() as i64 - 1)));
                }
            }
        }
    }

    /// The stop that a part stands for.
    pub fn stop_of(&self, part: usize, next: &[u32]) -> Option<usize> {
        match self {
            Self::Order { has_ends, .. } if part >= next.len() => {
                Self::visited(next, *has_ends).nth(part - next.len())
            }
            _ => Some(part),
        }
    }

    /// Gives the remainder the successors of the `changed` stops, which it has as they were `before`.
    pub fn tell(&self, remainder: &mut Remainder, changed: &[u32], before: &[u32], next: &[u32]) {
        if matches!(self, Self::Order { .. }) {
            return self.decisions(next).into_iter().for_each(|atom| remainder.assume(atom));
        }
        let arcs = |next: &'_ [u32], stop: u32| self.arc(stop as usize, next[stop as usize] as usize);
        changed.iter().for_each(|&stop| remainder.assume(!arcs(before, stop)[0]));
        changed.iter().flat_map(|&stop| arcs(next, stop)).for_each(|atom| remainder.assume(atom));
    }

    /// The successor of each stop, as far as these values say. A copy of a depot that goes nowhere is its own.
    pub fn successors_in(&self, hints: Hints) -> Vec<u32> {
        let count = self.count();
        let mut found = vec![NONE; count];
        match self {
            Self::Successors { next, previous, .. } => {
                let stop = |x: &IntVar| {
                    hints.value(*x).and_then(|it| usize::try_from(it).ok()).filter(|&it| it < count)
                };
                (0..)
                    .zip(previous)
                    .filter_map(|(to, x)| Some((stop(x)?, to)))
                    .for_each(|(from, to)| found[from] = to);
                next.iter().zip(&mut found).for_each(|(x, to)| *to = stop(x).map_or(*to, |it| it as u32));
            }
            Self::Flags { arcs, first_copy, .. } => {
                let heads = |from: usize| (0..count).filter(move |&to| hints.holds(arcs[from * count + to]));
                let mut firsts = heads(*first_copy).filter(|to| to < first_copy);
                for (from, to) in found.iter_mut().enumerate() {
                    let head =
                        if from < *first_copy { heads(from).next() } else { firsts.next().or(Some(from)) };
                    *to = head.map_or(NONE, |it| it as u32);
                }
            }
            Self::Order { visits, values, has_ends, .. } => {
                let stops = visits.iter().filter_map(|&x| values.binary_search(&hints.value(x)?).ok());
                let stops: Vec<usize> = stops.chain(has_ends.then_some(count - 1)).collect();
                stops
                    .iter()
                    .zip(stops.iter().cycle().skip(1))
                    .for_each(|(&from, &to)| found[from] = to as u32);
            }
        }
        found
    }
}

fn same_but_for_offset(a: &[IntVar], b: &[IntVar]) -> bool {
    let is_same = |(x, y): (&IntVar, &IntVar)| *x - a[0].offset() == *y - b[0].offset();
    a.len() == b.len() && a.iter().zip(b).all(is_same)
}

/// The variables that `inverse` ties to these, or else lookups such as `previous[next[i]] = i`.
fn inverse_of(flat: &Flat, next: &[IntVar]) -> Option<Vec<IntVar>> {
    let positions: FxHashMap<IntVar, usize> = next.iter().copied().zip(0..).collect();
    let mut lookups: FxHashMap<(*const IntVar, i64), usize> = FxHashMap::default();
    let all = Domain::range(0, next.len() as i64 - 1);
    flat.constraints.iter().find_map(|constraint| match constraint {
        Constraint::Inverse { forward, backward } if forward == next => Some(backward.clone()),
        Constraint::Inverse { forward, backward } if backward == next => Some(forward.clone()),
        Constraint::Element { index, array, result } if array.len() == next.len() => {
            let offset = flat.value(*result)? - *positions.get(index)? as i64;
            let count = lookups.entry((Arc::as_ptr(array).cast(), offset)).or_default();
            *count += 1;
            let is_position =
                |x: &IntVar| !flat.domains[x.index()].seen_through(*x - offset).intersection(&all).is_empty();
            (2 * *count > next.len() && array.iter().all(is_position))
                .then(|| array.iter().map(|&x| x - offset).collect())
        }
        _ => None,
    })
}
