//! `hornbeam lsp`: a language server on the standard streams.
//!
//! It keeps nothing but the texts that are open. Each question analyses its file afresh, which takes milliseconds.

mod answers;
mod documents;

use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;

use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::{Value as Json, json};

use crate::check::ReadingArgs;
use crate::report::Failure;
use documents::Documents;

#[derive(clap::Args)]
pub struct LspArgs {
    /// Talk on the standard streams, as it always does. Some editors pass this
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

pub fn serve(args: LspArgs) -> ExitCode {
    let (connection, threads) = Connection::stdio();
    match converse(connection, Documents::new(args.reading)) {
        Ok(true) => threads.join().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS),
        Ok(false) => ExitCode::FAILURE,
        Err(error) => Failure::from(error.to_string()).exit(1),
    }
}

/// Returns whether the editor asked the server to shut down before it left.
fn converse(connection: Connection, documents: Documents) -> Outcome<bool> {
    let (id, _) = connection.initialize_start()?;
    let server = json!({ "name": "hornbeam", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": answers::capabilities(), "serverInfo": server }))?;
    let (mut published, mut is_stale) = (BTreeMap::new(), false);
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => return Ok(true),
            Message::Request(request) => {
                let response = match answers::answer(&documents, &request.method, &request.params) {
                    Some(result) => Response::new_ok(request.id, result),
                    None => Response::new_err(request.id, ErrorCode::MethodNotFound as i32, request.method),
                };
                connection.sender.send(response.into())?;
            }
            Message::Notification(Notification { method, .. }) if method == "exit" => break,
            Message::Notification(Notification { method, params }) => {
                is_stale |= documents.note(&method, &params);
            }
            Message::Response(_) => {}
        }
        // Of a burst of keys, only the last is worth diagnosing.
        if is_stale && connection.receiver.is_empty() {
            is_stale = false;
            publish(&connection, answers::diagnostics(&documents), &mut published)?;
        }
    }
    Ok(false)
}

/// Sends the faults of each file, and withdraws those of files that no longer have any.
fn publish(connection: &Connection, now: answers::Faults, published: &mut answers::Faults) -> Outcome<()> {
    let gone =
        published.keys().filter(|uri| !now.contains_key(*uri)).map(|uri| (uri, Json::Array(Vec::new())));
    for (uri, faults) in gone.chain(now.iter().map(|(uri, faults)| (uri, faults.clone().into()))) {
        let params = json!({ "uri": uri, "diagnostics": faults });
        connection.sender.send(Notification::new("textDocument/publishDiagnostics".into(), params).into())?;
    }
    *published = now;
    Ok(())
}
