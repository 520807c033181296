//! Finds a witness for a model that comes without one, in a build with the feature `witness`.

use std::ops::ControlFlow;

use crate::clock::Instant;
use crate::model::Model;
use crate::search::plan::{Options, Search};
use crate::search::report::Solution;

/// The best solution that a free search with another seed finds in half of the time.
pub(super) fn best_solution(model: &Model, search: &Search, options: &Options) -> Option<Vec<i64>> {
    let mut other = Options { enumerate: false, free: true, seed: !options.seed, ..options.clone() };
    let now = Instant::now();
    other.limits.deadline = options.limits.deadline.map(|end| now + end.saturating_duration_since(now) / 2);
    let mut best = None;
    super::solve_with(model, search, &other, None, &mut |solution: &Solution| {
        best = Some(solution.values.clone());
        ControlFlow::Continue(())
    });
    best
}
