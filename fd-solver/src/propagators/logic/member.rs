//! Membership of a constant set, as clauses.

use super::post_clause;
use crate::engine::Engine;
use crate::model::constraint::Control;
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar, is_finite};
use crate::store::Pruned;

/// Up to this width a gap is ruled out value by value, which prunes more than its two bounds do.
const WIDEST_LISTED_GAP: i64 = 64;

pub(in crate::propagators) fn post(
    engine: &mut Engine,
    x: IntVar,
    domain: &Domain,
    control: Control,
) -> Pruned {
    match control {
        Control::Always => engine.restrict(x, domain),
        Control::If(condition) => post_implied(engine, x, domain, condition),
        Control::Iff(condition) => {
            post_implied(engine, x, domain, condition)?;
            post_implied(engine, x, &domain.complement(), !condition)
        }
    }
}

fn post_implied(engine: &mut Engine, x: IntVar, domain: &Domain, condition: Atom) -> Pruned {
    if let Some(truth) = engine.truth(condition) {
        return if truth { engine.restrict(x, domain) } else { Ok(()) };
    }
    let allowed = domain.intersection(&engine.domain(x));
    if allowed.is_empty() {
        return engine.require(!condition);
    }
    for (x, min) in [(x, allowed.min()), (-x, -allowed.max())] {
        if is_finite(min) {
            post_clause(engine, [!condition, x.at_least(min)])?;
        }
    }
    for (first, last) in allowed.gaps() {
        if last - first < WIDEST_LISTED_GAP {
            (first..=last).try_for_each(|value| post_clause(engine, [!condition, x.differs(value)]))?;
        } else {
            post_clause(engine, [!condition, x.at_most(first - 1), x.at_least(last + 1)])?;
        }
    }
    if allowed.size().is_some_and(|size| size <= WIDEST_LISTED_GAP as u64) {
        post_clause(engine, allowed.values().map(|value| x.equals(value)).chain([!condition]))?;
    }
    Ok(())
}
