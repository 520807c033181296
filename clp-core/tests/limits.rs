//! Deep, long and endless programs end in an answer or in an error, within a small stack limit.

mod support;

use std::time::Duration;

use clp_core::Error;

const DEPTH: usize = 100_000;

fn holds(program: &str, goal: &str) {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("program.pl", program).unwrap();
    assert_eq!(prolog.run(goal), Ok(true), "{goal}");
    assert_eq!(output.take(), "");
}

fn nested(open: &str, inner: &str, close: &str) -> String {
    open.repeat(DEPTH) + inner + &close.repeat(DEPTH)
}

#[test]
fn deep_terms_are_read_copied_compared_and_written() {
    for term in
        [nested("(", "x", ")"), nested("[", "", "]"), nested("f(", "x", ", y)"), nested("- ", "x", "")]
    {
        let goal = "t(A), copy_term(A, B), A == B, A = B, ground(A), term_to_atom(A, Text), term_to_atom(C, Text), A == C";
        holds(&format!("t({term})."), goal);
    }
}

#[test]
fn long_bodies_and_expressions_compile() {
    holds(&format!("p(X) :- X is {}.", nested("", "0", "+1")), "p(100000)");
    holds(&format!("p :- {}.", nested("(", "true", ", true)")), "p");
    holds(&format!("p(X) :- {}.", nested("\\+ ", "X = 1", "")), "p(1), \\+ p(2)");
    let vars: Vec<String> = (0..DEPTH / 2).map(|index| format!("X{index}")).collect();
    holds(&format!("p(L) :- length([{0}], _), L = [{0}].", vars.join(",")), "p(L), length(L, 50000)");
}

#[test]
fn deep_constraints_are_posted() {
    let clpfd = ":- use_module(library(clpfd)).";
    holds(&format!("{clpfd} p(X, Y) :- X #= {}.", nested("", "0", "+Y")), "p(X, Y), Y = 2, X == 200000");
    holds(&format!("{clpfd} p(X) :- {}.", nested("#\\ ", "X #= 1", "")), "p(X), X == 1");
    holds(clpfd, "length(L, 100000), L ins 0..9, chain(L, #=<), sum(L, #>=, 5), label(L), last(L, 5)");
}

#[test]
fn garbage_is_collected_but_not_what_backtracking_needs() {
    let program = "
        spin(0, _) :- !.
        spin(N, Cell) :- length(L, 20), setarg(1, Cell, L), b_setval(last, f(N)), M is N - 1, spin(M, Cell).
        churn(0) :- !.
        churn(N) :- assertz((rule(N) :- atom(a), done)), rule(N), retract((rule(N) :- _)), M is N - 1, churn(M).
        done.";
    holds(
        program,
        "C = c(old), b_setval(last, first), \\+ \\+ spin(500000, C), C == c(old), b_getval(last, first)",
    );
    holds(program, "churn(20000), \\+ clause(rule(_), _)");
}

#[test]
fn endless_recursion_is_a_catchable_error_that_names_the_predicate() {
    let program = "climb(X) :- step, climb(Y), X is Y + 1. step.";
    holds(program, "catch(climb(_), error(resource_error(_), context(climb/1, _)), true)");
    holds("", "catch(findall(x, repeat, _), error(resource_error(_), _), true)");
}

#[test]
fn what_cannot_fit_is_refused_at_once() {
    for goal in
        ["_ is 2 ** (10 ** 12)", "_ is 1 << (1 << 40)", "length(_, 10000000000)", "functor(_, f, 400000000)"]
    {
        holds("", &format!("catch(({goal}, fail), error(resource_error(_), _), true)"));
    }
}

#[test]
fn cyclic_terms_never_hang() {
    let cycles = "X = f(X, L), L = [1|L], Y = f(Y, L), G = (G, G), M = a:b:M";
    holds(
        "",
        &format!(
            "{cycles}, X = Y, X == Y, copy_term(X, Z), Z =@= X, findall(X, true, [_]), ground(X), msort([X, L, Y], _)"
        ),
    );
    for goal in ["length(L, _)", "_ is X", "G", "M", "assertz(X)", "atom_codes(_, L)"] {
        holds("", &format!("{cycles}, catch(({goal}, fail), error(_, _), true)"));
    }
}

#[test]
fn an_interrupt_ends_a_loop_and_a_search() {
    for goal in ["catch((repeat, fail), _, true)", "length(L, 30), L ins 1..29, all_different(L), label(L)"] {
        let (mut prolog, _) = support::machine();
        prolog.run("use_module(library(clpfd))").unwrap();
        let flag = prolog.interrupt_flag();
        let thread = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(50));
            flag.store(true, std::sync::atomic::Ordering::Relaxed);
        });
        assert_eq!(prolog.run(goal), Err(Error::Aborted));
        assert_eq!(prolog.run("X #> 1, X #< 3, X == 2"), Ok(true));
        thread.join().unwrap();
    }
}
