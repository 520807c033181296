//! Literals: numbers, strings, sets and arrays.

use std::rc::Rc;

use super::ast::{Comprehension, Expr, ExprKind, Numbers};
use super::{Builder, Pair, Pairs, Rule, next_if};
use crate::error::{Fault, Result, fail};
use crate::source::Span;

impl Builder<'_> {
    pub(super) fn literal(&mut self, pair: Pair) -> Result<ExprKind> {
        let span = self.span(&pair);
        match pair.as_rule() {
            Rule::number => number(pair.as_str()),
            Rule::plain_array => plain_array(pair.as_str(), span),
            Rule::string => self.string(pair.into_inner(), span),
            Rule::matrix => self.matrix(pair.into_inner(), span),
            Rule::cube => self.cube(pair.into_inner()),
            rule => self.collection(pair.into_inner(), rule == Rule::set),
        }
    }

    fn string(&mut self, parts: Pairs, span: Span) -> Result<ExprKind> {
        let (mut first, mut rest) = (Rc::from(""), Vec::new());
        for part in parts {
            match part.as_rule() {
                Rule::characters if rest.is_empty() => first = unescape(part.as_str())?,
                Rule::characters => {
                    rest.push(("++", Expr::new(ExprKind::Str(unescape(part.as_str())?), span)));
                }
                Rule::interpolation => {
                    // Up to MiniZinc 2.9, a width and a precision may come before the value.
                    let arguments = part.into_inner().map(|it| self.expr(it)).collect::<Result<Vec<_>>>()?;
                    let span = arguments.last().map_or(span, |shown| shown.span);
                    if let [_, .., Expr { kind: ExprKind::Int(_), .. }] = arguments[..] {
                        let fault = Fault::new(
                            "syntax error: only the last of these is shown, and it is a plain number",
                        );
                        return Err(fault
                            .at(span)
                            .hint("a width comes first, as in `\\(5, x)`; a tuple is `\\((x, 5))`"));
                    }
                    rest.push(("++", Expr::call("format", arguments, span)));
                }
                _ => {}
            }
        }
        let first = ExprKind::Str(first);
        Ok(if rest.is_empty() { first } else { ExprKind::Chain(Box::new(Expr::new(first, span)), rest) })
    }

    fn collection(&mut self, mut parts: Pairs, is_set: bool) -> Result<ExprKind> {
        let (mut keys, mut items) = (Vec::new(), Vec::new());
        let mut first_has_key = false;
        while let Some((key, item)) = self.entry(&mut parts)? {
            if let Some(generators) = next_if(&mut parts, Rule::generators) {
                let generators = self.generators(generators.into_inner())?;
                return Ok(ExprKind::Comprehension(Box::new(Comprehension {
                    key,
                    body: item,
                    generators,
                    is_set,
                })));
            }
            first_has_key |= items.is_empty() && key.is_some();
            keys.extend(key);
            items.push(item);
        }
        Ok(match keys.len() {
            0 if is_set => ExprKind::Set(items),
            0 => ExprKind::Array(vec![items.len()], items),
            count if first_has_key && (count == 1 || count == items.len()) => ExprKind::Keyed(keys, items),
            _ => fail!("give an index to every item of this array, or to the first alone"),
        })
    }

    /// The labels and the items of one row of a matrix.
    fn row(&mut self, row: Pair) -> Result<(Vec<Expr>, Vec<Expr>)> {
        let (mut parts, mut labels, mut items) = (row.into_inner(), Vec::new(), Vec::new());
        while let Some(part) = parts.next() {
            let expr = self.expr(part)?;
            if next_if(&mut parts, Rule::colon).is_some() { labels.push(expr) } else { items.push(expr) }
        }
        Ok((labels, items))
    }

    fn matrix(&mut self, rows: Pairs, span: Span) -> Result<ExprKind> {
        let (mut row_labels, mut column_labels) = (Vec::new(), Vec::new());
        let (mut widths, mut items) = (Vec::new(), Vec::new());
        for row in rows {
            let (labels, row) = self.row(row)?;
            if row.is_empty() && widths.is_empty() {
                column_labels.extend(labels);
            } else if !row.is_empty() {
                row_labels.extend(labels);
                widths.push(row.len());
                items.extend(row);
            }
        }
        let sizes = vec![widths.len(), common(&widths)?.unwrap_or(column_labels.len())];
        let labels = [row_labels, column_labels];
        if labels.iter().zip(&sizes).any(|(labels, &size)| !labels.is_empty() && labels.len() != size) {
            fail!("give an index to every row or to none, and likewise for the columns");
        }
        let matrix = ExprKind::Array(sizes, items);
        if labels.iter().all(Vec::is_empty) {
            return Ok(matrix);
        }
        Ok(ExprKind::Labelled(Box::new(Expr::new(matrix, span)), Box::new(labels)))
    }

    fn cube(&mut self, planes: Pairs) -> Result<ExprKind> {
        let (mut heights, mut widths, mut items) = (Vec::new(), Vec::new(), Vec::new());
        for plane in planes {
            heights.push(plane.clone().into_inner().count());
            for row in plane.into_inner() {
                let (labels, row) = self.row(row)?;
                if let Some(label) = labels.first() {
                    fail!(label.span, "a three-dimensional literal cannot have indices");
                }
                widths.push(row.len());
                items.extend(row);
            }
        }
        let sizes = vec![heights.len(), common(&heights)?.unwrap_or(0), common(&widths)?.unwrap_or(0)];
        Ok(ExprKind::Array(if items.is_empty() { vec![0; 3] } else { sizes }, items))
    }
}

/// The length that all rows have.
fn common(lengths: &[usize]) -> Result<Option<usize>> {
    match lengths.iter().position(|&length| length != lengths[0]) {
        Some(row) => fail!(
            "row {} of this array has {} items, but the first has {}",
            row + 1,
            lengths[row],
            lengths[0]
        ),
        None => Ok(lengths.first().copied()),
    }
}

fn too_large(text: &str) -> Fault {
    Fault::new(format!("the number {text:.40} is too large"))
}

fn float(text: &str) -> Result<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| too_large(text))
}

pub(super) fn number(text: &str) -> Result<ExprKind> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ if text.contains(['.', 'e', 'E']) => return float(text).map(ExprKind::Float),
        _ => (text, 10),
    };
    let Some((mantissa, exponent)) = digits.split_once(['p', 'P']) else {
        return i64::from_str_radix(digits, radix).map(ExprKind::Int).map_err(|_| too_large(text));
    };
    let whole =
        mantissa.chars().filter_map(|c| c.to_digit(16)).fold(0.0, |sum, it| sum * 16.0 + f64::from(it));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let value = whole * (float(exponent)? - 4.0 * places as f64).exp2();
    if value.is_finite() { Ok(ExprKind::Float(value)) } else { Err(too_large(text)) }
}

/// The sizes and the items of a plain array. Each item comes with its offset in `text`.
fn decode<T>(text: &str, one: impl Fn(&str, usize) -> Result<T>) -> Result<(Vec<usize>, Vec<T>)> {
    let (mut widths, mut values) = (Vec::new(), Vec::new());
    for row in text.trim_matches(['[', ']']).trim_end().trim_matches('|').split('|') {
        let before = values.len();
        for item in row.split(',').map(str::trim_ascii).filter(|item| !item.is_empty()) {
            values.push(one(item, item.as_ptr().addr() - text.as_ptr().addr())?);
        }
        widths.push(values.len() - before);
    }
    let sizes = [widths.len(), common(&widths)?.unwrap_or(0)];
    Ok((sizes[usize::from(!text.starts_with("[|"))..].to_vec(), values))
}

/// An array or a matrix that the grammar has found to hold plain numbers and names only.
fn plain_array(text: &str, span: Span) -> Result<ExprKind> {
    let int =
        |text: &str| text.parse().ok().filter(|&value| value != i64::MIN).ok_or_else(|| too_large(text));
    if text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        let item = |item: &str, offset: usize| {
            let kind = match item {
                "true" | "false" => ExprKind::Bool(item == "true"),
                _ if item.as_bytes()[0].is_ascii_alphabetic() => ExprKind::Name(item.into()),
                _ if item.contains('.') => ExprKind::Float(float(item)?),
                _ => ExprKind::Int(int(item)?),
            };
            let start = span.start + offset as u32;
            Ok(Expr::new(kind, Span { start, end: start + item.len() as u32, ..span }))
        };
        return decode(text, item).map(|(sizes, items)| ExprKind::Array(sizes, items));
    }
    let (sizes, values) = match text.contains('.') {
        true => {
            decode(text, |item, _| float(item)).map(|(sizes, values)| (sizes, Numbers::Floats(values)))?
        }
        false => decode(text, |item, _| int(item)).map(|(sizes, values)| (sizes, Numbers::Ints(values)))?,
    };
    Ok(ExprKind::Numbers(sizes, Rc::new(values)))
}

fn unescape(text: &str) -> Result<Rc<str>> {
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let coded = |skipped: usize, most: usize, radix: u32| {
            let length = escape[skipped..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            Some((u8::from_str_radix(&escape[skipped..skipped + length], radix).ok()?, skipped + length))
        };
        let decoded = match escape.as_bytes()[0] {
            b'n' => Some((b'\n', 1)),
            b't' => Some((b'\t', 1)),
            b'r' => Some((b'\r', 1)),
            byte @ (b'"' | b'\'' | b'\\') => Some((byte, 1)),
            b'x' => coded(1, 2, 16),
            _ => coded(0, 3, 8),
        };
        let Some((byte, length)) = decoded else { fail!("`\\{escape:.1}` is not an escape sequence") };
        bytes.push(byte);
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Ok(String::from_utf8_lossy(&bytes).into())
}
