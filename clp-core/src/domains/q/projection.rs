//! What the constraints say about some of their variables.
//!
//! Pivots first make the chosen variables non-basic as far as they can be; those that stay basic give the equations.
//! The other non-basic variables are then taken out of the inequalities by Fourier-Motzkin elimination: each pair of
//! an upper and a lower bound on a variable gives one inequality without it.

use std::collections::{BTreeMap, BTreeSet};

use super::field::Field;
use super::simplex::{Poll, Relation};
use super::sum::{Sum, Var};
use super::tableau::{Side, Tableau};
use crate::term::error::Res;

/// A variable stays as an auxiliary one if eliminating it would add more inequalities than this.
const MOST_GROWTH: usize = 400;

pub(crate) struct Projection<F> {
    /// Variables, each with the sum that it equals.
    pub equations: Vec<(Var, Sum<F>)>,
    /// Inequalities and disequations, which compare a sum with zero.
    pub others: Vec<(Sum<F>, Relation)>,
}

impl<F: Field> Tableau<F> {
    /// Constraints that allow just the values that the chosen variables can have. They may have other variables too.
    pub fn description(&mut self, chosen: &[Var]) -> Projection<F> {
        self.tentatively(|tableau| {
            let is_chosen: BTreeSet<Var> = chosen.iter().copied().collect();
            let connected = tableau.connected(chosen);
            for &x in chosen {
                let other =
                    tableau[x].row.as_ref().and_then(|row| row.vars().find(|y| !is_chosen.contains(y)));
                other.inspect(|&other| tableau.pivot(x, other));
            }
            let equation = |&x: &Var| Some((x, tableau[x].row.as_deref()?.clone()));
            let mut others = Vec::new();
            for x in connected {
                let difference = |value| tableau.expanded(&Sum::difference(x, value));
                for side in Side::BOTH {
                    let Some(bound) = tableau[x].bound(side) else { continue };
                    let sum = difference(&bound.inner.real);
                    let relation = if bound.is_strict { Relation::Less } else { Relation::AtMost };
                    others.push((if side == Side::Upper { sum } else { sum.negated() }, relation));
                }
                others.extend(tableau[x].excluded.iter().map(|value| (difference(value), Relation::Unequal)));
            }
            others.retain(|other| !other.0.terms.is_empty());
            Projection { equations: chosen.iter().filter_map(equation).collect(), others }
        })
    }

    /// As [`Self::description`], without redundant inequalities and with as few other variables as is practical.
    pub fn projection(&mut self, chosen: &[Var], poll: Poll) -> Res<Projection<F>> {
        let Projection { equations, others } = self.description(chosen);
        let (mut unequal, mut system): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|other| other.1 == Relation::Unequal);
        let mut kept: BTreeSet<Var> = chosen.iter().copied().collect();
        // A variable that nothing else limits can always satisfy its disequations.
        let limited: BTreeSet<Var> = system.iter().flat_map(|own| own.0.vars()).collect();
        unequal.retain(|own| own.0.vars().all(|x| kept.contains(&x) || limited.contains(&x)));
        kept.extend(unequal.iter().flat_map(|own| own.0.vars()));
        while let Some(x) = cheapest(&system, &kept) {
            let before = system.len();
            system = eliminated(system, x);
            if system.len() > before {
                system = without_redundancy(system, poll)?;
            }
            poll(self.bytes)?;
        }
        let mut others = without_redundancy(system, poll)?;
        others.extend(unequal);
        Ok(Projection { equations, others })
    }
}

type System<F> = Vec<(Sum<F>, Relation)>;

/// The variable whose elimination adds the fewest inequalities.
fn cheapest<F: Field>(system: &System<F>, kept: &BTreeSet<Var>) -> Option<Var> {
    let mut counts = BTreeMap::<Var, [usize; 2]>::new();
    for (x, factor) in system.iter().flat_map(|own| &own.0.terms).filter(|term| !kept.contains(&term.0)) {
        counts.entry(*x).or_default()[usize::from(factor.is_positive())] += 1;
    }
    let growths =
        counts.into_iter().map(|(x, [lower, upper])| ((lower * upper).saturating_sub(lower + upper), x));
    growths.min().filter(|least| least.0 <= MOST_GROWTH).map(|least| least.1)
}

fn eliminated<F: Field>(system: System<F>, x: Var) -> System<F> {
    let (with, mut without): (System<F>, System<F>) =
        system.into_iter().partition(|own| own.0.factor(x).is_some());
    let bounds = |upper: bool| {
        let factored = with.iter().filter_map(|(sum, relation)| Some((sum, sum.factor(x)?, *relation)));
        factored.filter(move |own| own.1.is_positive() == upper)
    };
    for (upper, factor, first) in bounds(true) {
        let most = upper.solved_for(x, factor);
        for (lower, factor, second) in bounds(false) {
            let sum = lower.substituted(x, factor, &most, |_| ());
            if !sum.terms.is_empty() {
                without.push((sum, if first == Relation::Less { first } else { second }));
            }
        }
    }
    without
}

/// Drops each inequality whose opposite the remaining ones contradict.
fn without_redundancy<F: Field>(mut system: System<F>, poll: Poll) -> Res<System<F>> {
    let (mut tableau, mut numbers, mut slacks) = (Tableau::<F>::default(), BTreeMap::new(), Vec::new());
    for (sum, relation) in &system {
        let mut number = |x: Var| *numbers.entry(x).or_insert_with(|| tableau.new_var());
        let own = Sum::new(
            sum.constant.clone(),
            sum.terms.iter().map(|term| (number(term.0), term.1.clone())).collect(),
        );
        let slack = tableau.new_row(tableau.expanded(&own));
        // The system has an interior, so only rounding can make it seem to have no solution.
        if !tableau.restrict(slack, Side::Upper, F::ZERO, *relation == Relation::Less)
            || !tableau.restore_feasibility(poll)?
        {
            return Ok(system);
        }
        slacks.push(slack);
    }
    for (at, slack) in slacks.into_iter().enumerate().rev() {
        let opposite = if system[at].1 == Relation::Less { Relation::AtMost } else { Relation::Less };
        let is_needed = tableau.tentatively(|tableau| {
            tableau.change(slack).bounds = [None, None];
            tableau.post(&Sum::variable(slack).negated(), opposite, poll)
        })?;
        if !is_needed {
            tableau.change(slack).bounds = [None, None];
            system.remove(at);
        }
    }
    Ok(system)
}
