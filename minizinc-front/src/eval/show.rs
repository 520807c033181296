//! Values as text: what `show` gives, and the form of a data file.
//!
//! Writing stops once the text is past [`LONGEST_TEXT`], so whoever keeps it has to check its length.

use std::fmt::Write;

use fd_solver::{Domain, INFINITY};

use super::Evaluator;
use super::enums::Case;
use crate::error::Result;
use crate::ir::EnumPart;
use crate::types::{Kind, Tag, Type};
use crate::value::{Array, FloatSet, INFINITE, LONGEST_TEXT, Range, Value, from_set_end};

/// A float to 16 significant digits, always with a point or an exponent.
fn float_text(value: f64) -> String {
    if value.is_infinite() {
        return if value < 0.0 { "-infinity" } else { "infinity" }.into();
    }
    let scientific = format!("{value:.15e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if !(-4..16).contains(&exponent) {
        return format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'));
    }
    let plain = format!("{value:.*}", (15 - exponent).max(1) as usize);
    let plain = plain.trim_end_matches('0');
    if plain.ends_with('.') { format!("{plain}0") } else { plain.into() }
}

/// A name, in quotes if it is not an identifier.
pub(crate) fn quoted_name(name: &str) -> String {
    let is_plain = name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !crate::syntax::is_keyword(name);
    if is_plain { name.into() } else { format!("'{name}'") }
}

fn write_quoted(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            _ => out.push(c),
        }
    }
    out.push('"');
}

fn write_floats(out: &mut String, set: &FloatSet) {
    let parts = |part: fn(&(f64, f64)) -> String| set.0.iter().map(part).collect::<Vec<_>>();
    *out += &match set.is_discrete() && set.0.len() != 1 {
        true => format!("{{{}}}", parts(|it| float_text(it.0)).join(",")),
        false => parts(|it| format!("{}..{}", float_text(it.0), float_text(it.1))).join(" union "),
    };
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Plain,
    /// With quotes around the names that need them.
    Quoted,
    /// Also with the indices of arrays, so that it can be read back as data.
    Data,
}

impl Evaluator<'_> {
    pub fn shown(&mut self, value: &Value, ty: &Type) -> String {
        let mut out = String::new();
        self.write(&mut out, value, ty, Style::Plain);
        out
    }

    pub fn shown_int(&mut self, value: i64, tag: &Tag) -> String {
        self.shown(&Value::Int(value), &Type::tagged(tag.clone()))
    }

    /// Such as `x[Ann,3]`, for the item at a position of an array of this type.
    pub fn item_name(&mut self, name: &str, ty: &Type, ranges: &[Range], position: usize) -> String {
        let index = |(at, tag)| self.shown_int(Array::index_at(ranges, at, position), tag);
        format!("{name}[{}]", ty.indices().iter().enumerate().map(index).collect::<Vec<_>>().join(","))
    }

    /// Writes a value as the right-hand side of an assignment in a data file.
    pub fn write_data(&mut self, out: &mut String, value: &Value, ty: &Type) {
        self.write(out, value, ty, Style::Data);
    }

    /// As [`write_data`](Self::write_data), but an empty array keeps its dimensions.
    pub fn write_assignable(&mut self, out: &mut String, value: &Value, ty: &Type) {
        match value {
            Value::Array(array) if array.items.is_empty() && array.ranges.len() > 1 => {
                self.write_reshaped(out, array, &ty.without_enums());
            }
            _ => self.write_data(out, value, ty),
        }
    }

    /// Writes the cases of an enum, as a data file gives them.
    pub fn write_enum(&mut self, out: &mut String, id: usize) -> Result<()> {
        for (at, part) in self.program.enums[id].parts.iter().enumerate() {
            out.push_str(if at > 0 { " ++ " } else { "" });
            match part {
                EnumPart::Cases(names) => {
                    self.write_list(out, ["{", ", ", "}"], names, |_, out, name| {
                        out.push_str(&quoted_name(name));
                    });
                }
                EnumPart::Constructor(name, set) => {
                    let arguments = self.run(set)?;
                    *out += &(name.as_deref().map_or("_".into(), quoted_name) + "(");
                    self.write_data(out, &arguments, &set.expr.ty);
                    out.push(')');
                }
            }
        }
        Ok(())
    }

    pub(super) fn write_quoting_names(&mut self, out: &mut String, value: &Value, ty: &Type) {
        self.write(out, value, ty, Style::Quoted);
    }

    pub(super) fn write_list<T>(
        &mut self,
        out: &mut String,
        [open, separator, close]: [&str; 3],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, &mut String, T),
    ) {
        out.push_str(open);
        for (at, item) in items.into_iter().enumerate() {
            if out.len() > LONGEST_TEXT {
                return;
            }
            out.push_str(if at > 0 { separator } else { "" });
            write(self, out, item);
        }
        out.push_str(close);
    }

    pub(super) fn write(&mut self, out: &mut String, value: &Value, ty: &Type, style: Style) {
        match value {
            Value::Absent => out.push_str("<>"),
            Value::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Value::Int(value) => self.write_int(out, *value, ty, style),
            Value::Float(value) => out.push_str(&float_text(*value)),
            Value::Str(text) => write_quoted(out, text),
            Value::Set(set) => self.write_set(out, set, ty.element(), style),
            Value::Floats(set) => write_floats(out, set),
            Value::Array(array) if style == Style::Data => self.write_indexed(out, array, ty),
            Value::Array(array) => self.write_items(out, &array.items, ty.element(), style),
            Value::Struct(fields) => {
                let names = if let Kind::Struct(_, names) = &ty.kind { names.as_deref() } else { None };
                let close = if fields.len() == 1 && names.is_none() { ",)" } else { ")" };
                self.write_list(
                    out,
                    ["(", ", ", close],
                    fields.iter().enumerate(),
                    |this, out, (at, field)| {
                        out.extend(names.map(|names| quoted_name(&names[at]) + ": "));
                        this.write(out, field, ty.fields().get(at).unwrap_or(&Type::BOTTOM), style);
                    },
                );
            }
            Value::Ann(call) if call.1.is_empty() => out.push_str(&call.0),
            Value::Ann(call) => {
                out.push_str(&call.0);
                self.write_list(out, ["(", ",", ")"], &call.1, |this, out, it| {
                    this.write(out, it, &Type::BOTTOM, style);
                });
            }
            _ => match self.fixed(value) {
                Some(fixed) if fixed != Value::Unknown => self.write(out, &fixed, ty, style),
                _ => out.push('_'),
            },
        }
    }

    pub(super) fn write_items(&mut self, out: &mut String, items: &[Value], ty: &Type, style: Style) {
        self.write_list(out, ["[", ", ", "]"], items, |this, out, item| this.write(out, item, ty, style));
    }

    pub(super) fn write_int(&mut self, out: &mut String, value: i64, ty: &Type, style: Style) {
        let name = |name: &str| if style == Style::Plain { name.into() } else { quoted_name(name) };
        let case = if let Kind::Int(Tag::Enum(id)) = ty.kind { self.case(id, value) } else { None };
        _ = match case {
            Some(Case::Named(case)) => write!(out, "{}", name(case)),
            Some(Case::Anonymous(of)) => write!(out, "to_enum({},{value})", name(of)),
            Some(Case::Constructed(constructor, argument, ty)) => {
                *out += &(name(constructor) + "(");
                self.write_int(out, argument, ty, style);
                write!(out, ")")
            }
            None if ty.kind == Kind::Bool => write!(out, "{}", value != 0),
            None if value.abs() == INFINITE => write!(out, "{}infinity", if value < 0 { "-" } else { "" }),
            None => out.write_str(itoa::Buffer::new().format(value)),
        };
    }

    pub(super) fn write_range(&mut self, out: &mut String, (min, max): (i64, i64), ty: &Type, style: Style) {
        self.write_list(out, ["", "..", ""], [min, max], |this, out, end| {
            this.write_int(out, from_set_end(end), ty, style);
        });
    }

    fn write_set(&mut self, out: &mut String, set: &Domain, member: &Type, style: Style) {
        const MOST_LISTED: u64 = 10_000_000;
        let is_enum = matches!(member.kind, Kind::Int(Tag::Enum(_)));
        let mut intervals = set.intervals();
        let is_huge = intervals
            .iter()
            .any(|&(min, max)| -INFINITY < min && max < INFINITY && max.abs_diff(min) > MOST_LISTED);
        if (intervals.len() == 1 && !is_enum && member.kind != Kind::Bool) || is_huge {
            return self.write_list(out, ["", " union ", ""], intervals, |this, out, it| {
                this.write_range(out, *it, member, style);
            });
        }
        if let [low @ (min, _), rest @ ..] = intervals
            && *min == -INFINITY
        {
            self.write_range(out, *low, member, style);
            out.push_str(" union ");
            intervals = rest;
        }
        let high = intervals.last().filter(|it| it.1 == INFINITY);
        if let (Some(high), 1) = (high, intervals.len()) {
            return self.write_range(out, *high, member, style);
        }
        let listed = intervals[..intervals.len() - usize::from(high.is_some())]
            .iter()
            .flat_map(|&(min, max)| min..=max);
        let marks = ["{", if is_enum { ", " } else { "," }, "}"];
        self.write_list(out, marks, listed, |this, out, value| this.write_int(out, value, member, style));
        if let Some(high) = high {
            out.push_str(" union ");
            self.write_range(out, *high, member, style);
        }
    }
}
