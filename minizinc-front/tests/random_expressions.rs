//! Random nested expressions have exactly the solutions that evaluating them on every assignment gives.

mod common;

use std::rc::Rc;

use common::{Random, compile, compiler, rounds, solve, sorted, through_flatzinc};
use fd_solver::Options;

const DECLARATIONS: &str = "
    var -2..2: x; var {-1, 0, 1, 3}: y; var 0..2: z; var bool: p;
    array[0..2] of int: table = array1d(0..2, [2, -1, 0]);
    function var int: half(var -2..4: n) = n div 2;
    predicate small(var int: n) = let { var -1..1: m = n } in m != 0;";

/// An expression's text, and its value given `x`, `y`, `z`, `p` and the locals. A truth is 0 or 1.
#[derive(Clone)]
struct Expr(String, Rc<Meaning>);
type Meaning = dyn Fn(&[i64]) -> Option<i64>;

fn expr(text: String, meaning: impl Fn(&[i64]) -> Option<i64> + 'static) -> Expr {
    Expr(format!("({text})"), Rc::new(meaning))
}

/// A Boolean expression, which is false where its meaning is undefined.
fn truth(text: String, meaning: impl Fn(&[i64]) -> Option<bool> + 'static) -> Expr {
    expr(text, move |values| Some(meaning(values).unwrap_or(false).into()))
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let positive = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1_i64.checked_div(positive) } else { Some(positive) }
}

struct Generator {
    random: Random,
    /// The names in scope, which index the values.
    names: Vec<String>,
    /// Closed expressions made so far, to be used again: integers, then truths.
    shared: [Vec<Expr>; 2],
}

impl Generator {
    fn any(&mut self, is_truth: bool, depth: usize) -> Expr {
        let known = self.shared[usize::from(is_truth)].len();
        if known > 0 && self.random.below(6) == 0 {
            let at = self.random.below(known);
            return self.shared[usize::from(is_truth)][at].clone();
        }
        let made = match self.random.below(12) {
            _ if depth == 0 => self.leaf(is_truth),
            0 => self.conditional(is_truth, depth - 1),
            1 => self.local(is_truth, depth - 1),
            _ if is_truth => self.truth(depth - 1),
            _ => self.int(depth - 1),
        };
        if self.names.len() == 4 && depth <= 2 {
            self.shared[usize::from(is_truth)].push(made.clone());
        }
        made
    }

    fn leaf(&mut self, is_truth: bool) -> Expr {
        let (at, constant) = (self.random.below(self.names.len()), self.random.below(6) as i64 - 2);
        match (is_truth, at) {
            (true, 3) => expr("p".into(), |values| Some(values[3])),
            (true, _) => {
                truth(format!("{} >= {constant}", self.names[at]), move |values| Some(values[at] >= constant))
            }
            (false, 3) => expr(constant.to_string(), move |_| Some(constant)),
            (false, _) => expr(self.names[at].clone(), move |values| Some(values[at])),
        }
    }

    fn conditional(&mut self, is_truth: bool, depth: usize) -> Expr {
        let [Expr(c, when), Expr(a, then), Expr(b, otherwise)] =
            [true, is_truth, is_truth].map(|it| self.any(it, depth));
        expr(
            format!("if {c} then {a} else {b} endif"),
            move |v| if when(v)? == 1 { then(v) } else { otherwise(v) },
        )
    }

    fn local(&mut self, is_truth: bool, depth: usize) -> Expr {
        let (Expr(definition, value), slot) = (self.any(false, depth), self.names.len());
        self.names.push(format!("t{slot}"));
        let (Expr(constraint, holds), Expr(body, result)) = (self.any(true, 0), self.any(is_truth, depth));
        self.names.pop();
        let text =
            format!("let {{ var -2..3: t{slot} = {definition}; constraint {constraint} \\/ p }} in {body}");
        let meaning = move |v: &[i64]| {
            let inner = [&v[..slot], &[value(v).filter(|it| (-2..=3).contains(it))?]].concat();
            (holds(&inner)? + v[3] > 0).then(|| result(&inner))?
        };
        expr(text, move |v| meaning(v).or(is_truth.then_some(0)))
    }

    fn int(&mut self, depth: usize) -> Expr {
        let (Expr(a, left), Expr(b, right)) = (self.any(false, depth), self.any(false, depth));
        let (Expr(c, when), choice) = (self.any(true, depth), self.random.below(18));
        let (text, meaning): (_, fn(i64, i64) -> Option<i64>) = match choice {
            0 => (format!("{a} + {b}"), |a, b| Some(a + b)),
            1 => (format!("2 * {a} - {b}"), |a, b| Some(2 * a - b)),
            2 => (format!("{a} * {b}"), |a, b| Some(a * b)),
            3 => (format!("{a} div {b}"), i64::checked_div),
            4 => (format!("{a} mod {b}"), i64::checked_rem),
            5 => (format!("pow({a} mod 3, {b} mod 3)"), |a, b| power(a % 3, b % 3)),
            6 => (format!("max({a}, {b})"), |a, b| Some(a.max(b))),
            7 => (format!("min([{a}, {b}, 1])"), |a, b| Some(a.min(b).min(1))),
            8 => (format!("abs({a} - {b})"), |a, b| Some((a - b).abs())),
            9 => (format!("table[{a}] - {b}"), |a, b| Some([2, -1, 0].get(a as usize)? - b)),
            10 => (format!("[{a}, 0, -{a}][{b}]"), |a, b| [a, 0, -a].get((b - 1) as usize).copied()),
            11 => (format!("[| 1, 2 | 0, -1 |][{a}, {b}]"), |a, b| {
                [[1, 2], [0, -1]].get((a - 1) as usize)?.get((b - 1) as usize).copied()
            }),
            12 => (format!("half({a}) + {b}"), |a, b| (-2..=4).contains(&a).then_some(a / 2 + b)),
            13 => (format!("card({{{a} mod 4, {b} mod 4}} union {{0}})"), |a, b| {
                Some(1 + i64::from(a % 4 != 0) + i64::from(b % 4 != 0 && b % 4 != a % 4))
            }),
            14 => return expr(format!("{a} default {b}"), move |v| left(v).or_else(|| right(v))),
            15 => {
                return expr(format!("sum(i in 1..2 where {c})({a})"), move |v| {
                    if when(v)? == 1 { Some(2 * left(v)?) } else { Some(0) }
                });
            }
            16 => return expr(format!("3 * {c} + {a}"), move |v| Some(3 * when(v)? + left(v)?)),
            _ => return expr(format!("bool2int({c})"), move |v| when(v)),
        };
        expr(text, move |v| meaning(left(v)?, right(v)?))
    }

    fn truth(&mut self, depth: usize) -> Expr {
        let on_truths = self.random.below(2) == 0;
        let (Expr(a, left), Expr(b, right)) = (self.any(on_truths, depth), self.any(on_truths, depth));
        let (text, meaning): (_, fn(i64, i64) -> bool) = match (self.random.below(9), on_truths) {
            (0, _) => (format!("{a} = {b}"), |a, b| a == b),
            (1, _) => (format!("{a} != {b}"), |a, b| a != b),
            (2, _) => (format!("{a} < {b}"), |a, b| a < b),
            (3, true) => (format!("{a} /\\ {b}"), |a, b| a + b == 2),
            (4, true) => (format!("{a} \\/ {b}"), |a, b| a + b > 0),
            (5, true) => (format!("{a} -> {b}"), |a, b| a <= b),
            (6, true) => (format!("not ({a} /\\ {b})"), |a, b| a + b < 2),
            (7, true) => (format!("[{a}, not {a}][1 + {b}]"), |a, b| a != b),
            (_, true) => (format!("xorall([{a}, {b}, {a} /\\ {b}])"), |a, b| a + b > 0),
            (3, _) => (format!("{a} >= {b}"), |a, b| a >= b),
            (4, _) => (format!("{a} + {b} in {{-2, 0, 1, 4}}"), |a, b| [-2, 0, 1, 4].contains(&(a + b))),
            (5, _) => (format!("small({a} - {b})"), |a, b| (a - b).abs() == 1),
            (6, _) => (format!("({a}, {b}) <= (1, 0)"), |a, b| (a, b) <= (1, 0)),
            (7, _) => (format!("{a} in {{{b} mod 3, 2}}"), |a, b| a == b % 3 || a == 2),
            _ => (format!("2 * {a} + 3 * {b} <= 1"), |a, b| 2 * a + 3 * b <= 1),
        };
        truth(text, move |v| Some(meaning(left(v)?, right(v)?)))
    }
}

fn expected(constraints: &[Expr]) -> Vec<String> {
    let assignments =
        (0..120).map(|n: i64| [n % 5 - 2, [-1, 0, 1, 3][(n / 5 % 4) as usize], n / 20 % 3, n / 60]);
    let solutions = assignments.filter(|values| constraints.iter().all(|it| it.1(values) == Some(1)));
    sorted(solutions.map(|[x, y, z, p]| format!("x = {x};\ny = {y};\nz = {z};\np = {};\n", p == 1)).collect())
}

#[test]
fn random_expressions_have_the_solutions_of_direct_evaluation() {
    let seeds = rounds(1500);
    let mut satisfiable = 0;
    for seed in 0..seeds {
        let names = ["x", "y", "z", "p"].map(String::from).to_vec();
        let mut generator = Generator { random: Random(seed), names, shared: Default::default() };
        let constraints: Vec<_> =
            (0..=seed % 3).map(|_| generator.any(true, 2 + seed as usize % 4 % 3)).collect();
        let model = constraints
            .iter()
            .fold(DECLARATIONS.to_owned(), |model, it| format!("{model}\nconstraint {};", it.0));
        let (expected, mut options) = (expected(&constraints), Options::default());
        let instance = compile(&compiler(&model), &model);
        for learning in [false, true] {
            options.learning = Some(learning);
            assert_eq!(
                sorted(solve(&instance, options.clone())),
                expected,
                "seed {seed}, learning {learning}:{model}"
            );
        }
        let kept = compile(compiler(&model).keep_constraints(true), &model);
        assert_eq!(
            sorted(solve(&kept, Options::default())),
            expected,
            "seed {seed}, constraints kept:{model}"
        );
        options.threads = if seed % 8 == 0 { 2 } else { 1 };
        assert_eq!(
            sorted(solve(&through_flatzinc(&instance), options)),
            expected,
            "seed {seed}, FlatZinc:{model}"
        );
        satisfiable += u64::from(!expected.is_empty());
    }
    assert!(satisfiable * 2 > seeds, "only {satisfiable} models had solutions");
}
