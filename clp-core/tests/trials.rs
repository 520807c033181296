//! One goal under each search strategy.

mod support;

use std::ops::ControlFlow;
use std::time::Duration;

use clp_core::Trial;
use fd_solver::{Solution, Strategy};

const PROGRAM: &str = "
    :- use_module(library(clpfd)).
    queens(N, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling([ff], Qs).
    safe([]).
    safe([Q|Qs]) :- foldl(apart(Q), Qs, 1, _), safe(Qs).
    apart(Q, R, D, E) :- Q #\\= R, abs(Q - R) #\\= D, E is D + 1.";

const STRATEGIES: [Strategy; 4] =
    [Strategy::GenerateAndTest, Strategy::Backtracking, Strategy::ConstrainAndGenerate, Strategy::Learning];

fn trials(goal: &str, limit: Duration) -> [Trial; 4] {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("program.pl", PROGRAM).unwrap();
    let trials = STRATEGIES.map(|strategy| {
        prolog.trial(goal, strategy, limit, &mut |_: &Solution| ControlFlow::Continue(())).unwrap()
    });
    assert_eq!(output.take(), "");
    assert_eq!(prolog.run("X in 1..2, X #> 1, X == 2"), Ok(true), "propagation is back afterwards");
    trials
}

fn agreeing(goal: &str, solutions: u64) -> [Trial; 4] {
    let trials = trials(goal, Duration::from_secs(60));
    for trial in &trials {
        assert_eq!(
            (trial.complete, trial.solutions, trial.optimum),
            (true, solutions, trials[0].optimum),
            "{goal}"
        );
        assert!(trial.optimum.is_some() || trial.digest == trials[0].digest, "{goal}");
    }
    trials
}

#[test]
fn generate_and_test_reaches_every_assignment() {
    let [generate, backtrack, propagate, _] = agreeing("queens(6, _)", 4);
    assert_eq!((generate.statistics.leaves, generate.space), (46656, 46656.0));
    assert!(propagate.statistics.nodes < backtrack.statistics.nodes);
    assert!(backtrack.statistics.nodes < generate.statistics.nodes);
}

#[test]
fn the_rest_of_the_goal_sees_the_solutions() {
    agreeing("[X, Y] ins 1..4, S #= X + Y, label([X, Y]), S > 6", 3);
    agreeing("[X, Y] ins 1..3, label([X, Y]), all_different([X, Y])", 6);
    agreeing("[X, Y] ins 1..3, X #< Y, label([X]), label([Y])", 3);
    agreeing("member(N, [4, 5]), queens(N, _)", 12);
}

#[test]
fn variables_keep_the_goals_names() {
    let [trial, ..] = agreeing("Rows = [[_, X]], append(Rows, _Vs), _Vs ins 1..2, label(_Vs)", 4);
    assert_eq!(trial.names.iter().map(|(_, name)| name).collect::<Vec<_>>(), ["X", "Rows[1][1]"]);
}

#[test]
fn an_objective_gives_its_optimum() {
    let [trial, ..] = agreeing("[X, Y] ins 1..9, X + Y #= 9, labeling([max(X * Y)], [X, Y])", 1);
    assert_eq!(trial.optimum, Some(20));
}

#[test]
fn the_time_limit_ends_searches_and_loops() {
    let [generate, ..] = trials("queens(20, _)", Duration::from_millis(30));
    assert!(!generate.complete && generate.covered < 1.0);
    assert!(trials("repeat, fail", Duration::from_millis(10)).iter().all(|trial| !trial.complete));
}
