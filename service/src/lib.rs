//! Hornbeam as JSON: a request goes in, and events come out while it runs.
//!
//! The playground runs this in WebAssembly, and the Python package in a child process. Both are built from the same
//! sources as this crate, so the messages are no public format. `docs/architecture.md` lists them.
//!
//! ```
//! use std::sync::mpsc::channel;
//!
//! use hornbeam_service::{Host, Service};
//!
//! let (sender, events) = channel();
//! let mut service = Service::new(Host::new(move |event| _ = sender.send(event)));
//! service.handle(r#"{"do": "query", "text": "member(X, [a, b])"}"#);
//! service.handle(r#"{"do": "next"}"#);
//! assert!(events.try_iter().last().is_some_and(|event| event["text"] == "X = a"));
//! ```

#![warn(missing_debug_implementations)]

mod analyse;
mod files;
mod host;
mod problem;
mod prolog;
mod request;
mod solve;
mod terms;
mod views;

use std::fmt;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Waker};

pub use analyse::Project;
pub use host::Host;
use request::{Inbox, Request};

/// One Prolog with its open queries, and the means to solve models and to draw searches.
pub struct Service {
    host: Host,
    inbox: Rc<Inbox>,
    /// A query borrows its Prolog from one request to the next, and a browser cannot block in between. So the loop
    /// over the requests is a future, which holds those borrows while it waits.
    conversation: Pin<Box<dyn Future<Output = ()>>>,
}

impl fmt::Debug for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Service").finish_non_exhaustive()
    }
}

impl Service {
    /// A service with an empty program.
    pub fn new(host: Host) -> Self {
        let inbox = Rc::<Inbox>::default();
        let conversation = Box::pin(converse(host.clone(), inbox.clone()));
        Self { host, inbox, conversation }
    }

    /// Carries out one request. Its last event, and no other, has `"last": true`.
    pub fn handle(&mut self, request: &str) {
        match Request::parse(request) {
            Ok(request) => {
                self.host.files.add(request.files());
                self.inbox.put(request);
                _ = self.conversation.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            }
            Err(problem) => self.host.finish(Err(problem)),
        }
    }
}

async fn converse(host: Host, inbox: Rc<Inbox>) {
    let mut prolog = None;
    loop {
        let request = inbox.take().await;
        match request.verb() {
            "solve" => host.finish(solve::run(&host, &request)),
            "analyse" => host.finish(analyse::answer(&host, &request)),
            "split" => host.finish(Ok(prolog::split(request.text("text")))),
            "explain" => host.finish(solve::explain(&host, &request)),
            "tree" => host.finish(views::tree(&host, &request)),
            "compare" => host.finish(views::compare(&host, &request)),
            "logic" => host.finish(views::logic(&request)),
            _ => {
                let prolog = prolog.get_or_insert_with(|| prolog::start(&host));
                prolog::serve(prolog, &host, &inbox, &request, 0).await;
            }
        }
    }
}
