//! Two arrays that undo each other, as an equivalence for each pair of positions.

use crate::engine::Engine;
use crate::model::domain::Domain;
use crate::model::var::IntVar;
use crate::propagators::logic::post_equivalence;
use crate::store::{Conflict, Pruned};

pub(in crate::propagators) fn post(engine: &mut Engine, forward: &[IntVar], backward: &[IntVar]) -> Pruned {
    if forward.len() != backward.len() {
        return Err(Conflict);
    }
    let positions = Domain::range(0, forward.len() as i64 - 1);
    forward.iter().chain(backward).try_for_each(|&x| engine.restrict(x, &positions))?;
    for (from, x) in (0..).zip(forward) {
        (0..).zip(backward).try_for_each(|(to, y)| post_equivalence(engine, x.equals(to), y.equals(from)))?;
    }
    Ok(())
}
