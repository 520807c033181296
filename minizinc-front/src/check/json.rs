//! JSON data, read as the expression that the declared type calls for.

use serde_json::Value as Json;

use crate::error::{Fault, Result, fail};
use crate::ir::Indexing;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Numbers};
use crate::types::{Kind, Tag, Type};

/// The expression for a value of type `ty`, and how its arrays get their indices.
pub(super) fn value(text: &str, ty: &Type, span: Span) -> Result<(Expr, Indexing)> {
    if let Some((sizes, ints)) = plain_integers(text, ty) {
        return Ok((Expr::new(ExprKind::Numbers(sizes, Numbers::Ints(ints).into()), span), Indexing::Sized));
    }
    let json = parse(text, span)?;
    if let (Some((labels, items)), [Tag::Enum(_)]) = (labelled(&json), ty.indices()) {
        let each = |list: &[Json], ty| list.iter().map(|it| expr(it, ty, span)).collect::<Result<Vec<_>>>();
        let keyed = ExprKind::Keyed(each(labels, &Type::BOTTOM)?, each(items, ty.element())?);
        return Ok((Expr::new(keyed, span), Indexing::Own));
    }
    Ok((expr(&json, ty, span)?, if is_shallow(&json, ty, 0) { Indexing::Filled } else { Indexing::Sized }))
}

/// The labels and the items of a list whose order says nothing. Python sends a labelled Series so.
fn labelled(json: &Json) -> Option<(&[Json], &[Json])> {
    let (labels, items) = (json.get("_labels")?.as_array()?, json.get("_items")?.as_array()?);
    (labels.len() == items.len()).then_some((labels, items))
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

fn refuse_labels(json: &Json, span: Span) -> Result<()> {
    if labelled(json).is_some() {
        let fault = Fault::new("these values have labels, which suit only an array over one enum").at(span);
        return Err(fault.hint("to use them in their order, give a list: in Python, `.tolist()`"));
    }
    Ok(())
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

/// The definition of an enum: a list of cases and constructors.
pub(super) fn enum_cases(text: &str, span: Span) -> Result<Expr> {
    let json = parse(text, span)?;
    refuse_labels(&json, span)?;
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

/// Nested lists as one array. A flat list may fill several dimensions, which its declaration then sizes.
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
    refuse_labels(json, span)?;
    let name = |name: &str| ExprKind::Name(name.into());
    let kind = match (json, &ty.kind) {
        (Json::Null, _) => ExprKind::Absent,
        (Json::Bool(truth), _) => ExprKind::Bool(*truth),
        (Json::Number(number), _) => match integer(json) {
            Some(int) => ExprKind::Int(int),
            None => ExprKind::Float(number.as_f64().unwrap_or_default()),
        },
        (Json::String(case), Kind::Int(Tag::Enum(_)) | Kind::Bottom) => name(case),
        (Json::String(text), _) => ExprKind::Str(text.as_str().into()),
        (Json::Array(_), Kind::Array(..)) => array(json, ty, span)?,
        (Json::Array(fields), Kind::Struct(types, None)) if fields.len() == types.len() => ExprKind::Tuple(
            fields.iter().zip(&**types).map(|(field, ty)| expr(field, ty, span)).collect::<Result<_>>()?,
        ),
        (Json::Object(fields), Kind::Struct(types, Some(names))) => {
            let field = |(name, ty): (&std::rc::Rc<str>, &Type)| match fields.get(&**name) {
                None if !ty.opt => {
                    fail!(span, "the field `{name}` is missing from `{:.60}`", json.to_string())
                }
                given => Ok((name.clone(), expr(given.unwrap_or(&Json::Null), ty, span)?)),
            };
            ExprKind::Record(names.iter().zip(&**types).map(field).collect::<Result<_>>()?)
        }
        (Json::Object(fields), Kind::Array(..)) if !fields.contains_key("set") => {
            fail!(span, "an array is given as a list, in the order of its index set, and not by keys")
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
