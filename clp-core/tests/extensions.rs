//! Predicates that the embedding program writes in Rust.

mod support;

use std::rc::Rc;

use clp_core::{Extension, Value};

#[test]
fn terms_go_to_rust_and_come_back() {
    let (mut prolog, output) = support::machine();
    let library =
        Extension::new("echo", ":- module(echo, [echo/2, twice/2]).\ntwice(X, Z) :- echo(X, Y), echo(Y, Z).")
            .predicate("echo", 2, |_, args| Ok([vec![args[0].clone()]].into_iter()));
    prolog.add_library(library);
    assert!(prolog.run("echo(a, _)").is_err());
    assert_eq!(prolog.run("use_module(library(echo)), use_module(library(echo))"), Ok(true));
    let answers: Vec<_> =
        prolog.query(r#"X = f(A, [1, 2.5, "s", [] | A], a), twice(X, Y), X == Y"#).unwrap().collect();
    assert!(matches!(&answers[..], [Ok(answer)] if answer.is_last), "{answers:?}");
    for goal in ["X = f(X), echo(X, _)", "X is 1 << 70, echo(X, _)"] {
        assert_eq!(
            prolog.run(&format!("catch(({goal}, fail), error(representation_error(_), _), true)")),
            Ok(true)
        );
    }
    assert_eq!(output.take(), "");
}

#[test]
fn solutions_are_dropped_when_the_call_ends_in_any_way() {
    let ((mut prolog, _), token) = (support::machine(), Rc::new(()));
    let shared = token.clone();
    prolog.add_library(Extension::new("naturals", ":- module(naturals, [natural/1]).").predicate(
        "natural",
        1,
        move |_, _| {
            let held = shared.clone();
            Ok((0..).inspect(move |_| assert!(Rc::strong_count(&held) > 2)).map(|n| vec![Value::Integer(n)]))
        },
    ));
    prolog.run("use_module(library(naturals))").unwrap();
    for goal in [
        "natural(X), X > 2, natural(Y), Y > X, !, X-Y == 3-4",
        "catch(( natural(_), throw(up) ), up, true)",
        "catch(call_with_time_limit(0.01, natural(-1)), time_limit_exceeded, true)",
        "natural(_)",
    ] {
        assert_eq!(prolog.run(goal), Ok(true), "{goal}");
        assert_eq!(Rc::strong_count(&token), 2, "{goal}");
    }
}
