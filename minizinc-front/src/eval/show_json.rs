//! Values as JSON, in MiniZinc's encoding.

use std::fmt::Write;

use serde_json::Value as Json;

use super::enums::Case;
use super::{Evaluator, Form};
use crate::types::{Kind, Tag, Type};
use crate::value::{Range, Value, from_set_end};

impl Evaluator<'_> {
    pub fn write_json(&mut self, out: &mut String, value: &Value, ty: &Type) {
        self.write_json_as(out, value, ty, Form::Json);
    }

    pub(super) fn write_json_as(&mut self, out: &mut String, value: &Value, ty: &Type, form: Form) {
        let member = ty.element();
        match value {
            Value::Float(value) if form == Form::ExactJson && value.is_finite() => {
                _ = write!(out, "{value:?}");
            }
            Value::Absent | Value::Unknown => out.push_str("null"),
            Value::Int(value) => self.write_json_int(out, *value, ty),
            Value::Str(text) => _ = write!(out, "{}", Json::from(&**text)),
            Value::Set(set) if matches!(member.kind, Kind::Int(Tag::Enum(_)) | Kind::Bool) => {
                self.write_list(out, ["{\"set\":[", ", ", "]}"], set.values(), |this, out, it| {
                    this.write_json_int(out, it, member);
                });
            }
            Value::Set(set) => {
                let ends = set
                    .intervals()
                    .iter()
                    .map(|&(min, max)| [min, max].map(|end| Value::Int(from_set_end(end))));
                self.write_json_intervals(out, ends);
            }
            Value::Floats(set) => {
                self.write_json_intervals(out, set.0.iter().map(|&(min, max)| [min, max].map(Value::Float)));
            }
            Value::Array(array) => self.write_json_array(out, &array.ranges, &array.items, member, form),
            Value::Struct(fields) => {
                let names = if let Kind::Struct(_, names) = &ty.kind { names.as_deref() } else { None };
                let marks = if names.is_some() { ["{", ", ", "}"] } else { ["[", ", ", "]"] };
                self.write_list(
                    out,
                    marks,
                    fields.iter().zip(ty.fields()).enumerate(),
                    |this, out, (at, (field, ty))| {
                        out.extend(names.map(|names| format!("{}: ", Json::from(&*names[at]))));
                        this.write_json_as(out, field, ty, form);
                    },
                );
            }
            Value::Ann(_) => _ = write!(out, "{}", Json::from(self.shown(value, ty))),
            _ => out.push_str(&self.shown(value, ty)),
        }
    }

    fn write_json_intervals(&mut self, out: &mut String, intervals: impl Iterator<Item = [Value; 2]>) {
        self.write_list(out, ["{ \"set\" : [", ",", "]}"], intervals, |this, out, ends| {
            let [min, max] = ends.map(|end| this.shown(&end, &Type::BOTTOM));
            _ = if min == max { write!(out, "{min}") } else { write!(out, "[{min},{max}]") };
        });
    }

    fn write_json_array(
        &mut self,
        out: &mut String,
        ranges: &[Range],
        items: &[Value],
        ty: &Type,
        form: Form,
    ) {
        let marks = ["[", ", ", "]"];
        match ranges {
            [first, inner @ ..] if !inner.is_empty() => {
                let width = items.len() / first.len().max(1);
                let rows = (0..first.len()).map(|row| &items[row * width..][..width]);
                self.write_list(out, marks, rows, |this, out, row| {
                    this.write_json_array(out, inner, row, ty, form);
                });
            }
            _ => {
                self.write_list(out, marks, items, |this, out, item| this.write_json_as(out, item, ty, form));
            }
        }
    }

    fn write_json_int(&mut self, out: &mut String, value: i64, ty: &Type) {
        let case = if let Kind::Int(Tag::Enum(id)) = ty.kind { self.case(id, value) } else { None };
        _ = match case {
            Some(Case::Named(name)) => write!(out, "{{\"e\":{}}}", Json::from(&**name)),
            Some(Case::Anonymous(name)) => write!(out, "{{\"e\":{}, \"i\":{value}}}", Json::from(&**name)),
            Some(Case::Constructed(name, argument, ty)) => {
                _ = write!(out, "{{ \"c\" : {}, \"e\" : ", Json::from(&**name));
                self.write_json_int(out, argument, ty);
                write!(out, "}}")
            }
            None => write!(out, "{}", self.shown(&Value::Int(value), ty)),
        };
    }
}
