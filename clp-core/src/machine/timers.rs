//! The limits on time, and the flag that interrupts a goal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fd_solver::clock::Instant;

use crate::term::Heap;
use crate::term::error::{Error, Kind, Res};

#[derive(Default)]
pub(crate) struct Timers {
    /// The limits of the running `call_with_time_limit/2` goals.
    pub deadlines: Vec<Option<Instant>>,
    /// The counts at which the running `call_with_inference_limit/3` goals must stop.
    pub inference_limits: Vec<u64>,
    /// When the next goal of `alarm/3` is due.
    pub alarm: Option<Instant>,
    /// When a trial ends. Nothing can catch that.
    pub end: Option<Instant>,
    pub interrupt: Arc<AtomicBool>,
}

impl Timers {
    pub fn is_over(&self) -> bool {
        self.end.is_some_and(|end| Instant::now() >= end)
    }

    /// The first of the limits on time.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadlines.iter().chain([&self.end]).flatten().min().copied()
    }

    /// Raises the error for an interrupt or for a time limit that has passed.
    pub fn check(&mut self, heap: &mut Heap) -> Res<()> {
        if self.interrupt.load(Ordering::Relaxed) || self.is_over() {
            self.interrupt.store(false, Ordering::Relaxed);
            return Err(Kind::Abort.into());
        }
        // A limit fires once, so that cleanup goals can run.
        let fires =
            |slot: &mut Option<Instant>| slot.take_if(|deadline| Instant::now() >= *deadline).is_some();
        if self.deadlines.iter_mut().any(fires) {
            return Err(Error::ball(heap.term("time_limit_exceeded")));
        }
        Ok(())
    }
}
