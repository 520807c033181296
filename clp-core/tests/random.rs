//! Seeded property tests. Each is a Prolog program that checks a range of seeds.

mod support;

fn check(program: &str, seeds: u32) {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("check.pl", program).unwrap();
    let outcome = prolog.run(&format!("check(1, {seeds})"));
    assert_eq!(outcome, Ok(true), "{}", output.take());
}

#[test]
fn constraints_label_to_the_solutions_that_enumeration_finds() {
    check(include_str!("programs/random_constraints.pl"), 1500);
}

#[test]
fn compiled_clauses_answer_as_interpreted_ones() {
    check(include_str!("programs/random_clauses.pl"), 400);
}

#[test]
fn written_terms_read_back() {
    check(include_str!("programs/random_terms.pl"), 3000);
}

#[test]
fn bounds_reasoning_bounds_or_binds_what_it_can() {
    check(include_str!("programs/random_pruning.pl"), 600);
}
