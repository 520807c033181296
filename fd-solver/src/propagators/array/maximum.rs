//! The greatest of an array, and its position.

use crate::engine::Engine;
use crate::engine::propagator::{Context, Lazy, Progress, Propagated, Propagator, Subscriptions};
use crate::model::constraint::{Control, Relation};
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar};
use crate::propagators::linear::{self, post_at_most};
use crate::store::history::Explanation;
use crate::store::wake::Cost;
use crate::store::{Conflict, Pruned};

/// `result ≤ max(vars)`. The other direction is a difference constraint for each variable.
struct Reached {
    vars: Box<[IntVar]>,
    result: IntVar,
}

const UPPER_BOUND: u32 = u32::MAX;

pub(in crate::propagators) fn post(engine: &mut Engine, vars: &[IntVar], result: IntVar) -> Pruned {
    let floor = *vars.iter().max_by_key(|&&x| engine.min(x)).ok_or(Conflict)?;
    let mut vars: Vec<_> =
        vars.iter().copied().filter(|&x| engine.max(x) > engine.min(floor)).chain([floor]).collect();
    vars.sort_unstable();
    vars.dedup();
    if let [only] = vars[..] {
        return linear::post(engine, [(1, only), (-1, result)], Relation::Equal, 0, Control::Always);
    }
    vars.iter().try_for_each(|&x| post_at_most(engine, x, result, Atom::TRUE))?;
    engine.add(Reached { vars: vars.into(), result });
    Ok(())
}

/// Posts that `index` is the first position of the greatest of `vars`.
pub(in crate::propagators) fn post_position(engine: &mut Engine, vars: &[IntVar], index: IntVar) -> Pruned {
    engine.restrict(index, &Domain::range(0, vars.len() as i64 - 1))?;
    let greatest = super::element::new_result(engine, vars);
    post(engine, vars, greatest)?;
    super::element::post(engine, index, &vars.into(), greatest)?;
    (0..).zip(vars).try_for_each(|(at, &x)| post_at_most(engine, x + 1, greatest, index.at_least(at + 1)))
}

impl Propagator for Reached {
    const COST: Cost = Cost::Constant;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.vars.iter().for_each(|&x| to.min(-x));
        to.min(self.result);
    }

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let (least, most) = cx.bounds(self.result);
        let (mut highest, mut candidates, mut last) = (i64::MIN, 0, 0);
        for (at, &x) in self.vars.iter().enumerate() {
            highest = highest.max(cx.max(x));
            if cx.max(x) >= least {
                (candidates, last) = (candidates + 1, at);
                if candidates > 1 && highest >= most {
                    return Ok(Progress::Fixpoint);
                }
            }
        }
        cx.set_max(self.result, highest, Lazy(UPPER_BOUND))?;
        if candidates == 1 {
            cx.set_min(self.vars[last], least, Lazy(last as u32))?;
        }
        Ok(Progress::Open)
    }

    fn explain(&self, token: u32, atom: Atom, why: &mut Explanation) {
        if token == UPPER_BOUND {
            let most = self.result.offset - atom.value;
            return why.extend(self.vars.iter().map(|x| x.at_most(most)));
        }
        let others = || self.vars.iter().enumerate().filter(|&(at, _)| at != token as usize).map(|(_, &x)| x);
        let needed = atom.value + self.vars[token as usize].offset;
        let least = others().map(|x| why.max(x) + 1).fold(needed, i64::max);
        why.extend(others().map(|x| x.at_most(least - 1)).chain([self.result.at_least(least)]));
    }
}
