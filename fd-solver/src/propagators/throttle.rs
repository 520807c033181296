//! Lets a costly, redundant rule back off while it finds nothing.

/// Counts runs, not time, so that a search stays the same from one machine to the next.
#[derive(Default)]
pub(super) struct Throttle {
    /// Grows with each fruitless run.
    misses: u32,
    wait: u32,
}

/// So many fruitless runs lengthen the pause by one run.
const MISSES_PER_SKIP: u32 = 24;
const LONGEST_PAUSE: u32 = 100;

impl Throttle {
    /// Whether to run the rule this time. If so, the run counts as fruitless unless `reward` follows.
    #[inline]
    pub fn admits(&mut self) -> bool {
        if self.wait > 0 {
            self.wait -= 1;
            return false;
        }
        self.misses = (self.misses + 1).min(MISSES_PER_SKIP * LONGEST_PAUSE);
        self.wait = self.misses / MISSES_PER_SKIP;
        true
    }

    /// The rule pruned or failed.
    #[inline]
    pub fn reward(&mut self) {
        self.misses = (self.misses - self.misses / 8).saturating_sub(4);
        self.wait = 0;
    }
}
