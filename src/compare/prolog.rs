//! Runs a Prolog goal under each strategy, or several goals as they are written.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use clp_core::{Error, Options, Prolog};
use fd_solver::{Solution, Strategy};

use super::run::{Comparison, Run, Settings, Watcher};
use super::steps::{Cause, StepThrough};

pub fn runs(
    files: &[PathBuf],
    goals: &[String],
    point: Option<(&str, i64)>,
    settings: Settings,
) -> Result<Comparison, String> {
    let mut options = Options::default();
    (options.output, options.errors, options.read_source) =
        (Box::new(io::sink()), Box::new(io::stderr()), Box::new(crate::source::read));
    let mut prolog = Prolog::new(options);
    let bound = goals.iter().map(|goal| with_value(goal, point)).collect::<Result<Vec<_>, _>>()?;
    let outcome = files.iter().try_for_each(|file| prolog.consult(file)).and_then(|()| match &bound[..] {
        [goal] => strategies(&mut prolog, goal, settings),
        _ => {
            let runs =
                goals.iter().zip(&bound).map(|(name, goal)| version(&mut prolog, name, goal, settings));
            Ok(Comparison { runs: runs.collect::<Result<_, _>>()?, ..Comparison::default() })
        }
    });
    outcome.map_err(|error| error.to_string())
}

/// The goal, with the variable of a sweep bound. `n` stands for the variable `N` too.
fn with_value(goal: &str, point: Option<(&str, i64)>) -> Result<String, String> {
    let goal = goal.trim().strip_suffix('.').unwrap_or(goal);
    let Some((name, value)) = point else { return Ok(goal.into()) };
    let mut words = goal.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let variable = words.find(|word| {
        word.eq_ignore_ascii_case(name)
            && word.starts_with(|first: char| first.is_uppercase() || first == '_')
    });
    variable
        .map(|variable| format!("{variable} = {value}, ({goal})"))
        .ok_or_else(|| format!("the goal `{goal}` has no variable `{name}` to sweep"))
}

fn strategies(prolog: &mut Prolog, goal: &str, settings: Settings) -> Result<Comparison, Error> {
    let mut comparison = Comparison { space: Some(0.0), ..Comparison::default() };
    for &strategy in Strategy::ALL {
        let mut ignore = |_: &Solution| {};
        let (mut watcher, started) = (Watcher::new(strategy.name(), settings, &mut ignore), Instant::now());
        let trial = prolog.trial(goal, strategy, settings.limit, &mut watcher)?;
        let seconds = started.elapsed().as_secs_f64();
        if let (Strategy::ConstrainAndGenerate, Some((model, search)), Some(sketch)) =
            (strategy, &watcher.problem, &watcher.sketch)
        {
            let labeled = search.distinct.clone().unwrap_or_default();
            // What the goal has no name for goes by its place in `labeling/2`.
            let numbered = labeled.iter().zip(1..).map(|(&x, place)| (x, format!("V{place}")));
            let named = trial.names.iter().cloned();
            let names = numbered.chain(named).filter(|(x, _)| x.as_constant().is_none());
            comparison.names.vars = names.map(|(x, name)| (x.index(), (name, x))).collect();
            let steps = comparison.steps.insert(StepThrough::new(model, &labeled, sketch.telling_branch()));
            for step in &steps.steps {
                if let Cause::Constraint(at) = step.cause {
                    comparison
                        .names
                        .constraints
                        .insert(at, comparison.names.constraint(&model.constraints()[at]));
                }
            }
        }
        comparison.space = comparison.space.map(|space| space.max(trial.space));
        comparison.runs.push(Run {
            name: strategy.name().into(),
            complete: trial.complete,
            seconds,
            solutions: trial.solutions,
            digest: trial.digest,
            optimum: trial.optimum.map(|optimum| optimum as f64),
            statistics: trial.statistics,
            inferences: Some(trial.inferences),
            covered: (trial.complete || trial.covered > 0.0).then_some(trial.covered),
            sketch: watcher.sketch.take(),
        });
    }
    Ok(comparison)
}

/// Counts the solutions of a goal that runs as it would anywhere else.
fn version(prolog: &mut Prolog, name: &str, goal: &str, settings: Settings) -> Result<Run, Error> {
    let mut ignore = |_: &Solution| {};
    let _spinner = Watcher::new(name, settings, &mut ignore);
    // As quoted text, the goal shares no variable with the query around it.
    let quoted = goal.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n");
    let query = format!(
        "term_to_atom(_Goal, '{quoted}'), _Count = count(0), statistics(inferences, _Before),
         catch(call_with_time_limit({limit:.3}, forall(_Goal, (_Count = count(_N), _M is _N + 1, nb_setarg(1, _Count, _M)))),
               time_limit_exceeded, Late = 1),
         statistics(inferences, _After), Inferences is _After - _Before, _Count = count(Solutions)",
        limit = settings.limit.as_secs_f64()
    );
    let started = Instant::now();
    let bindings =
        prolog.query(&query)?.next().transpose()?.map(|answer| answer.bindings).unwrap_or_default();
    let seconds = started.elapsed().as_secs_f64();
    let number = |wanted: &str| {
        bindings.iter().find(|(name, _)| name == wanted).and_then(|(_, value)| value.parse().ok())
    };
    let (complete, solutions) = (number("Late").is_none(), number("Solutions").unwrap_or(0));
    Ok(Run {
        name: name.into(),
        complete,
        seconds,
        solutions,
        inferences: number("Inferences"),
        ..Run::default()
    })
}
