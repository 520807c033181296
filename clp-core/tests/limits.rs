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
fn no_predicate_crashes_or_hangs_on_cyclic_or_odd_arguments() {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("odd.pl", include_str!("programs/odd_arguments.pl")).unwrap();
    let names = prolog.predicate_names();
    assert!(names.len() > 600);
    for name in names {
        let codes: Vec<u32> = name.chars().map(u32::from).collect();
        assert_eq!(prolog.run(&format!("survives({codes:?}, 8)")), Ok(true), "{name}");
        output.take();
    }
}

/// The goal ends in a resource error that can be caught, after which `recovery` holds.
fn exhausts(resource: &str, goal: &str, recovery: &str) {
    let program = "
        :- use_module(library(clpfd)).
        :- set_prolog_flag(database_limit, 4000000), set_prolog_flag(stack_limit, 8000000).
        :- table nat/1, up/1.
        nat(0).
        nat(N) :- nat(M), N is M + 1.
        up(N) :- M is N + 1, up(M).
        each(Goal) :- between(1, inf, N), call(Goal, N), fail.
        again(Step, X) :- call(Step, X, Y), again(Step, Y).
        shared(N, Term) :- ( N =:= 0 -> true ; M is N - 1, shared(M, Half), Term = Half + Half ).";
    holds(
        program,
        &format!("catch(({goal}), error(resource_error(R), _), true), R == {resource}, {recovery}"),
    );
}

#[test]
fn the_database_is_limited_and_can_be_emptied_again() {
    exhausts("database", "each([N]>>assertz(f(N)))", "retract(f(7)), retractall(f(_)), assertz(f(1))");
    exhausts("database", "each(recordz(key))", "recorded(key, 7)");
    exhausts("database", "nat(_)", "abolish_all_tables, assertz(f(1))");
    exhausts(
        "database",
        "set_prolog_flag(stack_limit, 64000000), up(0)",
        "abolish_all_tables, assertz(f(1))",
    );
    exhausts(
        "database",
        "again([As, [A|As]]>>(gensym(long_enough_to_count_, A)), [])",
        "atom_concat(a, 1, a1)",
    );
    exhausts("database", "each([N]>>(atom_number(Key, N), nb_setval(Key, N)))", "nb_getval('7', 7)");
    exhausts("database", "again([A, B]>>atom_concat(A, A, B), a)", "true");
    exhausts("database", "repeat, open_string(text, _), fail", "true");
}

#[test]
fn a_full_database_ends_the_loading_of_a_file() {
    let (mut prolog, output) = support::machine();
    let program = ":- set_prolog_flag(database_limit, 1000000).\n".to_string() + &"fact(1).\n".repeat(50_000);
    let error = prolog.consult_text("facts.pl", &program).unwrap_err();
    assert!(error.to_string().contains("--database-limit"), "{error}");
    assert_eq!(output.take(), "");
}

#[test]
fn terms_and_constraints_count_toward_the_stack_limit() {
    for goal in [
        "numlist(1, 10000000000, L), msort(L, _)",
        "again([A, B]>>string_concat(A, A, B), a)",
        "format(codes(_), '~*c', [2000000, 32])",
        "nb_setval(v, x), repeat, nb_getval(v, X), copy_term(X, Y), nb_setval(v, f(X, Y)), fail",
        "again(#\\=, _)",
        "length(L, 200000), L ins 0..9",
        "X in 1..10000000000, fd_set(X, Set), fdset_to_list(Set, _)",
        "shared(100, Sum), Sum #= 3",
    ] {
        exhausts("stack_overflow", goal, "Z #> 1, Z #< 3, Z == 2");
    }
}

#[test]
fn each_domain_counts_toward_the_stack_limit() {
    let program = "
        :- use_module(library(clpq)), use_module(library(clpb)), use_module(library(chr)).
        :- set_prolog_flag(stack_limit, 8000000).
        :- chr_constraint count/1.
        count(N) ==> M is N + 1, count(M).
        rising(X) :- {Y > X}, rising(Y).
        same(X, Y, X =:= Y).
        % In this order of variables, the diagram doubles with each pair.
        wide :- length(Xs, 60), length(Ys, 60), maplist(same, Xs, Ys, Pairs), sat(+(Xs) * +(Ys) * +([0, *(Pairs)])).";
    for goal in ["rising(_)", "wide", "count(0)"] {
        let caught = format!("catch({goal}, error(resource_error(R), _), true), R == stack_overflow");
        holds(
            program,
            &format!("{caught}, {{2 * X = 1}}, X == 1r2, sat(~Y), Y == 0, \\+ find_chr_constraint(_)"),
        );
    }
}

#[test]
fn the_domains_survive_collections() {
    let program = "
        :- use_module(library(clpq)), use_module(library(clpb)), use_module(library(chr)).
        :- chr_constraint wait/2.
        wait(X, Y) <=> nonvar(X) | Y = X.
        litter :- numlist(1, 1000, _), garbage_collect.";
    holds(
        program,
        "litter, {A + B = 1}, litter, sat(C # D), wait(E, F), litter, ( {A = 5}, C = 1, E = 1, litter, fail ; true ),
         litter, A = 3, C = 0, E = 2, [B, D, F] == [-2, 1, 2]",
    );
}

#[test]
fn a_grid_of_equations_in_floats_keeps_its_accuracy() {
    let program = "
        :- use_module(library(clpr)).
        row(Row) :- length(Row, 31), Row = [1|_], last(Row, 1).
        means([_, _]).
        means([A, B, C|Rows]) :- cells(A, B, C), means([B, C|Rows]).
        cells([_, _], _, _).
        cells([_, N|Ns], [W, X, E|Xs], [_, S|Ss]) :- {4 * X = N + W + E + S}, cells([N|Ns], [X, E|Xs], [S|Ss]).";
    holds(
        program,
        "length(Rows, 31), maplist(row, Rows), Rows = [Top|_], last(Rows, Top), maplist(=(1), Top),
         once(means(Rows)), append(Rows, Xs), forall(member(X, Xs), abs(X - 1) < 1.0e-9)",
    );
}

#[test]
fn texts_and_integers_are_limited() {
    exhausts("text_length", "format('~*c', [10000000000, 32])", "true");
    exhausts("text_length", "format('~t~10000000000|')", "true");
    let line = "set_prolog_flag(database_limit, 1000000000), format(atom(A), '~*c', [1000000, 97])";
    exhausts(
        "text_length",
        &format!("{line}, length(L, 300), maplist(=(A), L), atomic_list_concat(L, _)"),
        "true",
    );
    exhausts("text_length", &format!("{line}, shared(100, T), term_variables(T, [A]), write(T)"), "true");
    exhausts("text_length", &format!("{line}, with_output_to(string(_), (repeat, write(A), fail))"), "true");
    for goal in ["X is 1 << 40000000, _ is X * X", "_ is 3 ** 50000000", "_ is 1 << (1 << 26)"] {
        exhausts("integer_size", goal, "true");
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

#[test]
fn atoms_that_nothing_has_are_freed() {
    let (mut prolog, _) = support::machine();
    let goal =
        "set_prolog_flag(database_limit, 4000000), forall(between(1, 200000, N), atom_concat(a, N, _))";
    assert_eq!(prolog.run(goal), Ok(true));
}
