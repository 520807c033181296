//! Holds every inference against one known solution, the *witness*, and panics with the rule that excludes it.
//!
//! Brute force can judge only tiny models, and those have tiny numbers. This check works at any size:
//!
//! - A clause, row or cut is wrong if the witness breaks it.
//! - A reason is wrong if the witness satisfies its premises and not its conclusion, on whatever branch.
//! - A change to a domain, or a conflict, is wrong if it loses the witness while every decision holds of it.
//!
//! The check is compiled into the tests, and into a build with the feature `witness`. Elsewhere it costs nothing.

use std::fmt::Debug;

use super::Store;
use crate::model::var::{Atom, INFINITY, IntVar, Kind};

pub(crate) const IS_ON: bool = cfg!(any(test, feature = "witness"));

/// The range of a value that is not known.
pub(crate) const ANY_VALUE: (i64, i64) = (-INFINITY, INFINITY);

#[cfg(test)]
thread_local! {
    /// The strategies and the families of cuts that have been held against a witness.
    pub(crate) static REACHED: std::cell::RefCell<std::collections::BTreeSet<&'static str>> = Default::default();
}

/// The default is no witness, which passes everything.
#[derive(Clone, Debug, Default)]
pub(crate) struct Witness {
    /// By variable: a range that has its value. That is one value for an integer of the model. It is wider for a real,
    /// which is known only to a tolerance, and for a variable of the solver's own that the solution leaves open.
    ranges: Vec<(i64, i64)>,
    /// The depth of the first decision on this branch that may not hold of it.
    lost_at: Option<usize>,
    /// The rule that is running, and by event the rule that made it.
    rule: Option<&'static str>,
    rules: Vec<Option<&'static str>>,
}

impl Witness {
    pub fn new(ranges: Vec<(i64, i64)>) -> Self {
        Self { ranges, ..Self::default() }
    }

    #[inline(always)]
    pub fn is_known(&self) -> bool {
        IS_ON && !self.ranges.is_empty()
    }

    pub fn range(&self, x: IntVar) -> (i64, i64) {
        let (min, max) = self.ranges.get(x.index()).copied().unwrap_or(ANY_VALUE);
        (x.seen(min).min(x.seen(max)), x.seen(min).max(x.seen(max)))
    }

    /// Whether the atom is sure to hold.
    pub fn holds(&self, atom: Atom) -> bool {
        let (min, max) = self.range(atom.var());
        match atom.kind {
            Kind::NotEqual => atom.value < min || max < atom.value,
            _ => atom.holds_at(min) && atom.holds_at(max),
        }
    }

    /// Stops the check, before a step that may lose the witness on purpose.
    pub fn forget(&mut self) {
        self.ranges.clear();
    }

    /// Stops the check unless the witness satisfies a clause that is no inference, such as a limit on the cost.
    #[inline]
    pub fn keep_if_any(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        if self.is_known() && !atoms.into_iter().any(|atom| self.holds(atom)) {
            self.forget();
        }
    }

    /// Gives a new variable the value of a sum.
    pub fn define(&mut self, sum: IntVar, parts: &[IntVar]) {
        if self.is_known() {
            let ranges = parts.iter().map(|&x| self.range(x));
            let (min, max) =
                ranges.fold((0_i64, 0_i64), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)));
            self.ranges.resize(sum.index(), ANY_VALUE);
            self.ranges.push(if min < -INFINITY / 2 || max > INFINITY / 2 { ANY_VALUE } else { (min, max) });
        }
    }

    /// Checks that these atoms, which `rule` says cannot hold together, do not.
    #[inline]
    pub fn check_nogood(&self, rule: impl Debug, atoms: impl Iterator<Item = Atom> + Clone) {
        if self.is_known() && atoms.clone().all(|atom| self.holds(atom)) {
            let values: Vec<_> = atoms.map(|atom| (atom, self.range(atom.var()))).collect();
            panic!("the witness is excluded by {rule:?}, as it satisfies all of {values:?}");
        }
    }

    #[cfg(test)]
    pub fn note(&self, name: &'static str) {
        REACHED.with_borrow_mut(|reached| reached.extend(self.is_known().then_some(name)));
    }

    /// The rule that made an event, or the latest conflict.
    pub fn rule_of(&self, event: u32) -> Option<&'static str> {
        IS_ON.then(|| self.rules.get(event as usize).copied().unwrap_or(self.rule)).flatten()
    }

    #[inline(always)]
    pub(super) fn backtrack(&mut self, depth: usize, events: u32) {
        if self.is_known() {
            self.lost_at = self.lost_at.filter(|&lost_at| lost_at <= depth);
            self.rules.truncate(events as usize);
            self.rule = None;
        }
    }
}

impl Store {
    /// Names the rule that makes the next changes. Without one they are decisions, except at the root.
    #[inline(always)]
    pub fn begin_rule(&mut self, rule: impl FnOnce() -> Option<&'static str>) {
        if self.witness.is_known() {
            self.witness.rules.resize(self.history.events.len(), self.witness.rule);
            self.witness.rule = rule();
        }
    }

    /// Checks the change that was just made to a variable.
    #[inline(always)]
    pub(super) fn check_change(&mut self, var: usize) {
        if !self.witness.is_known() || self.witness.lost_at.is_some() {
            return;
        }
        let x = IntVar::from_index(var);
        let (min, max) = self.witness.range(x);
        let is_possible = self.domains.next_value(x, min).is_some_and(|value| value <= max);
        if self.witness.rule.is_none() && self.depth() > 0 {
            self.witness.lost_at = (min < max || !is_possible).then_some(self.depth());
        } else {
            let (rule, bounds) = (self.witness.rule.unwrap_or("a fact at the root"), self.domains.bounds(x));
            assert!(
                is_possible,
                "the witness is excluded by {rule}: {x:?} in {bounds:?} has lost {min}..={max}"
            );
        }
    }

    /// Checks the conflict that has ended a propagation.
    #[inline(always)]
    pub fn check_conflict(&self) {
        if self.witness.is_known() && self.witness.lost_at.is_none() {
            panic!("the witness is excluded by a conflict of {:?}: {:?}", self.witness.rule, self.conflict);
        }
    }
}
