//! Models with continuous variables, against the exact solver run on every assignment of the integers.

use std::ops::ControlFlow;

use super::harness::seeds;
use super::instance::Instance;
use super::rational::{Exact, Inequality, minimise};
use crate::*;

/// `Σ on_reals·x + Σ on_integers·n ≤ rhs`, or `=`, if the integer at `condition` is not 0.
struct Row {
    on_reals: Vec<i64>,
    on_integers: Vec<i64>,
    rhs: i64,
    is_equation: bool,
    condition: Option<usize>,
}

fn row(it: &mut Instance, reals: i64, integers: i64) -> Row {
    let mut factors = |count: i64, reach: i64| {
        it.list(count, count, |it| if it.flag() { it.int(-reach, reach) } else { 0 })
    };
    let (on_reals, on_integers) = (factors(reals, 5), factors(integers, 12));
    let condition = (integers > 0 && it.random.chance(0.3)).then(|| it.int(0, integers - 1) as usize);
    Row { on_reals, on_integers, rhs: it.int(-4, 14), is_equation: it.random.chance(0.2), condition }
}

fn product(factors: &[i64], values: &[i64]) -> i64 {
    factors.iter().zip(values).map(|(factor, value)| factor * value).sum()
}

/// The best over all values of the integers, which each run from 0 to their `most`.
fn best_of_all(rows: &[Row], cost: &Row, most: &[i64]) -> Exact {
    let extend = |all: Vec<Vec<i64>>, &most: &i64| {
        all.iter().flat_map(|start| (0..=most).map(move |value| [&start[..], &[value]].concat())).collect()
    };
    most.iter().fold(vec![Vec::new()], extend).into_iter().fold(Exact::Infeasible, |best, values| {
        let mut inequalities: Vec<Inequality> = Vec::new();
        for row in rows.iter().filter(|row| row.condition.is_none_or(|at| values[at] != 0)) {
            let rhs = row.rhs - product(&row.on_integers, &values);
            inequalities.push((row.on_reals.clone(), rhs));
            inequalities.extend(row.is_equation.then(|| (row.on_reals.iter().map(|it| -it).collect(), -rhs)));
        }
        let constant = product(&cost.on_integers, &values) as f64;
        match (best, minimise(&cost.on_reals, &inequalities)) {
            (Exact::Unbounded, _) | (_, Exact::Unbounded) => Exact::Unbounded,
            (_, Exact::Infeasible) => best,
            (Exact::Least(best), Exact::Least(least)) => Exact::Least(best.min(least + constant)),
            (Exact::Infeasible, Exact::Least(least)) => Exact::Least(least + constant),
        }
    })
}

#[test]
fn mixed_integer_programs_end_with_the_exact_verdict() {
    let mut verdicts = [0; 3];
    for seed in 0..2 * seeds().end {
        let it = &mut Instance::new(seed);
        let (real_count, most) = (it.int(1, 4), it.list(0, 4, |it| it.pick(&[1, 1, 3])));
        let mut rows = it.list(1, 6, |it| row(it, real_count, most.len() as i64));
        let cost = row(it, real_count, most.len() as i64);
        // The same program in other units, and with a constant in its objective.
        let (unit, cost_unit, constant) =
            (it.pick(&[1.0, 1.0, 0.1, 1e-7, 1e6]), it.pick(&[1.0, 1e-9, 3e5]), it.pick(&[0.0, 1e4]));

        let mut model = Model::new();
        let integers: Vec<IntVar> = most.iter().map(|&most| model.new_var(0..=most)).collect();
        let mut vars: Vec<FloatVar> = Vec::new();
        let constraint_count = rows.len();
        for at in 0..real_count as usize {
            let ends = [it.pick(&[Some(0), Some(0), Some(-3), None]), it.pick(&[Some(10), Some(2), None])];
            let end = |end: Option<i64>, missing: f64| end.map_or(missing, |end| end as f64 * unit);
            vars.push(model.new_float(end(ends[0], f64::NEG_INFINITY), end(ends[1], f64::INFINITY)));
            for (sign, end) in [-1, 1].into_iter().zip(ends).filter_map(|(sign, end)| Some((sign, end?))) {
                let on_reals = (0..real_count as usize).map(|other| sign * i64::from(other == at)).collect();
                rows.push(Row {
                    on_reals,
                    on_integers: Vec::new(),
                    rhs: sign * end,
                    is_equation: false,
                    condition: None,
                });
            }
        }
        for &int in &integers {
            vars.push(model.new_float(0.0, 3.0));
            model.post(Constraint::Float(FloatConstraint::FromInt { int, float: vars[vars.len() - 1] }));
        }
        let terms = |row: &Row, scale: f64| -> Vec<(f64, FloatVar)> {
            let factors = row
                .on_reals
                .iter()
                .map(|&it| it as f64 / unit)
                .chain(row.on_integers.iter().map(|&it| it as f64));
            factors.map(|factor| factor * scale).zip(vars.iter().copied()).collect()
        };
        for row in &rows[..constraint_count] {
            let relation = if row.is_equation { FloatRelation::Equal } else { FloatRelation::AtMost };
            let control = row.condition.map_or(Control::Always, |at| Control::If(integers[at].at_least(1)));
            let (terms, rhs) = (terms(row, unit), row.rhs as f64 * unit);
            model.post(Constraint::Float(FloatConstraint::Linear { terms, relation, rhs, control }));
        }
        let (objective, sign) = (model.new_float(f64::NEG_INFINITY, f64::INFINITY), it.pick(&[1.0, -1.0]));
        let (relation, control) = (FloatRelation::Equal, Control::Always);
        let terms = [terms(&cost, cost_unit), vec![(-sign, objective)]].concat();
        model.post(Constraint::Float(FloatConstraint::Linear {
            terms,
            relation,
            rhs: -constant * cost_unit,
            control,
        }));

        let expected = best_of_all(&rows, &cost, &most);
        for free in [true, false] {
            let goal = if sign > 0.0 {
                Objective::MinimizeFloat(objective)
            } else {
                Objective::MaximizeFloat(objective)
            };
            let phases = vec![Phase::new(integers.clone(), Selection::InputOrder, Choice::Max)];
            let (search, mut best) = (Search { objective: Some(goal), phases, ..Search::default() }, None);
            let deadline = Some(std::time::Instant::now() + std::time::Duration::from_secs(60));
            let options =
                Options { free, limits: Limits { deadline, interrupt: None }, ..Options::default() };
            let outcome = solve(&model, &search, &options, &mut |solution: &Solution| {
                best = Some(sign * solution.float(objective) / cost_unit - constant);
                ControlFlow::Continue(())
            });
            let kind = match (expected, outcome.status, best) {
                (Exact::Infeasible, Status::Complete, None) => 0,
                (Exact::Unbounded, Status::Unbounded, _) => 1,
                (Exact::Least(least), Status::Complete, Some(best))
                    if (best - least).abs() < 2e-6 * (1.0 + least.abs()) =>
                {
                    2
                }
                (_, status, _) => {
                    panic!("seed {seed}, free {free}: {status:?} at {best:?} for {expected:?} in {model:?}")
                }
            };
            verdicts[kind] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| count * 4 > seeds().end), "{verdicts:?}");
}

/// The status, and the best value of the first variable.
fn maximum(count: usize, rows: &[(&[i64], Relation, i64)]) -> (Status, Option<i64>) {
    let mut model = Model::new();
    let vars: Vec<_> = (0..count).map(|_| model.new_var(Domain::ALL)).collect();
    for &(factors, relation, rhs) in rows {
        model.post(Constraint::linear(
            factors.iter().copied().zip(vars.iter().copied()).collect::<Vec<_>>(),
            relation,
            rhs,
        ));
    }
    let (search, mut best) =
        (Search { objective: Some(Objective::Maximize(vars[0])), ..Search::default() }, None);
    let outcome = solve(&model, &search, &Options::default(), &mut |solution: &Solution| {
        best = Some(solution.value(vars[0]));
        ControlFlow::Continue(())
    });
    (outcome.status, best)
}

#[test]
fn unbounded_integers_get_their_bounds_from_the_sums() {
    use Relation::{AtMost, Equal};
    let narrow: [(&[i64], _, _); 3] = [(&[1, -3], Equal, 0), (&[1, -1], AtMost, 11), (&[-1, 1], AtMost, 11)];
    assert_eq!(maximum(2, &narrow), (Status::Complete, Some(15)));
    assert_eq!(maximum(3, &[(&[1, 2, 3], Equal, 1), (&[2, 4, 6], Equal, 4)]), (Status::Complete, None));
    // Propagation alone would double these bounds up to the limit.
    assert_eq!(
        maximum(2, &[(&[-1, 0], AtMost, -1), (&[1, -2], Equal, 0), (&[1, -1], AtMost, 0)]),
        (Status::Complete, None)
    );
    assert_eq!(maximum(2, &[(&[3, 7], AtMost, 20), (&[2, -9], AtMost, 5)]), (Status::Complete, Some(4)));
    assert_eq!(maximum(2, &[(&[3, -7], Equal, 1)]).0, Status::Unbounded);
    assert_eq!(maximum(2, &[(&[1_234_567, -7_654_321], Equal, 0)]).0, Status::Unbounded);
}

#[test]
fn rows_that_are_parallel_to_twelve_digits_still_meet() {
    let mut model = Model::new();
    let (x, y) = (model.new_var(Domain::ALL), model.new_var(Domain::ALL));
    model.post(Constraint::linear([(10_000_000_000_001, x), (-10_000_000_000_000, y)], Relation::AtMost, 0));
    model.post(Constraint::compare(y, Relation::AtMost, x + 5, Control::Always));
    let search = Search { objective: Some(Objective::Maximize(x)), ..Search::default() };
    let options = Options { most_work: Some(1_000_000), ..Options::default() };
    let outcome = solve(&model, &search, &options, &mut |_: &Solution| ControlFlow::Continue(()));
    assert_ne!(outcome.status, Status::Unbounded);
}
