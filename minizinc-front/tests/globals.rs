//! Every global has the recorded number of solutions, and means the same in every context.

mod common;

use common::{compile, compiler, solve, sorted, through_flatzinc};

fn solutions(declarations: &str, constraint: &str) -> Vec<String> {
    let model = format!("include \"globals.mzn\"; {declarations} constraint {constraint}; output [show(x)];");
    sorted(solve(&compile(&compiler(&model), &model), Default::default()))
}

/// Calls `test` with the declarations, the call and the number of solutions of each case.
fn for_each_case(test: impl Fn(&str, &str, usize)) {
    let (mut declarations, mut cases) = ("", 0);
    for line in include_str!("globals.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
    {
        if let Some(text) = line.strip_prefix("= ") {
            declarations = text;
        } else {
            let (count, call) = line.split_once(": ").unwrap();
            test(declarations, call, count.parse().unwrap());
            cases += 1;
        }
    }
    assert!(cases > 100);
}

#[test]
fn globals_agree_at_the_root_reified_and_negated() {
    for_each_case(|declarations, call, count| {
        let holding = solutions(declarations, call);
        assert_eq!(holding.len(), count, "{call}");
        let (mut failing, reified) =
            (solutions(declarations, "true"), format!("{declarations} var bool: b;"));
        failing.retain(|text| !holding.contains(text));
        assert_eq!(solutions(&reified, &format!("(b -> {call}) /\\ b")), holding, "implied {call}");
        assert_eq!(solutions(&reified, &format!("(b <-> ({call})) /\\ b")), holding, "reified {call}");
        assert_eq!(
            solutions(&reified, &format!("(b <-> ({call})) /\\ not b")),
            failing,
            "reified false {call}"
        );
        assert_eq!(solutions(declarations, &format!("not ({call})")), failing, "negated {call}");
    });
}

#[test]
fn globals_survive_flatzinc_and_kept_constraints() {
    for_each_case(|declarations, call, count| {
        let model = format!("include \"globals.mzn\"; {declarations} constraint {call};");
        let read_back = through_flatzinc(&compile(&compiler(&model), &model));
        assert_eq!(solve(&read_back, Default::default()).len(), count, "through FlatZinc: {call}");
        let kept = compile(compiler(&model).keep_constraints(true), &model);
        assert_eq!(solve(&kept, Default::default()).len(), count, "kept: {call}");
    });
}
