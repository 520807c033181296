//! When to give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::clock::Instant;

/// When to give up. Start from `Limits::default()`, which never does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Stop at this time.
    pub deadline: Option<Instant>,
    /// Stop once this flag is set, as a Ctrl-C handler would.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// Cheaper than `reached`, as it does not read the clock.
    #[inline]
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether it is time to stop.
    pub fn reached(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
