//! Two arrays that undo each other, as an equivalence for each pair of positions while those are few.

use std::sync::Arc;

use crate::engine::Engine;
use crate::engine::propagator::{Context, Progress, Propagated, Propagator, Subscriptions};
use crate::model::domain::Domain;
use crate::model::var::IntVar;
use crate::propagators::has_too_many_pairs;
use crate::propagators::logic::post_equivalence;
use crate::store::wake::Cost;
use crate::store::{Conflict, Pruned};

pub(in crate::propagators) fn post(engine: &mut Engine, forward: &[IntVar], backward: &[IntVar]) -> Pruned {
    if forward.len() != backward.len() {
        return Err(Conflict);
    }
    let positions = Domain::range(0, forward.len() as i64 - 1);
    forward.iter().chain(backward).try_for_each(|&x| engine.restrict(x, &positions))?;
    if has_too_many_pairs(forward.len().pow(2)) {
        for (own, others) in [(forward, backward), (backward, forward)] {
            let others: Arc<[IntVar]> = others.into();
            (0..)
                .zip(own)
                .for_each(|(from, &x)| engine.add(Channel { x, from, others: Arc::clone(&others) }));
        }
        // Holes do not cross over, so the values that are taken are removed on the side that is usually searched.
        return engine.primitives.post_group(&mut engine.store, forward, Domain::empty());
    }
    for (from, x) in (0..).zip(forward) {
        (0..).zip(backward).try_for_each(|(to, y)| post_equivalence(engine, x.equals(to), y.equals(from)))?;
    }
    Ok(())
}

/// `x = to → others[to] = from`, applied to the bounds of `x`.
struct Channel {
    x: IntVar,
    from: i64,
    others: Arc<[IntVar]>,
}

impl Propagator for Channel {
    const COST: Cost = Cost::Constant;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.bounds(self.x);
    }

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Self { x, from, .. } = *self;
        if let Some(to) = cx.value(x) {
            return cx.rule_out(self.others[to as usize].differs(from), [x.equals(to)]);
        }
        for to in [cx.min(x), cx.max(x)] {
            if !cx.contains(self.others[to as usize], from) {
                cx.remove(x, to, [self.others[to as usize].differs(from)])?;
            }
        }
        Ok(Progress::Open)
    }
}
