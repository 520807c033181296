//! The search of a model that says `on_restart`: rounds, each with some variables set from those before.

use std::ops::ControlFlow;
use std::time::Duration;

use fd_solver::clock::Instant;
use fd_solver::{
    Atom, Constraint, Contributions, IntVar, Model, Objective, Observer, Options, Outcome, PersistentSolver,
    Restart, Search, Solution, Solver, Statistics, Status,
};

use crate::eval::{RestartInput, RestartKind, RestartVar, next_random};
use crate::instance::Instance;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The values of the library's `status()`.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Start = 1,
    Unknown,
    Unsatisfiable,
    Solved,
    Improved,
}

/// The first solution of one round.
struct Round<'r> {
    observer: &'r mut dyn Observer,
    before: Statistics,
    found: Option<Solution>,
}

impl Observer for Round<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.found = Some(solution.clone());
        ControlFlow::Break(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        let mut total = self.before;
        total += *statistics;
        self.observer.progress(&total);
    }
}

struct Rounds<'r> {
    /// For the model, less what is no better than the last solution.
    searcher: PersistentSolver,
    search: &'r Search,
    inputs: &'r [RestartInput],
    options: &'r Options,
    /// The integer constraints, to see what a round that fails has fixed on the way.
    solver: Solver,
    solution: Option<Solution>,
    /// For each input, the last value of the integer that it watches.
    last: Vec<Option<i64>>,
    work: Statistics,
    contributions: Contributions,
    next_progress: Instant,
    seed: u64,
}

/// What a round fixes. Assumptions cannot fix reals, so a round that does has a model of its own.
#[derive(Default)]
struct Neighbourhood {
    assumptions: Vec<Atom>,
    model: Option<Model>,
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
    /// Until there is an earlier value, the least one stands for it.
    fn neighbourhood(&mut self, number: u64, ending: Ending) -> Neighbourhood {
        let (model, mut fixed) = (self.searcher.model(), Neighbourhood::default());
        for (input, last) in self.inputs.iter().zip(&self.last) {
            match input.var {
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
                    fixed.assumptions.push(x.equals(value));
                }
                RestartVar::Float(x, watched) => {
                    let (min, max) = model.float_bounds(x);
                    let value = match (input.kind, &self.solution) {
                        (RestartKind::Uniform, _) => min + next_random(&mut self.seed) * (max - min),
                        (_, Some(solution)) => solution.float(watched),
                        _ => Some(min).filter(|min| min.is_finite()).unwrap_or(max.min(0.0)),
                    };
                    fixed.model.get_or_insert_with(|| model.clone()).restrict_float(x, value, value);
                }
            }
        }
        fixed
    }

    fn run(
        &mut self,
        fixed: &mut Neighbourhood,
        most_failures: u64,
        observer: &mut dyn Observer,
    ) -> (Outcome, Option<Solution>) {
        let mut options = self.options.clone();
        (options.most_failures, options.enumerate) = (Some(most_failures.max(1)), false);
        let mut round = Round { observer, before: self.work, found: None };
        let mut own = fixed.model.take().map(PersistentSolver::new);
        let searcher = own.as_mut().unwrap_or(&mut self.searcher);
        let mut outcome = searcher.solve(&fixed.assumptions, self.search, &options, &mut round);
        outcome.statistics.solutions = 0;
        self.work += outcome.statistics;
        self.contributions += outcome.contributions;
        // A round may be too short to report by itself.
        if Instant::now() >= self.next_progress {
            self.next_progress = Instant::now() + PROGRESS_INTERVAL;
            round.observer.progress(&self.work);
        }
        (outcome, round.found)
    }

    /// Notes the values that a round has given. Returns whether it has made `complete()` true.
    fn remember(&mut self, assumptions: &[Atom], found: Option<&Solution>) -> bool {
        self.solver.push();
        if found.is_none() {
            _ = assumptions.iter().try_for_each(|&atom| self.solver.assume(atom));
        }
        let mut is_complete = false;
        for (input, last) in self.inputs.iter().zip(&mut self.last) {
            let RestartVar::Int(_, watched) = input.var else { continue };
            let value = found.map(|it| it.value(watched)).or_else(|| self.solver.value(watched));
            *last = value.or(*last);
            is_complete |= input.kind == RestartKind::Complete && value == Some(1);
        }
        self.solver.pop_to(0);
        is_complete
    }

    /// Keeps later rounds to what is better than `solution`. Returns whether anything may be.
    fn improve_on(&mut self, solution: &Solution) -> bool {
        /// The step by which the solver itself improves a real objective, as a share of it.
        const STEP: f64 = 1e-6;
        let step = |value: f64| STEP * value.abs().max(1.0);
        let (x, min, max) = match self.search.objective {
            Some(Objective::Minimize(x)) => return self.require(x.at_most(solution.value(x) - 1)),
            Some(Objective::Maximize(x)) => return self.require(x.at_least(solution.value(x) + 1)),
            Some(Objective::MinimizeFloat(x)) => {
                (x, f64::NEG_INFINITY, solution.float(x) - step(solution.float(x)))
            }
            Some(Objective::MaximizeFloat(x)) => {
                (x, solution.float(x) + step(solution.float(x)), f64::INFINITY)
            }
            _ => return true,
        };
        let mut model = self.searcher.model().clone();
        let is_possible = model.restrict_float(x, min, max);
        self.searcher = PersistentSolver::new(model);
        is_possible
    }

    fn require(&mut self, atom: Atom) -> bool {
        self.searcher.post(Constraint::Clause(vec![atom]));
        self.searcher.model().truth(atom) != Some(false)
    }

    fn search(&mut self, observer: &mut dyn Observer) -> Outcome {
        let scale = match self.search.restart {
            Some(Restart::Constant(scale) | Restart::Linear(scale) | Restart::Luby(scale)) => scale,
            Some(Restart::Geometric(_, scale)) => scale,
            _ => u64::MAX,
        };
        let (mut ending, mut fruitless, optimises) = (Ending::Start, 0_u64, self.search.objective.is_some());
        for number in 0.. {
            let mut fixed = self.neighbourhood(number, ending);
            let (mut outcome, found) = self.run(&mut fixed, scale.saturating_mul(fruitless + 1), observer);
            let mut is_complete = self.remember(&fixed.assumptions, found.as_ref());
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
                let (whole, found) =
                    self.run(&mut Neighbourhood::default(), scale.saturating_mul(fruitless), observer);
                if let Status::Faulty(_) = whole.status {
                    return whole;
                }
                is_complete = whole.status == Status::Complete && found.is_none();
            }
            (outcome.statistics, outcome.contributions) = (self.work, self.contributions);
            outcome.statistics.restarts += number;
            outcome.status = match () {
                () if is_stopped => Status::Stopped,
                () if is_complete => Status::Complete,
                () if self.options.limits.reached() || observer.has_enough() => Status::LimitReached,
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

    /// Searches for one objective. `model` and `search` are the instance's own, or narrower.
    pub(crate) fn solve_once(
        &self,
        model: &Model,
        search: &Search,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Outcome {
        if !self.steers_restarts() {
            return fd_solver::solve(model, search, options, observer);
        }
        let mut rounds = Rounds {
            searcher: PersistentSolver::new(model.clone()),
            search,
            inputs: &self.restart_inputs,
            options,
            solver: solver_for(model),
            solution: None,
            last: vec![None; self.restart_inputs.len()],
            work: Statistics::default(),
            contributions: Contributions::default(),
            next_progress: Instant::now() + PROGRESS_INTERVAL,
            seed: options.seed,
        };
        rounds.search(observer)
    }
}
