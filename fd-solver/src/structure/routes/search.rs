//! Ruin and recreate with annealing (Christiaens and Vanden Berghe, 2020): takes strings of stops out of neighbouring
//! routes, and puts each stop back where it costs least. A limit may be broken for a penalty, whose weight adapts.

use super::map::Map;
use super::plan::Plan;
use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::parameters::structure::*;
use crate::random::Random;
use crate::structure::flat::NONE;
use crate::structure::remainder::Remainder;
use crate::structure::{Hints, Structure};

/// The steps between two changes of the weights, and the factor of one.
const WEIGHING_STEPS: u64 = 32;
const WEIGHT_STEP: f64 = 1.15;

const REWIRING_TRIES: u64 = 16;
const MENDING_TRIES: usize = 50;
const MENDING_STEPS: u64 = 40;

/// How the remainder finds a plan.
#[derive(Clone, Copy, Default)]
struct Verdict {
    violation: f64,
    cost: Option<f64>,
    holds: bool,
}

pub(super) struct Search {
    map: Map,
    plan: Plan,
    remainder: Remainder,
    verdict: Verdict,
    /// The successors that the remainder has, the dimensions that it reads, and the weight of its violation.
    told: Vec<u32>,
    read: Vec<usize>,
    weight: f64,
    /// The cost and the successors of the best solution, and whether it is still to be proposed.
    best: Option<(f64, Vec<u32>)>,
    is_new: bool,
    /// The steps of this run so far and in all, and the cost of a mean leg.
    steps: (u64, u64),
    scale: f64,
    /// The share of the cooling that this run leaves out. It is above 0 only after a warm start.
    chill: f64,
    /// The first solution of its own, while a warm start has its place.
    own_start: Option<(f64, Vec<u32>)>,
    /// By limit, and last for the remainder: the steps since the weights last changed in which it was kept.
    kept: Vec<u64>,
    /// The stops that this step has taken out, each with the one that it came after, and the routes that it has changed.
    removed: Vec<(usize, usize)>,
    changed: Vec<usize>,
    random: Random,
}

impl Structure for Search {
    fn start_from(&mut self, hints: Hints) {
        let next = self.map.links.successors_in(hints);
        (self.own_start, self.is_new, self.chill) = (self.best.take(), false, CHILL.get());
        self.lay_out(&next);
        // What no depot leads to goes in stretch by stretch, and any other stop where it costs least.
        let Self { map, plan, random, .. } = self;
        let mut is_led_to = vec![false; map.count];
        next.iter().filter(|&&to| to != NONE).for_each(|&to| is_led_to[to as usize] = true);
        let firsts = map.customers.iter().filter(|&&stop| !is_led_to[stop]).chain(&map.customers);
        for &first in firsts.filter(|&&stop| next[stop] != stop as u32 || map.cost(stop, stop) >= map.barrier)
        {
            if let Some(after) =
                (plan.routes[first] == NONE).then(|| plan.best_place(map, first, random)).flatten()
            {
                plan.put(map, first, after);
                plan.follow(map, first, &next);
            }
        }
        self.reconsider();
        self.record();
        if self.best.is_none() {
            self.mend();
        }
    }

    fn adopt(&mut self, solution: Assignment) {
        let next = self.map.links.successors_in(Hints(solution.0));
        let (own, was_new) = (self.plan.next.clone(), self.is_new);
        let before = self.best.as_ref().map(|best| best.0);
        self.go_to(&next);
        self.record();
        self.is_new = was_new && before == self.best.as_ref().map(|best| best.0);
        if before.is_some() {
            self.go_to(&own);
        }
    }

    fn run(&mut self, operations: u64) -> u64 {
        let was_mending = self.is_mending();
        while self.plan.operations < operations && was_mending == self.is_mending() {
            if self.steps.0 == self.steps.1 {
                self.start_run();
            }
            self.step();
            self.plan.operations += 100 + self.remainder.take_operations();
        }
        std::mem::take(&mut self.plan.operations)
    }

    fn propose(&mut self) -> Option<Vec<Atom>> {
        let best = self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new))?;
        Some(self.map.links.decisions(&best.1))
    }
}

impl Search {
    /// Starts from cheapest insertion, the furthest stops first.
    pub fn new(map: Map, remainder: Remainder, seed: u64) -> Self {
        let mut plan = Plan::new(&map);
        plan.weights.fill(map.barrier / map.count as f64);
        let is_read =
            |&at: &usize| map.dimensions[at].vars.iter().any(|&x| x.index() != 0 && remainder.reads(x));
        let mut search = Self {
            read: (0..map.dimensions.len()).filter(is_read).collect(),
            told: plan.next.clone(),
            kept: vec![0; plan.weights.len() + 1],
            removed: map.customers.iter().map(|&stop| (stop, stop)).collect(),
            weight: map.barrier / map.count as f64,
            map,
            plan,
            remainder,
            verdict: Verdict::default(),
            best: None,
            is_new: false,
            steps: (0, 0),
            scale: 1.0,
            chill: 0.0,
            own_start: None,
            changed: Vec::new(),
            random: Random::new(seed),
        };
        search.recreate(2);
        search.go_to(&search.plan.next.clone());
        search.record();
        search
    }

    fn go_to(&mut self, next: &[u32]) {
        self.lay_out(next);
        self.reconsider();
    }

    /// Each route gets the customers that follow its depot in `next`.
    fn lay_out(&mut self, next: &[u32]) {
        let Self { map, plan, .. } = self;
        let old = std::mem::replace(plan, Plan::new(map));
        (plan.weights, plan.operations) = (old.weights, old.operations);
        map.depots.iter().for_each(|&depot| plan.follow(map, depot, next));
    }

    /// Takes the plan for changed all over.
    fn reconsider(&mut self) {
        self.plan.recount();
        self.changed = (0..self.map.depots.len()).collect();
        self.removed = self.map.customers.iter().map(|&stop| (stop, stop)).collect();
        self.verdict = self.consult();
        self.keep();
    }

    /// Keeps the cheapest of some short searches from the plan. Each ends at its first solution.
    fn mend(&mut self) {
        let (start, mut found) = (self.plan.next.clone(), Vec::new());
        self.start_run();
        let weights = self.plan.weights.clone();
        for _ in 0..MENDING_TRIES {
            self.plan.weights.clone_from(&weights);
            self.go_to(&start);
            self.steps.0 = 0;
            while self.best.is_none() && self.steps.0 < self.steps.1.min(MENDING_STEPS) {
                self.step();
            }
            found.extend(self.best.take());
        }
        self.best = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        (self.steps, self.is_new) = ((0, 0), self.best.is_some());
    }

    /// Whether a warm start has yet to become a solution.
    fn is_mending(&self) -> bool {
        self.chill > 0.0 && self.best.is_none()
    }

    /// Each run starts from the best solution, and is longer than the last.
    fn start_run(&mut self) {
        let first = FIRST_STEPS.get() * self.map.customers.len() as u64;
        // A start that is worse than that is not worth staying near.
        let best = self.best.as_ref().map(|best| best.0);
        if let Some(own) = self.own_start.take_if(|own| best.is_some_and(|best| own.0 < best)) {
            (self.best, self.is_new, self.chill) = (Some(own), true, 0.0);
        }
        self.chill *= if self.steps.1 > 0 { CHILL.get() } else { 1.0 };
        self.steps = (0, first.max((self.steps.1 as f64 * RUN_GROWTH.get()) as u64));
        if let Some((_, next)) = self.best.clone() {
            self.go_to(&next);
        }
        let cost = self.verdict.cost.map_or(self.plan.length % self.map.barrier, f64::abs);
        self.scale = if cost > 0.0 { cost / self.map.count as f64 } else { 1.0 };
    }

    fn energy(&self, verdict: Verdict) -> f64 {
        let length = self.plan.length;
        let cost = verdict
            .cost
            .map_or(length, |cost| cost + (length / self.map.barrier + 0.25).floor() * self.map.barrier);
        cost + self.plan.penalty() + self.weight * verdict.violation
    }

    fn step(&mut self) {
        self.steps.0 += 1;
        let progress = self.chill + (1.0 - self.chill) * self.steps.0 as f64 / self.steps.1 as f64;
        let heat = self.scale * FIRST_HEAT.get() * (LAST_HEAT.get() / FIRST_HEAT.get()).powf(progress);
        let allowed = self.energy(self.verdict) - heat * self.random.fraction().ln();
        let may_rewire = self.random.chance(REWIRINGS.get()) && !self.is_mending();
        if !(may_rewire && self.rewire(allowed - self.energy(self.verdict))) {
            self.ruin();
            let order = self.random.weighted(&[4.0, 4.0, 2.0, 1.0]);
            self.recreate(order);
        }
        let may_pass = self.remainder.has_cost() || self.energy(Verdict::default()) <= allowed;
        match may_pass.then(|| self.consult()).filter(|&verdict| self.energy(verdict) <= allowed) {
            Some(verdict) => {
                self.verdict = verdict;
                self.keep();
                self.record();
            }
            None => self.take_back(),
        }
        self.adapt_weights();
    }

    /// Joins a stop to a neighbour, if that seems to cost less than `most`: within a route by reversing what lies between
    /// them (2-opt), and else by exchanging the ends of the two routes (2-opt*: Potvin and Rousseau, 1995).
    fn rewire(&mut self, most: f64) -> bool {
        let Self { map, plan, removed, changed, random, .. } = self;
        let next = |stop: usize| plan.next[stop] as usize;
        let draw = |_| {
            let stop = map.customers[random.below(map.customers.len())];
            let other = *map.near[stop].get(random.below(NEAR_STOPS.get()))? as usize;
            let ([own, others], [before, before_other]) =
                ([stop, other].map(|it| plan.routes[it]), [stop, other].map(|it| plan.previous[it] as usize));
            let (a, b, arcs) = match own == others {
                _ if own == NONE || others == NONE => return None,
                true if random.chance(0.5) => (stop, other, [(stop, other), (next(stop), next(other))]),
                true => (before, before_other, [(before, before_other), (stop, other)]),
                false => (stop, before_other, [(stop, other), (before_other, next(stop))]),
            };
            let rise =
                arcs.map(|(from, to)| map.cost(from, to)).iter().sum::<f64>() - plan.legs[a] - plan.legs[b];
            (rise < most && next(a) != b && next(b) != a).then_some((a, b))
        };
        let found = (0..REWIRING_TRIES).find_map(draw);
        plan.operations += 10 * REWIRING_TRIES;
        let Some((a, b)) = found else { return false };
        *changed = vec![plan.routes[a] as usize, plan.routes[b] as usize];
        changed.dedup();
        let after = |first: usize| -> Vec<usize> {
            let stops = plan.stops(map, plan.routes[first] as usize).map(|stop| stop as usize);
            let mut stops: Vec<usize> = stops.skip_while(|&stop| stop != first).skip(1).collect();
            stops.pop();
            stops
        };
        // Each stretch is put after a stop, one by one, which turns it round.
        let mut stretches = vec![(b, after(a)), (a, after(b))];
        plan.operations += changed.iter().map(|&route| 4 * u64::from(plan.sizes[route])).sum::<u64>();
        if changed.len() == 1 {
            let is_reversed = stretches[0].1.len() > stretches[1].1.len();
            stretches.swap(0, is_reversed.into());
            let ((first, rest), (_, all)) = (stretches.swap_remove(0), stretches.swap_remove(0));
            stretches.push((first, all[..all.len() - rest.len()].to_vec()));
        } else {
            stretches.iter_mut().for_each(|it| it.1.reverse());
        }
        removed.clear();
        for &stop in stretches.iter().flat_map(|it| &it.1) {
            removed.push((stop, plan.previous[stop] as usize));
            plan.take_out(map, stop);
        }
        stretches
            .iter()
            .for_each(|(after, stops)| stops.iter().for_each(|&stop| plan.put(map, stop, *after)));
        changed.iter().for_each(|&route| plan.retime(map, route));
        true
    }

    fn ruin(&mut self) {
        let suspects = if self.is_mending() { self.plan.suspects(&self.map) } else { Vec::new() };
        let Self { map, plan, removed, changed, random, .. } = self;
        removed.clear();
        changed.clear();
        let blamed =
            (!self.verdict.holds && random.chance(0.5)).then(|| self.remainder.blame(random)).flatten();
        let blamed = blamed
            .and_then(|part| map.links.stop_of(part, &plan.next))
            .filter(|stop| !map.depots.contains(stop));
        let centres = if suspects.is_empty() { &map.customers } else { &suspects };
        let centre = blamed.unwrap_or_else(|| centres[random.below(centres.len())]);
        let (used, visited) =
            (plan.sizes.iter().filter(|&&size| size > 0).count(), plan.sizes.iter().sum::<u32>());
        let longest = LONGEST_STRING.get().min(f64::from(visited) / used.max(1) as f64);
        let mut strings = 1 + (random.fraction() * (4.0 * MEAN_RUIN.get() / (1.0 + longest) - 1.0)) as usize;
        for stop in [centre as u32].iter().chain(&map.near[centre]).map(|&stop| stop as usize) {
            let route = plan.routes[stop] as usize;
            let Some(&size) = plan.sizes.get(route) else {
                removed.extend(removed.iter().all(|it| it.0 != stop).then_some((stop, stop)));
                continue;
            };
            // Only a long route comes by the same place again.
            if changed.contains(&route) && f64::from(size) <= 3.0 * LONGEST_STRING.get() {
                continue;
            }
            let length = 1 + (random.fraction() * longest.min(size.into()) - 1e-9) as usize;
            // Half of the strings spare some stops in their middle.
            let spared = if length > 1 && random.chance(0.5) {
                random.below(1 + (size as usize - length).min(30))
            } else {
                0
            };
            let is_customer =
                |plan: &Plan, stop: u32| map.depots[plan.routes[stop as usize] as usize] != stop as usize;
            let mut first = stop;
            for _ in 0..random.below(length + spared) {
                first = if is_customer(plan, plan.previous[first]) {
                    plan.previous[first] as usize
                } else {
                    first
                };
            }
            let (gap, mut at) = (1 + random.below(length), first);
            for position in 0..length + spared {
                let following = plan.next[at];
                if !(gap..gap + spared).contains(&position) {
                    removed.push((at, plan.previous[at] as usize));
                    plan.take_out(map, at);
                }
                at = following as usize;
                if !is_customer(plan, following) {
                    break;
                }
            }
            changed.extend((!changed.contains(&route)).then_some(route));
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        changed.iter().for_each(|&route| plan.retime(map, route));
    }

    /// Puts the stops back at random, or the hardest first, the furthest first or the nearest first.
    fn recreate(&mut self, order: usize) {
        let Self { map, plan, changed, random, .. } = self;
        let (depot, limit) = (map.depots[0], random.below(plan.weights.len()));
        let mut rank = |stop: usize| match (order, map.loads.get(limit)) {
            (0, _) => random.fraction(),
            (1, Some(load)) => -load.weight(stop, 0) as f64,
            (1, None) => match map.clocks().nth(limit - map.loads.len()) {
                Some(clock) => (clock.windows[stop].1 - clock.windows[stop].0) as f64 + random.fraction(),
                None => random.fraction(),
            },
            _ => map.cost(depot, stop).min(map.cost(stop, depot)) * if order == 2 { -1.0 } else { 1.0 },
        };
        let mut stops: Vec<(f64, usize)> = self.removed.iter().map(|it| (rank(it.0), it.0)).collect();
        stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (_, stop) in stops {
            if let Some(after) = plan.best_place(map, stop, random) {
                plan.put(map, stop, after);
                let route = plan.routes[stop] as usize;
                plan.retime(map, route);
                changed.extend((!changed.contains(&route)).then_some(route));
            }
        }
    }

    fn take_back(&mut self) {
        let Self { map, plan, removed, .. } = self;
        for &(stop, _) in removed.iter() {
            if plan.routes[stop] != NONE {
                plan.take_out(map, stop);
            }
        }
        removed.iter().rev().filter(|it| it.0 != it.1).for_each(|&(stop, after)| plan.put(map, stop, after));
        self.changed.iter().for_each(|&route| plan.retime(map, route));
        self.remainder.take_back();
    }

    /// The stops whose successors this step may have changed.
    fn moved(&self) -> Vec<u32> {
        let ends = self
            .removed
            .iter()
            .flat_map(|&(stop, after)| [stop as u32, after as u32, self.plan.previous[stop]]);
        ends.chain(self.changed.iter().map(|&route| self.map.depots[route] as u32)).collect()
    }

    /// Gives the remainder what this step has changed.
    fn consult(&mut self) -> Verdict {
        if self.remainder.is_empty() {
            return Verdict::default();
        }
        let moved = self.moved();
        let Self { map, plan, remainder, .. } = self;
        map.links.tell(remainder, &moved, &self.told, &plan.next);
        let mut values = Vec::new();
        for &route in self.changed.iter().filter(|_| !self.read.is_empty()) {
            let stops: Vec<u32> = plan.stops(map, route).collect();
            plan.operations += (8 * stops.len() * self.read.len()) as u64;
            for dimension in self.read.iter().map(|&at| &map.dimensions[at]) {
                dimension.values(&stops, &mut values);
                // A depot takes its value from the side on which it is linked.
                let is_linked = |at: usize| dimension.is_linked(stops[at] as usize, stops[at + 1] as usize);
                let own = usize::from(!is_linked(0))..stops.len() - usize::from(!is_linked(stops.len() - 2));
                own.for_each(|at| remainder.set(dimension.vars[stops[at] as usize], values[at]));
            }
        }
        let (violation, cost) = remainder.weigh();
        Verdict { violation, cost, holds: false }
    }

    fn keep(&mut self) {
        self.verdict.holds = self.remainder.keep();
        if !self.remainder.is_empty() {
            self.moved()
                .into_iter()
                .for_each(|stop| self.told[stop as usize] = self.plan.next[stop as usize]);
        }
    }

    fn record(&mut self) {
        let is_better = |search: &Self| {
            let cost = search.verdict.cost.unwrap_or(search.plan.length);
            search.best.as_ref().is_none_or(|best| cost < best.0 - 1e-13 * best.0.abs()).then_some(cost)
        };
        let is_feasible = self.verdict.holds && self.plan.excesses.iter().all(|&excess| excess == 0);
        if is_feasible && 1.5 * self.plan.length < self.map.barrier && is_better(self).is_some() {
            self.plan.recount();
            if let Some(cost) = is_better(self) {
                (self.best, self.is_new) = (Some((cost, self.plan.next.clone())), true);
            }
        }
    }

    fn adapt_weights(&mut self) {
        let holds = self.plan.excesses.iter().map(|&excess| excess == 0).chain([self.verdict.holds]);
        self.kept.iter_mut().zip(holds).for_each(|(kept, holds)| *kept += u64::from(holds));
        if self.steps.0.is_multiple_of(WEIGHING_STEPS) {
            let most = self.map.barrier.max(1e3 * self.scale);
            for (weight, kept) in self.plan.weights.iter_mut().chain([&mut self.weight]).zip(&mut self.kept) {
                let share = std::mem::take(kept) as f64 / WEIGHING_STEPS as f64;
                *weight =
                    (*weight * WEIGHT_STEP.powf(KEPT_SHARE.get() - share)).clamp(1e-12 * self.scale, most);
            }
        }
    }
}
