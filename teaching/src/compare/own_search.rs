//! Counts the search of a program that makes its own choices: in plain Prolog, or in a labeling that it has written.

use std::time::Duration;

use clp_core::{Counting, Survey, Trial, TrialOptions};
use fd_solver::Strategy;

use super::agreement::{is_faithful, verdict};
use super::prolog::Runner;
use super::rows::Row;
use super::run::{Comparison, Run, Subject};
use super::wording::listed;
use crate::Error;

const AS_WRITTEN: &str =
    "It gives the solver nothing to prune with, so every row is the search as it is written.";
const NEEDS_PROPAGATION: &str =
    "Its choices rely on propagation, so every row is the search as it is written.";
const CANNOT_LEARN: &str = "Only labeling/2 can learn, so that row is constrain-and-generate again.";
const LISTS_VALUES: &str = "It lists the values before it tries them, and the listing has no nodes.";
const ONLY_LABELINGS: &str = "The goal also tries values for constrained variables by itself. Only the nodes of its labelings are counted.";

/// How long a goal is watched for a labeling of its own.
const WATCH: Duration = Duration::from_secs(1);

/// Has the options count the goal's own choices, if they are its search, and else its calls.
pub fn choose_counting(
    comparison: &mut Comparison,
    runner: &mut Runner,
    goal: &str,
    options: &mut TrialOptions,
    reference: &Trial,
    labels: bool,
) -> Result<(), Error> {
    let mut brief = options.clone();
    (brief.counting, options.counting) = (Counting::Survey, Counting::Calls);
    brief.limit = if labels { brief.limit.min(WATCH) } else { brief.limit };
    let mut generators = runner.run("survey", goal, &brief, None)?.1.generators;
    // Propagation may refute the goal before its first choice, which the textbook strategies still come to.
    if generators.is_empty()
        && options.strategy.is_some()
        && (reference.solutions, reference.searches) == (0, 0)
    {
        (brief.strategy, brief.declared) = (Some(Strategy::GenerateAndTest), Some(Survey::default()));
        (brief.listings, brief.limit) = (Some(Vec::new()), brief.limit.min(WATCH));
        generators = runner.run("survey", goal, &brief, None)?.1.generators;
        generators.retain(|name| name != "labeling/2");
    }
    if generators.is_empty() {
        return Ok(());
    }
    (brief.counting, brief.limit) = (Counting::Probe(generators.clone()), brief.limit.min(WATCH));
    let probe = runner.run("survey", goal, &brief, None)?.1;
    let assigns = probe.has_assigned || probe.listings.is_some();
    options.listings = probe.listings.filter(|_| reference.optima.is_empty());
    if !labels || options.listings.is_some() {
        options.counting = Counting::Choices(generators);
    } else if assigns {
        comparison.remark(ONLY_LABELINGS);
    }
    Ok(())
}

/// Fills in the rows, and returns whether the goal makes any choice. `plain` is the goal as it runs anywhere else.
pub fn count(
    comparison: &mut Comparison,
    runner: &mut Runner,
    goal: &str,
    rows: &[Row],
    (plain, reference): (&Run, &Trial),
    labels: bool,
) -> Result<bool, Error> {
    let mut options = runner.options(Some(Strategy::ConstrainAndGenerate));
    choose_counting(comparison, runner, goal, &mut options, reference, labels)?;
    let Counting::Choices(found) = options.counting.clone() else { return Ok(false) };
    let Some((mut written, trial)) = runner.counted(&plain.name, goal, &options, (plain, reference))? else {
        return Ok(false);
    };
    let is_own_labeling = options.listings.is_some();
    let has_chosen = is_own_labeling && !trial.generators.is_empty();
    let generators = if has_chosen { trial.generators.clone() } else { found.clone() };
    let own = listed(generators.clone());
    if let Some(row) = rows.iter().find(|row| !Strategy::ALL.iter().any(|&it| **row == Row::plain(it))) {
        return Err(Error(format!(
            "{} needs a labeling/2, and the goal makes its own choices, with {own}",
            row.name
        )));
    }
    let has_constraints = reference.statistics.propagations > 0 || is_own_labeling;
    let (mut runs, mut is_as_written) = (Vec::new(), false);
    written.late_failures = Some(0);
    for row in rows {
        let mut own = None;
        if has_constraints && row.strategy.is_textbook() {
            (options.strategy, options.declared) = (Some(row.strategy), Some(Survey::default()));
            own = Some(runner.run(&row.name, goal, &options, None)?).filter(|it| is_faithful(&it.1, &trial));
            is_as_written |= own.is_none();
        }
        runs.push(own.unwrap_or_else(|| (written.clone(), trial.clone())));
    }
    if is_as_written {
        runs.fill((written, trial));
    } else if is_own_labeling {
        (options.strategy, options.declared) = (Some(Strategy::GenerateAndTest), Some(Survey::default()));
        (options.counting, options.limit) = (Counting::Probe(found), options.limit.min(WATCH));
        let space = runner.run("survey", goal, &options, None)?.1.space;
        // A probe that has not come to a complete assignment, or tries that a domain lacks, leave the space unknown.
        let is_known = runs.iter().all(|run| run.0.statistics.leaves.max(1) as f64 <= space);
        comparison.subject = Subject::Strategies(is_known.then_some(space));
    }
    let complete: Vec<&Trial> = runs.iter().map(|run| &run.1).filter(|trial| trial.complete).collect();
    comparison.verdict = verdict(&complete);
    comparison.remarks.push(format!("The goal makes its own choices: a node is a solution of {own}."));
    comparison.remarks.extend(options.listings.iter().flatten().next().map(|_| LISTS_VALUES.into()));
    comparison.remarks.extend(match (has_constraints, is_as_written) {
        (false, _) => Some(AS_WRITTEN.into()),
        (_, true) => Some(NEEDS_PROPAGATION.into()),
        _ => rows.iter().any(|row| row.strategy == Strategy::Learning).then(|| CANNOT_LEARN.into()),
    });
    comparison.runs = runs.into_iter().zip(rows).map(|((run, _), row)| run.of_row(row)).collect();
    comparison.generators = generators;
    Ok(true)
}
