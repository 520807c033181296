//! Strings, and the functions that print or stop.

use super::{Builtin, Call, Evaluator, builtin};
use crate::error::{Result, fail};
use crate::eval::{Remark, quoted_name};
use crate::value::{MOST_ITEMS, Value, check_length, too_many_items};

const TRACE: &str = "string -> bool | string, any $T -> any $T";

pub(super) const TABLE: &[Builtin] = &[
    builtin("show", "any $T -> string", |ev, call| text(ev.shown(&call[0], call.type_of(0)))),
    builtin("format", "any $T -> string | int, any $T -> string | int, int, any $T -> string", format),
    builtin("show_int", "int, var opt int -> string", format),
    builtin("show_float", "int, int, var opt float -> string", format),
    builtin("format_justify_string", "int, string -> string", |_, call| {
        justified(call.int(0)?, call[1].as_str()?)
    }),
    builtin("format_justify_string", "int, int, string -> string", |_, call| {
        let Ok(length) = usize::try_from(call.int(1)?) else { fail!("a precision cannot be negative") };
        justified(call.int(0)?, &call[2].as_str()?.chars().take(length).collect::<String>())
    }),
    builtin("showDzn", "any $T -> string", |ev, call| {
        written(|out| ev.write_quoting_names(out, &call[0], call.type_of(0)))
    }),
    builtin("show_indexed", "[] any $T -> string", |ev, call| {
        written(|out| ev.write_data(out, &call[0], call.type_of(0)))
    }),
    builtin("showJSON", "any $T -> string", |ev, call| {
        written(|out| ev.write_json(out, &call[0], call.type_of(0)))
    }),
    builtin("showDznId", "string -> string", |_, call| Ok(quoted_name(call[0].as_str()?).into())),
    builtin("show2d", "[$$E $$F] any $T -> string", |ev, call| {
        call[0].as_array().and_then(|array| written(|out| ev.write_matrix(out, array, call.type_of(0))))
    }),
    builtin("show3d", "[$$E $$F $$G] any $T -> string", |ev, call| {
        call[0].as_array().and_then(|array| written(|out| ev.write_cube(out, array, call.type_of(0))))
    }),
    builtin("concat", "[] string -> string", |_, call| joined("", &call[0])),
    builtin("join", "string, [] string -> string", |_, call| joined(call[0].as_str()?, &call[1])),
    builtin("string_length", "string -> int", |_, call| {
        Ok(Value::Int(call[0].as_str()?.chars().count() as i64))
    }),
    builtin("string_split", "string, string -> [int] string", |_, call| {
        let (whole, separator) = (call[0].as_str()?, call[1].as_str()?);
        let parts = whole.split(separator).filter(|part| !(separator.is_empty() && part.is_empty()));
        if parts.clone().nth(MOST_ITEMS).is_some() {
            return Err(too_many_items());
        }
        Ok(Value::list(parts.map(|part| Value::Str(part.into())).collect()))
    }),
    builtin("outputJSON", " -> [int] string | bool -> [int] string", |ev, _| json_of_globals(ev, true)),
    builtin("outputJSONParameters", " -> [int] string", |ev, _| json_of_globals(ev, false)),
    builtin("abort", "string -> _", |_, call| fail!("aborted: {}", call[0].as_str()?)),
    builtin("trace", TRACE, trace),
    builtin("trace_stdout", TRACE, trace),
    builtin("hb_trace", "string, string, bool -> bool", |ev, call| {
        let (section, text) = (call[0].as_str()?, call[1].as_str()?);
        (ev.remark)(Remark::Output { section, text, is_json: call[2] == Value::Bool(true) });
        Ok(Value::Bool(true))
    }),
    builtin("trace_logstream", TRACE, |ev, call| {
        ev.log.push_str(call[0].as_str()?);
        check_length(ev.log.len())?;
        Ok(call.values.get(1).cloned().unwrap_or(Value::Bool(true)))
    }),
    builtin("logstream_to_string", " -> string", |ev, _| Ok(ev.log.clone().into())),
];

fn text(text: String) -> Result<Value> {
    check_length(text.len()).map(|()| text.into())
}

fn written(write: impl FnOnce(&mut String)) -> Result<Value> {
    let mut out = String::new();
    write(&mut out);
    text(out)
}

fn joined(separator: &str, parts: &Value) -> Result<Value> {
    let parts = parts.parts().iter().map(Value::as_str).collect::<Result<Vec<_>>>()?;
    check_length(parts.iter().map(|part| part.len() + separator.len()).sum())?;
    Ok(parts.join(separator).into())
}

const WIDEST: u64 = u16::MAX as u64;

/// Pads on the left, or on the right if the width is negative.
fn justified(width: i64, text: &str) -> Result<Value> {
    let size = width.unsigned_abs() as usize;
    if width.unsigned_abs() > WIDEST {
        fail!("a width must be at most {WIDEST}");
    }
    check_length(text.len())?;
    Ok(if width < 0 { format!("{text:<size$}") } else { format!("{text:>size$}") }.into())
}

/// The last argument as text, after an optional width and precision.
fn format(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let count = call.values.len();
    let width = if count > 1 { call.int(0)? } else { 0 };
    let precision = if count > 2 { Some(call.int(1)?) } else { None };
    if precision.is_some_and(|digits| !(0..=WIDEST as i64).contains(&digits)) {
        fail!("a precision must be between 0 and {WIDEST}");
    }
    let precision = precision.map(|digits| digits as usize);
    let text = match (call.last(), precision) {
        (Value::Float(value), Some(digits)) => format!("{value:.digits$}"),
        (Value::Int(value), _) if call.name == "show_int" => value.to_string(),
        (value, Some(length)) if !matches!(value, Value::Int(_)) => {
            format!("{:.length$}", ev.shown(value, call.type_of(count - 1)))
        }
        (value, _) => ev.shown(value, call.type_of(count - 1)),
    };
    justified(width, &text)
}

/// The solution or the parameters, as the lines of a JSON object.
fn json_of_globals(ev: &mut Evaluator, solution: bool) -> Result<Value> {
    let mut members = Vec::new();
    for (id, global) in ev.program.globals.iter().enumerate() {
        let declaration = &global.declaration;
        if if solution { global.printed } else { !declaration.ty.is_var() && !global.output_only } {
            let mut member = format!("  {} : ", serde_json::Value::from(&*declaration.name));
            let value = ev.global(id)?;
            ev.write_json(&mut member, &value, &declaration.ty);
            members.push(member);
        }
    }
    Ok(Value::list(vec![text(format!("{{\n{}\n}}\n", members.join(",\n")))?]))
}

fn trace(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let text = call[0].as_str()?;
    (ev.remark)(match call.name {
        "trace" => Remark::Trace(text),
        _ => Remark::Output { section: "default", text, is_json: false },
    });
    Ok(call.values.get(1).cloned().unwrap_or(Value::Bool(true)))
}
