//! Groups of constraints in the shapes that presolve, each family of cuts and each strategy look for.

use super::plant::Plant;
use crate::tests::samples::plant_successors;
use crate::*;

pub(super) const KINDS: [fn(&mut Plant); 13] = [
    knapsacks,
    knapsacks,
    batches,
    lot_sizing,
    packing,
    exclusive_flags,
    tour,
    clusters,
    flexible_shop,
    ordered_pairs,
    matrix,
    repeats,
    identical_machines,
];

/// Those that a loose solution would not bring near their rules.
pub(super) const TIGHT_KINDS: [fn(&mut Plant); 3] = [full_places, stock_that_runs_out, priced_choices];

/// Tasks that keep all the places of a resource busy, though they leave a part of it unused.
fn full_places(it: &mut Plant) {
    let (places, demand, longest) =
        (it.int(2, 3), 4 + it.gap(it.factors.min(1 << 20)), 1 + it.gap(it.widths.min(1 << 20)));
    let (count, mut tasks) = (it.count().min(4) + 1, Vec::new());
    let horizon = count as i64 * longest;
    for _ in 0..places {
        let mut time = 0;
        for step in 1..=count {
            let length = if step == count { horizon - time } else { it.int(1, longest) };
            tasks.push(Task {
                start: it.var_in(time, 0, horizon - length),
                duration: length.into(),
                present: Atom::TRUE,
            });
            time += length;
        }
    }
    let demands = it.list(tasks.len(), |it| (demand + it.int(0, 1)).into());
    it.post(Constraint::Cumulative { tasks, demands, capacity: ((places + 1) * demand - 1).into() });
}

/// Each lot is made when the stock is empty, and lasts for some periods.
fn stock_that_runs_out(it: &mut Plant) {
    let count = it.count() + 2;
    let demands = it.list(count, |it| it.int(1, it.widths.max(30)));
    let (most, mut stock, mut lasts_until) = (demands.iter().sum(), IntVar::constant(0), 0);
    for period in 0..count {
        let known = lasts_until;
        if period == lasts_until {
            lasts_until = count.min(period + it.int(1, 4) as usize);
        }
        let made = it.var_in(demands[known..lasts_until].iter().sum(), 0, most);
        let (open, left) =
            (it.bit(period == known), it.var_in(demands[period + 1..lasts_until].iter().sum(), 0, most));
        it.limit(vec![(1, made), (-most, open)], if period == known { most - it.value(made) } else { 0 });
        it.equate(vec![(1, stock), (1, made), (-1, left)]);
        stock = left;
    }
}

/// Flags of which one is set, and each of which asks for some amount by a clause.
fn priced_choices(it: &mut Plant) {
    let mut weights = Vec::new();
    for _ in 0..it.count() + 1 {
        let (chosen, needs) = (it.random.below(3), it.list(3, |it| it.int(1, it.widths)));
        let amount = it.var_in(needs[chosen], 0, it.widths);
        let flags: Vec<_> = (0..3).map(|at| (1, it.bit(at == chosen))).collect();
        for (&(_, flag), need) in flags.iter().zip(needs) {
            it.post(Constraint::Clause(vec![flag.at_most(0), amount.at_least(need)]));
            weights.push((it.weight(), flag));
        }
        it.equate(flags);
    }
    it.limit(weights, 0);
}

fn knapsacks(it: &mut Plant) {
    let count = 2 * it.count();
    let vars = it.bits(count);
    for _ in 0..it.int(1, 3) {
        let (terms, slack) = (vars.iter().map(|&x| (it.weight(), x)).collect(), it.gap(it.factors));
        it.limit(terms, slack);
    }
}

/// Wide amounts under rows with small coefficients. Some come only in multiples.
fn batches(it: &mut Plant) {
    let (count, mut amounts) = (it.count() + 1, Vec::new());
    for _ in 0..count {
        let size = if it.random.chance(0.3) { it.int(1, it.widths / 8 + 1) } else { 1 };
        let batches = it.int(0, it.widths / size) * it.pick(&[0, 1, 1]);
        amounts.push(it.var_in(batches * size, 0, it.widths));
        if size > 1 {
            let terms = vec![(1, amounts[amounts.len() - 1]), (-size, it.var_in(batches, 0, it.widths))];
            it.equate(terms);
        }
    }
    for _ in 0..it.int(2, 5) {
        let (sign, slack) = (it.pick(&[1, 1, -1]), it.gap(100));
        let terms = it.list(count / 2 + 1, |it| (sign * it.int(1, 60), it.pick(&amounts)));
        it.limit(terms, slack);
    }
}

/// Stock that is carried on, and production only in the periods that are paid for.
fn lot_sizing(it: &mut Plant) {
    let mut stock = IntVar::constant(0);
    for _ in 0..it.count() {
        let is_open = it.flag();
        let made = it.int(0, it.widths) * i64::from(is_open);
        let left = it.int(0, it.value(stock) + made).min(it.widths);
        let (open, made, left) =
            (it.bit(is_open), it.var_in(made, 0, it.widths), it.var_in(left, 0, it.widths));
        it.post(match is_open && it.value(made) % 2 == 0 {
            true => Constraint::Clause(vec![open.at_least(1), made.at_most(0)]),
            false => Constraint::linear([(1, made), (-it.widths, open)], Relation::AtMost, 0),
        });
        it.equate(vec![(1, stock), (1, made), (-1, left)]);
        stock = left;
    }
}

fn packing(it: &mut Plant) {
    let count = 2 * it.count();
    let vars = it.list(count, |it| {
        let is_set = it.random.chance(0.3);
        it.bit(is_set)
    });
    for _ in 0..4 * count {
        let clause = it.list(2, |it| it.pick(&vars).at_most(0));
        if clause[0] != clause[1] && clause.iter().any(|&atom| it.holds(atom)) {
            it.post(Constraint::Clause(clause));
        }
    }
}

fn exclusive_flags(it: &mut Plant) {
    let mut terms = Vec::new();
    for _ in 0..it.count().max(2) {
        let chosen = it.int(0, 3);
        let flags: Vec<_> = (0..4).map(|at| (1, it.bit(at == chosen))).collect();
        terms.extend(flags.iter().map(|flag| (it.factor(), flag.1)));
        if it.flag() { it.equate(flags) } else { it.limit(flags, 0) }
    }
    let slack = it.gap(it.factors);
    it.limit(terms, slack);
}

fn tour(it: &mut Plant) {
    let known = it.pool.len();
    let next = plant_successors(it);
    it.pool.truncate(known);
    for &index in &next {
        let array = it.list(next.len(), |it| IntVar::constant(it.weight()));
        let result = it.var_in(it.value(array[it.value(index) as usize]), 0, it.factors);
        it.post(Constraint::Element { index, array: array.into(), result });
    }
}

fn clusters(it: &mut Plant) {
    let count = it.count().min(8) + 2;
    let groups = it.list(count, |it| {
        let group = it.int(0, 2);
        it.var_in(group, 0, 2)
    });
    for (at, &x) in groups.iter().enumerate() {
        for &y in &groups[..at] {
            let together = it.bit(it.value(x) == it.value(y)).at_least(1);
            it.post(Constraint::compare(x, Relation::Equal, y, Control::Iff(together)));
        }
    }
}

/// Each step of a job runs on one of two machines, as an optional task whose start is 0 while it is absent.
fn flexible_shop(it: &mut Plant) {
    let (steps, longest) = (it.count(), 2 + it.gap(it.widths / 100));
    let horizon = it.widths.max(4 * steps as i64 * longest);
    let (mut machines, mut free_at) = ([Vec::new(), Vec::new()], [0, 0]);
    let mut jobs = vec![(IntVar::constant(0), IntVar::constant(0)); it.int(2, 4) as usize];
    for step in 0..steps * jobs.len() {
        let (job, chosen, lengths) =
            (step % jobs.len(), it.random.below(2), it.list(2, |it| it.int(1, longest)));
        let time = free_at[chosen].max(it.value(jobs[job].0) + it.value(jobs[job].1));
        free_at[chosen] = time + lengths[chosen];
        let (start, span) = (it.var_in(time, 0, horizon), it.var_in(lengths[chosen], 1, longest));
        let (second, known) = (it.bit(chosen == 1).at_least(1), it.pool.len());
        for (machine, present) in [!second, second].into_iter().enumerate() {
            let own = it.var_in(if machine == chosen { time } else { 0 }, 0, horizon);
            it.post(Constraint::compare(own, Relation::Equal, start, Control::If(present)));
            it.post(Constraint::Clause(vec![present, own.equals(0)]));
            it.post(Constraint::Clause(vec![!present, span.equals(lengths[machine])]));
            machines[machine].push(Task { start: own, duration: lengths[machine].into(), present });
        }
        it.pool.truncate(known);
        let (before, length) = std::mem::replace(&mut jobs[job], (start, span));
        it.post(Constraint::linear([(1, before), (1, length), (-1, start)], Relation::AtMost, 0));
    }
    machines.into_iter().for_each(|tasks| it.post(Constraint::Disjunctive { tasks, strict: false }));
}

/// Tasks that exclude each other by a flag for each pair, or on two resources.
fn ordered_pairs(it: &mut Plant) {
    let (count, longest, mut time) = (it.count().min(8) + 3, 1 + it.gap(it.widths), 0);
    let tasks = it.list(count, |it| {
        let length = it.int(1, longest);
        time += length;
        let latest = time + it.gap(count as i64 * longest);
        Task { start: it.var_in(time - length, 0, latest), duration: length.into(), present: Atom::TRUE }
    });
    if it.flag() {
        for skipped in 0..3 {
            let demands = (0..count).map(|at| i64::from(at % 3 != skipped).into()).collect();
            it.post(Constraint::Cumulative { tasks: tasks.clone(), demands, capacity: 1.into() });
        }
        return;
    }
    for (at, &later) in tasks.iter().enumerate() {
        for &earlier in &tasks[..at] {
            let first = it.bit(true).at_least(1);
            for (a, b, chosen) in [(earlier, later, first), (later, earlier, !first)] {
                let end = a.start + a.duration.offset();
                it.post(Constraint::compare(end, Relation::AtMost, b.start, Control::If(chosen)));
            }
        }
    }
}

fn matrix(it: &mut Plant) {
    let (size, [row, column]) = (it.length, [0; 2].map(|_| it.int(0, it.length - 1)));
    let [x, y] = [row, column].map(|value| it.var_in(value, 0, size - 1));
    let index = it.var_in(row * size + column, 0, size * size - 1);
    it.equate(vec![(size, x), (1, y), (-1, index)]);
    let array = it.list((size * size) as usize, |it| if it.flag() { it.weight().into() } else { it.any() });
    let result = it.with_value(it.value(array[it.value(index) as usize]));
    it.post(Constraint::Element { index, array: array.into(), result });
}

/// Equal variables, the same constraints on both, and definitions that nothing uses.
fn repeats(it: &mut Plant) {
    let (x, y, factor, shift) = (it.any(), it.any(), it.factor(), it.gap(it.widths));
    let twin = it.var(it.value(x) + shift) - shift;
    it.post(Constraint::compare(twin, Relation::Equal, x, Control::Always));
    let miss = it.int(-1, 1);
    for x in [x, twin] {
        let result = it.var(it.value(x).max(it.value(y)));
        it.post(Constraint::Maximum { vars: vec![x, y], result });
        let (terms, sum) = it.fitted(vec![(factor, x), (1, y)]);
        let control = Control::Iff(it.bit(miss >= 0).at_least(1));
        it.post(Constraint::Linear { terms, relation: Relation::AtMost, rhs: sum + miss, control });
    }
    it.total(vec![(factor, x), (3, y)]);
}

/// Items on machines that can trade places. Only the greatest load is left for other constraints to use.
fn identical_machines(it: &mut Plant) {
    let (count, known) = (it.count(), it.pool.len());
    let weights = it.list(count, Plant::weight);
    let flags = it.list(count, |it| {
        let chosen = it.int(0, 2);
        it.values.extend((0..3).map(|machine| i64::from(machine == chosen)));
        let flags = it.list(3, |it| (1, it.model.new_var(0..=1)));
        it.equate(flags.clone());
        flags
    });
    let load =
        |machine: usize| weights.iter().zip(&flags).map(|(&weight, of)| (weight, of[machine].1)).collect();
    let loads: [Vec<_>; 3] = [0, 1, 2].map(load);
    let greatest = loads.iter().map(|load| it.sum(load) as i64).max().unwrap_or(0);
    it.pool.truncate(known);
    let greatest = it.var_in(greatest, 0, greatest);
    for load in loads {
        it.post(Constraint::linear([load, vec![(-1, greatest)]].concat(), Relation::AtMost, 0));
    }
}
