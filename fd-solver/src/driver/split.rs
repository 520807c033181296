//! Cuts a problem into many subproblems, the same ones on every machine.

use std::collections::VecDeque;

use super::problem::Problem;
use crate::model::var::{Atom, IntVar};
use crate::parameters::search::REGIONS_PER_WORKER;
use crate::search::report::Status;

/// Regions that do not overlap, and together hold every solution of this shard.
pub(super) fn regions(problem: &Problem) -> Result<Vec<Vec<Atom>>, Status> {
    let options = problem.options;
    let mut engine = problem.presolved.load(&options.limits)?;
    // Splitting only on distinct variables keeps a solution from turning up in two regions.
    let usable = |x: &IntVar| problem.is_distinct(*x) || !problem.is_enumeration();
    let vars: Vec<_> =
        problem.decision_vars().into_iter().chain(problem.distinct.iter().copied()).filter(usable).collect();
    let wanted = REGIONS_PER_WORKER * options.shard.map_or(options.threads, |shard| shard.count);
    let (mut open, mut whole) = (VecDeque::from([Vec::new()]), Vec::new());
    // Most halves may fail at once, so the number of tries is bounded too.
    for _ in 0..16 * wanted {
        let Some(region) = open.pop_front() else { break };
        engine.push();
        let alive = region
            .iter()
            .try_for_each(|&atom| engine.require(atom))
            .and_then(|()| engine.propagate())
            .is_ok();
        if engine.interrupted || options.limits.reached() {
            return Err(Status::LimitReached);
        }
        match vars.iter().find(|&&x| !engine.is_fixed(x) && engine.is_bounded(x)) {
            _ if !alive => {}
            Some(&x) => {
                let lower = x.at_most(engine.min(x) + engine.width(x) / 2);
                open.extend([lower, !lower].map(|half| [&region[..], &[half]].concat()));
            }
            None => whole.push(region),
        }
        engine.pop_to(0);
        if open.len() + whole.len() >= wanted {
            break;
        }
    }
    whole.extend(open);
    // Neighbours are alike in size, but a plain stride could match a period of the tree.
    crate::random::Random::new(0).shuffle(&mut whole);
    let (first, stride) = options.shard.map_or((0, 1), |shard| (shard.index, shard.count.max(1)));
    Ok(whole.into_iter().skip(first).step_by(stride).collect())
}
