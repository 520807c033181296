//! The request `solve`: compiles a model, and reports its solutions and its bound as they come.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use fd_solver::clock::Instant;
use fd_solver::{Bound, Observer, Options, Solution, Statistics, Status};
use minizinc_front::{Compiler, Format, Instance, Message, Mode, Printer};
use serde_json::{Value as Json, json};

use crate::host::{Host, Reply};
use crate::problem::Problem;
use crate::request::Request;

/// So many texts are remembered, to tell a solution that looks like an earlier one.
const MOST_REMEMBERED: usize = 1 << 20;
/// What a solution counts for, besides its text, against the request's `room`.
const BYTES_FOR_A_SOLUTION: usize = 1000;

struct Follower<'a> {
    host: &'a Host,
    printer: Printer<'a>,
    has_arrays: bool,
    /// The bytes that may yet be sent. Past them, only the latest solution is, with each report of progress.
    room: usize,
    count: u64,
    wanted: u64,
    /// The latest solution, and whether it has been sent.
    latest: Option<(Solution, bool)>,
    bound: Option<Bound>,
    seen: Option<(RandomState, HashSet<u64>)>,
    started: Instant,
    failure: Option<Problem>,
}

impl Follower<'_> {
    fn is_repeat(&mut self, solution: &Solution) -> Result<bool, Problem> {
        let Some((hasher, seen)) = self.seen.as_mut().filter(|_| self.printer.may_repeat()) else {
            return Ok(false);
        };
        let hash = hasher.hash_one(self.printer.text(solution)?);
        Ok(if seen.len() < MOST_REMEMBERED { !seen.insert(hash) } else { seen.contains(&hash) })
    }

    fn take(&mut self, solution: &Solution) -> Result<(), Problem> {
        if self.is_repeat(solution)? {
            return Ok(());
        }
        self.count += 1;
        let (latest, is_sent) = self.latest.get_or_insert_default();
        latest.clone_from(solution);
        *is_sent = false;
        if self.room > 0 { self.send_latest() } else { Ok(()) }
    }

    fn send_latest(&mut self) -> Result<(), Problem> {
        let Some((solution, is_sent @ false)) = &mut self.latest else { return Ok(()) };
        *is_sent = true;
        let text = self.printer.text(solution)?;
        let arrays = self.has_arrays.then(|| self.printer.arrays(solution)).transpose()?;
        let size = text.len() + arrays.as_ref().map_or(0, String::len) + BYTES_FOR_A_SOLUTION;
        self.room = self.room.saturating_sub(size);
        let mut event = self.state("solution");
        (event["text"], event["arrays"]) = (text.into(), arrays.into());
        self.host.send(event);
        Ok(())
    }

    /// Numbers of the model go as text, which keeps every digit.
    fn state(&mut self, kind: &str) -> Json {
        let objective = self.latest.as_ref().and_then(|latest| self.printer.objective(&latest.0));
        let bound = self.bound.map(|bound| match bound {
            Bound::Int(value) => value.to_string(),
            Bound::Float(value) => format!("{value:?}"),
        });
        let seconds = self.started.elapsed().as_secs_f64();
        json!({ "type": kind, "count": self.count, "objective": objective, "bound": bound, "seconds": seconds })
    }
}

impl Observer for Follower<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        if self.failure.is_none() {
            self.failure = self.take(solution).err();
        }
        let is_over = self.failure.is_some() || self.count == self.wanted;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn bound(&mut self, bound: Bound) {
        self.bound = Some(bound);
    }

    fn progress(&mut self, statistics: &Statistics) {
        if self.failure.is_none() {
            self.failure = self.send_latest().err();
        }
        let mut event = self.state("progress");
        event["nodes"] = statistics.nodes.into();
        self.host.send(event);
    }
}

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

pub fn run(host: &Host, request: &Request) -> Reply {
    let (options, started) = (options(request)?, Instant::now());
    let compiler = compiler(host, request, &options)?;
    let compiled = compiler.compile().and_then(|instance| {
        let types = request.flag("types").then(|| compiler.types()).transpose()?;
        Ok((instance, types, compiler.solution_checker()?.is_some()))
    });
    let (instance, types) = match compiled {
        Err(error) if error.is_stopped() => {
            let seconds = started.elapsed().as_secs_f64();
            return Ok(json!({ "type": "end", "status": "unknown", "count": 0, "seconds": seconds }));
        }
        Err(error) => return Err(error.into()),
        Ok((.., true)) => return Err(Problem::new("solution checkers need the command `hornbeam solve`")),
        Ok((instance, types, _)) => (instance, types),
    };
    Printer::session(|| {
        let (mut printer, optimises) = (instance.printer(), instance.search().objective.is_some());
        let parameters = request.flag("arrays").then(|| printer.parameter_arrays());
        host.send(json!({ "type": "compiled", "types": types, "arrays": parameters }));
        let follower = Follower {
            host,
            printer,
            has_arrays: request.flag("arrays"),
            room: request.size("room")?.unwrap_or(usize::MAX),
            count: 0,
            wanted: if optimises || options.enumerate { u64::MAX } else { 1 },
            latest: None,
            bound: None,
            seen: (!optimises).then(Default::default),
            started,
            failure: None,
        };
        search(&instance, &options, follower)
    })
}

fn search(instance: &Instance, options: &Options, mut follower: Follower) -> Reply {
    let outcome = instance.solve(options, &mut follower);
    follower.failure.take().map_or(Ok(()), Err)?;
    follower.send_latest()?;
    let status = match (outcome.status, follower.count) {
        (Status::Overflow(var), _) => return Err(instance.overflow(var).into()),
        (Status::Faulty(at), _) => {
            let message = format!("internal error: a solution broke flat constraint {}", at + 1);
            return Err(Problem::new(message));
        }
        (Status::Unbounded, _) => "unbounded",
        (Status::Complete, 0) => "unsatisfiable",
        (Status::Complete, _) if instance.search().objective.is_some() => "optimal",
        (Status::Complete, _) => "all_solutions",
        (_, 0) => "unknown",
        _ => "satisfied",
    };
    let mut event = follower.state("end");
    match status {
        // The optimum is printed from the model's own expression, which may round in another way.
        "optimal" => event["bound"] = event["objective"].clone(),
        "unbounded" | "unsatisfiable" => event["bound"] = Json::Null,
        _ => {}
    }
    (event["status"], event["nodes"]) = (status.into(), outcome.statistics.nodes.into());
    Ok(event)
}
