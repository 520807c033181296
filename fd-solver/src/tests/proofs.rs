//! Proofs that take one kind of reasoning, and are out of reach of a search without it. Each has a limit on its work.

use std::ops::ControlFlow;

use super::instance::Instance;
use crate::driver::strategies::turn_of;
use crate::presolve::Presolved;
use crate::search::plan::HEAD_START;
use crate::*;

/// The last solution of a search that must end in a proof. One strategy may go `first`.
fn proved(model: &Model, objective: Option<Objective>, first: Option<&str>, work: u64) -> Option<Solution> {
    let (favourite, most_work) = (first.map(turn_of), Some(first.map_or(work, |_| HEAD_START + work)));
    let (options, mut last) = (Options { free: true, favourite, most_work, ..Options::default() }, None);
    let outcome = solve(model, &Search { objective, ..Search::default() }, &options, &mut |it: &Solution| {
        last = Some(it.clone());
        ControlFlow::Continue(())
    });
    assert_eq!(outcome.status, Status::Complete);
    last
}

#[test]
fn tasks_that_take_two_of_seven_have_three_places() {
    let (mut model, lengths) = (Model::new(), 11..=40);
    let horizon = lengths.clone().sum::<i64>() / 3 - 1;
    let task = |length: i64| Task {
        start: model.new_var(0..=horizon - length),
        duration: length.into(),
        present: Atom::TRUE,
    };
    let tasks: Vec<_> = lengths.map(task).collect();
    model.post(Constraint::Cumulative { demands: vec![2.into(); tasks.len()], tasks, capacity: 7.into() });
    assert!(proved(&model, None, None, 10_000).is_none());
}

/// No three ones in a row, and yet more than two thirds are ones.
#[test]
fn an_automaton_and_a_count_are_refuted_by_their_rows() {
    let mut model = Model::new();
    let vars: Vec<_> = (0..300).map(|_| model.new_var(0..=1)).collect();
    let transitions = vec![(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 1), (1, 1, 2)];
    model.post(Constraint::linear(vars.iter().map(|&x| (-1, x)).collect::<Vec<_>>(), Relation::AtMost, -201));
    model.post(Constraint::Regular {
        vars,
        automaton: Automaton { start: 0, accepting: vec![0, 1, 2], transitions }.into(),
    });
    assert!(proved(&model, None, None, 60_000_000).is_none());
}

#[test]
fn a_table_that_forbids_tuples_apart_becomes_their_clauses() {
    let presolved = |forbidden: &[[i64; 3]]| {
        let mut model = Model::new();
        let vars = (0..3).map(|_| model.new_var(0..=2)).collect();
        let tuples = (0..27).map(|it| [it / 9, it / 3 % 3, it % 3]).filter(|it| !forbidden.contains(it));
        model.post(Constraint::Table { vars, rows: tuples.flatten().collect() });
        let presolved = Presolved::new(&model, &Search::default());
        presolved.constraints().map(|it| matches!(it, Constraint::Clause(_))).collect::<Vec<_>>()
    };
    assert_eq!(presolved(&[[0, 1, 2], [0, 2, 1]]), [true, true]);
    assert_eq!(presolved(&[[0, 1, 2], [0, 1, 0]]), [false]);
}

/// The demand, the cost of opening and that of keeping one unit, in one period.
type Period = (i64, i64, i64);

/// By dynamic programming over the period of the last lot (Wagner and Whitin, 1958).
fn cheapest_plan(periods: &[Period]) -> i64 {
    let mut least = vec![0];
    for end in 1..=periods.len() {
        let left = |after: usize| periods[after + 1..end].iter().map(|it| it.0).sum::<i64>();
        let lot =
            |first: usize| periods[first].1 + (first..end).map(|at| periods[at].2 * left(at)).sum::<i64>();
        least.extend((0..end).map(|first| least[first] + lot(first)).min());
    }
    least[periods.len()]
}

#[test]
fn lots_of_any_size_are_planned_at_the_root() {
    for (seed, unit, is_real) in (0..16).map(|seed| (seed, 1000_i64.pow(seed as u32 / 2 % 4), seed % 2 == 1))
    {
        let it = &mut Instance::new(seed);
        let period =
            |it: &mut Instance| (it.int(30 * unit, 90 * unit), it.int(200, 900) * unit, it.int(1, 3));
        let items = it.list(6, 6, |it| it.list(10, 10, period));
        let (mut model, mut rows, mut cost) = (Model::new(), Vec::new(), Vec::new());
        // Each period has three columns: whether it is open, what is made, and what is left.
        let mut limits = Vec::new();
        for periods in &items {
            let most = periods.iter().map(|it| it.0).sum::<i64>();
            for (at, &(demand, opening, keeping)) in periods.iter().enumerate() {
                let open = limits.len();
                limits.extend([1, most, most]);
                let carried = Vec::from_iter((at > 0).then(|| (1, open - 1)));
                rows.push(([carried, vec![(1, open + 1), (-1, open + 2)]].concat(), true, demand));
                rows.push((vec![(1, open + 1), (-most, open)], false, 0));
                cost.extend([(opening, open), (keeping, open + 2)]);
            }
        }
        cost.push((-1, limits.len()));
        limits.push(1_000_000 * unit);
        rows.push((cost, true, 0));
        let expected: i64 = items.iter().map(|periods| cheapest_plan(periods)).sum();
        let found = if is_real {
            least_real(&mut model, &limits, rows)
        } else {
            least_whole(&mut model, &limits, rows)
        };
        assert!(
            (found - expected as f64).abs() <= f64::from(is_real) * 2e-6 * found,
            "seed {seed}: {found} for {expected}"
        );
    }
}

/// Factors with their columns, whether it is an equation, and the right-hand side.
type Row = (Vec<(i64, usize)>, bool, i64);

const PLANNING_WORK: u64 = 30_000_000;

/// The least value of the last column, where each runs from 0 to its limit.
fn least_whole(model: &mut Model, limits: &[i64], rows: Vec<Row>) -> f64 {
    let vars: Vec<_> = limits.iter().map(|&most| model.new_var(0..=most)).collect();
    for (terms, is_equation, rhs) in rows {
        let terms: Vec<_> = terms.into_iter().map(|(factor, at)| (factor, vars[at])).collect();
        model.post(Constraint::linear(
            terms,
            if is_equation { Relation::Equal } else { Relation::AtMost },
            rhs,
        ));
    }
    let cost = vars[vars.len() - 1];
    proved(model, Some(Objective::Minimize(cost)), Some("tree"), PLANNING_WORK)
        .expect("there is a plan")
        .value(cost) as f64
}

/// The same, where only the 0..1 columns are whole.
fn least_real(model: &mut Model, limits: &[i64], rows: Vec<Row>) -> f64 {
    let vars: Vec<_> = limits.iter().map(|&most| model.new_float(0.0, most as f64)).collect();
    for (&float, _) in vars.iter().zip(limits).filter(|it| *it.1 == 1) {
        let int = model.new_var(0..=1);
        model.post(Constraint::Float(FloatConstraint::FromInt { int, float }));
    }
    for (terms, is_equation, rhs) in rows {
        let terms = terms.into_iter().map(|(factor, at)| (factor as f64, vars[at])).collect();
        let relation = if is_equation { FloatRelation::Equal } else { FloatRelation::AtMost };
        model.post(Constraint::Float(FloatConstraint::Linear {
            terms,
            relation,
            rhs: rhs as f64,
            control: Control::Always,
        }));
    }
    let cost = vars[vars.len() - 1];
    proved(model, Some(Objective::MinimizeFloat(cost)), Some("tree"), PLANNING_WORK)
        .expect("there is a plan")
        .float(cost)
}

/// The rate changes every 500 of 100,000 minutes.
#[test]
fn a_tariff_by_the_minute_is_stated_by_its_runs() {
    let mut model = Model::new();
    let (minute, rate) = (model.new_var(0..=99_999), model.new_var(0..=100));
    let rate_at = |minute: i64| 5 + (minute / 500 * 37 + 11) % 90;
    let array = (0..100_000).map(|minute| rate_at(minute).into()).collect();
    model.post(Constraint::Element { index: minute, array, result: rate });
    let engine = Presolved::new(&model, &Search::default()).load(&Limits::default()).ok().expect("it loads");
    assert!(engine.propagators.is_empty() && engine.store.literals.pair_count() < 1000);

    let cost = model.new_var(0..=1_000_000);
    model.post(Constraint::linear([(5000, rate), (1, minute), (-1, cost)], Relation::Equal, 0));
    let least = (0..100_000).map(|minute| 5000 * rate_at(minute) + minute).min();
    assert_eq!(
        proved(&model, Some(Objective::Minimize(cost)), None, 1_000_000).map(|it| it.value(cost)),
        least
    );
}
