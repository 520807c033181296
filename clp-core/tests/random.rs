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
fn learning_beside_goals_finds_what_plain_labeling_does_and_conflicts_are_minimal() {
    check(include_str!("programs/random_goals.pl"), 300);
}

#[test]
fn modules_answer_as_recorded_from_swi_prolog() {
    let (mut prolog, output) = support::machine();
    prolog.consult_text("check.pl", include_str!("programs/random_modules.pl")).unwrap();
    assert_eq!(prolog.run("check(1, 400)"), Ok(true));
    let (found, recorded) = (output.take(), include_str!("programs/random_modules.txt"));
    found.lines().zip(recorded.lines()).for_each(|(found, recorded)| assert_eq!(found, recorded));
    assert_eq!(found.lines().count(), recorded.lines().count());
}

#[test]
fn sicstus_globals_have_the_solutions_that_their_definitions_give() {
    check(include_str!("programs/random_sicstus.pl"), 900);
}

#[test]
fn compiled_clauses_answer_as_interpreted_ones() {
    check(include_str!("programs/random_clauses.pl"), 400);
}

#[test]
fn clause_selection_changes_no_answer() {
    check(include_str!("programs/random_selection.pl"), 600);
}

#[test]
fn direct_paths_for_big_integers_agree_with_the_general_one() {
    check(include_str!("programs/random_big_integers.pl"), 20000);
}

#[test]
fn written_terms_read_back() {
    check(include_str!("programs/random_terms.pl"), 3000);
}

#[test]
fn bounds_reasoning_bounds_or_binds_what_it_can() {
    check(include_str!("programs/random_pruning.pl"), 600);
}

#[test]
fn constraints_mean_the_same_beyond_the_range_of_the_solver() {
    check(include_str!("programs/random_shifts.pl"), 600);
}

#[test]
fn fractions_agree_with_pairs_of_integers() {
    check(include_str!("programs/random_rationals.pl"), 2000);
}

#[test]
fn linear_constraints_agree_with_elimination() {
    check(include_str!("programs/random_linear.pl"), 500);
}

#[test]
fn boolean_constraints_agree_with_truth_tables() {
    check(include_str!("programs/random_boolean.pl"), 600);
}

#[test]
fn rules_leave_the_store_that_plain_prolog_works_out() {
    check(include_str!("programs/random_rules.pl"), 300);
}

#[test]
fn optimising_labelings_yield_each_solution_in_the_order_of_the_costs() {
    check(include_str!("programs/random_optimising.pl"), 100);
}
