//! What the service needs of the program around it.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, io};

use serde_json::{Value as Json, json};

use crate::files::Texts;
use crate::problem::Problem;

/// The last event of a request, or why it failed.
pub(crate) type Reply = Result<Json, Problem>;
type Read = Rc<dyn Fn(&Path) -> io::Result<String>>;

/// Where events go, and where files come from.
#[derive(Clone)]
pub struct Host {
    send: Rc<dyn Fn(Json)>,
    pub(crate) files: Rc<Texts>,
    /// Nothing if the only files are those that came with requests.
    pub(crate) disk: Option<Read>,
    pub(crate) share_interrupt: Rc<dyn Fn(Arc<AtomicBool>)>,
    /// The bytes for Prolog's stacks, and as many for its database, if they are not the usual limits.
    pub(crate) memory: Option<usize>,
    /// How many bytes of Prolog's output go out as they are written. The rest goes line by line.
    pub(crate) unbuffered: usize,
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").finish_non_exhaustive()
    }
}

impl Host {
    /// Gives each event to `send`. Programs see only the files that come with requests, and those that they write.
    pub fn new(send: impl Fn(Json) + 'static) -> Self {
        let (files, disk, memory, unbuffered) = Default::default();
        Self { send: Rc::new(send), files, disk, share_interrupt: Rc::new(drop), memory, unbuffered }
    }

    /// Lets programs reach the operating system's files. `read` gives the text of a source.
    #[must_use]
    pub fn with_disk(self, read: impl Fn(&Path) -> io::Result<String> + 'static) -> Self {
        Self { disk: Some(Rc::new(read)), ..self }
    }

    /// Limits Prolog's stacks to so many bytes, and its database to as many.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Sends the first so many bytes of Prolog's output at once, with no wait for the end of a line.
    #[must_use]
    pub fn with_unbuffered_output(self, bytes: usize) -> Self {
        Self { unbuffered: bytes, ..self }
    }

    /// Gives `receive` the flag that interrupts Prolog, once there is one.
    #[must_use]
    pub fn with_interrupt(self, receive: impl Fn(Arc<AtomicBool>) + 'static) -> Self {
        Self { share_interrupt: Rc::new(receive), ..self }
    }

    pub(crate) fn read(&self, path: &Path) -> io::Result<String> {
        match (self.files.text(path), &self.disk) {
            (Err(_), Some(read)) => read(path),
            (text, _) => text,
        }
    }

    pub(crate) fn send(&self, event: Json) {
        (self.send)(event);
    }

    pub(crate) fn output(&self, stream: &str, text: &str) {
        self.send(json!({ "type": "output", "stream": stream, "text": text }));
    }

    /// Passes on what Prolog or the compiler has written to the error stream.
    pub(crate) fn complain(&self, text: &str) {
        match Problem::of_complaint(text, &|file| self.read(Path::new(file)).ok()) {
            Some(problem) => self.send(problem.event()),
            None => self.output("error", text),
        }
    }

    pub(crate) fn finish(&self, reply: Reply) {
        let mut event = reply.unwrap_or_else(Problem::event);
        event["last"] = true.into();
        self.send(event);
    }
}
