//! Turns, and how far each strategy is trusted. The trust in `activity` is 1 at first.

use super::{SHARE, WEIGHT};

parameters! {
    /// The work between two looks at the clock and the other threads.
    SLICE: u64 = 200_000, in 1e3..=1e9;
    /// The length of a turn that is not measured in conflicts.
    TURN_WORK: u64 = 400_000, in 1e3..=1e9;
    /// The work before the strategies that need an engine of their own get a turn. Most models are solved by then.
    SECOND_ENGINE_DELAY: u64 = 2_000_000;
    /// For a large model, that delay is this much for each variable and constraint, as loading takes longer.
    DELAY_PER_ITEM: u64 = 100, in 1.0..=1e6;
    /// Before a strategy loads an engine, it is charged so many times the delay for one of that size.
    ENGINE_PRICE: f64 = 1.0, in WEIGHT;
    /// A method's grasp of a model is the share of it that the method can state, to this power. So a few stray
    /// constraints cost it little, and a third of the model nearly all.
    GRASP_POWER: f64 = 8.0, in WEIGHT;
    /// A strategy that may yet pay keeps this much trust.
    LEAST_TRUST: f64 = 0.05, in SHARE;
    /// The trust in activity once no better solution has come for long. It ends more searches than any other strategy.
    STUCK_ACTIVITY_TRUST: f64 = 1.6;
    /// The trust in the model's branching, while its clauses are as good as those of activity.
    PHASES_TRUST: f64 = 0.5;
    /// The trust in the model's branching without restarts, while its clauses are short and as good as those of activity.
    ONWARD_TRUST: f64 = 1.2;
    /// The most that it is multiplied by, for clauses that are better.
    MOST_ONWARD_LEAD: f64 = 2.5;
    /// The share of their trust that the phases keep beside it, as both follow the same branching.
    PHASES_BESIDE_ONWARD: f64 = 0.5, in SHARE;
    /// Where its clauses span more depths than this, its trust falls by the cube.
    ONWARD_GLUE: f64 = 6.0;
    /// Until there is a solution, activity is steered toward its longest branch for so many turns, and then as many not.
    TARGET_TURNS: u64 = 15;
    /// The turns after which a shorter branch may take the place of that one.
    TARGET_LIFETIME: u64 = 4;
    /// Where clauses span more depths than this, the searches for a proof lose trust in proportion.
    HOPEFUL_GLUE: f64 = 20.0;
    /// The share of their trust that those searches always keep.
    LEAST_HOPE: f64 = 0.15, in SHARE;
    /// A search is trusted by how much shallower its conflicts have become, to this power.
    NARROWING_POWER: f64 = 8.0, in WEIGHT;
    /// The least that its trust is multiplied by.
    LEAST_NARROWING: f64 = 0.7, in SHARE;
    /// The same for the search without restarts, which does little else than prove.
    LEAST_ONWARD_NARROWING: f64 = 0.3, in SHARE;
    /// The most.
    MOST_NARROWING: f64 = 12.0, in 1.0..=1e3;
    /// The most until there is a solution.
    MOST_EARLY_NARROWING: f64 = 5.0, in 1.0..=1e3;
    /// The conflicts after which that is half believed.
    NARROWING_CONFLICTS: u64 = 500;
    /// The share of the turns in which the terms of the cost are steered toward their best, not toward the best solution.
    OPTIMISTIC_TURNS: f64 = 0.25, in SHARE;
    /// The conflicts between restarts, times the Luby series.
    RESTART_SCALE: u64 = 50;
    /// The conflicts that the averages of glue and depth reach back over.
    GLUE_MEMORY: u64 = 5000;
    /// A search that follows the model takes this many improvements one by one before it aims further.
    IMPROVEMENTS_BEFORE_STRIDES: u64 = 50;
    /// From this many solutions on, enumeration stops learning: a clause for each would cost too much.
    MOST_BLOCKED_SOLUTIONS: u64 = 500;
    /// The share of a conflict's depths that its clause spans, above which learning may not pay.
    FUTILE_GLUE_SHARE: f64 = 0.8, in SHARE;
    /// The conflicts before that share is believed.
    FUTILE_CONFLICTS: u64 = 1000;
    /// The plain search is trusted while it looks set to end within this many times the work so far.
    PLAIN_HORIZON: f64 = 3.0;
    /// The trust that it then gets.
    PLAIN_TRUST: f64 = 2.0;
    /// The same under -f, where that estimate is too often wrong to take as much from the other searches.
    FREE_PLAIN_TRUST: f64 = 0.5;
    /// The fruitless work after which the trust in a way to improve solutions has halved.
    PATIENCE: f64 = 1e6;
    /// A strategy that is closing the gap gets up to so many times its trust on top.
    CLOSING_BONUS: f64 = 10.0, in WEIGHT;
    /// Solutions count as still coming while the last one is no further back than this share of the work.
    STREAK_SHARE: f64 = 0.05, in SHARE;
    /// A rise of the bound earns this much of the bonus if it is as large as the gap that is left.
    BOUND_WORTH: f64 = 1.0, in WEIGHT;
    /// The share of the work so far that counts as lately.
    RECENT_SHARE: f64 = 0.2, in SHARE;
    /// The least trust in a way to improve solutions.
    LEAST_PROMISE: f64 = 0.12;
    /// What it gets on top for having found solutions where the others were stuck.
    MERIT_TRUST: f64 = 0.8, in WEIGHT;
    /// The trust in cores once they have closed nearly half of the gap.
    CORE_TRUST: f64 = 0.7;
    /// Cores start as if the part of the gap that they have closed were this many times the part that is left.
    FIRST_CORE_ODDS: f64 = 0.3;
    /// Those odds count up to this.
    MOST_CORE_ODDS: f64 = 2.0;
    /// Once cores have closed this share of the gap and are hard to find, activity searches on the cost as they left it.
    BOOSTING_SHARE: f64 = 0.1, in SHARE;
    /// The conflicts that may go to showing that a core can spare one member.
    SHRINKING_CONFLICTS: u64 = 10;
    /// Lighter terms join the assumptions after so many searches that have found neither a core nor a solution.
    MISSES_PER_STRATUM: u64 = 3;
    /// The conflicts that may go to refuting the least values of a term, or of the cost.
    FLOOR_CONFLICTS: u64 = 100;
    /// The trust in doing so for the cost, while that raises the bound.
    FLOOR_TRUST: f64 = 0.25;
    /// Symmetries are looked for after so many times the delay of a second engine.
    SYMMETRY_DELAYS: u64 = 10, in 1.0..=1e3;
    /// Looking for them takes at most one part in this many of the work so far.
    SYMMETRY_SHARE: u64 = 4;
    /// If that ran out, they are looked for again at so many times the work.
    SYMMETRY_RETRY: u64 = 4, in 2.0..=1e3;
    /// The trust in the search that breaks symmetries, while its clauses are short.
    SYMMETRY_TRUST: f64 = 1.5;
    /// The failures for which a subset of constraints is tried by assumptions, before it is loaded by itself.
    SWITCHED_FAILURES: u64 = 2000;
    /// The work for each stage of that.
    SWITCHED_WORK: u64 = 50_000_000;
    /// The work for each way to make a solution of a warm start, besides what grows with the model.
    STARTING_WORK: u64 = 30_000_000;
    /// Past this many variables, picking the best of them at each node costs too much.
    MOST_RANKED_VARS: usize = 3000;
    /// Past this many, they are ranked by domain over weight only after a failure, or when the best are all fixed.
    LONGEST_SCAN: usize = 200;
    /// Where the solver chooses how to branch, it halves a domain that is wider than this.
    WIDEST_UNHALVED: i64 = 100;
    /// Subproblems for each worker. With many, their very uneven sizes average out.
    REGIONS_PER_WORKER: usize = 64, in 1.0..=1e4;
    /// How many of a shard's subproblems come from the split that all shards make alike.
    COMMON_REGIONS_PER_SHARD: usize = 16, in 1.0..=1e4;
    /// The most subproblems of that split, as each costs every shard some propagation.
    MOST_COMMON_REGIONS: usize = 512, in 1.0..=1e6;
}
