//! The figures of a comparison as rows and notes, and as text for a terminal.

use super::run::{Comparison, Run};
use super::wording::{duration, grouped};

/// The headings, and then a row for each run.
pub fn rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let (first, of_strategies) = (&comparison.runs[0], comparison.space.is_some());
    let optimises = comparison.runs.iter().any(|run| run.optimum.is_some());
    let result = if optimises { "best" } else { "solutions" };
    let headings: &[&str] = if of_strategies {
        &["strategy", result, "nodes", "failures", "leaves", "time", "saving"]
    } else {
        &["goal", result, "inferences", "time", "saving"]
    };
    let effort =
        |run: &Run| if of_strategies { run.statistics.nodes } else { run.inferences.unwrap_or(0) } as f64;
    let row = |run: &Run| {
        let result = if optimises {
            run.optimum.map_or("none".into(), |best| best.to_string())
        } else {
            grouped(run.solutions as f64)
        };
        let mut cells = vec![
            format!("{}{}", run.name, if run.complete { "" } else { " *" }),
            result,
            grouped(effort(run)),
        ];
        if of_strategies {
            cells.extend([run.statistics.failures, run.statistics.leaves].map(|count| grouped(count as f64)));
        }
        let (sign, baseline) = match first.projected(effort(first)) {
            Some(projected) => ("~", projected),
            None => (if first.complete { "" } else { ">" }, effort(first)),
        };
        let saving = baseline.max(1.0) / effort(run).max(1.0);
        let saving = if saving < 100.0 { format!("{saving:.1}") } else { grouped(saving) };
        cells.extend([
            duration(run.seconds),
            if run.complete { format!("{sign}{saving}x") } else { String::new() },
        ]);
        cells
    };
    [headings.iter().map(|&heading| heading.into()).collect()]
        .into_iter()
        .chain(comparison.runs.iter().map(row))
        .collect()
}

/// What the reader should know besides the rows.
pub fn notes(comparison: &Comparison) -> Vec<String> {
    let mut notes = Vec::new();
    for run in comparison.runs.iter().filter(|run| !run.complete) {
        notes.push(match run.covered.zip(run.projected(run.seconds)) {
            Some((covered, seconds)) => {
                let percent = if covered < 1e-4 {
                    format!("{:.1e}", 100.0 * covered)
                } else {
                    format!("{:.2}", 100.0 * covered)
                };
                format!(
                    "* {} hit the time limit with {percent}% of the space covered; estimated time: {}",
                    run.name,
                    duration(seconds)
                )
            }
            None => format!("* {} hit the time limit", run.name),
        });
    }
    let measure = if comparison.space.is_some() { "nodes" } else { "inferences" };
    notes.push(format!("The saving is in {measure}, over {}.", comparison.runs[0].name));
    match comparison.runs.iter().filter(|run| run.complete).count() {
        0 | 1 => {}
        _ if !comparison.agrees() => notes.push("The complete runs DISAGREE.".into()),
        _ if comparison.space.is_some() => notes.push("The complete runs agree.".into()),
        _ => notes.push("The complete runs have the same number of solutions.".into()),
    }
    notes
}

pub fn heading(comparison: &Comparison) -> String {
    let point = comparison.point.as_ref().map(|(name, value)| format!("{name} = {value}"));
    let space = comparison.space.map(|space| match space {
        0.0 => "nothing was labeled, so the strategies do not differ".into(),
        _ => format!("search space: {} assignments", grouped(space)),
    });
    point.into_iter().chain(space).collect::<Vec<_>>().join(", ")
}

pub fn render(comparison: &Comparison) -> String {
    let rows = rows(comparison);
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cell = |(column, text): (usize, &String)| {
            if column == 0 { format!("{text:0$}", width(0)) } else { format!("  {text:>0$}", width(column)) }
        };
        row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned()
    };
    let heading = Some(heading(comparison)).filter(|heading| !heading.is_empty());
    heading
        .into_iter()
        .chain(rows.iter().map(line))
        .chain(notes(comparison))
        .map(|line| line + "\n")
        .collect()
}
