//! Local search against the ground checker.

use crate::local::{Method, Network, Walk};
use crate::model::check::Assignment;
use crate::parameters::local::PACES;
use crate::presolve::Presolved;
use crate::*;

/// The best that a short walk finds, if the model can be walked.
fn walk(model: &Model, cost: Option<IntVar>, method: Method, operations: u64) -> Option<Option<Vec<i64>>> {
    let engine = Presolved::unchanged(model).load(&Limits::default()).ok()?;
    let domains = (0..=model.var_count()).map(|var| engine.domain(IntVar::from_index(var))).collect();
    let mut walk = Walk::new(Network::new(domains, model.constraints.iter(), &[], cost)?, cost, 1);
    walk.restart(|_| None);
    walk.run(method, operations);
    Some(walk.found)
}

/// Returns whether a walk has found a solution, if the model can be walked. What it takes for one must be one.
pub(super) fn finds_a_solution(model: &Model, solutions: &[Vec<i64>]) -> Option<bool> {
    // These are stated more loosely than they are, which the learner makes up for.
    let is_loose = |it: &Constraint| {
        matches!(
            it,
            Constraint::NoOverlap { .. }
                | Constraint::Arithmetic { .. }
                | Constraint::ValuePrecedeChain { .. }
        )
    };
    let found =
        [Method::Jumping(PACES[0]), Method::Annealing(1.0)].map(|method| walk(model, None, method, 20_000));
    for values in found.iter().flatten().flatten().filter(|_| !model.constraints.iter().any(is_loose)) {
        assert!(solutions.contains(values), "{values:?} is no solution");
    }
    Some(found[0].as_ref()?.is_some() || found[1].as_ref()?.is_some())
}

#[test]
fn jumping_places_many_queens() {
    let mut model = Model::new();
    let rows: Vec<_> = (0..100).map(|_| model.new_var(0..=99)).collect();
    for slope in [0, 1, -1] {
        let vars = rows.iter().zip(0..).map(|(&row, column)| row + slope * column).collect();
        model.post(Constraint::AllDifferent { vars, strength: Strength::Value });
    }
    let values = walk(&model, None, Method::Jumping(PACES[0]), 50_000_000).flatten().expect("a solution");
    assert!(model.constraints.iter().all(|it| Assignment(&values).satisfies(it) == Some(true)));
}

/// The ends are bounds on sums, and are defined as low as those allow. The best way to put 1 to 9 in threes has 15 each.
#[test]
fn both_methods_balance_three_piles() {
    let mut model = Model::new();
    let items: Vec<_> = (0..9).map(|_| model.new_var(1..=9)).collect();
    let highest = model.new_var(0..=45);
    model.post(Constraint::AllDifferent { vars: items.clone(), strength: Strength::Value });
    for pile in items.chunks(3) {
        model.post(Constraint::linear(
            [(1, pile[0]), (1, pile[1]), (1, pile[2]), (-1, highest)],
            Relation::AtMost,
            0,
        ));
    }
    for method in [Method::Jumping(PACES[0]), Method::Annealing(0.3)] {
        let values = walk(&model, Some(highest), method, 2_000_000).flatten().expect("a solution");
        assert_eq!(values[highest.index()], 15, "{method:?}");
    }
}
