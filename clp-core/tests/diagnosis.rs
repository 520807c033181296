//! What an uncaught error says: its predicate, its place, the calls above it and the cure.

mod support;

/// What loading a program reports, and then the error of `main`.
fn report(program: &str) -> String {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("p.pl", &format!(":- use_module(library(clpfd)).\n{program}")).unwrap();
    let error = prolog.run("main").err().map(|error| error.to_string()).unwrap_or_default();
    output.take() + &error
}

#[test]
fn an_error_names_its_clause_and_the_calls_above_it() {
    let cases = [
        (
            "main :- pick(X), print(X).\npick(X) :- X #> 0, label([X]).",
            "label/1: arguments are not sufficiently instantiated\n  \
             hint: a variable needs both bounds before it is labeled, as from X in 1..9\n  \
             in pick/1 at p.pl:3\n  called from main/0 at p.pl:2",
        ),
        // Last calls leave no frames, and a recursion is one step.
        (
            "main :- a(3).\na(0) :- b.\na(N) :- N > 0, M is N - 1, a(M).\nb :- atom_length(_, _).",
            "atom_length/2: arguments are not sufficiently instantiated\n  \
             in b/0 at p.pl:5\n  called from a/1 at p.pl:3\n  called from main/0 at p.pl:2",
        ),
        (
            "main :- maplist(f, [1, a]), nl.\nf(1).\nf(a) :- typo.",
            "unknown procedure typo/0\n  in f/1 at p.pl:4\n  called from main/0 at p.pl:2",
        ),
        (
            "main :- catch(f, other, true), nl.\nf :- g(9999), nl.\ng(0) :- throw(ball).\ng(N) :- M is N - 1, g(M), nl.",
            "uncaught exception: ball\n  in g/1 at p.pl:4\n  called from g/1 at p.pl:5",
        ),
    ];
    for (program, expected) in cases {
        assert_eq!(report(program), expected);
    }
}

#[test]
fn a_caught_error_leaves_nothing_to_the_next() {
    let found = report("main :- catch(f, _, true), g.\nf :- label([_]).\ng :- _ is foo + 1.");
    assert!(
        !found.contains("hint") && !found.contains("f/0") && found.contains("in g/0 at p.pl:4"),
        "{found}"
    );
}

#[test]
fn each_slip_is_told_its_cure() {
    let cases = [
        ("main :- X in 1..3, label(X).", "as in label([X])"),
        ("main :- [_, _] in 1..3.", "write `ins` for a list"),
        ("main :- _ ins 1..3.", "write `in` for one variable"),
        ("main :- X in 1..3, labeling([X], [ff]).", "options first"),
        ("main :- labeling([1], [ff]).", "options first"),
        ("main :- X in 1..3, label([[X]]).", "one flat list"),
        ("main :- _ #= 4 / 2.", "write // to divide"),
        ("// a comment\nmain.", "starts with %"),
        ("main :- true, // a comment\n true.", "starts with %"),
        ("main :- true and true.", "write a comma"),
        ("main :- not p.", "write \\+ Goal"),
        ("main : - true.", "write :- with no space"),
        ("p(X) : - X > 0, q(X).", "write :- with no space"),
        ("p(1).\nmain :- assertz(p(2)).", ":- dynamic p/1."),
        ("length([], 0).", "such as my_length"),
        (":- set_prolog_flag(argv, [p]).", "unknown procedure main/0"),
        ("main :- main(1).", "unknown procedure main/1"),
    ];
    for (program, cure) in cases {
        let found = report(program);
        assert!(found.contains(cure) && !found.contains('$') && !found.contains("_/"), "{program}\n{found}");
    }
}

#[test]
fn a_program_may_have_its_own_spy_and_help() {
    assert_eq!(report("spy(bond).\nhelp :- write(own).\nmain :- spy(X), write(X), help."), "bondown");
}
