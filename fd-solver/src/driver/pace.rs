//! How fast a strategy raises its own bound.

use crate::parameters::search::TURN_WORK;

/// Its work and its bound, the last two times that its work had doubled, and now.
#[derive(Clone, Copy)]
pub(super) struct Pace([(u64, f64); 3]);

impl Pace {
    pub fn new(work: u64, bound: f64) -> Self {
        Self([(work, bound); 3])
    }

    pub fn note(&mut self, work: u64, bound: f64) {
        if self.0[2].0 >= 2 * self.0[1].0 {
            self.0.rotate_left(1);
        }
        self.0[2] = (work, bound);
    }

    pub fn work(&self) -> u64 {
        self.0[2].0
    }

    /// The share of the gap up to `best` that it would close with so much more work, if it kept its pace.
    pub fn prospect(&self, best: f64, work: u64) -> f64 {
        let [(then, earlier), _, (now, bound)] = self.0;
        let pace = (bound - earlier).max(0.0) / (now - then + 4 * TURN_WORK.get()) as f64;
        pace * work as f64 / (best - bound).max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rise_is_forgotten_once_the_work_has_doubled_twice() {
        let (mut pace, unit) = (Pace::new(0, 0.0), 1_000_000_000);
        pace.note(unit, 50.0);
        assert!((pace.prospect(100.0, unit) - 1.0).abs() < 0.01);
        (2..=5).for_each(|turn| pace.note(turn * unit, 50.0));
        assert_eq!(pace.prospect(100.0, unit), 0.0);
    }
}
