//! Searching near a solution.

use super::SHARE;

parameters! {
    /// The conflicts that one neighbourhood may take.
    CONFLICTS: u64 = 50;
    /// Those that it may take for each solution after its first.
    FURTHER_CONFLICTS: u64 = 20;
    /// The share of the variables that each kind sets free at first.
    FIRST_FREED: f64 = 0.2, in SHARE;
    /// Up to so many of the model's phases are also kept alone.
    MOST_GROUPS: usize = 3;
    /// The fewest variables that make a group of their own.
    LEAST_GROUP: usize = 8;
    /// A variable with fewer values is not taken for a time.
    LEAST_HORIZON: i64 = 16;
    /// The work that an untried kind is taken to need for half a gain.
    MERIT_PRIOR: f64 = 3e5;
    /// The share of each kind's record that is left after each gain.
    MERIT_MEMORY: f64 = 0.95, in SHARE;
    /// The most work that goes to finding the variables near another.
    MOST_SEARCH_WORK: u64 = 50_000;
    /// The solutions that reduced models are made around.
    POOL_SIZE: usize = 6, in 1.0..=1e3;
    /// The work that one reduced model may take.
    PART_WORK: u64 = 1_000_000;
    /// In a large model it is so many times the work of reducing that.
    PART_REDUCTIONS: u64 = 3;
    /// The steps of the first run of drifting.
    FIRST_RUN: u64 = 200;
    /// The conflicts of one step of drifting.
    STEP_CONFLICTS: u64 = 30;
    /// The share of those steps that are steered toward the current solution.
    GUIDED_STEPS: f64 = 0.7, in SHARE;
    /// The mean allowance for a worse solution at the start of the first run, in typical gains.
    HEAT: f64 = 0.5;
    /// Early in each run it is adjusted so that this share of the steps go to a worse solution.
    UPHILL_STEPS: f64 = 0.15, in SHARE;
}
