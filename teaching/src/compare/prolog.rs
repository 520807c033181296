//! Runs a Prolog goal under each strategy.
//!
//! Constrain-and-generate is the program as it runs anywhere else, so it goes first and the others are held
//! against it. The textbook strategies run it on the declared domains. A program that needs
//! propagation to get as far as its labeling cannot run so, and they then start from what propagation leaves.

use std::ops::ControlFlow;
use std::time::Duration;

use clp_core::{Answer, Counting, Prolog, Survey, Trial, TrialOptions};
use fd_solver::clock::Instant;
use fd_solver::{IntVar, Search, Solution, Strategy};

use super::agreement::{is_faithful, verdict};
use super::rows::Row;
use super::run::{Comparison, Optimum, Run, Subject, Watcher};
use super::steps::StepThrough;
use super::trace::Tracer;
use super::wording::{self, Named, Names, grouped};
use super::{Progress, Request, model, own_search};
use crate::{Error, Program};

const REHEARSAL: Duration = Duration::from_millis(10);

const NEEDS_PROPAGATION: &str = "The program relies on propagation outside its labeling: from the declared domains it \
    fails or answers otherwise. So every row starts from the domains that propagation leaves.";
const UNSOUND: &str =
    "internal error: the constraints have other solutions with propagation than by brute force";
const CANNOT_LEARN: &str = "Learning needs every constraint to be the solver's own, on bounded variables. Where \
    one was not, that run searched as constrain-and-generate does.";

const CANNOT_NARROW: &str = "Forward checking and arc consistency narrow only by the solver's own constraints. They \
    test delayed goals and big integers as backtracking does.";
const NO_TREE: &str = "Part of the search is not the solver's, so its tree is not drawn in full.";

/// Counting each goal slows a program down, so a run that has finished without gets this many times as long.
const COUNTING_ALLOWANCE: u32 = 10;

/// Runs goals, each on the program as it was loaded.
pub struct Runner<'a> {
    program: &'a Program,
    request: &'a Request,
    progress: &'a mut dyn FnMut(Progress),
    /// Gone once a run has changed its database.
    prolog: Option<Prolog>,
    /// A survey does less than a real run, unless the program does not end without propagation.
    survey_limit: Duration,
    counting: Counting,
}

impl<'a> Runner<'a> {
    pub fn new(
        program: &'a Program,
        request: &'a Request,
        progress: &'a mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        Ok(Self {
            program,
            request,
            progress,
            prolog: Some(program.machine(true)?),
            survey_limit: request.limit,
            counting: Counting::None,
        })
    }

    fn machine(&mut self) -> Result<Prolog, Error> {
        self.prolog.take().map_or_else(|| self.program.machine(false), Ok)
    }

    pub fn options(&self, strategy: Option<Strategy>) -> TrialOptions {
        let mut options = TrialOptions::default();
        (options.strategy, options.limit) = (strategy, self.request.limit);
        (options.first, options.counting) = (self.request.first, self.counting.clone());
        options
    }

    fn row_options(&self, row: &Row) -> TrialOptions {
        let mut options = self.options(Some(row.strategy));
        options.order = row.order;
        options
    }

    /// For a goal as it is written, with the value of a sweep.
    pub fn version_options(&self, goal: &str) -> Result<TrialOptions, Error> {
        let (mut options, point) = (self.options(None), self.request.point.as_ref());
        let swept = with_value(goal, self.request)?.1.zip(point);
        options.given.extend(swept.map(|(name, point)| (name.into(), point.1.to_string())));
        Ok(options)
    }

    /// Runs a goal again with its goals counted, unless it then does something else than in its `plain` run. The time
    /// is that of the plain run if both finish.
    pub fn counted(
        &mut self,
        name: &str,
        goal: &str,
        options: &TrialOptions,
        (plain, reference): (&Run, &Trial),
    ) -> Result<Option<(Run, Trial)>, Error> {
        let mut options = options.clone();
        options.limit = options.limit.saturating_mul(if plain.complete { COUNTING_ALLOWANCE } else { 1 });
        let (mut run, trial) = self.run(name, goal, &options, None)?;
        let are_complete = trial.complete && reference.complete;
        let is_same = match are_complete {
            true => trial.solutions == reference.solutions && trial.optima == reference.optima,
            false => trial.error.is_none() || reference.error.is_some(),
        };
        run.seconds = if are_complete { plain.seconds } else { run.seconds };
        Ok(is_same.then_some((run, trial)))
    }

    pub fn run(
        &mut self,
        name: &str,
        goal: &str,
        options: &TrialOptions,
        on_answer: Option<&mut dyn FnMut(&Answer)>,
    ) -> Result<(Run, Trial), Error> {
        let mut prolog = self.machine()?;
        let (mut watcher, started) = (Watcher::new(name, self.request, self.progress), Instant::now());
        let trial = prolog.trial_with(goal, options, &mut watcher, on_answer)?;
        let run = Run {
            name: name.into(),
            complete: trial.complete,
            error: trial.error.as_ref().map(ToString::to_string),
            seconds: started.elapsed().as_secs_f64(),
            solutions: trial.solutions,
            optima: trial.optima.iter().cloned().map(Optimum::Integer).collect(),
            statistics: trial.statistics,
            calls: Some(trial.inferences),
            late_failures: Some(trial.late_failures),
            covered: Some(trial.covered).filter(|&covered| covered > 0.0),
            sketch: watcher.sketch,
            pending: trial.pending_answers,
            ..Run::default()
        };
        self.prolog = Some(prolog).filter(|_| !trial.has_side_effects);
        Ok((run, trial))
    }

    /// Runs a goal as it would run anywhere else, where an error before the first answer is the user's to mend.
    pub fn run_as_is(
        &mut self,
        name: &str,
        goal: &str,
        options: &TrialOptions,
        on_answer: Option<&mut dyn FnMut(&Answer)>,
    ) -> Result<(Run, Trial), Error> {
        // The library is compiled as it is first used, which would be most of the time of a short run.
        let mut rehearsal = options.clone();
        rehearsal.limit = rehearsal.limit.min(REHEARSAL);
        self.run(name, goal, &rehearsal, None)?;
        let (run, trial) = self.run(name, goal, options, on_answer)?;
        trial
            .error
            .clone()
            .filter(|_| trial.solutions == 0)
            .map_or(Ok((run, trial)), |error| Err(error.into()))
    }

    fn survey(&mut self, goal: &str, with_names: bool) -> Result<Survey, Error> {
        let mut prolog = self.machine()?;
        let survey = prolog.survey(goal, self.survey_limit, with_names)?;
        self.prolog = Some(prolog).filter(|_| !survey.has_side_effects);
        Ok(survey)
    }

    /// The textbook rows from the declared domains, unless the program then behaves differently.
    fn on_declared_domains(
        &mut self,
        goal: &str,
        rows: &[Row],
        mut survey: Survey,
        reference: &Trial,
    ) -> Result<Option<Vec<(Run, Trial)>>, Error> {
        let mut runs = Vec::new();
        // Generate-and-test, which usually comes first, is the slowest to show a difference.
        for row in rows.iter().rev().filter(|row| row.strategy.is_textbook()) {
            let mut options = self.row_options(row);
            options.declared = Some(survey.clone());
            let (mut run, mut trial) = self.run(&row.name, goal, &options, None)?;
            // What lies between two labelings may need the first to have been tested.
            if !is_faithful(&trial, reference) && survey.part_at_new_variables() {
                options.declared = Some(survey.clone());
                (run, trial) = self.run(&row.name, goal, &options, None)?;
            }
            if !is_faithful(&trial, reference) {
                // The fault may be the solver's, which starting from its domains would hide.
                (options.strategy, options.audit) = (Some(Strategy::Backtracking), true);
                if trial.searches > 0 && self.run(&row.name, goal, &options, None)?.1.is_unsound {
                    return Err(Error(UNSOUND.into()));
                }
                return Ok(None);
            }
            runs.push((run, trial));
        }
        Ok(Some(runs))
    }

    /// Constrain-and-generate as the program has it. If it prints its assignments, its goals are counted from here on
    /// where that shows some of them to fail after all.
    fn reference(&mut self, goal: &str) -> Result<(Run, Trial), Error> {
        let usual = Strategy::ConstrainAndGenerate;
        let (run, trial) = self.run_as_is(usual.name(), goal, &self.options(Some(usual)), None)?;
        if trial.has_kept_output {
            let mut options = self.options(Some(usual));
            options.counting = Counting::Calls;
            let counted = self.counted(usual.name(), goal, &options, (&run, &trial))?;
            if let Some(counted) = counted.filter(|it| it.1.late_failures > trial.late_failures) {
                self.counting = Counting::Calls;
                return Ok(counted);
            }
        }
        Ok((run, trial))
    }
}

/// The goal, with the variable of a sweep bound, and that variable. `n` stands for the variable `N` too.
pub fn with_value<'g>(goal: &'g str, request: &Request) -> Result<(String, Option<&'g str>), Error> {
    let Some((name, value)) = &request.point else { return Ok((goal.into(), None)) };
    let goal = goal.trim().trim_start_matches("?-").trim_end_matches('.');
    let mut words = goal.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let variable = words.find(|word| {
        word.eq_ignore_ascii_case(name)
            && word.starts_with(|first: char| first.is_uppercase() || first == '_')
    });
    variable
        .map(|variable| (format!("{variable} = {value}, ({goal})"), Some(variable)))
        .ok_or_else(|| Error(format!("the goal `{goal}` has no variable `{name}` to sweep")))
}

pub fn strategies(
    program: &Program,
    goal: &str,
    rows: &[Row],
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Comparison, Error> {
    let (goal, mut comparison) = (&with_value(goal, request)?.0, Comparison::default());
    let mut runner = Runner::new(program, request, progress)?;
    let (usual, reference) = runner.reference(goal)?;
    runner.survey_limit = request.limit.min(Duration::from_secs_f64(1.0 + 50.0 * usual.seconds));
    let survey = runner.survey(goal, false)?;
    let labels = !survey.labeled.is_empty() || reference.searches > 0;
    comparison.subject = Subject::Strategies(None);
    if own_search::count(&mut comparison, &mut runner, goal, rows, (&usual, &reference), labels)? {
        return Ok(comparison);
    }
    let declared_space = survey.first_search.as_deref().map(|(model, search)| {
        search.distinct.iter().flatten().map(|&x| model.domain(x).size().unwrap_or(0) as f64).product::<f64>()
    });
    let mut declared =
        if labels { runner.on_declared_domains(goal, rows, survey, &reference)? } else { None };
    if declared.is_none() && reference.searches > 0 {
        comparison.remarks.push(NEEDS_PROPAGATION.into());
    }
    let mut runs = Vec::new();
    for row in rows {
        let (run, trial) = match declared.as_mut().filter(|_| row.strategy.is_textbook()).and_then(Vec::pop) {
            Some(done) => done,
            None if *row == Row::plain(Strategy::ConstrainAndGenerate) => (usual.clone(), reference.clone()),
            None => runner.run(&row.name, goal, &runner.row_options(row), None)?,
        };
        let narrows = matches!(row.strategy, Strategy::ForwardChecking | Strategy::ArcConsistency);
        let remarks = [(trial.cannot_learn, CANNOT_LEARN), (trial.cannot_narrow && narrows, CANNOT_NARROW)];
        remarks.into_iter().filter(|it| it.0).for_each(|it| comparison.remark(it.1));
        runs.push((Run { pending: reference.pending_answers, ..run.of_row(row) }, trial));
    }
    let textbook = runs.iter().zip(rows).filter(|it| it.1.strategy.is_textbook()).map(|it| it.0.1.space);
    let space = textbook.reduce(f64::max).unwrap_or(declared_space.unwrap_or(0.0).max(reference.space));
    comparison.subject = Subject::Strategies(runs.iter().any(|run| run.1.searches > 0).then_some(space));
    for (run, trial) in &mut runs {
        // The rest of the space says nothing about a search that the goal would have cut short.
        let share = if trial.space < space { trial.space / space } else { 1.0 };
        run.covered =
            run.covered.filter(|_| !reference.is_cut && !request.first).map(|covered| covered * share);
    }
    comparison.verdict =
        verdict(&runs.iter().map(|(_, trial)| trial).filter(|trial| trial.complete).collect::<Vec<_>>());
    let deriving = runs.iter().rposition(|run| !run.1.derived_bounds.is_empty());
    if request.illustrated || deriving.is_some() {
        let survey = runner.survey(goal, true)?;
        for (run, trial) in &mut runs {
            run.names = Some(names_by_place(&survey, &trial.labeled));
        }
        if let Some((Run { names: Some(names), .. }, trial)) = deriving.map(|at| &runs[at]) {
            let bounds = trial.derived_bounds.iter().map(|(x, domain)| (names.var(*x), domain.clone()));
            comparison.remarks.extend(wording::derived_bounds(bounds.collect()));
        }
        if request.illustrated {
            illustrate(&mut comparison, &survey, request);
            trace(&mut comparison, &survey, rows, &mut runs, request);
        }
    }
    if reference.late_failures > 0 {
        move_constraints(&mut comparison, &mut runner, goal, &reference)?;
    }
    comparison.runs = runs.into_iter().map(|(run, _)| run).collect();
    Ok(comparison)
}

/// Draws the search of the first labeling, and of those that continue it, where the solver makes all the tests.
fn trace(
    comparison: &mut Comparison,
    survey: &Survey,
    rows: &[Row],
    runs: &mut [(Run, Trial)],
    request: &Request,
) {
    let Some((model, search)) = survey.first_search.as_deref() else { return };
    let (vars, names) = (search.distinct.as_deref().unwrap_or_default(), comparison.names.clone());
    let mut tracer = Tracer { model, search, vars, groups: &[], names, cite: &|_| None, request };
    let is_plain = |trial: &Trial| trial.late_failures == 0 && !trial.cannot_narrow;
    comparison.arcs = runs.iter().all(|run| is_plain(&run.1)).then(|| tracer.arcs()).flatten();
    for (row, (run, trial)) in rows.iter().zip(runs) {
        let mut row = row.clone();
        row.order.downward =
            row.order.downward.or(survey.is_downward.then_some(true).filter(|_| row.strategy.is_textbook()));
        let Some(mut tree) = tracer.tree(&row) else { continue };
        if trial.is_cut && search.objective.is_none() {
            tree.stop_after(run.statistics.nodes);
        }
        match is_plain(trial) && (!run.complete || tree.fits(&run.statistics)) {
            true => run.traced = Some(tree),
            false => comparison.remark(NO_TREE),
        }
    }
}

/// Says that the goal tests after it labels, and tries it the other way round.
fn move_constraints(
    comparison: &mut Comparison,
    runner: &mut Runner,
    goal: &str,
    reference: &Trial,
) -> Result<(), Error> {
    let mut options = runner.options(Some(Strategy::ConstrainAndGenerate));
    (options.constraints_first, options.counting) = (true, Counting::None);
    let (run, trial) = runner.run("constraints first", goal, &options, None)?;
    let is_same =
        trial.solutions == reference.solutions && (trial.digest == reference.digest || trial.is_reordered);
    let has_moved = trial.error.is_none()
        // Output would hide the failures that are left.
        && (runner.counting == Counting::None || !trial.has_kept_output)
        && (is_same || !trial.complete || !reference.complete)
        && (trial.late_failures < reference.late_failures || !reference.complete && trial.late_failures == 0);
    let late = match reference.late_failures {
        1 => "one assignment fails late".into(),
        count => format!("{} assignments fail late", grouped(count as f64)),
    };
    comparison.remarks.push(match has_moved {
        true => format!(
            "The constraints follow the labeling, so {late}, where no strategy can prune.\n\
             The last row is constrain-and-generate with those constraints moved before the labeling."
        ),
        false => format!(
            "Tests follow the labeling, so {late}, where no strategy can prune.\n\
             To prune with them, write them as constraints before the labeling."
        ),
    });
    comparison.constraints_first = has_moved.then_some(run);
    Ok(())
}

/// Each run numbers the variables in its own way, but all of them label the same lists.
fn names_by_place(survey: &Survey, labeled: &[Option<IntVar>]) -> Names {
    let mut names = Names::default();
    for (place, view) in labeled.iter().enumerate().filter_map(|(place, view)| Some((place, (*view)?))) {
        let surveyed = survey.labeled.get(place).copied().flatten();
        let name = survey.names.iter().find(|(x, _)| Some(*x) == surveyed).map(|(_, name)| name.clone());
        names.add(Named { name: name.unwrap_or_else(|| format!("V{}", place + 1)), view, values: [].into() });
    }
    names
}

/// Steps through the first search, on the declared domains.
fn illustrate(comparison: &mut Comparison, survey: &Survey, request: &Request) {
    let Some((model, search)) = survey.first_search.as_deref() else { return };
    comparison.names = names_by_place(survey, &survey.labeled);
    for (view, name) in survey.names.iter().cloned() {
        comparison.names.add(Named { name, view, values: [].into() });
    }
    let steps = StepThrough::new(
        model,
        search.distinct.as_deref().unwrap_or_default(),
        &first_branch(model, search, request),
    );
    for at in steps.constraints() {
        comparison.names.constraints.insert(at, comparison.names.constraint(&model.constraints()[at]));
    }
    comparison.steps = Some(steps);
}

fn first_branch(model: &fd_solver::Model, search: &Search, request: &Request) -> Vec<fd_solver::Atom> {
    struct UntilSolved(super::sketch::Sketch);

    impl fd_solver::Observer for UntilSolved {
        fn solution(&mut self, _: &Solution) -> ControlFlow<()> {
            self.0.add_solution();
            ControlFlow::Break(())
        }

        fn node(&mut self, node: fd_solver::Node) {
            self.0.add(node);
        }
    }

    let mut observer = UntilSolved(Default::default());
    fd_solver::explore(model, search, Strategy::ConstrainAndGenerate, &model::limits(request), &mut observer);
    observer.0.telling_branch().into()
}
