//! Programs with large numbers and few choices, whose optimum brute force finds.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::plant::Plant;
use super::seeds;
use crate::driver::strategies::turn_of;
use crate::*;

/// `Σ factors·x ≤ limit`
type Row = (Vec<i64>, i64);

fn product(factors: &[i64], values: &[i64]) -> i64 {
    factors.iter().zip(values).map(|(factor, value)| factor * value).sum()
}

/// Checks the greatest gain, alone and with branch and cut going first.
fn check(seed: u64, mut model: Model, vars: &[IntVar], rows: &[Row], gains: &[i64], expected: Option<i64>) {
    let terms = |factors: &[i64]| factors.iter().copied().zip(vars.iter().copied()).collect::<Vec<_>>();
    rows.iter().for_each(|(factors, limit)| {
        model.post(Constraint::linear(terms(factors), Relation::AtMost, *limit));
    });
    let gain = model.new_var(-LIMIT..=LIMIT);
    model.post(Constraint::linear([terms(gains), vec![(-1, gain)]].concat(), Relation::Equal, 0));
    let search = Search { objective: Some(Objective::Maximize(gain)), ..Search::default() };
    for favourite in [None, Some(turn_of("tree"))] {
        let (options, mut best) = (Options { seed, favourite, ..Options::default() }, None);
        let outcome = solve(&model, &search, &options, &mut |solution: &Solution| {
            best = Some(solution.value(gain));
            ControlFlow::Continue(())
        });
        assert_eq!((outcome.status, best), (Status::Complete, expected), "seed {seed}: {model:?}");
    }
}

#[test]
fn knapsacks_with_weights_of_any_size() {
    seeds().into_par_iter().for_each(|seed| {
        let it = &mut Plant::new(seed, 0);
        let (count, height) = (it.int(8, 14) as usize, it.int(1, 3) as usize);
        let rows = it.list(height, |it| {
            let weights = it.list(count, Plant::weight);
            let limit = weights.iter().sum::<i64>() / it.int(2, 3);
            (weights, limit)
        });
        let gains = match it.int(0, 2) {
            0 => it.list(count, |it| it.int(1, 99)),
            1 => it.list(count, Plant::weight),
            _ => rows[0].0.iter().map(|weight| weight + it.gap(it.factors / 10)).collect(),
        };
        let total = |numbers: &[i64], set: u32| {
            (0..count).map(|at| numbers[at] * i64::from(set >> at & 1)).sum::<i64>()
        };
        let sets =
            (0..1 << count).filter(|&set| rows.iter().all(|(weights, limit)| total(weights, set) <= *limit));
        let expected = sets.map(|set| total(&gains, set)).max();
        let mut model = Model::new();
        let vars: Vec<_> = (0..count).map(|_| model.new_var(0..=1)).collect();
        check(seed, model, &vars, &rows, &gains, expected);
    });
}

/// Amounts that come in a few large batches, and a last one that may take any value.
#[test]
fn programs_over_domains_of_any_width() {
    seeds().into_par_iter().for_each(|seed| {
        let it = &mut Plant::new(seed, 0);
        let (width, count, height) = (10_i64.pow(it.int(2, 12) as u32), it.int(2, 4) as usize, it.int(2, 5));
        let sizes = it.list(count, |it| it.int(width / 10, width / 2));
        let rows: Vec<Row> = it.list(height as usize, |it| {
            let sign = it.pick(&[1, 1, 1, -1]);
            let factors = it.list(count + 1, |it| sign * it.int(-10, 60).max(0));
            let limit = factors.iter().sum::<i64>() * it.int(width / 5, width / 2) + it.int(0, 99);
            (factors, limit)
        });
        let gains = it.list(count + 1, |it| it.int(-20, 60));

        let extend = |all: Vec<Vec<i64>>, &size: &i64| {
            let amounts = (0..=width / size).map(move |batches| batches * size);
            all.iter()
                .flat_map(|start| amounts.clone().map(move |amount| [&start[..], &[amount]].concat()))
                .collect()
        };
        let best_gain = |amounts: Vec<i64>| {
            let (mut least, mut most) = (0, width);
            for (factors, limit) in &rows {
                match (factors[count], limit - product(factors, &amounts)) {
                    (0, ..0) => return None,
                    (0, _) => {}
                    (factor @ 1.., room) => most = most.min(room.div_euclid(factor)),
                    (factor, room) => least = least.max(-room.div_euclid(-factor)),
                }
            }
            (least <= most)
                .then(|| product(&gains, &amounts) + (gains[count] * least).max(gains[count] * most))
        };
        let expected = sizes.iter().fold(vec![Vec::new()], extend).into_iter().filter_map(best_gain).max();

        let mut model = Model::new();
        let vars: Vec<_> = (0..=count).map(|_| model.new_var(0..=width)).collect();
        for (&amount, &size) in vars.iter().zip(&sizes) {
            let batches = model.new_var(0..=width);
            model.post(Constraint::linear([(1, amount), (-size, batches)], Relation::Equal, 0));
        }
        check(seed, model, &vars, &rows, &gains, expected);
    });
}
