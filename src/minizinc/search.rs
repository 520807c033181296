//! Runs the search, and prints solutions as they come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use fd_solver::{Bound, Limits, Objective, Options, Status};
use indicatif::ProgressBar;
use minizinc_front::{
    Datum, Ending, Event, Found, Instance, Pace, Review, Runner, Section, Standing, Verdict,
};
use serde_json::{Value as Json, json};

use super::SolveArgs;
use super::report::Report;
use crate::memory;
use crate::report::Failure;

const FLUSH_INTERVAL: Duration = Duration::from_millis(50);
const QUIET_START: Duration = Duration::from_secs(1);

/// What a search has come to.
pub struct Summary {
    pub verdict: Verdict,
    pub complete: bool,
    pub ending: Ending,
    pub seconds: f64,
}

pub fn number(bound: Bound) -> Json {
    match bound {
        Bound::Int(value) => value.into(),
        Bound::Float(value) => value.into(),
    }
}

/// Such as `best 25, bound 20, gap 20.00%`.
fn figures(standing: &Standing, name: &str) -> String {
    let figures = [
        standing.goal.map(|at| format!("goal {}", at + 1)),
        standing.best.map(|best| format!("{name} {}", number(best))),
        standing.bound.map(|bound| format!("bound {}", number(bound))),
        standing.gap().map(|gap| format!("gap {:.2}%", 100.0 * gap)),
    ];
    figures.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Summary {
    pub fn statistics(&self) -> Json {
        let figures = self.ending.statistics().into_iter().map(|(name, value)| (name, number(value)));
        [("solveTime".to_owned(), Json::from(self.seconds))].into_iter().chain(figures).collect()
    }

    pub fn report_goals(&self, report: &mut Report) -> io::Result<()> {
        (1..).zip(&self.ending.goals).try_for_each(|(number, goal)| {
            let value = match goal.value {
                Datum::Bool(truth) => truth.into(),
                Datum::Int(value) => value.into(),
                Datum::Float(value) => value.into(),
                _ => Json::Null,
            };
            let state = if goal.is_optimal { "optimal" } else { "not proved optimal" };
            let message =
                json!({ "type": "goal", "goal": number, "value": value, "optimal": goal.is_optimal });
            report.either(&format!("% goal {number}: {value}, {state}\n"), message)
        })
    }
}

struct Follower<'f> {
    report: &'f mut Report,
    /// The solutions so far, if they are to be sorted before they are printed.
    held: Option<Vec<(Vec<Section>, Option<Review>)>>,
    started: Instant,
    flushed: Option<Instant>,
    /// The solutions since then.
    unflushed: u32,
    progress: Option<ProgressBar>,
    /// Under `-v`, the figures that were last logged.
    logged: Option<String>,
}

impl Follower<'_> {
    fn print(&mut self, mut found: Found) -> Result<(), Failure> {
        self.clear_progress();
        let (review, sections) = (found.review.take(), found.sections()?);
        if let Some(held) = &mut self.held {
            held.push((sections.into(), review));
            if self.report.timed_from.is_some() {
                self.report.either("", json!({ "type": "time" }))?;
            }
        } else {
            self.report.solution(sections, review.as_ref())?;
        }
        // In a flood of solutions the clock is read ever less often. `show_progress` flushes as well.
        self.unflushed += 1;
        if memory::is_tight()
            || self.unflushed.is_power_of_two() && self.flushed.is_none_or(|it| it.elapsed() > FLUSH_INTERVAL)
        {
            self.report.out.flush()?;
            (self.flushed, self.unflushed) = (Some(Instant::now()), 0);
        }
        Ok(())
    }

    fn print_held(&mut self) -> io::Result<()> {
        let mut held = self.held.take().unwrap_or_default();
        held.sort_by_cached_key(|(sections, _)| Section::shown(sections).collect::<String>());
        held.iter().try_for_each(|(sections, review)| self.report.solution(sections, review.as_ref()))
    }

    /// Says so if the objective or its bound has moved.
    fn log(&mut self, standing: &Standing) {
        let figures =
            self.logged.as_ref().filter(|_| standing.best.is_some()).map(|_| figures(standing, "objective"));
        if let Some(figures) = figures.filter(|figures| self.logged.as_ref() != Some(figures)) {
            self.clear_progress();
            _ = writeln!(io::stderr(), "{:.2} s: {figures}", self.started.elapsed().as_secs_f64());
            self.logged = Some(figures);
        }
    }

    fn show_progress(&mut self, standing: &Standing) -> Result<(), Failure> {
        self.report.out.flush()?;
        self.log(standing);
        let elapsed = self.started.elapsed();
        if elapsed < QUIET_START || !io::stderr().is_terminal() {
            return Ok(());
        }
        let mut line = format!("{:.0} s, {} nodes", elapsed.as_secs_f64(), standing.statistics.nodes);
        if standing.best.is_none() {
            line += &format!(", {} solutions", standing.statistics.solutions);
        }
        line.extend(Some(figures(standing, "best")).filter(|it| !it.is_empty()).map(|it| format!(", {it}")));
        self.progress.get_or_insert_with(ProgressBar::new_spinner).set_message(line);
        Ok(())
    }

    fn clear_progress(&mut self) {
        self.progress.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// `minimize` or `maximize`, if the model has an objective.
pub fn direction(instance: &Instance) -> Option<&'static str> {
    let minimises =
        matches!(instance.search().objective?, Objective::Minimize(_) | Objective::MinimizeFloat(_));
    Some(if minimises { "minimize" } else { "maximize" })
}

pub fn options(args: &SolveArgs, limits: &Limits) -> Options {
    let mut options = Options::default();
    (options.enumerate, options.shard) = (args.enumerates(), args.shard);
    (options.free, options.limits, options.seed) = (args.free_search, limits.clone(), args.seed());
    options.threads = args.parallel.map_or(1, usize::from);
    options
}

pub fn run(mut runner: Runner, args: &SolveArgs, report: &mut Report) -> Result<Summary, Failure> {
    let optimises = runner.instance.search().objective.is_some();
    if args.count && optimises {
        return Err(Failure::Input("`--count` needs a model that says `solve satisfy`".into()));
    }
    (runner.most_solutions, runner.keeps_repeats) =
        (args.num_solutions.filter(|&count| count > 0), args.non_unique);
    (runner.relative_gap, runner.absolute_gap) =
        (args.relative_gap.unwrap_or(0.0), args.absolute_gap.unwrap_or(0.0));
    let pace = || match () {
        () if args.count => Pace::Count,
        () if !optimises => Pace::Each,
        () if args.shard_dir.is_some() => Pace::Last,
        // Once memory is tight, the process may end at any time. So the best solution is printed, and each better one.
        () if args.shows_improvements() || memory::is_tight() && !args.canonicalize => Pace::Each,
        () => Pace::Last,
    };
    let (held, started) = (args.canonicalize.then(Vec::new), Instant::now());
    let logged = (args.verbose || args.verbose_solving).then(String::new);
    let mut follower =
        Follower { report, held, started, flushed: None, unflushed: 0, progress: None, logged };
    let ending = runner.run(&pace, &mut |event| match event {
        Event::Solution(found) => follower.print(found),
        Event::Progress(standing) => follower.show_progress(&standing),
        Event::Better(standing) => {
            follower.log(&standing);
            Ok(())
        }
        _ => Ok(()),
    });
    follower.clear_progress();
    let ending = ending?;
    follower.log(&ending.standing);
    follower.print_held()?;
    Ok(Summary {
        verdict: ending.verdict.clone()?,
        complete: ending.status == Status::Complete,
        ending,
        seconds: started.elapsed().as_micros() as f64 / 1e6,
    })
}
