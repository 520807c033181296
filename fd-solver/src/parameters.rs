//! The constants that tune the search. None of them affects whether an answer is right.
//!
//! *Work* is counted in the units of `Engine::work`, of which a million take about 15 ms.

/// Turns, and the strategies that use the shared learner.
pub(crate) mod search {
    /// The work between two looks at the clock and the other threads.
    pub const SLICE: u64 = 200_000;
    /// The length of a turn that is not measured in conflicts.
    pub const TURN_WORK: u64 = 400_000;
    /// The work before the strategies that need an engine of their own get a turn. Most models are solved by then.
    pub const SECOND_ENGINE_DELAY: u64 = 2_000_000;
    /// For a large model, it is this much for each variable and constraint.
    pub const DELAY_PER_ITEM: u64 = 200;
    /// A strategy that may yet pay keeps this much trust, where that in activity is 1.
    pub const LEAST_TRUST: f64 = 0.05;
    /// The trust in the model's branching, while its clauses are as good as those of activity.
    pub const PHASES_TRUST: f64 = 0.5;
    /// Where clauses span more depths than this, the searches for a proof lose trust in proportion, down to this share.
    pub const HOPEFUL_GLUE: f64 = 20.0;
    pub const LEAST_HOPE: f64 = 0.15;
    /// The share of the turns in which the terms of the cost are steered toward their best, not toward the best solution.
    pub const OPTIMISTIC_TURNS: f64 = 0.25;
    /// The conflicts between restarts, times the Luby series.
    pub const RESTART_SCALE: u64 = 50;
    /// The conflicts that the averages of glue and depth reach back over.
    pub const GLUE_MEMORY: u64 = 5000;
    /// A search that follows the model takes this many improvements one by one before it aims further.
    pub const IMPROVEMENTS_BEFORE_STRIDES: u64 = 50;
    /// From this many solutions on, enumeration stops learning: a clause for each would cost too much.
    pub const MOST_BLOCKED_SOLUTIONS: u64 = 500;
    /// Each time that the work has doubled, one part in this many goes to probing.
    pub const PROBING_SHARE: u64 = 20;
    /// The share of a conflict's depths that its clause spans, above which learning may not pay.
    pub const FUTILE_GLUE_SHARE: f64 = 0.8;
    /// The plain search is trusted while it looks set to end within this many times the work so far.
    pub const PLAIN_HORIZON: f64 = 3.0;
    /// The fruitless work after which the trust in a way to improve solutions has halved.
    pub const PATIENCE: f64 = 1e6;
    /// While solutions keep coming, the strategy that gains most for its work gets so many times its trust on top.
    pub const STREAK_BONUS: f64 = 10.0;
    /// They count as coming while the last one is no further back than this share of the work.
    pub const STREAK_SHARE: f64 = 0.05;
    /// The share of the work so far that counts as lately.
    pub const RECENT_SHARE: f64 = 0.2;
    /// The least trust in a way to improve solutions, and what it gets on top for a full merit.
    pub const LEAST_PROMISE: f64 = 0.12;
    pub const MERIT_TRUST: f64 = 0.8;
    /// The trust in shortening clauses, and the least conflicts between its turns.
    pub const TIDYING_TRUST: f64 = 0.2;
    pub const TIDYING_INTERVAL: u64 = 300;
    /// The trust in cores once they have closed nearly half of the gap.
    pub const CORE_TRUST: f64 = 0.7;
    /// A leap aims up to this share of the way from the best cost to the bound, and keeps its aim for so many turns.
    pub const LONGEST_LEAP: f64 = 0.7;
    pub const TURNS_PER_LEAP: u64 = 16;
    /// The conflicts that may go to showing that a core can spare one member.
    pub const SHRINKING_CONFLICTS: u64 = 10;
    /// Past this many variables, picking the best of them at each node costs too much.
    pub const MOST_RANKED_VARS: usize = 3000;
    /// Past this many, they are ranked by domain over weight only after a failure, or when the best are all fixed.
    pub const LONGEST_SCAN: usize = 200;
    /// Subproblems for each worker. With many, their very uneven sizes average out.
    pub const REGIONS_PER_WORKER: usize = 64;
    /// Of a shard's subproblems, how many come from the split that all shards make alike, and the most that this
    /// split makes in all. Each costs every shard some propagation.
    pub const COMMON_REGIONS_PER_SHARD: usize = 16;
    pub const MOST_COMMON_REGIONS: usize = 512;
}

/// Searching near a solution.
pub(crate) mod neighbourhoods {
    /// The conflicts that one neighbourhood may take.
    pub const CONFLICTS: u64 = 50;
    /// The share of the variables that each kind sets free at first.
    pub const FIRST_FREED: f64 = 0.2;
    /// Up to so many of the model's phases are also kept alone, if they have so many variables.
    pub const MOST_GROUPS: usize = 3;
    pub const LEAST_GROUP: usize = 8;
    /// A variable with fewer values is not taken for a time.
    pub const LEAST_HORIZON: i64 = 16;
    /// The work that an untried kind is taken to need for half a gain.
    pub const MERIT_PRIOR: f64 = 3e5;
    /// The share of the record that is left after each gain.
    pub const MERIT_MEMORY: f64 = 0.95;
    /// The most work that goes to finding the variables near another.
    pub const MOST_SEARCH_WORK: u64 = 50_000;
    /// The steps of the first run of drifting.
    pub const FIRST_RUN: u64 = 200;
    /// The conflicts of one of its steps, and the share of them that are steered toward the current solution.
    pub const STEP_CONFLICTS: u64 = 30;
    pub const GUIDED_STEPS: f64 = 0.7;
    /// The mean allowance for a worse solution at the start of a run, in typical gains.
    pub const HEATS: [f64; 3] = [0.2, 0.5, 1.2];
}

/// Local search.
pub(crate) mod local {
    /// The terms that take as long to look at as one unit of work.
    pub const OPERATIONS_PER_WORK: u64 = 8;
    /// A problem with more terms than this is left to the other strategies.
    pub const MOST_TERMS: u64 = 3_000_000;
    /// Values beyond this are not tried, so that no sum overflows.
    pub const WIDEST_DOMAIN: i64 = 1 << 36;
    /// The most definitions between a row and the variable that is changed for it.
    pub const DEEPEST_DESCENT: usize = 30;
    /// The most terms of a long row that are drawn to find one that can mend it.
    pub const MOST_SAMPLED_TERMS: usize = 64;
    /// The random moves by which a typical change of the cost is estimated.
    pub const SCALE_SAMPLES: usize = 50;
    /// A run has so many stages, times this for each run before it. A turn has so many.
    pub const FIRST_STAGES: f64 = 12.0;
    pub const RUN_GROWTH: f64 = 1.3;
    pub const STAGES_PER_TURN: u64 = 8;
    /// What a typical change of the cost weighs at first, where a broken row weighs 1.
    pub const FIRST_COST_WEIGHT: f64 = 0.7;

    /// How a run of jumps raises the weights where no move gains, and the most steps that a variable then rests for.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Pace {
        pub row_step: f32,
        pub cost_step: f64,
        pub tenure: usize,
    }
    /// No one pace suits all problems.
    pub const PACES: [Pace; 3] = [
        Pace { row_step: 0.3, cost_step: 0.003, tenure: 3 },
        Pace { row_step: 1.0, cost_step: 0.01, tenure: 10 },
        Pace { row_step: 0.3, cost_step: 0.03, tenure: 3 },
    ];
    /// The moves that a jump chooses from, and the share of them that go on to mend a row that they break.
    pub const JUMP_SAMPLES: usize = 8;
    pub const JUMP_FOLLOW_UPS: f64 = 0.3;

    /// The heat at the start and at the end of a run of annealing.
    pub const HEAT: (f64, f64) = (0.4, 0.1);
    /// The shares of its moves that aim at a broken row, and that may go on to mend what they break.
    pub const AIMED_MOVES: f64 = 0.1;
    pub const ANNEALING_FOLLOW_UPS: f64 = 0.1;
    /// The steps of a sweep, for each variable.
    pub const SWEEP: u64 = 4;
    /// By what the weight of the cost grows after a sweep that has met a solution. After any other, by what it shrinks
    /// and that of each broken row grows.
    pub const EASING: f64 = 1.015;
    pub const PRESSING: f64 = 1.01;
    pub const BROKEN_GROWTH: f32 = 1.02;

    /// The conflicts that the learner may spend on repairing what local search has found.
    pub const CHECKING_CONFLICTS: u64 = 20;
}

/// Local search on sums of tables.
pub(crate) mod flips {
    /// The most values of a variable that gets tables.
    pub const MOST_TABLED_VALUES: u64 = 64;
    /// The most variables of a broken row that are tried for mending it, and moves that are tried for a lower cost.
    pub const MOST_MENDING_VARS: usize = 64;
    pub const MOST_CHEAPENING_MOVES: usize = 256;
    /// What a typical change of the cost weighs at first, where a broken row weighs 1.
    pub const FIRST_PRICE: f64 = 0.7;
    /// The share of the way by which the price follows what each move for a lower cost has paid.
    pub const PRICE_STEP: f64 = 0.01;

    /// By how much the weight of a broken row rises at each step, and for how many steps a variable rests after a move.
    #[derive(Clone, Copy)]
    pub struct Pace {
        pub row_step: f64,
        pub least_rest: u64,
        pub more_rests: usize,
    }
    pub const PACES: [Pace; 3] = [
        Pace { row_step: 1.0, least_rest: 1, more_rests: 3 },
        Pace { row_step: 0.1, least_rest: 1, more_rests: 3 },
        Pace { row_step: 1.0, least_rest: 2, more_rests: 8 },
    ];

    /// The heat at the start and at the end of a run of annealing.
    pub const HEAT: (f64, f64) = (0.25, 0.12);
    /// By what the price grows after a sweep that has met a solution, and by what it shrinks after any other.
    pub const EASING: f64 = 1.01;
    pub const PRESSING: f64 = 1.0003;
}

/// Propagators.
pub(crate) mod propagation {
    /// Up to so many pairs of items, or of items and values, a global constraint has a literal for each pair. Those
    /// give learning something to name, and take up to a kilobyte each.
    pub const MOST_PAIRS: usize = 90_000;
    /// Parity constraints are also solved together if there are so many, and their matrix has no more bits than this.
    pub const FEWEST_PARITIES: usize = 4;
    pub const MOST_PARITY_BITS: usize = 1 << 20;
    /// A variable creeps if a long propagation has lately taken less than one part in this many off its width.
    pub const CREEPING_SHARE: i64 = 64;
    /// A program can see its domains, so there a propagation is first given this many steps, about a tenth of a second.
    pub const STEPS_BEFORE_MUTING: u64 = if cfg!(test) { 1 << 12 } else { 1 << 23 };
    /// The most rounds of merging variables and then constraints. Each takes a pass over the model.
    pub const MOST_PRESOLVE_ROUNDS: usize = 8;
}

/// Learnt clauses.
pub(crate) mod clauses {
    /// The learnt clauses at which half are first deleted, and by how many that limit then grows.
    pub const FIRST_LIMIT: usize = 2000;
    pub const LIMIT_STEP: usize = 100;
    /// Learnt clauses that span no more depths than this stay for good.
    pub const CORE_GLUE: u32 = 2;
    /// Those that span no more than this count as four times as active.
    pub const GOOD_GLUE: u32 = 6;
    /// Those that span no more than this, and are no longer than this, are vivified.
    pub const VIVIFIED_GLUE: u32 = 8;
    pub const LONGEST_VIVIFIED: u32 = 100;
    /// The work that the analysis of one conflict may take, and more for each event of the branch. Minimising gets an
    /// eighth. Only reasons with thousands of atoms come near it, so the tests take less.
    pub const ANALYSIS_WORK: u64 = if cfg!(test) { 200 } else { 2_000_000 };
    pub const ANALYSIS_WORK_PER_FACT: u64 = if cfg!(test) { 8 } else { 64 };
    /// The share of its activity that a literal keeps at each conflict.
    pub const ACTIVITY_DECAY: f64 = 0.95;
    /// A literal that is in no clause is freed once its activity is below this share of what a conflict adds.
    pub const IDLE_ACTIVITY: f64 = 1e-9;
    /// Learnt clauses that are no longer than this, and span no more depths than this, go to other threads.
    pub const LONGEST_SHARED: usize = 60;
    pub const MOST_SHARED_GLUE: u32 = 8;
}

/// The linear relaxation, and the strategies that go by it.
pub(crate) mod linear {
    /// The multiplications that take as long as one unit of work.
    pub const OPERATIONS_PER_WORK: u64 = 12;
    /// The work between two looks at the clock within a solve.
    pub const SOLVE_SLICE: u64 = 500_000;
    /// The most work that goes to finding bounds for unbounded integers.
    pub const BOUNDING_WORK: u64 = 5_000_000;

    /// No more rows are made once they have this many entries.
    pub const MOST_ENTRIES: usize = 1_000_000;
    /// The most values of one variable, and of all together, that get a column each.
    pub const MOST_ENCODED_VALUES: u64 = 2500;
    pub const MOST_VALUE_COLUMNS: u64 = 300_000;
    /// Up to so many values, any mention of one gives them all a column.
    pub const FEW_VALUES: u64 = 12;
    /// Up to so many values, a condition on the equality of two variables gets rows for each value.
    pub const MOST_COMPARED_VALUES: u64 = 12;
    /// The most rows of a table, or moves of an unrolled automaton, that get a column each.
    pub const MOST_SHARES: usize = 5000;
    /// An item of an array of constants is replaced by its sum, rather than given a column, up to so many mentions.
    pub const MOST_SUBSTITUTED_MENTIONS: u32 = 3;
    /// A larger coefficient for a condition says next to nothing, and spoils the precision.
    pub const LARGEST_BIG_M: f64 = 1e6;

    /// The solves between two clean-ups, the clean-ups that a slack row stays loaded for, and that a cut is kept for.
    pub const CLEAN_UP_INTERVAL: u32 = 25;
    pub const ROW_PATIENCE: u32 = 2;
    pub const CUT_LIFETIME: u32 = 20;
    /// So many more broken rows may be loaded at once than are loaded already.
    pub const LEAST_LOADED_BATCH: usize = 200;

    pub const MOST_CUTS_IN_ROUND: usize = 100;
    /// The least distance that a cut has to move the values by.
    pub const LEAST_EFFICACY: f64 = 1e-4;
    /// The cosine between two cuts above which only the deeper one is taken.
    pub const MOST_PARALLEL: f64 = 0.9;
    /// The greatest ratio between two coefficients of a cut.
    pub const WIDEST_CUT_RANGE: f64 = 1e6;
    /// The rows of the tableau that a round looks at, and the entries of a cut beyond a tenth of the columns.
    pub const MOST_GOMORY_ROWS: usize = 50;
    pub const LONGEST_GOMORY_CUT: usize = 100;
    /// The most rows that are added up for one rounding cut.
    pub const LONGEST_PATH: usize = 6;
    /// The most work that one round spends on paths, and on cliques.
    pub const PATH_WORK: u64 = 1_000_000;
    pub const CLIQUE_WORK: u64 = 300_000;
    /// Rounds of cuts end at this number, or when three together add less than this share of what they have gained,
    /// or of the gap that is left.
    pub const MOST_CUT_ROUNDS: usize = 60;
    pub const LEAST_CUT_GAIN: f64 = 0.03;
    /// The most solves at one node.
    pub const MOST_NODE_ROUNDS: u32 = 40;

    /// A value this near to a whole number is not branched on.
    pub const INTEGRALITY: f64 = 1e-6;
    /// A pseudo-cost is trusted once it is the mean of so many gains.
    pub const RELIABLE_TRIALS: u32 = 2;
    /// The most columns that are tried at a node, and that are tried in a row without finding a better one.
    pub const MOST_TRIALS: usize = 20;
    pub const TRIAL_LOOKAHEAD: usize = 6;
    pub const TRIAL_PIVOTS: u64 = 25;

    /// Beside a search that it does not steer, the relaxation gets one part in this many of the work. For each
    /// conflict that it finds, it gets so many times the work of that solve on top.
    pub const THRIFTY_SHARE: u64 = 25;
    pub const CONFLICT_REWARD: u64 = 8;

    /// The work before a model that is all linear is relaxed. Many are solved by then.
    pub const LINEAR_DELAY: u64 = 100_000;
    /// The trust in branch and bound at the start, for a model that is all linear and for another.
    pub const LINEAR_TRUST: f64 = 4.0;
    pub const TRIAL_TRUST: f64 = 0.25;
    /// The least and the most trust that it can earn.
    pub const TREE_TRUST: (f64, f64) = (0.01, 16.0);
    /// The tree goes on downward while a node's estimate is within this share of the gap.
    pub const PLUNGE_SHARE: f64 = 0.4;
    /// Past this many open nodes, the tree is searched depth first so that it grows no more.
    pub const MOST_OPEN_NODES: usize = 1_000_000;
    /// The relaxation is built anew once this share of its columns is fixed.
    pub const REBUILDING_SHARE: f64 = 0.3;
    /// The conflicts of one dive.
    pub const DIVE_CONFLICTS: u64 = 30;
}

/// Finding and breaking symmetries.
pub(crate) mod symmetry {
    /// They are looked for after so many times the delay of a second engine.
    pub const DELAYS: u64 = 10;
    /// That takes at most one part in this many of the work so far. If it ran out, it is tried again at so many times
    /// the work.
    pub const SHARE: u64 = 4;
    pub const RETRY_GROWTH: u64 = 4;
    /// The trust in the search that breaks them, while its clauses are short.
    pub const TRUST: f64 = 1.5;
    /// The values of a variable that has more than this cannot trade places.
    pub const MOST_VALUES: u64 = 64;
    /// A larger graph is given up. Building one takes so much work for each edge.
    pub const MOST_EDGES: u64 = 1_000_000;
    pub const WORK_PER_EDGE: u64 = 10;
    /// Of each symmetry, so many points are compared with their images.
    pub const LONGEST_PREFIX: usize = 100;
}
