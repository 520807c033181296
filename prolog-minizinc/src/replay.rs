//! One call of `solve_/5` where there are no threads, as in a browser.
//!
//! A search cannot wait there while Prolog goes on. It is repeatable though, so it is run again for further solutions,
//! each time for half as many more. That costs at most three times the work of one run.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use clp_core::{Context, Solutions, Value};

use crate::job::{Ending, Event, Job, Line, Reply};

/// What the runs have brought.
#[derive(Default)]
struct Record {
    files: HashMap<PathBuf, Result<String, io::ErrorKind>>,
    /// A file that the run has asked for in vain. Only Prolog's context can read it.
    missing: Option<PathBuf>,
    messages: Vec<String>,
    /// How many solutions the run has found, how many of them are old, and how many are wanted.
    found: usize,
    known: usize,
    wanted: usize,
    waiting: VecDeque<Vec<Value>>,
    ending: Option<Ending>,
}

impl Line for RefCell<Record> {
    fn ask(&self, event: Event) -> Option<Reply> {
        let record = &mut *self.borrow_mut();
        match event {
            Event::Read(path) => {
                let text = record.files.get(&path).map(|text| Reply::Text(text.clone().map_err(Into::into)));
                record.missing = record.missing.take().or(text.is_none().then_some(path));
                return text;
            }
            Event::Solution(values) => {
                record.found += 1;
                record.waiting.extend((record.found > record.known).then_some(values));
            }
            Event::Message(text) => record.messages.push(text),
            // A run that was cut short says nothing about the end of the search.
            Event::End(_) if record.found >= record.wanted || record.missing.is_some() => {}
            Event::End(ending) => record.ending = Some(ending),
        }
        (record.found < record.wanted).then_some(Reply::GoOn)
    }

    fn tell(&self, event: Event) {
        self.ask(event);
    }
}

pub struct Replay {
    job: Job,
    record: Rc<RefCell<Record>>,
    /// How many messages have been passed on.
    reported: usize,
}

impl Replay {
    pub fn start(context: &mut Context, args: Vec<Value>) -> Result<Self, Value> {
        Ok(Self { job: Job::new(&args, context.interrupt_flag())?, record: Rc::default(), reported: 0 })
    }

    fn run(&mut self, context: &mut Context) {
        let (mut job, mut record) = (self.job.clone(), self.record.borrow_mut());
        let limits = &mut job.options.limits;
        limits.deadline = limits.deadline.into_iter().chain(context.deadline()).min();
        (record.known, record.found) = (record.known.max(record.found), 0);
        // Runs that start again would spend the time that is meant for better solutions.
        record.wanted = if job.is_intermediate { usize::MAX } else { record.known + 1 + record.known / 2 };
        drop(record);
        job.run(self.record.clone());
        let record = &mut *self.record.borrow_mut();
        record.messages.iter().skip(self.reported).for_each(|text| context.report(text));
        self.reported = self.reported.max(std::mem::take(&mut record.messages).len());
        if let Some(path) = record.missing.take() {
            let text = context.read_source(&path).map_err(|error| error.kind());
            record.files.insert(path, text);
        }
    }
}

impl Solutions for Replay {
    fn next_solution(&mut self, context: &mut Context) -> Result<Option<Vec<Value>>, Value> {
        loop {
            let mut record = self.record.borrow_mut();
            if let Some(values) = record.waiting.pop_front() {
                return Ok(Some(values));
            } else if let Some(ending) = &mut record.ending {
                return std::mem::replace(ending, Ok(None));
            }
            drop(record);
            self.run(context);
        }
    }

    fn is_finished(&self) -> bool {
        let record = self.record.borrow();
        record.waiting.is_empty() && record.ending == Some(Ok(None))
    }
}
