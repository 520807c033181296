//! The usual slips, and the cure that each is told.

use minizinc_front::Compiler;

fn report(model: &str) -> String {
    Compiler::new().add_text("m.mzn", model).compile().unwrap_err().to_string()
}

#[test]
fn each_slip_is_told_its_cure() {
    let cases = [
        ("var 1..3: x; constraint x #> 1;", "no `#`: write `>`"),
        ("var 1..3: x; constraint x #\\= 1;", "no `#`: write `!=`"),
        ("var 1..3: x; constraint x #=< 1;", "no `#`: write `<=`"),
        ("var 1..9: x;\nconstraint x % 2 = 0;\n\n% Any will do.\nsolve satisfy;", "m.mzn:2:14"),
        ("var 1..9: x;\nconstraint x % 2 = 0;", "write `mod`"),
        ("int: n = 7 % 2;\nvar 1..n: x;", "write `mod`"),
        ("var 1..9: x;\nconstraint forall(i in 1..3)(x%i == 0);\nsolve satisfy;", "write `mod`"),
        ("int n = 3;", "write `int: n`"),
        ("array[1..2] of var 1..3 x;", "write `array[1..2] of var 1..3: x`"),
        ("array[3] of var 1..3: x;", "`array[1..3]"),
        ("int: n = 3; array[n] of var 1..3: x;", "write a range"),
        ("var 1..3: x; x > 1;", "write `constraint` before it"),
        ("var 1..3: x; var 1..3: y; x + y = 3;", "write `constraint` before it"),
        ("array[1..3] of var 1..3: x;\nforall(i in 1..2)(x[i] < x[i + 1]);", "write `constraint` before it"),
        ("var 1..3: x; output [\"x = \" ++ x];", "`show(x)`"),
    ];
    for (model, cure) in cases {
        assert!(report(model).contains(cure), "{}", report(model));
    }
}

#[test]
fn a_comment_in_prose_is_not_blamed() {
    assert!(report("int: n = 7 % the size of the board\nvar 1..n: x;").contains("a `;` is missing"));
}
