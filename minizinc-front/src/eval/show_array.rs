//! Arrays as text, with their indices or aligned in rows.

use std::fmt::Write;

use super::Evaluator;
use super::show::Style;
use crate::types::{Tag, Type};
use crate::value::{Array, LONGEST_TEXT, Range, Value};

/// Puts spaces before what has been written from `start` on, to make that `width` characters.
fn align(out: &mut String, start: usize, width: usize) {
    let missing = width.saturating_sub(out[start..].chars().count());
    out.insert_str(start, &" ".repeat(missing));
}

/// The type of a dimension's labels. None for plain integers from 1, which go without saying.
fn label_type(array: &Array, ty: &Type, dimension: usize) -> Option<Type> {
    let index = index_type(ty, dimension);
    (array.ranges[dimension].first != 1 || index != Type::INT).then_some(index)
}

fn index_type(ty: &Type, dimension: usize) -> Type {
    Type::tagged(ty.indices().get(dimension).cloned().unwrap_or(Tag::Int))
}

impl Evaluator<'_> {
    fn write_label(&mut self, out: &mut String, index: i64, ty: Option<&Type>, width: usize) {
        if let Some(ty) = ty {
            self.write_aligned(out, &Value::Int(index), ty, width);
            out.push_str(": ");
        }
    }

    fn write_aligned(&mut self, out: &mut String, value: &Value, ty: &Type, width: usize) {
        let start = out.len();
        self.write_data(out, value, ty);
        align(out, start, width);
    }

    /// The most characters that a value takes in each column, where `values` fill rows of that many `columns`.
    fn widest(&mut self, values: impl Iterator<Item = Value>, ty: &Type, columns: usize) -> Vec<usize> {
        let (mut text, mut widest, mut total) = (String::new(), vec![0; columns], 0);
        for (value, column) in values.zip((0..columns).cycle()) {
            text.clear();
            self.write_data(&mut text, &value, ty);
            (widest[column], total) = (widest[column].max(text.chars().count()), total + text.len());
            if total > LONGEST_TEXT {
                break;
            }
        }
        widest
    }

    fn widest_label(&mut self, range: Range, ty: Option<&Type>, columns: usize) -> Vec<usize> {
        ty.map_or(vec![0; columns], |ty| self.widest((range.first..=range.last).map(Value::Int), ty, columns))
    }

    fn write_row(&mut self, out: &mut String, row: &[Value], ty: &Type, widths: &[usize]) {
        self.write_list(
            out,
            ["", ", ", ""],
            row.iter().zip(widths.iter().cycle()),
            |this, out, (item, &width)| {
                this.write_aligned(out, item, ty, width);
            },
        );
    }

    pub(super) fn write_indexed(&mut self, out: &mut String, array: &Array, ty: &Type) {
        match array.ranges[..] {
            _ if array.items.is_empty() => out.push_str("[]"),
            [range] => {
                let (label, items) = (label_type(array, ty, 0), array.items.iter().zip(range.first..));
                self.write_list(out, ["[", ", ", "]"], items, |this, out, (item, index)| {
                    this.write_label(out, index, label.as_ref(), 0);
                    this.write_data(out, item, ty.element());
                });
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
            self.write_range(out, (range.first, range.last), &index_type(ty, at), Style::Data);
            out.push_str(", ");
        }
        self.write_items(out, &array.items, ty.element(), Style::Data);
        out.push(')');
    }

    /// Writes a two-dimensional array as an aligned literal.
    pub(super) fn write_matrix(&mut self, out: &mut String, array: &Array, ty: &Type) {
        if array.items.is_empty() {
            return out.push_str("[| |]");
        }
        let [(rows, row_label), (columns, column_label)] =
            [0, 1].map(|at| (array.ranges[at], label_type(array, ty, at)));
        let (row_label, column_label) = (row_label.as_ref(), column_label.as_ref());
        let margin = self.widest_label(rows, row_label, 1)[0];
        let items = self.widest(array.items.iter().cloned(), ty.element(), columns.len());
        let labels = self.widest_label(columns, column_label, columns.len());
        let widths: Vec<usize> = items.into_iter().zip(labels).map(|(item, label)| item.max(label)).collect();
        out.push_str("[| ");
        if column_label.is_some() {
            out.push_str(&" ".repeat(row_label.map_or(0, |_| margin + ": ".len())));
            self.write_list(
                out,
                ["", "", "\n | "],
                widths.iter().zip(columns.first..),
                |this, out, (&width, index)| {
                    this.write_label(out, index, column_label, width);
                },
            );
        }
        let rows = array.items.chunks(columns.len()).zip(rows.first..);
        self.write_list(out, ["", "\n | ", "\n |]"], rows, |this, out, (row, index)| {
            this.write_label(out, index, row_label, margin);
            this.write_row(out, row, ty.element(), &widths);
        });
    }

    /// Writes a three-dimensional array as an aligned literal.
    pub(super) fn write_cube(&mut self, out: &mut String, array: &Array, ty: &Type) {
        if array.items.is_empty() {
            return out.push_str("[| | | |]");
        }
        let (widths, length) =
            (self.widest(array.items.iter().cloned(), ty.element(), 1), array.ranges[2].len());
        let planes = array.items.chunks(array.ranges[1].len() * length);
        self.write_list(out, ["[| | ", " |,\n\n   | ", " | |]\n"], planes, |this, out, plane| {
            this.write_list(out, ["", " |\n     ", ""], plane.chunks(length), |this, out, row| {
                this.write_row(out, row, ty.element(), &widths);
            });
        });
    }
}
