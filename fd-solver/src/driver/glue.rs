//! How good the clauses are that one way to branch learns.

use crate::parameters::search::GLUE_MEMORY;

/// Moving averages over the conflicts of one way to branch.
#[derive(Clone, Copy, Default)]
pub(super) struct Glue {
    /// The depths that a clause spans, and the depth of its conflict.
    pub spanned: f64,
    pub depth: f64,
    pub conflicts: u64,
}

impl Glue {
    /// How much more trust these clauses earn than the others, for spanning fewer depths.
    pub fn lead_over(self, other: Self) -> f64 {
        ((other.spanned + 1.0) / (self.spanned + 1.0)).powf(1.5).clamp(0.25, 8.0)
    }

    pub fn add(&mut self, conflicts: u64, (spanned, depth): (u64, u64)) {
        self.conflicts += conflicts;
        if conflicts > 0 {
            let weight = conflicts as f64 / self.conflicts.min(GLUE_MEMORY.get()).max(conflicts) as f64;
            self.spanned += weight * (spanned as f64 / conflicts as f64 - self.spanned);
            self.depth += weight * (depth as f64 / conflicts as f64 - self.depth);
        }
    }
}
