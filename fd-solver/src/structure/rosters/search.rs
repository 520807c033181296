//! Replaces one line after another, or a window of it, by its best response to the others.
//!
//! Over a run, the prices go from the tolls of the columns to the true ones, and a noise on them shrinks as the heat
//! does in annealing (Papandreou and Yuille, 2011).

use std::ops::Range;

use super::columns::Columns;
use super::line::{Arc, Line, Scratch};
use crate::arrange::Arrange;
use crate::local::{Network, Split};
use crate::model::check::Assignment;
use crate::model::var::{Atom, IntVar};
use crate::parameters::structure::*;
use crate::random::Random;
use crate::structure::flat::Flat;
use crate::structure::{Hints, Structure};

const NOISES: usize = 1024;

pub(super) struct Search {
    columns: Columns,
    lines: Vec<Line>,
    /// By line: whether its totals are within their limits.
    fits: Vec<bool>,
    /// A low and a high price of the model.
    scales: (f64, f64),
    /// The cost, but for a constant.
    cost: f64,
    wants_better: bool,
    /// The cost and the values of the best solution, and whether it is still to be proposed.
    best: Option<(f64, Vec<(usize, i64)>)>,
    is_new: bool,
    /// The lines and windows that are left of this sweep, and the sweeps of this run so far and in all.
    visits: Vec<(usize, Range<usize>)>,
    sweeps: (u64, u64),
    heat: f64,
    stiffness: f64,
    /// By cell: its value in a warm start. Until there is a solution, any other value has the price `loyalty`.
    wished: Vec<i64>,
    loyalty: f64,
    /// The share of the cooling that this run leaves out. It is above 0 only after a warm start.
    chill: f64,
    /// By effect of the line in hand.
    costs: Vec<f64>,
    noises: Vec<f64>,
    scratch: Scratch,
    random: Random,
}

impl Structure for Search {
    /// Only the lines that no longer fit are visited at first.
    fn start_from(&mut self, hints: Hints) {
        (self.wished, self.loyalty, self.chill) = (hints.0.to_vec(), self.scales.1, CHILL.get());
        self.stiffness = self.scales.1 * LAST_STIFFNESS.get();
        for number in 0..self.lines.len() {
            match self.lines[number].path_with(|cell| hints.0[cell]) {
                Some(path) => self.change(number, 0, &path),
                None => self.fits[number] = false,
            }
            self.visits.extend((!self.fits[number]).then(|| (number, 0..self.lines[number].path.len())));
        }
        self.record();
    }

    fn adopt(&mut self, solution: Assignment) {
        let paths = self.lines.iter().map(|it| it.path_with(|cell| solution.value(IntVar::from_index(cell))));
        let Some(paths) = paths.collect::<Option<Vec<_>>>() else { return };
        let own: Vec<_> = self.lines.iter().map(|line| line.path.clone()).collect();
        let (was_new, before) = (self.is_new, self.best_cost());
        paths.iter().enumerate().for_each(|(line, path)| self.change(line, 0, path));
        self.record();
        self.is_new = was_new && before == self.best_cost();
        own.iter().enumerate().for_each(|(line, path)| self.change(line, 0, path));
    }

    fn run(&mut self, operations: u64) -> u64 {
        let goes_on = self.wants_better && !(self.best.is_none() && self.loyalty > 0.0);
        while self.scratch.operations < operations && (goes_on || self.best.is_none()) {
            match self.visits.pop() {
                Some((line, window)) => self.visit(line, window),
                None => self.start_sweep(),
            }
            self.scratch.operations += 200 + std::mem::take(&mut self.columns.network.operations);
        }
        std::mem::take(&mut self.scratch.operations).max(operations)
    }

    fn propose(&mut self) -> Option<Vec<Atom>> {
        let (_, values) = self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new))?;
        Some(values.iter().map(|&(cell, value)| IntVar::from_index(cell).equals(value)).collect())
    }
}

impl Search {
    pub fn new(network: Network, split: Split, prices: Vec<f64>, flat: &Flat, seed: u64) -> Self {
        let mut sizes: Vec<f64> = flat.prices.iter().filter(|&&it| it != 0.0).map(|it| it.abs()).collect();
        sizes.arrange_by(f64::total_cmp);
        let low = sizes.get(sizes.len() / 10).copied().unwrap_or(1.0);
        // The mean in which each price counts by its size.
        let high = low.max(sizes.iter().map(|size| size * size).sum::<f64>() / sizes.iter().sum::<f64>());
        let mut columns = Columns::new(network, &split.columns, &split.diagrams, prices, 2.0 * high);
        let mut random = Random::new(seed);
        let lines: Vec<Line> =
            split.diagrams.into_iter().map(|it| Line::new(it, high, &mut random)).collect();
        for (layer, arc) in lines.iter().flat_map(|line| line.diagram.layers.iter().zip(&line.path)) {
            let effect = &layer.effects[usize::from(arc.0)];
            columns.add(&effect.shares, 1);
            columns.network.give(layer.cell, effect.value);
        }
        columns.keep();
        Self {
            fits: lines.iter().map(Line::is_within_limits).collect(),
            columns,
            lines,
            scales: (low, high),
            cost: 0.0,
            wants_better: flat.cost.is_some(),
            best: None,
            is_new: false,
            visits: Vec::new(),
            sweeps: (0, 0),
            heat: 0.0,
            stiffness: 0.0,
            wished: Vec::new(),
            loyalty: 0.0,
            chill: 0.0,
            costs: Vec::new(),
            // Gumbel's distribution, under which the cheapest of some values is drawn as annealing would.
            noises: (0..NOISES).map(|at| (-((at as f64 + 0.5) / NOISES as f64).ln()).ln()).collect(),
            scratch: Scratch::default(),
            random,
        }
    }

    fn best_cost(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.0)
    }

    /// Gives a line these arcs from a time on.
    fn change(&mut self, number: usize, start: usize, arcs: &[Arc]) {
        let line = &mut self.lines[number];
        for ((layer, old), new) in line.diagram.layers.iter().zip(&mut line.path).skip(start).zip(arcs) {
            let [before, after] = [std::mem::replace(old, *new), *new].map(|arc| usize::from(arc.0));
            if before != after {
                let (before, after) = (&layer.effects[before], &layer.effects[after]);
                self.columns.add(&before.shares, -1);
                self.columns.add(&after.shares, 1);
                self.columns.network.give(layer.cell, after.value);
                self.cost += after.cost - before.cost;
            }
        }
        self.cost += self.columns.keep();
        self.fits[number] = line.is_within_limits();
    }

    fn record(&mut self) {
        let is_better = self.best_cost().is_none_or(|best| self.cost < best - 1e-6 * self.scales.0);
        if is_better && self.columns.network.keep() && self.fits.iter().all(|&fits| fits) {
            let values: Vec<_> = self.lines.iter().flat_map(Line::values).collect();
            self.scratch.operations += 2 * values.len() as u64;
            (self.best, self.is_new, self.loyalty) = (Some((self.cost, values)), true, 0.0);
        }
    }

    /// A sweep goes over all cells once. Each run has more of them than the last.
    fn start_sweep(&mut self) {
        self.loyalty *= CHILL.get();
        if self.sweeps.0 == self.sweeps.1 {
            self.chill *= if self.sweeps.1 > 0 { CHILL.get() } else { 1.0 };
            self.sweeps = (0, FIRST_SWEEPS.get().max((self.sweeps.1 as f64 * RUN_GROWTH.get()) as u64));
        }
        self.sweeps.0 += 1;
        let (low, high) = self.scales;
        let progress = self.chill + (1.0 - self.chill) * self.sweeps.0 as f64 / self.sweeps.1 as f64;
        let between = |first: f64, last: f64| first * (last / first).powf(progress);
        self.heat = between(FIRST_NOISE.get() * high, LAST_NOISE.get() * low);
        self.stiffness = high * between(FIRST_STIFFNESS.get(), LAST_STIFFNESS.get());
        self.columns.network.stress_broken(STRESS.get() as f32, RELIEF.get() as f32);
        self.columns.adapt_tolls(COLUMN_STEP.get() * self.stiffness);
        for (number, line) in self.lines.iter().enumerate() {
            let (length, longest) = (line.path.len(), LONGEST_WINDOW.get());
            if !self.fits[number] || length <= longest || self.random.chance(WHOLE_LINES.get()) {
                self.visits.push((number, 0..length));
            } else {
                let ends = (1 + self.random.below(longest)..length + longest).step_by(longest);
                self.visits.extend(ends.map(|end| (number, end.saturating_sub(longest)..end.min(length))));
            }
        }
        self.random.shuffle(&mut self.visits);
    }

    /// Works out the costs of the effects in a window.
    fn price(&mut self, number: usize, window: Range<usize>) {
        let Self { columns, costs, random, .. } = self;
        let line = &self.lines[number];
        costs.resize(line.firsts[line.path.len()], 0.0);
        for time in window {
            let layer = &line.diagram.layers[time];
            let held = &layer.effects[usize::from(line.path[time].0)];
            let (mut value, mut price, is_read) = (None, 0.0, columns.network.reads(layer.cell));
            for (cost, effect) in costs[line.firsts[time]..].iter_mut().zip(&layer.effects) {
                if value.replace(effect.value) != Some(effect.value) {
                    price = self.heat * self.noises[random.below(NOISES)];
                    if self.loyalty > 0.0 && self.wished[layer.cell] != effect.value {
                        price += self.loyalty;
                    }
                    if is_read {
                        price += columns.try_out(|network| network.give(layer.cell, effect.value));
                    }
                }
                *cost = effect.cost + price + columns.price(&held.shares, &effect.shares, self.stiffness);
            }
            self.scratch.operations += 15 * layer.effects.len() as u64;
        }
    }

    fn visit(&mut self, number: usize, window: Range<usize>) {
        self.price(number, window.clone());
        let line = &mut self.lines[number];
        let beam = if self.fits[number] { BEAM_WIDTH.get() } else { FIRST_BEAM_WIDTH.get() };
        let (arcs, fits) = line.respond(window.clone(), &self.costs, beam, &mut self.scratch);
        self.scratch.operations += 5 * line.path.len() as u64;
        let cost = |time: usize, arc: Arc| self.costs[line.firsts[time] + usize::from(arc.0)];
        let rise: f64 =
            window.clone().zip(&arcs).map(|(at, &arc)| cost(at, arc) - cost(at, line.path[at])).sum();
        if !self.fits[number] || (fits && rise < 0.0) {
            self.change(number, window.start, &arcs);
            self.record();
        }
        // There is no solution until every line fits.
        if !self.fits[number] && self.random.chance(0.9) {
            self.visits.push((number, window));
        }
    }
}
