//! Runs several goals, and perhaps a model, each as it is written.

use clp_core::Answer;
use fd_solver::clock::Instant;
use fd_solver::{Options, Solution, Status};
use minizinc_front::{Format, Mode};
use serde_json::Value;

use super::answers::Answers;
use super::prolog::{Runner, with_value};
use super::run::{Comparison, Optimum, Run, Verdict, Watcher};
use super::{Progress, Request, minizinc};
use crate::{Error, Program};

struct Version {
    run: Run,
    answers: Answers,
}

pub fn compare(
    clauses: &Program,
    model: Option<&Program>,
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Comparison, Error> {
    let (mut runner, mut versions) = (Runner::new(clauses, request, progress)?, Vec::new());
    for name in &request.goals {
        let ((goal, swept), mut answers) = (with_value(name, request)?, Answers::default());
        let mut keep = |answer: &Answer| {
            let bindings = answer.bindings.iter().map(|(name, value)| (name.as_str(), value.as_str()));
            answers.add(bindings.filter(|&(name, _)| Some(name) != swept), &answer.residuals);
        };
        let (run, _) = runner.run_as_is(name, &goal, None, Some(&mut keep))?;
        versions
            .push(Version { run: Run { covered: None, late_failures: None, sketch: None, ..run }, answers });
    }
    drop(runner);
    versions.extend(model.map(|model| solve(model, request, progress)).transpose()?);
    let verdict = verdict(&versions);
    Ok(Comparison {
        runs: versions.into_iter().map(|version| version.run).collect(),
        verdict,
        ..Comparison::default()
    })
}

/// Runs a model as `solve -a` does.
fn solve(program: &Program, request: &Request, progress: &mut dyn FnMut(Progress)) -> Result<Version, Error> {
    let mut format = Format::default();
    format.mode = Mode::Json;
    let instance = minizinc::compiler(program, request).format(format).compile()?;
    let (mut printer, mut answers, mut optimum) = (instance.printer(), Answers::default(), None);
    let (name, mut fault) = (program.files[0].display().to_string(), None);
    let mut keep = |solution: &Solution| {
        optimum = Optimum::of(instance.search().objective, solution);
        if optimum.is_some() {
            answers = Answers::default();
        }
        let text = printer.text(solution).unwrap_or_else(|error| {
            fault = Some(error);
            String::new()
        });
        let object: serde_json::Map<String, Value> = serde_json::from_str(&text).unwrap_or_default();
        let values: Vec<String> = object.values().map(as_term).collect();
        answers.add(object.keys().map(String::as_str).zip(values.iter().map(String::as_str)), &[]);
    };
    let (mut watcher, mut options, started) =
        (Watcher::new(&name, request, progress), Options::default(), Instant::now());
    (options.enumerate, options.limits) = (true, minizinc::limits(request));
    watcher.on_solution = Some(&mut keep);
    let outcome = fd_solver::solve(instance.model(), instance.search(), &options, &mut watcher);
    let run = Run {
        name,
        complete: outcome.status == Status::Complete,
        error: minizinc::error(&instance, outcome.status),
        seconds: started.elapsed().as_secs_f64(),
        solutions: outcome.statistics.solutions,
        optima: optimum.into_iter().collect(),
        statistics: outcome.statistics,
        ..Run::default()
    };
    answers.is_model = true;
    fault.map_or(Ok(Version { run, answers }), |error| Err(error.into()))
}

/// A model's value as Prolog would have it: an enum's case is its name, and a set or a record is a list.
fn as_term(value: &Value) -> String {
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    match value {
        Value::String(name) => name.clone(),
        Value::Array(items) => list(items.iter().map(as_term).collect()),
        Value::Object(fields) => match (fields.get("e"), fields.get("set").and_then(Value::as_array)) {
            (Some(case), _) if fields.len() == 1 => as_term(case),
            (_, Some(parts)) => list(parts.iter().flat_map(members).collect()),
            _ => list(fields.values().map(as_term).collect()),
        },
        other => other.to_string(),
    }
}

/// A part of a set is one member, or the ends of a range.
fn members(part: &Value) -> Vec<String> {
    match part[0].as_i64().zip(part[1].as_i64()) {
        Some((first, last)) => (first..=last).map(|member| member.to_string()).collect(),
        None => vec![as_term(part)],
    }
}

/// Holds every other version against the first that is complete.
fn verdict(versions: &[Version]) -> Verdict {
    let Some(first) = versions.iter().position(|version| version.run.complete) else { return Verdict::None };
    let others = versions.iter().enumerate().filter(|&(at, _)| at != first);
    let mut verdicts =
        others.map(|(_, other)| held_against(&versions[first], other)).filter(|it| *it != Verdict::None);
    let first = verdicts.next().unwrap_or_default();
    verdicts.fold(first, |kept, next| if matches!(kept, Verdict::Disagree(_)) { kept } else { next })
}

fn held_against(first: &Version, other: &Version) -> Verdict {
    let (a, b) = (&first.run, &other.run);
    let has_optimum = |plain: &Version, best: &Run| {
        plain.run.optima.is_empty()
            && best.optima.first().is_some_and(|it| plain.answers.all_have(&it.to_string()))
    };
    let optimises = !a.optima.is_empty() || !b.optima.is_empty();
    if optimises && !b.complete {
        return Verdict::None;
    }
    if optimises && a.optima == b.optima || has_optimum(first, b) || has_optimum(other, a) {
        return Verdict::Agree("they have the same optimum");
    }
    if !a.optima.is_empty() && !b.optima.is_empty() {
        return Verdict::Disagree("their optima differ".into());
    }
    let views =
        first.answers.views(&other.answers).filter(|_| first.answers.is_whole() && other.answers.is_whole());
    let Some([view, other_view]) = views else {
        return match (b.complete, a.solutions == b.solutions) {
            (false, _) => Verdict::None,
            (true, true) => Verdict::Agree("they succeed equally often, and there are no values to compare"),
            (true, false) => Verdict::Disagree("they do not succeed equally often".into()),
        };
    };
    let extra = other.answers.first_missing(&other_view, &first.answers, &view).map(|answer| (b, answer, a));
    let lacking =
        || first.answers.first_missing(&view, &other.answers, &other_view).map(|answer| (a, answer, b));
    match extra.or_else(|| b.complete.then(lacking).flatten()) {
        Some((has, answer, lacks)) => {
            Verdict::Disagree(format!("{} has the answer {answer}, and {} does not", has.name, lacks.name))
        }
        None if !b.complete => Verdict::None,
        None if a.solutions == b.solutions => Verdict::Agree("they have the same answers"),
        None => Verdict::Agree("they have the same answers, though one repeats some"),
    }
}
