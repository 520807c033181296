//! Runs the search, and prints solutions as they come.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fd_solver::{Limits, Observer, Options, Solution, Statistics, Status};
use indicatif::ProgressBar;
use minizinc_front::{Instance, Printer};
use serde_json::json;

use super::report::{Report, Verdict};
use super::{Failure, SolveArgs};

/// How many printed solutions are remembered, to skip any that would be printed alike. It bounds memory.
const MOST_REMEMBERED: usize = 1 << 20;
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);
const QUIET_START: Duration = Duration::from_secs(1);

struct Follower<'f> {
    printer: Printer<'f>,
    report: &'f mut Report,
    prints_each: bool,
    counts: bool,
    /// How many more solutions are wanted.
    wanted: u64,
    last: Option<Solution>,
    /// The hashes of the texts so far, where different solutions may look alike.
    printed: Option<HashSet<u64>>,
    started: Instant,
    flushed: Option<Instant>,
    progress: Option<ProgressBar>,
    failure: Option<Failure>,
}

impl Follower<'_> {
    /// Prints a solution unless it looks like an earlier one. Returns whether it did.
    fn print(&mut self, solution: &Solution) -> Result<bool, Failure> {
        let sections = self.printer.sections(solution)?;
        if let Some(printed) = &mut self.printed {
            let mut hasher = DefaultHasher::new();
            sections.iter().for_each(|section| hasher.write(section.text.as_bytes()));
            let hash = hasher.finish();
            if printed.contains(&hash) {
                return Ok(false);
            }
            printed.extend((printed.len() < MOST_REMEMBERED).then_some(hash));
        }
        self.clear_progress();
        self.report.solution(&sections)?;
        if self.flushed.is_none_or(|flushed| flushed.elapsed() > FLUSH_INTERVAL) {
            self.report.out.flush()?;
            self.flushed = Some(Instant::now());
        }
        Ok(true)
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
        self.last.get_or_insert_default().clone_from(solution);
        if self.wanted == 0 || self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn wants_solutions(&self) -> bool {
        !self.counts
    }

    fn progress(&mut self, statistics: &Statistics) {
        if let Err(error) = self.report.out.flush() {
            self.failure = Some(error.into());
        }
        let elapsed = self.started.elapsed();
        if elapsed < QUIET_START || !io::stderr().is_terminal() {
            return;
        }
        let mut line = format!("{:.0} s, {} nodes", elapsed.as_secs_f64(), statistics.nodes);
        match self.last.as_ref().and_then(|solution| self.printer.objective(solution)) {
            Some(best) => line += &format!(", best {best}"),
            None => line += &format!(", {} solutions", statistics.solutions),
        }
        self.progress.get_or_insert_with(ProgressBar::new_spinner).set_message(line);
    }
}

pub fn options(args: &SolveArgs, limits: &Limits) -> Options {
    let mut options = Options::default();
    options.enumerate =
        args.all_solutions || args.count || args.num_solutions.is_some_and(|count| count != 1);
    (options.free, options.limits, options.seed) = (args.free_search, limits.clone(), args.seed());
    options.threads = args.parallel.map_or(1, usize::from);
    options
}

pub fn run(
    instance: &Instance,
    args: &SolveArgs,
    limits: &Limits,
    report: &mut Report,
) -> Result<Verdict, Failure> {
    let optimises = instance.search().objective.is_some();
    if args.count && optimises {
        return Err(Failure::Usage("`--count` needs a model that says `solve satisfy`".into()));
    }
    let (options, printer) = (options(args, limits), instance.printer());
    let mut follower = Follower {
        prints_each: !args.count && (!optimises || options.enumerate || args.intermediate),
        counts: args.count && args.num_solutions.is_none(),
        wanted: args.num_solutions.filter(|&count| count > 0).unwrap_or(u64::MAX),
        last: None,
        printed: (printer.may_repeat() && !optimises).then(HashSet::new),
        started: Instant::now(),
        flushed: None,
        progress: None,
        failure: None,
        printer,
        report,
    };
    let outcome =
        Printer::session(|| fd_solver::solve(instance.model(), instance.search(), &options, &mut follower));
    follower.clear_progress();
    follower.failure.take().map_or(Ok(()), Err)?;
    let last = follower.last.take();
    if let Some(best) = last.as_ref().filter(|_| !follower.prints_each && !args.count) {
        follower.print(best)?;
    }
    if let Status::Overflow(var) = outcome.status {
        return Err(instance.overflow(var).into());
    }
    let (work, complete) = (outcome.statistics, outcome.status == Status::Complete);
    let verdict = Verdict::of(complete, work.solutions > 0, optimises);
    let Follower { report, mut printer, started, .. } = follower;
    if args.count { report.count(work.solutions, complete) } else { report.verdict(verdict) }?;
    if args.statistics {
        let mut statistics = json!({
            "solveTime": started.elapsed().as_micros() as f64 / 1e6, "nSolutions": work.solutions, "nodes": work.nodes,
            "failures": work.failures, "restarts": work.restarts, "propagations": work.propagations,
            "nogoods": work.nogoods, "peakDepth": work.peak_depth,
        });
        if let Some(objective) = last.and_then(|best| serde_json::from_str(&printer.objective(&best)?).ok()) {
            statistics["objective"] = objective;
        }
        report.statistics(statistics)?;
    }
    Ok(verdict)
}
