//! Each folder of `structures` has one problem in several formulations, whose structure has to be found in each.
//!
//! This is a program of its own because it changes parameters, which hold for a whole process.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use fd_solver::{Options, Outcome, Solution, Status, parameters};
use minizinc_front::{Compiler, Format, Mode};

/// Held while a test has set the parameters.
static PARAMETERS: Mutex<()> = Mutex::new(());

/// Runs a test with these weights for the search by structure, for that by activity, and for all other strategies.
fn with_weights([structured, activity, others]: [f64; 3], test: impl FnOnce()) {
    let _held = PARAMETERS.lock().unwrap_or_else(PoisonError::into_inner);
    for parameter in parameters::all() {
        let value = match parameter.name().as_str() {
            "strategy.structured" => structured,
            "strategy.activity" => activity,
            "search.second-engine-delay" => 1.0,
            name if name.starts_with("strategy.") => others,
            _ => continue,
        };
        parameter.set(value).unwrap();
    }
    test();
}

fn formulations(problem: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/structures").join(problem);
    let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 1, "{problem}");
    paths
}

/// Searches until the cost is `enough`, or is proved. Returns the last cost.
fn solve(path: &Path, more: &str, enough: f64) -> (Option<f64>, Outcome) {
    let instance = Compiler::new().add_file(path).add_text("more.mzn", more).compile().unwrap();
    let (mut printer, mut options, mut best) = (instance.printer(), Options::default(), None);
    // Only so that a failure ends.
    options.limits.deadline = Some(Instant::now() + Duration::from_secs(120));
    let outcome =
        fd_solver::solve(instance.model(), instance.search(), &options, &mut |solution: &Solution| {
            best = printer.objective(solution).and_then(|text| text.parse().ok());
            if best.is_some_and(|cost| cost <= enough) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
    (best, outcome)
}

/// Activity is left to complete what the structure proposes, and gets next to no turns of its own.
fn assert_reaches(path: &Path, more: &str, enough: f64) {
    with_weights([1.0, 1e-9, 0.0], || {
        let (best, outcome) = solve(path, more, enough);
        let own = outcome.contributions.iter().find(|it| it.strategy == "structured");
        assert!(best.is_some_and(|cost| cost <= enough), "{path:?} has {best:?} with {more}");
        assert!(own.is_some_and(|it| it.solutions > 0), "{path:?} is solved without its structure");
    });
}

/// Each problem, with a size and a cost to reach.
/// The costs are within 3% of the best that long runs have found, or for a roster within one missing nurse.
const PROBLEMS: [(&str, u32, f64); 8] = [
    ("tour", 100, 8200.0),
    ("routes", 60, 17100.0),
    ("windows", 60, 10350.0),
    ("shop", 15, 1040.0),
    ("flexible", 15, 675.0),
    ("packing", 120, 50.0),
    ("colouring", 120, 11.0),
    ("roster", 30, 100.0),
];

#[test]
fn every_formulation_comes_near_the_best_cost() {
    for (problem, n, cost) in PROBLEMS {
        for unit in [1, 10_000_019] {
            let enough =
                if ["packing", "colouring"].contains(&problem) { cost } else { cost * f64::from(unit) };
            let data = format!("n = {n}; unit = {unit};");
            formulations(problem).iter().for_each(|path| assert_reaches(path, &data, enough));
        }
    }
}

/// With one more item, the start has gaps, and what follows from its decisions is out of date.
#[test]
fn a_warm_start_is_the_first_solution_and_is_mended_when_the_problem_grows() {
    let run = |path: &Path, n: u32, start: Option<&str>, enough: f64| {
        let (mut compiler, mut format, mut found) = (Compiler::new(), Format::default(), None);
        format.mode = Mode::Json;
        let model = std::fs::read_to_string(path).unwrap();
        compiler.format(format).add_text(path, model).add_text("more.mzn", format!("n = {n}; unit = 1;"));
        if let Some(start) = start.map(str::to_owned) {
            let read = move |path: &Path| {
                if path == "start" { Ok(start.clone()) } else { std::fs::read_to_string(path) }
            };
            compiler.warm_start_file("start").read_with(read);
        }
        let instance = compiler.compile().unwrap();
        let mut printer = instance.printer();
        let outcome = instance.solve(&Options::default(), &mut |solution: &Solution| {
            let cost: f64 = printer.objective(solution).unwrap().parse().unwrap();
            found = Some((cost, printer.text(solution).unwrap()));
            if cost <= enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (found.unwrap(), outcome.contributions.iter().find(|it| it.solutions > 0).unwrap().strategy)
    };
    with_weights([1.0; 3], || {
        for (problem, n, enough) in PROBLEMS {
            for path in formulations(problem) {
                let (best, _) = run(&path, n, None, enough);
                assert_eq!(run(&path, n, Some(&best.1), f64::INFINITY), (best.clone(), "start"), "{path:?}");
                let ((cost, _), strategy) = run(&path, n + 1, Some(&best.1), f64::INFINITY);
                // A new job or a new nurse's share of the work has to make do with the room that is left.
                let is_near = cost <= 1.07 * best.0 || ["shop", "flexible", "roster"].contains(&problem);
                assert!(
                    is_near && ["start", "structured"].contains(&strategy),
                    "{path:?}: {cost} by {strategy}"
                );
            }
        }
    });
}

#[test]
fn a_side_constraint_does_not_hide_the_structure() {
    let cases = [
        ("tour/successors", 100, "forall(c in 1..50)(next[next[c]] != c + 50)", 8300.0),
        (
            "tour/order",
            100,
            "let { var Customer: a; var Customer: b } in visit[a] = 40 /\\ visit[b] = 7 /\\ a < b",
            8300.0,
        ),
        ("routes/both_ways", 60, "forall(c in 1..10)(vehicle[c] != vehicle[c + 1])", 17500.0),
        ("windows/guards", 60, "served[5] + 100 <= served[6] \\/ served[6] + 100 <= served[5]", 10500.0),
        ("shop/flags", 15, "start[3, machines] <= 600", 1060.0),
        ("flexible/rectangles", 15, "forall(s in Step)(on[1, s] != on[2, s])", 700.0),
        ("packing/sums", 120, "bin[arg_min(size)] = bin[arg_max(size)] /\\ bin[3] != bin[4]", 50.0),
        ("colouring/values", 120, "abs(colour[1] - colour[2]) > 1", 12.0),
        ("roster/clauses", 30, "forall(d in Day)(shift[d, 1] = 0 \\/ shift[d, 1] != shift[d, 2])", 100.0),
    ];
    for (name, n, constraint, enough) in cases {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/structures/{name}.mzn"));
        assert_reaches(&path, &format!("n = {n}; unit = 1; constraint {constraint};"), enough);
    }
}

#[test]
fn small_instances_are_proved_as_they_are_without_structures() {
    for (problem, n) in [
        ("tour", 8),
        ("routes", 6),
        ("windows", 6),
        ("shop", 5),
        ("flexible", 4),
        ("packing", 9),
        ("colouring", 14),
    ] {
        let (data, paths, mut optimum) = (format!("n = {n}; unit = 1000003;"), formulations(problem), None);
        with_weights([0.0, 1.0, 1.0], || optimum = solve(&paths[0], &data, -1.0).0);
        assert!(optimum.is_some(), "{problem}");
        with_weights([1.0; 3], || {
            for path in &paths {
                let (best, outcome) = solve(path, &data, -1.0);
                assert_eq!((best, outcome.status), (optimum, Status::Complete), "{path:?}");
            }
        });
    }
}
