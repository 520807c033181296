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
