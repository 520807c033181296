//! What the strategies of one worker share: the best solution, the bounds on the cost, and a learner.

mod learners;

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::glue::Glue;
use super::problem::{Nesting, Problem};
use super::referee::{Link, Progress};
use super::relaxed::{self, Relaxed};
use super::sharing::Exchange;
use crate::engine::Engine;
use crate::learning::learner::{Learner, UNGUIDED};
use crate::limits::Limits;
use crate::model::check::Assignment;
use crate::model::var::{Atom, INFINITY, LIMIT};
use crate::parameters::search::{MOST_BLOCKED_SOLUTIONS, RESTART_SCALE, SLICE};
use crate::presolve::Unloaded;
use crate::search::depth_first::Stop;
use crate::search::plan::Restart;
use crate::search::report::{Statistics, Status};

/// Goes on, or ends the search of the region.
pub(super) type Flow<T = ()> = ControlFlow<Status, T>;

/// Searches a state to its end, and returns how it ended, its statistics and its work.
pub(super) type Subsearch = fn(State) -> (Status, Statistics, u64);

/// How a run of a learner ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// A better solution has turned up, here or elsewhere.
    Improved,
    /// There is no solution under the assumptions.
    Exhausted,
    Budget,
}

pub(super) struct State<'a> {
    pub problem: &'a Problem<'a>,
    pub link: &'a mut dyn Link,
    pub limits: Limits,
    pub seed: u64,
    /// The worker's place in a portfolio, if it is in one.
    pub rank: Option<usize>,
    pub exchange: Option<Exchange>,
    /// Searches the state of a reduced model. That of a part has none.
    pub subsearch: Option<Subsearch>,
    /// The part of the search space to stay within.
    pub region: Vec<Atom>,
    /// The learner of the strategies that need no engine of their own, except while one of them has it.
    learner: Option<Box<Learner>>,
    /// The work before it is loaded, unless no strategy can do without it.
    pub loading_delay: u64,
    is_loaded: bool,
    /// The work before another is loaded, by the size of that one. Its clauses may be far more than the model suggests.
    pub engine_delay: u64,
    /// The learner that persists, once another has taken its place.
    resting: Option<Box<Learner>>,
    /// The learner with a relaxation that steers it, once there is one. See `strategies::tree`.
    pub linear: Option<Relaxed>,
    /// The learner of `strategies::cores`, once there is one. It has further variables, for the cost as rewritten.
    pub rewritten: Option<Box<Learner>>,
    /// Whether the cutoff prunes so much more there that it takes the place of the shared one in the search for a proof.
    pub is_boosted: bool,
    /// The variables that every engine has.
    var_count: usize,
    /// The least cost that is known, and how far below it the next turn aims.
    pub best: Option<i64>,
    pub stride: i64,
    /// The work when it last fell, and by how much it did the last few times.
    pub work_at_best: u64,
    gains: [i64; 5],
    /// No solution that beats the best costs less than this.
    pub bound: i64,
    /// By variable: its value in the best solution, or in the warm start.
    pub guide: Vec<i64>,
    /// Whether the first solution is to be made of the warm start. For a learner that persists it is only a guide.
    pub starts_warm: bool,
    pub solutions: u64,
    pub work: u64,
    pub statistics: Statistics,
    pub by_phases: Glue,
    pub by_activity: Glue,
    /// The distinct values of the solutions that the plain search could come to again.
    pub seen: FxHashSet<Box<[i64]>>,
}

impl From<Unloaded> for Status {
    fn from(unloaded: Unloaded) -> Self {
        match unloaded {
            Unloaded::Unsatisfiable => Self::Complete,
            Unloaded::Interrupted => Self::LimitReached,
        }
    }
}

/// In a search, the only notices are of overflows.
pub(super) fn overflow(engine: &Engine) -> Status {
    Status::Overflow(engine.notices.log[0].var())
}

impl<'a> State<'a> {
    pub fn load(
        problem: &'a Problem<'a>,
        limits: Limits,
        rank: Option<usize>,
        exchange: Option<Exchange>,
        link: &'a mut dyn Link,
    ) -> Result<Self, Status> {
        let seed = problem.options.seed.wrapping_add(rank.unwrap_or(0) as u64);
        let loading_delay = problem.loading_delay();
        let mut state = Self { limits, seed, rank, exchange, loading_delay, ..Self::new(problem, link) };
        let is_whole = !problem.is_enumeration() && problem.options.shard.is_none();
        state.starts_warm = !state.guide.is_empty() && is_whole && state.learns();
        if loading_delay == 0 {
            state.load_learner()?;
        }
        Ok(state)
    }

    /// Whether there is a warm start, and no solution yet.
    pub fn awaits_start(&self) -> bool {
        self.starts_warm && self.best.is_none()
    }

    /// A lone worker's, around a learner at its root. Every engine will have the first `var_count` of its variables.
    pub fn resume(
        problem: &'a Problem<'a>,
        learner: Box<Learner>,
        var_count: usize,
        link: &'a mut dyn Link,
    ) -> Self {
        let mut state = Self::new(problem, link);
        state.take_learner(learner, var_count);
        state
    }

    fn new(problem: &'a Problem<'a>, link: &'a mut dyn Link) -> Self {
        let mut guide = Vec::new();
        for &(x, value) in problem.search.warm_start.iter().filter(|_| problem.nesting == Nesting::Whole) {
            let x = problem.presolved.view(x);
            guide.resize(problem.model.var_count() + 1, UNGUIDED);
            (guide[x.index()], guide[0]) = (x.underlying(value.clamp(-LIMIT, LIMIT)), 0);
        }
        Self {
            var_count: problem.model.var_count() + 1,
            bound: -INFINITY,
            learner: None,
            subsearch: None,
            loading_delay: 0,
            is_loaded: false,
            engine_delay: 0,
            problem,
            link,
            limits: problem.options.limits.clone(),
            seed: problem.options.seed,
            rank: None,
            exchange: None,
            guide,
            starts_warm: false,
            region: Vec::new(),
            resting: None,
            linear: None,
            rewritten: None,
            is_boosted: false,
            best: None,
            stride: 1,
            work_at_best: 0,
            gains: [1; 5],
            solutions: 0,
            work: 0,
            statistics: Statistics::default(),
            by_phases: Glue::default(),
            by_activity: Glue::default(),
            seen: FxHashSet::default(),
        }
    }

    /// Whether the solver chooses how to branch. In a portfolio, only the first worker follows the model.
    pub fn is_free(&self) -> bool {
        self.problem.is_free() || self.rank.is_some_and(|rank| rank > 0)
    }

    /// Whether the strategies that learn clauses may run.
    pub fn learns(&self) -> bool {
        let all_solutions = self.solutions * self.problem.options.threads.max(1) as u64;
        let is_flooded = self.problem.is_enumeration() && all_solutions >= MOST_BLOCKED_SOLUTIONS.get();
        self.problem.options.learning.unwrap_or(!is_flooded || self.problem.is_continuous)
    }

    /// Whether the strategies that depart from the model's branching may run.
    pub fn roams(&self) -> bool {
        self.learns() && self.is_free() && !self.problem.enumerates_reals()
    }

    pub fn restarts(&self) -> Restart {
        match self.is_free() {
            true => Restart::Luby(RESTART_SCALE.get() << (self.rank.unwrap_or(0) / 2 % 4)),
            false => self.problem.search.restart.unwrap_or(Restart::Never),
        }
    }

    /// Reports on the work, and hears of better solutions. Ends the search at the limits, or when the bounds meet.
    pub fn check_in(&mut self) -> Flow {
        if let Some(best) = self.link.check_in(Progress { statistics: self.statistics, bound: self.bound }) {
            self.tighten(best);
        }
        self.problem.check_bound(self.best, self.bound);
        // The search of the whole waits for the solution of a start.
        let haste = if self.problem.nesting == Nesting::Start && self.best.is_some() { 8 } else { 1 };
        let is_spent = self.problem.most_work.is_some_and(|most| self.work > most / haste);
        let is_over =
            is_spent || self.limits.reached() || self.failures_left() == 0 || self.link.has_enough();
        if is_over { Flow::Break(Status::LimitReached) } else { Flow::Continue(()) }
    }

    fn failures_left(&self) -> u64 {
        self.problem
            .options
            .most_failures
            .map_or(u64::MAX, |most| most.saturating_sub(self.statistics.failures))
    }

    /// Notes a cost that has been reached. While solutions keep coming, each turn aims further ahead than the last.
    fn tighten(&mut self, cost: i64) {
        if self.best.is_some_and(|best| best <= cost) {
            return;
        }
        self.work_at_best = self.work;
        if let Some(before) = self.best.replace(cost) {
            self.stride = (before - cost).min(self.stride.saturating_mul(4)).saturating_mul(2);
            self.gains.rotate_right(1);
            self.gains[0] = before - cost;
        }
    }

    /// The cost and the values of the best solution, unless another shard has it or it is still on its way here.
    pub fn best_solution(&mut self) -> Option<(i64, &[i64])> {
        if let Some(exchange) = self.exchange.as_mut().filter(|_| !self.is_loaded) {
            exchange.listen(None, &mut self.guide);
        }
        let (cost, values) =
            (self.problem.cost.as_ref()?.var, self.guide.get(..=self.problem.model.var_count())?);
        let best = self
            .best
            .filter(|&best| !values.contains(&UNGUIDED) && Assignment(values).value(cost) == best)?;
        Some((best, values))
    }

    /// The median of the last steps by which the cost has fallen.
    pub fn typical_gain(&self) -> i64 {
        let mut gains = self.gains;
        *gains.select_nth_unstable(self.gains.len() / 2).1
    }

    /// What holds of every solution that is still wanted.
    pub fn cutoff(&self) -> Atom {
        self.best.map_or(Atom::TRUE, |best| self.problem.better_than(best))
    }

    /// Reports the values of an engine's variables, or `None` for a solution that is only counted.
    pub fn report(&mut self, mut values: Option<Vec<i64>>) -> Flow {
        if values.as_ref().is_some_and(|values| self.problem.presolved.misleads(values)) {
            self.link.leave_out();
            return Flow::Continue(());
        }
        self.solutions += 1;
        self.link.report(values.as_deref())?;
        if self.linear.as_ref().is_some_and(|linear| linear.is_unbounded) {
            return Flow::Break(Status::Unbounded);
        }
        if let Some((cost, mut values)) = self.problem.cost.as_ref().zip(values.take()) {
            let cost = Assignment(&values).value(cost.var);
            values.truncate(self.var_count);
            if let Some(exchange) = &mut self.exchange {
                exchange.offer_solution(cost, &values);
            }
            if self.best.is_none_or(|best| cost < best) {
                self.guide = values;
            }
            self.tighten(cost);
        }
        Flow::Continue(())
    }

    /// Whether a solution of an enumeration is new. With `remember`, a later repeat will be known as one.
    pub fn is_new(&mut self, engine: &Engine, remember: bool) -> bool {
        if !remember && self.seen.is_empty() {
            return true;
        }
        let key: Box<[i64]> = self.problem.distinct.iter().map(|&x| engine.min(x)).collect();
        if remember { self.seen.insert(key) } else { !self.seen.contains(&key) }
    }

    /// How much of the work the strategies that go by the relaxation should get.
    pub fn trust_in_relaxation(&self) -> f64 {
        let problem = self.problem;
        match &self.linear {
            _ if !self.roams() || problem.is_enumeration() => 0.0,
            Some(relaxed) => relaxed.trust(problem, self.best, self.bound, self.work),
            None if self.work < relaxed::delay(problem) => 0.0,
            None => relaxed::first_trust(problem),
        }
    }

    /// Runs a learner for so many conflicts and so much work at most, and reports its solutions.
    pub fn run(&mut self, learner: &mut Learner, conflicts: u64, work: u64, glue: &mut Glue) -> Flow<Ending> {
        self.account(learner);
        let (last_conflict, last_work) =
            (glue.conflicts.saturating_add(conflicts), self.work.saturating_add(work));
        let best = self.best;
        while glue.conflicts < last_conflict && self.work < last_work && self.learns() {
            let stop = learner.run(
                (last_conflict - glue.conflicts).min(self.failures_left()),
                (last_work - self.work).min(SLICE.get()),
            );
            glue.add(learner.statistics.failures, std::mem::take(&mut learner.glue_and_depth));
            self.account(learner);
            match stop {
                Stop::Solution => self.take_solution(learner)?,
                Stop::Exhausted if learner.is_refuted() => return Flow::Break(Status::Complete),
                Stop::Exhausted => return Flow::Continue(Ending::Exhausted),
                Stop::Notice => return Flow::Break(overflow(&learner.engine)),
                Stop::Budget if learner.engine.interrupted => return Flow::Break(Status::LimitReached),
                Stop::Budget => {}
            }
            self.check_in()?;
            if self.best != best || (stop == Stop::Solution && best.is_some()) {
                return Flow::Continue(Ending::Improved);
            }
        }
        Flow::Continue(Ending::Budget)
    }

    fn take_solution(&mut self, learner: &mut Learner) -> Flow {
        let problem = self.problem;
        if learner.is_unbounded() {
            return Flow::Break(Status::Unbounded);
        } else if !problem.is_enumeration() {
            // The learner of `cores` does not have the cutoff.
            if learner.engine.is_false(self.cutoff()) {
                return Flow::Continue(());
            }
            let values = problem.values_of(learner);
            if problem.presolved.misleads(&values) {
                learner.engine.store.witness.forget();
                learner.block(learner.decisions().collect());
            }
            return self.report(Some(values));
        }
        if self.is_new(&learner.engine, problem.options.learning != Some(true) && !problem.is_continuous) {
            self.report(self.link.wants_values().then(|| problem.values_of(learner)))?;
        }
        problem.block_solution(learner);
        Flow::Continue(())
    }
}
