//! Values as text: what `show` gives, and the form of a data file.

use std::fmt::Write;

use fd_solver::{Domain, INFINITY};

use super::Evaluator;
use super::enums::Case;
use crate::types::{Kind, Tag, Type};
use crate::value::{Array, FloatSet, INFINITE, Range, Value, from_set_end};

/// A float to 16 significant digits, always with a point or an exponent.
pub(crate) fn float_text(value: f64) -> String {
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

pub(super) fn write_quoted(out: &mut String, text: &str) {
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

/// Whether to write a value for people, or so that it can be read back as data.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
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

    /// Writes a value as the right-hand side of an assignment in a data file.
    pub fn write_data(&mut self, out: &mut String, value: &Value, ty: &Type) {
        self.write(out, value, ty, Style::Data);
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
            out.push_str(if at > 0 { separator } else { "" });
            write(self, out, item);
        }
        out.push_str(close);
    }

    fn write(&mut self, out: &mut String, value: &Value, ty: &Type, style: Style) {
        match value {
            Value::Absent => out.push_str("<>"),
            Value::Bool(truth) => _ = write!(out, "{truth}"),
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

    fn write_items(&mut self, out: &mut String, items: &[Value], ty: &Type, style: Style) {
        self.write_list(out, ["[", ", ", "]"], items, |this, out, item| this.write(out, item, ty, style));
    }

    fn write_int(&mut self, out: &mut String, value: i64, ty: &Type, style: Style) {
        let name = |name: &str| if style == Style::Data { quoted_name(name) } else { name.into() };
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
            None => write!(out, "{value}"),
        };
    }

    fn write_range(&mut self, out: &mut String, (min, max): (i64, i64), ty: &Type, style: Style) {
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
        if (intervals.len() == 1 && !is_enum) || is_huge {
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

    /// The labels of a dimension. None for plain integers from 1, which go without saying.
    fn labels(&mut self, range: Range, tag: Option<&Tag>) -> Vec<String> {
        let ty = Type::tagged(tag.cloned().unwrap_or(Tag::Int));
        let label = |index| {
            let mut label = String::new();
            self.write_int(&mut label, index, &ty, Style::Data);
            label + ": "
        };
        if range.first == 1 && ty == Type::INT {
            Vec::new()
        } else {
            (range.first..=range.last).map(label).collect()
        }
    }

    fn write_indexed(&mut self, out: &mut String, array: &Array, ty: &Type) {
        match array.ranges[..] {
            _ if array.items.is_empty() => out.push_str("[]"),
            [range] => {
                let labels = self.labels(range, ty.indices().first());
                self.write_list(
                    out,
                    ["[", ", ", "]"],
                    array.items.iter().enumerate(),
                    |this, out, (at, item)| {
                        out.extend(labels.get(at).cloned());
                        this.write_data(out, item, ty.element());
                    },
                );
            }
            [_, _] => {
                out.push('\n');
                self.write_matrix(out, array, ty);
            }
            _ => self.write_reshaped(out, array, ty),
        }
    }

    /// Writes an array as a call of `array1d` or its like.
    pub fn write_reshaped(&mut self, out: &mut String, array: &Array, ty: &Type) {
        _ = write!(out, "array{}d(", array.ranges.len());
        for (at, range) in array.ranges.iter().enumerate() {
            let index = Type::tagged(ty.indices().get(at).cloned().unwrap_or(Tag::Int));
            self.write_range(out, (range.first, range.last), &index, Style::Data);
            out.push_str(", ");
        }
        self.write_items(out, &array.items, ty.element(), Style::Data);
        out.push(')');
    }

    fn cells(&mut self, array: &Array, ty: &Type) -> (Vec<String>, usize) {
        let cell = |item| {
            let mut cell = String::new();
            self.write_data(&mut cell, item, ty.element());
            cell
        };
        let cells: Vec<_> = array.items.iter().map(cell).collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        (cells, width)
    }

    /// Writes a two-dimensional array as an aligned literal.
    pub(super) fn write_matrix(&mut self, out: &mut String, array: &Array, ty: &Type) {
        if array.items.is_empty() {
            return out.push_str("[| |]");
        }
        let [rows, columns] = [0, 1].map(|at| self.labels(array.ranges[at], ty.indices().get(at)));
        let widest = |labels: &[String]| labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
        let (cells, width) = self.cells(array, ty);
        let (margin, width) = (widest(&rows), width.max(widest(&columns).saturating_sub(2)));
        out.push_str("[| ");
        if !columns.is_empty() {
            out.push_str(&" ".repeat(margin));
            columns.iter().for_each(|label| _ = write!(out, "{label:>0$}", width + 2));
            out.push_str("\n | ");
        }
        for (at, row) in cells.chunks(array.ranges[1].len()).enumerate() {
            _ = write!(
                out,
                "{}{:>margin$}",
                if at > 0 { " " } else { "" },
                rows.get(at).map_or("", String::as_str)
            );
            self.write_list(out, ["", ", ", "\n |"], row, |_, out, cell| _ = write!(out, "{cell:>width$}"));
        }
        out.push(']');
    }

    /// Writes a three-dimensional array as an aligned literal.
    pub(super) fn write_cube(&mut self, out: &mut String, array: &Array, ty: &Type) {
        if array.items.is_empty() {
            return out.push_str("[| | | |]");
        }
        let (cells, width) = self.cells(array, ty);
        let rows: Vec<_> = cells.chunks(array.ranges[2].len()).collect();
        self.write_list(
            out,
            ["[| | ", " |,\n\n   | ", " | |]\n"],
            rows.chunks(array.ranges[1].len()),
            |this, out, plane| {
                this.write_list(out, ["", " |\n     ", ""], plane, |this, out, row| {
                    this.write_list(out, ["", ", ", ""], *row, |_, out, cell| {
                        _ = write!(out, "{cell:>width$}");
                    });
                });
            },
        );
    }
}
