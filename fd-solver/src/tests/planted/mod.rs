//! Models of any magnitudes with a planted solution, which no inference may exclude. `store::witness` does the checking.

mod optima;
pub(super) mod plant;
mod structures;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::harness::{explain_events, random_phase, relax};
use crate::driver::run::solve_with;
use crate::driver::strategies::STRATEGY_COUNT;
use crate::engine::reals::Quantity;
use crate::learning::analysis::Analysis;
use crate::presolve::Presolved;
use crate::random::Random;
use crate::relaxation::Relaxation;
use crate::search::plan::HEAD_START;
use crate::store::history::Reason;
use crate::store::witness::{REACHED, Witness};
use crate::*;
use plant::Plant;

/// One model in so many is larger, and is searched for long enough that the strategies start by themselves.
const LONG_RUNS: u64 = 200;
/// Every search has a limit on its work, so only one that hangs takes this long.
const HANG: Duration = Duration::from_secs(300);

/// `FD_SOLVER_PLANTED=1000..51000` asks for other seeds.
fn seeds() -> std::ops::Range<u64> {
    std::env::var("FD_SOLVER_PLANTED").map_or(0..600, |range| {
        let (first, end) = range.split_once("..").expect("a range of seeds");
        first.parse().expect("a first seed")..end.parse().expect("an end")
    })
}

#[test]
fn no_inference_excludes_a_planted_solution() {
    let check = |(seed, turn): (u64, u64)| {
        let is_faulty = catch_unwind(AssertUnwindSafe(|| check(seed, turn))).is_err();
        if is_faulty {
            eprintln!("that was seed {seed}, turn {turn}");
        }
        (Vec::from_iter(is_faulty.then_some(seed)), REACHED.take())
    };
    let merge = |mut all: (Vec<u64>, BTreeSet<_>), (faulty, reached): (Vec<u64>, BTreeSet<_>)| {
        all.0.extend(faulty);
        all.1.extend(reached);
        all
    };
    // With these seeds, bounds creep by a few percent in a million steps, drifting starts from the solution of a reduced
    // model, and a warm start leaves stops out of an order. Each strategy goes first on them, as which one a seed draws
    // changes with their number.
    let known =
        [7833, 8018, 17636].into_iter().flat_map(|seed| (0..STRATEGY_COUNT).map(move |turn| (seed, turn)));
    let runs = seeds().map(|seed| (seed, 0)).chain(known);
    let (faulty, reached) = runs.par_bridge().map(check).reduce(Default::default, merge);
    assert_eq!(faulty, [], "these seeds show a fault");
    // All strategies but the one that enumerates reals, and all families of cuts.
    let cuts = reached.iter().filter(|name| name.ends_with("cuts")).count();
    let is_reached =
        |it: &&parameters::Parameter| reached.iter().any(|name| it.name() == format!("strategy.{name}"));
    assert_eq!(
        (parameters::all().filter(is_reached).count(), cuts),
        (16, 9),
        "the models reach only {reached:?}"
    );
}

#[test]
#[should_panic(expected = "the witness is excluded by fd_solver::constraints::arithmetic::times")]
fn a_rule_that_excludes_the_witness_is_named() {
    let mut solver = Solver::new();
    let [x, y, result] = [(2, 9), (2, 9), (0, 99)].map(|(min, max)| solver.new_var(min, max));
    solver.engine.store.witness = Witness::new([0, 2, 2, 3].map(|value| (value, value)).into());
    _ = solver.post(&Constraint::Arithmetic { operation: Operation::Times, x, y, result });
}

/// `turn` shifts which strategy goes first.
fn check(seed: u64, turn: u64) {
    let is_long = seed % LONG_RUNS == LONG_RUNS - 1;
    let it = &mut Plant::new(seed, if is_long { 14 } else { 3 + (seed % 7) as i64 });
    constraints::kind::AVOIDS_PAIRS.set(it.random.chance(0.2));
    let (structures, constraints) = it.pick(&[(1, 0), (1, 0), (1, 1), (2, 1), (0, 2), (0, 4), (1, 3)]);
    (0..structures).for_each(|_| it.pick(&structures::KINDS)(it));
    if seed % 5 == 4 {
        it.pick(&structures::TIGHT_KINDS)(it);
    }
    let plants: Vec<_> = constraints::SAMPLES.iter().flat_map(|samples| samples.plants).collect();
    (0..constraints).for_each(|_| it.pick(&plants)(it));
    let (sign, is_mixed) = (it.pick(&[1, -1]), it.flag());
    let factor = |it: &mut Plant| if is_mixed { it.factor() } else { sign * it.weight() };
    let most = if it.flag() { 100 } else { i64::MAX };
    let mut terms = it.pool.clone().into_iter().map(|x| (factor(it) % most, x)).collect();
    // One cost in five is no sum, as a makespan is not.
    if seed.is_multiple_of(5) {
        let vars = it.pool.clone();
        let result = it.var(vars.iter().map(|&x| it.value(x)).max().unwrap_or(0));
        it.post(Constraint::Maximum {
            vars: [&vars[..], &[it.value(result).min(0).into()]].concat(),
            result,
        });
        terms = vec![(1, result)];
    }
    let cost = it.total(terms);

    let limits = Limits { deadline: Some(Instant::now() + HANG), interrupt: None };
    check_incremental(it, &limits);
    check_dives(it, cost, &limits);
    // The better a witness, the longer it is sought, and the nearer the inferences come to it.
    for _ in 0..2 {
        it.values = check_search(it, cost, (!is_long).then_some(turn), &limits);
    }
    assert!(!limits.reached(), "the search hangs");
}

/// Posts as Prolog does, and then gives each variable its value.
fn check_incremental(it: &mut Plant, limits: &Limits) {
    if !it.model.floats.is_empty() {
        return;
    }
    let mut solver = Solver::new();
    solver.set_limits(limits.clone());
    solver.engine.store.witness = Witness::new(it.values.iter().map(|&value| (value, value)).collect());
    let mut vars: Vec<_> = (0..it.model.var_count()).map(|_| solver.new_var(-INFINITY, INFINITY)).collect();
    vars.iter()
        .for_each(|&x| solver.restrict(x, &it.model.domain(x)).expect("the solution is in the domain"));
    it.model.constraints.iter().for_each(|it| solver.post(it).expect("the solution satisfies it"));
    it.random.shuffle(&mut vars);
    for x in vars {
        solver.push();
        solver.assume(x.equals(it.value(x))).expect("the solution is left");
    }
}

/// Dives near the solution, at first without a relaxation, and has every event explained.
fn check_dives(it: &mut Plant, cost: IntVar, limits: &Limits) {
    let mut presolved = Presolved::unchanged(&it.model);
    presolved.plant(&it.model, &it.values, None, limits);
    let Ok(mut engine) = presolved.load(limits) else { panic!("the model has a solution") };
    let source = presolved.source(Some(Quantity::int(cost.side)));
    let (random, values, mut relaxation) = (&mut it.random, &it.values, None);
    engine.store.learning = true;
    for round in 0..6 {
        if round == 3 {
            let relaxation = relaxation.insert(Relaxation::new(&mut engine, &source));
            engine.require(cost.at_most(values[cost.index()])).expect("the solution is left");
            relax(&mut engine, relaxation, true).expect("the solution is left");
        }
        let mut vars: Vec<_> = (1..values.len()).filter(|&var| !engine.reals.is_real(var)).collect();
        random.shuffle(&mut vars);
        let decide = |var: usize| {
            let (x, value) = (IntVar::from_index(var), values[var]);
            let atom = [x.at_least(value), x.at_most(value), x.equals(value)][random.below(3)];
            let atom = if random.chance(0.15) { !atom } else { atom };
            if engine.truth(atom).is_some() {
                return Ok(());
            }
            engine.push();
            engine.enforce(atom, Reason::Decision)?;
            match &mut relaxation {
                Some(relaxation) if engine.depth() < 8 => relax(&mut engine, relaxation, false),
                _ => engine.propagate(),
            }
        };
        let has_failed = vars.into_iter().try_for_each(decide).is_err();
        assert!(!engine.interrupted, "the dive hangs");
        explain_events(&engine, |_| {});
        if has_failed {
            Analysis::default().run(&mut engine, false);
        }
        engine.pop_to(0);
    }
}

/// Searches for a while, or without a `turn` for long. Returns the best solution that is known then.
fn check_search(it: &mut Plant, cost: IntVar, turn: Option<u64>, limits: &Limits) -> Vec<i64> {
    // A branching that leaves out one value at a time would never end on these domains.
    let choice = it.pick(&[Choice::Min, Choice::Max, Choice::Split, Choice::Interval]);
    let phase = Phase { choice, ..random_phase(it.pool.clone(), &mut it.random) };
    let given = Vec::from_iter(it.random.chance(0.3).then_some(phase));
    let distinct = it.flag().then(Vec::new);
    // A start is a part of the solution, of which some values may be off.
    let (mut random, mut warm_start) =
        (Random::new(it.values.len() as u64 ^ it.value(cost) as u64), Vec::new());
    let [share, off] = [[0.0, 0.0, 0.0, 0.5, 1.0], [0.0, 0.05, 0.05, 0.3, 1.0]].map(|it| it[random.below(5)]);
    for &x in &it.pool {
        let slip = if random.chance(off) { random.below(5) as i64 - 2 } else { 0 };
        warm_start.extend(random.chance(share).then(|| (x, it.value(x) + slip)));
    }
    let objective = Some(Objective::Minimize(cost));
    let search = Search { objective, phases: given, distinct, warm_start, ..Search::default() };
    let options = Options {
        free: it.random.chance(0.85),
        learning: (it.random.chance(0.05) && it.model.floats.is_empty()).then_some(false),
        limits: limits.clone(),
        seed: it.random.next(),
        favourite: turn.map(|turn| it.random.next() % STRATEGY_COUNT + turn),
        most_work: Some(turn.map_or(30_000_000, |_| HEAD_START + 300_000)),
        ..Options::default()
    };
    let mut best = it.values.clone();
    let outcome = solve_with(&it.model, &search, &options, Some(&it.values), &mut |found: &Solution| {
        // Reals that were found hold only to a tolerance, which large coefficients would magnify.
        if found.value(cost) < best[cost.index()] && it.model.floats.is_empty() {
            best.clone_from(&found.values);
        }
        ControlFlow::Continue(())
    });
    assert!(matches!(outcome.status, Status::Complete | Status::LimitReached), "{:?}", outcome.status);
    best
}
