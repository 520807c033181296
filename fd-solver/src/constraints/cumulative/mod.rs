//! Tasks that share a resource.

mod energy;
#[cfg(test)]
mod tests;
pub(super) mod time_table;

use super::disjunctive;
use super::kind::*;
use super::linear::post_at_most;
use crate::arrange::Arrange;

impl Kind for super::Cumulative<'_> {
    fn profile(&self) -> Profile {
        Profile {
            is_well_formed: self.tasks.len() == self.demands.len(),
            is_encoded: true,
            describes_itself: false,
            is_linear: false,
        }
    }

    fn holds(&self, values: Assignment) -> bool {
        fits(values, self.tasks, self.demands, values.value(*self.capacity))
    }

    fn post(&self, engine: &mut Engine) -> Pruned {
        post(engine, self.tasks, self.demands, *self.capacity)
    }

    fn relax(&self, lp: &mut Rows) -> bool {
        relax(lp, self.tasks, self.demands, *self.capacity);
        false
    }

    fn state_locally(&self, _: &mut Network) -> Option<()> {
        // Small changes do not get past it: a schedule has moves of its own, in `structure`.
        None
    }

    fn draw(&self, graph: &mut Drawing) -> Option<()> {
        let node = graph.set("cumulative", &[*self.capacity]);
        for (task, &demand) in self.tasks.iter().zip(self.demands) {
            let task = graph.task(node, task);
            graph.number(task, "demand", demand);
        }
        Some(())
    }
}

pub(super) fn post(engine: &mut Engine, tasks: &[Task], demands: &[IntVar], capacity: IntVar) -> Pruned {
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
    uses.arrange_by_key(|&(_, demand)| -engine.min(demand));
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
        if let Some((count, places)) =
            busiest_places(engine, &uses, capacity).filter(|_| engine.is_for_search())
        {
            energy::post(
                engine,
                uses[..count].iter().map(|&(task, _)| (task, 1.into())).collect(),
                places.into(),
            );
        }
        time_table::post(engine, uses, capacity);
    }
    Ok(())
}

/// Of the `count` greediest tasks no more than `places` run at once, if the least `places + 1` of their demands are too
/// much. Counting them then shows the room that they must waste: tasks that take 2 of 7 have 3 places, not 3½. Returns the
/// pair for which that takes longest, if it is longer than their work shows. The uses must be by falling demand.
fn busiest_places(engine: &Engine, uses: &[(Task, IntVar)], capacity: IntVar) -> Option<(usize, i64)> {
    let length =
        |task: &Task| if engine.is_true(task.present) { engine.min(task.duration) as f64 } else { 0.0 };
    let work: f64 = uses.iter().map(|(task, demand)| length(task) * engine.min(*demand) as f64).sum();
    let (mut longest, mut best) = (work / engine.max(capacity).max(1) as f64, None);
    // The tasks from `first` on are the most that fit together. That only grows, as each new one is the least.
    let (mut first, mut load, mut total) = (0, 0_i128, 0.0);
    for (at, (task, demand)) in uses.iter().enumerate() {
        (load, total) = (load + i128::from(engine.min(*demand)), total + length(task));
        while first <= at && load > engine.max(capacity).into() {
            (load, first) = (load - i128::from(engine.min(uses[first].1)), first + 1);
        }
        let places = at + 1 - first;
        if places > 1 && first > 0 && total / places as f64 > longest {
            (longest, best) = (total / places as f64, Some((at + 1, places as i64)));
        }
    }
    best
}

fn fits(values: Assignment, tasks: &[Task], demands: &[IntVar], capacity: i64) -> bool {
    let load_at = |time: i64| {
        let running = tasks.iter().zip(demands).filter(|(task, _)| {
            let (start, end) = values.span(task.start, task.duration);
            values.holds(task.present) && (start..end).contains(&time)
        });
        running.map(|(_, &demand)| i128::from(values.value(demand))).sum::<i128>()
    };
    capacity >= 0
        && tasks.iter().map(|task| &task.duration).chain(demands).all(|&x| values.value(x) >= 0)
        && tasks.iter().all(|task| load_at(values.value(task.start)) <= capacity.into())
}

/// The work of the tasks that are present fits between the earliest start and the latest end.
pub(super) fn relax(lp: &mut Rows, tasks: &[Task], demands: &[IntVar], capacity: IntVar) {
    let engine = lp.engine;
    let most = |x: IntVar| engine.max(x) as f64;
    let first = tasks.iter().map(|task| -most(-task.start)).fold(NEVER_ABOVE, f64::min);
    let last = tasks.iter().map(|task| most(task.start) + most(task.duration)).fold(first, f64::max);
    let is_small = demands.iter().chain([&capacity]).all(|&amount| most(amount) < 1e7);
    if !(is_small && last - first < 1e7 && first.abs() < 1e15) {
        return;
    }
    let mut energy = Affine::of([(first - last, lp.int(capacity))]);
    for (task, &demand) in tasks.iter().zip(demands) {
        let (length, height) = (engine.min(task.duration) as f64, engine.min(demand) as f64);
        match engine.is_true(task.present) {
            true if engine.is_fixed(demand) => energy.add(height, lp.int(task.duration)),
            true => energy.add(length, lp.int(demand)),
            false => energy.add(length * height, lp.atom(task.present)),
        }
    }
    lp.add_row(energy, (NEVER_BELOW, 0.0), Loading::Lazy);
}
