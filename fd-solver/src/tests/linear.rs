//! Integer programs of the shapes that each family of cuts is for. The harness checks every row and explanation.

use super::harness::check_models;
use super::instance::Instance;
use crate::*;

/// A cost variable, which comes last and is therefore what the harness optimises.
fn post_cost(it: &mut Instance, vars: &[IntVar]) {
    let mut terms: Vec<_> = vars.iter().map(|&x| (it.int(-9, 20), x)).collect();
    terms.push((it.pick(&[-1, 1]), it.model.new_var(-999..=999)));
    it.model.post(Constraint::linear(terms, Relation::Equal, 0));
}

fn flags(it: &mut Instance, count: i64) -> Vec<IntVar> {
    it.list(count, count, |it| it.var_in(&(0..=1).into()))
}

#[test]
fn knapsacks() {
    check_models(|it| {
        let vars = [flags(it, 7), it.list(0, 1, |it| it.var(0, 4))].concat();
        for _ in 0..it.int(1, 3) {
            let terms: Vec<_> = vars.iter().map(|&x| (it.int(-6, 30), x)).collect();
            let capacity = terms.iter().map(|term| term.0).sum::<i64>() / 2;
            it.model.post(Constraint::linear(terms, Relation::AtMost, capacity));
        }
        post_cost(it, &vars);
    });
}

#[test]
fn packings() {
    check_models(|it| {
        let vars = flags(it, 8);
        for _ in 0..it.int(8, 16) {
            let clause = it.list(2, 2, |it| it.pick(&vars).at_most(0));
            it.model.post(Constraint::Clause(clause));
        }
        post_cost(it, &vars);
    });
}

#[test]
fn fixed_charges() {
    check_models(|it| {
        let (open, amounts) = (flags(it, 2), it.list(2, 2, |it| it.var_in(&(0..=24).into())));
        for (&open, &amount) in open.iter().zip(&amounts) {
            let capacity = it.int(15, 30);
            it.model.post(Constraint::linear([(1, amount), (-capacity, open)], Relation::AtMost, 0));
        }
        let (terms, demand) =
            (amounts.iter().map(|&amount| (-it.int(1, 3), amount)).collect::<Vec<_>>(), it.int(1, 50));
        let relation = it.pick(&[Relation::AtMost, Relation::Equal]);
        it.model.post(Constraint::linear(terms, relation, -demand));
        post_cost(it, &[open, amounts].concat());
    });
}

#[test]
fn counts_of_idle_or_full_amounts() {
    check_models(|it| {
        let (vars, count) = (it.list(2, 2, |it| it.var_in(&(0..=15).into())), it.var(0, 2));
        let value = it.pick(&[0, 15]).into();
        it.model.post(Constraint::Count { vars: vars.clone(), value, count });
        let demand = it.int(1, 25);
        it.model.post(Constraint::linear([(-1, vars[0]), (-1, vars[1])], Relation::AtMost, -demand));
        post_cost(it, &[vars, vec![count]].concat());
    });
}

#[test]
fn tours() {
    check_models(|it| {
        let count = it.int(4, 5);
        let next = it.list(count, count, |it| it.model.new_var(0..=count - 1));
        let mut lengths = Vec::new();
        for &index in &next {
            let array = it.list(count, count, |it| IntVar::constant(it.int(0, 9))).into();
            lengths.push(it.model.new_var(0..=9));
            it.model.post(Constraint::Element { index, array, result: lengths[lengths.len() - 1] });
        }
        let circuit = if it.flag() { Constraint::Circuit { next } } else { Constraint::Subcircuit { next } };
        it.model.post(circuit);
        post_cost(it, &lengths);
    });
}

#[test]
fn clusters() {
    check_models(|it| {
        let (groups, mut together) = (it.list(4, 4, |it| it.var(0, 2)), Vec::new());
        for (at, &x) in groups.iter().enumerate() {
            for &y in &groups[..at] {
                let flag = it.model.new_bool();
                it.model.post(Constraint::compare(x, Relation::Equal, y, Control::Iff(flag)));
                together.push(if it.flag() { flag.var() } else { -flag.var() + 1 });
            }
        }
        post_cost(it, &together);
    });
}
