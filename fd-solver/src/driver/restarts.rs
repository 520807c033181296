//! Restart schedules.

use crate::search::plan::Restart;

impl Restart {
    /// The failures that are allowed in the run with this number, from 0.
    pub(in crate::driver) fn allowance(self, run: u64) -> u64 {
        let failures = match self {
            Self::Never => u64::MAX,
            Self::Constant(scale) => scale,
            Self::Linear(scale) => scale.saturating_mul(run + 1),
            Self::Geometric(base, scale) => (scale as f64 * base.powf(run as f64)) as u64,
            Self::Luby(scale) => scale.saturating_mul(luby(run + 1)),
        };
        failures.max(1)
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …, counting from 1.
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn schedules_follow_their_series() {
        let first = |restart: Restart| (0..8).map(|run| restart.allowance(run)).collect::<Vec<_>>();
        assert_eq!(first(Restart::Luby(10)), [10, 10, 20, 10, 10, 20, 40, 10]);
        assert_eq!(first(Restart::Linear(2)), [2, 4, 6, 8, 10, 12, 14, 16]);
        assert_eq!(first(Restart::Geometric(2.0, 3)), [3, 6, 12, 24, 48, 96, 192, 384]);
    }
}
