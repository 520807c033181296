//! The language, case by case, and the parts of the crate's interface that need a model.

mod common;

use common::{compile, compiler, solve, sorted};
use fd_solver::{Constraint, Control};
use minizinc_front::VariableKind;

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn each_case_has_its_solutions_or_its_error() {
    for case in include_str!("language.txt").split("\n## ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let (model, expected) = rest.split_once("\n=> ").unwrap();
        if let Some(part) = expected.strip_prefix("error: ") {
            let report = compiler(model).compile().err().map(|error| error.to_string()).unwrap_or_default();
            assert!(report.contains(part.trim()), "{title}: {report}");
            continue;
        }
        let instance = compile(&compiler(model), model);
        let mut found: Vec<_> =
            solve(&instance, Default::default()).iter().map(|text| squeezed(text)).collect();
        if instance.search().objective.is_some() {
            found.drain(..found.len() - 1);
        }
        assert_eq!(sorted(found).join("|"), squeezed(expected), "{title}");
    }
}

#[test]
fn an_optional_variable_is_searched_as_if_absence_were_zero() {
    let model = "var opt {-1, 1}: x; solve :: int_search([x], input_order, indomain_min) satisfy;";
    assert_eq!(
        solve(&compile(&compiler(model), model), Default::default()),
        ["x = -1;\n", "x = <>;\n", "x = 1;\n"]
    );
}

#[test]
fn a_model_steers_its_restarts() {
    let run = |model: &str| {
        let (instance, mut texts) = (compile(&compiler(model), model), Vec::new());
        let mut printer = instance.printer();
        let outcome = instance.solve(&Default::default(), &mut |solution: &fd_solver::Solution| {
            texts.push(printer.text(solution).unwrap());
            std::ops::ControlFlow::Continue(())
        });
        assert_eq!(outcome.status, fd_solver::Status::Complete);
        texts.join(" ")
    };
    let steered = |rule: &str| {
        run(&format!(
            "var 0..2: x; var 0..2: y; var 0..9: n; predicate rule() = {rule}; output [\"\\(x)\\(y)\\(n)\"];
             solve :: on_restart(\"rule\") :: int_search([n, x, y], input_order, indomain_min) maximize x + y;"
        ))
    };
    assert_eq!(steered("round_robin([x = sol(x), y = sol(y)])"), "000 010 110 120 220");
    assert_eq!(steered("x + y = 2 -> complete()"), "000 010 020");
    // The round in which `n` is 1 fails, and is counted all the same.
    assert_eq!(
        steered("n = (if status() = START then 0 else last_val(n) + 1 endif) /\\ (n = 1 -> x + y = 0)"),
        "000 012 023 124 225"
    );
    assert!(steered("basic_lns(x = uniform_on_restart(0, 2))").ends_with("220"));
}

#[test]
fn json_data_takes_the_declared_types() {
    let model = "enum E; array[E, 0..1] of float: m; set of E: s; opt int: o; record(int: a): r;
                 output [show_indexed(m[B, ..]), show((s, o, r))];";
    let data = r#"{"E": ["A", {"e": "B"}], "m": [[1, 2], [3, 4.5]], "s": ["B"], "o": null, "r": {"a": 1}}"#;
    let instance = compile(compiler(model).add_text("data.json", data), model);
    assert_eq!(solve(&instance, Default::default()), ["[0: 3.0, 1: 4.5]({B}, <>, (a: 1))"]);
}

#[test]
fn json_arrays_must_have_the_declared_shape() {
    let read = |ty: &str, json: &str| {
        let mut compiler = compiler(&format!("enum E = {{A, B, C}}; {ty}: a; output showJSON(a);"));
        let instance = compiler.add_text("data.json", format!("{{\"a\": {json}}}")).compile();
        instance.map(|it| squeezed(&solve(&it, Default::default())[0])).map_err(|it| it.to_string())
    };
    let (matrix, cube, rows) =
        ("array[0..1, E] of int", "array[1..2, 1..1, 1..3] of int", "[[1,2,3],[4,5,6]]");
    for (ty, json, expected) in [
        (matrix, rows, rows),
        (matrix, "[1,2,3,4,5,6]", rows),
        ("array[int, 1..3] of int", "[1,2,3,4,5,6]", rows),
        ("array[1..2, int] of int", "[1,2,3,4,5,6]", rows),
        (cube, rows, "[[[1,2,3]],[[4,5,6]]]"),
        ("tuple(array[1..2, 1..3] of int, int)", "[[1,2,3,4,5,6],7]", "[[[1,2,3],[4,5,6]],7]"),
        ("array[E] of int", r#"{"C": 3, "A": 1, "B": 2.0}"#, "[1,2,3]"),
        (matrix, r#"{"1": [4,5,6], "0": [1,2,3]}"#, rows),
        (matrix, r#"[{"B": 2, "A": 1, "C": 3}, {"A": 4, "B": 5, "C": 6}]"#, rows),
        (
            "array[B..C, int] of int",
            r#"{"C": {"-1": 4, "0": 5, "1": 6}, "B": {"1": 3, "0": 2, "-1": 1}}"#,
            rows,
        ),
    ] {
        assert_eq!(read(ty, json).as_deref(), Ok(expected), "{ty}");
    }
    for (ty, json, fault) in [
        (matrix, "[[1,2],[3,4],[5,6]]", "its value is over [1..3, 1..2]"),
        (matrix, "[[1],[2],[3],[4],[5],[6]]", "its value is over"),
        (matrix, "[[1,2,3,4,5,6]]", "its value is over"),
        ("array[1..2, 1..3] of float", "[[1.5,2],[3,4],[5,6]]", "its value is over"),
        ("array[int, 1..3] of int", "[[1,2],[3,4],[5,6]]", "its value is over"),
        ("array[1..2, int] of int", "[[1,2],[3,4],[5,6]]", "its value is over"),
        (cube, "[[1,2],[3,4],[5,6]]", "its value is over"),
        (cube, "[[[1,2,3],[4,5,6]]]", "its value is over"),
        ("record(array[1..2, 1..3] of int: m)", r#"{"m": [[1,2],[3,4],[5,6]]}"#, "its value is over"),
        ("array[int, int] of int", "[1,2,3,4]", "a list for each row"),
        ("array[B..C] of int", r#"{"A": 1, "B": 2}"#, "the label `A`, which is none of its indices"),
        ("array[1..2] of int", r#"{"A": 1, "B": 2}"#, "its indices are integers"),
        ("array[1..2] of int", r#"{"0": 1, "1": 2}"#, "the label `0`"),
        ("array[E] of int", r#"{"A": 1, "B": 2}"#, "no value for `C`"),
        ("array[E] of int", r#"{"A": 1, "C": 2}"#, "no value for `B`"),
        ("array[E] of int", r#"{"A": 1, "B": 2, "D": 3}"#, "`D`, which is no case of `E`"),
        (
            matrix,
            r#"{"0": {"A": 1, "B": 2, "C": 3}, "1": {"A": 1, "C": 3}}"#,
            "no value for `B` in `a[\"1\"]`",
        ),
        (matrix, "[[1,2,3],[4,5.5,6]]", "`a[1][1]`, counting from 0"),
        (matrix, "[[1,2,3],[4,null,6]]", "`a[1][1]`"),
        (matrix, "[[1,2,3],[4,5]]", "differs is `a[1]`"),
        ("array[1..2] of int", "[1, 1e17]", "`a[1]`"),
        ("array[1..2] of E", r#"["A", "Z"]"#, "`Z` is no case of `E`"),
        ("array[0..1, E] of 1..5", rows, "the value 6 of `a[1,C]`"),
    ] {
        let found = read(ty, json);
        assert!(found.as_ref().is_err_and(|it| it.contains(fault)), "{ty} {json}: {found:?}");
    }
}

#[test]
fn each_column_of_a_matrix_has_its_own_width() {
    let model =
        "enum E = {Long, B}; output [show2d([| 7, 80 | 900, 1 |]), show2d(array2d(1..1, E, [1, 20]))];";
    assert_eq!(
        solve(&compile(&compiler(model), model), Default::default()),
        ["[|   7, 80\n | 900,  1\n |][| Long:  B: \n |    1, 20\n |]"]
    );
}

#[test]
fn the_flat_model_has_no_needless_parts() {
    let flat = |constraint: &str| {
        let model = format!(
            "include \"globals.mzn\"; enum E = {{A, B, C}}; var E: e; var E: f;
                             var 0..9: x; var 0..9: y; var bool: b; constraint {constraint};"
        );
        let instance = compile(&compiler(&model), &model);
        (instance.model().var_count() - 5, instance.model().constraints().to_vec())
    };
    assert!(
        matches!(flat("x = 3 \\/ (y <= 4 \\/ not b)"), (0, all) if matches!(all[..], [Constraint::Clause(_)]))
    );
    assert!(matches!(flat("x < 3 \\/ x > 7"), (0, all) if all.is_empty()));
    assert!(
        matches!(flat("all_different([e, f])"), (0, all) if matches!(all[..], [Constraint::AllDifferent { .. }]))
    );
    let is_under = |all: &[Constraint], half: bool| {
        all.iter().all(|it| matches!(it, Constraint::Linear { control, .. } if matches!(control, Control::If(_)) == half))
    };
    assert!(matches!(flat("b -> x < y /\\ x + y > 5"), (0, all) if all.len() == 2 && is_under(&all, true)));
    assert!(matches!(flat("x + 2 <= y \\/ y + 3 <= x"), (1, all) if all.len() == 2 && is_under(&all, true)));
    assert!(matches!(flat("b <-> x < y"), (0, all) if all.len() == 1 && is_under(&all, false)));
    assert_eq!(flat("x * y > 4 /\\ y * x < 9").0, 1);
}

#[test]
fn kept_constraints_leave_domains_alone_and_know_their_origins() {
    let model = "enum E = {A, B}; array[E] of var 1..5: x; var int: total = sum(x);
                 constraint :: \"small\" forall(e in E)(x[e] < 3);";
    let instance = compile(compiler(model).keep_constraints(true), model);
    let variables = instance.variables();
    assert_eq!(variables.iter().map(|it| &*it.name).collect::<Vec<_>>(), ["x[A]", "x[B]"]);
    assert!(matches!(variables[0].kind, VariableKind::Int(x) if instance.model().bounds(x) == (1, 5)));
    let groups = instance.constraint_groups();
    let origin = instance.origin(groups[1][0]).unwrap();
    assert_eq!((groups.len(), origin.location.line, &*origin.text), (2, 2, "x[e] < 3"));
    assert_eq!((origin.name.as_deref(), origin.indices), (Some("small"), vec![("e".into(), "B".into())]));
}

#[test]
fn real_solutions_satisfy_their_constraints_closely() {
    let model = "var -2.0..2.0: x; var 0.1..2.0: y; var 1..5: n;
                 constraint x * x + y * y = 2.0 /\\ exp(x) = y / n + 1.0 /\\ n > 2;
                 solve :: float_search([x, y], 1e-9, input_order, indomain_split) maximize n;
                 output [\"\\(x) \\(y) \\(n)\"];";
    let best = solve(&compile(&compiler(model), model), Default::default()).pop().unwrap();
    let [x, y, n] = best.split(' ').map(|it| it.parse::<f64>().unwrap()).collect::<Vec<_>>()[..] else {
        panic!("{best}")
    };
    assert!(n == 5.0 && (x * x + y * y - 2.0).abs() < 1e-6 && (x.exp() - y / n - 1.0).abs() < 1e-6, "{best}");
}
