//! Terms to and from MiniZinc's JSON, which the compiler fits to the declared types and index sets.

use clp_core::Value;
use serde_json::{Map, Value as Json, json};

/// A longer range within a set stays a range in a solution.
const MOST_EXPANDED: i64 = 100_000;

fn wrong(expected: &str, culprit: &Value) -> Value {
    Value::error(Value::term("type_error", [Value::term(expected, []), culprit.clone()]))
}

/// The name and the value in `Name = Value` or `Name - Value`.
pub fn field(pair: &Value) -> Result<(String, Json), Value> {
    match pair {
        Value::Compound(sign, args) if sign == "=" || sign == "-" => match &args[..] {
            [Value::Atom(name), value] => Ok((name.clone(), to_json(value)?)),
            _ => Err(wrong("Name = Value", pair)),
        },
        _ => Err(wrong("Name = Value", pair)),
    }
}

fn to_json(value: &Value) -> Result<Json, Value> {
    Ok(match value {
        Value::Integer(value) => json!(value),
        Value::Float(value) if value.is_finite() => json!(value),
        Value::String(text) => json!(text),
        Value::Atom(name) => match &**name {
            "true" | "false" => json!(name == "true"),
            "<>" => Json::Null,
            "{}" => json!({ "set": [] }),
            _ => json!(name),
        },
        Value::List(items) => items.iter().map(to_json).collect::<Result<_, _>>()?,
        Value::Compound(name, args) => match (&**name, &args[..]) {
            ("set", [Value::List(members)]) => set(members)?,
            ("..", [_, _]) => set([value])?,
            ("{}", [members]) => set(between_commas(members))?,
            ("record", [Value::List(pairs)]) => {
                pairs.iter().map(field).collect::<Result<Map<_, _>, _>>()?.into()
            }
            (_, [Value::Atom(inner)]) => json!({ "c": name, "e": { "e": inner } }),
            (_, [inner]) => json!({ "c": name, "e": to_json(inner)? }),
            _ => return Err(wrong("minizinc_value", value)),
        },
        _ => return Err(wrong("minizinc_value", value)),
    })
}

fn between_commas(mut rest: &Value) -> Vec<&Value> {
    let mut items = Vec::new();
    while let Value::Compound(name, args) = rest
        && let (",", [first, others]) = (&**name, &args[..])
    {
        items.push(first);
        rest = others;
    }
    items.push(rest);
    items
}

fn set<'a>(members: impl IntoIterator<Item = &'a Value>) -> Result<Json, Value> {
    let member = |member: &Value| match member {
        Value::Compound(name, ends) if name == ".." && ends.len() == 2 => ends.iter().map(to_json).collect(),
        _ => to_json(member),
    };
    Ok(json!({ "set": members.into_iter().map(member).collect::<Result<Json, _>>()? }))
}

pub fn pair(name: &str, value: Value) -> Value {
    Value::term("=", [Value::term(name, []), value])
}

pub fn to_value(json: &Json) -> Value {
    match json {
        Json::Null => Value::term("<>", []),
        Json::Bool(truth) => Value::Atom(truth.to_string()),
        Json::Number(number) => {
            number.as_i64().map_or_else(|| Value::Float(number.as_f64().unwrap_or(f64::NAN)), Value::Integer)
        }
        Json::String(text) => Value::String(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(to_value).collect()),
        Json::Object(fields) => match (fields.len(), fields.get("set"), fields.get("c"), fields.get("e")) {
            (1, Some(Json::Array(members)), ..) => Value::term("set", [Value::List(members_of(members))]),
            (1, .., Some(Json::String(name))) => Value::term(name, []),
            (2, _, Some(Json::String(name)), Some(inner)) => Value::term(name, [to_value(inner)]),
            _ => {
                let pairs = fields.iter().map(|(name, value)| pair(name, to_value(value)));
                Value::term("record", [Value::List(pairs.collect())])
            }
        },
    }
}

fn members_of(parts: &[Json]) -> Vec<Value> {
    let mut members = Vec::new();
    for part in parts {
        match to_value(part) {
            Value::List(ends) => match ends[..] {
                [Value::Integer(low), Value::Integer(high)] if high.saturating_sub(low) < MOST_EXPANDED => {
                    members.extend((low..=high).map(Value::Integer));
                }
                _ => members.push(Value::term("..", ends)),
            },
            member => members.push(member),
        }
    }
    members
}
