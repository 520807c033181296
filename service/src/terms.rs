//! Prolog's terms as JSON. An atom is a string, a small integer a number and a list an array. The rest are objects
//! with one of the keys `float`, `exact`, `string`, `variable` or `name`. Floats go as text, which keeps every bit.

use clp_core::{Exact, Value};
use serde_json::{Value as Json, json};

pub fn to_json(value: &Value) -> Json {
    let all = |values: &[Value]| values.iter().map(to_json).collect::<Json>();
    match value {
        Value::Integer(value) => json!(value),
        Value::Atom(name) => json!(name),
        Value::List(items) => all(items),
        Value::Float(value) => json!({ "float": format!("{value:?}") }),
        Value::Exact(value) => json!({ "exact": value.to_string() }),
        Value::String(text) => json!({ "string": text }),
        Value::Variable(number) => json!({ "variable": number }),
        Value::Compound(name, args) => Json::from_iter([("name", json!(name)), ("args", all(args))]),
        _ => Json::Null,
    }
}

pub fn from_json(json: &Json) -> Option<Value> {
    let all = |items: &Json| items.as_array()?.iter().map(from_json).collect::<Option<Vec<_>>>();
    Some(match json {
        Json::Number(number) => Value::Integer(number.as_i64()?),
        Json::String(name) => Value::Atom(name.clone()),
        Json::Array(_) => Value::List(all(json)?),
        _ => {
            let (key, text) =
                json.as_object()?.iter().find_map(|(key, value)| Some((key, value.as_str()?)))?;
            match &**key {
                "float" => Value::Float(text.parse().ok()?),
                "exact" => Value::Exact(Exact::parse(text)?),
                "string" => Value::String(text.into()),
                "name" => Value::Compound(text.into(), all(&json["args"])?),
                _ => return None,
            }
        }
    })
}
