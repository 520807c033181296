//! Integers that are declared without bounds get the verdict that a search of a box around 0 bears out.

use std::ops::ControlFlow;

use fd_solver::{
    Constraint, Control, Domain, IntVar, Model, Objective, Options, Relation, Search, Solution, Status,
};

struct Random(u64);

impl Random {
    fn within(&mut self, least: i64, most: i64) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        least + (self.0 >> 33) as i64 % (most - least + 1)
    }
}

fn linear(factors: &[i64], vars: &[IntVar], relation: Relation, rhs: i64, control: Control) -> Constraint {
    Constraint::Linear {
        terms: factors.iter().copied().zip(vars.iter().copied()).collect(),
        relation,
        rhs,
        control,
    }
}

/// The cost of the last solution, and how the search ended.
fn minimise(model: &Model, cost: IntVar, free: bool) -> (Option<i64>, Status) {
    let (mut search, mut options, mut best) = (Search::default(), Options::default(), None);
    (search.objective, options.free) = (Some(Objective::Minimize(cost)), free);
    let outcome = fd_solver::solve(model, &search, &options, &mut |solution: &Solution| {
        assert!(best.replace(solution.value(cost)).is_none_or(|before| solution.value(cost) < before));
        ControlFlow::Continue(())
    });
    (best, outcome.status)
}

#[test]
fn small_programs_get_their_verdict() {
    let rounds = std::env::var("FD_SOLVER_SEEDS").map_or(150, |count| count.parse().unwrap());
    let mut verdicts = [0; 3];
    for seed in 0..rounds {
        let random = &mut Random(seed);
        let (count, is_natural) = (random.within(2, 4) as usize, random.within(0, 1) == 0);
        let factors = |random: &mut Random| (0..count).map(|_| random.within(-9, 9)).collect::<Vec<_>>();
        let rows: Vec<_> = (0..random.within(1, count as i64 + 2))
            .map(|_| (factors(random), random.within(0, 5) == 0, random.within(-30, 40)))
            .collect();
        let prices = factors(random);

        let mut model = Model::new();
        let vars: Vec<_> = (0..count).map(|_| model.new_var(Domain::ALL)).collect();
        vars.iter().filter(|_| is_natural).for_each(|x| _ = model.assume(x.at_least(0)));
        for (factors, is_equation, rhs) in &rows {
            let relation = if *is_equation { Relation::Equal } else { Relation::AtMost };
            model.post(linear(factors, &vars, relation, *rhs, Control::Always));
        }
        let cost = model.new_var(Domain::ALL);
        let (factors, all) = ([&prices[..], &[-1]].concat(), [&vars[..], &[cost]].concat());
        model.post(linear(&factors, &all, Relation::Equal, 0, Control::Always));
        let (best, status) = minimise(&model, cost, seed % 2 == 0);

        // Every point of a box, which is the wider the fewer variables there are.
        let reach: i64 = [60, 14, 6][count - 2];
        let dot = |factors: &[i64], point: &[i64]| factors.iter().zip(point).map(|(a, x)| a * x).sum::<i64>();
        let (side, shift) = (2 * reach + 1, if is_natural { 0 } else { reach });
        let costs = (0..side.pow(count as u32)).filter_map(|code| {
            let point: [i64; 4] = std::array::from_fn(|at| code / side.pow(at as u32) % side - shift);
            let holds = |(factors, is_equation, rhs): &(Vec<i64>, bool, i64)| match dot(factors, &point) - rhs
            {
                0 => true,
                excess => excess < 0 && !is_equation,
            };
            rows.iter().all(holds).then(|| dot(&prices, &point))
        });
        let least = costs.min();
        match status {
            Status::Complete => {
                assert!(least.is_none_or(|least| best.is_some_and(|it| it <= least)), "seed {seed}");
            }
            Status::Unbounded => {
                model.assume(cost.at_most(-100_000));
                assert!(minimise(&model, 0.into(), true).0.is_some(), "seed {seed}");
            }
            _ => panic!("seed {seed}: {status:?}"),
        }
        verdicts[if status == Status::Unbounded { 2 } else { usize::from(best.is_some()) }] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn rows_that_are_no_simple_fractions_still_bound_their_variables() {
    // The diagonal outweighs the rest of each row, so only the planted point comes within 20 of every side.
    for (seed, scale) in [(1, 1), (2, 1_000), (3, 1_000_000_000)] {
        let (random, mut model) = (&mut Random(seed), Model::new());
        let vars: Vec<_> = (0..12).map(|_| model.new_var(Domain::ALL)).collect();
        let planted: Vec<_> = vars.iter().map(|_| scale * random.within(-99, 99)).collect();
        for at in 0..vars.len() {
            let mut factors: Vec<_> = vars.iter().map(|_| random.within(-9, 9)).collect();
            factors[at] = 150 + random.within(0, 50);
            let total: i64 = factors.iter().zip(&planted).map(|(a, x)| a * x).sum();
            model.post(linear(&factors, &vars, Relation::AtMost, total + 20, Control::Always));
            factors.iter_mut().for_each(|factor| *factor = -*factor);
            model.post(linear(&factors, &vars, Relation::AtMost, 20 - total, Control::Always));
        }
        assert_eq!(minimise(&model, vars[0], false), (Some(planted[0]), Status::Complete));
    }
}

#[test]
fn equations_without_a_whole_point_are_refuted_at_any_size() {
    for (size, gap, has_solution) in [(0, 1, false), (0, 2, true), (1_000_000_000_000_000, 1, false)] {
        let mut model = Model::new();
        let vars = [(); 3].map(|()| model.new_var(Domain::ALL));
        model.post(linear(&[3, 2, 0], &vars, Relation::Equal, size, Control::Always));
        model.post(linear(&[3, 0, 4], &vars, Relation::Equal, size + gap, Control::Always));
        assert_eq!(minimise(&model, 0.into(), false), (has_solution.then_some(0), Status::Complete));
    }
}

#[test]
fn a_constraint_that_has_become_a_bound_still_holds_the_cost() {
    for free in [false, true] {
        let mut model = Model::new();
        let (x, y) = (model.new_var(3..=3), model.new_var(Domain::ALL));
        model.post(linear(&[1, -1], &[x, y], Relation::AtMost, 0, Control::Always));
        assert_eq!(minimise(&model, y, free), (Some(3), Status::Complete));
        assert_eq!(minimise(&model, -y, free).1, Status::Unbounded);
    }
}
