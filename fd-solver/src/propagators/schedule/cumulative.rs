//! Tasks that share a resource.

use super::{disjunctive, energy, time_table};
use crate::engine::Engine;
use crate::model::constraint::Task;
use crate::model::var::{Atom, IntVar};
use crate::propagators::linear::post_at_most;
use crate::store::Pruned;

pub(in crate::propagators) fn post(
    engine: &mut Engine,
    tasks: &[Task],
    demands: &[IntVar],
    capacity: IntVar,
) -> Pruned {
    let amounts = tasks.iter().map(|task| &task.duration).chain(demands).chain([&capacity]);
    amounts.into_iter().try_for_each(|amount| engine.require(amount.at_least(0)))?;
    let counts = |(task, demand): &(Task, IntVar)| {
        !engine.is_false(task.present) && engine.max(task.duration).min(engine.max(*demand)) > 0
    };
    let mut uses: Vec<_> = tasks.iter().copied().zip(demands.iter().copied()).filter(counts).collect();
    let mut each_fits = true;
    for &(task, demand) in &uses {
        if engine.is_true(task.present) && engine.min(task.duration) > 0 {
            post_at_most(engine, demand, capacity, Atom::TRUE)?;
        } else {
            each_fits &= engine.max(demand) <= engine.min(capacity);
        }
    }
    // The greediest tasks, of which no two fit together, are on a machine of their own.
    uses.sort_by_key(|&(_, demand)| -engine.min(demand));
    let clash = |pair: &[(Task, IntVar)]| {
        engine.min(pair[0].1) + engine.min(pair[1].1) > engine.max(capacity) && engine.min(pair[1].1) > 0
    };
    let exclusive = 1 + uses.windows(2).take_while(|pair| clash(pair)).count();
    let whole = exclusive >= uses.len() && each_fits;
    if whole || (exclusive > 2 && engine.is_for_search()) {
        disjunctive::post(
            engine,
            &uses.iter().take(exclusive).map(|&(task, _)| task).collect::<Vec<_>>(),
            false,
        )?;
    }
    if !whole {
        if uses.len() > 3 {
            energy::post(engine, uses.clone(), capacity);
        }
        time_table::post(engine, uses, capacity);
    }
    Ok(())
}
