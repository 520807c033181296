//! JSON data, read as the expression that the declared type calls for.

use std::collections::BTreeMap;

use serde_json::{Map, Value as Json};

use super::{Checker, Symbol, with_misspelling, with_near_name};
use crate::error::{Fault, Result, fail};
use crate::ir::Indexing;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Numbers};
use crate::types::{Kind, Tag, Type};

/// Up to this, a float that is whole is the integer that was meant.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;

/// The labels of a dimension in order, or else its size.
enum Dimension {
    Labelled(Vec<String>),
    Listed(usize),
}

impl Checker<'_> {
    /// The expression for the value of `name`, and how its arrays get their indices.
    pub(super) fn json_value(
        &self,
        name: &str,
        text: &str,
        ty: &Type,
        span: Span,
    ) -> Result<(Expr, Indexing)> {
        if let Some((sizes, ints)) = plain_integers(text, ty) {
            return Ok((
                Expr::new(ExprKind::Numbers(sizes, Numbers::Ints(ints).into()), span),
                Indexing::Sized,
            ));
        }
        let json = parse(text, span)?;
        if !ty.is_array() || json.get("set").is_some() {
            return Ok((expr(&json, ty, span)?, indexing(&json, ty)));
        }
        let (dimensions, items) = self.dimensions(name, &json, ty, span)?;
        let place = |position: usize| place(name, &dimensions, position);
        let ints: Option<Vec<i64>> = items.iter().map(|item| integer(item)).collect();
        let sizes: Vec<usize> = dimensions.iter().map(Dimension::size).collect();
        let item = |(position, item): (usize, &&Json)| {
            let item =
                self.check_item_kind(item, ty.element(), span).and_then(|()| expr(item, ty.element(), span));
            item.map_err(|fault| fault.note(|| format!("that is {}", place(position))))
        };
        let array = match ints.filter(|ints| !ints.is_empty()) {
            Some(ints) => ExprKind::Numbers(sizes, Numbers::Ints(ints).into()),
            None => ExprKind::Array(sizes, items.iter().enumerate().map(item).collect::<Result<_>>()?),
        };
        let (array, mut labelled) = (Expr::new(array, span), 0_u64);
        let ranges = dimensions.iter().enumerate().map(|(at, dimension)| {
            let ends = match dimension {
                Dimension::Labelled(labels) => {
                    labelled |= 1 << at.min(63);
                    let end =
                        |it: &String| it.parse().map_or(ExprKind::Name(it.as_str().into()), ExprKind::Int);
                    [&labels[0], &labels[labels.len() - 1]].map(end)
                }
                Dimension::Listed(size) => [1, *size as i64].map(ExprKind::Int),
            };
            Expr::call("..", ends.map(|end| Expr::new(end, span)), span)
        });
        let ranges: Vec<Expr> = ranges.collect();
        if labelled == 0 {
            return Ok((array, indexing(&json, ty)));
        }
        let call = Expr::call(&format!("array{}d", ranges.len()), ranges.into_iter().chain([array]), span);
        Ok((call, Indexing::Labelled(labelled)))
    }

    /// The dimensions and the items of an array, in which a row is a list, or an object with a member for each index.
    fn dimensions<'j>(
        &self,
        name: &str,
        json: &'j Json,
        ty: &Type,
        span: Span,
    ) -> Result<(Vec<Dimension>, Vec<&'j Json>)> {
        let (mut dimensions, mut level) = (Vec::new(), vec![json]);
        for tag in ty.indices() {
            let dimension = match level.first() {
                Some(Json::Array(first)) => Dimension::Listed(first.len()),
                Some(Json::Object(first)) if dimensions.is_empty() || self.has_labels(first, ty) => {
                    let labels = level.iter().filter_map(|row| row.as_object()).flat_map(|row| row.keys());
                    self.labels(name, labels, tag, span)?
                }
                _ if dimensions.is_empty() => {
                    fail!(span, "the JSON value `{:.60}` is no array", json.to_string())
                }
                // A flat list may fill several dimensions, which its declaration then sizes.
                first => {
                    dimensions.resize_with(ty.indices().len(), || Dimension::Listed(first.is_some().into()));
                    break;
                }
            };
            let mut items = Vec::new();
            for (position, row) in level.into_iter().enumerate() {
                let here = || place(name, &dimensions, position);
                match (&dimension, row) {
                    (Dimension::Listed(size), Json::Array(row)) if row.len() == *size => items.extend(row),
                    (Dimension::Listed(0), Json::Object(_)) => {}
                    (Dimension::Labelled(labels), Json::Object(row)) => {
                        if let Some(label) = labels.iter().find(|label| !row.contains_key(*label)) {
                            fail!(span, "there is no value for `{label}` in {}", here());
                        }
                        items.extend(labels.iter().map(|label| &row[label]));
                    }
                    _ => {
                        let fault = Fault::new("the rows of this array differ in length").at(span);
                        return Err(fault.note(|| format!("the first that differs is {}", here())));
                    }
                }
            }
            dimensions.push(dimension);
            level = items;
        }
        Ok((dimensions, level))
    }

    /// Whether an object in a list is a row, and not an item of a flat list.
    fn has_labels(&self, object: &Map<String, Json>, ty: &Type) -> bool {
        let is_label = |key: &String| {
            key.parse::<i64>().is_ok() || matches!(self.symbols.get(&**key), Some(Symbol::Case(..)))
        };
        let is_item =
            ["set", "e"].iter().any(|key| object.contains_key(*key)) || !ty.element().fields().is_empty();
        !is_item || object.keys().all(is_label)
    }

    /// The keys in the order of their indices, with an error for one that is none. Any that lie between them are added.
    fn labels<'k>(
        &self,
        name: &str,
        keys: impl Iterator<Item = &'k String>,
        tag: &Tag,
        span: Span,
    ) -> Result<Dimension> {
        let mut ranked = BTreeMap::new();
        for key in keys {
            let rank = match (tag, self.symbols.get(&**key), key.parse::<i64>()) {
                (Tag::Enum(id), Some(&Symbol::Case(own, part, at)), _) if own == *id => (part, at as i64),
                (Tag::Enum(id), ..) => {
                    let message = format!(
                        "`{name}` has the label `{key}`, which is no case of `{}`",
                        self.enums[*id].name
                    );
                    return Err(with_near_name(
                        Fault::new(message).at(span),
                        key,
                        self.cases(*id).map(|it| it.0),
                    ));
                }
                (.., Ok(index)) if index.unsigned_abs() < 1 << 60 => (0, index),
                _ => {
                    let fault =
                        Fault::new(format!("`{name}` has the label `{key}`, but its indices are integers"));
                    return Err(fault
                        .at(span)
                        .hint("to use the values in their order, give a list: in Python, `.tolist()`"));
                }
            };
            ranked.insert(rank, key.clone());
        }
        let is_gap = |(a, b): &(&(usize, i64), &(usize, i64))| a.0 == b.0 && a.1 + 1 < b.1;
        if let Some((&(part, before), _)) = ranked.keys().zip(ranked.keys().skip(1)).find(is_gap) {
            let id = if let Tag::Enum(id) = tag { *id } else { usize::MAX };
            let case = self.cases(id).find(|it| it.1 == (part, before as usize + 1));
            ranked.insert((part, before + 1), case.map_or((before + 1).to_string(), |it| it.0.to_owned()));
        }
        Ok(if ranked.is_empty() {
            Dimension::Listed(0)
        } else {
            Dimension::Labelled(ranked.into_values().collect())
        })
    }

    /// The named cases of an enum, each with its part and its position in that.
    fn cases(&self, id: usize) -> impl Iterator<Item = (&str, (usize, usize))> {
        self.symbols.iter().filter_map(move |(name, symbol)| match *symbol {
            Symbol::Case(own, part, at) if own == id => Some((&**name, (part, at))),
            _ => None,
        })
    }

    /// A fault in the type of a whole array would not say which item has it.
    fn check_item_kind(&self, item: &Json, ty: &Type, span: Span) -> Result<()> {
        let fits = match (item, &ty.kind) {
            (Json::Null, _) => ty.opt,
            (Json::String(case), Kind::Int(Tag::Enum(id))) if !self.symbols.contains_key(&**case) => {
                let fault = Fault::new(format!("`{case}` is no case of `{}`", self.enums[*id].name)).at(span);
                return Err(with_near_name(fault, case, self.cases(*id).map(|it| it.0)));
            }
            (Json::Number(_), Kind::Int(_)) => whole(item).is_some(),
            (Json::String(_), Kind::Int(tag)) => matches!(tag, Tag::Enum(_)),
            (Json::String(_), Kind::Bool | Kind::Float) | (Json::Number(_), Kind::Bool | Kind::String) => {
                false
            }
            _ => true,
        };
        if !fits {
            fail!(span, "type error: expected `{}`, found `{:.60}`", self.describe(ty), item.to_string());
        }
        Ok(())
    }
}

impl Dimension {
    fn size(&self) -> usize {
        match self {
            Self::Labelled(labels) => labels.len(),
            Self::Listed(size) => *size,
        }
    }
}

/// The way to an item or a row in the data as it was given, such as `cost["Ann"][0]`.
fn place(name: &str, dimensions: &[Dimension], mut position: usize) -> String {
    let mut steps = String::new();
    for dimension in dimensions.iter().rev() {
        let at = position % dimension.size().max(1);
        position /= dimension.size().max(1);
        steps = match dimension {
            Dimension::Labelled(labels) => format!("[{:?}]{steps}", labels[at]),
            Dimension::Listed(_) => format!("[{at}]{steps}"),
        };
    }
    let has_lists = dimensions.iter().any(|it| matches!(it, Dimension::Listed(_)));
    format!("`{name}{steps}`{}", if has_lists { ", counting from 0" } else { "" })
}

fn indexing(json: &Json, ty: &Type) -> Indexing {
    if is_shallow(json, ty, 0) { Indexing::Filled } else { Indexing::Sized }
}

/// Whether the lists of some array nest less deeply than it has dimensions. `depth` of them have been entered.
fn is_shallow(json: &Json, ty: &Type, depth: usize) -> bool {
    match (json, &ty.kind) {
        (_, Kind::Array(indices, element)) if depth == indices.len() => is_shallow(json, element, 0),
        (Json::Array(items), Kind::Array(..)) => items.iter().any(|item| is_shallow(item, ty, depth + 1)),
        (_, Kind::Array(..)) => depth > 0,
        (Json::Array(fields), Kind::Struct(types, None)) => {
            fields.iter().zip(&**types).any(|(field, ty)| is_shallow(field, ty, 0))
        }
        (_, Kind::Struct(types, Some(names))) => {
            names.iter().zip(&**types).any(|(name, ty)| is_shallow(&json[&**name], ty, 0))
        }
        _ => false,
    }
}

fn parse(text: &str, span: Span) -> Result<Json> {
    serde_json::from_str(text).or_else(|error| fail!(span, "this JSON value cannot be read: {error}"))
}

/// The sizes and the items of a list or a matrix of integers. Large data is mostly that, and a tree of JSON
/// values for it would take nine times the memory.
fn plain_integers(text: &str, ty: &Type) -> Option<(Vec<usize>, Vec<i64>)> {
    let (sizes, ints) = match ty.indices().len() {
        1 => serde_json::from_str(text).map(|ints: Vec<i64>| (vec![ints.len()], ints)).ok()?,
        2 => {
            let rows: Vec<Vec<i64>> = serde_json::from_str(text).ok()?;
            let width = rows.first()?.len();
            rows.iter().all(|row| row.len() == width).then(|| (vec![rows.len(), width], rows.concat()))?
        }
        _ => return None,
    };
    (!ints.is_empty() && !ints.contains(&i64::MIN)).then_some((sizes, ints))
}

fn chain(mut operands: impl Iterator<Item = Expr>, symbol: &'static str, span: Span) -> Expr {
    let first = operands.next().unwrap_or(Expr::new(ExprKind::Set(Vec::new()), span));
    let rest: Vec<_> = operands.map(|operand| (symbol, operand)).collect();
    if rest.is_empty() { first } else { Expr::new(ExprKind::Chain(Box::new(first), rest), span) }
}

/// Every integer has a negation, so the least 64-bit one is left out.
fn integer(json: &Json) -> Option<i64> {
    json.as_i64().filter(|&value| value != i64::MIN)
}

/// Also a float such as 3.0, which is what a table with a fraction or a gap in any column makes of 3.
fn whole(json: &Json) -> Option<i64> {
    let float = || json.as_f64().filter(|it| it.fract() == 0.0 && it.abs() <= LARGEST_WHOLE);
    integer(json).or_else(|| float().map(|it| it as i64))
}

/// The definition of an enum: a list of cases and constructors.
pub(super) fn enum_cases(text: &str, span: Span) -> Result<Expr> {
    let json = parse(text, span)?;
    let Some(entries) = json.get("set").unwrap_or(&json).as_array() else {
        fail!(span, "expected a list of enum cases")
    };
    let mut parts: Vec<Expr> = Vec::new();
    for entry in entries {
        if let (Some(Json::String(name)), Some(members)) = (entry.get("c"), entry.get("e")) {
            let members = match members {
                Json::String(name) => Expr::new(ExprKind::Name(name.as_str().into()), span),
                _ => set(members, &Type::BOTTOM, span)?,
            };
            parts.push(Expr::call(name, [members], span));
            continue;
        }
        if let (Some(members), None) = (entry.get("i"), entry.get("e")) {
            parts.push(Expr::call("_", [set(members, &Type::BOTTOM, span)?], span));
            continue;
        }
        let Some(name) = entry.get("e").unwrap_or(entry).as_str() else {
            fail!(span, "`{:.60}` is not an enum case", entry.to_string())
        };
        let case = Expr::new(ExprKind::Name(name.into()), span);
        match parts.last_mut() {
            Some(Expr { kind: ExprKind::Set(cases), .. }) => cases.push(case),
            _ => parts.push(Expr::new(ExprKind::Set(vec![case]), span)),
        }
    }
    Ok(chain(parts.into_iter(), "++", span))
}

fn set(json: &Json, member: &Type, span: Span) -> Result<Expr> {
    let Some(entries) = json.get("set").unwrap_or(json).as_array() else {
        fail!(span, "`{:.60}` is not a set", json.to_string())
    };
    let (mut singles, mut ranges) = (Vec::new(), Vec::new());
    for entry in entries {
        match entry.as_array().map(Vec::as_slice) {
            Some([low, high]) => {
                ranges.push(Expr::call("..", [expr(low, member, span)?, expr(high, member, span)?], span));
            }
            Some([only]) => singles.push(expr(only, member, span)?),
            _ => singles.push(expr(entry, member, span)?),
        }
    }
    let singles = Expr::new(ExprKind::Set(singles), span);
    if ranges.is_empty() {
        return Ok(singles);
    }
    ranges.push(singles);
    Ok(Expr::call("array_union", [Expr::list(ranges, span)], span))
}

/// Nested lists as one array within another value. A flat list may fill several dimensions, which its declaration then sizes.
fn array(json: &Json, ty: &Type, span: Span) -> Result<ExprKind> {
    let (mut sizes, mut level) = (Vec::new(), vec![json]);
    while sizes.len() < ty.indices().len() && level.first().is_some_and(|first| first.is_array()) {
        let size = level[0].as_array().map_or(0, Vec::len);
        if level.iter().any(|row| row.as_array().map(Vec::len) != Some(size)) {
            fail!(span, "the rows of this array differ in length");
        }
        sizes.push(size);
        level = level.into_iter().filter_map(Json::as_array).flatten().collect();
    }
    sizes.resize(ty.indices().len(), usize::from(!level.is_empty()));
    Ok(match level.iter().map(|item| integer(item)).collect::<Option<Vec<_>>>() {
        Some(ints) if !ints.is_empty() => ExprKind::Numbers(sizes, Numbers::Ints(ints).into()),
        _ => ExprKind::Array(
            sizes,
            level.into_iter().map(|item| expr(item, ty.element(), span)).collect::<Result<_>>()?,
        ),
    })
}

fn expr(json: &Json, ty: &Type, span: Span) -> Result<Expr> {
    let name = |name: &str| ExprKind::Name(name.into());
    let kind = match (json, &ty.kind) {
        (Json::Null, _) => ExprKind::Absent,
        (Json::Bool(truth), _) => ExprKind::Bool(*truth),
        (Json::Number(number), kind) => {
            match if matches!(kind, Kind::Int(_)) { whole(json) } else { integer(json) } {
                Some(int) => ExprKind::Int(int),
                None => ExprKind::Float(number.as_f64().unwrap_or_default()),
            }
        }
        (Json::String(case), Kind::Int(Tag::Enum(_)) | Kind::Bottom) => name(case),
        (Json::String(text), _) => ExprKind::Str(text.as_str().into()),
        (Json::Array(_), Kind::Array(..)) => array(json, ty, span)?,
        (Json::Array(fields), Kind::Struct(types, None)) if fields.len() == types.len() => ExprKind::Tuple(
            fields.iter().zip(&**types).map(|(field, ty)| expr(field, ty, span)).collect::<Result<_>>()?,
        ),
        (Json::Object(fields), Kind::Struct(types, Some(names))) => {
            let field = |(name, ty): (&std::rc::Rc<str>, &Type)| match fields.get(&**name) {
                None if !ty.opt => {
                    let fault =
                        Fault::new(format!("the field `{name}` is missing from `{:.60}`", json.to_string()));
                    Err(with_misspelling(fault.at(span), name, fields.keys().map(|it| &**it)))
                }
                given => Ok((name.clone(), expr(given.unwrap_or(&Json::Null), ty, span)?)),
            };
            ExprKind::Record(names.iter().zip(&**types).map(field).collect::<Result<_>>()?)
        }
        (Json::Object(fields), Kind::Array(..)) if !fields.contains_key("set") => {
            fail!(span, "an array within another value is given as a list, and not by keys")
        }
        (_, Kind::Set(member) | Kind::Array(_, member)) => return set(json, member, span),
        _ => match (json.get("c"), json.get("e"), json.get("i")) {
            (Some(Json::String(constructor)), Some(argument), None) => {
                return Ok(Expr::call(constructor, [expr(argument, &Type::BOTTOM, span)?], span));
            }
            (None, Some(Json::String(anonymous)), Some(position)) => {
                return Ok(Expr::call(
                    "to_enum",
                    [Expr::new(name(anonymous), span), expr(position, ty, span)?],
                    span,
                ));
            }
            (None, Some(Json::String(case)), None) => name(case),
            _ => fail!(span, "the JSON value `{:.60}` does not suit this declaration", json.to_string()),
        },
    };
    Ok(Expr::new(kind, span))
}
