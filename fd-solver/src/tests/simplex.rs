//! The simplex method against the exact solver, and on larger programs against its own dual values.

use super::harness::seeds;
use super::instance::Instance;
use super::rational::{Exact, Inequality, minimise};
use crate::simplex::{Constraint, Entry, Simplex, Verdict, dot};

/// Either end may be missing.
type Range = (Option<i64>, Option<i64>);

/// A program in small whole numbers, and the units that it is given to the simplex method in.
struct Program {
    costs: Vec<i64>,
    bounds: Vec<Range>,
    rows: Vec<(Vec<i64>, Range, f64)>,
    units: Vec<f64>,
    cost_unit: f64,
}

fn range(it: &mut Instance, reach: i64) -> Range {
    let (lower, width) = (it.int(-reach, reach / 2), it.int(0, 2 * reach));
    let upper = lower + width;
    it.pick(&[
        (Some(lower), Some(upper)),
        (Some(lower), None),
        (None, Some(upper)),
        (Some(0), None),
        (None, Some(0)),
    ])
}

fn unit(it: &mut Instance, spread: i64) -> f64 {
    10_f64.powi(it.int(-spread, spread) as i32)
}

/// Many zeros and small numbers make for ties.
fn row(it: &mut Instance, columns: i64, spread: i64) -> (Vec<i64>, Range, f64) {
    let reach = it.pick(&[1, 1, 9]);
    let coefficients = it.list(columns, columns, |it| if it.flag() { it.int(-reach, reach) } else { 0 });
    (
        coefficients,
        if it.random.chance(0.1) { (Some(1), Some(1)) } else { range(it, 2 * reach) },
        unit(it, spread),
    )
}

fn scaled((lower, upper): Range, unit: f64) -> (f64, f64) {
    (
        lower.map_or(f64::NEG_INFINITY, |it| it as f64 * unit),
        upper.map_or(f64::INFINITY, |it| it as f64 * unit),
    )
}

impl Program {
    fn entries(&self, coefficients: &[i64], unit: f64) -> Vec<Entry> {
        let entries = (0..).zip(coefficients).filter(|entry| *entry.1 != 0);
        entries.map(|(at, &value)| (at, value as f64 * unit / self.units[at as usize])).collect()
    }

    fn load(&self) -> Simplex {
        let entries: Vec<_> = self.rows.iter().map(|row| self.entries(&row.0, row.2)).collect();
        let rows: Vec<_> =
            self.rows.iter().zip(&entries).map(|(row, it)| constraint(it, scaled(row.1, row.2))).collect();
        let bounds: Vec<_> =
            self.bounds.iter().zip(&self.units).map(|(&range, &unit)| scaled(range, unit)).collect();
        let mut simplex = Simplex::new(&bounds, &rows);
        simplex.set_costs(&self.entries(&self.costs, self.cost_unit));
        rows.into_iter().for_each(|row| simplex.add_row(row));
        simplex
    }

    fn inequalities(&self) -> Vec<Inequality> {
        let alone = |at: usize| (0..self.costs.len()).map(|other| i64::from(other == at)).collect::<Vec<_>>();
        let bounds = self.bounds.iter().enumerate().map(|(at, &range)| (alone(at), range));
        let sides = bounds.chain(self.rows.iter().map(|row| (row.0.clone(), row.1))).flat_map(
            |(row, (lower, upper))| {
                [
                    lower.map(|lower| (row.iter().map(|it| -it).collect(), -lower)),
                    upper.map(|upper| (row, upper)),
                ]
            },
        );
        sides.flatten().collect()
    }

    /// Solves in slices, as the search does, and compares the verdict and the values.
    fn check(&self, simplex: &mut Simplex, slice: u64, seed: u64) -> Verdict {
        let verdict = std::iter::repeat_with(|| simplex.solve(f64::INFINITY, slice)).take(10_000);
        let verdict = verdict.into_iter().find(|&verdict| verdict != Verdict::Unfinished);
        match (minimise(&self.costs, &self.inequalities()), verdict) {
            (Exact::Infeasible, Some(Verdict::Infeasible)) => return Verdict::Infeasible,
            (Exact::Unbounded, Some(Verdict::Unbounded)) => {
                assert!(dot(simplex.ray(), &self.entries(&self.costs, 1.0)) < 0.0, "seed {seed}");
            }
            (Exact::Least(least), Some(Verdict::Optimal)) => {
                let found = simplex.objective() / self.cost_unit;
                assert!(
                    (found - least).abs() < 1e-6 * (1.0 + least.abs()),
                    "seed {seed}: {found} for {least}"
                );
            }
            (exact, _) => panic!("seed {seed}: {verdict:?} for {exact:?}"),
        }
        let values: Vec<f64> = (0..self.costs.len()).map(|at| simplex.value(at)).collect();
        for (coefficients, rhs) in self.inequalities() {
            assert!(dot(&values, &self.entries(&coefficients, 1.0)) < rhs as f64 + 1e-6, "seed {seed}");
        }
        verdict.expect("it has ended")
    }
}

fn constraint(entries: &[Entry], (lower, upper): (f64, f64)) -> Constraint<'_> {
    Constraint { entries, lower, upper }
}

#[test]
fn small_programs_have_the_exact_verdict_through_every_change() {
    let mut verdicts = Vec::new();
    for seed in 0..5 * seeds().end {
        let it = &mut Instance::new(seed);
        let (columns, spread) = (it.int(1, 7), it.pick(&[0, 0, 2, 5]));
        let mut program = Program {
            costs: it.list(columns, columns, |it| it.pick(&[0, 1, 1, -1, 3, -7])),
            bounds: it.list(columns, columns, |it| {
                if it.random.chance(0.15) { (None, None) } else { range(it, 4) }
            }),
            rows: it.list(0, 6, |it| row(it, columns, spread)),
            units: it.list(columns, columns, |it| unit(it, spread)),
            cost_unit: unit(it, 2 * spread),
        };
        let mut simplex = program.load();
        for _ in 0..6 {
            let verdict = program.check(&mut simplex, it.pick(&[u64::MAX, 2000]), seed);
            verdicts.push(verdict);
            match it.int(0, 3) {
                // A column that no row had when the program was scaled has no unit to speak of.
                0 if spread == 0 => {
                    let new = row(it, columns, spread);
                    simplex.add_row(constraint(&program.entries(&new.0, new.2), scaled(new.1, new.2)));
                    program.rows.push(new);
                }
                1 => {
                    let is_kept = |row| !simplex.is_basic(simplex.slack(row)) || it.flag();
                    let kept: Vec<bool> = (0..program.rows.len()).map(is_kept).collect();
                    simplex.retain_rows(&kept);
                    crate::simplex::retain_at(&mut program.rows, |row| kept[row]);
                }
                _ => {
                    let at = it.int(0, columns - 1) as usize;
                    program.bounds[at] = range(it, 4);
                    simplex.set_bounds(at, scaled(program.bounds[at], program.units[at]));
                }
            }
        }
    }
    for verdict in [Verdict::Optimal, Verdict::Infeasible, Verdict::Unbounded] {
        assert!(
            10 * verdicts.iter().filter(|&&it| it == verdict).count() > verdicts.len(),
            "few are {verdict:?}"
        );
    }
}

/// The example of Beale (1955), on which the textbook rules go round in a circle, and its dual.
#[test]
fn programs_that_make_the_textbook_method_cycle_are_solved() {
    let rows = [[25, -6000, -4, 900], [25, -4500, -1, 150], [0, 0, 1, 0]];
    let (costs, limits) = ([-75, 15_000, -2, 600], [0, 0, 1]);
    let primal = (
        costs.to_vec(),
        rows.iter().zip(limits).map(|(row, it)| (row.to_vec(), (None, Some(it)), 1.0)).collect(),
    );
    let transposed =
        (0..4).map(|at| (rows.iter().map(|row| row[at]).collect(), (Some(-costs[at]), None), 1.0));
    for (costs, rows) in [primal, (limits.to_vec(), transposed.collect())] {
        let (bounds, units) = (vec![(Some(0), None); costs.len()], vec![1.0; costs.len()]);
        let program = Program { costs, bounds, rows, units, cost_unit: 1.0 };
        assert_eq!(program.check(&mut program.load(), u64::MAX, 0), Verdict::Optimal);
    }
}

/// These are large enough for fill-in, many updates of the factors, and perturbation.
#[test]
fn large_programs_end_with_no_duality_gap() {
    for seed in 0..seeds().end / 40 {
        let it = &mut Instance::new(seed);
        let (columns, length, reach) = (it.int(100, 300), it.pick(&[3, 6, 25]), it.pick(&[1, 9]));
        let inside: Vec<f64> = it.list(columns, columns, |it| it.int(0, 2) as f64);
        let rows = it.list(80, 200, |it| {
            let mut entries =
                it.list(length, length, |it| (it.int(0, columns - 1) as u32, it.int(1, reach) as f64));
            entries.sort_by_key(|entry| entry.0);
            entries.dedup_by_key(|entry| entry.0);
            let value = dot(&inside, &entries);
            (entries, it.pick(&[(value, value), (value, f64::INFINITY), (value - 1.0, value + 2.0)]))
        });
        let constraints: Vec<_> = rows.iter().map(|(entries, limits)| constraint(entries, *limits)).collect();
        let mut costs: Vec<f64> = it.list(columns, columns, |it| it.int(-reach, reach) as f64);
        let mut simplex = Simplex::new(&vec![(0.0, 5.0); columns as usize], &constraints);
        simplex.set_costs(&(0..).zip(costs.iter().copied()).collect::<Vec<_>>());
        constraints.into_iter().for_each(|row| simplex.add_row(row));
        assert_eq!(simplex.solve(f64::INFINITY, u64::MAX), Verdict::Optimal, "seed {seed}");

        let values: Vec<f64> = (0..columns as usize).map(|at| simplex.value(at)).collect();
        assert!(values.iter().all(|value| (-1e-7..5.0 + 1e-7).contains(value)), "seed {seed}");
        assert!(
            rows.iter()
                .all(|(row, (lower, upper))| (lower - 1e-6..upper + 1e-6).contains(&dot(&values, row)))
        );
        let (mut multipliers, mut bound) = (Vec::new(), 0.0);
        simplex.multipliers(&mut multipliers);
        for (at, multiplier) in multipliers.into_iter().filter(|entry| entry.1.abs() > 1e-9) {
            let (entries, (lower, upper)) = &rows[at as usize];
            entries.iter().for_each(|&(column, value)| costs[column as usize] += multiplier * value);
            bound -= multiplier * if multiplier > 0.0 { upper } else { lower };
        }
        bound += costs.iter().map(|cost| 5.0 * cost.min(0.0)).sum::<f64>();
        assert!(
            (bound - simplex.objective()).abs() < 1e-5,
            "seed {seed}: {bound} below {}",
            simplex.objective()
        );
    }
}
