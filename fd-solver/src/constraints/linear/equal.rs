//! Equality of two views, holes included.

use super::describe;
use crate::Constraint;
use crate::constraints::numbers::{high, low};
use crate::engine::Term;
use crate::engine::propagator::{Context, Lazy, Progress, Propagated, Propagator, Subscriptions};
use crate::model::constraint::Relation;
use crate::model::var::{Atom, IntVar};
use crate::store::Pruned;
use crate::store::domains::set_bits;
use crate::store::history::Explanation;
use crate::store::wake::Cost;

/// Up to this width holes are compared a word at a time, and beyond it gap by gap.
const WIDEST_BY_WORD: i64 = 1 << 13;

/// `condition → x = y`, on two variables, where only `y` has an offset.
pub(super) struct Equal {
    pub x: IntVar,
    pub y: IntVar,
    pub condition: Atom,
}

impl Propagator for Equal {
    const COST: Cost = Cost::Constant;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.domain(self.x);
        to.domain(self.y);
        to.truth(self.condition);
    }

    #[inline]
    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        match cx.truth(self.condition) {
            Some(true) => make_equal(cx, self.x, self.y, self.condition, 0),
            Some(false) => Ok(Progress::Entailed),
            None => match apart(cx, self.x, self.y) {
                Some(atoms) => cx.rule_out(self.condition, atoms),
                None => Ok(Progress::Fixpoint),
            },
        }
    }

    fn explain(&self, token: u32, atom: Atom, why: &mut Explanation) {
        explain_bound(self.x, self.y, self.condition, token, atom, why);
    }

    fn describe(&self) -> Option<Constraint> {
        let terms = [self.x.side, -self.y.side].map(|side| Term { factor: 1, side });
        describe(&terms, Relation::Equal, self.y.offset.into(), self.condition)
    }
}

/// Two true atoms that keep `x` and `y` from being equal, if their bounds or a value show that.
#[inline(always)]
pub(in crate::constraints) fn apart<const LEARNING: bool>(
    cx: &Context<LEARNING>,
    x: IntVar,
    y: IntVar,
) -> Option<[Atom; 2]> {
    for (x, y) in [(x, y), (y, x)] {
        let (min, max) = cx.bounds(x);
        if min == max && !cx.contains(y, min) && cx.min(y) < min && min < cx.max(y) {
            return Some([x.equals(min), y.differs(min)]);
        }
        if max < cx.min(y) {
            let cut = if cx.is_fixed(y) { cx.min(y) - 1 } else { max };
            return Some([x.at_most(cut), y.at_least(cut + 1)]);
        }
    }
    None
}

/// Gives `x` and `y` the same domain, because `condition` holds.
///
/// Bounds get the lazy tokens `first_token` and the one after, for `explain_bound`.
#[inline]
pub(in crate::constraints) fn make_equal<const LEARNING: bool>(
    cx: &mut Context<LEARNING>,
    x: IntVar,
    y: IntVar,
    condition: Atom,
    first_token: u32,
) -> Propagated {
    if x.index() != y.index() && cx.equate_quickly(x, y) {
        return Ok(if cx.is_fixed(x) { Progress::Entailed } else { Progress::Fixpoint });
    }
    // A constant has no sides, so a bound on one could not be explained.
    if let Some(value) = y.as_constant() {
        cx.enforce(x.equals(value), [condition])?;
        return Ok(if cx.is_fixed(x) { Progress::Entailed } else { Progress::Fixpoint });
    }
    for (token, from, to) in [(first_token, x, y), (first_token + 1, y, x)] {
        if let Some(value) = cx.value(from) {
            cx.enforce(to.equals(value), [from.equals(value), condition])?;
            return Ok(if cx.is_fixed(to) { Progress::Entailed } else { Progress::Fixpoint });
        }
        cx.set_min(to, cx.min(from), Lazy(token))?;
        cx.set_max(to, cx.max(from), Lazy(token))?;
    }
    if low(cx, x) != low(cx, y) || high(cx, x) != high(cx, y) {
        return Ok(Progress::Open);
    }
    // With learning each hole is an event. On a wide domain they are many, and seldom matter before a value is chosen.
    if LEARNING && cx.width(x) >= 64 {
        return Ok(Progress::Fixpoint);
    } else if cx.width(x) >= WIDEST_BY_WORD {
        copy_holes(cx, x, y, condition)?;
        copy_holes(cx, y, x, condition)?;
        return Ok(Progress::Fixpoint);
    }
    let mut base = cx.min(x);
    while base < cx.max(x) {
        let (in_x, in_y) = (cx.word(x, base), cx.word(y, base));
        for (from, to, lost) in [(x, y, in_y & !in_x), (y, x, in_x & !in_y)] {
            set_bits(lost)
                .try_for_each(|bit| cx.remove(to, base + bit, [from.differs(base + bit), condition]))?;
        }
        base += 64;
    }
    Ok(Progress::Fixpoint)
}

fn copy_holes<const LEARNING: bool>(
    cx: &mut Context<LEARNING>,
    from: IntVar,
    to: IntVar,
    condition: Atom,
) -> Pruned {
    let mut next = i64::MIN;
    while let Some((first, last)) = cx.next_gap(from.index(), next) {
        let (one, other) = (from.seen(first), from.seen(last));
        cx.remove_range(to, one.min(other), one.max(other), |value| [from.differs(value), condition])?;
        next = last + 1;
    }
    Ok(())
}

pub(in crate::constraints) fn explain_bound(
    x: IntVar,
    y: IntVar,
    condition: Atom,
    token: u32,
    atom: Atom,
    why: &mut Explanation,
) {
    let (from, to) = if token & 1 == 0 { (x, y) } else { (y, x) };
    let (from, to) = if atom.side == to.side { (from, to) } else { (-from, -to) };
    why.extend([from.at_least(atom.value + to.offset), condition]);
}
