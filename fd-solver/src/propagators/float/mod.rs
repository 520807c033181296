//! Constraints on reals, by narrowing intervals.

mod cases;
mod compare;
mod exact;
mod functions;
mod interval;
mod link;
mod sum;

use crate::engine::Engine;
use crate::engine::propagator::{Because, Context};
use crate::engine::reals::is_worth_moving;
use crate::model::constraint::FloatConstraint;
use crate::model::float::{FloatVar, cell_of, cell_start};
use crate::store::Pruned;
use crate::store::domains::Domains;
use interval::Interval;

pub(super) fn post(engine: &mut Engine, constraint: &FloatConstraint) -> Pruned {
    match constraint {
        FloatConstraint::Linear { terms, relation, rhs, control } => {
            compare::post(engine, terms, *relation, *rhs, *control, None)
        }
        FloatConstraint::ExactLinear { terms, relation, rhs, control, formula, lenient } => {
            compare::post(engine, terms, *relation, *rhs, *control, Some((formula, *lenient)))
        }
        FloatConstraint::FromInt { int, float } => {
            link::post(engine, *int, *float);
            Ok(())
        }
        FloatConstraint::Floor { float, int } => compare::post_floor(engine, *float, *int, None),
        FloatConstraint::ExactFloor { float, int, formula } => {
            compare::post_floor(engine, *float, *int, Some(formula))
        }
        _ => {
            cases::post(engine, constraint);
            functions::post(engine, constraint)
        }
    }
}

fn interval(domains: &Domains, x: FloatVar) -> Interval {
    let (first, last) = domains.bounds(x.0);
    Interval::new(cell_start(first), cell_start(last + 1))
}

/// Narrows `x` to `allowed`. The reason must include the bounds of `x`.
fn narrow<const LEARNING: bool>(
    cx: &mut Context<LEARNING>,
    x: FloatVar,
    allowed: Interval,
    why: impl Because + Copy,
) -> Pruned {
    let current = interval(cx, x);
    let kept = current.meet(allowed);
    if kept.is_empty() || kept.is_out_of_range() {
        return Err(cx.fail(why));
    }
    let worthwhile = |old: f64, new: f64| is_worth_moving(old, new, current.max - current.min);
    if worthwhile(current.min, kept.min) {
        cx.set_min(x.0, cell_of(kept.min), why)?;
    }
    if worthwhile(current.max, kept.max) {
        cx.set_max(x.0, cell_of(kept.max), why)?;
    }
    Ok(())
}
