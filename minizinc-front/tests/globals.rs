//! Every global has the recorded number of solutions, and means the same in every context.

mod common;

use common::{compile, compiler, for_each_global, solve, sorted, through_flatzinc};
use minizinc_front::{Compiler, FlatZincForm};

fn solutions(declarations: &str, constraint: &str) -> Vec<String> {
    let model = format!("include \"globals.mzn\"; {declarations} constraint {constraint}; output [show(x)];");
    sorted(solve(&compile(&compiler(&model), &model), Default::default()))
}

#[test]
fn globals_agree_at_the_root_reified_and_negated() {
    for_each_global(|declarations, call, count| {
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
fn globals_survive_standard_and_json_flatzinc() {
    for_each_global(|declarations, call, count| {
        let model = format!("include \"globals.mzn\"; {declarations} constraint {call};");
        let instance = compile(&compiler(&model), &model);
        for (standard, json, name) in [(true, false, "model.fzn"), (false, true, "model.fzn.json")] {
            let (mut form, mut bytes) = (FlatZincForm::default(), Vec::new());
            (form.standard, form.json) = (standard, json);
            instance.write_flatzinc_as(form, &mut bytes).unwrap();
            let text = String::from_utf8(bytes).unwrap();
            assert!(!standard || !text.contains("predicate"), "{call}");
            let read_back = compile(Compiler::new().add_text(name, &text), &text);
            assert_eq!(solve(&read_back, Default::default()).len(), count, "{name}: {call}");
        }
    });
}

#[test]
fn globals_survive_flatzinc_and_kept_constraints() {
    for_each_global(|declarations, call, count| {
        let model = format!("include \"globals.mzn\"; {declarations} constraint {call};");
        let read_back = through_flatzinc(&compile(&compiler(&model), &model));
        assert_eq!(solve(&read_back, Default::default()).len(), count, "through FlatZinc: {call}");
        let kept = compile(compiler(&model).keep_constraints(true), &model);
        assert_eq!(solve(&kept, Default::default()).len(), count, "kept: {call}");
    });
}
