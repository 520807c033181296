//! Reads the last solution in the output of an earlier run.
//!
//! The data may have changed since, so the values are not held to the declarations. They are brought into the form of JSON,
//! with an object for an array that has labels, and `eval::start` takes what still fits.

use std::rc::Rc;

use serde_json::{Map, Value as Json, json};

use crate::error::{Fault, Result, fail};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Definition, Expr, ExprKind, Item, Numbers};

const HINT: &str = "a warm start is the output of a run with `--output-mode dzn` or `--output-mode json`";

/// The value of each name, and the name of the file.
pub(crate) struct Start {
    pub values: Map<String, Json>,
    pub file: String,
}

pub(crate) fn read(name: &str, text: &str, sources: &mut Sources) -> Result<Start> {
    let text = Rc::new(last_streamed(text).unwrap_or_else(|| last_printed(text)));
    let file = sources.add(name.into(), text.clone());
    let values = if text.trim_start().starts_with('{') {
        serde_json::from_str(&text)
            .map_err(|error| Fault::new(format!("{name} is not a JSON object: {error}")))
    } else {
        assignments(&text, file)
    };
    match values.map_err(|fault| fault.hint(HINT))? {
        values if values.is_empty() => {
            Err(Fault::new(format!("{name} has no solution to start from")).hint(HINT))
        }
        values => Ok(Start { values, file: name.into() }),
    }
}

/// The text of the last solution, if this is a JSON stream.
fn last_streamed(text: &str) -> Option<String> {
    let mut messages = text.lines().rev().filter_map(|line| serde_json::from_str::<Json>(line).ok());
    let output = messages.find(|it| it["type"] == "solution" && it["output"].is_object())?["output"].take();
    let section = ["json", "dzn", "raw"].iter().find_map(|name| output.get(name))?;
    Some(section.as_str().map_or_else(|| section.to_string(), str::to_owned))
}

/// The text with empty lines for all but its last whole solution, so that a fault keeps its place.
fn last_printed(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let mut ends = (0..lines.len()).filter(|&at| lines[at].trim() == "----------");
    let (end, start) = (ends.next_back().unwrap_or(lines.len()), ends.next_back().map_or(0, |at| at + 1));
    let is_kept = |at: usize| at >= start && !lines[at].starts_with("=====") && !lines[at].starts_with('%');
    (0..end).flat_map(|at| [if is_kept(at) { lines[at] } else { "" }, "\n"]).collect()
}

fn assignments(text: &str, file: u32) -> Result<Map<String, Json>> {
    let assignment = |item: Result<Item>| match item? {
        Item::Assignment(name, _, Definition::Expr(value)) => Ok((name.to_string(), plain(&value)?)),
        _ => fail!(Span { file, start: 0, end: 0 }, "a warm start has only assignments"),
    };
    crate::syntax::items(text, file).map(assignment).collect()
}

/// The text of an integer or a case.
pub(crate) fn label(value: &Json) -> String {
    match (value, value.get("c").and_then(Json::as_str), value.get("e"), value.get("i")) {
        (Json::String(text), ..) => text.replace('\'', ""),
        (_, Some(constructor), Some(argument), _) => format!("{constructor}({})", label(argument)),
        (_, _, Some(name), Some(position)) => format!("to_enum({},{position})", label(name)),
        (_, _, Some(name), _) => label(name),
        _ => value.to_string(),
    }
}

fn nested(sizes: &[usize], mut items: Vec<Json>) -> Json {
    for &size in sizes.iter().skip(1).rev() {
        items = items.chunks(size.max(1)).map(Json::from).collect();
    }
    items.into()
}

/// Turns the lists at this depth into objects. One integer stands for itself and those after it.
fn give_labels(array: &mut Json, depth: usize, labels: &[Json]) {
    match (array, labels) {
        (Json::Array(rows), _) if depth > 0 => {
            rows.iter_mut().for_each(|row| give_labels(row, depth - 1, labels));
        }
        (array, [Json::Number(first)]) => {
            let items = array.as_array_mut().map(std::mem::take).unwrap_or_default();
            *array =
                (first.as_i64().unwrap_or(1)..i64::MAX).map(|index| index.to_string()).zip(items).collect();
        }
        (array, _) => {
            if let Some(items) =
                array.as_array_mut().filter(|items| items.len() == labels.len()).map(std::mem::take)
            {
                *array = labels.iter().map(label).zip(items).collect();
            }
        }
    }
}

fn plain(expr: &Expr) -> Result<Json> {
    let all = |exprs: &[Expr]| exprs.iter().map(plain).collect::<Result<Vec<_>>>();
    Ok(match &expr.kind {
        ExprKind::Absent => Json::Null,
        ExprKind::Anonymous => json!({}),
        ExprKind::Bool(truth) => (*truth).into(),
        ExprKind::Int(value) => (*value).into(),
        ExprKind::Float(value) => (*value).into(),
        ExprKind::Str(text) | ExprKind::Name(text) => (**text).into(),
        ExprKind::Set(members) => json!({ "set": all(members)? }),
        ExprKind::Chain(low, rest) if matches!(rest[..], [("..", _)]) => {
            json!({ "set": [[plain(low)?, plain(&rest[0].1)?]] })
        }
        ExprKind::Chain(..) if expr.operands("union").len() > 1 => {
            let sets = expr.operands("union").into_iter().map(plain).collect::<Result<Vec<_>>>()?;
            json!({ "set": sets.iter().filter_map(|it| it["set"].as_array()).flatten().collect::<Vec<_>>() })
        }
        ExprKind::Array(sizes, items) => nested(sizes, all(items)?),
        ExprKind::Numbers(sizes, numbers) => match &**numbers {
            Numbers::Ints(ints) => nested(sizes, ints.iter().map(|&it| it.into()).collect()),
            Numbers::Floats(floats) => nested(sizes, floats.iter().map(|&it| it.into()).collect()),
        },
        ExprKind::Tuple(fields) => all(fields)?.into(),
        ExprKind::Record(fields) => {
            fields.iter().map(|(name, value)| Ok((name.to_string(), plain(value)?))).collect::<Result<_>>()?
        }
        ExprKind::Labelled(matrix, labels) => {
            let mut matrix = plain(matrix)?;
            give_labels(&mut matrix, 1, &all(&labels[1])?);
            give_labels(&mut matrix, 0, &all(&labels[0])?);
            matrix
        }
        ExprKind::Keyed(keys, items) if keys.len() == items.len() => {
            let mut array = json!({});
            for (key, item) in all(keys)?.iter().zip(all(items)?) {
                let indices = key.as_array().map_or(std::slice::from_ref(key), Vec::as_slice);
                let place = indices.iter().try_fold(&mut array, |part, index| {
                    Some(part.as_object_mut()?.entry(label(index)).or_insert(json!({})))
                });
                place.into_iter().zip([item]).for_each(|(place, item)| *place = item);
            }
            array
        }
        ExprKind::Keyed(first, items) => {
            let mut array = all(items)?.into();
            give_labels(&mut array, 0, &all(first)?);
            array
        }
        ExprKind::Call(name, arguments) => {
            match (&**name, &arguments.iter().map(|it| plain(&it.value)).collect::<Result<Vec<_>>>()?[..]) {
                ("-", [value]) => value.as_i64().map_or(json!({}), |it| it.saturating_neg().into()),
                ("to_enum", [name, position]) => json!({ "e": name, "i": position }),
                (name, [sets @ .., Json::Array(items)]) if name.starts_with("array") => reshaped(sets, items),
                (name, [argument]) => json!({ "c": name, "e": argument }),
                _ => fail!(expr.span, "a warm start has only plain values"),
            }
        }
        _ => fail!(expr.span, "a warm start has only plain values"),
    })
}

/// A call of `array2d` or the like. Unless its index sets are ranges of integers, it stays a flat list.
fn reshaped(sets: &[Json], items: &[Json]) -> Json {
    let size = |set: &Json| {
        let [first, last] = [0, 1].map(|end| set["set"][0][end].as_i64());
        usize::try_from(last?.checked_sub(first?)?.checked_add(1)?).ok()
    };
    let sizes: Option<Vec<usize>> = sets.iter().map(size).collect();
    let Some(mut array) = sizes.map(|sizes| nested(&sizes, items.into())) else { return items.into() };
    sets.iter()
        .enumerate()
        .rev()
        .for_each(|(depth, set)| give_labels(&mut array, depth, &[set["set"][0][0].clone()]));
    array
}
