//! `--explain`: a minimal set of constraints that conflict.

use fd_solver::Limits;
use minizinc_front::{Compiler, Origin};
use serde_json::json;

use super::report::Report;
use crate::report::Failure;

fn line(origin: &Origin) -> String {
    let text: Vec<_> = origin.text.split_whitespace().collect();
    let mut line = format!("{}:{}: {}", origin.location.file, origin.location.line, text.join(" "));
    line.extend(origin.name.as_ref().map(|name| format!("  \"{name}\"")));
    let indices: Vec<_> = origin.indices.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if indices.is_empty() { line } else { format!("{line}  ({})", indices.join(", ")) }
}

/// Compiles a model that has no solution again, with its constraints kept apart, and says why it has none.
pub fn explain(compiler: &mut Compiler, limits: &Limits, report: &mut Report) -> Result<(), Failure> {
    let instance = match compiler.keep_constraints(true).on_message(|_| {}).compile() {
        Err(error) if error.is_stopped() => None,
        compiled => Some(compiled?),
    };
    let found = instance.and_then(|instance| {
        let groups = instance.constraint_groups();
        let conflict = fd_solver::minimal_conflict(instance.model(), &groups, limits)?;
        let origins = conflict.groups.iter().filter_map(|&group| instance.origin(groups[group][0]));
        Some((origins.collect::<Vec<_>>(), conflict.minimal))
    });
    let heading = match &found {
        None => "Time ran out before a conflict was found.",
        Some((origins, _)) if origins.is_empty() => "The declarations alone have no solution.",
        Some((_, true)) => "These constraints cannot all hold, and each of them is needed for that:",
        Some((_, false)) => "These constraints cannot all hold. Time ran out, so the set may not be minimal:",
    };
    let (origins, minimal) = found.unwrap_or_default();
    let text: String =
        [heading.to_owned()].into_iter().chain(origins.iter().map(line)).map(|line| line + "\n").collect();
    let constraints = origins.iter().map(|origin| {
        let indices: serde_json::Map<_, _> =
            origin.indices.iter().map(|it| (it.0.clone(), it.1.as_str().into())).collect();
        json!({
            "filename": origin.location.file, "line": origin.location.line, "text": origin.text,
            "name": origin.name, "indices": indices,
        })
    });
    Ok(report.either(
        &text,
        json!({ "type": "conflict", "minimal": minimal, "constraints": constraints.collect::<Vec<_>>() }),
    )?)
}
