//! A table of two columns, of which one is wide and allows the same values of the other over long runs, as a tariff by the
//! minute does. Clauses on the ends of each run need no literal for the values within it.
//!
//! Each value of the wide variable lies in one run, whose clause then leaves just the values that the table allows.

use crate::arrange::Arrange;
use crate::constraints::clause::post_clause;
use crate::engine::Engine;
use crate::model::var::IntVar;
use crate::parameters::propagation::{LEAST_MEAN_RUN, LEAST_RUN_VALUES};
use crate::store::Conflict;

/// Returns whether the table is of that kind. The domains must be the values in the columns.
pub(super) fn try_post(engine: &mut Engine, vars: [IntVar; 2], entries: &[i64]) -> Result<bool, Conflict> {
    let at = usize::from(engine.size(vars[1]) > engine.size(vars[0]));
    let (wide, narrow) = (vars[at], vars[1 - at]);
    if engine.size(wide) < LEAST_RUN_VALUES.get() {
        return Ok(false);
    }
    let mut pairs: Vec<(i64, i64)> = entries.chunks_exact(2).map(|row| (row[at], row[1 - at])).collect();
    pairs.arrange();
    let by_value: Vec<&[(i64, i64)]> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
    let runs = || by_value.chunk_by(|a, b| a.iter().map(|it| it.1).eq(b.iter().map(|it| it.1)));
    if runs().count() * LEAST_MEAN_RUN.get() > by_value.len() {
        return Ok(false);
    }
    // By value of the narrow variable: the runs that allow it.
    let mut reaches = Vec::new();
    for run in runs() {
        let (first, last) = (run[0][0].0, run[run.len() - 1][0].0);
        let allowed = run[0].iter().map(|it| narrow.equals(it.1));
        post_clause(engine, allowed.chain([wide.at_most(first - 1), wide.at_least(last + 1)]))?;
        reaches.extend(run[0].iter().map(|it| (it.1, (first, last))));
    }
    reaches.sort_unstable();
    for own in reaches.chunk_by(|a, b| a.0 == b.0) {
        let (differs, (first, _), (_, last)) = (narrow.differs(own[0].0), own[0].1, own[own.len() - 1].1);
        post_clause(engine, [differs, wide.at_least(first)])?;
        post_clause(engine, [differs, wide.at_most(last)])?;
    }
    Ok(true)
}
