//! Why a model has no solution, and what it would take to have one.

use std::fmt;
use std::time::Duration;

use fd_solver::clock::Instant;
use serde_json::{Map, Value as Json, json};

use crate::compiler::Compiler;
use crate::error::Error;
use crate::instance::{Instance, Origin};

/// A core need not be minimal, so the verdict waits no longer than this for it to shrink.
const CORE_TIME: Duration = Duration::from_secs(3);

/// What to ask of a model that has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Which constraints cannot all hold, though they could without any one of them?
    Conflict,
    /// Which are the fewest constraints to drop for a solution?
    Repair,
}

/// The answer to a [`Question`]. It is displayed as a heading, and the constraints by their places in the model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// What was asked.
    pub question: Question,
    /// `None` if there is no answer. A conflict has none if the declarations alone have no solution.
    pub constraints: Option<Vec<Origin>>,
    /// Whether it is proved that each is needed, and of a repair that fewer will not do.
    pub is_minimal: bool,
    is_late: bool,
}

impl Compiler {
    /// Compiles a model that has no solution with its constraints kept apart, and answers a question about it within the
    /// [limits](Self::limits).
    ///
    /// # Errors
    ///
    /// As for [`compile`](Self::compile), but not at the limits.
    pub fn explain(&self, question: Question) -> Result<Explanation, Error> {
        let limits = self.given_limits();
        let found = self.compile_apart()?.and_then(|instance| {
            let (model, groups) = (instance.model(), instance.constraint_groups());
            let (found, is_minimal) = match question {
                Question::Conflict => {
                    fd_solver::minimal_conflict(model, &groups, limits).map(|it| (it.groups, it.minimal))?
                }
                Question::Repair => {
                    fd_solver::smallest_repair(model, &groups, limits).map(|it| (it.groups, it.fewest))?
                }
            };
            Some((
                found.into_iter().filter_map(|group| instance.origin(groups[group][0])).collect(),
                is_minimal,
            ))
        });
        let (constraints, is_minimal) = found.unzip();
        Ok(Explanation {
            question,
            constraints,
            is_minimal: is_minimal == Some(true),
            is_late: limits.reached(),
        })
    }

    /// For an instance of this compiler's that has no solution: the texts of those arguments of `assume` that are enough
    /// for that. `None` if it assumes nothing.
    pub fn core(&self, instance: &Instance) -> Option<Vec<String>> {
        let all = Some(instance.assumed(|_| true)).filter(|all| !all.is_empty())?;
        let mut limits = self.given_limits().clone();
        limits.deadline = limits.deadline.into_iter().chain([Instant::now() + CORE_TIME]).min();
        let shrunk =
            self.clone().limits(limits.clone()).compile_apart().ok().flatten().and_then(|instance| {
                let origin = |group: &[usize]| instance.causes[group[0]].origin;
                let mut groups = instance.constraint_groups();
                groups.retain(|group| instance.assumptions.iter().any(|it| it.origin == origin(group)));
                let core = fd_solver::minimal_conflict(instance.model(), &groups, &limits)?.groups;
                Some(instance.assumed(|id| core.iter().any(|&group| origin(&groups[group]) == id)))
            });
        Some(shrunk.unwrap_or(all))
    }
}

impl Instance {
    /// The texts of the assumptions whose origin is wanted.
    fn assumed(&self, is_wanted: impl Fn(Option<u32>) -> bool) -> Vec<String> {
        let wanted = self.assumptions.iter().filter(|it| is_wanted(it.origin));
        wanted.map(|it| on_one_line(self.sources.text(it.span)) + &it.subscript).collect()
    }
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Explanation {
    /// The message that `hornbeam solve --json-stream` prints for it.
    pub fn json(&self) -> String {
        let constraints = self.constraints.iter().flatten().map(|origin| {
            let indices: Map<_, _> =
                origin.indices.iter().map(|it| (it.0.clone(), it.1.as_str().into())).collect();
            let data: Map<_, _> =
                origin.data.iter().map(|it| (it.0.clone(), it.1.as_deref().into())).collect();
            json!({
                "filename": origin.location.file, "line": origin.location.line, "text": origin.text,
                "name": origin.name, "indices": indices, "data": data,
            })
        });
        let kind = if self.question == Question::Conflict { "conflict" } else { "repair" };
        json!({ "type": kind, "minimal": self.is_minimal, "constraints": constraints.collect::<Json>() })
            .to_string()
    }

    fn heading(&self) -> &'static str {
        match (self.question, self.constraints.as_deref(), self.is_minimal) {
            (Question::Conflict, None, _) if self.is_late => "Time ran out before a conflict was found.",
            (Question::Conflict, None, _) => "No conflict was found.",
            (Question::Conflict, Some([]), _) => "The declarations alone have no solution.",
            (Question::Conflict, _, true) => {
                "These constraints cannot all hold, and each of them is needed for that:"
            }
            (Question::Conflict, ..) => {
                "These constraints cannot all hold. Time ran out, so the set may not be minimal:"
            }
            (_, None, _) if self.is_late => "Time ran out before a repair was found.",
            (_, None, _) => "No repair was found: it takes more than dropping constraints.",
            (_, Some([]), _) => "No constraint has to be dropped.",
            (_, _, true) => "There is a solution without these constraints, and fewer will not do:",
            _ => "There is a solution without these constraints. Time ran out, so fewer may do:",
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.heading())?;
        let mut places: Vec<Vec<&Origin>> = Vec::new();
        for origin in self.constraints.iter().flatten() {
            match places
                .iter_mut()
                .find(|it| (&it[0].location, &it[0].name) == (&origin.location, &origin.name))
            {
                Some(place) => place.push(origin),
                None => places.push(vec![origin]),
            }
        }
        places.iter().try_for_each(|place| write_place(f, place))
    }
}

/// Writes the constraints that one piece of the model stands for: its text, their indices, and the data that all read.
fn write_place(f: &mut fmt::Formatter<'_>, origins: &[&Origin]) -> fmt::Result {
    let Origin { location, text, name, data, .. } = origins[0];
    write!(f, "{}:{}: {}", location.file, location.line, on_one_line(text))?;
    name.iter().try_for_each(|name| write!(f, "  \"{name}\""))?;
    let common: Vec<_> =
        data.iter().filter(|datum| origins.iter().all(|it| it.data.contains(datum))).collect();
    let outer = |origin: &Origin| origin.indices.split_last().map(|it| it.1.to_vec());
    let rows: Vec<_> = origins.chunk_by(|a, b| a.data == b.data && outer(a) == outer(b)).collect();
    for row in &rows {
        let own = listed(row[0].data.iter().filter(|datum| !common.contains(datum)));
        match indices(row) {
            indices if rows.len() > 1 => {
                write!(f, "\n    {indices}{}{own}", if own.is_empty() { "" } else { ": " })?;
            }
            indices if indices.is_empty() => {}
            indices => write!(f, "  ({indices})")?,
        }
    }
    if common.is_empty() { writeln!(f) } else { writeln!(f, "\n    with {}", listed(common.into_iter())) }
}

fn listed<'d>(data: impl Iterator<Item = &'d (String, Option<String>)>) -> String {
    let shown =
        data.map(|(name, value)| value.as_ref().map_or(name.clone(), |value| format!("{name} = {value}")));
    shown.collect::<Vec<_>>().join(", ")
}

/// Such as `n = 3, d in {1..4, 9}`, for constraints that differ only in their last index.
fn indices(row: &[&Origin]) -> String {
    let mut parts: Vec<_> = row[0].indices.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if let Some((part, (name, _))) = parts.last_mut().zip(row[0].indices.last()).filter(|_| row.len() > 1) {
        let values: Vec<&str> = row.iter().filter_map(|it| Some(&*it.indices.last()?.1)).collect();
        let number = |text: &str| text.parse::<i128>().ok();
        let runs = values.chunk_by(|a, b| number(a).is_some() && number(a).map(|it| it + 1) == number(b));
        let runs = runs.map(|run| {
            if let [first, _, .., last] = run { format!("{first}..{last}") } else { run.join(", ") }
        });
        *part = format!("{name} in {{{}}}", runs.collect::<Vec<_>>().join(", "));
    }
    parts.join(", ")
}
