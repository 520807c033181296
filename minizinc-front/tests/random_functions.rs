//! Functions of continuous variables that have no value at some points: no solution is at such a point, and no verdict
//! contradicts a point of a grid.

mod common;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use common::{Random, compile, compiler, rounds};
use fd_solver::{Observer, Options, Solution, Statistics, Status};
use minizinc_front::Printer;

/// Its text, and its value at `x` and `y`, which is NaN where it has none.
struct Expression(String, Box<dyn Fn(f64, f64) -> f64>);

fn pick<T: Copy>(random: &mut Random, options: &[T]) -> T {
    options[random.below(options.len())]
}

fn argument(random: &mut Random) -> Expression {
    let c = pick(random, &[-1.0, 0.5, 1.0, 2.0, 4.0, 0.3]);
    match random.below(8) {
        0 | 1 => Expression("x".into(), Box::new(|x, _| x)),
        2 => Expression(format!("({c:?} * x)"), Box::new(move |x, _| c * x)),
        3 => Expression(format!("(x - {c:?})"), Box::new(move |x, _| x - c)),
        4 => Expression("(x - y)".into(), Box::new(|x, y| x - y)),
        5 => Expression("(x * y)".into(), Box::new(|x, y| x * y)),
        6 => Expression(format!("({c:?} - x * x)"), Box::new(move |x, _| c - x * x)),
        _ => Expression(format!("abs(y - {c:?})"), Box::new(move |_, y| (y - c).abs())),
    }
}

fn call(random: &mut Random, Expression(a, f): Expression) -> Expression {
    type Real = fn(f64) -> f64;
    let finite = |value: f64| if value.is_finite() { value } else { f64::NAN };
    let power = move |x: f64, y: f64| if x.is_nan() { x } else { finite(x.powf(y)) };
    let functions: [(&str, Real); 7] = [
        ("sqrt", f64::sqrt),
        ("ln", f64::ln),
        ("log10", f64::log10),
        ("asin", f64::asin),
        ("acos", f64::acos),
        ("acosh", f64::acosh),
        ("atanh", f64::atanh),
    ];
    let (e, (name, function)) =
        (pick(random, &[-2.0, -1.0, -0.5, 0.5, 1.5, 3.0, -3.0]), pick(random, &functions));
    match random.below(7) {
        0 | 1 => Expression(format!("pow({a}, {e:?})"), Box::new(move |x, y| power(f(x, y), e))),
        2 | 3 => Expression(format!("pow({a}, y)"), Box::new(move |x, y| power(f(x, y), y))),
        4 => Expression(format!("(y / {a})"), Box::new(move |x, y| finite(y / f(x, y)))),
        _ => Expression(format!("{name}({a})"), Box::new(move |x, y| finite(function(f(x, y))))),
    }
}

/// The values of `x` and `y` in each solution, and how the search ended. It is given up after so many nodes.
fn run(model: &str, free: bool, most_nodes: u64) -> (Vec<Vec<f64>>, Status) {
    let model = format!("{model} output [\"\\(x) \\(y)\"];");
    let (instance, mut options) = (compile(&compiler(&model), &model), Options::default());
    let mut collector =
        Collector { printer: instance.printer(), points: Vec::new(), most_nodes, stop: Arc::default() };
    (options.free, options.limits.interrupt) = (free, Some(collector.stop.clone()));
    let status = fd_solver::solve(instance.model(), instance.search(), &options, &mut collector).status;
    (collector.points, status)
}

struct Collector<'p> {
    printer: Printer<'p>,
    points: Vec<Vec<f64>>,
    most_nodes: u64,
    stop: Arc<AtomicBool>,
}

impl Observer for Collector<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        let text = self.printer.text(solution).unwrap();
        self.points.push(text.split_whitespace().map(|word| word.parse().unwrap()).collect());
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.stop.store(statistics.nodes > self.most_nodes, Ordering::Relaxed);
    }
}

#[test]
fn solutions_are_defined_and_verdicts_hold_on_a_grid() {
    let (mut faults, mut decided) = (Vec::new(), 0);
    for seed in 0..rounds(150) {
        let random = &mut Random(seed);
        let ranges = [(); 2].map(|()| {
            pick(random, &[(-1.0, 2.0), (0.0, 1.0), (0.0, 10.0), (-3.0, 0.0), (1.0, 2.0), (-2.0, 2.0)])
        });
        let mut expression = argument(random);
        for _ in 0..pick(random, &[1, 1, 1, 2]) {
            expression = call(random, expression);
        }
        let Expression(text, value) = expression;
        let steps = |(min, max): (f64, f64)| {
            (0..=(16.0 * (max - min)) as i32).map(move |at| min + f64::from(at) / 16.0)
        };
        let mut grid = steps(ranges[0]).flat_map(|x| steps(ranges[1]).map(move |y| (x, y)));
        let (sign, limit) =
            (pick(random, &[1.0, -1.0]), pick(random, &[-100.0, -8.0, -1.0, -0.3, 0.0, 0.6, 3.0]));
        let (kind, slope) = (random.below(4), pick(random, &[0.0, 1.0, -1.0]));
        let comparison = format!("{sign:?} * {text} <= {limit:?}");
        let goal = match kind {
            0 => format!("constraint {comparison};"),
            1 => format!("constraint {comparison} \\/ x + y > 50.0 * x * x + 20.0;"),
            2 => format!("constraint {comparison}; solve minimize {slope:?} * x + y;"),
            _ => format!("solve minimize {slope:?} * x + {sign:?} * {text};"),
        };
        let model = format!(
            "var {:?}..{:?}: x; var {:?}..{:?}: y; {goal}",
            ranges[0].0, ranges[0].1, ranges[1].0, ranges[1].1
        );
        let cost = |x: f64, y: f64, slack: f64| match kind {
            3 => slope * x + sign * value(x, y),
            _ if sign * value(x, y) <= limit + slack => {
                if kind == 2 {
                    slope * x + y
                } else {
                    0.0
                }
            }
            _ => f64::NAN,
        };
        let (solutions, status) = run(&model, seed % 2 == 0, 2000);
        let costs: Vec<f64> =
            solutions.iter().map(|it| cost(it[0], it[1], 1e-3 * (1.0 + limit.abs()))).collect();
        let best = costs.last().map_or(f64::INFINITY, |best| best - 1e-3 * (1.0 + best.abs()));
        decided += u64::from(status != Status::LimitReached);
        if let Some(at) = costs.iter().position(|cost| cost.is_nan()) {
            faults.push(format!("{:?} is no solution of {model}", solutions[at]));
        } else if let Some(point) =
            grid.find(|&(x, y)| status == Status::Complete && cost(x, y, -1e-6) < best)
        {
            faults.push(format!("{point:?} beats {:?} in {model}", solutions.last()));
        } else if status == Status::Unbounded && best > -1e200 {
            faults.push(format!("{:?} is far from unbounded in {model}", solutions.last()));
        } else if matches!(status, Status::Faulty(_))
            || (matches!(status, Status::Overflow(_)) && best > -1e200)
        {
            faults.push(format!("{status:?} in {model}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(decided * 10 >= rounds(150) * 8, "only {decided} came to an end");
}

#[test]
fn a_plain_variable_comes_as_near_to_a_pole_as_it_must() {
    for constraint in
        ["ln(x) <= -100.0", "1.0 / x >= 1e30", "pow(x, -2.0) >= 1e40", "y / (x + 1e-12) >= 9e11"]
    {
        let (solutions, _) =
            run(&format!("var 0.0..1.0: x; var 0.0..1.0: y; constraint {constraint};"), false, 200_000);
        assert!(solutions.len() == 1 && solutions[0][0] < 1e-12, "{constraint}: {solutions:?}");
    }
}

#[test]
fn a_point_at_which_a_power_jumps_is_passed_over() {
    let model = "var 0.0..1.0: x; var 0.0..1.0: y; constraint pow(asin(x - y), y) <= 0.6;";
    let (solutions, _) = run(model, false, 200_000);
    let [x, y] = solutions[0][..] else { panic!("{solutions:?}") };
    assert!((x - y).asin().powf(y) <= 0.6001, "{x} {y}");
}

#[test]
fn a_quotient_of_tiny_numbers_is_judged_as_printed() {
    let model = "var -1.0..2.0: x; var 0.0..1.0: y; constraint y / (x * y) <= -8.0;";
    let (solutions, status) = run(model, false, 2000);
    assert!(solutions.iter().all(|it| it[1] / (it[0] * it[1]) <= -7.99), "{solutions:?}");
    assert!(!solutions.is_empty() || status == Status::LimitReached, "{status:?}");
}

#[test]
fn an_optimum_is_reached_from_the_side_of_a_pole() {
    for cost in [
        "x + pow(4.0 * x, -1.0)",
        "x + 0.0625 * pow(x, -2.0)",
        "x + 0.0625 / (x * x)",
        "x - 0.5 * ln(2.0 * x) + 0.5",
    ] {
        let model = format!("var 0.0..10.0: x; var 0.0..0.0: y; solve minimize {cost};");
        let (solutions, status) = run(&model, false, 200_000);
        assert_eq!(status, Status::Complete, "{cost}");
        assert!(solutions.len() < 2000 && (solutions[solutions.len() - 1][0] - 0.5).abs() < 0.01, "{cost}");
    }
}

#[test]
fn no_optimum_is_claimed_beside_a_pole() {
    for cost in ["ln(x)", "-1.0 / (x - 0.5)", "-atanh(x)", "-pow(x - 0.5, y - 2.0)"] {
        let (_, status) =
            run(&format!("var 0.0..1.0: x; var 0.0..1.0: y; solve minimize {cost};"), false, 200_000);
        assert!(matches!(status, Status::Sampled | Status::Unbounded), "{cost}: {status:?}");
    }
}

#[test]
fn a_bounded_cost_past_the_limit_of_floats_is_not_unbounded() {
    let status =
        |x: &str| run(&format!("var {x}: x; var 0.0..0.0: y; solve maximize exp(x);"), false, 2_000_000).1;
    assert!(matches!(status("0.0..1000.0"), Status::Overflow(_)));
    assert_eq!(status("float"), Status::Unbounded);
}
