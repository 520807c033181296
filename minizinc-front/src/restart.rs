//! The search of a model that says `on_restart`: rounds, each with some variables set from those before.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fd_solver::{
    Constraint, Domain, IntVar, Model, Objective, Observer, Options, Outcome, Restart, Search, Solution,
    Solver, Statistics, Status,
};

use crate::eval::{RestartInput, RestartKind, RestartVar, next_random};
use crate::instance::Instance;

/// The values of the library's `status()`.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Start = 1,
    Unknown,
    Unsatisfiable,
    Solved,
    Improved,
}

/// The first solution of one round, unless that has failed too often.
struct Round<'r> {
    observer: &'r mut dyn Observer,
    options: &'r Options,
    stop: Arc<AtomicBool>,
    most_failures: u64,
    before: Statistics,
    found: Option<Solution>,
}

impl Observer for Round<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.found = Some(solution.clone());
        ControlFlow::Break(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.stop.store(
            statistics.failures >= self.most_failures || self.options.limits.reached(),
            Ordering::Relaxed,
        );
        let mut total = self.before;
        total += *statistics;
        self.observer.progress(&total);
    }
}

struct Rounds<'r> {
    /// The model, less what is no better than the last solution.
    model: Model,
    search: &'r Search,
    inputs: &'r [RestartInput],
    options: &'r Options,
    /// The integer constraints, to see what a round that fails has fixed on the way.
    solver: Solver,
    solution: Option<Solution>,
    /// For each input, the last value of the integer that it watches.
    last: Vec<Option<i64>>,
    work: Statistics,
    seed: u64,
}

fn solver_for(model: &Model) -> Solver {
    let mut solver = Solver::new();
    for index in 1..=model.var_count() {
        let (min, max) = model.bounds(IntVar::from_index(index));
        solver.new_var(min, max);
    }
    let integer = model.constraints().iter().filter(|it| !matches!(it, Constraint::Float(_)));
    // If this fails, so does the first round, and the search ends there.
    _ = integer.into_iter().try_for_each(|constraint| solver.post(constraint));
    solver
}

impl Rounds<'_> {
    /// The model of one round. Until there is an earlier value, the least one stands for it.
    fn neighbourhood(&mut self, number: u64, ending: Ending) -> Model {
        let mut model = self.model.clone();
        for (input, last) in self.inputs.iter().zip(&self.last) {
            let is_possible = match input.var {
                RestartVar::Int(x, watched) => {
                    let domain = model.domain(x);
                    let value = match input.kind {
                        RestartKind::Complete => continue,
                        RestartKind::Status => Some(ending as i64),
                        RestartKind::Round => Some(number as i64),
                        RestartKind::Solution => self.solution.as_ref().map(|it| it.value(watched)),
                        RestartKind::Last => *last,
                        RestartKind::Uniform => {
                            let mut rank =
                                (next_random(&mut self.seed) * domain.size().unwrap_or(1) as f64) as i64;
                            domain.intervals().iter().find_map(|&(min, max)| {
                                rank -= max - min + 1;
                                (rank < 0).then_some(max + 1 + rank)
                            })
                        }
                    };
                    let value = value.unwrap_or(if domain.size().is_some() { domain.min() } else { 0 });
                    model.restrict(x, &Domain::range(value, value))
                }
                RestartVar::Float(x, watched) => {
                    let (min, max) = model.float_bounds(x);
                    let value = match (input.kind, &self.solution) {
                        (RestartKind::Uniform, _) => min + next_random(&mut self.seed) * (max - min),
                        (_, Some(solution)) => solution.float(watched),
                        _ => Some(min).filter(|min| min.is_finite()).unwrap_or(max.min(0.0)),
                    };
                    model.restrict_float(x, value, value)
                }
            };
            if !is_possible {
                model.post(Constraint::Clause(Vec::new()));
            }
        }
        model
    }

    fn run(
        &mut self,
        model: &Model,
        most_failures: u64,
        observer: &mut dyn Observer,
    ) -> (Outcome, Option<Solution>) {
        let (mut options, stop) = (self.options.clone(), Arc::<AtomicBool>::default());
        (options.limits.interrupt, options.enumerate) = (Some(stop.clone()), false);
        let mut round =
            Round { observer, options: self.options, stop, most_failures, before: self.work, found: None };
        let mut outcome = fd_solver::solve(model, self.search, &options, &mut round);
        outcome.statistics.solutions = 0;
        self.work += outcome.statistics;
        (outcome, round.found)
    }

    /// Notes the values that a round has given. Returns whether it has made `complete()` true.
    fn remember(&mut self, model: &Model, found: Option<&Solution>) -> bool {
        let ints = || {
            self.inputs.iter().enumerate().filter_map(|(at, input)| match input.var {
                RestartVar::Int(x, watched) => Some((at, input.kind, x, watched)),
                RestartVar::Float(..) => None,
            })
        };
        self.solver.push();
        if found.is_none() {
            _ = ints().try_for_each(|(_, _, x, _)| self.solver.restrict(x, &model.domain(x)));
        }
        let mut is_complete = false;
        for (at, kind, _, watched) in ints() {
            let value = found.map(|it| it.value(watched)).or_else(|| self.solver.value(watched));
            self.last[at] = value.or(self.last[at]);
            is_complete |= kind == RestartKind::Complete && value == Some(1);
        }
        self.solver.pop_to(0);
        is_complete
    }

    /// Keeps later rounds to what is better than `solution`. Returns whether anything may be.
    fn improve_on(&mut self, solution: &Solution) -> bool {
        /// The step by which the solver itself improves a real objective, as a share of it.
        const STEP: f64 = 1e-6;
        let step = |value: f64| STEP * value.abs().max(1.0);
        match self.search.objective {
            Some(Objective::Minimize(x)) => self.model.assume(x.at_most(solution.value(x) - 1)),
            Some(Objective::Maximize(x)) => self.model.assume(x.at_least(solution.value(x) + 1)),
            Some(Objective::MinimizeFloat(x)) => {
                self.model.restrict_float(x, f64::NEG_INFINITY, solution.float(x) - step(solution.float(x)))
            }
            Some(Objective::MaximizeFloat(x)) => {
                self.model.restrict_float(x, solution.float(x) + step(solution.float(x)), f64::INFINITY)
            }
            _ => true,
        }
    }

    fn search(&mut self, observer: &mut dyn Observer) -> Outcome {
        let scale = match self.search.restart {
            Some(Restart::Constant(scale) | Restart::Linear(scale) | Restart::Luby(scale)) => scale,
            Some(Restart::Geometric(_, scale)) => scale,
            _ => u64::MAX,
        };
        let (mut ending, mut fruitless, optimises) = (Ending::Start, 0_u64, self.search.objective.is_some());
        for number in 0.. {
            let model = self.neighbourhood(number, ending);
            let (mut outcome, found) = self.run(&model, scale.saturating_mul(fruitless + 1), observer);
            let mut is_complete = self.remember(&model, found.as_ref());
            let mut is_stopped = false;
            fruitless = if found.is_some() { 0 } else { fruitless + 1 };
            ending = match (found, outcome.status) {
                (_, Status::Faulty(_)) => return outcome,
                (Some(solution), _) => {
                    self.work.solutions += 1;
                    is_stopped =
                        observer.solution(&solution).is_break() || !(optimises || self.options.enumerate);
                    is_complete |= !self.improve_on(&solution);
                    self.solution = Some(solution);
                    if optimises { Ending::Improved } else { Ending::Solved }
                }
                (None, Status::Complete) => Ending::Unsatisfiable,
                (None, Status::LimitReached) => Ending::Unknown,
                (None, _) => return outcome,
            };
            // With its inputs left free, the model has the solutions of every round that may yet come.
            if fruitless.is_power_of_two() && !is_complete {
                let (whole, found) = self.run(&self.model.clone(), scale.saturating_mul(fruitless), observer);
                if let Status::Faulty(_) = whole.status {
                    return whole;
                }
                is_complete = whole.status == Status::Complete && found.is_none();
            }
            outcome.statistics = self.work;
            outcome.statistics.restarts += number;
            outcome.status = match () {
                () if is_stopped => Status::Stopped,
                () if is_complete => Status::Complete,
                () if self.options.limits.reached() => Status::LimitReached,
                () => continue,
            };
            return outcome;
        }
        unreachable!("a limit ends the rounds long before their numbers do")
    }
}

impl Instance {
    /// Whether the model steers its own restarts, so that its search cannot be split into shards.
    pub fn steers_restarts(&self) -> bool {
        !self.restart_inputs.is_empty()
    }

    /// Searches the model as [`fd_solver::solve`] does, and also follows its `on_restart` annotation.
    pub fn solve(&self, options: &Options, observer: &mut dyn Observer) -> Outcome {
        if !self.steers_restarts() {
            return fd_solver::solve(&self.model, &self.search, options, observer);
        }
        let mut rounds = Rounds {
            model: self.model.clone(),
            search: &self.search,
            inputs: &self.restart_inputs,
            options,
            solver: solver_for(&self.model),
            solution: None,
            last: vec![None; self.restart_inputs.len()],
            work: Statistics::default(),
            seed: options.seed,
        };
        rounds.search(observer)
    }
}
