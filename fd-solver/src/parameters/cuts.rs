//! Cuts for the linear relaxation.

use super::SHARE;

parameters! {
    /// The most rounds of cuts at the root.
    MOST_CUT_ROUNDS: usize = 60;
    /// The rounds end when three together add less than this share of what all have gained, or of the gap that is left.
    LEAST_CUT_GAIN: f64 = 0.03, in SHARE;
    /// The most cuts of one round.
    MOST_CUTS_IN_ROUND: usize = 100;
    /// The least distance that a cut has to move the values by.
    LEAST_EFFICACY: f64 = 1e-4;
    /// The cosine between two cuts above which only the deeper one is taken.
    MOST_PARALLEL: f64 = 0.9, in SHARE;
    /// The greatest ratio between two coefficients of a cut, as more spoils the precision.
    WIDEST_CUT_RANGE: f64 = 1e6, in 1.0..=1e9;
    /// The rows of the tableau that a round of Gomory cuts looks at.
    MOST_GOMORY_ROWS: usize = 50;
    /// The most entries of such a cut, beyond a tenth of the columns.
    LONGEST_GOMORY_CUT: usize = 100;
    /// The most rows that are added up for one rounding cut. Twice as many are mixed.
    LONGEST_PATH: usize = 6;
    /// The most divisors that are tried for it.
    MOST_DIVISORS: usize = 8;
    /// The most work that one round spends on such sums.
    PATH_WORK: u64 = 1_000_000;
    /// The most work that one round spends on probing the fractional 0..1 columns.
    PROBING_WORK: u64 = 2_000_000;
    /// The most work that one round spends on cliques, and on implied bounds.
    CLIQUE_WORK: u64 = 300_000;
    /// The most subtour cuts of one round.
    MOST_SUBTOURS: usize = 30;
    /// The most triangle cuts of one round.
    MOST_TRIANGLES: usize = 400;
    /// The most work that one round spends on those.
    TRIANGLE_WORK: u64 = 20_000_000;
}
