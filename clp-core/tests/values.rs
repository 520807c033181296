//! Values that go into a query and come out of it, and queries between the answers of another.

use clp_core::{Exact, Options, Prolog, Query, Value};

fn next(query: &mut Query) -> Vec<Value> {
    query.next().unwrap().unwrap();
    query.values().unwrap().into_iter().map(|(_, value)| value).collect()
}

#[test]
fn values_are_data() {
    let mut prolog = Prolog::new(Options::default());
    let exact = |text| Value::Exact(Exact::parse(text).unwrap());
    let mut query = prolog.query("atom_length(_A, N), Q is _B rdiv 3, P is _B * 2").unwrap();
    assert!(query.bind("_A", &Value::term("'), halt, ('", [])));
    assert!(query.bind("_B", &exact("100000000000000000000")));
    assert!(!query.bind("C", &Value::Integer(1)));
    let expected = [Value::Integer(12), exact("100000000000000000000/3"), exact("200000000000000000000")];
    assert_eq!(next(&mut query), expected);
    drop(query);
    assert_eq!(next(&mut prolog.query("true").unwrap()), []);
    let mut cyclic = prolog.query("X = [a|X]").unwrap();
    assert!(cyclic.next().unwrap().is_ok() && cyclic.values().is_err());
    assert_eq!(Exact::parse("1/0"), None);
}

#[test]
fn a_query_may_run_between_the_answers_of_another() {
    let mut prolog = Prolog::new(Options::default());
    prolog.run("use_module(library(clpfd))").unwrap();
    let mut outer = prolog.query("X in 1..3, label([X])").unwrap();
    for x in 1..=3 {
        assert_eq!(next(&mut outer), [Value::Integer(x)]);
        outer.prolog().consult_text("p.pl", &format!("p({x}). p(0).")).unwrap();
        let mut inner = outer.prolog().query("p(_P), Y #= _P * 2, garbage_collect").unwrap();
        assert_eq!(next(&mut inner), [Value::Integer(2 * x)]);
    }
    assert!(outer.next().is_none());
}
