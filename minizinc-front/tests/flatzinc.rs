//! FlatZinc as other compilers write it, and faulty FlatZinc.

mod common;

use common::{compile, solve, sorted};
use minizinc_front::Compiler;

fn compiler(text: &str) -> Compiler {
    let mut compiler = Compiler::new();
    compiler.add_text("model.fzn", text);
    compiler
}

fn solutions(text: &str) -> Vec<String> {
    solve(&compile(&compiler(text), text), Default::default())
}

#[test]
fn every_form_of_declaration_is_read() {
    let text = r#"% A comment.
        predicate other_solver(array [int] of var int: xs, set of int: s);
        array [1..2] of int: signs = [1, -0x1];
        set of int: odd = {1, 3};
        var 1..3: x :: output_var :: mzn_path("a;\"b");
        var {2, 5}: 'y 1' :: var_is_introduced;
        var 2..9: alias :: output_var = 'y 1';
        var bool: b :: output_var;
        var set of 1..2: s :: output_var;
        var -1.5..2e0: f :: output_var = 1;
        array [1..4] of var int: m :: output_array([0..1, 1..2]) = [x, 7, alias, x];
        constraint int_lin_eq(signs, [x, m[3]], 1) :: domain :: defines_var(x);
        constraint set_in_reif(x, odd, b);
        constraint set_card(s, 2);
        constraint bool_clause([b], []);
        solve :: unknown(1, [a, "b"]) satisfy;"#;
    let expected =
        "x = 3;\nalias = 2;\nb = true;\ns = 1..2;\nf = 1.0;\nm = array2d(0..1, 1..2, [3, 7, 2, 3]);\n";
    assert_eq!(solutions(text), [expected]);
}

#[test]
fn the_search_and_the_objective_are_followed() {
    let declared = "var 1..3: x :: output_var; array [1..1] of var int: xs = [x];";
    let descending = format!(
        "{declared} solve :: seq_search([int_search(xs, input_order, indomain_max, complete)]) satisfy;"
    );
    assert_eq!(solutions(&descending), ["x = 3;\n", "x = 2;\n", "x = 1;\n"]);
    assert_eq!(solutions(&format!("{declared} solve maximize x;")).pop().unwrap(), "x = 3;\n");
    assert!(solutions(&format!("{declared} var 4..5: y = x; solve satisfy;")).is_empty());
    assert_eq!(
        sorted(solutions("var bool: b :: output_var; solve satisfy;")),
        ["b = false;\n", "b = true;\n"]
    );
}

#[test]
fn json_flatzinc_is_read_and_its_faults_have_their_place() {
    let compiler = |constraint: &str| {
        let text = format!(
            r#"{{"variables": {{"x": {{"type": "int", "domain": [[1, 1], [4, 5]]}}, "s": {{"type": "set of int", "domain": [[4, 4]]}}}},
                "arrays": {{"xs": {{"a": ["x", 7]}}}}, "output": ["xs", "s"], "version": "1.0",
                "constraints": [{constraint}],
                "solve": {{"method": "satisfy", "ann": [{{"id": "int_search", "args": ["xs", "input_order", "indomain_max"]}}]}}}}"#
        );
        Compiler::new().add_text("any.json", text).clone()
    };
    let instance = compile(&compiler(r#"{"id": "set_in", "args": ["x", "s"]}"#), "JSON");
    assert_eq!(solve(&instance, Default::default()), ["s = 4..4;\nxs = array1d(1..2, [4, 7]);\n"]);
    for (constraint, message) in [
        (r#"{"id": "int_le", "args": ["x", "y"]}"#, "`y` is not declared"),
        (r#"{"id": "int_le"}"#, "needs its `id` and its `args`"),
        (r#"{"id": "fzn_cumulative", "args": ["xs", [1], [1], 1]}"#, "equally long"),
        (r#"{"id": "hornbeam_table", "args": ["xs", [1]]}"#, "one column for each variable"),
    ] {
        let error = compiler(constraint).compile().unwrap_err();
        assert!(
            error.location().is_some_and(|at| at.line == 3) && error.message().contains(message),
            "{error}"
        );
    }
}

#[test]
fn a_constraint_knows_its_origin() {
    let text = "var 1..3: x; var 1..3: y;\nconstraint int_lt(x, y) :: mzn_constraint_name(\"order\"); solve satisfy;";
    let instance = compile(compiler(text).keep_constraints(true), text);
    let origin = instance.origin(instance.constraint_groups()[0][0]).unwrap();
    assert_eq!(
        (origin.location.line, &*origin.text, origin.name.as_deref()),
        (2, "int_lt(x, y)", Some("order"))
    );
}

#[test]
fn faults_have_their_place() {
    for (item, column, message) in [
        ("constraint int_le(x, y);", 22, "`y` is not declared"),
        ("constraint gecode_table(x);", 12, "no predicate named `gecode_table`"),
        ("constraint hb_lex([x], [x], true);", 12, "no predicate named `hb_lex`"),
        ("constraint int_le(x);", 12, "does not take (var int)"),
        ("constraint int_le(x, x + 1);", 24, "unexpected `+`"),
        ("constraint int_lin_le([1], [x, true], 1);", 12, "scalars of one type"),
        ("constraint int_le(x[2], 1);", 19, "no such item"),
        ("constraint int_le(x, 99999999999999999999);", 22, "too large"),
        ("var bool: x;", 11, "declared twice"),
        ("var bool: b = x;", 11, "expected `var bool`"),
        ("int: n;", 6, "has no value"),
        ("array [1..2] of int: a = [1];", 22, "declared with 2 items"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", 26, "room for 2 items"),
        ("solve minimize {1};", 16, "type error"),
    ] {
        let solve = if item.starts_with("solve") { "" } else { "solve satisfy;" };
        let error = compiler(&format!("var 1..3: x;\n{item} {solve}")).compile().unwrap_err();
        let place = error.location().map(|at| (at.line, at.column));
        assert!(place == Some((2, column)) && error.message().contains(message), "{error}");
    }
    assert!(compiler("var 1..3: x;").compile().unwrap_err().to_string().contains("a `solve` item"));
    let with_data = compiler("var 1..3: x; solve satisfy;").add_text("data.dzn", "x = 1;").compile();
    assert!(with_data.unwrap_err().message().contains("no other model or data"));
}
