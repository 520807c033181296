//! The searches that keep the structure of routes, schedules, packings and rosters.

use super::{SHARE, WEIGHT};

parameters! {
    /// The trust in such a search while it holds the best solution and has lately improved it.
    TRUST: f64 = 8.0, in WEIGHT;
    /// The share of that trust that it keeps while another strategy holds the best solution.
    BEATEN_SHARE: f64 = 0.25, in SHARE;
    /// Its trust has halved once it has gone so many times as long without a solution as it took to find the last.
    PATIENCE: f64 = 2.0;
    /// A model with more entries than this is first searched by its structure, and is loaded only later.
    LARGE_MODEL: u64 = 20_000;
    /// The work before then is the square of its entries, times this. So 100,000 wait for a second or two.
    LOADING_DELAY: f64 = 0.01, in WEIGHT;
    /// The strategies that need another engine wait so many times as long.
    ENGINE_DELAYS: u64 = 4, in 1.0..=1e3;
    /// The constraints and terms that may be looked at to recognise a structure, for each entry of the model.
    READING_PER_ENTRY: u64 = 20, in 1.0..=1e6;
    /// Between two solutions that it reports, it searches for so many times the work of completing one.
    REPORT_INTERVAL: u64 = 5;
    /// The work that may go to finding values for the variables that a structure leaves open.
    COMPLETING_WORK: u64 = 300_000;

    /// The most stops of a route problem. Each quantity along the routes takes a matrix.
    MOST_STOPS: usize = 4000, in 1.0..=4000.0;
    /// The stops that are taken out in one step, on average.
    MEAN_RUIN: f64 = 10.0, in 1.0..=1e3;
    /// The most of them that are in a row.
    LONGEST_STRING: f64 = 10.0, in 1.0..=1e3;
    /// The share of the steps that first try to reverse a stretch, or to exchange the ends of two routes.
    REWIRINGS: f64 = 0.3, in SHARE;
    /// A stop is first tried beside so many of its neighbours.
    NEAR_STOPS: usize = 10;
    /// The share of the places that are passed over when a stop is put back.
    BLINKS: f64 = 0.01, in SHARE;
    /// The steps of the first run of annealing, for each stop.
    FIRST_STEPS: u64 = 20;
    /// Each run is so many times as long as the one before.
    RUN_GROWTH: f64 = 2.0, in 1.0..=10.0;
    /// The share of the cooling that the first run from a warm start leaves out. Each later run leaves out that share of it.
    CHILL: f64 = 0.5, in SHARE;
    /// The heat at which a run starts, in mean legs.
    FIRST_HEAT: f64 = 1.0;
    /// The heat at which it ends.
    LAST_HEAT: f64 = 0.015;
    /// The weight of a limit settles where it is kept in this share of the steps.
    KEPT_SHARE: f64 = 0.5, in SHARE;

    /// A variable with more values than this is not taken for the mode of a task.
    MOST_MODES: u64 = 128, in 2.0..=1e4;
    /// The schedules in the first population, which doubles whenever it has stopped gaining.
    FIRST_POPULATION: usize = 2, in 1.0..=1e4;
    /// The children without a gain after which it has, for each of its members.
    FRUITLESS_CHILDREN: usize = 40;
    /// The same, where each child is improved by tabu search.
    FRUITLESS_RUNS: usize = 2;
    /// The moves without a gain after which a tabu search ends.
    TABU_STALL: u64 = 10_000;
    /// The least moves for which one may not be taken back.
    LEAST_TENURE: u64 = 6;
    /// The most that it is longer by, at random.
    MORE_TENURE: usize = 6;

    /// The diagrams of a roster may take so many steps to build, for each term of its constraints.
    STEPS_PER_TERM: usize = 60;
    /// The partial paths that are kept at each cell of a line.
    BEAM_WIDTH: usize = 6, in 1.0..=1e4;
    /// The same, while the line does not keep its limits.
    FIRST_BEAM_WIDTH: usize = 32, in 1.0..=1e4;
    /// The most by which the toll on a total changes at one visit, as a share of the fine for breaking its limit.
    TOLL_STEP: f64 = 0.2, in SHARE;
    /// A longer line is mostly replaced in windows of so many cells.
    LONGEST_WINDOW: usize = 56, in 1.0..=1e6;
    /// The share of the sweeps in which it is replaced whole.
    WHOLE_LINES: f64 = 0.2, in SHARE;
    /// The sweeps of the first run.
    FIRST_SWEEPS: u64 = 8;
    /// The noise at which a run starts, as a share of a high price of the model.
    FIRST_NOISE: f64 = 0.003;
    /// The noise at which it ends, as a share of a low price.
    LAST_NOISE: f64 = 0.05;
    /// How far the price of a change to a column may be from its toll when a run starts, as a share of a high price.
    FIRST_STIFFNESS: f64 = 0.008;
    /// The same when it ends.
    LAST_STIFFNESS: f64 = 1.0;
    /// The most by which the toll of a column changes in one sweep, as a share of that.
    COLUMN_STEP: f64 = 0.3;
    /// What a broken sum across the lines gains in weight at each sweep.
    STRESS: f64 = 0.5;
    /// The share of such gains that is lost at each sweep.
    RELIEF: f64 = 0.01, in SHARE;
    /// The factor of the fine on a total, when a line could not keep its limit.
    FINE_RISE: f64 = 1.2, in 1.0..=10.0;
    /// The factor when it could.
    FINE_FALL: f64 = 0.85, in SHARE;
}
