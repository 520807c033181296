//! Float expressions over integer variables have the solutions that evaluating them on parameters gives.
//!
//! Comparisons that rounding alone decides are left to `random_decimals`.

mod common;

use common::{Random, compile, compiler, optimum, rounds, solve, sorted};
use fd_solver::Options;

/// Most of these are not exact in binary, and ties between them are common.
const NUMBERS: [&str; 12] =
    ["0.1", "0.2", "0.3", "0.5", "0.7", "1.1", "1.5", "3.0", "10.0", "0.29", "1e-7", "1000.1"];
const EXPONENTS: [&str; 8] = ["3.0", "-1.0", "-2.0", "0.5", "-1.5", "0.0", "y - 3.0", "y / 2 - 1"];

fn pick<'t>(random: &mut Random, options: &[&'t str]) -> &'t str {
    options[random.below(options.len())]
}

fn float(random: &mut Random, depth: usize) -> String {
    let (var, number) = (pick(random, &["x", "y", "(x + y)", "(3 * x)"]), pick(random, &NUMBERS));
    if depth == 0 {
        return [format!("({number} * {var})"), format!("({var} / {number})"), number.into()]
            [random.below(3)]
        .clone();
    }
    let (a, b) = (float(random, depth - 1), float(random, depth - 1));
    match random.below(17) {
        0..=2 => format!("({a} + {b})"),
        3 | 4 => format!("({a} - {b})"),
        5 => format!("({a} * {b})"),
        6 => format!("({a} / {number})"),
        7 => format!("({a} / (y + 1))"),
        8 => format!("{}({a}, {b})", pick(random, &["min", "max"])),
        9 => format!("{}(abs({a}) + 1)", pick(random, &["sqrt", "ln", "log10", "log2"])),
        10 => format!("[{a}, {b}, {number}][y mod 3 + 1]"),
        11 => format!("(if x > y then {a} else {b} endif)"),
        12 => format!("int2float({}({a}))", pick(random, &["floor", "ceil", "round"])),
        13 => format!("pow({}, {})", pick(random, &["x", "x / 2", "0.7 * x"]), pick(random, &EXPONENTS)),
        14 => format!("{}(x / 4)", pick(random, &["sqrt", "ln", "log2", "asin", "acos", "acosh", "atanh"])),
        15 => format!("({a} / (x - y))"),
        _ => format!("sum([{a}, {b}, {number}])"),
    }
}

fn condition(random: &mut Random) -> String {
    let depths = [random.below(3), random.below(2)];
    let [a, b] = depths.map(|depth| float(random, depth));
    let condition = match random.below(4) {
        0 => format!("{a} {} {b}", pick(random, &["<", "<=", "=", ">", "!="])),
        1 => format!("({a} {} {b}) <-> x mod 2 = 0", pick(random, &["<", "<=", "=", ">="])),
        2 => format!("{a} {} {b} \\/ x = y", pick(random, &["<=", "=", ">"])),
        _ => return format!("{}({a}) mod 2 = 0", pick(random, &["floor", "ceil", "round"])),
    };
    let is_near = format!("{a} != {b} /\\ abs({a} - {b}) < 1e-11 * (1 + abs({a}))");
    let near = evaluated(&format!("show({{8 * x + y | {GENERATORS} where {is_near}}})"));
    format!("({condition}) /\\ not (8 * x + y in {near})")
}

/// The value of a parameter expression.
fn evaluated(expression: &str) -> String {
    let model = format!("output [{expression}];");
    solve(&compile(&compiler(&model), &model), Options::default()).remove(0)
}

const VARIABLES: &str = "var -6..12: x; var 0..7: y;";
const GENERATORS: &str = "x in -6..12, y in 0..7";

#[test]
fn no_solution_is_gained_or_lost() {
    for seed in 0..rounds(400) {
        let random = &mut Random(seed);
        let (condition, shown) = (condition(random), float(random, 1));
        let shown = format!("({shown} default 0.5)");
        let text = format!("\"\\(x) \\(y) \\({shown} + 0.0)\"");
        let model = format!(
            "{VARIABLES} var float: v = {shown} + 0.0; constraint {condition}; output [\"\\(x) \\(y) \\(v)\"];"
        );
        let found = solve(&compile(&compiler(&model), &model), Options::default());
        let expected = evaluated(&format!("join(\";\", [{text} | {GENERATORS} where {condition}])"));
        let lines = |texts: Vec<&str>| {
            sorted(texts.iter().map(|it| it.trim().to_owned()).filter(|it| !it.is_empty()).collect())
        };
        assert_eq!(
            lines(found.iter().map(String::as_str).collect()),
            lines(expected.split(';').collect()),
            "{model}"
        );
    }
}

#[test]
fn the_optimum_is_the_least_value_at_any_scale() {
    for seed in 0..rounds(200) {
        let random = &mut Random(seed);
        let (condition, varying) = (condition(random), float(random, 2));
        let (scale, constant) = [(1.0, 0.0), (1e-9, 0.0), (1e6, 0.0), (1.0, 2.5e7)][random.below(4)];
        let cost = format!("{constant:?} + {scale:?} * (({varying} default 0.5) + 0.001 * x)");
        let model = format!("{VARIABLES} constraint ({condition}) \\/ x = 12; solve minimize {cost};");
        let mut options = Options::default();
        options.free = seed % 2 == 0;
        let found: f64 =
            optimum(&compile(&compiler(&model), &model), &options).expect("x may be 12").parse().unwrap();
        let least = evaluated(&format!("show(min([{cost} | {GENERATORS} where ({condition}) \\/ x = 12]))"));
        let least: f64 = least.trim().parse().unwrap();
        assert!(
            (found - least).abs() <= 1e-8 * (least - constant).abs() + 1e-13 * constant + 1e-11 * scale,
            "{found} for {least} in {model}"
        );
    }
}
