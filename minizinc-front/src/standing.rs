//! How far a run has got, and what it has established at its end.

use fd_solver::{Bound, Contributions, Statistics, Status};

use crate::error::Error;
use crate::eval::Datum;

/// How far a search has got.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Standing {
    /// The solutions so far, whether given or passed over, without the repeats.
    pub solutions: u64,
    /// Of a `goal_hierarchy`, the position of the goal in hand. It is `None` in a shard and under `on_restart`, where the
    /// objective weighs all the goals.
    pub goal: Option<usize>,
    /// The objective or that goal in the best of them.
    pub best: Option<Bound>,
    /// What that objective is proved not to beat.
    pub bound: Option<Bound>,
    /// The work up to the latest report of progress, or to the end.
    pub statistics: Statistics,
}

/// What a run has established, besides any solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is no further solution.
    AllSolutions,
    /// There is no better solution.
    Optimal,
    /// There is no solution.
    Unsatisfiable,
    /// The objective improves without end.
    Unbounded,
    /// There are solutions, and there may be more or better ones.
    Satisfied,
    /// The search has ended without an answer.
    Unknown,
}

/// The end of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ending {
    /// What has been established, or what kept the solver from it, such as an overflow.
    pub verdict: Result<Verdict, Error>,
    /// Why the search ended.
    pub status: Status,
    /// How far it got.
    pub standing: Standing,
    /// What each strategy of the solver did.
    pub contributions: Contributions,
    /// The goals of a `goal_hierarchy` in the best solution, with the solve item's own objective last.
    pub goals: Vec<Attainment>,
}

/// What has become of one goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attainment {
    /// Its value.
    pub value: Datum,
    /// Whether it is proved that no solution is better in this goal or in an earlier one.
    pub is_optimal: bool,
}

pub(crate) fn number(bound: Bound) -> f64 {
    match bound {
        Bound::Int(value) => value as f64,
        Bound::Float(value) => value,
    }
}

impl Standing {
    /// The distance between the best value and the bound, as a share of the larger of the two.
    pub fn gap(&self) -> Option<f64> {
        let (distance, larger) = (self.distance()?, number(self.best?).abs().max(number(self.bound?).abs()));
        Some(if distance == 0.0 { 0.0 } else { distance / larger })
    }

    pub(crate) fn distance(&self) -> Option<f64> {
        Some(match (self.best?, self.bound?) {
            (Bound::Int(best), Bound::Int(bound)) => best.abs_diff(bound) as f64,
            (best, bound) => (number(best) - number(bound)).abs(),
        })
    }
}

impl Ending {
    /// The figures of the search, by the names that `hornbeam solve -s` gives them.
    pub fn statistics(&self) -> Vec<(String, Bound)> {
        let (standing, work, count) =
            (&self.standing, &self.standing.statistics, |count: u64| Bound::Int(count as i64));
        let counts = [
            ("nSolutions", work.solutions),
            ("nodes", work.nodes),
            ("failures", work.failures),
            ("restarts", work.restarts),
            ("propagations", work.propagations),
            ("nogoods", work.nogoods),
            ("peakDepth", work.peak_depth),
        ];
        let values = [
            ("objective", standing.best),
            ("objectiveBound", standing.bound),
            ("gap", standing.gap().map(Bound::Float)),
        ];
        let known = counts.map(|it| (it.0, Some(count(it.1)))).into_iter().chain(values);
        let by_strategy = self.contributions.iter().flat_map(|it| {
            let counts = [("Work", it.work), ("Solutions", it.solutions), ("Bounds", it.bounds)];
            counts.map(|(name, value)| (format!("{}{name}", it.strategy), count(value)))
        });
        known.filter_map(|it| Some((it.0.to_owned(), it.1?))).chain(by_strategy).collect()
    }
}

impl Verdict {
    /// That of a search which is `complete` or not, and has `solved` the model or not.
    pub fn of(complete: bool, solved: bool, optimises: bool) -> Self {
        match (complete, solved) {
            (true, true) if optimises => Self::Optimal,
            (true, true) => Self::AllSolutions,
            (true, false) => Self::Unsatisfiable,
            (false, true) => Self::Satisfied,
            (false, false) => Self::Unknown,
        }
    }
}
