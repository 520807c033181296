//! Packs the largest items first, and then again and again empties the last group and mends what that breaks.
//!
//! Mending is a tabu search that moves an item of a broken group, or swaps it with another (Hertz and de Werra, 1987).
//! A group that stays over a capacity weighs more and more.

use super::reading::{Items, Packing};
use crate::arrange::Arrange;
use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::random::Random;
use crate::structure::loads::Load;
use crate::structure::remainder::Remainder;
use crate::structure::{Hints, Structure};

/// The most items of a full group that are tried in one step.
const MOST_TRIED: usize = 8;
/// The steps in which a warm start has to be mended, before it gets more groups.
const MENDING_STEPS: usize = 50;

pub(super) struct Search {
    packing: Packing,
    remainder: Remainder,
    /// The groups that may be used, which are the first ones, and by item its group.
    open: usize,
    groups: Vec<usize>,
    /// By item and group: its rivals there, or more if it is barred from it, and the step before which it may not go back.
    clashes: Vec<i32>,
    barred_until: Vec<u32>,
    /// By load: the total of each group, and a typical weight.
    totals: Vec<Vec<i64>>,
    units: Vec<f64>,
    /// By group: what its excess counts for.
    weights: Vec<f64>,
    steps: u32,
    best: Option<Vec<usize>>,
    is_new: bool,
    /// Whether the groups have the numbers of a warm start.
    is_warm: bool,
    operations: u64,
    random: Random,
}

impl Structure for Search {
    fn start_from(&mut self, hints: Hints) {
        let (items, all) = (&self.packing.items, self.packing.items.groups());
        let group = |item| (0..all).find(|&group| hints.holds(items.atom(item, group)));
        let groups: Vec<Option<usize>> = (0..items.len()).map(group).collect();
        let used = groups.iter().flatten().max().map_or(1, |last| last + 1);
        self.is_warm = true;
        for more in (0..usize::BITS).map(|round| (1 << round) - 1) {
            self.open = all.min(used + more);
            self.weights.fill(1.0);
            self.barred_until.fill(0);
            (0..groups.len()).for_each(|item| self.count(item, self.groups[item], -1));
            groups
                .iter()
                .enumerate()
                .for_each(|(item, group)| group.iter().for_each(|&it| self.enter(item, it)));
            (0..groups.len())
                .filter(|&item| groups[item].is_none())
                .for_each(|it| self.enter(it, self.best_group(it)));
            for _ in 0..MENDING_STEPS {
                self.step();
                if self.best.is_some() {
                    return;
                }
            }
            if self.open == all {
                return;
            }
        }
    }

    fn adopt(&mut self, solution: Assignment) {
        let items = &self.packing.items;
        let group = |item| (0..items.groups()).find(|&group| solution.holds(items.atom(item, group)));
        let Some(groups) = (0..items.len()).map(group).collect::<Option<Vec<usize>>>() else { return };
        let used = groups.iter().max().map_or(0, |last| last + 1);
        if used <= self.open && used > 1 {
            groups.iter().enumerate().for_each(|(item, &group)| self.shift(item, group));
            self.is_new = false;
            self.close_from(used - 1);
        }
    }

    fn run(&mut self, operations: u64) -> u64 {
        let is_done =
            |search: &Self| search.best.is_some() && !search.packing.wants_fewer || search.open == 0;
        while self.operations < operations && !is_done(self) {
            self.step();
            self.operations += 20 + self.remainder.take_operations();
        }
        std::mem::take(&mut self.operations).max(operations)
    }

    fn propose(&mut self) -> Option<Vec<Atom>> {
        let best = self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new))?;
        Some(best.iter().enumerate().map(|(item, &group)| self.packing.items.atom(item, group)).collect())
    }
}

impl Search {
    pub fn new(packing: Packing, remainder: Remainder, seed: u64) -> Self {
        let (count, open) = (packing.items.len(), packing.items.groups());
        let barred =
            |at: usize| packing.barred.as_ref().map_or(0, |it| it.weight(at / open, at % open) as i32);
        let mean =
            |load: &Load| (0..count).map(|item| load.weight(item, 0) as f64).sum::<f64>() / count as f64;
        let mut search = Self {
            clashes: (0..count * open)
                .map(|at| barred(at) * (1 + packing.rivals[at / open].len() as i32))
                .collect(),
            barred_until: vec![0; count * open],
            totals: vec![vec![0; open]; packing.loads.len()],
            units: packing.loads.iter().map(|load| mean(load).max(1.0)).collect(),
            packing,
            remainder,
            open,
            groups: vec![0; count],
            weights: vec![1.0; open],
            steps: 0,
            best: None,
            is_new: false,
            is_warm: false,
            operations: 0,
            random: Random::new(seed),
        };
        let size = |item: usize| {
            let loads = search
                .packing
                .loads
                .iter()
                .zip(&search.units)
                .map(|(load, unit)| load.weight(item, 0) as f64 / unit);
            loads.sum::<f64>() + search.packing.rivals[item].len() as f64
        };
        let mut items: Vec<usize> = (0..count).collect();
        items.arrange_by(|&a, &b| size(b).total_cmp(&size(a)));
        items.into_iter().for_each(|item| search.enter(item, search.best_group(item)));
        search.operations += (4 * count * open) as u64;
        search
    }

    fn slot(&self, item: usize, group: usize) -> usize {
        item * self.weights.len() + group
    }

    /// The first of the open groups in which an item that is in none breaks least.
    fn best_group(&self, item: usize) -> usize {
        let rise = |group: usize| {
            f64::from(self.clashes[self.slot(item, group)]) + self.growth(group, Some(item), None)
        };
        (0..self.open)
            .map(|group| (rise(group), group))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |it| it.1)
    }

    /// By how much the weighted excess of a group grows if one item joins it and another leaves.
    #[inline]
    fn growth(&self, group: usize, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        let loads = self.packing.loads.iter().zip(&self.totals).zip(&self.units);
        let growths = loads.map(|((load, totals), unit)| {
            let weight = |item: Option<usize>| item.map_or(0, |item| load.weight(item, group));
            (load.excess(group, totals[group] + weight(joining) - weight(leaving))
                - load.excess(group, totals[group])) as f64
                / unit
        });
        growths.sum::<f64>() * self.weights[group]
    }

    fn count(&mut self, item: usize, group: usize, sign: i32) {
        self.operations += 5 + self.packing.rivals[item].len() as u64;
        let width = self.weights.len();
        self.packing.rivals[item]
            .iter()
            .for_each(|&rival| self.clashes[rival as usize * width + group] += sign);
        let loads = self.packing.loads.iter().zip(&mut self.totals);
        loads.for_each(|(load, totals)| totals[group] += i64::from(sign) * load.weight(item, group));
    }

    fn enter(&mut self, item: usize, group: usize) {
        self.groups[item] = group;
        self.count(item, group, 1);
    }

    fn shift(&mut self, item: usize, group: usize) {
        self.count(item, self.groups[item], -1);
        self.enter(item, group);
    }

    /// Leaves only the groups before this one.
    fn close_from(&mut self, open: usize) {
        self.open = open;
        self.weights.fill(1.0);
        for item in (0..self.groups.len()).filter(|_| open > 0) {
            if self.groups[item] >= open {
                self.count(item, self.groups[item], -1);
                self.enter(item, self.best_group(item));
            }
        }
    }

    fn step(&mut self) {
        self.steps = self.steps.wrapping_add(1);
        let count = self.groups.len();
        let is_over = |group: usize| {
            self.packing
                .loads
                .iter()
                .zip(&self.totals)
                .any(|(load, totals)| load.excess(group, totals[group]) > 0)
        };
        let full: Vec<usize> = (0..self.open).filter(|&group| is_over(group)).collect();
        let chosen = full.get(self.random.below(full.len())).copied();
        let is_suspect = |&item: &usize| {
            self.clashes[self.slot(item, self.groups[item])] > 0 || Some(self.groups[item]) == chosen
        };
        let mut suspects: Vec<usize> = (0..count).filter(is_suspect).collect();
        self.operations += (count + self.open) as u64;
        if suspects.is_empty() {
            return self.finish();
        } else if chosen.is_some() {
            self.random.shuffle(&mut suspects);
            suspects.truncate(MOST_TRIED);
        }
        let (mut best, mut ties, mut random) = ((f64::INFINITY, None), 0, Random::new(self.random.next()));
        let mut offer = |rise: f64, proposed: (usize, usize, Option<usize>)| {
            let is_tabu = |item: usize, group: usize| self.barred_until[self.slot(item, group)] > self.steps;
            if rise <= best.0
                && !is_tabu(proposed.0, proposed.1)
                && proposed.2.is_none_or(|other| !is_tabu(other, self.groups[proposed.0]))
            {
                ties = if rise < best.0 { 1 } else { ties + 1 };
                best = if random.below(ties) == 0 { (rise, Some(proposed)) } else { best };
            }
        };
        for &item in &suspects {
            let (own, clashes) = (self.groups[item], &self.clashes[self.slot(item, 0)..]);
            let relief = self.growth(own, None, Some(item)) - f64::from(clashes[own]);
            for group in (0..self.open).filter(|&group| group != own) {
                offer(
                    relief + f64::from(clashes[group]) + self.growth(group, Some(item), None),
                    (item, group, None),
                );
            }
            for (other, &group) in
                self.groups.iter().enumerate().filter(|it| Some(own) == chosen && *it.1 != own)
            {
                let relief = self.growth(own, Some(other), Some(item));
                if relief < 0.0 {
                    let clashes = clashes[group] - clashes[own] + self.clashes[self.slot(other, own)]
                        - self.clashes[self.slot(other, group)];
                    offer(
                        relief + f64::from(clashes) + self.growth(group, Some(item), Some(other)),
                        (item, group, Some(other)),
                    );
                }
            }
        }
        self.operations += (suspects.len() * (self.open + 3 * count * usize::from(chosen.is_some()))) as u64;
        if best.0 >= 0.0 {
            chosen.into_iter().for_each(|group| self.weights[group] += 1.0);
        }
        if let Some((item, group, other)) = best.1 {
            let (own, tenure) = (self.groups[item], 1 + self.random.below(10) + 3 * suspects.len() / 5);
            other.into_iter().for_each(|other| self.leave(other, own, tenure));
            self.leave(item, group, tenure);
        }
    }

    /// Moves an item, which may then not go back for so many steps.
    fn leave(&mut self, item: usize, group: usize, tenure: usize) {
        let slot = self.slot(item, self.groups[item]);
        self.barred_until[slot] = self.steps.saturating_add(tenure as u32);
        self.shift(item, group);
    }

    /// All fits. A model may want the groups in an order, so it tries them by their first items, by their sizes, and as
    /// they are. If the remainder holds in none of those, it moves an item that is to blame.
    fn finish(&mut self) {
        let (mut firsts, mut sizes) = (vec![usize::MAX; self.open], vec![0; self.open]);
        for (item, &group) in self.groups.iter().enumerate().rev() {
            firsts[group] = item;
            sizes[group] -= self.packing.loads.first().map_or(1, |load| load.weight(item, group));
        }
        for way in if self.is_warm { [2, 0, 1] } else { [0, 1, 2] } {
            let mut order: Vec<usize> = (0..self.open).collect();
            order
                .arrange_by_key(|&group| [firsts[group].min(self.groups.len()) as i64, sizes[group], 0][way]);
            let mut labels = vec![0; self.open];
            order.into_iter().enumerate().for_each(|(label, group)| labels[group] = label);
            let groups: Vec<usize> = self.groups.iter().map(|&group| labels[group]).collect();
            if self.is_solution(&groups) {
                groups.iter().enumerate().for_each(|(item, &group)| self.shift(item, group));
                let last = groups.iter().copied().max().unwrap_or(0);
                (self.best, self.is_new) = (Some(groups), true);
                return self.close_from(last);
            }
        }
        let blamed =
            self.remainder.blame(&mut self.random).unwrap_or_else(|| self.random.below(self.groups.len()));
        let (group, tenure) = (self.random.below(self.open), self.random.below(self.groups.len()));
        self.leave(blamed, group, tenure);
    }

    fn is_solution(&mut self, groups: &[usize]) -> bool {
        let Packing { items, loads, barred, .. } = &self.packing;
        self.operations += 20 * groups.len() as u64;
        let fits = loads.iter().chain(barred).all(|load| {
            let mut totals = vec![0; self.open];
            groups.iter().enumerate().for_each(|(item, &group)| totals[group] += load.weight(item, group));
            totals.into_iter().enumerate().all(|(group, total)| load.excess(group, total) == 0)
        });
        for (item, &group) in
            groups.iter().enumerate().filter(|_| fits && !self.remainder.is_empty()).collect::<Vec<_>>()
        {
            match items {
                Items::Values(..) => self.remainder.assume(items.atom(item, group)),
                Items::Flags(rows) => self.remainder.choose(&rows[item], group),
            }
        }
        self.remainder.weigh();
        self.remainder.keep() && fits
    }
}
