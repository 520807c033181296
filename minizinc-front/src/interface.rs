//! A model's inputs and outputs, as `--model-interface-only` and `--model-types-only` print them.

use std::path::PathBuf;

use serde_json::{Map, Value as Json, json};

use crate::ir::{Global, Program};
use crate::types::{Kind, Tag, Type};

fn describe_type(ty: &Type, program: &Program) -> Json {
    let enum_name = |tag: &Tag| if let Tag::Enum(id) = tag { Some(&*program.enums[*id].name) } else { None };
    let item = if ty.is_array() { ty.element() } else { ty };
    let scalar = if item.is_set() { item.element() } else { item };
    let base = match &scalar.kind {
        Kind::Bool => "bool",
        Kind::Float => "float",
        Kind::String => "string",
        Kind::Ann => "ann",
        Kind::Struct(_, Some(_)) => "record",
        Kind::Struct(..) => "tuple",
        Kind::Array(..) => "array",
        _ => "int",
    };
    let mut json = json!({ "type": base });
    if ty.is_array() {
        json["dim"] = ty.indices().len().into();
        if ty.indices().iter().any(|tag| *tag != Tag::Int) {
            json["dims"] = ty.indices().iter().map(|tag| enum_name(tag).unwrap_or("int")).collect();
        }
    }
    for (key, holds) in [("set", item.is_set()), ("optional", item.opt)] {
        if holds {
            json[key] = true.into();
        }
    }
    if let Some(name) = enum_name(&scalar.tag()) {
        json["enum_type"] = name.into();
    }
    if scalar.is_array() {
        json["element_type"] = describe_type(scalar, program);
    }
    if let Kind::Struct(fields, names) = &scalar.kind {
        let types = fields.iter().map(|field| describe_type(field, program));
        json["field_types"] = match names {
            Some(names) => names.iter().map(ToString::to_string).zip(types).collect::<Map<_, _>>().into(),
            None => types.collect(),
        };
    }
    json
}

pub(crate) fn describe(program: &Program, included: &[PathBuf]) -> Json {
    let listed = |wanted: fn(&Global) -> bool| {
        let globals =
            program.globals.iter().filter(move |global| wanted(global)).map(|global| &global.declaration);
        globals.map(|it| (it.name.to_string(), describe_type(&it.ty, program)))
    };
    let enums = program.enums.iter().filter(|it| it.missing);
    let enums =
        enums.map(|it| (it.name.to_string(), json!({ "type": "int", "set": true, "enum_type": &*it.name })));
    json!({
        "type": "interface",
        "input": enums.chain(listed(Global::is_input)).collect::<Map<_, _>>(),
        "output": listed(|global| global.printed).collect::<Map<_, _>>(),
        "method": program.objective.as_ref().map_or("sat", |it| if it.1 { "max" } else { "min" }),
        "has_output_item": !program.outputs.is_empty(),
        "included_files": included.iter().map(|path| path.to_string_lossy()).collect::<Json>(),
        "globals": program.called_globals.iter().map(|name| &**name).collect::<Json>(),
    })
}

pub(crate) fn describe_types(program: &Program) -> Json {
    let enums = program.enums.iter().map(|it| (it.name.to_string(), json!({ "type": "int", "set": true })));
    let globals = program.globals.iter().map(|it| &it.declaration).filter(|it| it.ty.kind != Kind::Ann);
    let vars: Map<_, _> =
        enums.chain(globals.map(|it| (it.name.to_string(), describe_type(&it.ty, program)))).collect();
    json!({ "var_types": { "vars": vars, "enums": program.enums.iter().map(|it| &*it.name).collect::<Json>() } })
}
