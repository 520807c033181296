//! Runs one model under each of the textbook strategies, so that they can be compared.

use std::ops::ControlFlow;

use super::problem::Problem;
use super::referee::{Link, Referee};
use crate::engine::Engine;
use crate::learning::learner::Learner;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::constraint::{Constraint, Strength};
use crate::model::var::{Atom, IntVar};
use crate::presolve::Presolved;
use crate::propagators;
use crate::search::branching::Brancher;
use crate::search::depth_first::{DepthFirst, Stop};
use crate::search::plan::{Options, Search};
use crate::search::report::{Node, Observer, Statistics, Status};

/// A way to search for the values of the decision variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Assigns every variable from its declared domain, and only then tests the constraints.
    GenerateAndTest,
    /// Tests each constraint as soon as its variables are assigned.
    Backtracking,
    /// Propagates the constraints before each choice.
    ConstrainAndGenerate,
    /// Propagates, and learns a clause from each failure.
    Learning,
}

impl Strategy {
    /// From the weakest to the strongest.
    pub const ALL: &'static [Self] =
        &[Self::GenerateAndTest, Self::Backtracking, Self::ConstrainAndGenerate, Self::Learning];

    /// Its name in reports, such as `generate-and-test`.
    pub fn name(self) -> &'static str {
        match self {
            Self::GenerateAndTest => "generate-and-test",
            Self::Backtracking => "backtracking",
            Self::ConstrainAndGenerate => "constrain-and-generate",
            Self::Learning => "learning",
        }
    }
}

/// The end of an [`explore`] run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exploration {
    /// Why it ended. [`Status::Overflow`] names a variable that has too many values to generate.
    pub status: Status,
    /// The work done.
    pub statistics: Statistics,
    /// The number of ways to assign the decision variables from their declared domains.
    pub space: f64,
    /// The share of the space that is done: exact for the two strategies that do not propagate, else 0 or 1.
    pub covered: f64,
}

/// Finds all solutions, or ever better ones, with no presolve and no restarts.
///
/// The decision variables are [`Search::distinct`], in order. The strategies that propagate follow
/// [`Search::phases`] first. Other variables are taken to be defined by these, and are not counted.
pub fn explore(
    model: &Model,
    search: &Search,
    strategy: Strategy,
    limits: &Limits,
    observer: &mut dyn Observer,
) -> Exploration {
    observer.begin(model, search);
    let options = Options { enumerate: true, limits: limits.clone(), ..Options::default() };
    let problem = Problem::new(model, search, &options, Presolved::unchanged(model));
    let space = problem
        .distinct
        .iter()
        .map(|&x| model.domain(x).size().map_or(f64::INFINITY, |size| size as f64))
        .product();
    let mut run = Run {
        problem: &problem,
        referee: Referee::new(&problem, observer),
        statistics: Statistics::default(),
        covered: 0.0,
        seen: Default::default(),
    };
    let flow = match strategy {
        Strategy::GenerateAndTest | Strategy::Backtracking => {
            run.generate(strategy == Strategy::Backtracking)
        }
        _ => match problem.presolved.load(limits) {
            Ok(engine) if strategy == Strategy::Learning => run.learn(engine),
            Ok(engine) => run.propagate(engine),
            Err(unloaded) => ControlFlow::Break(unloaded.into()),
        },
    };
    let status = flow.break_value().unwrap_or(Status::Complete);
    let statistics = Statistics { solutions: run.referee.solutions, ..run.statistics };
    Exploration {
        status,
        statistics,
        space,
        covered: if status == Status::Complete { 1.0 } else { run.covered },
    }
}

struct Run<'a> {
    problem: &'a Problem<'a>,
    referee: Referee<'a>,
    statistics: Statistics,
    covered: f64,
    /// The solutions so far, if the phases can come to one twice.
    seen: rustc_hash::FxHashSet<Vec<i64>>,
}

impl Run<'_> {
    fn bound(&self) -> Atom {
        self.referee.best.map_or(Atom::TRUE, |best| self.problem.better_than(best))
    }

    fn report(&mut self, engine: &Engine) -> ControlFlow<Status> {
        let key = || self.problem.distinct.iter().map(|&x| engine.min(x)).collect();
        if self.problem.is_enumeration() && self.problem.may_repeat() && !self.seen.insert(key()) {
            return ControlFlow::Continue(());
        }
        self.referee.report(Some(&self.problem.values(engine))).map_break(|()| Status::Stopped)
    }

    fn check_in(&mut self, engine: &Engine) -> ControlFlow<Status> {
        self.referee.check_in(self.statistics);
        match engine.notices.log.first() {
            Some(notice) => ControlFlow::Break(Status::Overflow(notice.var())),
            None if engine.interrupted || engine.limits.reached() => ControlFlow::Break(Status::LimitReached),
            None => ControlFlow::Continue(()),
        }
    }

    fn propagate(&mut self, mut engine: Engine) -> ControlFlow<Status> {
        let mut brancher = self.problem.brancher(&engine, 0);
        self.search_below(&mut engine, &mut brancher, true)
    }

    /// Searches depth first from where the engine stands. Only a `counted` search shows in the report.
    fn search_below(
        &mut self,
        engine: &mut Engine,
        brancher: &mut Brancher,
        counted: bool,
    ) -> ControlFlow<Status> {
        let mut search = DepthFirst::new(Vec::new());
        search.trace = counted.then(Vec::new);
        loop {
            search.bound = self.bound();
            let stop = search.run(engine, brancher, 256);
            if let Some(trace) = &mut search.trace {
                trace.drain(..).for_each(|node| self.referee.observer.node(node));
                self.statistics = Statistics { propagations: engine.propagations, ..search.statistics };
            }
            match stop {
                Stop::Exhausted => return ControlFlow::Continue(()),
                Stop::Solution if self.problem.is_enumeration() => {
                    search.commit_phases_from(if counted { self.problem.given_phases() + 1 } else { 0 });
                    self.report(engine)?;
                }
                Stop::Solution => self.report(engine)?,
                Stop::Notice | Stop::Budget => {}
            }
            self.check_in(engine)?;
        }
    }

    fn learn(&mut self, engine: Engine) -> ControlFlow<Status> {
        let brancher = self.problem.brancher(&engine, 0);
        let mut learner = Learner::new(engine, brancher);
        learner.trace = Some(Vec::new());
        loop {
            let stop = learner.run(256, 1 << 18);
            learner
                .trace
                .iter_mut()
                .flat_map(|trace| trace.drain(..))
                .for_each(|node| self.referee.observer.node(node));
            self.statistics = Statistics { propagations: learner.engine.propagations, ..learner.statistics };
            match stop {
                Stop::Exhausted => return ControlFlow::Continue(()),
                Stop::Solution => {
                    self.report(&learner.engine)?;
                    if self.problem.is_enumeration() {
                        self.problem.block_solution(&mut learner);
                    } else {
                        learner.add_clause([self.bound()], 0);
                    }
                }
                Stop::Notice | Stop::Budget => {}
            }
            self.check_in(&learner.engine)?;
        }
    }

    /// Assigns the decision variables in order. A constraint is posted, which tests it, at the last of
    /// its variables if `early`, and else at the last of all.
    fn generate(&mut self, early: bool) -> ControlFlow<Status> {
        let (model, vars) = (self.problem.model, &self.problem.distinct);
        let mut engine = Engine::incremental();
        engine.limits = self.problem.options.limits.clone();
        if model.domains[1..].iter().any(|domain| engine.new_var_in(domain).is_err()) {
            return ControlFlow::Continue(());
        }
        if let Some(&unbounded) = vars.iter().find(|&&x| !engine.is_bounded(x)) {
            return ControlFlow::Break(Status::Overflow(unbounded));
        }
        let tests = tests_by_depth(model, vars, early);
        let mut brancher = self.problem.brancher(&engine, 0);
        // For each depth: the share of the space under one node, and the last value that was tried.
        let shares: Vec<f64> = vars
            .iter()
            .scan(1.0, |share, &x| Some(*share / engine.size(x) as f64).inspect(|next| *share = *next))
            .collect();
        let mut tried: Vec<Option<i64>> = Vec::new();
        let mut alive = passes(&mut engine, Atom::TRUE, &tests[0]);
        loop {
            if tried.len() == vars.len() {
                self.statistics.leaves += 1;
                if alive {
                    self.search_below(&mut engine, &mut brancher, false)?;
                }
            }
            if alive && tried.len() < vars.len() {
                tried.push(None);
            } else {
                self.covered += tried.len().checked_sub(1).map_or(1.0, |depth| shares[depth]);
            }
            let Some(atom) = advance(&mut engine, vars, &mut tried) else {
                return if engine.interrupted { self.check_in(&engine) } else { ControlFlow::Continue(()) };
            };
            engine.push();
            alive = passes(&mut engine, atom, &tests[tried.len()]);
            self.statistics.nodes += 1;
            self.statistics.failures += u64::from(!alive);
            self.statistics.peak_depth = self.statistics.peak_depth.max(tried.len() as u64);
            self.referee.observer.node(Node { depth: tried.len(), atom, failed: !alive });
            if engine.interrupted || self.statistics.nodes.is_multiple_of(256) {
                self.check_in(&engine)?;
            }
        }
    }
}

/// The constraints to test once 0, 1, 2, … of `vars` are assigned.
fn tests_by_depth(model: &Model, vars: &[IntVar], early: bool) -> Vec<Vec<Constraint>> {
    let mut depth_of = vec![if early { 0 } else { vars.len() }; model.var_count() + 1];
    vars.iter().zip(1..).filter(|_| early).for_each(|(x, depth)| depth_of[x.index()] = depth);
    let mut tests = vec![Vec::new(); vars.len() + 1];
    for constraint in &model.constraints {
        match constraint {
            // It stands for a disequality on each pair, and each of those can be tested on its own.
            Constraint::AllDifferent { vars, .. } if early => {
                let mut vars = vars.clone();
                vars.sort_by_key(|x| depth_of[x.index()]);
                for count in 2..=vars.len() {
                    let assigned =
                        Constraint::AllDifferent { vars: vars[..count].to_vec(), strength: Strength::Value };
                    tests[depth_of[vars[count - 1].index()]].push(assigned);
                }
            }
            _ => {
                let mut depth = depth_of[0];
                constraint.for_each_var(|x| depth = depth.max(depth_of[x.index()]));
                tests[depth].push(constraint.clone());
            }
        }
    }
    tests
}

fn passes(engine: &mut Engine, assignment: Atom, tests: &[Constraint]) -> bool {
    engine.require(assignment).is_ok()
        && tests.iter().all(|test| propagators::post(engine, test).is_ok())
        && engine.propagate().is_ok()
}

/// Moves on to the next value of the deepest variable that has one.
fn advance(engine: &mut Engine, vars: &[IntVar], tried: &mut Vec<Option<i64>>) -> Option<Atom> {
    loop {
        let last = tried.pop()?;
        engine.pop_to(tried.len());
        let x = vars[tried.len()];
        if let Some(value) = engine.next_value(x, last.map_or(engine.min(x), |last| last + 1)) {
            tried.push(Some(value));
            return Some(x.equals(value));
        }
    }
}
