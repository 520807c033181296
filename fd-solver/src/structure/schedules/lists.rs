//! Builds a schedule from priorities: each node in turn starts as early as it fits (serial generation: Kolisch, 1996).

use super::project::{Project, Schedule, Use};
use crate::model::domain::Domain;
use crate::structure::flat::FAR;

/// What is free of a resource from each time on.
#[derive(Clone, Default)]
struct Profile(Vec<(i64, i64)>);

impl Profile {
    #[inline]
    fn step_at(&self, time: i64) -> usize {
        self.0.partition_point(|step| step.0 <= time) - 1
    }

    /// The first time from this one on at which a use fits. The last step is all free.
    #[inline]
    fn earliest(&self, mut time: i64, duration: i64, amount: i64, operations: &mut u64) -> i64 {
        let first = self.step_at(time);
        let mut at = first;
        while at + 1 < self.0.len() && self.0[at].0 < time + duration {
            at += 1;
            time = if self.0[at - 1].1 < amount { self.0[at].0 } else { time };
        }
        *operations += 8 + (at - first) as u64;
        time
    }

    fn book(&mut self, time: i64, duration: i64, amount: i64) {
        let mut first = self.step_at(time);
        if self.0[first].0 < time {
            first += 1;
            self.0.insert(first, (time, self.0[first - 1].1));
        }
        let end = first + self.0[first..].iter().take_while(|step| step.0 < time + duration).count();
        if self.0.get(end).is_none_or(|step| step.0 > time + duration) {
            self.0.insert(end, (time + duration, self.0[end - 1].1));
        }
        self.0[first..end].iter_mut().for_each(|step| step.1 -= amount);
        for at in [end, first] {
            if self.0[at].1 == self.0[at - 1].1 {
                self.0.remove(at);
            }
        }
    }
}

/// What is kept of a warm start: by node the time before which it does not start, and by choice its mode.
#[derive(Default)]
pub(super) struct Kept {
    pub floors: Vec<Option<i64>>,
    pub modes: Vec<Option<usize>>,
}

impl Kept {
    fn has_mode(&self, choice: usize) -> bool {
        self.modes.get(choice).is_some_and(Option::is_some)
    }
}

pub(super) struct Builder {
    profiles: Vec<Profile>,
    /// By resource with setups: the nodes on it so far, each with its end.
    booked: Vec<Vec<(usize, i64)>>,
    /// By choice: whether it concerns one node alone.
    pub is_private: Vec<bool>,
    /// Whether time can be run backward.
    is_reversible: bool,
    list: Vec<(i64, u32)>,
    pub operations: u64,
}

impl Builder {
    pub fn new(project: &Project) -> Self {
        let mut counts = vec![0; project.choices.len()];
        project.nodes.iter().flat_map(|node| &node.parts).for_each(|part| counts[part.0] += 1);
        let has_setups = project.resources.iter().any(|it| !it.setups.is_empty());
        Self {
            profiles: vec![Profile::default(); project.resources.len()],
            booked: vec![Vec::new(); project.resources.len()],
            is_private: counts
                .into_iter()
                .enumerate()
                .map(|(choice, count)| choice > 0 && count == 1)
                .collect(),
            is_reversible: !has_setups && project.nodes.iter().all(|node| node.calendar.is_none()),
            list: Vec::new(),
            operations: 0,
        }
    }

    /// Replaces the starts, which serve as priorities. With `thrift`, each node also takes the mode in which it ends
    /// first, where the time that it takes counts so many times more.
    pub fn build(&mut self, project: &Project, schedule: &mut Schedule, thrift: Option<f64>, kept: &Kept) {
        self.list_by(project, &mut schedule.starts, 1);
        let Schedule { starts, modes } = schedule;
        for at in 0..self.list.len() {
            let number = project.order[self.list[at].1 as usize];
            let node = &project.nodes[number];
            starts[number] = kept.floors.get(number).copied().flatten().unwrap_or(i64::MIN);
            for (choice, all) in node
                .parts
                .iter()
                .filter(|part| thrift.is_some() && self.is_private[part.0] && !kept.has_mode(part.0))
                .collect::<Vec<_>>()
            {
                let mut end = |mode: usize| {
                    modes[*choice] = mode;
                    let start = self.earliest(project, number, starts, modes, 1);
                    let late = (start - node.window(modes).1).max(0);
                    (late, start + (node.length(modes) as f64 * (1.0 + thrift.unwrap_or(0.0))) as i64)
                };
                modes[*choice] = (0..all.len()).min_by_key(|&mode| end(mode)).unwrap_or(0);
            }
            starts[number] = self.earliest(project, number, starts, modes, 1);
            self.book(project, number, starts[number], modes, 1);
        }
    }

    /// Moves every node as late as the priced ones allow, the last first, and then as early again. That seldom leaves
    /// them where they were, and never later (Valls, Ballestín and Quintanilla, 2005).
    pub fn justify(&mut self, project: &Project, schedule: &mut Schedule) {
        if !self.is_reversible {
            return;
        }
        let (Schedule { starts, modes }, mut mirrored) = (&mut *schedule, Vec::new());
        mirrored.extend(project.nodes.iter().zip(&*starts).map(|(node, start)| -start - node.length(modes)));
        self.list_by(project, &mut mirrored, -1);
        for at in 0..self.list.len() {
            let number = project.order[project.order.len() - 1 - self.list[at].1 as usize];
            let is_held = project.nodes[number].price > 0.0;
            mirrored[number] = if is_held { -starts[number] } else { -FAR };
            mirrored[number] = self.earliest(project, number, &mirrored, modes, -1);
            self.book(project, number, mirrored[number], modes, -1);
        }
        starts.iter_mut().zip(mirrored).for_each(|(start, time)| *start = -time);
        self.build(project, schedule, None, &Kept::default());
    }

    /// Frees the resources, and lists the nodes by their keys, but none before one that it waits for, and those that
    /// cannot move first. Each is listed as its place in the order of the project, or in its reverse.
    fn list_by(&mut self, project: &Project, keys: &mut [i64], sign: i64) {
        for (profile, resource) in self.profiles.iter_mut().zip(&project.resources) {
            profile.0.clear();
            profile.0.push((i64::MIN, resource.capacity));
        }
        self.booked.iter_mut().for_each(Vec::clear);
        self.list.clear();
        for at in 0..project.order.len() {
            let number = project.order[if sign > 0 { at } else { project.order.len() - 1 - at }];
            let node = &project.nodes[number];
            let own = if node.var.index() == 0 { i64::MIN } else { keys[number] };
            keys[number] = match sign > 0 {
                true => node.before.iter().map(|&edge| keys[project.edges[edge].from]).fold(own, i64::max),
                false => node.after.iter().map(|&edge| keys[project.edges[edge].to]).fold(own, i64::max),
            };
            self.list.push((keys[number], at as u32));
        }
        self.list.sort_unstable();
        self.operations += 25 * self.list.len() as u64 + 3 * project.edges.len() as u64;
    }

    /// The node's own entry in `times` is a further bound. With a negative `sign`, times are negated.
    fn earliest(
        &mut self,
        project: &Project,
        number: usize,
        times: &[i64],
        modes: &[usize],
        sign: i64,
    ) -> i64 {
        let (node, (min, max)) = (&project.nodes[number], project.nodes[number].window(modes));
        let edges =
            if sign > 0 { &node.before } else { &node.after }.iter().map(|&edge| &project.edges[edge]);
        let waits = edges.map(|edge| times[if sign > 0 { edge.from } else { edge.to }] + edge.lag(modes));
        let mut time = waits.fold(times[number].max(if sign > 0 { min } else { -max }), i64::max);
        for it in node.uses(modes) {
            let ends = self.booked[it.resource]
                .iter()
                .map(|&(other, end)| end + project.resources[it.resource].setup(other, number));
            time = ends.fold(time + it.offset, i64::max) - it.offset;
            self.operations += 4 * self.booked[it.resource].len() as u64;
        }
        let is_simple = node.calendar.is_none() && node.uses(modes).nth(1).is_none();
        loop {
            let before = time;
            for it in node.uses(modes) {
                let offset = offset_of(it, sign);
                time = self.profiles[it.resource].earliest(
                    time + offset,
                    it.duration,
                    it.amount,
                    &mut self.operations,
                ) - offset;
            }
            if let Some(list) = node.calendar.as_ref().map(Domain::intervals) {
                time = list.get(list.partition_point(|it| it.1 < time)).map_or(time, |it| it.0.max(time));
            }
            if is_simple || time == before {
                // Any schedule that gets this far is of no use, and its times must not overflow.
                return time.min(4 * FAR);
            }
        }
    }

    fn book(&mut self, project: &Project, number: usize, time: i64, modes: &[usize], sign: i64) {
        for it in project.nodes[number].uses(modes) {
            self.operations += 20;
            self.profiles[it.resource].book(time + offset_of(it, sign), it.duration, it.amount);
            if !project.resources[it.resource].setups.is_empty() {
                self.booked[it.resource].push((number, time + it.offset + it.duration));
            }
        }
    }
}

fn offset_of(it: &Use, sign: i64) -> i64 {
    if sign > 0 { it.offset } else { -it.offset - it.duration }
}
