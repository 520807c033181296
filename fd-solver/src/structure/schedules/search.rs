//! Breeds schedules. A child takes the order of one parent within a window of time and that of the other outside it
//! (Debels and Vanhoucke, 2007), or lies half way between them. It is built, justified, and in a shop improved by tabu
//! search. A population that has stopped gaining gives way to a fresh one of twice the size.

use super::lists::{Builder, Kept};
use super::project::{Node, Project, Schedule, Score};
use super::tabu::{Shop, Tabu};
use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::parameters::structure::{FIRST_POPULATION, FRUITLESS_CHILDREN, FRUITLESS_RUNS, TABU_STALL};
use crate::random::Random;
use crate::structure::flat::FAR;
use crate::structure::remainder::Remainder;
use crate::structure::{Hints, Structure};

/// A tabu search starts from the best of so many fresh schedules.
const DRAFTS: usize = 16;

#[derive(Clone)]
struct Member {
    schedule: Schedule,
    score: Score,
}

/// A tabu search that is under way: its best schedule with the length of that, the moves since, and the violation.
struct Run {
    tabu: Tabu,
    best: (Schedule, i64),
    stall: u64,
    violation: f64,
}

pub(super) struct Search {
    project: Project,
    remainder: Remainder,
    builder: Builder,
    shop: Option<Shop>,
    run: Option<Run>,
    population: Vec<Member>,
    /// A warm start, which is to be the first member.
    seed: Option<Schedule>,
    /// How many members it is to have, and the children since one was better than them all.
    size: usize,
    fruitless: usize,
    best: Option<Member>,
    is_new: bool,
    random: Random,
}

impl Structure for Search {
    /// No task starts earlier than it did, and none later than it has to.
    fn start_from(&mut self, hints: Hints) {
        let mode = |atoms: &[Atom]| atoms.iter().position(|&atom| hints.holds(atom));
        let modes: Vec<_> = self.project.choices.iter().map(|choice| mode(&choice.atoms)).collect();
        let start =
            |node: &Node| hints.value(node.var).filter(|_| node.is_task()).map(|it| it.clamp(-FAR, FAR));
        let floors: Vec<Option<i64>> = self.project.nodes.iter().map(start).collect();
        // A new task gets the room that is left, unless an old one waits for it.
        let mut starts: Vec<i64> = floors.iter().map(|floor| floor.unwrap_or(FAR)).collect();
        for &number in self.project.order.iter().rev().filter(|&&number| floors[number].is_none()) {
            let later =
                self.project.nodes[number].after.iter().map(|&edge| starts[self.project.edges[edge].to]);
            starts[number] = later.fold(FAR, i64::min);
        }
        let mut schedule = Schedule { starts, modes: modes.iter().map(|mode| mode.unwrap_or(0)).collect() };
        self.builder.build(&self.project, &mut schedule, Some(0.0), &Kept { floors, modes });
        self.seed = Some(self.judge(schedule).schedule);
    }

    fn adopt(&mut self, solution: Assignment) {
        let mode = |atoms: &[Atom]| atoms.iter().position(|&atom| solution.holds(atom));
        let Some(modes) = self.project.choices.iter().map(|choice| mode(&choice.atoms)).collect() else {
            return;
        };
        let starts =
            self.project.nodes.iter().map(|node| solution.value(node.var).clamp(-FAR, FAR)).collect();
        let (before, was_new) = (self.best.as_ref().map(|best| best.score), self.is_new);
        let member = self.judge(Schedule { starts, modes });
        self.is_new = was_new && before == self.best.as_ref().map(|best| best.score);
        self.admit(member);
    }

    fn run(&mut self, operations: u64) -> u64 {
        // The first schedule is worth reporting at once.
        let had_none = self.best.is_none();
        while self.builder.operations < operations && !(had_none && self.best.is_some()) {
            match self.run.take() {
                Some(run) => self.go_on(run),
                None => self.breed(),
            }
            self.builder.operations += 50 + self.remainder.take_operations();
        }
        std::mem::take(&mut self.builder.operations)
    }

    fn propose(&mut self) -> Option<Vec<Atom>> {
        let Schedule { starts, modes } =
            &self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new))?.schedule;
        let tasks = self.project.nodes.iter().zip(starts).filter(|it| it.0.is_task());
        let modes = self.project.choices.iter().zip(modes).map(|(choice, &mode)| choice.atoms[mode]);
        Some(tasks.map(|(node, &start)| node.var.equals(start)).chain(modes).collect())
    }
}

impl Search {
    pub fn new(project: Project, remainder: Remainder, seed: u64) -> Self {
        let builder = Builder::new(&project);
        Self {
            shop: Shop::new(&project, &builder.is_private).filter(|_| !remainder.has_cost()),
            project,
            remainder,
            builder,
            run: None,
            population: Vec::new(),
            seed: None,
            size: FIRST_POPULATION.get(),
            fruitless: 0,
            best: None,
            is_new: false,
            random: Random::new(seed),
        }
    }

    /// Scores a schedule, and keeps it if it is the best solution.
    fn judge(&mut self, schedule: Schedule) -> Member {
        self.builder.operations += 6 * schedule.starts.len() as u64;
        let mut score = self.project.score(&schedule.starts, &schedule.modes, &mut self.remainder);
        if !self.remainder.keep() {
            score.violation = score.violation.max(f64::MIN_POSITIVE);
        }
        let member = Member { schedule, score };
        if score.violation == 0.0 && self.best.as_ref().is_none_or(|best| score < best.score) {
            (self.best, self.is_new) = (Some(member.clone()), true);
        }
        member
    }

    /// Builds a schedule from these priorities.
    fn develop(&mut self, mut schedule: Schedule, thrift: Option<f64>) -> Member {
        self.builder.build(&self.project, &mut schedule, thrift, &Kept::default());
        // Justifying knows nothing of the remainder, and may break it.
        let plain = (!self.remainder.is_empty()).then(|| self.judge(schedule.clone()));
        self.builder.justify(&self.project, &mut schedule);
        let justified = self.judge(schedule);
        plain.filter(|plain| plain.score < justified.score).unwrap_or(justified)
    }

    fn breed(&mut self) {
        let limit =
            self.size * if self.shop.is_some() { FRUITLESS_RUNS.get() } else { FRUITLESS_CHILDREN.get() };
        if self.fruitless >= limit {
            (self.size, self.fruitless) = (2 * self.size, 0);
            self.population.clear();
        }
        let child = if let Some(seed) = self.seed.take() {
            self.develop(seed, None)
        } else if self.population.len() < self.size {
            let drafts = (0..if self.shop.is_some() { DRAFTS } else { 1 }).map(|_| self.fresh());
            drafts
                .reduce(|best, other| if other.score < best.score { other } else { best })
                .expect("there is one")
        } else {
            let mut schedule = self.cross();
            self.mutate(&mut schedule);
            self.develop(schedule, None)
        };
        let tabu =
            self.shop.as_ref().and_then(|shop| Tabu::new(&self.project, shop, &child.schedule, self.aim()));
        match tabu {
            Some(tabu) => {
                self.project.score(&child.schedule.starts, &child.schedule.modes, &mut self.remainder);
                let (violation, best) = (self.remainder.weigh().0, (child.schedule, tabu.length));
                self.remainder.keep();
                self.run = Some(Run { tabu, best, stall: 0, violation });
            }
            None => self.admit(child),
        }
    }

    /// What the cost's node has to come to.
    fn aim(&self) -> i64 {
        let last = self.project.nodes.iter().position(|node| node.price != 0.0);
        last.map_or(0, |node| {
            self.best
                .as_ref()
                .map_or(self.project.nodes[node].parts[0].1[0].max, |best| best.schedule.starts[node] - 1)
        })
    }

    fn go_on(&mut self, mut run: Run) {
        let (project, shop) = (&self.project, self.shop.as_ref().expect("a run is in a shop"));
        let proposed = run.tabu.choose(project, shop, run.best.1, &mut self.random);
        run.stall = if proposed.is_some() { run.stall + 1 } else { u64::MAX };
        let mut is_mended = false;
        if let Some(back) = proposed.and_then(|it| run.tabu.make(project, shop, it, &mut self.random))
            && !self.remainder.is_empty()
        {
            project.score(&run.tabu.starts(), &run.tabu.modes, &mut self.remainder);
            run.tabu.operations += 10 * project.nodes.len() as u64;
            let violation = self.remainder.weigh().0;
            if violation > run.violation {
                self.remainder.take_back();
                run.tabu.make(project, shop, back, &mut self.random);
            } else {
                self.remainder.keep();
                is_mended = violation < std::mem::replace(&mut run.violation, violation);
            }
        }
        if run.tabu.length < run.best.1 || is_mended {
            let schedule = Schedule { starts: run.tabu.starts(), modes: run.tabu.modes.clone() };
            run.tabu.operations += 2 * schedule.starts.len() as u64;
            if run.tabu.length <= self.aim() {
                self.judge(schedule.clone());
                run.tabu.aim_at(self.aim());
            }
            (run.best, run.stall) = ((schedule, run.tabu.length), 0);
        }
        self.builder.operations += std::mem::take(&mut run.tabu.operations);
        if run.stall < TABU_STALL.get().min(self.project.nodes.len().pow(2) as u64) {
            self.run = Some(run);
        } else {
            let member = self.develop(run.best.0, None);
            self.admit(member);
        }
    }

    /// A child takes the place of the worst member, or of one that is the same but no better.
    fn admit(&mut self, child: Member) {
        let is_record = self.population.iter().all(|member| child.score < member.score);
        self.fruitless = if is_record || self.population.len() < self.size { 0 } else { self.fruitless + 1 };
        self.builder.operations += 2 * self.population.len() as u64;
        let is_twin = |member: &Member| member.score == child.score && member.schedule == child.schedule;
        if self.population.len() < self.size {
            self.population.push(child);
        } else if !self.population.iter().any(is_twin) {
            let start = self.random.below(self.size);
            let places = (start..self.size).chain(0..start);
            let worst = places.reduce(|worst, at| {
                if self.population[at].score > self.population[worst].score { at } else { worst }
            });
            worst
                .filter(|&worst| child.score <= self.population[worst].score)
                .into_iter()
                .for_each(|at| self.population[at] = child.clone());
        }
    }

    /// The most urgent nodes first, or else chain after chain from random times, in either case with some noise.
    fn fresh(&mut self) -> Member {
        let Self { project, random, .. } = self;
        let modes: Vec<usize> =
            project.choices.iter().map(|choice| random.below(choice.atoms.len())).collect();
        let mut keys = vec![0; project.nodes.len()];
        for &number in project.order.iter().rev() {
            let (node, (min, max)) = (&project.nodes[number], project.nodes[number].window(&modes));
            let waits = node
                .after
                .iter()
                .map(|&edge| keys[project.edges[edge].to] - project.edges[edge].lag(&modes).max(-FAR >> 12));
            keys[number] = waits.fold(if node.price > 0.0 { min } else { max }, i64::min).max(-4 * FAR);
        }
        let lengths = project
            .nodes
            .iter()
            .map(|node| node.length(&modes) as f64 * node.uses(&modes).count().min(1) as f64);
        let work = lengths.sum::<f64>().min(FAR as f64);
        let (mean, load) = (work / project.nodes.len() as f64, work / project.resources.len().max(1) as f64);
        let (noise, spread) = (
            mean * 8.0 * random.fraction(),
            if random.chance(0.5) { 0.0 } else { 2.0 * load * random.fraction() },
        );
        let mut delays = vec![0; keys.len()];
        for &number in &project.order {
            let inherited =
                project.nodes[number].before.iter().map(|&edge| delays[project.edges[edge].from]).max();
            delays[number] = inherited.unwrap_or_else(|| (spread * random.fraction()) as i64);
            keys[number] += delays[number] + (noise * random.fraction()) as i64;
        }
        let thrift = (self.best.is_none() || random.chance(0.9)).then(|| 4.0 * random.fraction().powi(2));
        self.develop(Schedule { starts: keys, modes }, thrift)
    }

    fn cross(&mut self) -> Schedule {
        let Self { project, population, random, .. } = self;
        let first = random.below(population.len());
        let second = (first + 1 + random.below(population.len() - 1)) % population.len();
        let (mut child, other) = (population[first].schedule.clone(), &population[second].schedule);
        let mut window = [(); 2].map(|()| other.starts[random.below(other.starts.len())]);
        window.sort_unstable();
        let is_between = self.shop.is_some();
        for ((start, &time), node) in child.starts.iter_mut().zip(&other.starts).zip(&project.nodes) {
            let is_within = (window[0]..=window[1]).contains(&time);
            if is_within || (is_between && random.chance(0.3)) {
                node.parts.iter().for_each(|part| child.modes[part.0] = other.modes[part.0]);
            }
            *start = match () {
                () if is_between => (*start + time) / 2,
                () if is_within => time,
                () => *start + if time < window[0] { -16 * FAR } else { 16 * FAR },
            };
        }
        child
    }

    /// Moves a few nodes, or changes their modes. It goes for one that is to blame for a violation, if there is one.
    fn mutate(&mut self, Schedule { starts, modes }: &mut Schedule) {
        let Self { project, random, .. } = self;
        for round in 0..=random.below(3) {
            let parts = project.nodes.len() + project.choices.len() - 1;
            let drawn = Some(random.below(parts)).map(|part| part + usize::from(part >= project.nodes.len()));
            let part = (round == 0).then(|| self.remainder.blame(random)).flatten().or(drawn).unwrap_or(0);
            if let Some(choice) = part.checked_sub(project.nodes.len()) {
                modes[choice] = random.below(project.choices[choice].atoms.len());
                continue;
            }
            // The nearest of a few others, so that most moves are short.
            let others = (0..=random.below(6)).map(|_| starts[random.below(starts.len())]);
            let time = others.min_by_key(|time| time.abs_diff(starts[part])).unwrap_or(0);
            let is_earlier = time < starts[part];
            starts[part] = time + if is_earlier { -1 } else { 1 };
            let mut open = Vec::from_iter(is_earlier.then_some(part));
            while let Some(node) = open.pop() {
                for from in project.nodes[node].before.iter().map(|&edge| project.edges[edge].from) {
                    if starts[from] > starts[part] {
                        starts[from] = starts[part];
                        open.push(from);
                    }
                }
            }
        }
    }
}
