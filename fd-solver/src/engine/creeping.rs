//! Ends a propagation in which bounds creep, as those of `y > x ∧ y = |x − 2|` do over 10¹⁵ values.
//!
//! If the bounds are in a cycle that has no solution, that is a conflict. Otherwise the variables that creep are *muted*:
//! for the rest of this propagation, their small steps wake nobody. That only prunes less. No constraint goes unchecked,
//! as a muted variable is still open, and its next change wakes everything that is on it.

use super::Engine;
use crate::model::var::{Atom, IntVar, Side};
use crate::parameters::propagation::{CREEPING_SHARE, STEPS_BEFORE_MUTING};
use crate::store::Pruned;
use crate::store::history::Reason;

/// The most steps between two checks.
const LONGEST_INTERVAL: u64 = 1 << 22;

pub(super) struct Stall {
    started: u64,
    pub check_at: u64,
    checks: u32,
    /// The lower bound of each side at the last check.
    bounds: Vec<i64>,
}

impl Stall {
    #[inline]
    pub fn new(started: u64, patience: u64) -> Self {
        Self { started, check_at: started + patience, checks: 0, bounds: Vec::new() }
    }
}

impl Engine {
    /// Looks into a propagation that is taking long, at ever longer intervals.
    #[cold]
    pub(super) fn check_stall(&mut self, stall: &mut Stall) -> Pruned {
        self.store.begin_rule(|| Some("a cycle of bounds"));
        if stall.checks > 0
            && let Some(atoms) = self.endless_cycle(&stall.bounds)
        {
            let start = self.store.reasons.len() as u32;
            self.store.reasons.extend(atoms.into_iter().filter(|_| self.store.learning));
            let reason = Reason::Atoms { start, end: self.store.reasons.len() as u32 };
            return Err(self.store.fail(Atom::FALSE, reason));
        }
        if stall.checks > 1 {
            self.mute_creeping(stall);
        }
        // A costly propagator may see the failure that the cheap ones are creeping toward.
        self.store.agenda.promote_waiting();
        stall.bounds = (0..2 * self.var_count() as u32).map(|side| self.lower(Side(side))).collect();
        stall.check_at += (self.steps - stall.started).min(LONGEST_INTERVAL);
        stall.checks += 1;
        Ok(())
    }

    /// Reals and unbounded integers limit their own steps.
    fn mute_creeping(&mut self, stall: &Stall) {
        let is_due = self.is_for_search() || self.steps - stall.started >= STEPS_BEFORE_MUTING.get();
        // In a search every step takes memory, so after that many a variable creeps unless it has lost half its width.
        let is_late = self.is_for_search() && self.steps - stall.started > LONGEST_INTERVAL;
        let share = if is_late { 1 } else { CREEPING_SHARE.get() };
        for (var, earlier) in stall.bounds.as_chunks::<2>().0.iter().enumerate() {
            let x = IntVar::from_index(var);
            if self.is_bounded(x) && !self.reals.is_real(var) && (is_due || self.store.has_crept(var)) {
                let loss = (-earlier[1]).saturating_sub(earlier[0]) - self.width(x);
                if (1..self.width(x) / share).contains(&loss) {
                    self.store.mute(var);
                }
            }
        }
    }
}
