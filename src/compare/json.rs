//! Comparisons as JSON: the figures for `--json`, and all that the page draws.

use serde_json::{Value, json};

use super::run::{Comparison, Run};
use super::sketch::Kept;
use super::steps::{Cause, StepThrough};
use super::table;
use super::wording::{self, Names};

/// The page draws a domain value by value up to this size.
const MOST_DRAWN_VALUES: u64 = 40;

pub fn figures(comparisons: &[Comparison]) -> Value {
    let Some((name, _)) = &comparisons[0].point else { return of_comparison(&comparisons[0]) };
    let points: Vec<_> = comparisons.iter().map(of_comparison).collect();
    json!({ "agree": comparisons.iter().all(Comparison::agrees), "parameter": name, "sweep": points })
}

fn of_comparison(comparison: &Comparison) -> Value {
    let mut object = json!({ "agree": comparison.agrees() });
    let runs = comparison.runs.iter().map(|run| of_run(run, comparison.space.is_some())).collect();
    object[if comparison.space.is_some() { "strategies" } else { "versions" }] = runs;
    if let Some(space) = comparison.space {
        object["space"] = number(space);
    }
    if let Some((_, value)) = comparison.point {
        object["value"] = value.into();
    }
    object
}

fn of_run(run: &Run, is_strategy: bool) -> Value {
    let mut object = json!({ "name": run.name, "complete": run.complete, "solutions": run.solutions });
    let counts = [
        ("nodes", run.statistics.nodes),
        ("failures", run.statistics.failures),
        ("leaves", run.statistics.leaves),
    ];
    counts.into_iter().filter(|_| is_strategy).for_each(|(name, count)| object[name] = count.into());
    object["seconds"] = run.seconds.into();
    let optional = [
        ("inferences", run.inferences.map(Value::from)),
        ("optimum", run.optimum.map(number)),
        ("covered", run.covered.filter(|_| !run.complete).map(Value::from)),
        ("estimated_seconds", run.projected(run.seconds).map(Value::from)),
    ];
    optional
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .for_each(|(name, value)| object[name] = value);
    object
}

/// A whole number is written without a fraction.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

pub fn page(comparisons: &[Comparison]) -> Value {
    let point = |comparison: &Comparison| {
        let run = |run: &Run| {
            let effort =
                if comparison.space.is_some() { run.statistics.nodes } else { run.inferences.unwrap_or(0) }
                    as f64;
            let tree = run
                .sketch
                .iter()
                .flat_map(|sketch| &sketch.kept)
                .map(|kept| of_node(kept, &comparison.names));
            json!({ "name": run.name, "complete": run.complete, "effort": run.projected(effort).unwrap_or(effort).min(1e300), "tree": tree.collect::<Value>() })
        };
        json!({
            "value": comparison.point.as_ref().map(|point| point.1),
            "heading": table::heading(comparison),
            "rows": table::rows(comparison),
            "notes": table::notes(comparison),
            "runs": comparison.runs.iter().map(run).collect::<Value>(),
            "branch": comparison.steps.as_ref().map(|steps| of_steps(steps, &comparison.names)),
        })
    };
    json!({
        "parameter": comparisons[0].point.as_ref().map(|point| &point.0),
        "measure": if comparisons[0].space.is_some() { "nodes" } else { "inferences" },
        "points": comparisons.iter().map(point).collect::<Value>(),
    })
}

fn of_node(kept: &Kept, names: &Names) -> Value {
    let Kept { node, below, solutions } = kept;
    json!({ "depth": node.depth, "label": names.atom(node.atom), "failed": node.failed, "below": below, "solutions": solutions })
}

fn of_steps(branch: &StepThrough, names: &Names) -> Value {
    let of_domain = |domain: &fd_solver::Domain| {
        let values = domain
            .size()
            .is_some_and(|size| size <= MOST_DRAWN_VALUES)
            .then(|| domain.values().map(|value| value.to_string()).collect::<Value>());
        json!({ "text": wording::domain(domain), "values": values })
    };
    let vars =
        branch.vars.iter().map(|(x, domain)| json!({ "name": names.var(*x), "domain": of_domain(domain) }));
    let steps = branch.steps.iter().map(|step| {
        let (kind, text) = match step.cause {
            Cause::Choice(atom) => ("choice", names.atom(atom)),
            Cause::Constraint(at) => ("constraint", names.constraints[&at].clone()),
        };
        let changes: Value = step.changes.iter().map(|(at, domain)| json!([at, of_domain(domain)])).collect();
        json!({ "kind": kind, "text": text, "failed": step.failed, "changes": changes })
    });
    json!({ "vars": vars.collect::<Value>(), "steps": steps.collect::<Value>(), "whole": branch.whole })
}
