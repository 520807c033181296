//! Routes that stops are taken out of and put into, with how far they are from their limits.
//!
//! A route that is late *warps* back to the end of the window, and the warps add up (Nagata, Bräysy and Dullaert, 2010).
//! With the earliest time and the warp before each stop, and the latest time and the warp after it, the warp after an
//! insertion takes a few steps to work out.

use super::map::Map;
use crate::parameters::structure::{BLINKS, NEAR_STOPS};
use crate::random::Random;
use crate::structure::flat::NONE;

#[derive(Clone, Copy, Default)]
struct Timing {
    earliest: i64,
    warp_before: i64,
    latest: i64,
    warp_after: i64,
}

pub(super) struct Plan {
    /// By stop. One that is out is its own successor, and has no route. A depot has the route that it starts.
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
    pub routes: Vec<u32>,
    /// By stop: the cost of the arc that leaves it.
    pub legs: Vec<f64>,
    /// By route: its customers.
    pub sizes: Vec<u32>,
    /// The cost of all arcs.
    pub length: f64,
    /// By load and then by clock: the total excess, and what a unit of it counts for.
    pub excesses: Vec<i64>,
    pub weights: Vec<f64>,
    /// By load and route, and by clock and route.
    totals: Vec<Vec<i64>>,
    warps: Vec<Vec<i64>>,
    /// By clock and stop.
    timings: Vec<Vec<Timing>>,
    pub operations: u64,
}

impl Plan {
    /// With every customer out.
    pub fn new(map: &Map) -> Self {
        let (routes, limits) = (map.depots.len(), map.loads.len() + map.clocks().len());
        let mut plan = Self {
            next: (0..map.count as u32).collect(),
            previous: (0..map.count as u32).collect(),
            routes: vec![NONE; map.count],
            legs: (0..map.count).map(|stop| map.cost(stop, stop)).collect(),
            sizes: vec![0; routes],
            length: 0.0,
            excesses: vec![0; limits],
            weights: vec![1.0; limits],
            totals: vec![vec![0; routes]; map.loads.len()],
            warps: vec![vec![0; routes]; map.clocks().len()],
            timings: vec![vec![Timing::default(); map.count]; map.clocks().len()],
            operations: 0,
        };
        for (route, &depot) in map.depots.iter().enumerate() {
            plan.routes[depot] = route as u32;
            plan.join(map, depot, map.end_of(route));
            for (load, excess) in map.loads.iter().zip(&mut plan.excesses) {
                *excess += load.excess(route, 0);
            }
        }
        (0..routes).for_each(|route| plan.retime(map, route));
        plan.recount();
        plan
    }

    /// Adds up the length anew, as rounding errors may have gathered.
    pub fn recount(&mut self) {
        self.operations += self.legs.len() as u64;
        self.length = self.legs.iter().sum();
    }

    pub fn penalty(&self) -> f64 {
        self.excesses.iter().zip(&self.weights).map(|(&excess, weight)| excess as f64 * weight).sum()
    }

    /// The stops of a route, with the depots at both ends.
    pub fn stops(&self, map: &Map, route: usize) -> impl Iterator<Item = u32> {
        let following =
            std::iter::successors(Some(map.depots[route] as u32), |&stop| Some(self.next[stop as usize]));
        following.take(self.sizes[route] as usize + 2)
    }

    #[inline]
    fn join(&mut self, map: &Map, from: usize, to: usize) {
        (self.next[from], self.previous[to]) = (to as u32, from as u32);
        let leg = map.cost(from, to);
        self.length += leg - std::mem::replace(&mut self.legs[from], leg);
    }

    fn weigh(&mut self, map: &Map, stop: usize, route: usize, sign: i64) {
        self.operations += 15;
        self.sizes[route] = self.sizes[route].wrapping_add_signed(sign as i32);
        for ((load, totals), excess) in map.loads.iter().zip(&mut self.totals).zip(&mut self.excesses) {
            *excess -= load.excess(route, totals[route]);
            totals[route] += sign * load.weight(stop, route);
            *excess += load.excess(route, totals[route]);
        }
    }

    /// The route has to be retimed afterwards.
    pub fn take_out(&mut self, map: &Map, stop: usize) {
        self.join(map, self.previous[stop] as usize, self.next[stop] as usize);
        self.join(map, stop, stop);
        let route = std::mem::replace(&mut self.routes[stop], NONE);
        self.weigh(map, stop, route as usize, -1);
    }

    /// The route has to be retimed afterwards.
    pub fn put(&mut self, map: &Map, stop: usize, after: usize) {
        self.join(map, stop, self.next[after] as usize);
        self.join(map, after, stop);
        self.routes[stop] = self.routes[after];
        self.weigh(map, stop, self.routes[after] as usize, 1);
    }

    /// Puts in the successors of a stop that is in, for as long as they are out.
    pub fn follow(&mut self, map: &Map, mut last: usize, next: &[u32]) {
        while self.routes.get(next[last] as usize) == Some(&NONE) {
            self.put(map, next[last] as usize, last);
            last = next[last] as usize;
        }
        self.retime(map, self.routes[last] as usize);
    }

    /// The customers at an impossible arc, or on a route that breaks a limit.
    pub fn suspects(&mut self, map: &Map) -> Vec<usize> {
        self.operations += 5 * map.count as u64;
        let is_broken = |route: usize| {
            map.loads.iter().zip(&self.totals).any(|(load, totals)| load.excess(route, totals[route]) > 0)
                || self.warps.iter().any(|warps| warps[route] > 0)
        };
        let is_suspect = |&stop: &usize| {
            self.legs[stop].max(self.legs[self.previous[stop] as usize]) >= map.barrier
                || (self.routes[stop] != NONE && is_broken(self.routes[stop] as usize))
        };
        map.customers.iter().copied().filter(is_suspect).collect()
    }

    pub fn retime(&mut self, map: &Map, route: usize) {
        let (start, end, size) = (map.depots[route], map.end_of(route), self.sizes[route]);
        for (number, clock) in map.clocks().enumerate() {
            self.operations += 5 * u64::from(size + 2);
            let timings = &mut self.timings[number];
            let (mut stop, mut time, mut warp) = (start, clock.windows[start].0, 0);
            for _ in 0..=size {
                (timings[stop].earliest, timings[stop].warp_before) = (time, warp);
                let next = self.next[stop] as usize;
                let (arrival, (open, close)) = (time + clock.lag(stop, next), clock.windows[next]);
                (stop, time, warp) = (next, arrival.max(open).min(close), warp + (arrival - close).max(0));
            }
            self.excesses[map.loads.len() + number] +=
                warp - std::mem::replace(&mut self.warps[number][route], warp);
            (stop, time, warp) = (end, clock.windows[end].1, 0);
            for _ in 0..=size {
                (timings[stop].latest, timings[stop].warp_after) = (time, warp);
                let previous = self.previous[stop] as usize;
                let (departure, (open, close)) = (time - clock.lag(previous, stop), clock.windows[previous]);
                (stop, time, warp) =
                    (previous, departure.min(close).max(open), warp + (open - departure).max(0));
            }
        }
    }

    #[inline]
    fn load_penalty(&self, map: &Map, stop: usize, route: usize) -> f64 {
        let loads = map.loads.iter().zip(&self.totals).zip(&self.weights);
        let growth = loads.map(|((load, totals), weight)| {
            let more = load.excess(route, totals[route] + load.weight(stop, route))
                - load.excess(route, totals[route]);
            more as f64 * weight
        });
        growth.sum()
    }

    #[inline]
    fn time_penalty(&self, map: &Map, stop: usize, after: usize, before: usize) -> f64 {
        let growth = map.clocks().enumerate().map(|(number, clock)| {
            let (tail, head) = (&self.timings[number][after], &self.timings[number][before]);
            let (arrival, (open, close)) = (tail.earliest + clock.lag(after, stop), clock.windows[stop]);
            let onward = arrival.max(open).min(close) + clock.lag(stop, before);
            let warp =
                tail.warp_before + (arrival - close).max(0) + (onward - head.latest).max(0) + head.warp_after;
            (warp - self.warps[number][self.routes[after] as usize]) as f64
                * self.weights[map.loads.len() + number]
        });
        growth.sum()
    }

    /// The stop after which this one is best put, unless it is better left out. A few places are passed over.
    ///
    /// It tries the places beside its neighbours and beside the depots, and all others only if those break a limit.
    pub fn best_place(&mut self, map: &Map, stop: usize, random: &mut Random) -> Option<usize> {
        let (leaving, entering) = (&map.leaving[stop * map.count..], &map.entering[stop * map.count..]);
        let may_skip = leaving[stop] < map.barrier;
        let mut best = Place {
            rise: if may_skip { leaving[stop] } else { f64::INFINITY },
            after: None,
            is_clean: false,
        };
        let (mut tries, blinks) = (0, BLINKS.get());
        let mut offer = |best: &mut Place, after: usize, penalty: f64| {
            tries += 1;
            let before = self.next[after] as usize;
            let detour = entering[after] + leaving[before] - self.legs[after];
            if detour + penalty < best.rise {
                tries += 2;
                let penalty = penalty + self.time_penalty(map, stop, after, before);
                if detour + penalty < best.rise && !(best.after.is_some() && random.chance(blinks)) {
                    let is_clean = penalty <= 0.0 && 2.0 * detour < map.barrier;
                    *best = Place { rise: detour + penalty, after: Some(after), is_clean };
                }
            }
        };
        let near =
            map.near[stop].iter().map(|&other| other as usize).filter(|&other| self.routes[other] != NONE);
        let mut is_alone = true;
        for other in near.take(NEAR_STOPS.get()) {
            let penalty = self.load_penalty(map, stop, self.routes[other] as usize);
            offer(&mut best, other, penalty);
            offer(&mut best, self.previous[other] as usize, penalty);
            is_alone = false;
        }
        let is_settled = !is_alone && (best.is_clean || (may_skip && best.after.is_none()));
        for (route, &depot) in map.depots.iter().enumerate() {
            let penalty = self.load_penalty(map, stop, route);
            if penalty >= best.rise {
                continue;
            } else if is_settled {
                offer(&mut best, depot, penalty);
                offer(&mut best, self.previous[map.end_of(route)] as usize, penalty);
            } else {
                let places = self.stops(map, route).take(self.sizes[route] as usize + 1);
                places.for_each(|after| offer(&mut best, after as usize, penalty));
            }
        }
        self.operations += 20 + 3 * tries + 2 * map.depots.len() as u64;
        best.after
    }
}

struct Place {
    /// Of the cost and the penalties.
    rise: f64,
    after: Option<usize>,
    /// Whether it breaks no limit further.
    is_clean: bool,
}
