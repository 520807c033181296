//! Runs several goals, models or files, each as it is written.

use std::path::Path;

use clp_core::Answer;
use fd_solver::Strategy;
use minizinc_front::Datum;

use super::answers::Answers;
use super::prolog::{self, Runner};
use super::rows::Row;
use super::run::{Comparison, Run, Subject};
use super::verdict::verdict;
use super::{Progress, Request, minizinc, model, own_search};
use crate::{Error, Language, Program};

pub struct Version<'a> {
    pub program: Program,
    /// A model has none.
    pub goal: Option<&'a str>,
    /// Whether it is from a file of `Request::versus`. An error there is a result, and the comparison goes on.
    pub is_rival: bool,
    pub run: Run,
    pub answers: Answers,
}

impl Version<'_> {
    fn record(&mut self, run: Result<Run, Error>) -> Result<(), Error> {
        match run {
            Err(error) if self.is_rival => self.run.error = Some(error.0),
            run => self.run = run?,
        }
        Ok(())
    }

    /// The program for a further run, whose warnings have been given already.
    pub fn quiet_program(&self) -> Program {
        let mut program = self.program.clone();
        program.on_warning(|_| {});
        program
    }
}

/// The versions, before they have run. A rival model gets the data of the first.
fn listed<'a>(clauses: &Program, model: &Program, request: &'a Request) -> Result<Vec<Version<'a>>, Error> {
    let mut versions = Vec::new();
    let mut add = |program: &Program, goals: &'a [String], is_rival: bool| {
        let file = program.files.first().map_or_else(String::new, |file| file.display().to_string());
        for goal in goals.iter().map(|goal| Some(&**goal)).chain(goals.is_empty().then_some(None)) {
            let name = match goal {
                Some(goal) if request.versus.is_empty() => goal.into(),
                Some(goal) if goals.len() > 1 => format!("{file}: {goal}"),
                _ => file.clone(),
            };
            let (run, answers) = (Run { name, ..Run::default() }, Answers::default());
            versions.push(Version { program: program.clone(), goal, is_rival, run, answers });
        }
    };
    if !clauses.files.is_empty() || model.files.is_empty() {
        add(clauses, &request.goals, false);
    }
    let has_extension = |file: &Path, all: &[&str]| {
        file.extension().is_some_and(|own| all.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
    };
    let is_data = |file: &Path| has_extension(file, &["dzn", "json"]);
    if !model.files.iter().all(|file| is_data(file)) {
        add(model, &[], false);
    }
    for file in &request.versus {
        clauses.text(file).map_err(|error| Error(format!("cannot read {}: {error}", file.display())))?;
        let is_model = Language::of(file).map_or(request.goals.is_empty(), |it| it == Language::MiniZinc);
        if is_data(file) || !is_model && request.goals.is_empty() {
            let hint =
                if is_model { "is data, which all the models share" } else { "needs a goal, given with -g" };
            return Err(Error(format!("--vs {} {hint}", file.display())));
        }
        let mut rival = if is_model { model.clone() } else { clauses.clone() };
        rival.files.retain(|file| is_data(file));
        rival.files.insert(0, file.clone());
        add(&rival, if is_model { &[] } else { &request.goals }, true);
    }
    Ok(versions)
}

pub fn compare(
    clauses: &Program,
    model: &Program,
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Comparison, Error> {
    let (mut versions, mut comparison) = (listed(clauses, model, request)?, Comparison::default());
    // Models have no calls to count, so they are set side by side by their searches.
    let by_search = !request.strategies.is_empty() || versions.iter().all(|version| version.goal.is_none());
    let rows = Row::all(&request.strategies, &[Strategy::ConstrainAndGenerate])?;
    for group in versions.chunk_by_mut(|a, b| a.program.files == b.program.files && a.is_rival == b.is_rival)
    {
        let program = group[0].program.clone();
        if group[0].goal.is_none() {
            for version in group {
                let run = solve(&program, &version.run.name, &mut version.answers, request, progress);
                version.record(run)?;
            }
            continue;
        }
        let mut runner = Runner::new(&program, request, progress);
        for version in group {
            let runner = runner.as_mut().map_err(|error| error.clone());
            let run = runner.and_then(|runner| run_goal(runner, version, !by_search, &mut comparison));
            version.record(run)?;
        }
    }
    comparison.verdict = verdict(&versions, request);
    comparison.has_unfinished = versions.iter().any(|version| !version.run.complete);
    if !by_search {
        comparison.runs = versions.into_iter().map(|version| version.run).collect();
        return Ok(comparison);
    }
    comparison.subject = Subject::Searches;
    for version in versions {
        if version.run.error.is_some() && version.run.solutions == 0 {
            comparison.runs.push(version.run);
            continue;
        }
        let searched = match version.goal {
            Some(goal) => prolog::strategies(&version.quiet_program(), goal, &rows, request, progress)?,
            None => minizinc::strategies(&version.quiet_program(), &rows, request, progress)?,
        };
        let name = &version.run.name;
        if !searched.agrees() {
            comparison.verdict = searched.verdict;
        }
        // The row for moved constraints is left out, and so is the line about it.
        let remarks = searched.remarks.iter().filter_map(|remark| remark.lines().next());
        comparison.remarks.extend(remarks.map(|remark| format!("{name}: {remark}")));
        comparison.runs.extend(searched.runs.into_iter().map(|run| Run {
            name: if rows.len() > 1 { format!("{name}, {}", run.name) } else { name.clone() },
            names: run.names.or_else(|| Some(searched.names.clone())),
            ..run
        }));
    }
    if let [only] = &rows[..] {
        comparison.remarks.push(format!("Each version is searched by {}.", only.name));
    }
    Ok(comparison)
}

fn run_goal(
    runner: &mut Runner,
    version: &mut Version,
    counts: bool,
    comparison: &mut Comparison,
) -> Result<Run, Error> {
    let (name, goal, answers) = (&version.run.name, version.goal.unwrap_or_default(), &mut version.answers);
    let mut options = runner.version_options(goal)?;
    let swept = options.given.first().map(|given| given.0.clone());
    let mut keep = |answer: &Answer| {
        let bindings = answer.bindings.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        answers.add(bindings.filter(|&(name, _)| Some(name) != swept.as_deref()), &answer.residuals);
    };
    let (mut run, trial) = runner.run_as_is(name, goal, &options, Some(&mut keep))?;
    if counts {
        own_search::choose_counting(comparison, runner, goal, &mut options, &trial, trial.searches > 0)?;
        // The steps of a search that is cut short are no figure of the goal, so those of either run will do.
        match runner
            .counted(name, goal, &options, (&run, &trial))?
            .filter(|it| it.1.complete || !trial.complete)
        {
            Some((_, counted)) => (run.calls, run.statistics) = (counted.calls, counted.statistics),
            None => comparison.remark(&format!("The calls of {name} include those within the libraries.")),
        }
    }
    Ok(Run { covered: None, late_failures: None, sketch: None, ..run })
}

fn solve(
    program: &Program,
    name: &str,
    answers: &mut Answers,
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Run, Error> {
    answers.is_model = true;
    model::run(name, model::compiler(program, request), false, request, progress, &mut |mut found| {
        let (names, values): (Vec<_>, Vec<_>) =
            found.values()?.into_iter().map(|(name, value)| (name, as_term(&value))).unzip();
        answers.add(names.iter().zip(&values).map(|(name, value)| (&**name, &**value)), &[]);
        Ok(())
    })
}

/// A model's value as Prolog would have it: an enum's case is its name, and a set or a record is a list.
fn as_term(value: &Datum) -> String {
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    match value {
        Datum::Absent => "null".into(),
        Datum::Bool(truth) => truth.to_string(),
        Datum::Int(value) | Datum::Anonymous(_, value) => value.to_string(),
        Datum::Float(value) => serde_json::Value::from(*value).to_string(),
        Datum::String(name) | Datum::Case(name) => name.clone(),
        Datum::Constructed(name, argument) => format!("{name}({})", as_term(argument)),
        Datum::Range(ends) => match **ends {
            [Datum::Int(first), Datum::Int(last)] => list((first..=last).map(|it| it.to_string()).collect()),
            _ => list(ends.iter().map(as_term).collect()),
        },
        Datum::Set(items) | Datum::Array(items) | Datum::Tuple(items) => {
            list(items.iter().map(as_term).collect())
        }
        Datum::Record(fields) => list(fields.iter().map(|field| as_term(&field.1)).collect()),
    }
}
