//! When learnt clauses are deleted, and the literals that only they used are freed.

use super::activity::Activity;
use crate::engine::Engine;
use crate::parameters::clauses::{FIRST_LIMIT, LIMIT_STEP, MOST_KEPT_LITERALS};

pub(crate) struct Forgetting {
    /// Nothing is deleted while looking at learnt clauses is less than this share of the work.
    pub cheap_share: f64,
    /// The learnt clauses at which half are deleted.
    limit: usize,
    /// The looks at learnt clauses, and all the work, when the limit was last reached.
    last: (u64, u64),
    /// Whether clauses have been deleted since literals were last freed.
    has_reduced: bool,
}

impl Default for Forgetting {
    fn default() -> Self {
        Self { cheap_share: 0.0, limit: FIRST_LIMIT.get(), last: (0, 0), has_reduced: false }
    }
}

impl Forgetting {
    /// Does what is due at a node that is propagated, after so much `work` in all.
    #[inline]
    pub(super) fn tidy(&mut self, engine: &mut Engine, activity: &mut Activity, work: u64) {
        if engine.clauses.removable_count() >= self.limit {
            let (visits, then) = std::mem::replace(&mut self.last, (engine.clauses.learnt_visits, work));
            let is_cheap = ((self.last.0 - visits) as f64) < self.cheap_share * (work - then) as f64;
            if is_cheap && engine.clauses.size() < MOST_KEPT_LITERALS.get() {
                self.limit += self.limit / 4;
            } else {
                engine.clauses.reduce(&mut engine.store, self.limit / 2);
                self.limit += LIMIT_STEP.get();
                self.has_reduced = true;
            }
        }
        // A bound assigns every literal that it passes, so those of deleted clauses would go on costing time.
        if engine.depth() == 0 && std::mem::take(&mut self.has_reduced) {
            let is_used = engine.clauses.used_pairs(engine.store.literals.pair_count());
            engine.store.free_literals(|lit| !is_used[lit.pair()] && activity.forget_if_idle(lit));
        }
    }
}
