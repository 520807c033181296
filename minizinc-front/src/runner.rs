//! Runs an instance to its verdict. The command line, the service, `library(minizinc)` and `compare` all use this.

use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::ops::ControlFlow;

use fd_solver::{Bound, Objective, Observer, Options, Outcome, Solution, Statistics, Status};
use rustc_hash::FxHashSet;

use crate::compiler::Compiler;
use crate::error::Error;
use crate::eval::Datum;
use crate::instance::Instance;
use crate::print::{Printer, Section, instantiate};
use crate::solution_checker::{Review, SolutionChecker};
use crate::stack::with_deep_stack;
use crate::standing::{Attainment, Ending, Standing, Verdict, number};
use crate::types::Type;
use crate::value::Value;

/// Searches an instance, following its `on_restart`, and gives its solutions with what a checker says of them.
#[non_exhaustive]
pub struct Runner<'r> {
    /// What is searched.
    pub instance: &'r Instance,
    /// How the solver searches.
    pub options: Options,
    /// What reviews each solution that is given.
    pub checker: Option<SolutionChecker>,
    /// Without an objective, the search ends after so many solutions.
    pub most_solutions: Option<u64>,
    /// Whether a solution counts although the output items print it like an earlier one.
    pub keeps_repeats: bool,
    /// The search for an objective ends once the bound is this near to the best value, as a share of that value.
    pub relative_gap: f64,
    /// Or once it is this near.
    pub absolute_gap: f64,
    /// Is also told all that the solver tells, and is asked for values that were reached elsewhere.
    pub observer: Option<&'r mut dyn Observer>,
}

/// Which solutions are given as events. One that is passed over is neither printed nor checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pace {
    /// Each, as it is found.
    Each,
    /// The latest, before each report of progress and at the end.
    WithProgress,
    /// The last, at the end. With an objective that is the best, so an unbounded model has none.
    Last,
    /// None: they are only counted, whatever they look like.
    Count,
}

/// What happens in a run.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'e, 'r> {
    /// A solution. With an objective, each is better than the one before.
    Solution(Found<'e, 'r>),
    /// There is a better solution, whether or not it is given.
    Better(Standing),
    /// How far the search has got, about ten times a second.
    Progress(Standing),
}

/// A solution. Its text and its values are worked out when they are asked for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Found<'e, 'r> {
    /// What the checker says of it, if there is one.
    pub review: Option<Review>,
    /// Where it leaves the search.
    pub standing: Standing,
    solution: &'e Solution,
    printer: &'e mut Printer<'r>,
    /// Whether the printer has its text. Printing it again would repeat its traces.
    is_printed: bool,
}

/// Recognises texts that have been printed before. It remembers a million, which bounds its memory.
#[derive(Debug, Default)]
pub struct Repeats(FxHashSet<u64>);

impl Repeats {
    /// Whether the text that has these parts is seen for the first time.
    pub fn is_new<'t>(&mut self, parts: impl Iterator<Item = &'t str>) -> bool {
        let mut hasher = DefaultHasher::new();
        parts.for_each(|part| hasher.write(part.as_bytes()));
        let hash = hasher.finish();
        if self.0.len() < 1 << 20 { self.0.insert(hash) } else { !self.0.contains(&hash) }
    }
}

impl Found<'_, '_> {
    /// Its text, by section.
    ///
    /// # Errors
    ///
    /// As for [`Printer::text`].
    pub fn sections(&mut self) -> Result<&[Section], Error> {
        if !self.is_printed {
            self.printer.print(self.solution)?;
            self.is_printed = true;
        }
        Ok(&self.printer.sections)
    }

    /// The name and the value of each variable that [`Mode::Json`](crate::Mode::Json) lists.
    ///
    /// # Errors
    ///
    /// One has no value in this solution, or the instance was compiled to print output items in their place.
    pub fn values(&mut self) -> Result<Vec<(String, Datum)>, Error> {
        self.printer.values(self.solution).map_err(|fault| fault.report(self.printer.sources))
    }

    /// The value of the solve item's objective, if it has one.
    pub fn objective(&mut self) -> Option<Datum> {
        self.printer.objective_value(self.solution)
    }

    /// What the output items print, if there are any and [`Format::output_item`](crate::Format::output_item) is set.
    ///
    /// # Errors
    ///
    /// As for [`Printer::text`].
    pub fn output(&mut self) -> Result<Option<String>, Error> {
        self.printer.output(self.solution).map_err(|fault| fault.report(self.printer.sources))
    }

    /// See [`Printer::arrays`].
    ///
    /// # Errors
    ///
    /// An array has no value in this solution.
    pub fn arrays(&mut self) -> Result<String, Error> {
        self.printer.arrays(self.solution)
    }
}

impl fmt::Debug for Runner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").field("options", &self.options).finish_non_exhaustive()
    }
}

impl<'r> Runner<'r> {
    /// A runner of an instance that `compiler` has made, with the solution checker among its files.
    ///
    /// # Errors
    ///
    /// As for [`Compiler::solution_checker`], and in a shard as for [`Instance::check_single_objective`].
    pub fn new(compiler: &Compiler, instance: &'r Instance, options: Options) -> Result<Self, Error> {
        let checker = compiler.solution_checker()?;
        options.shard.map_or(Ok(()), |_| instance.check_single_objective("a shard"))?;
        let (most_solutions, keeps_repeats, relative_gap, absolute_gap, observer) = Default::default();
        Ok(Self {
            instance,
            options,
            checker,
            most_solutions,
            keeps_repeats,
            relative_gap,
            absolute_gap,
            observer,
        })
    }

    /// Searches, and gives each event to `follow`. `pace` is asked at each solution and each report of progress, so
    /// it may change on the way.
    ///
    /// # Errors
    ///
    /// One that `follow` gives, which is also the way to stop early, or a solution cannot be printed or checked. No
    /// event follows it, but the solver stops only at its next solution or at its limits.
    pub fn run<E: From<Error>>(
        self,
        pace: &dyn Fn() -> Pace,
        follow: &mut dyn FnMut(Event) -> Result<(), E>,
    ) -> Result<Ending, E> {
        let (options, printer) = (self.options.clone(), self.instance.printer());
        let (instance, optimises) = (self.instance, self.instance.search.objective.is_some());
        let mut run = Run {
            repeats: (!optimises && !self.keeps_repeats).then(Repeats::default),
            wanted: self.most_solutions.filter(|_| !optimises),
            runner: self,
            pace,
            follow,
            printer,
            standing: Standing::default(),
            latest: Solution::default(),
            is_due: false,
            failure: None,
        };
        with_deep_stack(|| {
            let (outcome, proved) = match instance.turns(&options) {
                Some(hierarchy) => instance.solve_goals(hierarchy, &options, &mut run, Run::turn_to),
                None => (instance.solve(&options, &mut run), 0),
            };
            run.failure.take().map_or(Ok(()), Err)?;
            if outcome.status != Status::Unbounded {
                run.give_latest(false)?;
            }
            let mut ending = run.runner.ending(&outcome, run.standing);
            let is_proved = outcome.status == Status::Complete && options.shard.is_none();
            if ending.standing.best.is_some() {
                let attainment = |(at, value)| Attainment { value, is_optimal: is_proved || at < proved };
                let values = instance.goals().iter().filter_map(|goal| run.datum(&goal.value));
                ending.goals = values.enumerate().map(attainment).collect();
            }
            Ok(ending)
        })
    }

    fn ending(&self, outcome: &Outcome, standing: Standing) -> Ending {
        let (status, mut standing) =
            (outcome.status, Standing { statistics: outcome.statistics, ..standing });
        let (is_complete, found) = (status == Status::Complete, standing.statistics.solutions);
        let mut verdict = Verdict::of(is_complete, found > 0, self.instance.search.objective.is_some());
        if status == Status::Unbounded {
            (verdict, standing.best, standing.bound) = (Verdict::Unbounded, None, None);
        } else if is_complete && (self.options.shard.is_none() || standing.best.is_none()) {
            // The optimum comes from the model's own expression, which may round in another way than the bound.
            standing.bound = standing.best;
        }
        if standing.solutions == 0 {
            // The solver has done the counting.
            standing.solutions = found;
        }
        Ending {
            verdict: self.instance.failure(status).map_or(Ok(verdict), Err),
            status,
            standing,
            contributions: outcome.contributions,
            goals: Vec::new(),
        }
    }
}

/// A run under way.
struct Run<'f, 'r, E> {
    runner: Runner<'r>,
    pace: &'f dyn Fn() -> Pace,
    follow: &'f mut dyn FnMut(Event) -> Result<(), E>,
    printer: Printer<'r>,
    /// Set while different solutions may look alike.
    repeats: Option<Repeats>,
    wanted: Option<u64>,
    standing: Standing,
    latest: Solution,
    /// Whether the latest solution has yet to be given.
    is_due: bool,
    failure: Option<E>,
}

impl<E: From<Error>> Run<'_, '_, E> {
    fn take(&mut self, solution: &Solution) -> Result<(), E> {
        let pace = (self.pace)();
        self.repeats.take_if(|_| pace == Pace::Count || !self.printer.may_repeat());
        if let Some(repeats) = &mut self.repeats
            && !repeats.is_new(Section::shown(self.printer.print(solution)?))
        {
            return Ok(());
        }
        self.standing.solutions += 1;
        self.latest.clone_from(solution);
        (self.standing.best, self.is_due) = (self.objective(), pace != Pace::Count);
        if self.standing.best.is_some() {
            (self.follow)(Event::Better(self.standing))?;
        }
        if pace == Pace::Each { self.give_latest(self.repeats.is_some()) } else { Ok(()) }
    }

    /// A settled value in the latest solution.
    fn datum(&mut self, value: &Value) -> Option<Datum> {
        let is_exact = self.printer.printing.format.exact_floats;
        Some(self.printer.ev.datum(&instantiate(value, &self.latest).ok()?, &Type::BOTTOM, is_exact))
    }

    /// The objective or the goal in hand, in the latest solution.
    fn objective(&mut self) -> Option<Bound> {
        let instance = self.runner.instance;
        let goal = self.standing.goal.map(|at| &instance.goals()[at]);
        match goal.map(|goal| goal.objective).or(instance.search.objective)? {
            Objective::Minimize(x) | Objective::Maximize(x) => Some(Bound::Int(self.latest.value(x))),
            _ => {
                let value = goal
                    .or(instance.goals().first())
                    .map(|it| &it.value)
                    .or(instance.printing.objective.as_ref());
                if let Datum::Float(value) = self.datum(value?)? { Some(Bound::Float(value)) } else { None }
            }
        }
    }

    fn turn_to(&mut self, goal: usize) {
        (self.standing.goal, self.standing.bound) = (Some(goal), None);
        self.standing.best = self.standing.best.and_then(|_| self.objective());
    }

    fn give_latest(&mut self, is_printed: bool) -> Result<(), E> {
        if !std::mem::take(&mut self.is_due) {
            return Ok(());
        }
        let (printer, solution, standing) = (&mut self.printer, &self.latest, self.standing);
        let review = self.runner.checker.as_ref().map(|it| it.report(printer, solution)).transpose()?;
        (self.follow)(Event::Solution(Found { review, standing, solution, printer, is_printed }))
    }

    fn report_progress(&mut self) -> Result<(), E> {
        if (self.pace)() != Pace::Last {
            self.give_latest(false)?;
        }
        (self.follow)(Event::Progress(self.standing))
    }
}

impl<E: From<Error>> Observer for Run<'_, '_, E> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        if self.failure.is_none() {
            self.failure = self.take(solution).err();
        }
        self.runner.observer.as_mut().map_or(ControlFlow::Continue(()), |it| it.solution(solution))?;
        let is_over =
            self.failure.is_some() || self.wanted.is_some_and(|most| self.standing.solutions >= most);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn wants_solutions(&self) -> bool {
        (self.pace)() != Pace::Count || self.wanted.is_some()
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.standing.statistics = *statistics;
        self.runner.observer.iter_mut().for_each(|it| it.progress(statistics));
        if self.failure.is_none() {
            self.failure = self.report_progress().err();
        }
    }

    fn bound(&mut self, bound: Bound) {
        self.standing.bound = Some(bound);
        self.runner.observer.iter_mut().for_each(|it| it.bound(bound));
    }

    /// With no distance left, the proof is about to end the search.
    fn has_enough(&self) -> bool {
        let Runner { relative_gap, absolute_gap, observer, .. } = &self.runner;
        let allowed = self.standing.best.map(|best| absolute_gap.max(relative_gap * number(best).abs()));
        let left = self.standing.distance().unwrap_or(f64::INFINITY);
        let is_near = allowed.is_some_and(|allowed| left > 0.0 && left <= allowed);
        is_near || observer.as_ref().is_some_and(|it| it.has_enough())
    }

    fn best_elsewhere(&mut self) -> Option<i64> {
        self.runner.observer.as_mut()?.best_elsewhere()
    }

    fn split(&mut self, description: &str) {
        self.runner.observer.iter_mut().for_each(|it| it.split(description));
    }

    fn subproblem_done(&mut self, seconds: f64) {
        self.runner.observer.iter_mut().for_each(|it| it.subproblem_done(seconds));
    }
}
