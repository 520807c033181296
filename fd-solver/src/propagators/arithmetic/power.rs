//! Powers.

use super::{abs, bounds_of, times};
use crate::engine::Engine;
use crate::engine::propagator::{Context, Progress, Propagated, Propagator, Subscriptions};
use crate::model::constraint::Operation;
use crate::model::var::{INFINITY, IntVar, LIMIT};
use crate::propagators::logic::post_clause;
use crate::propagators::numbers::{HUGE, clamp, high, low};
use crate::store::Pruned;
use crate::store::wake::Cost;

/// `z = x^y`
struct Power {
    x: IntVar,
    y: IntVar,
    z: IntVar,
}

pub(super) fn post(engine: &mut Engine, mut x: IntVar, y: IntVar, z: IntVar) -> Pruned {
    post_clause(engine, [x.differs(0), y.at_least(0)])?;
    match engine.value(y) {
        Some(0) => return engine.require(z.equals(1)),
        Some(1) => return times::post(engine, x, 1.into(), z),
        Some(2) => return times::post(engine, x, x, z),
        Some(exponent) if exponent % 2 == 0 && engine.min(x) < 0 => {
            let magnitude = engine.new_var(0, INFINITY);
            abs::post(engine, x, magnitude)?;
            x = magnitude;
        }
        _ => {}
    }
    engine.add(Power { x, y, z });
    Ok(())
}

fn power(base: i128, exponent: i128) -> i128 {
    Operation::Power.apply(base, exponent).unwrap_or(0).clamp(-HUGE, HUGE)
}

/// The least value from `from` on at which a rising `test` holds, or one past all finite values.
fn first_where(from: i64, test: impl Fn(i128) -> bool) -> i64 {
    let (mut fails, mut holds) = (from - 1, 3 * LIMIT);
    while holds - fails > 1 {
        let middle = fails + (holds - fails) / 2;
        *(if test(middle.into()) { &mut holds } else { &mut fails }) = middle;
    }
    holds
}

impl Propagator for Power {
    const COST: Cost = Cost::Linear;

    fn subscribe(&self, to: &mut Subscriptions) {
        [self.x, self.y, self.z].into_iter().for_each(|x| to.bounds(x));
    }

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Self { x, y, z } = *self;
        let (x_min, x_max, y_min, y_max) = (low(cx, x), high(cx, x), low(cx, y), high(cx, y));
        let odd = y_min == y_max && y_min > 0 && y_min % 2 == 1;
        let reach = power(x_max.max(-x_min).max(1), y_max.max(0));
        let (least, most) = match (x_min, y_min) {
            _ if odd || (x_min == x_max && y_min == y_max) => (power(x_min, y_min), power(x_max, y_max)),
            (1.., 0..) => (power(x_min, y_min), reach),
            (0.., _) => (0, reach),
            _ => (-reach, reach),
        };
        cx.set_min(z, clamp(least), bounds_of([x, y]))?;
        cx.set_max(z, clamp(most), bounds_of([x, y]))?;

        let (z_min, z_max, why) = (low(cx, z), high(cx, z), bounds_of([x, y, z]));
        let z_reach = z_max.max(-z_min);
        if y_min >= 1 && z_reach < HUGE && power(x_max.max(-x_min), y_min) > z_reach {
            let most = first_where(0, |base| power(base, y_min) > z_reach) - 1;
            cx.set_max(x, most, why)?;
            cx.set_min(x, -most, why)?;
        }
        if (odd || x_min >= 0) && z_min >= 2 && y_max >= 1 && power(x_min.max(0), y_max) < z_min {
            cx.set_min(x, first_where(0, |base| power(base, y_max) >= z_min), why)?;
        }
        if odd && z_max <= -1 && power(x_max.min(0), y_max) > z_max {
            cx.set_max(x, -first_where(0, |base| power(base, y_max) >= -z_max), why)?;
        }
        let x_least = x_min.max(-x_max);
        if x_least >= 2 && z_reach < HUGE && power(x_least, y_max) > z_reach {
            cx.set_max(y, first_where(0, |exponent| power(x_least, exponent) > z_reach) - 1, why)?;
        }
        let (x_most, z_least) = (x_max.max(-x_min), z_min.max(-z_max));
        if x_most >= 2 && z_least >= 2 && power(x_most, y_min) < z_least {
            cx.set_min(y, first_where(0, |exponent| power(x_most, exponent) >= z_least), why)?;
        }
        Ok(Progress::Open)
    }
}
