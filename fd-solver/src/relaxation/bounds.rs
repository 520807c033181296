//! Finds bounds for integers that have none, by minimising and maximising each over the linear constraints.
//!
//! Propagation looks at one constraint at a time, and finds nothing while each has two unbounded variables.

use super::program::{Column, Goal};
use super::{Relaxation, Source};
use crate::engine::Engine;
use crate::engine::reals::Quantity;
use crate::parameters::linear::BOUNDING_WORK;
use crate::store::Pruned;

/// The engine must be at its root, with the constraints of the source posted or yet to be.
pub(crate) fn bound_integers(engine: &mut Engine, source: &Source) -> Pruned {
    let mut relaxation = Relaxation::new(engine, source);
    let last_work = relaxation.work() + BOUNDING_WORK;
    for at in 0..relaxation.program.columns.len() {
        let Column::Var(x @ Quantity { is_real: false, .. }) = relaxation.program.columns[at] else {
            continue;
        };
        for (sign, cost) in [(1.0, x), (-1.0, -x)] {
            if cost.least(engine).is_finite() || relaxation.work() >= last_work || engine.interrupted {
                continue;
            }
            let entries = vec![(at as u32, sign)];
            relaxation.simplex.set_costs(&entries);
            relaxation.program.goal = Some(Goal { entries, constant: 0.0, error: 0.0, weight: 1.0, cost });
            relaxation.verdict = None;
            if relaxation.tighten(engine, last_work - relaxation.work()) {
                engine.propagate()?;
            }
        }
    }
    Ok(())
}
