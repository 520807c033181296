//! Learnt clauses. The *glue* of one is the number of depths that it spans.

use super::SHARE;

parameters! {
    /// The learnt clauses at which half are first deleted.
    FIRST_LIMIT: usize = 2000, in 10.0..=1e9;
    /// By how many that limit grows each time.
    LIMIT_STEP: usize = 100;
    /// Learnt clauses that span no more depths than this stay for good.
    CORE_GLUE: u32 = 2;
    /// Those that span no more depths than this count as four times as active.
    GOOD_GLUE: u32 = 6;
    /// The work that the analysis of one conflict may take. Minimising gets an eighth. Only reasons with thousands of
    /// atoms come near it.
    ANALYSIS_WORK: u64 = if cfg!(test) { 200 } else { 2_000_000 };
    /// The analysis may take so much more for each event of the branch.
    ANALYSIS_WORK_PER_FACT: u64 = if cfg!(test) { 8 } else { 64 };
    /// How far back a fact is traced to see whether a clause can do without it.
    DEEPEST_TRACE: u32 = 24, in 1.0..=1e3;
    /// The share of its activity that a literal keeps at each conflict.
    ACTIVITY_DECAY: f64 = 0.95, in SHARE;
    /// A literal that is in no clause is freed once its activity is below this share of what a conflict adds.
    IDLE_ACTIVITY: f64 = 1e-9, in 0.0..=1.0;
    /// A longer clause does not go to other threads.
    LONGEST_SHARED: usize = 60;
    /// Nor does one that spans more depths than this.
    MOST_SHARED_GLUE: u32 = 8;
    /// The learner of `onward` deletes no clause while looking at the learnt ones is less than this share of its work.
    CHEAP_SHARE: f64 = 0.4, in 0.0..=1.0;
    /// It does once its clauses have so many literals.
    MOST_KEPT_LITERALS: usize = 8_000_000;
}
