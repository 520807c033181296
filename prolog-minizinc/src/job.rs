//! Compiles and searches a model, and turns its solutions and its faults into terms.

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clp_core::Value;
use fd_solver::clock::Instant;
use fd_solver::{Options, Solution, Status};
use minizinc_front::{Compiler, Error, Format, Instance, Message, Mode, Printer};
use serde_json::{Value as Json, json};

use crate::data;

/// The last solution, if it has been held back, or the term to throw.
pub type Ending = Result<Option<Vec<Value>>, Value>;

pub enum Event {
    /// Files are read by Prolog's thread, which has the caller's function for that.
    Read(PathBuf),
    /// A warning or a trace.
    Message(String),
    Solution(Vec<Value>),
    End(Ending),
}

pub enum Reply {
    GoOn,
    Text(io::Result<String>),
}

/// The job's end of the line to Prolog.
pub trait Line {
    /// Nothing if the job is to end.
    fn ask(&self, event: Event) -> Option<Reply>;

    /// For an event that has no reply.
    fn tell(&self, event: Event);
}

#[derive(Clone, Default)]
pub struct Job {
    /// The name of each file, with its text unless it is to be read.
    inputs: Vec<(String, Option<String>)>,
    pub options: Options,
    /// Whether each better solution is wanted, and not only the best.
    pub is_intermediate: bool,
    wants_output: bool,
}

fn items(list: &Value) -> &[Value] {
    if let Value::List(items) = list { items } else { &[] }
}

/// The name and the first argument of each compound term in a list.
fn tagged(list: &Value) -> impl Iterator<Item = (&str, &Value)> {
    items(list).iter().filter_map(|item| match item {
        Value::Compound(name, args) => Some((&**name, args.first()?)),
        _ => None,
    })
}

fn out_of_time() -> Value {
    Value::term("time_limit_exceeded", [])
}

fn fault(message: &str, place: Value) -> Value {
    Value::error(Value::term("source_error", [Value::String(message.into()), place]))
}

pub fn unplaced(message: &str) -> Value {
    fault(message, Value::term("unknown", []))
}

fn ball(error: &Error) -> Value {
    match error.location() {
        _ if error.is_stopped() => out_of_time(),
        None => unplaced(error.message()),
        Some(at) => {
            let within = Value::term(":", [at.line, at.column].map(|number| Value::Integer(number as i64)));
            fault(error.message(), Value::term(":", [Value::term(&at.file, []), within]))
        }
    }
}

impl Job {
    /// `minizinc.pl` has checked the sources and the settings.
    pub fn new(args: &[Value], stop: Arc<AtomicBool>) -> Result<Self, Value> {
        let mut job =
            Self { wants_output: items(&args[2]).contains(&Value::term("output", [])), ..Self::default() };
        job.options.limits.interrupt = Some(stop);
        for (name, value) in tagged(&args[0]).chain(tagged(&args[2])) {
            match (name, value) {
                ("file", Value::String(path)) => job.inputs.push((path.clone(), None)),
                ("text", Value::String(text)) => job.inputs.push(("text.mzn".into(), Some(text.clone()))),
                ("time_limit", &Value::Float(seconds)) => {
                    let limit = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
                    job.options.limits.deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
                }
                ("free_search", Value::Atom(truth)) => job.options.free = truth == "true",
                ("intermediate", Value::Atom(truth)) => job.is_intermediate = truth == "true",
                ("threads", &Value::Integer(count)) => job.options.threads = count as usize,
                ("seed", &Value::Integer(seed)) => job.options.seed = seed as u64,
                _ => {}
            }
        }
        // Each datum has files of its own, so that an error's place names it.
        for pair in items(&args[1]) {
            let (name, value) = data::field(pair)?;
            // JSON may have names that the model lacks, which here would hide a slip.
            let mention = format!("test 'data {name}'() = let {{ any: 'its value' = '{name}' }} in true;");
            job.inputs.push((format!("data({name}).mzn"), Some(mention)));
            job.inputs.push((format!("data({name}).json"), Some(json!({ name: value }).to_string())));
        }
        Ok(job)
    }

    pub fn run(mut self, line: Rc<dyn Line>) {
        let compiled = self.compile(&line).map_err(|error| ball(&error));
        let ending = compiled.and_then(|instance| Printer::session(|| self.search(&instance, &*line)));
        line.tell(Event::End(ending));
    }

    fn compile(&mut self, line: &Rc<dyn Line>) -> Result<Instance, Error> {
        let (mut compiler, mut format) = (Compiler::new(), Format::default());
        (format.mode, format.objective, format.output_item) = (Mode::Json, true, self.wants_output);
        format.exact_floats = true;
        compiler.format(format).limits(self.options.limits.clone()).seed(self.options.seed);
        for (name, text) in self.inputs.drain(..) {
            match text {
                Some(text) => compiler.add_text(name, text),
                None => compiler.add_file(name),
            };
        }
        let (reader, listener) = (line.clone(), line.clone());
        compiler.read_with(move |path| match reader.ask(Event::Read(path.into())) {
            Some(Reply::Text(text)) => text,
            _ => Err(io::ErrorKind::Interrupted.into()),
        });
        compiler.on_message(move |message| {
            listener.tell(Event::Message(match message {
                Message::Warning(warning) => format!("{warning}\n"),
                Message::Trace(text) | Message::Output(text) => text.into(),
                _ => return,
            }));
        });
        compiler.compile()
    }

    fn search(&mut self, instance: &Instance, line: &dyn Line) -> Ending {
        let optimises = instance.search().objective.is_some();
        self.options.enumerate = !optimises;
        // The latest solution of an optimisation is held back until it is known whether it is the best.
        let (mut printer, mut held, mut failure) = (instance.printer(), None, None);
        let outcome = instance.solve(&self.options, &mut |found: &Solution| {
            let due = match optimises {
                true => held.replace(found.clone()).filter(|_| self.is_intermediate),
                false => Some(found.clone()),
            };
            let goes_on = match due.map(|due| arguments(&mut printer, &due, "satisfied")) {
                None => true,
                Some(Ok(values)) => line.ask(Event::Solution(values)).is_some(),
                Some(Err(ball)) => {
                    failure = Some(ball);
                    false
                }
            };
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        failure.map_or(Ok(()), Err)?;
        let mut last = |status| held.as_ref().map(|best| arguments(&mut printer, best, status)).transpose();
        match outcome.status {
            Status::Complete => last("optimal"),
            // A model that steers its restarts may end its own search.
            Status::Stopped => last("satisfied"),
            // To fail would be to say that there is no further solution.
            Status::LimitReached => last("satisfied")?.map(Some).ok_or_else(out_of_time),
            Status::Sampled => {
                Err(unplaced("the model has infinitely many more solutions in its real variables"))
            }
            Status::Unbounded => Err(unplaced("the objective improves without end")),
            Status::Overflow(var) => Err(ball(&instance.overflow(var))),
            status => Err(unplaced(&format!("internal error: the search ended as {status:?}"))),
        }
    }
}

/// The arguments `Values` and `Facts` for a solution.
fn arguments(printer: &mut Printer, solution: &Solution, status: &str) -> Result<Vec<Value>, Value> {
    let text = printer.text(solution).map_err(|error| ball(&error))?;
    let Ok(Json::Object(fields)) = serde_json::from_str(&text) else {
        return Err(unplaced("a solution has a value that is no term"));
    };
    let (mut values, mut facts) = (Vec::new(), vec![data::pair("status", Value::term(status, []))]);
    for (name, value) in &fields {
        match &**name {
            "_objective" | "_output" => facts.push(data::pair(&name[1..], data::to_value(value))),
            _ => values.push(data::pair(name, data::to_value(value))),
        }
    }
    Ok(vec![Value::List(values), Value::List(facts)])
}
