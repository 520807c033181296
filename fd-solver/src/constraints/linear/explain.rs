//! Lazy explanations for `condition → Σ factor·x ≤ rhs`, shared by all the propagators that prune bounds.

use crate::constraints::numbers::floor_div;
use crate::engine::Term;
use crate::engine::propagator::{Because, Lazy, because};
use crate::model::var::{Atom, Side, is_finite};
use crate::store::history::Explanation;

/// Which inequality was used: `≤`, or the `≥` of an equation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    AtMost,
    AtLeast,
}

const WHOLE_SUM: u32 = u32::MAX >> 1;

impl Direction {
    /// The side whose lower bound uses up slack.
    #[inline]
    pub fn side(self, term: &Term) -> Side {
        if self == Self::AtMost { term.side } else { -term.side }
    }

    /// The reason for bounding the term at `position`.
    #[inline]
    pub fn bounding(self, position: usize) -> Lazy {
        Lazy((position as u32) << 1 | self as u32)
    }

    /// The reason why the condition is false.
    #[inline]
    pub fn violated(self) -> Lazy {
        self.bounding(WHOLE_SUM as usize)
    }
}

/// Gives the weakest bounds that it can: what the sum exceeds its limit by is spent on relaxing them.
pub(super) fn explain(
    terms: &[Term],
    rhs: i128,
    condition: Atom,
    token: u32,
    atom: Atom,
    why: &mut Explanation,
) {
    let (direction, rhs) = if token & 1 == 0 { (Direction::AtMost, rhs) } else { (Direction::AtLeast, -rhs) };
    let bounded = (token >> 1) as usize;
    let mut surplus = -rhs - 1;
    if token >> 1 != WHOLE_SUM {
        why.push(condition);
        surplus += i128::from(terms[bounded].factor) * i128::from(1 - atom.value);
    }
    let others = || terms.iter().enumerate().filter(|&(at, _)| at != bounded).map(|(_, term)| term);
    for term in others() {
        surplus += i128::from(term.factor) * i128::from(why.lower(direction.side(term)));
    }
    debug_assert!(surplus >= 0);
    // The smallest terms come last in a long sum. Dropping those first drops the most.
    let mut widest: Option<(i64, Atom, i128)> = None;
    for term in others().rev() {
        let side = direction.side(term);
        let (bound, root) = (why.lower(side), why.root_lower(side));
        if bound == root {
            continue;
        }
        let rise = i128::from(term.factor) * (i128::from(bound) - i128::from(root));
        if rise <= surplus && is_finite(root) {
            surplus -= rise;
        } else if bound - root > 1 && widest.is_none_or(|widest| rise > widest.2) {
            why.extend(widest.replace((term.factor, side.at_least(bound), rise)).map(|narrower| narrower.1));
        } else {
            why.push(side.at_least(bound));
        }
    }
    if let Some((factor, atom, _)) = widest {
        why.push(atom.side.at_least(atom.value - floor_div(surplus, factor.into()).min(1 << 32) as i64));
    }
}

/// The reason for a failed divisibility test: the values of the fixed terms.
pub(super) fn fixed_terms(terms: &[Term]) -> impl Because {
    because(move |why| {
        for x in terms.iter().map(|term| term.side.view()) {
            if why.min(x) == why.max(x) {
                why.push_value(x);
            }
        }
    })
}
