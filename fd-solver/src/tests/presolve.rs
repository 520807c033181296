//! Models with the structure that presolve looks for.

use super::harness::check_models;
use super::instance::Instance;
use crate::*;

#[test]
fn a_weighted_sum_over_exclusive_flags() {
    check_models(|it| {
        let groups = it.list(2, 3, |it| it.list(4, 4, |it| it.var_in(&(0..=1).into())));
        for group in &groups {
            let (terms, relation): (Vec<_>, _) = (
                group.iter().map(|&flag| (1, flag)).collect(),
                it.pick(&[Relation::Equal, Relation::AtMost]),
            );
            it.model.post(Constraint::linear(terms, relation, 1));
        }
        let terms = groups.concat().into_iter().map(|flag| (it.int(-4, 9), flag)).collect();
        let (relation, rhs, control) =
            (it.pick(&[Relation::Equal, Relation::AtMost]), it.int(2, 9), it.control());
        it.model.post(Constraint::Linear { terms, relation, rhs, control });
    });
}

#[test]
fn tasks_that_exclude_each_other_in_pairs() {
    check_models(|it| {
        let tasks = it.list(4, 5, |it| (it.var(0, 9), it.int(1, 3)));
        for resource in 0..3 {
            let uses = tasks.iter().map(|&(start, length)| Task {
                start,
                duration: length.into(),
                present: Atom::TRUE,
            });
            let demands = (0..tasks.len()).map(|at| i64::from(at % 3 != resource).into()).collect();
            it.model.post(Constraint::Cumulative { tasks: uses.collect(), demands, capacity: 1.into() });
        }
    });
}

#[test]
fn tasks_that_are_ordered_by_flags() {
    check_models(|it| {
        let starts = [0, 2, 4, 6]
            .map(|near| (it.var_in(&[near, near + 1, 7 - near].into_iter().collect()), it.int(1, 2)));
        for (at, &a) in starts.iter().enumerate() {
            for &b in &starts[..at] {
                let first = it.var_in(&(0..=1).into()).at_least(1);
                for ((x, length), (y, _), chosen) in [(a, b, first), (b, a, !first)] {
                    it.model.post(Constraint::compare(x + length, Relation::AtMost, y, Control::If(chosen)));
                }
            }
        }
    });
}

#[test]
fn a_table_that_forbids_few_tuples() {
    check_models(|it| {
        let mut vars = it.list(2, 3, |it| it.var(0, 3));
        vars.extend(it.flag().then(|| -vars[0] + 3));
        let tuples = (0..1_i64 << (2 * vars.len())).filter(|_| it.random.below(vars.len().pow(3)) > 0);
        let rows = tuples.flat_map(|tuple| (0..vars.len()).map(move |at| tuple >> (2 * at) & 3)).collect();
        it.model.post(Constraint::Table { vars, rows });
    });
}

#[test]
fn an_item_of_a_matrix() {
    check_models(|it| {
        let (row, column, index, result) =
            (it.var(0, 2), it.var(0, 2), it.var_in(&(0..=8).into()), it.var(0, 3));
        it.model.post(Constraint::linear([(3, row), (1, column), (-1, index)], Relation::Equal, 0));
        let array =
            it.list(9, 9, |it| if it.random.chance(0.1) { it.var(0, 3) } else { it.int(0, 3).into() }).into();
        it.model.post(Constraint::Element { index, array, result });
    });
}

#[test]
fn a_chain_of_definitions_that_nothing_uses() {
    check_models(|it: &mut Instance| {
        let (x, y, sum) = (it.var(0, 2), it.var(-1, 1), it.model.new_var(-3..=5));
        let (relation, flag) = (it.pick(&[Relation::Equal, Relation::AtMost]), it.atom());
        it.model.post(Constraint::linear([(1, x), (2, y), (-1, sum)], Relation::Equal, 0));
        it.model.post(Constraint::compare(sum, relation, x, Control::Iff(flag)));
    });
}

#[test]
fn a_system_of_parities() {
    check_models(|it| {
        let atoms = it.list(6, 9, Instance::atom);
        for _ in 0..it.int(4, 6) {
            let row = it.list(2, 5, |it| if it.flag() { it.pick(&atoms) } else { !it.pick(&atoms) });
            it.model.post(Constraint::Xor(row));
        }
    });
}

#[test]
fn constraints_that_are_the_same_once_variables_are_merged() {
    check_models(|it| {
        let (x, y, twin) = (it.var(0, 3), it.var(0, 3), it.model.new_var(-1..=4));
        it.model.post(Constraint::compare(twin - 1, Relation::Equal, x, Control::Always));
        let kind = it.int(0, 5);
        for x in [x, twin - 1] {
            let (x, y) = if it.flag() { (x, y) } else { (y, x) };
            let constraint = match kind {
                0 => Constraint::Arithmetic {
                    operation: it.pick(&[Operation::Times, Operation::Modulo]),
                    x,
                    y,
                    result: it.var(0, 4),
                },
                1 => Constraint::Maximum { vars: vec![x, y], result: it.var(0, 3) },
                2 => Constraint::Abs { x: if it.flag() { x } else { -x }, result: it.var(0, 3) },
                _ => {
                    let relation = it.pick(&[Relation::Equal, Relation::NotEqual, Relation::AtMost]);
                    let control =
                        if it.random.chance(0.2) { Control::Always } else { Control::Iff(it.atom()) };
                    Constraint::compare(x + it.int(0, 1), relation, y, control)
                }
            };
            it.model.post(constraint);
        }
    });
}

#[test]
fn rectangles_that_are_fixed_along_one_axis() {
    check_models(|it| {
        let rectangle = |it: &mut Instance| Rectangle {
            origin: [it.int(0, 2).into(), it.var(0, 6)],
            size: [it.int(0, 3).into(), it.int(0, 2).into()],
        };
        let (rectangles, strict) = (it.list(3, 5, rectangle), it.flag());
        it.model.post(Constraint::NoOverlap { rectangles, strict });
    });
}

#[test]
fn each_step_leads_to_the_next_until_nothing_is_left() {
    let mut model = Model::new();
    let ([x, y, z, product], [same, big]) =
        ([(); 4].map(|()| model.new_var(0..=9)), [(); 2].map(|()| model.new_bool()));
    model.post(Constraint::Arithmetic { operation: Operation::Times, x: z, y, result: product });
    model.post(Constraint::compare(x, Relation::Equal, y, Control::Iff(same)));
    model.post(Constraint::Clause(vec![big, same]));
    model.post(Constraint::compare(5.into(), Relation::AtMost, z, Control::If(big)));
    let presolved = crate::presolve::Presolved::new(&model, &Search::default());
    assert_eq!(presolved.constraints().len(), 4);
    let reduced = presolved.reduced(|it| if it == z { (1..=1).into() } else { Domain::ALL });
    assert_eq!((reduced.constraints().len(), reduced.view(y), reduced.view(product)), (0, x, x));
}
