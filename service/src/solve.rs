//! The request `solve` compiles a model, and reports its solutions and its bound as they come. `explain` says why there
//! are none.

use std::cell::Cell;
use std::ops::ControlFlow;

use fd_solver::clock::Instant;
use fd_solver::{Bound, Options, Solution, Status};
use minizinc_front::{
    Compiler, Datum, Event, Format, Message, Mode, Pace, Question, Review, Runner, Section, Standing, Verdict,
};
use serde_json::json;

use crate::host::{Host, Reply};
use crate::problem::Problem;
use crate::request::Request;

/// What a solution counts for, besides its text, against the request's `room`.
const BYTES_FOR_A_SOLUTION: usize = 1000;

fn options(request: &Request) -> Result<Options, Problem> {
    let mut options = Options::default();
    (options.enumerate, options.free) = (request.flag("all"), request.flag("free"));
    options.seed = request.count("seed")?.unwrap_or(options.seed);
    options.threads = request.size("threads")?.unwrap_or(1);
    if !(1..=1024).contains(&options.threads) {
        return Err(Problem::new("threads must be between 1 and 1024"));
    }
    options.limits.deadline =
        request.seconds("time_limit")?.and_then(|limit| Instant::now().checked_add(limit));
    Ok(options)
}

fn compiler(host: &Host, request: &Request, options: &Options) -> Result<Compiler, Problem> {
    let (mut compiler, mut format) = (Compiler::new(), Format::default());
    let modes = [("item", Mode::Item), ("dzn", Mode::Dzn), ("json", Mode::Json)];
    format.mode = request.choice("mode", &modes)?.unwrap_or_default();
    (format.output_item, format.arrays) = (format.mode == Mode::Json, request.flag("arrays"));
    format.exact_floats = request.flag("exact");
    compiler.format(format).limits(options.limits.clone()).seed(options.seed);
    request.texts("load").for_each(|name| _ = compiler.add_file(name));
    request.texts("include").for_each(|folder| _ = compiler.include_dir(folder));
    request.texts("start").for_each(|name| _ = compiler.warm_start_file(name));
    let (reader, listener) = (host.clone(), host.clone());
    compiler.read_with(move |path| reader.read(path));
    compiler.on_message(move |message| match message {
        Message::Warning(warning) => listener.send(Problem::of_model("warning", &warning).event()),
        Message::Trace(text) => listener.output("error", text),
        Message::Output(text) => listener.output("output", text),
        _ => {}
    });
    Ok(compiler)
}

/// The status is `unsatisfiable` only with an `explanation` and its `text`. With `repair`, it is of what to drop.
pub fn explain(host: &Host, request: &Request) -> Reply {
    let options = options(request)?;
    let compiler = compiler(host, request, &options)?;
    let verdict = match compiler.compile() {
        Err(error) if error.is_stopped() => Verdict::Unknown,
        compiled => {
            let (instance, mut stop) = (compiled?, |_: &Solution| ControlFlow::Break(()));
            let outcome = instance.solve(&options, &mut stop);
            instance.failure(outcome.status).map_or(Ok(()), Err)?;
            Verdict::of(outcome.status == Status::Complete, outcome.statistics.solutions > 0, false)
        }
    };
    let mut event = json!({ "type": "end", "status": status(verdict) });
    if verdict == Verdict::Unsatisfiable {
        let found =
            compiler.explain(if request.flag("repair") { Question::Repair } else { Question::Conflict })?;
        event["explanation"] = serde_json::from_str(&found.json()).unwrap_or_default();
        event["text"] = found.to_string().into();
    }
    Ok(event)
}

pub fn run(host: &Host, request: &Request) -> Reply {
    let (options, started) = (options(request)?, Instant::now());
    let compiler = compiler(host, request, &options)?;
    let instance = match compiler.compile() {
        Err(error) if error.is_stopped() => {
            let seconds = started.elapsed().as_secs_f64();
            return Ok(json!({ "type": "end", "status": "unknown", "count": 0, "seconds": seconds }));
        }
        compiled => compiled?,
    };
    let (mut runner, has_arrays) = (Runner::new(&compiler, &instance, options)?, request.flag("arrays"));
    runner.relative_gap = request.amount("relative_gap")?.unwrap_or(0.0);
    runner.absolute_gap = request.amount("absolute_gap")?.unwrap_or(0.0);
    let types =
        request.flag("types").then(|| compiler.clone().limits(Default::default()).types()).transpose()?;
    let parameters = has_arrays.then(|| instance.printer().parameter_arrays());
    let labels = has_arrays.then(|| instance.printer().array_labels());
    host.send(json!({ "type": "compiled", "types": types, "arrays": parameters, "labels": labels }));

    // The bytes that may yet be sent. Past them, only the latest solution is, with each report of progress.
    let room = Cell::new(request.size("room")?.unwrap_or(usize::MAX));
    let pace = || if room.get() > 0 { Pace::Each } else { Pace::WithProgress };
    let state = |kind: &str, standing: &Standing, objective: Option<Bound>| {
        // The bound on a goal says nothing of the objective that is shown.
        let bound = standing.bound.filter(|_| !instance.ranks_goals());
        json!({
            "type": kind, "count": standing.solutions, "objective": objective.map(digits), "bound": bound.map(digits),
            "nodes": standing.statistics.nodes, "seconds": started.elapsed().as_secs_f64(),
        })
    };
    let mut objective = None;
    let ending = runner.run::<Problem>(&pace, &mut |event| {
        match event {
            Event::Solution(mut found) => {
                objective = found.objective().as_ref().and_then(number);
                let text: String = Section::shown(found.sections()?).collect();
                let arrays = has_arrays.then(|| found.arrays()).transpose()?;
                let review = found.review.as_ref().map(Review::text);
                let size = text.len() + arrays.iter().chain(&review).map(String::len).sum::<usize>();
                room.set(room.get().saturating_sub(size + BYTES_FOR_A_SOLUTION));
                let mut event = state("solution", &found.standing, objective);
                (event["text"], event["arrays"], event["checker"]) =
                    (text.into(), arrays.into(), review.into());
                host.send(event);
            }
            Event::Progress(standing) => host.send(state("progress", &standing, objective)),
            _ => {}
        }
        Ok(())
    })?;
    let mut event = state("end", &ending.standing, objective);
    let goals = ending.goals.iter().map(|it| json!([number(&it.value).map(digits), it.is_optimal]));
    event["goals"] = goals.collect();
    event["statistics"] =
        ending.statistics().into_iter().map(|(name, value)| (name, digits(value))).collect();
    event["core"] = matches!(ending.verdict, Ok(Verdict::Unsatisfiable))
        .then(|| compiler.core(&instance))
        .flatten()
        .into();
    event["status"] = status(ending.verdict?).into();
    Ok(event)
}

fn status(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::AllSolutions => "all_solutions",
        Verdict::Optimal => "optimal",
        Verdict::Unsatisfiable => "unsatisfiable",
        Verdict::Unbounded => "unbounded",
        Verdict::Satisfied => "satisfied",
        Verdict::Unknown => "unknown",
    }
}

fn number(value: &Datum) -> Option<Bound> {
    match *value {
        Datum::Bool(truth) => Some(Bound::Int(truth.into())),
        Datum::Int(value) => Some(Bound::Int(value)),
        Datum::Float(value) => Some(Bound::Float(value)),
        _ => None,
    }
}

/// Numbers of the model go as text, which keeps every digit.
fn digits(number: Bound) -> String {
    match number {
        Bound::Int(value) => value.to_string(),
        Bound::Float(value) => format!("{value:?}"),
    }
}
