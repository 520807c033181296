//! One call of `solve_(Sources, Data, Settings, Values, Facts)`.
//!
//! The model is compiled and searched on a thread of its own, so that the search can wait between two solutions while
//! Prolog goes on. Only one of the two threads works at a time.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use clp_core::{Context, Solutions, Value};
use fd_solver::Limits;

use crate::job::{Event, Job, Line, Reply, unplaced};

const STACK_BYTES: usize = 16 << 20;
/// How often Prolog's thread looks at its own limits while it waits.
const GLANCE: Duration = Duration::from_millis(5);

struct Channels {
    events: Sender<Event>,
    replies: Receiver<Reply>,
}

impl Line for Channels {
    fn ask(&self, event: Event) -> Option<Reply> {
        self.events.send(event).ok().and_then(|()| self.replies.recv().ok())
    }

    fn tell(&self, event: Event) {
        _ = self.events.send(event);
    }
}

pub struct Call {
    /// Nothing once the job has ended. Dropping it ends a job that waits.
    replies: Option<Sender<Reply>>,
    events: Receiver<Event>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Call {
    pub fn start(_: &mut Context, args: Vec<Value>) -> Result<Self, Value> {
        let ((replies, replied), (sender, events), stop) =
            (channel(), channel(), Arc::<AtomicBool>::default());
        let job = Job::new(&args, stop.clone())?;
        let thread = Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                if replied.recv().is_ok() {
                    job.run(Rc::new(Channels { events: sender, replies: replied }));
                }
            })
            .map_err(|_| Value::error(Value::term("resource_error", [Value::term("threads", [])])))?;
        Ok(Self { replies: Some(replies), events, stop, thread: Some(thread) })
    }

    fn reply(&self, reply: Reply) {
        // A job that has died is noticed by its silence.
        _ = self.replies.as_ref().map(|replies| replies.send(reply));
    }
}

impl Solutions for Call {
    fn next_solution(&mut self, context: &mut Context) -> Result<Option<Vec<Value>>, Value> {
        let mut limits = Limits::default();
        (limits.deadline, limits.interrupt) = (context.deadline(), Some(context.interrupt_flag()));
        self.reply(Reply::GoOn);
        while !limits.reached() {
            match self.events.recv_timeout(GLANCE) {
                Ok(Event::Read(path)) => self.reply(Reply::Text(context.read_source(&path))),
                Ok(Event::Message(text)) => context.report(&text),
                Ok(Event::Solution(values)) => return Ok(Some(values)),
                Ok(Event::End(last)) => {
                    self.replies = None;
                    return last;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(unplaced("internal error: the search has died"));
                }
            }
        }
        // The machine raises the error for its limit.
        Ok(None)
    }

    fn is_finished(&self) -> bool {
        self.replies.is_none()
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.replies = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}
