//! Which propagators a constraint gets, and how hard they try.

parameters! {
    /// Up to so many pairs of items, or of items and values, a global constraint has a literal for each pair. Those
    /// give learning something to name, and take up to a kilobyte each.
    MOST_PAIRS: usize = 90_000;
    /// Past this many tasks of a disjunctive the pairs are too many, and a time table does their work.
    MOST_PAIRED_TASKS: usize = 160;
    /// Past this many entries of a table, a literal for each row costs more than it gives.
    MOST_ENCODED_ENTRIES: usize = 40_000;
    /// Up to this many variables, a permutation gets a clause for each value.
    LARGEST_LISTED_PERMUTATION: usize = 400;
    /// With more rectangles than this no proof is in sight, and edge finding on them only slows the search down.
    MOST_STACKED: usize = 200;
    /// The most lines with edge finding that a rectangle crosses, on average.
    MOST_STACKINGS: usize = 8;
    /// Parity constraints are also solved together if there are so many.
    FEWEST_PARITIES: usize = 4;
    /// They are not if their matrix has more bits than this.
    MOST_PARITY_BITS: usize = 1 << 20;
    /// So many fruitless runs of a costly, redundant rule lengthen its pause by one run.
    MISSES_PER_SKIP: u32 = 24, in 1.0..=1e4;
    /// A fruitless run counts once more for every so many steps that it took.
    STEPS_PER_MISS: usize = 1000;
    /// The most runs that such a rule skips in a row.
    LONGEST_PAUSE: u32 = 100, in 1.0..=1e4;
    /// A variable creeps if a long propagation has lately taken less than one part in this many off its width.
    CREEPING_SHARE: i64 = 64;
    /// A program can see its domains, so there a propagation is given this many steps, about a tenth of a second,
    /// before the variables that creep are muted.
    STEPS_BEFORE_MUTING: u64 = if cfg!(test) { 1 << 12 } else { 1 << 23 };
    /// A column of a table with so many values may be stated by its runs of values that are alike.
    LEAST_RUN_VALUES: u64 = if cfg!(test) { 4 } else { 256 };
    /// It is if those are so long on average.
    LEAST_MEAN_RUN: usize = if cfg!(test) { 2 } else { 16 };
}
