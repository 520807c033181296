//! What the trust in each strategy is multiplied by. With 0 it gets no turn.

use super::WEIGHT;

parameters! {
    /// Completes a warm start.
    START: f64 = 1.0, in WEIGHT;
    /// Keeps what it can of a warm start that no longer fits.
    MEND: f64 = 1.0, in WEIGHT;
    /// Follows the model's branching, with learning. Without -f the search needs it.
    PHASES: f64 = 1.0, in WEIGHT;
    /// Branches on the literals that were most active in recent conflicts.
    ACTIVITY: f64 = 1.0, in WEIGHT;
    /// Follows the model's branching without learning. A long enumeration needs it.
    PLAIN: f64 = 1.0, in WEIGHT;
    /// Follows the model's branching without restarts, and forgets little.
    ONWARD: f64 = 1.0, in WEIGHT;
    /// Branch and cut.
    TREE: f64 = 1.0, in WEIGHT;
    /// Looks for solutions near the values of the relaxation, once the tree has solved it.
    DIVES: f64 = 1.0, in WEIGHT;
    /// Raises the bound by cores of the objective's terms.
    CORES: f64 = 1.0, in WEIGHT;
    /// Raises the bound by refuting the least costs, where the cost is no sum.
    FLOOR: f64 = 1.0, in WEIGHT;
    /// Searches with the model's symmetries broken.
    SYMMETRIC: f64 = 1.0, in WEIGHT;
    /// Searches neighbourhoods of the best solution.
    NEARBY: f64 = 1.0, in WEIGHT;
    /// Searches neighbourhoods of solutions that are no better than the best.
    DRIFT: f64 = 1.0, in WEIGHT;
    /// Solves neighbourhoods of a pool of solutions as reduced models.
    PARTS: f64 = 1.0, in WEIGHT;
    /// Local search.
    LOCAL: f64 = 1.0, in WEIGHT;
    /// Searches routes, schedules, packings and rosters by moves that keep their structure.
    STRUCTURED: f64 = 1.0, in WEIGHT;
    /// Enumerates where continuous variables tell solutions apart. Such an enumeration needs it.
    CONTINUUM: f64 = 1.0, in WEIGHT;
}
