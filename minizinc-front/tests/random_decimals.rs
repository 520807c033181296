//! A comparison of floats that only integers vary means what it does in exact arithmetic, in every context.

mod common;

use std::cmp::Ordering;

use common::{Random, compile, compiler, optimum, rounds, solve, sorted, through_flatzinc};
use fd_solver::Options;

/// A numerator, and a positive denominator.
#[derive(Clone, Copy)]
struct Fraction(i128, i128);

impl Fraction {
    fn new(above: i128, below: i128) -> Self {
        let (mut divisor, mut rest) = (below.abs(), above.abs());
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self(above / divisor * below.signum(), below.abs() / divisor)
    }

    fn cmp(self, other: Self) -> Ordering {
        (self.0 * other.1).cmp(&(other.0 * self.1))
    }

    /// As a decimal if it is a short one, and else as a quotient.
    fn text(self) -> String {
        match 10_000 % self.1 {
            0 => format!("({}e-4)", self.0 * (10_000 / self.1)),
            _ => format!("({}.0 / {}.0)", self.0, self.1),
        }
    }
}

/// Its text, and its value at each point where it has one.
struct Expression(String, Vec<Option<Fraction>>);

struct Generator {
    random: Random,
    points: Vec<[i128; 2]>,
}

impl Generator {
    fn price(&mut self) -> Fraction {
        let cents = match self.random.below(4) {
            0 => 10 * (1 + self.random.below(9)),
            1 => 1 + self.random.below(100_000),
            _ => 1 + self.random.below(999),
        };
        Fraction::new(cents as i128, 100)
    }

    fn term(&mut self) -> Expression {
        let (price, var, shift) = (self.price(), self.random.below(2), self.random.below(4) as i128 / 2);
        let (name, number) = (format!("({} - {shift})", ["a", "b"][var]), price.text());
        let (text, value): (_, fn(i128, Fraction) -> Fraction) = match self.random.below(6) {
            0 => (number, |_, price| price),
            1 if price.0 < 100 => (format!("({name} / {number})"), |n, it| Fraction::new(n * it.1, it.0)),
            _ => (format!("({number} * {name})"), |n, it| Fraction::new(n * it.0, it.1)),
        };
        Expression(text, self.points.iter().map(|point| Some(value(point[var] - shift, price))).collect())
    }

    /// Sums at first, and with more `kinds` also functions that are linear in pieces, and then products.
    fn expression(&mut self, depth: usize, kinds: usize) -> Expression {
        if depth == 0 {
            return self.term();
        }
        let (Expression(x, xs), Expression(y, ys)) = (self.expression(depth - 1, kinds.min(6)), self.term());
        let kind = self.random.below(kinds);
        let text = match kind {
            0 => format!("({x} + {y})"),
            1 => format!("({x} - {y})"),
            2 => format!("abs({x} - {y})"),
            3 => format!("max({x}, {y})"),
            4 => format!("(if a mod 2 = 0 then {x} else {y} endif)"),
            5 => format!("sum([{x}, {y}, {y}])"),
            6 => format!("({x} * {y})"),
            _ => format!("({y} / {x})"),
        };
        let value = |((x, y), point): ((Option<Fraction>, Option<Fraction>), &[i128; 2])| {
            let (x, y) = (x?, y?);
            let plus = |times: i128| Fraction::new(x.0 * y.1 + times * y.0 * x.1, x.1 * y.1);
            Some(match kind {
                0 => plus(1),
                1 => plus(-1),
                2 => Fraction(plus(-1).0.abs(), plus(-1).1),
                3 => std::cmp::max_by(x, y, |x, y| x.cmp(*y)),
                4 => [x, y][(point[0] & 1) as usize],
                5 => plus(2),
                6 => Fraction::new(x.0 * y.0, x.1 * y.1),
                _ if x.0 == 0 => return None,
                _ => Fraction::new(y.0 * x.1, y.1 * x.0),
            })
        };
        Expression(text, xs.into_iter().zip(ys).zip(&self.points).map(value).collect())
    }
}

type Test = fn(Ordering) -> bool;

const RELATIONS: [(&str, Test); 6] = [
    ("=", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<", Ordering::is_lt),
    ("<=", Ordering::is_le),
    (">", Ordering::is_gt),
    (">=", Ordering::is_ge),
];

#[test]
fn a_comparison_has_one_meaning() {
    for seed in 0..rounds(150) {
        let mut random = Random(seed);
        let (kinds, start) =
            [(2, -2), (2, 1000), (2, 30_000_000), (6, -2), (6, 100_000), (8, -2)][random.below(6)];
        let points: Vec<_> = (0..25).map(|at| [start + at / 5, start + at % 5]).collect();
        let depth = random.below(3) + usize::from(kinds > 2);
        let mut generator = Generator { random, points: points.clone() };
        let Expression(left, values) = generator.expression(depth, kinds);
        let mut random = generator.random;
        let (tie, (relation, holds)) = (random.below(25), RELATIONS[random.below(6)]);
        // Between parameters, a comparison is that of their floats.
        let Some(right) = values[tie].filter(|_| left.contains(" - 0)") || left.contains(" - 1)")) else {
            continue;
        };
        let check = |constraints: String, is_wanted: &dyn Fn(usize, bool) -> bool, as_flatzinc: bool| {
            let model = format!(
                "var {start}..{0}: a; var {start}..{0}: b; {constraints}; output [\"\\(a) \\(b)\"];",
                start + 4
            );
            let wanted =
                (0..25).filter(|&at| is_wanted(at, values[at].is_some_and(|it| holds(it.cmp(right)))));
            let wanted = wanted.map(|at| format!("{} {}", points[at][0], points[at][1]));
            let instance = compile(&compiler(&model), &model);
            let instance = if as_flatzinc { through_flatzinc(&instance) } else { instance };
            let numbers = |text: &String| {
                let words = text.split([' ', ';', '\n']).filter(|word| word.parse::<i64>().is_ok());
                words.collect::<Vec<_>>().join(" ")
            };
            let found = solve(&instance, Options::default()).iter().map(numbers).collect();
            assert_eq!(
                sorted(found),
                sorted(wanted.collect()),
                "seed {seed}, FlatZinc {as_flatzinc}: {model}"
            );
        };
        let (comparison, is_odd) =
            (format!("{left} {relation} {}", right.text()), |at: usize| points[at][1] & 1 == 1);
        let fixed = format!("constraint a = {}; constraint b = {}", points[tie][0], points[tie][1]);
        check(format!("constraint {comparison}"), &|_, holds| holds, false);
        check(format!("constraint not ({comparison})"), &|_, holds| !holds, false);
        check(format!("constraint {comparison} \\/ a = b"), &|at, holds| holds || at % 6 == 0, false);
        check(format!("constraint {comparison} <-> b mod 2 != 0"), &|at, holds| holds == is_odd(at), false);
        check(format!("{fixed}; constraint {comparison}"), &|at, holds| holds && at == tie, false);
        if kinds < 8 {
            let named =
                format!("var float: t; constraint t = {left}; constraint t {relation} {}", right.text());
            check(named.clone(), &|_, holds| holds, false);
            check(format!("{named} <-> b mod 2 != 0"), &|at, holds| holds == is_odd(at), false);
            check(
                format!("constraint {comparison} <-> b mod 2 != 0"),
                &|at, holds| holds == is_odd(at),
                true,
            );
        }
    }
}

#[test]
fn near_misses_and_large_whole_numbers_are_no_ties() {
    for (domain, comparison, count) in [
        ("0..1000000", "0.1 * n = 0.30000000000001", 0),
        ("0..5", "0.1 * n < 0.30000000000001", 4),
        ("0..3", "n + 1e-20 > 0.0", 4),
        ("990..1010", "(n - 1000) * 0.1 = 1e-20", 0),
        ("4000000000000000..4000000000000003", "int2float(n) < 4000000000000002.0", 2),
        ("-2..2", "1.0 / (1e-12 * n) > 0.0", 2),
        ("0..5", "1.0 / (0.1 * n - 0.3) != 0.0", 5),
        ("0..5", "ln(0.1 * n - 0.3) < 0.0", 2),
    ] {
        for context in ["", "\\/ n mod 2 = 1 /\\ n mod 4 = 2"] {
            let model = format!("var {domain}: n; constraint {comparison} {context};");
            assert_eq!(
                solve(&compile(&compiler(&model), &model), Options::default()).len(),
                count,
                "{model}"
            );
        }
    }
}

#[test]
fn unbounded_integers_take_decimal_factors() {
    for (rows, cost, best) in [
        ("5 * a - 4 * b <= 7 /\\ 8 * a - 5 * b <= 21", "9.5 * a - 6.5 * b", "21.0"),
        ("0.5 * a - 0.4 * b <= 0.7 /\\ 0.8 * a - 0.5 * b <= 2.1", "9 * a - 6 * b", "21"),
    ] {
        let model = format!(
            "var int: a; var int: b; constraint a >= 0 /\\ b >= 0 /\\ {rows}; solve maximize {cost};"
        );
        assert_eq!(
            optimum(&compile(&compiler(&model), &model), &Options::default()).unwrap(),
            best,
            "{model}"
        );
    }
}
