//! Runs the search, and prints solutions as they come.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, DefaultHasher, Hasher};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fd_solver::{Bound, Limits, Objective, Observer, Options, Solution, Statistics, Status};
use indicatif::ProgressBar;
use minizinc_front::{Instance, Printer, Review, Section, SolutionChecker};
use serde_json::{Value as Json, json};

use super::SolveArgs;
use super::folder::{Bounds, Checksum};
use super::report::{Report, shown};
use crate::memory;
use crate::report::Failure;

const FLUSH_INTERVAL: Duration = Duration::from_millis(50);
const QUIET_START: Duration = Duration::from_secs(1);

/// Recognises texts that have been printed before. It remembers a million, which bounds its memory.
#[derive(Default)]
pub struct Repeats(HashSet<u64, BuildHasherDefault<AsItIs>>);

/// The keys are hashes already.
#[derive(Default)]
struct AsItIs(u64);

impl Hasher for AsItIs {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.try_into().map_or(0, u64::from_ne_bytes);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Repeats {
    pub fn is_new<'t>(&mut self, parts: impl Iterator<Item = &'t str>) -> bool {
        let mut hasher = DefaultHasher::new();
        parts.for_each(|part| hasher.write(part.as_bytes()));
        if self.0.len() < 1 << 20 {
            self.0.insert(hasher.finish())
        } else {
            !self.0.contains(&hasher.finish())
        }
    }
}

/// What a search has come to.
pub struct Summary {
    pub complete: bool,
    /// Whether the objective improves without end.
    pub unbounded: bool,
    pub work: Statistics,
    pub seconds: f64,
    /// The best value, or null.
    pub objective: Json,
    pub bound: Option<Bound>,
    pub subproblem_seconds: Vec<f64>,
    /// A hash of the split, if this is a shard that has come so far.
    pub split: Option<String>,
}

fn number(bound: Bound) -> Json {
    match bound {
        Bound::Int(value) => value.into(),
        Bound::Float(value) => value.into(),
    }
}

/// The distance between the best value and the bound, as a share of the larger of the two.
fn gap(best: &Json, bound: Bound) -> Option<f64> {
    let (best, bound) = (best.as_f64()?, number(bound).as_f64()?);
    Some(if best == bound { 0.0 } else { (best - bound).abs() / best.abs().max(bound.abs()) })
}

impl Summary {
    pub fn statistics(&self) -> Json {
        let work = self.work;
        let mut statistics = json!({
            "solveTime": self.seconds, "nSolutions": work.solutions, "nodes": work.nodes, "failures": work.failures,
            "restarts": work.restarts, "propagations": work.propagations, "nogoods": work.nogoods,
            "peakDepth": work.peak_depth,
        });
        if !self.objective.is_null() {
            statistics["objective"] = self.objective.clone();
        }
        if let Some(bound) = self.bound {
            statistics["objectiveBound"] = number(bound);
        }
        if let Some(gap) = self.bound.and_then(|bound| gap(&self.objective, bound)) {
            statistics["gap"] = gap.into();
        }
        statistics
    }
}

struct Follower<'f> {
    printer: Printer<'f>,
    checker: Option<&'f SolutionChecker>,
    report: &'f mut Report,
    /// The solutions so far, if they are to be sorted before they are printed.
    held: Option<Vec<(Vec<Section>, Option<Review>)>>,
    prints_each: bool,
    /// Whether the best solution is to be printed, and not saved.
    keeps_best: bool,
    counts: bool,
    /// How many more solutions are wanted.
    wanted: u64,
    last: Option<Solution>,
    bound: Option<Bound>,
    /// Set where different solutions may look alike.
    repeats: Option<Repeats>,
    bounds: Option<&'f mut Bounds>,
    subproblem_seconds: Vec<f64>,
    split: Option<String>,
    started: Instant,
    flushed: Option<Instant>,
    /// The solutions since then.
    unflushed: u32,
    progress: Option<ProgressBar>,
    failure: Option<Failure>,
}

impl Follower<'_> {
    /// Prints a solution unless it looks like an earlier one. Returns whether it did.
    fn print(&mut self, solution: &Solution) -> Result<bool, Failure> {
        let review = self.checker.map(|checker| checker.report(&mut self.printer, solution)).transpose()?;
        self.clear_progress();
        self.repeats.take_if(|_| !self.printer.may_repeat());
        let sections = self.printer.print(solution)?;
        if self.repeats.as_mut().is_some_and(|repeats| !repeats.is_new(shown(sections))) {
            return Ok(false);
        } else if let Some(held) = &mut self.held {
            held.push((sections.into(), review));
            if self.report.timed_from.is_some() {
                self.report.either("", json!({ "type": "time" }))?;
            }
        } else {
            self.report.solution(sections, review.as_ref())?;
        }
        // In a flood of solutions the clock is read ever less often. `progress` flushes as well.
        self.unflushed += 1;
        if self.unflushed.is_power_of_two() && self.flushed.is_none_or(|it| it.elapsed() > FLUSH_INTERVAL) {
            self.report.out.flush()?;
            (self.flushed, self.unflushed) = (Some(Instant::now()), 0);
        }
        Ok(true)
    }

    /// Once memory is tight, the process may end at any time. So the best solution is printed, and each better one.
    fn print_early(&mut self) -> Result<(), Failure> {
        if !memory::is_tight() {
            return Ok(());
        }
        if self.keeps_best && !std::mem::replace(&mut self.prints_each, true) {
            self.last.clone().map(|best| self.print(&best)).transpose()?;
        }
        Ok(self.report.out.flush()?)
    }

    fn print_held(&mut self) -> io::Result<()> {
        let mut held = self.held.take().unwrap_or_default();
        held.sort_by_cached_key(|(sections, _)| shown(sections).collect::<String>());
        held.iter().try_for_each(|(sections, review)| self.report.solution(sections, review.as_ref()))
    }

    fn clear_progress(&mut self) {
        self.progress.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Observer for Follower<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        match if self.prints_each { self.print(solution) } else { Ok(true) } {
            Ok(is_new) => self.wanted -= u64::from(is_new),
            Err(failure) => self.failure = Some(failure),
        }
        if let Some(Err(error)) = self.bounds.as_ref().map(|bounds| bounds.publish(solution)) {
            self.failure = Some(error.into());
        }
        self.last.get_or_insert_default().clone_from(solution);
        if let Err(failure) = self.print_early() {
            self.failure = Some(failure);
        }
        if self.wanted == 0 || self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn wants_solutions(&self) -> bool {
        !self.counts
    }

    fn bound(&mut self, bound: Bound) {
        self.bound = Some(bound);
    }

    fn best_elsewhere(&mut self) -> Option<i64> {
        self.bounds.as_mut()?.best_elsewhere()
    }

    fn split(&mut self, description: &str) {
        let mut hash = Checksum::default();
        hash.add(description.as_bytes());
        self.split = Some(hash.text());
    }

    fn subproblem_done(&mut self, seconds: f64) {
        self.subproblem_seconds.push(seconds);
    }

    fn progress(&mut self, statistics: &Statistics) {
        if let Err(failure) = self.print_early().and_then(|()| Ok(self.report.out.flush()?)) {
            self.failure = Some(failure);
        }
        let elapsed = self.started.elapsed();
        if elapsed < QUIET_START || !io::stderr().is_terminal() {
            return;
        }
        let mut line = format!("{:.0} s, {} nodes", elapsed.as_secs_f64(), statistics.nodes);
        let best = self.last.as_ref().and_then(|solution| self.printer.objective(solution));
        match &best {
            Some(best) => line += &format!(", best {best}"),
            None => line += &format!(", {} solutions", statistics.solutions),
        }
        if let Some(bound) = self.bound {
            line += &format!(", bound {}", number(bound));
        }
        if let Some(gap) =
            best.zip(self.bound).and_then(|(best, bound)| gap(&serde_json::from_str(&best).ok()?, bound))
        {
            line += &format!(", gap {:.2}%", 100.0 * gap);
        }
        self.progress.get_or_insert_with(ProgressBar::new_spinner).set_message(line);
    }
}

/// `minimize` or `maximize`, if the model has an objective.
pub fn direction(instance: &Instance) -> Option<&'static str> {
    let minimises =
        matches!(instance.search().objective?, Objective::Minimize(_) | Objective::MinimizeFloat(_));
    Some(if minimises { "minimize" } else { "maximize" })
}

fn options(args: &SolveArgs, limits: &Limits) -> Options {
    let mut options = Options::default();
    (options.enumerate, options.shard) = (args.enumerates(), args.shard);
    (options.free, options.limits, options.seed) = (args.free_search, limits.clone(), args.seed());
    options.threads = args.parallel.map_or(1, usize::from);
    options
}

pub fn run(
    instance: &Instance,
    checker: Option<&SolutionChecker>,
    args: &SolveArgs,
    limits: &Limits,
    bounds: Option<&mut Bounds>,
    report: &mut Report,
) -> Result<Summary, Failure> {
    let optimises = instance.search().objective.is_some();
    if args.count && optimises {
        return Err(Failure::Input("`--count` needs a model that says `solve satisfy`".into()));
    }
    let (options, printer) = (options(args, limits), instance.printer());
    let mut follower = Follower {
        prints_each: !args.count && (!optimises || (bounds.is_none() && args.shows_improvements())),
        keeps_best: optimises && bounds.is_none() && !args.canonicalize,
        counts: args.count && args.num_solutions.is_none(),
        wanted: args.num_solutions.filter(|&count| count > 0 && !optimises).unwrap_or(u64::MAX),
        last: None,
        bound: None,
        repeats: (printer.may_repeat() && !optimises && !args.non_unique).then(Repeats::default),
        subproblem_seconds: Vec::new(),
        split: None,
        started: Instant::now(),
        flushed: None,
        unflushed: 0,
        held: args.canonicalize.then(Vec::new),
        checker,
        progress: None,
        failure: None,
        printer,
        bounds,
        report,
    };
    let outcome = Printer::session(|| instance.solve(&options, &mut follower));
    follower.clear_progress();
    follower.failure.take().map_or(Ok(()), Err)?;
    // No solution of an unbounded model is the best.
    let unbounded = outcome.status == Status::Unbounded;
    let last = follower.last.take().filter(|_| !unbounded);
    if let Some(best) = last.as_ref().filter(|_| !follower.prints_each && !args.count) {
        follower.print(best)?;
    }
    follower.print_held()?;
    if let Status::Overflow(var) = outcome.status {
        return Err(instance.overflow(var).into());
    }
    if let Status::Faulty(at) = outcome.status {
        let message =
            format!("internal error: a solution broke flat constraint {}, and was withheld", at + 1);
        return Err(Failure::Input(message));
    }
    // The solver's own objective is the one that its bounds are about, and is all of a hierarchy's goals.
    let objective: Option<Json> = last.and_then(|best| match instance.search().objective? {
        Objective::Minimize(x) | Objective::Maximize(x) => Some(best.value(x).into()),
        _ => serde_json::from_str(&follower.printer.objective(&best)?).ok(),
    });
    let complete = outcome.status == Status::Complete;
    let bound = match (follower.bound.filter(|_| !unbounded), objective.as_ref().and_then(Json::as_f64)) {
        // The optimum is printed from the model's own expression, which may round in another way.
        (Some(Bound::Float(_)), Some(best)) if complete && args.shard.is_none() => Some(Bound::Float(best)),
        (Some(_), None) if complete => None,
        (bound, _) => bound,
    };
    Ok(Summary {
        complete,
        unbounded,
        bound,
        work: outcome.statistics,
        seconds: follower.started.elapsed().as_micros() as f64 / 1e6,
        objective: objective.unwrap_or_default(),
        subproblem_seconds: follower.subproblem_seconds,
        split: follower.split,
    })
}
