//! Linear constraints on reals.

use super::interval::Interval;
use super::{interval, narrow};
use crate::engine::Engine;
use crate::engine::propagator::{Context, Progress, Propagated, Propagator, Subscriptions, because};
use crate::model::constraint::{Control, FloatRelation};
use crate::model::float::FloatVar;
use crate::model::var::Atom;
use crate::propagators::logic::post_clause;
use crate::store::Pruned;

/// How far apart two sides must be to count as different.
const MARGIN: f64 = 1e-6;

/// `condition → Σ terms ∈ allowed`
struct Sum {
    terms: Vec<(f64, FloatVar)>,
    allowed: Interval,
    condition: Atom,
    /// For each term, the sum of those after it.
    tails: Vec<Interval>,
}

pub(super) fn post(
    engine: &mut Engine,
    terms: &[(f64, FloatVar)],
    relation: FloatRelation,
    rhs: f64,
    control: Control,
) -> Pruned {
    let (holds, fails) = match control {
        Control::Always => (Atom::TRUE, Atom::FALSE),
        Control::If(atom) => (atom, Atom::FALSE),
        Control::Iff(atom) => (atom, !atom),
    };
    let margin = MARGIN.max(rhs.abs() * 1e-12);
    let (below, above) =
        (Interval::new(f64::NEG_INFINITY, rhs - margin), Interval::new(rhs + margin, f64::INFINITY));
    let exactly = Interval::point(rhs);
    let (when_true, when_false) = match relation {
        FloatRelation::Equal => (vec![exactly], vec![below, above]),
        FloatRelation::NotEqual => (vec![below, above], vec![exactly]),
        FloatRelation::AtMost => (vec![below.hull(exactly)], vec![above]),
        FloatRelation::Less => (vec![below], vec![above.hull(exactly)]),
    };
    for (condition, ranges) in [(holds, when_true), (fails, when_false)] {
        if engine.is_false(condition) {
            continue;
        }
        let cases: Vec<Atom> =
            ranges.iter().map(|_| if ranges.len() == 1 { condition } else { engine.new_bool() }).collect();
        post_clause(engine, cases.iter().copied().chain([!condition]))?;
        for (allowed, condition) in ranges.into_iter().zip(cases) {
            engine.add(Sum { terms: terms.to_vec(), allowed, condition, tails: Vec::new() });
        }
    }
    Ok(())
}

impl Propagator for Sum {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|&(_, x)| to.bounds(x.0));
        to.truth(self.condition);
    }

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Self { terms, allowed, condition, tails } = self;
        if cx.is_false(*condition) {
            return Ok(Progress::Entailed);
        }
        let (mut total, mut overflows) = (Interval::point(0.0), false);
        tails.clear();
        for &(factor, x) in terms.iter().rev() {
            tails.push(total);
            let term = Interval::point(factor) * interval(cx, x);
            overflows |= term.is_out_of_range();
            total = total + term;
        }
        let given = |condition: Atom| {
            let terms = &*terms;
            because(move |why| {
                why.push(condition);
                terms.iter().for_each(|&(_, x)| why.push_bounds(x.0));
            })
        };
        if total.meet(*allowed) == total {
            return Ok(Progress::Entailed);
        }
        if overflows || total.meet(*allowed).is_empty() {
            return cx.rule_out(*condition, given(Atom::TRUE));
        }
        if cx.is_true(*condition) {
            let mut rest = *allowed;
            for (&(factor, x), &tail) in terms.iter().zip(tails.iter().rev()) {
                narrow(
                    cx,
                    x,
                    Interval::ALL.cofactor(rest - tail, Interval::point(factor)),
                    given(*condition),
                )?;
                rest = rest - Interval::point(factor) * interval(cx, x);
            }
        }
        Ok(Progress::Open)
    }
}
