//! What `compare` counts of labelings that a program has written itself.

#[allow(dead_code)]
mod common;

use common::{column, compared, report, says};
use serde_json::{Value, json};
use teaching::compare;

/// Ways to give `V` each of its values.
const VALUES: &[&str] = &[
    "fd_dom(V, D), findall(W, (W in D, indomain(W)), Ws), member(V, Ws)",
    "fd_dom(V, D), findall(W, (W in D, label([W])), Ws), member(W1, Ws), V = W1",
    "findall(V, indomain(V), Ws), member(V, Ws)",
    "fd_dom(V, D), setof(W, D^(W in D, indomain(W)), Ws), select(V, Ws, _)",
    "fd_dom(V, D), bagof(W, value(D, W), Ws), nth1(_, Ws, V)",
    "fd_set(V, S), findall(W, fdset_member(W, S), Ws), member(V, Ws)",
    "fd_set(V, S), fdset_to_list(S, Ws), member(V, Ws)",
    "fd_set(V, S), fdset_to_list(S, Ws), member(W, Ws), V #= W",
    "fd_set(V, S), fdset_to_list(S, Ws), try(V, Ws)",
    "fd_set(V, S), fdset_to_list(S, Ws), equate(V, Ws)",
    "fd_set(V, S), fdset_to_list(S, Ws), either(V, Ws)",
    "fd_inf(V, L), fd_sup(V, H), fd_dom(V, D), findall(W, (between(L, H, W), W in D), Ws), member(V, Ws)",
    "fd_inf(V, L), fd_sup(V, H), fd_dom(V, D), numlist(L, H, All), include(within(D), All, Ws), member(V, Ws)",
];

fn program(values: &str) -> String {
    format!(
        "value(D, W) :- W in D, indomain(W).
         within(D, W) :- W in D.
         try(V, [W|_]) :- V = W.
         try(V, [_|Ws]) :- try(V, Ws).
         equate(V, [W|Ws]) :- ( V #= W ; equate(V, Ws) ).
         either(V, [W|Ws]) :- ( V = W ; either(V, Ws) ).
         give(V) :- {values}.
         lab([]).
         lab([V|Vs]) :- give(V), lab(Vs).
         picked(Vs) :- select(V, Vs, Rest), var(V), !, give(V), picked(Rest).
         picked(_).
         posted([X, Y, Z]) :- [X, Y, Z] ins 1..3, X #< Y, Y #\\= Z."
    )
}

fn figures(found: &Value) -> Value {
    json!([found["space"], column(found, "nodes"), column(found, "failures"), column(found, "leaves")])
}

#[test]
fn to_list_the_values_first_costs_the_nodes_of_indomain() {
    let wanted = figures(&report(&program("indomain(V)"), "posted(Vs), lab(Vs)"));
    assert_eq!([&wanted[0], &wanted[1]], [&json!(27), &json!([39, 21, 10, 10])]);
    for values in VALUES {
        let found = report(&program(values), "posted(Vs), lab(Vs)");
        assert!(figures(&found) == wanted && found["agree"] == true, "{values}\n{found}");
    }
}

#[test]
fn it_does_so_however_the_labeling_is_called() {
    let wanted = figures(&report(&program("indomain(V)"), "posted(Vs), lab(Vs)"));
    for goal in [
        "posted(Vs), maplist(give, Vs)",
        "posted(Vs), picked(Vs)",
        "findall(Vs, (posted(Vs), lab(Vs)), All)",
        "posted(Vs), aggregate_all(count, lab(Vs), Count)",
        "forall((posted(Vs), lab(Vs)), print(Vs))",
        "posted(Vs), lab(Vs), print(Vs), nl, fail ; true",
        "posted([X|Vs]), give(X), label(Vs)",
        "posted([X, Y, Z]), label([X, Y]), give(Z)",
    ] {
        for values in [VALUES[0], VALUES[2], VALUES[6]] {
            let found = report(&program(values), goal);
            assert!(figures(&found) == wanted, "{goal}\n{values}\n{found}");
        }
    }
}

#[test]
fn a_value_that_the_domain_lacks_is_a_failure() {
    for values in [
        "numlist(1, 3, Ws), member(V, Ws)",
        "between(1, 3, V)",
        "findall(W, between(1, 3, W), Ws), member(V, Ws)",
    ] {
        let found = report(&program(values), "posted(Vs), lab(Vs)");
        let counts = json!([found["space"], column(&found, "nodes"), column(&found, "failures")]);
        assert_eq!(counts, json!([27, [39, 21, 15, 15], [21, 9, 5, 5]]), "{values}");
    }
}

#[test]
fn versions_count_the_tries_too() {
    let goals = ["posted(Vs), lab(Vs)", "posted(Vs), label(Vs)"];
    assert_eq!(
        column(&compare::json(&[compared(&program(VALUES[0]), &goals, "")]), "nodes"),
        json!([10, 10])
    );
}

#[test]
fn a_search_whose_solutions_are_collected_and_then_used_is_no_listing() {
    let found = report(&program("true"), "posted(Vs), findall(Vs, label(Vs), All), member(Vs, All)");
    assert_eq!(column(&found, "nodes"), json!([39, 21, 10, 10]));
    assert!(says(&found, "Only the nodes of its labelings are counted"), "{found}");
}

#[test]
fn a_cut_keeps_the_first_assignment_that_passes() {
    for goal in
        ["posted(Vs), lab(Vs), !", "posted(Vs), once(lab(Vs))", "posted(Vs), ( lab(Vs) -> true ; fail )"]
    {
        let [own, usual] =
            [VALUES[0], "indomain(V)"].map(|values| column(&report(&program(values), goal), "nodes"));
        assert_eq!(own, usual, "{goal}");
    }
}

#[test]
fn the_space_is_whole_though_nothing_passes() {
    for goal in
        ["posted(Vs), lab(Vs), sum_list(Vs, 0)", "posted([X, Y, Z]), X + Y #= 2 * Z + 9, lab([X, Y, Z])"]
    {
        assert_eq!(report(&program(VALUES[0]), goal)["space"], 27, "{goal}");
    }
}

#[test]
fn only_a_complete_assignment_is_a_leaf() {
    for goal in [
        "Vs = [X, Y, Z], Vs ins 1..4, all_different(Vs), X + Y #= 2 * Z, X * Y #\\= 3, lab(Vs)",
        "[X, Y] ins 1..4, Sum in 0..6, Sum #= X + Y, lab([X, Y])",
        "posted(Vs), lab(Vs), sum_list(Vs, 6)",
    ] {
        let [own, usual] =
            [VALUES[0], "indomain(V)"].map(|values| column(&report(&program(values), goal), "leaves"));
        assert_eq!(own, usual, "{goal}");
    }
}
