//! Symmetries against brute force.

use super::harness::check_models;
use super::instance::brute_force;
use crate::presolve::Presolved;
use crate::search::branching::Brancher;
use crate::search::depth_first::{DepthFirst, Stop};
use crate::*;

/// Gives all variables the same few values, which makes for symmetry. Each that is found must keep the solutions.
pub(super) fn check_symmetries(model: &Model, cost: IntVar) {
    let most = match model.var_count() {
        0..=5 => 2,
        6..=9 => 1,
        _ => return,
    };
    let mut model = model.clone();
    model.domains[1..].fill(Domain::range(0, most));
    let (symmetries, _) = Presolved::unchanged(&model).symmetries(&[], Some(cost), u64::MAX);
    let solutions = if symmetries.is_empty() { Vec::new() } else { brute_force(&model) };
    for (symmetry, values) in
        symmetries.iter().flat_map(|it| solutions.iter().map(move |values| (it, values)))
    {
        let image = symmetry.image(values);
        assert!(solutions.binary_search(&image).is_ok(), "{symmetry:?} takes {values:?} to {image:?}");
        assert_eq!(image[cost.index()], values[cost.index()]);
    }
}

/// The number of solutions that are left once the symmetries are broken.
fn unbroken(model: &Model) -> usize {
    let presolved = Presolved::unchanged(model);
    let Ok(mut engine) = presolved.load(&Limits::default()) else { return 0 };
    let (symmetries, _) = presolved.symmetries(&[], None, u64::MAX);
    if symmetries.iter().try_for_each(|it| it.post(&mut engine)).and_then(|()| engine.propagate()).is_err() {
        return 0;
    }
    let vars = (1..=model.var_count()).map(IntVar::from_index).collect();
    let mut brancher = Brancher::new(vec![Phase::new(vars, Selection::InputOrder, Choice::Min)], &engine, 0);
    let mut search = DepthFirst::new(Vec::new());
    std::iter::from_fn(|| (search.run(&mut engine, &mut brancher, u64::MAX) == Stop::Solution).then_some(()))
        .count()
}

#[test]
fn one_colouring_of_a_path_is_left_for_each_way_to_group_its_nodes() {
    let mut model = Model::new();
    let nodes: Vec<_> = (0..3).map(|_| model.new_var(1..=5)).collect();
    for pair in nodes.windows(2) {
        model.post(Constraint::compare(pair[0], Relation::NotEqual, pair[1], Control::Always));
    }
    assert_eq!(unbroken(&model), 2);
}

#[test]
fn one_order_is_left_of_the_terms_of_a_sum() {
    let mut model = Model::new();
    let terms: Vec<_> = (0..4).map(|_| (1, model.new_var(0..=100))).collect();
    model.post(Constraint::linear(terms, Relation::Equal, 6));
    // The partitions of 6 into at most four parts.
    assert_eq!(unbroken(&model), 9);
}

#[test]
fn one_permutation_matrix_is_left() {
    let mut model = Model::new();
    let cells: Vec<Vec<_>> = (0..6).map(|_| (0..6).map(|_| (1, model.new_var(0..=1))).collect()).collect();
    for line in 0..6 {
        model.post(Constraint::linear(cells[line].clone(), Relation::Equal, 1));
        model.post(Constraint::linear(
            cells.iter().map(|row| row[line]).collect::<Vec<_>>(),
            Relation::Equal,
            1,
        ));
    }
    assert_eq!(unbroken(&model), 1);
}

#[test]
fn items_in_bins_that_are_alike() {
    check_models(|it| {
        let bins = it.list(3, 4, |it| it.model.new_var(0..=2));
        let weights = bins.iter().map(|_| it.int(1, 3)).collect();
        let loads: Vec<_> = (0..3).map(|_| it.model.new_var(0..=5)).collect();
        if it.flag() {
            it.model.post(Constraint::compare(bins[0], Relation::NotEqual, bins[1], Control::Always));
        }
        let result = it.model.new_var(-5..=0);
        it.model.post(Constraint::Maximum { vars: loads.clone(), result: -result });
        it.model.post(Constraint::BinPacking { loads, bins, weights });
    });
}

#[test]
fn the_most_nodes_of_a_ring_that_are_apart() {
    check_models(|it| {
        let (chosen, step) = (it.list(5, 8, |it| it.model.new_var(0..=1)), it.int(1, 3) as usize);
        for (at, x) in chosen.iter().enumerate() {
            it.model
                .post(Constraint::Clause(vec![x.equals(0), chosen[(at + step) % chosen.len()].equals(0)]));
        }
        let count = it.model.new_var(0..=8);
        it.model.post(Constraint::Count { vars: chosen, value: 1.into(), count });
    });
}
