//! Cliques: of 0..1 items that exclude each other in pairs, at most one is set.
//!
//! So they add up to 1 at most. And if each item `b` implies a bound `y ≥ l + rise`, where `y ≥ l` always holds, then
//! `y ≥ l + Σ rise·b`: at most one term of that sum is there (implied bounds: Achterberg, 2007).
//!
//! Cliques are grown greedily, from the items that add most.

use super::conflicts::{Conflicts, Way, item};
use super::cover::inequality;
use crate::arrange::Arrange;
use crate::engine::Engine;
use crate::parameters::cuts::CLIQUE_WORK;
use crate::relaxation::Relaxation;
use crate::relaxation::combination::Inequality;
use crate::relaxation::number::{LARGEST_WHOLE, Number};
use crate::relaxation::program::Row;

struct Growth<'a> {
    conflicts: &'a Conflicts,
    /// By item: the number of the last member that excluded it.
    marks: Vec<u32>,
    members: u32,
}

impl Growth<'_> {
    /// A clique of the weighted candidates, if it weighs more than `enough` at the current values.
    fn grow(
        &mut self,
        lp: &mut Relaxation,
        mut candidates: Vec<(Way, f64)>,
        enough: f64,
    ) -> Option<Vec<(Way, f64)>> {
        lp.operations += 30 * candidates.len() as u64;
        candidates.retain(|it| lp.program.is_binary(it.0 / 2));
        let worth = |&(way, weight): &(Way, f64)| weight * item(&lp.program, way).value(&lp.values);
        if candidates.iter().map(worth).sum::<f64>() <= enough {
            return None;
        }
        candidates.arrange_by(|a, b| worth(a).total_cmp(&worth(b)).then(a.0.cmp(&b.0)));
        let (mut clique, mut total) = (Vec::new(), 0.0);
        while let Some(next) = candidates.pop().filter(|next| total > enough || worth(next) > 1e-6) {
            self.members += 1;
            let neighbours = self.conflicts.neighbours(next.0);
            lp.operations += neighbours.map(|way| self.marks[way as usize] = self.members).count() as u64;
            candidates.retain(|it| it.0 / 2 != next.0 / 2 && self.marks[it.0 as usize] == self.members);
            total += worth(&next);
            clique.push(next);
        }
        (total > enough).then_some(clique)
    }
}

/// Lets `separate` look at each way, until the work runs out.
fn each_way(
    lp: &mut Relaxation,
    engine: &Engine,
    mut separate: impl FnMut(&mut Relaxation, &mut Growth, Way),
) {
    let (conflicts, count) = (lp.take_conflicts(engine), 2 * lp.values.len() as u32);
    let mut growth = Growth { conflicts: &conflicts, marks: vec![0; count as usize], members: 0 };
    let (first, last_work) = (lp.random.below(1 + count as usize) as u32, lp.work() + CLIQUE_WORK.get());
    for way in (first..count).chain(0..first) {
        if lp.work() <= last_work {
            separate(lp, &mut growth, way);
        }
    }
    lp.conflicts = Some(conflicts);
}

pub(super) fn separate(lp: &mut Relaxation, engine: &Engine, cuts: &mut Vec<Row>) {
    let mut is_covered = vec![false; 2 * lp.values.len()];
    each_way(lp, engine, |lp, growth, seed| {
        let value = item(&lp.program, seed).value(&lp.values);
        let is_fractional = lp.program.is_binary(seed / 2) && (0.01..0.99).contains(&value);
        if is_covered[seed as usize] || !is_fractional || !growth.conflicts.is_spread(seed) {
            return;
        }
        let others = growth.conflicts.neighbours(seed).filter(|way| way / 2 != seed / 2);
        if let Some(clique) = growth.grow(lp, others.map(|way| (way, 1.0)).collect(), 1.01 - value) {
            let ways = clique.into_iter().map(|it| it.0).chain([seed]);
            let items =
                ways.inspect(|&way| is_covered[way as usize] = true).map(|way| (1, item(&lp.program, way)));
            let cut = inequality(items, 1);
            cuts.extend(lp.finished_cut(cut));
        }
    });
}

pub(super) fn separate_implied(lp: &mut Relaxation, engine: &Engine, cuts: &mut Vec<Row>) {
    each_way(lp, engine, |lp, growth, way| {
        let (wide, implied) = (item(&lp.program, way), &growth.conflicts.implied[way as usize]);
        let (least, is_integer) = (wide.sign * wide.base, lp.program.is_integer(wide.column));
        // Whole numbers of this size are subtracted exactly, and others are rounded down.
        let fits = |bound: f64| bound.abs() < LARGEST_WHOLE / 2.0;
        let rise = |bound: f64| if is_integer { bound - least } else { (bound - least).next_down() };
        let rises = implied.iter().filter(|it| fits(least) && fits(it.1) && rise(it.1) > 0.0);
        let rises: Vec<_> = rises.map(|&(way, bound)| (way, rise(bound))).collect();
        let enough = 1.01 * wide.value(&lp.values) + 1e-6;
        match growth.grow(lp, rises, enough) {
            Some(clique) if is_integer => cuts.extend(implied_bound::<i128>(lp, way, &clique)),
            Some(clique) => cuts.extend(implied_bound::<f64>(lp, way, &clique)),
            None => {}
        }
    });
}

/// `Σ rise·item − (y − l) ≤ 0`
fn implied_bound<N: Number>(lp: &mut Relaxation, wide: Way, rises: &[(Way, f64)]) -> Option<Row> {
    let mut cut = Inequality { entries: Vec::new(), rhs: N::ZERO };
    for &(way, factor) in rises.iter().chain(&[(wide, -1.0)]) {
        let item = item(&lp.program, way);
        cut.entries.push((item.column, N::of(item.sign * factor)));
        cut.rhs = cut.rhs.less(N::of(item.sign * factor), -item.base);
    }
    lp.finished_cut(cut)
}
