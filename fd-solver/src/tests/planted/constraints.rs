//! How to draw each kind of constraint so that the planted solution satisfies it.

use std::sync::Arc;

use super::plant::{LARGEST_SUM, Plant};
use crate::model::check::Assignment;
use crate::model::float::cell_of;
use crate::*;

pub(super) const KINDS: [fn(&mut Plant); 24] = [
    clause,
    xor,
    member,
    linear,
    linear,
    difference,
    arithmetic,
    arithmetic,
    abs,
    maximum,
    element,
    all_different,
    table,
    regular,
    counting,
    circuit,
    inverse,
    cumulative,
    disjunctive,
    no_overlap,
    lex,
    value_precede_chain,
    bin_packing,
    reals,
];

fn atoms(it: &mut Plant) -> Vec<Atom> {
    let count = it.int(1, 4) as usize;
    it.list(count, |it| {
        let truth = it.random.chance(0.3);
        it.atom(truth)
    })
}

fn clause(it: &mut Plant) {
    for _ in 0..it.count() {
        let atoms = [atoms(it), vec![it.atom(true)]].concat();
        it.post(Constraint::Clause(atoms));
    }
}

fn xor(it: &mut Plant) {
    for _ in 0..it.count() {
        let mut atoms = atoms(it);
        let is_even = atoms.iter().filter(|&&atom| it.holds(atom)).count() % 2 == 0;
        atoms.push(it.atom(is_even));
        it.post(Constraint::Xor(atoms));
    }
}

fn member(it: &mut Plant) {
    let x = it.any();
    let domain = Domain::from_intervals(it.list(4, |it| {
        let first = it.value(x) + it.gap(it.widths) * it.pick(&[1, -1]);
        (first, first + it.gap(it.widths))
    }));
    let control = it.control(domain.contains(it.value(x)));
    it.post(Constraint::Member { x, domain, control });
}

fn compare(it: &mut Plant, terms: Vec<(i64, IntVar)>, reach: i64) {
    let (terms, sum) = it.fitted(terms);
    let relation = it.pick(&[Relation::AtMost, Relation::AtMost, Relation::Equal, Relation::NotEqual]);
    let rhs = sum + it.gap(reach) * it.pick(&[0, 1, 1, -1]);
    let control = it.control(relation.holds(sum.into(), rhs.into()));
    it.post(Constraint::Linear { terms, relation, rhs, control });
}

fn linear(it: &mut Plant) {
    for _ in 0..it.int(1, 4) {
        let count = if it.flag() { it.int(2, 4) as usize } else { 2 * it.count() };
        let terms = it.list(count, |it| (it.factor(), it.any()));
        compare(it, terms, it.factors);
    }
}

fn difference(it: &mut Plant) {
    for _ in 0..it.count() {
        let terms = it.list(2, |it| (it.pick(&[1, -1]), it.any()));
        compare(it, terms, it.widths);
    }
}

fn arithmetic(it: &mut Plant) {
    use Operation::*;
    let operation = it.pick(&[Times, Times, Quotient, FloorQuotient, Remainder, Modulo, Power]);
    let (x, other, factor, exponent) = (it.any(), it.any(), it.factor(), it.int(-1, 4));
    let y = if operation == Power { it.amount(exponent) } else { it.pick(&[x, other, other, factor.into()]) };
    let value = operation.apply(it.value(x).into(), it.value(y).into());
    if let Some(value) = value.filter(|value| value.unsigned_abs() < LARGEST_SUM as u128 / 100) {
        let (value, room) = (value as i64, it.gap(LARGEST_SUM as i64 / 100));
        let result = it.var_in(value, value - room, value + room);
        it.post(Constraint::Arithmetic { operation, x, y, result });
    }
}

fn abs(it: &mut Plant) {
    let x = it.any();
    let x = x - it.value(x) + it.gap(it.widths) * it.pick(&[1, -1]);
    let result = it.with_value(it.value(x).abs());
    it.post(Constraint::Abs { x, result });
}

fn maximum(it: &mut Plant) {
    let vars = it.some();
    let at = (0..vars.len()).min_by_key(|&at| -it.value(vars[at])).expect("there are some");
    let constraint = match it.flag() {
        true => Constraint::Maximum { result: it.with_value(it.value(vars[at])), vars },
        false => Constraint::ArgMax { index: it.var_in(at as i64, 0, vars.len() as i64), vars },
    };
    it.post(constraint);
}

fn element(it: &mut Plant) {
    let count = 2 * it.count();
    let array = if it.flag() { it.list(count, Plant::any) } else { it.list(count, |it| it.factor().into()) };
    let at = it.random.below(count);
    let (index, value) = (it.var_in(at as i64, 0, count as i64), it.value(array[at]));
    let reach = value.abs().max(it.factors);
    let result = if it.flag() { it.with_value(value) } else { it.var_in(value, -reach, reach) };
    it.post(Constraint::Element { index, array: array.into(), result });
}

/// Variables whose values are among `count` that lie close together, and those values.
fn close_vars(it: &mut Plant, count: i64) -> (Vec<IntVar>, Vec<i64>) {
    let (first, stride, length) = (it.gap(it.widths), it.pick(&[1, 1, 1, 7]), it.count() + 2);
    let values: Vec<i64> = (0..count).map(|at| first + at * stride).collect();
    let vars = it.list(length, |it| {
        let value = it.pick(&values);
        if it.random.chance(0.2) {
            it.with_value(value)
        } else {
            it.var_in(value, first, values[values.len() - 1])
        }
    });
    (vars, values)
}

fn strength(it: &mut Plant) -> Strength {
    it.pick(&[Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain])
}

fn all_different(it: &mut Plant) {
    let (mut vars, values) = close_vars(it, it.length + 2);
    let except = if it.random.chance(0.3) { Domain::range(values[0], values[0]) } else { Domain::empty() };
    vars.extend(it.list(3, Plant::any));
    vars.sort_by_key(|&x| it.value(x));
    vars.dedup_by(|x, y| it.value(*x) == it.value(*y) && !except.contains(it.value(*x)));
    let strength = strength(it);
    it.post(match except.is_empty() {
        true => Constraint::AllDifferent { vars, strength },
        false => Constraint::AllDifferentExcept { vars, except },
    });
}

fn table(it: &mut Plant) {
    let (width, height) = (it.int(1, 4) as usize, it.pick(&[3, 20, 200]));
    let vars = it.list(width, Plant::any);
    let mut rows: Vec<i64> = vars.iter().map(|&x| it.value(x)).collect();
    for &x in vars.iter().cycle().take(width * height) {
        let (min, max) = it.model.bounds(x);
        rows.push(if it.random.chance(0.3) { it.value(x) } else { it.int(min, max) });
    }
    it.post(Constraint::Table { vars, rows: rows.into() });
}

fn regular(it: &mut Plant) {
    let (vars, symbols) = close_vars(it, 4);
    let mut transitions = it.list(8, |it| (it.random.below(5), it.pick(&symbols), it.random.below(5)));
    let mut state = 0;
    for &x in &vars {
        let known = transitions.iter().find(|known| (known.0, known.1) == (state, it.value(x)));
        let next = known.map_or_else(|| it.random.below(5), |known| known.2);
        transitions.push((std::mem::replace(&mut state, next), it.value(x), next));
    }
    let automaton = Arc::new(Automaton { start: 0, accepting: vec![state], transitions });
    it.post(Constraint::Regular { vars, automaton });
}

fn counting(it: &mut Plant) {
    let (vars, values) = close_vars(it, 4);
    let count = |it: &mut Plant, value: i64| {
        let count = vars.iter().filter(|&&x| it.value(x) == value).count() as i64;
        if it.flag() { count.into() } else { it.var_in(count, 0, count + 1) }
    };
    let constraint = if it.flag() {
        let (value, count) = (it.amount(values[1]), count(it, values[1]));
        Constraint::Count { vars, value, count }
    } else {
        let counts = values.iter().map(|&value| (value, count(it, value))).collect();
        Constraint::Cardinality { vars, counts, closed: it.flag(), strength: strength(it) }
    };
    it.post(constraint);
}

/// Posts a circuit or a subcircuit, and returns its successors.
pub(super) fn successors(it: &mut Plant) -> Vec<IntVar> {
    let (count, is_whole) = (it.count() + 3, it.flag());
    let (order, mut next) = (it.permutation(count), (0..count as i64).collect::<Vec<_>>());
    let visited = if is_whole { count } else { it.int(2, count as i64) as usize };
    (0..visited).for_each(|at| next[order[at] as usize] = order[(at + 1) % visited]);
    let vars: Vec<_> = next.into_iter().map(|to| it.var_in(to, 0, count as i64 - 1)).collect();
    let next = vars.clone();
    it.post(if is_whole { Constraint::Circuit { next } } else { Constraint::Subcircuit { next } });
    vars
}

fn circuit(it: &mut Plant) {
    successors(it);
}

fn inverse(it: &mut Plant) {
    let count = it.count() + 1;
    let (order, mut back) = (it.permutation(count), vec![0; count]);
    (0..).zip(&order).for_each(|(from, &to)| back[to as usize] = from);
    let [forward, backward] =
        [order, back].map(|side| side.into_iter().map(|to| it.var_in(to, 0, count as i64 - 1)).collect());
    it.post(Constraint::Inverse { forward, backward });
}

/// Tasks that follow each other with few gaps. One that is absent may lie anywhere.
fn sequence(it: &mut Plant, count: usize) -> Vec<Task> {
    let longest = 1 + it.gap(it.widths);
    let horizon = it.widths.max(longest * (2 * count as i64 + 1));
    let mut time = 0;
    it.list(count, |it| {
        let (length, is_present) = (it.int(longest / 8, longest), it.random.chance(0.85));
        let start = if is_present { time + it.gap(longest) / 2 } else { it.int(0, horizon) };
        time = if is_present { start + length } else { time };
        let latest = if it.flag() { horizon } else { start + it.int(0, 3 * longest) };
        let present = if is_present && it.flag() { Atom::TRUE } else { it.atom(is_present) };
        Task { start: it.var_in(start, 0, latest), duration: it.amount(length), present }
    })
}

fn disjunctive(it: &mut Plant) {
    let count = it.count() + 1;
    let (tasks, strict) = (sequence(it, count), it.flag());
    it.post(Constraint::Disjunctive { tasks, strict });
}

fn cumulative(it: &mut Plant) {
    let count = it.count();
    let tasks = it.list(3, |it| sequence(it, count / 2 + 1)).concat();
    let demands = it.list(tasks.len(), |it| {
        let demand = it.weight();
        it.amount(demand)
    });
    let load_at = |time: i64| {
        let runs = |task: &Task| (0..it.value(task.duration)).contains(&(time - it.value(task.start)));
        let uses = tasks.iter().zip(&demands).filter(|(task, _)| it.holds(task.present) && runs(task));
        uses.map(|(_, &demand)| it.value(demand)).sum::<i64>()
    };
    let peak = tasks.iter().map(|task| load_at(it.value(task.start))).max().unwrap_or(0);
    let capacity = it.amount(peak);
    it.post(Constraint::Cumulative { tasks, demands, capacity });
}

/// Rectangles on shelves.
fn no_overlap(it: &mut Plant) {
    let (mut rectangles, mut floor, count) = (Vec::new(), 0, it.count() / 2 + 1);
    for _ in 0..it.int(1, 3) {
        let height = 1 + it.gap(it.widths);
        for task in sequence(it, count).into_iter().filter(|task| it.holds(task.present)).collect::<Vec<_>>()
        {
            let own = it.int(height / 2, height);
            let origin = [task.start, it.var_in(floor, 0, floor + height)];
            rectangles.push(Rectangle { origin, size: [task.duration, it.amount(own)] });
        }
        floor += height;
    }
    let strict = it.flag();
    it.post(Constraint::NoOverlap { rectangles, strict });
}

fn lex(it: &mut Plant) {
    let one = it.some();
    let other: Vec<_> = one
        .iter()
        .map(|&x| if it.random.chance(0.8) { it.with_value(it.value(x)) } else { it.any() })
        .collect();
    let strict = it.flag();
    let constraint = Constraint::Lex { left: one.clone(), right: other.clone(), strict };
    let holds = Assignment(&it.values).satisfies(&constraint) == Some(true);
    it.post(if holds { constraint } else { Constraint::Lex { left: other, right: one, strict: !strict } });
}

fn value_precede_chain(it: &mut Plant) {
    let (vars, mut values) = close_vars(it, 4);
    values.sort_by_key(|&value| vars.iter().position(|&x| it.value(x) == value).unwrap_or(usize::MAX));
    it.post(Constraint::ValuePrecedeChain { values, vars });
}

fn bin_packing(it: &mut Plant) {
    let (count, mut totals) = (it.count() + 2, [0; 3]);
    let (weights, places) = (it.list(count, Plant::weight), it.list(count, |it| it.int(0, 2)));
    places.iter().zip(&weights).for_each(|(&bin, weight)| totals[bin as usize] += weight);
    let capacity = totals.into_iter().max().unwrap_or(0) + it.gap(it.factors) / 8;
    let loads = totals.map(|total| it.var_in(total, 0, capacity)).into();
    let bins = places.into_iter().map(|bin| it.var_in(bin, 0, 2)).collect();
    it.post(Constraint::BinPacking { loads, bins, weights });
}

/// Sums of continuous variables and of integers. The numbers are eighths, so that their sums are exact.
fn reals(it: &mut Plant) {
    let real = |it: &mut Plant, value: f64, (min, max): (f64, f64)| {
        it.values.push(cell_of(value));
        (it.model.new_float(min, max), value)
    };
    let mut vars = Vec::new();
    for int in it.some() {
        let (min, max) = it.model.bounds(int);
        if min.abs().max(max.abs()) < 10_000_000 {
            vars.push(real(it, it.value(int) as f64, (min as f64, max as f64)));
            it.post(Constraint::Float(FloatConstraint::FromInt { int, float: vars[vars.len() - 1].0 }));
        }
    }
    for _ in 0..it.int(i64::from(vars.is_empty()), 3) {
        let (value, room) = (it.gap(it.widths.min(10_000_000)) as f64 / 8.0, it.gap(it.widths) as f64);
        vars.push(real(it, value, (0.0, value + room)));
    }
    for _ in 0..it.count() {
        let terms = it.list(4, |it| ((it.factor() % 10_000_000) as f64 / 8.0, it.pick(&vars)));
        let sum: f64 = terms.iter().map(|(factor, x)| factor * x.1).sum();
        let is_equation = it.random.chance(0.2);
        let relation = if is_equation { FloatRelation::Equal } else { FloatRelation::AtMost };
        let rhs = sum + if is_equation { 0.0 } else { it.gap(it.factors.min(10_000_000)) as f64 };
        let control = if it.random.chance(0.8) { Control::Always } else { Control::If(it.atom(true)) };
        let terms = terms.into_iter().map(|(factor, x)| (factor, x.0)).collect();
        it.post(Constraint::Float(FloatConstraint::Linear { terms, relation, rhs, control }));
    }
}
