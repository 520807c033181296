//! One search after another on a solver that persists, and minimal conflicts, against brute force.

use std::ops::ControlFlow;

use super::harness::seeds;
use super::instance::{Instance, brute_force};
use crate::model::check::Assignment;
use crate::random::Random;
use crate::*;

fn random_atom(model: &Model, random: &mut Random) -> Atom {
    let x = IntVar::from_index(random.below(model.var_count() + 1));
    let values: Vec<i64> = model.domain(x).values().collect();
    let value = values[random.below(values.len())];
    [x.at_least(value), x.at_most(value), x.equals(value), x.differs(value)][random.below(4)]
}

/// The model's constraints come in between searches, some of which are cut short.
pub(super) fn check_searches(model: &Model, expected: &[Vec<i64>], random: &mut Random) {
    let mut start = model.clone();
    let late = start.constraints.split_off(random.below(model.constraints.len() + 1));
    let mut solver = PersistentSolver::new(start);
    for constraint in late {
        let options = Options { most_failures: Some(3), ..Options::default() };
        let search = Search {
            objective: Some(Objective::Maximize(random_atom(model, random).var())),
            ..Search::default()
        };
        solver.solve(&[random_atom(model, random)], &search, &options, &mut |_: &Solution| {
            ControlFlow::Continue(())
        });
        solver.post(constraint);
    }
    for _ in 0..4 {
        let assumptions: Vec<Atom> = (0..random.below(4)).map(|_| random_atom(model, random)).collect();
        check_search(&mut solver, &assumptions, expected, random);
    }
}

fn check_search(
    solver: &mut PersistentSolver,
    assumptions: &[Atom],
    solutions: &[Vec<i64>],
    random: &mut Random,
) {
    let under = |atoms: &[Atom]| -> Vec<Vec<i64>> {
        let fits = |values: &&Vec<i64>| atoms.iter().all(|&atom| Assignment(values).holds(atom));
        solutions.iter().filter(fits).cloned().collect()
    };
    let expected = under(assumptions);
    let cost = random_atom(solver.model(), random).var();
    let cost = [Some(cost), Some(-cost), None][random.below(if expected.len() > 600 { 2 } else { 3 })];
    let search = Search { objective: cost.map(Objective::Minimize), ..Search::default() };
    let favourite = (cost.is_some() && random.chance(0.5)).then(|| random.next());
    let (options, mut found) = (Options { enumerate: true, favourite, ..Options::default() }, Vec::new());
    let outcome = solver.solve(assumptions, &search, &options, &mut |solution: &Solution| {
        found.push(solution.values.clone());
        ControlFlow::Continue(())
    });
    assert_eq!(outcome.status, Status::Complete);
    if let Some(cost) = cost {
        let value = |values: &Vec<i64>| Assignment(values).value(cost);
        assert_eq!(found.last().map(value), expected.iter().map(value).min(), "under {assumptions:?}");
        assert!(found.iter().all(|values| expected.contains(values)), "under {assumptions:?}");
    } else {
        found.sort_unstable();
        assert_eq!(found, expected, "under {assumptions:?}");
    }
    assert_eq!(solver.core().is_some(), expected.is_empty());
    if let Some(core) = solver.core() {
        assert!(core.iter().all(|atom| assumptions.contains(atom)) && under(core).is_empty(), "{core:?}");
    }
}

/// Eight pigeons in seven holes, if `crowded` holds.
fn pigeons() -> (PersistentSolver, Atom, Atom) {
    let mut model = Model::new();
    let (crowded, other) = (model.new_bool(), model.new_bool());
    let holes: Vec<_> = (0..8).map(|_| model.new_var(1..=7)).collect();
    for (at, &x) in holes.iter().enumerate() {
        for &y in &holes[..at] {
            model.post(Constraint::compare(x, Relation::NotEqual, y, Control::If(crowded)));
        }
    }
    (PersistentSolver::new(model), crowded, other)
}

#[test]
fn a_refutation_is_kept_and_its_core_has_only_what_it_needs() {
    let (mut solver, crowded, other) = pigeons();
    let mut failures = |options: &Options| {
        let mut stop = |_: &Solution| ControlFlow::Break(());
        let outcome = solver.solve(&[other, crowded], &Search::default(), options, &mut stop);
        (outcome.status, outcome.statistics.failures, solver.core().map(<[Atom]>::to_vec))
    };
    let (status, cut_short, core) = failures(&Options { most_failures: Some(10), ..Options::default() });
    assert!(status == Status::LimitReached && (10..20).contains(&cut_short) && core.is_none());
    let (_, first, core) = failures(&Options::default());
    assert!(first > 100 && core == Some(vec![crowded]), "{first} {core:?}");
    assert_eq!(failures(&Options::default()), (Status::Complete, 0, Some(vec![crowded])));
}

#[test]
fn conflicts_among_any_constraints_are_minimal_and_repairs_are_smallest() {
    let draws: Vec<_> = constraints::SAMPLES.iter().flat_map(|samples| samples.draws).collect();
    let mut larger = 0;
    for seed in seeds() {
        let it = &mut Instance::new(seed);
        for _ in 0..6 {
            let constraint = it.pick(&draws)(it);
            let mut alone = Model { constraints: vec![constraint.clone()], ..it.model.clone() };
            // Few are kept that conflict by themselves.
            if !brute_force(&alone).is_empty() || it.random.chance(0.05) {
                it.model.post(alone.constraints.remove(0));
            }
        }
        let (model, groups) =
            (&it.model, (0..it.model.constraints.len()).map(|at| vec![at]).collect::<Vec<_>>());
        let conflicts = |groups: &[usize]| {
            let constraints = groups.iter().map(|&at| model.constraints[at].clone()).collect();
            brute_force(&Model { constraints, ..model.clone() }).is_empty()
        };
        let found = minimal_conflict(model, &groups, &Limits::default());
        assert_eq!(found.is_some(), conflicts(&groups.concat()), "seed {seed}");
        let Repair { groups: dropped, fewest } = smallest_repair(model, &groups, &Limits::default()).unwrap();
        let without = |mask: u32| Vec::from_iter((0..groups.len()).filter(|at| mask >> at & 1 == 0));
        assert!(fewest && !conflicts(&without(dropped.iter().map(|at| 1 << at).sum())), "seed {seed}");
        let mut fewer =
            (0..1 << groups.len()).filter(|mask: &u32| mask.count_ones() + 1 == dropped.len() as u32);
        assert!(fewer.all(|mask| conflicts(&without(mask))), "seed {seed}");
        let Some(MinimalConflict { groups, minimal }) = found else { continue };
        assert!(minimal && conflicts(&groups), "seed {seed}");
        for at in 0..groups.len() {
            assert!(!conflicts(&[&groups[..at], &groups[at + 1..]].concat()), "seed {seed}");
        }
        larger += u64::from(groups.len() > 1);
    }
    assert!(larger * 20 >= seeds().end, "only {larger} conflicts have several members");
}
