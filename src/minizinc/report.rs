//! What `solve` prints, as `minizinc`'s text or as its stream of JSON messages.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use minizinc_front::{Error, Message, Section};
use serde_json::{Map, Value as Json, json};

use crate::report::Destination;

/// What a run has established, besides any solutions.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    AllSolutions,
    Optimal,
    Unsatisfiable,
    Unbounded,
    /// There are solutions, and there may be more or better ones.
    Satisfied,
    Unknown,
}

impl Verdict {
    pub fn of(complete: bool, solved: bool, optimises: bool) -> Self {
        match (complete, solved) {
            (true, true) if optimises => Self::Optimal,
            (true, true) => Self::AllSolutions,
            (true, false) => Self::Unsatisfiable,
            (false, true) => Self::Satisfied,
            (false, false) => Self::Unknown,
        }
    }
}

/// The lines that follow a solution and that give a verdict, where they are not the usual ones.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Marks {
    /// The line after each solution
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, aliases = ["soln-separator", "solution-separator"])]
    soln_sep: Option<String>,
    /// The line that says that the search is complete
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    search_complete_msg: Option<String>,
    /// The line that says that there is no solution
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, alias = "unsatisfiable-msg")]
    unsat_msg: Option<String>,
    /// The line that says that the objective improves without end
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    unbounded_msg: Option<String>,
    /// The line that says that the search ended without an answer
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    unknown_msg: Option<String>,
}

/// A mark and its line end. An empty mark takes no line.
fn line<'m>(mark: &'m Option<String>, usual: &'m str) -> [&'m str; 2] {
    let mark = mark.as_deref().unwrap_or(usual);
    [mark, if mark.is_empty() { "" } else { "\n" }]
}

pub struct Report {
    pub out: Destination,
    pub marks: Marks,
    pub json_stream: bool,
    /// When the run began, if times are to be printed.
    pub timed_from: Option<Instant>,
}

impl Report {
    pub fn new(out: Destination, json_stream: bool) -> Self {
        Self { out, marks: Marks::default(), json_stream, timed_from: None }
    }

    /// Prints `message` to a JSON stream, and else `text`.
    pub fn either(&mut self, text: &str, mut message: Json) -> io::Result<()> {
        if !self.json_stream {
            return self.out.write_all(text.as_bytes());
        }
        if let (Some(start), Some("solution" | "status")) = (self.timed_from, message["type"].as_str()) {
            message["time"] = (start.elapsed().as_millis() as u64).into();
        }
        writeln!(self.out, "{message}")
    }

    fn elapsed(&self) -> String {
        self.timed_from.map_or_else(String::new, |start| {
            format!("% time elapsed: {:.2} s\n", start.elapsed().as_secs_f64())
        })
    }

    pub fn solution(&mut self, sections: &[Section]) -> io::Result<()> {
        if self.json_stream {
            let mut output = Map::new();
            for Section { name, text, is_json, .. } in sections {
                let parsed = is_json.then(|| serde_json::from_str(text).ok()).flatten();
                output.insert(name.clone(), parsed.unwrap_or_else(|| text.as_str().into()));
            }
            if sections.iter().all(|section| section.name != "json") {
                output.insert(
                    "raw".into(),
                    sections.iter().map(|section| &*section.text).collect::<String>().into(),
                );
            }
            let names: Vec<_> = output.keys().cloned().collect();
            return self.either("", json!({ "type": "solution", "output": output, "sections": names }));
        }
        self.solution_text(sections.iter().map(|section| &*section.text))
    }

    pub fn solution_text<'t>(&mut self, parts: impl Iterator<Item = &'t str>) -> io::Result<()> {
        let mut line_is_open = false;
        for part in parts.filter(|part| !part.is_empty()) {
            self.out.write_all(part.as_bytes())?;
            line_is_open = !part.ends_with('\n');
        }
        let [mark, end] = line(&self.marks.soln_sep, "----------");
        write!(self.out, "{}{}{mark}{end}", if line_is_open { "\n" } else { "" }, self.elapsed())
    }

    pub fn verdict(&mut self, verdict: Verdict) -> io::Result<()> {
        let Marks { search_complete_msg, unsat_msg, unbounded_msg, unknown_msg, .. } = &self.marks;
        let ([mark, end], status) = match verdict {
            Verdict::AllSolutions => (line(search_complete_msg, "=========="), "ALL_SOLUTIONS"),
            Verdict::Optimal => (line(search_complete_msg, "=========="), "OPTIMAL_SOLUTION"),
            Verdict::Unsatisfiable => (line(unsat_msg, "=====UNSATISFIABLE====="), "UNSATISFIABLE"),
            Verdict::Unbounded => (line(unbounded_msg, "=====UNBOUNDED====="), "UNBOUNDED"),
            Verdict::Unknown => (line(unknown_msg, "=====UNKNOWN====="), "UNKNOWN"),
            Verdict::Satisfied => return Ok(()),
        };
        self.either(&format!("{mark}{end}{}", self.elapsed()), json!({ "type": "status", "status": status }))
    }

    /// The number of solutions, which is only a lower bound unless the search is `complete`.
    pub fn count(&mut self, count: u64, complete: bool) -> io::Result<()> {
        let text = if complete { format!("{count}\n") } else { format!("at least {count}\n") };
        self.either(&text, json!({ "type": "count", "solutions": count, "complete": complete }))
    }

    pub fn statistics(&mut self, statistics: Json) -> io::Result<()> {
        let lines = statistics
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n"));
        let text = lines.collect::<String>() + "%%%mzn-stat-end\n";
        self.either(&text, json!({ "type": "statistics", "statistics": statistics }))
    }
}

/// Prints an error or a warning about the model.
pub fn diagnose(error: &Error, as_warning: bool, json_stream: bool) {
    if !json_stream {
        let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        _ = writeln!(io::stderr(), "{}", if coloured { error.coloured() } else { error.to_string() });
        return;
    }
    let what = ["syntax error", "type error", "assertion failed"]
        .into_iter()
        .find(|it| error.message().starts_with(it));
    let mut message =
        json!({ "type": if as_warning { "warning" } else { "error" }, "what": what.unwrap_or("error") });
    if let Some(at) = error.location() {
        message["location"] = json!({
            "filename": at.file, "firstLine": at.line, "firstColumn": at.column, "lastLine": at.line, "lastColumn": at.column,
        });
    }
    message["message"] = error.message().into();
    _ = writeln!(io::stdout(), "{message}");
}

pub fn pass_on(message: Message, json_stream: bool, warns: bool) {
    _ = match message {
        Message::Warning(warning) if warns => return diagnose(&warning, true, json_stream),
        Message::Trace(text) => io::stderr().write_all(text.as_bytes()),
        Message::Output(text) if json_stream => {
            writeln!(io::stdout(), "{}", json!({ "type": "trace", "section": "default", "message": text }))
        }
        Message::Output(text) => io::stdout().write_all(text.as_bytes()),
        _ => Ok(()),
    };
}
