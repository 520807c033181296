//! One thread's search: it runs the learner and the plain search in turns, as its schedule says.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::referee::Link;
use super::schedule::{Effort, Method, Schedule};
use super::sharing::Exchange;
use crate::engine::Engine;
use crate::learning::learner::{Learner, UNGUIDED};
use crate::limits::Limits;
use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::presolve::Unloaded;
use crate::search::branching::Brancher;
use crate::search::depth_first::{DepthFirst, Stop};
use crate::search::report::{Statistics, Status};

/// The work between two looks at the clock and the other threads: a few milliseconds.
const SLICE: u64 = 200_000;

/// The search without learning. It has an engine of its own, which learnt clauses do not slow down.
struct Plain {
    engine: Engine,
    brancher: Brancher,
    search: Option<DepthFirst>,
}

pub(crate) struct Worker<'a> {
    problem: &'a Problem<'a>,
    limits: Limits,
    seed: u64,
    learner: Learner,
    plain: Option<Plain>,
    schedule: Schedule<'a>,
    pub exchange: Option<Exchange<'a>>,
    /// The part of the search space to stay within.
    region: Vec<Atom>,
    /// The least cost that this worker knows of.
    best: Option<i64>,
    /// The distinct values of the solutions that the plain search could come to again.
    seen: FxHashSet<Box<[i64]>>,
    finished: Statistics,
}

impl From<Unloaded> for Status {
    fn from(unloaded: Unloaded) -> Self {
        match unloaded {
            Unloaded::Unsatisfiable => Self::Complete,
            Unloaded::Interrupted => Self::LimitReached,
        }
    }
}

impl<'a> Worker<'a> {
    /// In a portfolio, workers of different `rank` search in different ways.
    pub fn new(problem: &'a Problem<'a>, limits: Limits, rank: Option<usize>) -> Result<Self, Status> {
        let (engine, seed) =
            (problem.presolved.load(&limits)?, problem.options.seed.wrapping_add(rank.unwrap_or(0) as u64));
        let brancher = problem.brancher(&engine, seed);
        let mut learner = Learner::new(engine, brancher);
        for &(x, value) in &problem.search.warm_start {
            let x = problem.presolved.view(x);
            learner.guide.resize(problem.model.var_count() + 1, UNGUIDED);
            learner.guide[x.index()] = x.underlying(value);
        }
        let schedule = Schedule::new(problem, rank, seed);
        let (region, seen, finished) = Default::default();
        Ok(Self {
            problem,
            limits,
            seed,
            learner,
            plain: None,
            schedule,
            exchange: None,
            region,
            best: None,
            seen,
            finished,
        })
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = self.finished;
        total += self.learner.statistics;
        total.propagations += self.learner.engine.propagations;
        if let Some(plain) = &self.plain {
            total += plain.search.as_ref().map(|search| search.statistics).unwrap_or_default();
            total.propagations += plain.engine.propagations;
        }
        total
    }

    /// Searches the part of the problem in which the atoms of `region` hold.
    pub fn solve(&mut self, region: &[Atom], link: &mut dyn Link) -> Status {
        self.region = region.to_vec();
        self.seen.clear();
        self.schedule.abandon_turn();
        if let Some(plain) = &mut self.plain {
            plain.engine.pop_to(0);
            self.finished += plain.search.take().map(|search| search.statistics).unwrap_or_default();
        }
        loop {
            if let Some(best) = link.check_in(self.statistics()) {
                self.tighten(best);
            }
            if self.limits.reached() || self.learner.engine.interrupted {
                return Status::LimitReached;
            }
            if self.schedule.needs_turn() {
                self.schedule.start_turn(&mut self.learner, &self.region);
                if let Some(exchange) = &mut self.exchange {
                    exchange.trade(&mut self.learner);
                }
            }
            let flow = if self.schedule.method() == Method::Plain {
                self.run_plain(link)
            } else {
                self.run_learner(link)
            };
            if let ControlFlow::Break(status) = flow {
                return status;
            }
        }
    }

    /// Asks for solutions that are better than `cost`.
    fn tighten(&mut self, cost: i64) {
        if self.best.is_none_or(|best| cost < best) {
            self.best = Some(cost);
            self.schedule.improve(cost);
            self.learner.add_clause([self.problem.better_than(cost)], 0);
        }
    }

    /// Reports a solution, unless it is a repeat. With `remember`, a later repeat will be known as one.
    fn report(&mut self, from_plain: bool, remember: bool, link: &mut dyn Link) -> ControlFlow<Status> {
        let engine =
            self.plain.as_ref().filter(|_| from_plain).map_or(&self.learner.engine, |plain| &plain.engine);
        let enumerating = self.problem.is_enumeration();
        if enumerating && (remember || !self.seen.is_empty()) {
            let key: Box<[i64]> = self.problem.distinct.iter().map(|&x| engine.min(x)).collect();
            if self.seen.contains(&key) {
                return ControlFlow::Continue(());
            }
            if remember {
                self.seen.insert(key);
            }
        }
        let values = (!enumerating || link.wants_values()).then(|| self.problem.values(engine));
        self.schedule.credit();
        link.report(values.as_deref()).map_break(|()| Status::Stopped)?;
        if let Some((cost, values)) = self.problem.cost.zip(values) {
            self.tighten(Assignment(&values).value(cost));
            if let Some(exchange) = &mut self.exchange {
                exchange.offer_solution(Assignment(&values).value(cost), &values);
            }
            self.learner.guide = values;
        }
        ControlFlow::Continue(())
    }

    fn run_learner(&mut self, link: &mut dyn Link) -> ControlFlow<Status> {
        let (failures, work, (conflicts_left, work_left)) =
            (self.learner.statistics.failures, self.learner.work(), self.schedule.allowance());
        let stop = self.learner.run(conflicts_left, work_left.min(SLICE));
        let (glue, depth) = std::mem::take(&mut self.learner.glue_and_depth);
        let (conflicts, work) = (self.learner.statistics.failures - failures, self.learner.work() - work);
        self.schedule.account(Effort { work, conflicts, glue, depth });
        match stop {
            Stop::Solution if self.problem.is_enumeration() => {
                self.report(false, self.problem.options.learning != Some(true), link)?;
                self.problem.block_solution(&mut self.learner);
            }
            Stop::Solution => self.report(false, false, link)?,
            Stop::Exhausted => return ControlFlow::Break(Status::Complete),
            Stop::Notice => return ControlFlow::Break(overflow(&self.learner.engine)),
            Stop::Budget => {}
        }
        ControlFlow::Continue(())
    }

    fn run_plain(&mut self, link: &mut dyn Link) -> ControlFlow<Status> {
        let problem = self.problem;
        if self.plain.is_none() {
            let engine = match problem.presolved.load(&self.limits) {
                Ok(engine) if engine.notices.urgent > 0 => return ControlFlow::Break(overflow(&engine)),
                Ok(engine) => engine,
                Err(unloaded) => return ControlFlow::Break(unloaded.into()),
            };
            self.plain = Some(Plain { brancher: problem.brancher(&engine, self.seed), engine, search: None });
        }
        let (mut work, may_repeat) = (0, problem.is_enumeration() && problem.may_repeat());
        while let Some(plain) = self.plain.as_mut().filter(|_| work < SLICE) {
            let search = plain.search.get_or_insert_with(|| DepthFirst::new(self.region.clone()));
            search.bound = self.best.map_or(Atom::TRUE, |best| problem.better_than(best));
            let before = plain.engine.work();
            let stop = search.run(&mut plain.engine, &mut plain.brancher, 64);
            work += 1 + plain.engine.work() - before;
            self.schedule.plain_covered = search.covered();
            match stop {
                // The bound may have been tightened since this branch was taken.
                Stop::Solution if !plain.engine.is_true(search.bound) && problem.model.floats.is_empty() => {}
                Stop::Solution => {
                    if problem.is_enumeration() {
                        search.commit_phases_from(problem.given_phases() + 1);
                    }
                    self.report(true, may_repeat || self.schedule.may_learn(), link)?;
                }
                Stop::Exhausted => return ControlFlow::Break(Status::Complete),
                Stop::Notice => return ControlFlow::Break(overflow(&plain.engine)),
                Stop::Budget if plain.engine.interrupted => return ControlFlow::Break(Status::LimitReached),
                Stop::Budget => {}
            }
        }
        self.schedule.account(Effort { work, ..Effort::default() });
        ControlFlow::Continue(())
    }
}

/// In a search, the only notices are of overflows.
fn overflow(engine: &Engine) -> Status {
    Status::Overflow(engine.notices.log[0].var())
}
