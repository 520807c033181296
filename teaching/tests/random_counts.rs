//! Writes small random programs in the shapes that students use, and holds every count of `compare` against an
//! enumeration that shares no code with it. `TEACHING_SEEDS=10000` runs more.

use serde_json::Value;
use teaching::{Program, compare};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

#[derive(Clone, Debug)]
enum Test {
    Less(usize, usize),
    Differ(usize, usize),
    SumAtMost(usize, usize, i64),
    SumIs(usize, usize, i64),
    ProductAtLeast(usize, usize, i64),
    Apart(usize, usize, i64),
    Rows(usize, usize, Vec<[i64; 2]>),
    XorBelow(usize, usize, i64),
    /// Beyond the range of the solver's integers.
    HugeLess(usize, usize),
}

const LETTERS: [&str; 4] = ["A", "B", "C", "D"];

impl Test {
    fn random(random: &mut Random, count: usize, kinds: usize) -> Self {
        let a = random.below(count);
        let (b, k) = ((a + 1 + random.below(count - 1)) % count, random.below(4) as i64);
        match random.below(kinds) {
            0 => Self::Less(a, b),
            1 => Self::Differ(a, b),
            2 => Self::SumAtMost(a, b, k + 3),
            3 => Self::SumIs(a, b, k + 2),
            4 => Self::ProductAtLeast(a, b, k + 1),
            5 => Self::Apart(a, b, k % 2 + 1),
            6 => Self::Rows(a, b, (0..9).map(|_| [0, 0].map(|_| random.below(5) as i64)).collect()),
            7 => Self::XorBelow(a, b, k + 1),
            _ => Self::HugeLess(a, b),
        }
    }

    fn vars(&self) -> (usize, usize) {
        use Test::*;
        let (Less(a, b)
        | Differ(a, b)
        | SumAtMost(a, b, _)
        | SumIs(a, b, _)
        | ProductAtLeast(a, b, _)
        | Apart(a, b, _)
        | Rows(a, b, _)
        | XorBelow(a, b, _)
        | HugeLess(a, b)) = self;
        (*a, *b)
    }

    fn holds(&self, x: i64, y: i64) -> bool {
        match self {
            Self::Less(..) | Self::HugeLess(..) => x < y,
            Self::Differ(..) => x != y,
            Self::SumAtMost(.., k) => x + y <= *k,
            Self::SumIs(.., k) => x + y == *k,
            Self::ProductAtLeast(.., k) => x * y >= *k,
            Self::Apart(.., k) => (x - y).abs() >= *k,
            Self::Rows(.., rows) => rows.contains(&[x, y]),
            Self::XorBelow(.., k) => x ^ y < *k,
        }
    }

    fn prolog(&self) -> String {
        let (x, y) = (LETTERS[self.vars().0], LETTERS[self.vars().1]);
        match self {
            Self::Less(..) => format!("{x} #< {y}"),
            Self::Differ(..) => format!("{x} #\\= {y}"),
            Self::SumAtMost(.., k) => format!("sum([{x}, {y}], #=<, {k})"),
            Self::SumIs(.., k) => format!("{x} + {y} #= {k}"),
            Self::ProductAtLeast(.., k) => format!("{x} * {y} #>= {k}"),
            Self::Apart(.., k) => format!("abs({x} - {y}) #>= {k}"),
            Self::Rows(.., rows) => format!("tuples_in([[{x}, {y}]], {rows:?})"),
            Self::XorBelow(.., k) => format!("{x} xor {y} #< {k}"),
            Self::HugeLess(..) => format!("{x} * 10^30 #< {y} * 10^30"),
        }
    }

    fn minizinc(&self) -> String {
        let (x, y) = (LETTERS[self.vars().0], LETTERS[self.vars().1]);
        match self {
            Self::SumAtMost(.., k) => format!("{x} + {y} <= {k}"),
            _ => self.prolog().replace("#\\=", "!=").replace('#', ""),
        }
    }
}

/// Solutions, nodes, failures and leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Counts([u64; 4]);

const SOLUTIONS: usize = 0;
const NODES: usize = 1;
const FAILURES: usize = 2;
const LEAVES: usize = 3;

struct Problem {
    domains: Vec<Vec<i64>>,
    tests: Vec<Test>,
    /// Whether the search stops at its first solution.
    is_once: bool,
}

impl Problem {
    fn is_over(&self, counts: &Counts) -> bool {
        self.is_once && counts.0[SOLUTIONS] > 0
    }

    /// Tries each value of each variable. Tests are made as soon as they can be if `early`, and else at the leaves.
    fn generate(&self, values: &mut Vec<i64>, early: bool, counts: &mut Counts) {
        for &value in &self.domains[values.len()] {
            if self.is_over(counts) {
                return;
            }
            values.push(value);
            let is_leaf = values.len() == self.domains.len();
            let fails = |test: &Test| {
                values
                    .get(test.vars().0)
                    .zip(values.get(test.vars().1))
                    .is_some_and(|(&x, &y)| !test.holds(x, y))
            };
            let fails = (early || is_leaf) && self.tests.iter().any(fails);
            for (count, happens) in counts.0.iter_mut().zip([is_leaf && !fails, true, fails, is_leaf]) {
                *count += u64::from(happens);
            }
            if !is_leaf && !fails {
                self.generate(values, early, counts);
            }
            values.pop();
        }
    }

    /// Removes each value that some test has no partner for. Returns whether every variable has one left.
    fn make_consistent(&self, domains: &mut [Vec<i64>]) -> bool {
        loop {
            let before = domains.to_vec();
            for test in &self.tests {
                let (a, b) = test.vars();
                domains[a].retain(|&x| before[b].iter().any(|&y| test.holds(x, y)));
                domains[b].retain(|&y| before[a].iter().any(|&x| test.holds(x, y)));
            }
            if before == domains {
                return domains.iter().all(|domain| !domain.is_empty());
            }
        }
    }

    /// Takes a variable's first value, and then rules it out. Ruling out is a node if it fails or leaves one value.
    fn propagate(&self, domains: Vec<Vec<i64>>, counts: &mut Counts) {
        let Some(var) = domains.iter().position(|domain| domain.len() > 1) else {
            [SOLUTIONS, LEAVES].into_iter().for_each(|count| counts.0[count] += 1);
            return;
        };
        for values in [&domains[var][..1], &domains[var][1..]] {
            if self.is_over(counts) {
                return;
            }
            let mut below = domains.clone();
            below[var] = values.into();
            let holds = self.make_consistent(&mut below);
            counts.0[NODES] += u64::from(!holds || below[var].len() == 1);
            counts.0[FAILURES] += u64::from(!holds);
            if holds {
                self.propagate(below, counts);
            }
        }
    }

    /// Under generate-and-test, backtracking, and propagation where the solver's is known to be arc consistency.
    fn counts(&self) -> (Counts, Counts, Option<Counts>) {
        let [mut generated, mut backtracked, mut propagated] = [Counts::default(); 3];
        self.generate(&mut Vec::new(), false, &mut generated);
        self.generate(&mut Vec::new(), true, &mut backtracked);
        let mut domains = self.domains.clone();
        if self.make_consistent(&mut domains) {
            self.propagate(domains, &mut propagated);
        }
        let is_known = self
            .tests
            .iter()
            .all(|test| matches!(test, Test::Less(..) | Test::Differ(..) | Test::SumAtMost(..)));
        (generated, backtracked, is_known.then_some(propagated))
    }

    fn bounds(&self) -> impl Iterator<Item = (&'static str, i64, i64)> {
        let ends = |domain: &Vec<i64>| {
            (domain[0].min(domain[domain.len() - 1]), domain[0].max(domain[domain.len() - 1]))
        };
        self.domains.iter().map(ends).zip(LETTERS).map(|((min, max), name)| (name, min, max))
    }
}

fn problem(random: &mut Random, kinds: usize) -> Problem {
    let (count, kinds) = (2 + random.below(3), [3, kinds][random.below(2)]);
    let domain = |random: &mut Random| (random.below(2) as i64..).take(2 + random.below(3)).collect();
    let domains = (0..count).map(|_| domain(random)).collect();
    Problem {
        domains,
        tests: (0..random.below(4)).map(|_| Test::random(random, count, kinds)).collect(),
        is_once: false,
    }
}

fn report(file: &str, text: &str, goal: Option<String>) -> Value {
    let text = text.to_owned();
    let (mut program, mut request) = (Program::new(move |_| Ok(text.clone())), compare::Request::default());
    program.files.push(file.into());
    (request.goals, request.limit) = (goal.into_iter().collect(), std::time::Duration::from_secs(60));
    compare::json(&[compare::run(&program, &request, &mut |_| {}).unwrap()])
}

fn counts_of(run: &Value) -> Counts {
    Counts(["solutions", "nodes", "failures", "leaves"].map(|key| run[key].as_u64().unwrap()))
}

fn check(problem: &Problem, report: &Value, source: &str) {
    let (generated, backtracked, propagated) = problem.counts();
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|at| counts_of(&report["strategies"][at]));
    let space: usize = problem.domains.iter().map(Vec::len).product();
    assert_eq!((first, second), (generated, backtracked), "{source}\n{report}");
    assert_eq!((&report["agree"], &report["space"]), (&true.into(), &space.into()), "{source}");
    assert_eq!(third, propagated.unwrap_or(third), "{source}");
    assert_eq!([third.0[SOLUTIONS], fourth.0[SOLUTIONS]], [generated.0[SOLUTIONS]; 2], "{source}");
    assert!(third.0[NODES] <= second.0[NODES], "{source}");
    assert!(
        third.0[FAILURES] > 0 || fourth == third,
        "nothing fails, so nothing is learnt: {source}\n{report}"
    );
}

fn seeds() -> impl Iterator<Item = Random> {
    let count = std::env::var("TEACHING_SEEDS").map_or(300, |count| count.parse().unwrap());
    (0..count).map(|seed: u64| Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

#[test]
fn the_counts_of_programs_are_those_of_an_enumeration() {
    for mut random in seeds() {
        let mut problem = problem(&mut random, 9);
        let (vars, split) = (&LETTERS[..problem.domains.len()], 1 + random.below(problem.domains.len() - 1));
        let (list, tests_follow) = (vars.join(", "), random.below(4) == 0);
        let declare = |(name, min, max)| match random.below(3) {
            0 => format!("{name} #>= {min}, {name} #=< {max}"),
            _ => format!("{name} in {min}..{max}"),
        };
        let domains: Vec<String> = problem.bounds().map(declare).collect();
        let labeling = match random.below(5) {
            0 => format!("label([{}]), label([{}])", vars[..split].join(", "), vars[split..].join(", ")),
            1 => format!("maplist(indomain, [{list}])"),
            2 => {
                problem.domains.iter_mut().for_each(|domain| domain.reverse());
                format!("labeling([down], [{list}])")
            }
            _ => format!("label([{list}])"),
        };
        let tests: Vec<String> = problem.tests.iter().map(Test::prolog).collect();
        let body =
            if tests_follow { [domains, vec![labeling], tests] } else { [domains, tests, vec![labeling]] };
        let source = format!(":- use_module(library(clpfd)).\np([{list}]) :- {}.", body.concat().join(", "));
        problem.is_once = random.below(4) == 0;
        let goal = if problem.is_once { "once(p(L))" } else { "p(L)" };
        let (report, source) = (report("p.pl", &source, Some(goal.into())), format!("{source}\n?- {goal}"));
        if !tests_follow {
            check(&problem, &report, &source);
            continue;
        }
        // No strategy can prune with constraints that it has not been given yet.
        let (generated, _, propagated) = problem.counts();
        for run in report["strategies"].as_array().unwrap() {
            assert_eq!(
                (counts_of(run), &run["late_failures"]),
                (generated, &generated.0[FAILURES].into()),
                "{source}"
            );
        }
        if let Some(propagated) = propagated.filter(|_| generated.0[FAILURES] > 0) {
            assert!(report["constraints_first"].is_object(), "{source}\n{report}");
            assert_eq!(counts_of(&report["constraints_first"]), propagated, "{source}");
        }
    }
}

#[test]
fn the_counts_of_models_are_those_of_an_enumeration() {
    for mut random in seeds() {
        let problem = problem(&mut random, 6);
        let declare = |(name, min, max)| match random.below(3) {
            0 => format!("var int: {name}; constraint {name} >= {min} /\\ {name} <= {max};\n"),
            _ => format!("var {min}..{max}: {name};\n"),
        };
        let constraints = problem.tests.iter().map(|test| format!("constraint {};\n", test.minizinc()));
        let source: String = problem.bounds().map(declare).chain(constraints).collect();
        check(&problem, &report("m.mzn", &source, None), &source);
    }
}
