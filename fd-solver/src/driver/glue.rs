//! How good the clauses are that one way to branch learns, and whether it is coming to an end.

use crate::parameters::search::{GLUE_MEMORY, NARROWING_CONFLICTS, NARROWING_POWER};

/// Moving averages over the conflicts of one way to branch.
#[derive(Clone, Copy, Default)]
pub(super) struct Glue {
    /// The depths that a clause spans, and the depth of its conflict.
    pub spanned: f64,
    pub depth: f64,
    pub conflicts: u64,
    /// The logarithm of that depth, over all conflicts and over about the last quarter.
    ever: f64,
    lately: f64,
}

impl Glue {
    /// How much more trust these clauses earn than the others, for spanning fewer depths.
    pub fn lead_over(self, other: Self) -> f64 {
        ((other.spanned + 1.0) / (self.spanned + 1.0)).powf(1.5).clamp(0.25, 8.0)
    }

    /// How much more trust it earns for conflicts that come ever nearer the root, as they do well before a proof. In a
    /// search that will not end soon, their depth stays the same.
    pub fn narrowing(self) -> f64 {
        let belief = self.conflicts as f64 / (self.conflicts + NARROWING_CONFLICTS.get()) as f64;
        (NARROWING_POWER.get() * belief * (self.ever - self.lately)).exp()
    }

    pub fn add(&mut self, conflicts: u64, (spanned, depth): (u64, u64)) {
        self.conflicts += conflicts;
        if conflicts > 0 {
            let (spanned, depth) = (spanned as f64 / conflicts as f64, depth as f64 / conflicts as f64);
            let weight = conflicts as f64 / self.conflicts.min(GLUE_MEMORY.get()).max(conflicts) as f64;
            self.spanned += weight * (spanned - self.spanned);
            self.depth += weight * (depth - self.depth);
            let share = conflicts as f64 / self.conflicts as f64;
            self.ever += share * (depth.ln_1p() - self.ever);
            self.lately += (1.0 - (1.0 - share).powi(4)) * (depth.ln_1p() - self.lately);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn narrowing(depths: impl Iterator<Item = u64>) -> f64 {
        let mut glue = Glue::default();
        depths.for_each(|depth| glue.add(100, (500, 100 * depth)));
        glue.narrowing()
    }

    #[test]
    fn only_conflicts_that_grow_shallower_earn_trust() {
        assert!(narrowing((10..=30).rev()) > 3.0);
        assert!((narrowing([19, 21].into_iter().cycle().take(100)) - 1.0).abs() < 0.05);
        assert!(narrowing(10..=30) < 1.0);
    }
}
