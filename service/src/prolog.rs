//! The requests `consult`, `query`, `next`, `close` and `split`.
//!
//! Queries nest, and `next` is about the latest one that is open. A request with `keep` first closes all but so many.
//! That is all that `close` does, and nothing else closes a query.

use std::io::{self, Write};

use clp_core::{Options, Prolog, Query};
use serde_json::{Map, Value as Json, json};

use crate::host::{Host, Reply};
use crate::problem::Problem;
use crate::request::{Inbox, Request};
use crate::terms;

/// One of Prolog's output streams. Output goes line by line, and each complaint as a whole.
struct Stream {
    host: Host,
    is_for_errors: bool,
    held: Vec<u8>,
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend(bytes);
        self.host.unbuffered = self.host.unbuffered.saturating_sub(bytes.len());
        if bytes.contains(&b'\n')
            || (self.host.unbuffered > 0 && !self.is_for_errors)
            || self.held.len() >= 1 << 10
        {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let whole = match str::from_utf8(&self.held) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => self.held.len(),
        };
        match &*String::from_utf8_lossy(&self.held[..whole]) {
            "" => {}
            text if self.is_for_errors => self.host.complain(text),
            text => self.host.output("output", text),
        }
        self.held.drain(..whole);
        Ok(())
    }
}

/// The host's files and limits, with no output.
pub fn options(host: &Host) -> Options {
    let (mut options, reader) = (Options::default(), host.clone());
    if host.disk.is_none() {
        options.use_files(host.files.clone());
    }
    if let Some(bytes) = host.memory {
        (options.stack_limit, options.database_limit) = (bytes, bytes);
    }
    options.read_source = Box::new(move |path| reader.read(path));
    options.argv = vec!["hornbeam".into()];
    options
}

pub fn start(host: &Host) -> Prolog {
    let stream = |is_for_errors| Box::new(Stream { host: host.clone(), is_for_errors, held: Vec::new() });
    let mut options = options(host);
    (options.output, options.errors) = (stream(false), stream(true));
    let mut prolog = Prolog::new(options);
    prolog.add_library(prolog_minizinc::library());
    (host.share_interrupt)(prolog.interrupt_flag());
    prolog
}

/// Returns once the request is done, which for a query is when it has been closed. `depth` queries are open.
pub async fn serve(prolog: &mut Prolog, host: &Host, inbox: &Inbox, request: &Request, depth: usize) {
    let reply = match request.verb() {
        "consult" => consult(prolog, request),
        "query" => match open(prolog, request) {
            Ok(query) => return converse(query, host, inbox, depth + 1).await,
            Err(problem) => Err(problem),
        },
        "close" => Ok(json!({ "type": "done" })),
        verb => Err(Problem::new(format!("the request `{verb}` has no meaning here"))),
    };
    // The reply says more than a failure to flush would.
    _ = prolog.flush();
    host.finish(reply);
}

/// Parts a text into its queries, which start with `?-`, and its clauses, each of which stays on its line.
pub fn split(text: &str) -> Json {
    let (mut clauses, mut queries, mut done) = (String::new(), Vec::new(), 0);
    for query in clp_core::queries(text) {
        clauses += &text[done..query.start];
        clauses.extend(text[query.clone()].chars().map(|letter| if letter == '\n' { letter } else { ' ' }));
        queries.push(text[query.start + "?-".len()..query.end].trim());
        done = query.end;
    }
    json!({ "type": "done", "clauses": clauses + &text[done..], "queries": queries })
}

fn consult(prolog: &mut Prolog, request: &Request) -> Reply {
    for name in request.texts("load") {
        let loaded = match request.files().find(|file| file.0 == name) {
            Some((_, text)) => prolog.consult_text(name, text),
            None => prolog.consult(name),
        };
        match loaded {
            // A script ends its own run, but what it has defined can still be asked about.
            Ok(()) | Err(clp_core::Error::Halt(_)) => {}
            Err(error) => return Err(Problem::of_goal(&error, "")),
        }
    }
    Ok(json!({ "type": "done" }))
}

fn open<'p>(prolog: &'p mut Prolog, request: &Request) -> Result<Query<'p>, Problem> {
    let text = request.text("text");
    let mut query = prolog.query(text).map_err(|error| Problem::of_goal(&error, text))?;
    for (name, value) in request.fields("bind") {
        let value = terms::from_json(value).ok_or_else(|| Problem::new(format!("{name} is no term")))?;
        if !query.bind(name, &value) {
            return Err(Problem::new(format!("the query has no variable {name}")));
        }
    }
    Ok(query)
}

async fn converse(mut query: Query<'_>, host: &Host, inbox: &Inbox, depth: usize) {
    host.finish(Ok(json!({ "type": "done" })));
    loop {
        let inner = inbox.take().await;
        match inner.verb() {
            _ if matches!(inner.size("keep"), Ok(Some(kept)) if kept < depth) => return inbox.put(inner),
            "next" => {
                let reply = next(&mut query, &inner);
                _ = query.flush();
                host.finish(reply);
            }
            _ => Box::pin(serve(query.prolog(), host, inbox, &inner, depth)).await,
        }
    }
}

/// The answer has `values` too, unless they cannot be had or its text is longer than `values_up_to`.
fn next(query: &mut Query, request: &Request) -> Reply {
    let longest = request.size("values_up_to")?.unwrap_or(usize::MAX);
    let Some(answer) = query.next().transpose().map_err(|error| Problem::of_goal(&error, ""))? else {
        return Ok(json!({ "type": "done" }));
    };
    let text = answer.to_string();
    let mut event =
        json!({ "type": "answer", "text": text, "residuals": answer.residuals, "more": !answer.is_last });
    if let Some(Ok(values)) = (text.len() <= longest).then(|| query.values()) {
        let values = values.into_iter().map(|(name, value)| (name, terms::to_json(&value)));
        event["values"] = values.collect::<Map<_, _>>().into();
    }
    Ok(event)
}
