//! The linear relaxation, and the strategies that go by it.

use super::SHARE;

parameters! {
    /// The multiplications that take as long as one unit of work.
    OPERATIONS_PER_WORK: u64 = 12, in 1.0..=1e3;
    /// The work between two looks at the clock within a solve.
    SOLVE_SLICE: u64 = 500_000, in 1e3..=1e9;
    /// The most work that goes to finding bounds for unbounded integers.
    BOUNDING_WORK: u64 = 5_000_000;

    /// No more rows are made once they have this many entries.
    MOST_ENTRIES: usize = 1_000_000;
    /// The most values of one variable that get a column each.
    MOST_ENCODED_VALUES: u64 = 2500, in 2.0..=1e6;
    /// The most such columns in all.
    MOST_VALUE_COLUMNS: u64 = 300_000, in 100.0..=1e9;
    /// Up to so many values, any mention of one gives them all a column.
    FEW_VALUES: u64 = 12;
    /// Up to so many values, a condition on the equality of two variables gets rows for each value.
    MOST_COMPARED_VALUES: u64 = 12, in 1.0..=1e4;
    /// The most rows of a table that get a column each.
    MOST_SHARES: usize = 5000;
    /// The same for the moves of an unrolled automaton.
    MOST_MOVES: usize = 20_000, in 1.0..=1e8;
    /// An item of an array of constants is replaced by its sum, rather than given a column, up to so many mentions.
    MOST_SUBSTITUTED_MENTIONS: u32 = 3;
    /// A larger coefficient for a condition says next to nothing, and spoils the precision.
    LARGEST_BIG_M: f64 = 1e6;

    /// The solves between two clean-ups of the rows.
    CLEAN_UP_INTERVAL: u32 = 25;
    /// The clean-ups that a slack row stays loaded for.
    ROW_PATIENCE: u32 = 2;
    /// The clean-ups that a slack cut is kept for.
    CUT_LIFETIME: u32 = 20;
    /// So many more broken rows may be loaded at once than are loaded already.
    LEAST_LOADED_BATCH: usize = 200;
    /// The most solves at one node.
    MOST_NODE_ROUNDS: u32 = 40, in 1.0..=1e4;

    /// A pseudo-cost is trusted once it is the mean of so many gains.
    RELIABLE_TRIALS: u32 = 2;
    /// The most columns that are tried at a node before one is branched on.
    MOST_TRIALS: usize = 20;
    /// The most that are tried in a row without finding a better one.
    TRIAL_LOOKAHEAD: usize = 6;
    /// The pivots of one such trial.
    TRIAL_PIVOTS: u64 = 25;

    /// Beside a search that it does not steer, the relaxation gets one part in this many of the work.
    THRIFTY_SHARE: u64 = 25;
    /// For each conflict that it finds there, it gets so many times the work of that solve on top.
    CONFLICT_REWARD: u64 = 8, in 1.0..=1e3;

    /// The work before a model that is all linear is relaxed. Many are solved by then.
    LINEAR_DELAY: u64 = 100_000;
    /// A model without a cost is relaxed at the latest after so many times the delay of a second engine.
    MOST_DELAYS: u64 = 16;
    /// The trust in branch and cut at the start, for a model that is all linear.
    LINEAR_TRUST: f64 = 4.0;
    /// The same if it has neither a cost to bound nor reals to give values, so that it can only find contradictions.
    REFUTING_TRUST: f64 = 1.0;
    /// The same for a model that is not linear at all. Any other lies between the two.
    TRIAL_TRUST: f64 = 0.25;
    /// The work at the root after which that trust has halved, unless the bound is rising.
    TRIAL_WORK: f64 = 8e6;
    /// The odds of the part of the gap that the relaxation closes to the part that is left, at which the trust is the
    /// square root of that at the start.
    FAIR_ODDS: f64 = 4.0;
    /// The share of its trust that it keeps without a solution, if it has not raised the bound.
    IDLE_TRUST: f64 = 0.0625, in SHARE;
    /// The share that it keeps when its bound has ceased to rise, for a model that is not linear at all.
    STALLED_TRUST: f64 = 0.15, in SHARE;
    /// The share of that which it keeps, while on trial, if another strategy has a better bound.
    LAGGING_TRUST: f64 = 0.25, in SHARE;
    /// The least trust in branch and cut.
    LEAST_TREE_TRUST: f64 = 0.01, in SHARE;
    /// The most trust that it can earn.
    MOST_TREE_TRUST: f64 = 16.0, in 2.0..=1e9;
    /// The tree goes on downward while a node's estimate is within this share of the gap.
    PLUNGE_SHARE: f64 = 0.4, in SHARE;
    /// Past this many open nodes, the tree is searched depth first so that it grows no more.
    MOST_OPEN_NODES: usize = 1_000_000;
    /// The relaxation is built anew once this share of its columns is fixed.
    REBUILDING_SHARE: f64 = 0.3, in SHARE;
    /// The conflicts of one dive.
    DIVE_CONFLICTS: u64 = 30;
    /// The share of the dives and roundings that keep a part of the best solution instead, once there is one.
    NEARBY_DIVES: f64 = 0.7, in SHARE;
}
