//! Constraints on reals, by narrowing intervals.

mod functions;
mod interval;
mod sum;

use crate::engine::Engine;
use crate::engine::propagator::{Because, Context};
use crate::model::constraint::FloatConstraint;
use crate::model::float::{FloatVar, cell_of, cell_start};
use crate::store::Pruned;
use crate::store::domains::Domains;
use interval::Interval;

/// A bound moves only if that takes at least this share off the interval, so that narrowing ends soon.
const LEAST_GAIN: f64 = 0.02;

pub(super) fn post(engine: &mut Engine, constraint: &FloatConstraint) -> Pruned {
    match constraint {
        FloatConstraint::Linear { terms, relation, rhs, control } => {
            sum::post(engine, terms, *relation, *rhs, *control)
        }
        _ => functions::post(engine, constraint),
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
    let worthwhile = |old: f64, new: f64| {
        let scale = (current.max - current.min).min(old.abs().max(1.0) * 1e3);
        old != new && (old.is_infinite() || (new - old).abs() >= LEAST_GAIN * scale)
    };
    if worthwhile(current.min, kept.min) {
        cx.set_min(x.0, cell_of(kept.min), why)?;
    }
    if worthwhile(current.max, kept.max) {
        cx.set_max(x.0, cell_of(kept.max), why)?;
    }
    Ok(())
}
