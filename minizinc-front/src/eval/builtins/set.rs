//! Sets, ranges and enums.

use fd_solver::Domain;

use super::{Builtin, Call, Evaluator, builtin};
use crate::error::{Result, fail};
use crate::eval::number::add;
use crate::eval::set::{has, possible};
use crate::flat::Lit;
use crate::ir::Comparison;
use crate::types::{Kind, Tag, Type};
use crate::value::{FloatSet, INFINITE, Value, from_set_end, possible_members, set_end, set_of};

const RANGE: &str = "var $$E, var $$E -> var {$$E} | float, float -> {float} | bool, bool -> {bool}";
const HALF_OPEN: &str = "var $$E, var $$E -> var {$$E}";
const ONE_BOUND: &str = "$$E -> {$$E} | float -> {float}";
const INCLUSION: &str = "var {$$E}, var {$$E} -> var bool | {float}, {float} -> bool";
const COMBINATION: &str =
    "var {$$E}, var {$$E} -> var {$$E} | {float}, {float} -> {float} | {bool}, {bool} -> {bool}";
const COMBINATION_OF_ALL: &str = "[] var {$$E} -> var {$$E} | [] {float} -> {float}";

pub(super) const TABLE: &[Builtin] = &[
    builtin("..", RANGE, range),
    builtin("<..", HALF_OPEN, range),
    builtin("..<", HALF_OPEN, range),
    builtin("<..<", HALF_OPEN, range),
    builtin("..o", ONE_BOUND, range),
    builtin("<..o", "$$E -> {$$E}", range),
    builtin("..<o", "$$E -> {$$E}", range),
    builtin("<..<o", "$$E -> {$$E}", range),
    builtin("o..", ONE_BOUND, range),
    builtin("o<..", "$$E -> {$$E}", range),
    builtin("o..<", "$$E -> {$$E}", range),
    builtin("o<..<", "$$E -> {$$E}", range),
    builtin(
        "in",
        "var opt $$E, var {$$E} -> var bool | var opt float, {float} -> var bool | var opt bool, {bool} -> var bool",
        |ev, call| {
            ev.is_member(&call[0], &call[1]).map(|inside| ev.flat.both(call[0].split().0, inside).into())
        },
    ),
    builtin("in", "any $T, [] any $T -> var bool", |ev, call| {
        let lits = call[1].parts().iter().map(|item| ev.equal(&call[0], item)).collect::<Result<_>>()?;
        Ok(ev.flat.or(lits).into())
    }),
    builtin("subset", INCLUSION, |ev, call| ev.is_subset(&call[0], &call[1]).map(Value::from)),
    builtin("superset", INCLUSION, |ev, call| ev.is_subset(&call[1], &call[0]).map(Value::from)),
    builtin("union", COMBINATION, |ev, call| union(ev, &call.values, call.ty)),
    builtin("array_union", COMBINATION_OF_ALL, |ev, call| union(ev, call[0].parts(), call.ty)),
    builtin("intersect", COMBINATION, |ev, call| intersection(ev, &call.values)),
    builtin("array_intersect", COMBINATION_OF_ALL, |ev, call| intersection(ev, call[0].parts())),
    builtin("diff", COMBINATION, |ev, call| difference(ev, &call[0], &call[1])),
    builtin("symdiff", COMBINATION, |ev, call| {
        let halves = [difference(ev, &call[0], &call[1])?, difference(ev, &call[1], &call[0])?];
        union(ev, &halves, call.ty)
    }),
    builtin("card", "var {int} -> var int | {float} -> int", |ev, call| ev.cardinality(&call[0])),
    builtin(
        "array2set",
        "[] var opt $$E -> var {$$E} | [] opt bool -> {bool} | [] opt float -> {float}",
        from_members,
    ),
    builtin(
        "set2array",
        "{$$E} -> [int] $$E | {bool} -> [int] bool | var {$$E} -> [int] var opt $$E",
        |ev, call| ev.convert(&call[0], call.type_of(0), call.ty),
    ),
    builtin(
        "set_to_ranges",
        "{$$E} -> [int] $$E | {float} -> [int] float | {bool} -> [int] bool",
        |_, call| {
            let is_bool = call.ty.element().kind == Kind::Bool;
            Ok(Value::list(match &call[0] {
                Value::Floats(set) => {
                    set.0.iter().flat_map(|&(min, max)| [min, max]).map(Value::Float).collect()
                }
                _ => call
                    .set(0)?
                    .intervals()
                    .iter()
                    .flat_map(|&(min, max)| [min, max])
                    .map(|it| if is_bool { Value::Bool(it == 1) } else { Value::Int(from_set_end(it)) })
                    .collect(),
            }))
        },
    ),
    builtin(
        "enum_of",
        "var opt $$E -> {$$E} | var {$$E} -> {$$E} | [] var opt $$E -> {$$E} | [] var {$$E} -> {$$E}",
        |ev, call| cases(ev, call.ty).map(Value::from),
    ),
    builtin(
        "enum2int",
        "var $$E -> var int | var opt $$E -> var opt int | var {$$E} -> var {int} | opt {$$E} -> opt {int} | [$X] var $$E -> [$X] var int \
         | [$X] var opt $$E -> [$X] var opt int | [$X] var {$$E} -> [$X] var {int} | [$X] opt {$$E} -> [$X] opt {int}",
        |_, call| Ok(call[0].clone()),
    ),
    builtin(
        "to_enum",
        "{$$E}, var int -> var $$E | {$$E}, var opt int -> var opt $$E | {$$E}, var {int} -> var {$$E} \
         | {$$E}, [$X] var int -> [$X] var $$E | {$$E}, [$X] var opt int -> [$X] var opt $$E \
         | {$$E}, [$X] var {int} -> [$X] var {$$E}",
        |ev, call| {
            let cases = if call.type_of(0).element().tag() == Tag::Int {
                call[0].clone()
            } else {
                cases(ev, call.type_of(0))?.into()
            };
            call[1].map_leaves(&mut |leaf| within(ev, leaf, &cases))
        },
    ),
    builtin("enum_next", NEIGHBOUR, |ev, call| neighbour(ev, call, 1)),
    builtin("enum_prev", NEIGHBOUR, |ev, call| neighbour(ev, call, -1)),
];

const NEIGHBOUR: &str = "var $$E -> var $$E | var opt $$E -> var opt $$E | {$$E}, var $$E -> var $$E \
                         | {$$E}, var opt $$E -> var opt $$E";

/// All values of an integer or enum type, or of the members of a set of them.
fn cases(ev: &mut Evaluator, ty: &Type) -> Result<Domain> {
    match ty.element().tag() {
        Tag::Enum(id) => ev.layout(id)?.cases.as_set().cloned(),
        _ => Ok(Domain::ALL),
    }
}

fn within(ev: &mut Evaluator, value: &Value, cases: &Value) -> Result<Value> {
    let is_set = matches!(value, Value::Set(_) | Value::SetVar(_));
    let inside = if is_set { ev.is_subset(value, cases) } else { ev.is_member(value, cases) }?;
    ev.assume(inside, |_| "the enum has no such case".into())?;
    Ok(value.clone())
}

fn neighbour(ev: &mut Evaluator, call: &Call, step: i64) -> Result<Value> {
    let cases = if call.values.len() == 2 && call.ty.tag() == Tag::Int {
        call[0].clone()
    } else {
        cases(ev, call.ty)?.into()
    };
    let (occurs, Some(value)) = call.last().split() else { return Ok(Value::Absent) };
    let moved = Value::optional(occurs, ev.linear(&[(1, value)], step)?.into());
    within(ev, &moved, &cases)
}

/// Any range operator. An `o` in its name stands for the end of the type, and a `<` leaves an end out.
fn range(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    if let (Value::Int(low), Value::Int(high), "..") = (&call[0], call.last(), call.name) {
        return Ok(Domain::range(set_end(*low)?, set_end(*high)?).into());
    }
    let (open_below, open_above) = (call.name.starts_with('o'), call.name.ends_with('o'));
    if call[0].is_float() {
        let low = if open_below { f64::NEG_INFINITY } else { call[0].as_float()? };
        return Ok(
            FloatSet::new([(low, if open_above { f64::INFINITY } else { call.last().as_float()? })]).into()
        );
    }
    let (all, symbol) = (cases(ev, call.ty)?, call.name.trim_matches('o'));
    let low = if open_below { Value::Int(from_set_end(all.min())) } else { call[0].clone() };
    let high = if open_above { Value::Int(from_set_end(all.max())) } else { call.last().clone() };
    let (skipped, dropped) = (i64::from(symbol.starts_with('<')), i64::from(symbol.ends_with('<')));
    if let (Ok(low), Ok(high)) = (low.as_int(), high.as_int()) {
        return Ok(Domain::range(set_end(add(low, skipped)?)?, set_end(add(high, -dropped)?)?).into());
    }
    let bound = |ev: &mut Evaluator, end: &Value| {
        if end.as_int().is_ok_and(|it| it.abs() == INFINITE) { Ok(Domain::ALL) } else { ev.domain_of(end) }
    };
    let universe = Domain::range(bound(ev, &low)?.min() + skipped, bound(ev, &high)?.max() - dropped);
    ev.set_where(&universe, |ev, value| {
        let above = ev.compare(Comparison::AtMost, &low, &Value::Int(value - skipped))?;
        let below = ev.compare(Comparison::AtLeast, &high, &Value::Int(value + dropped))?;
        Ok(ev.flat.both(above, below))
    })
}

fn float_intervals(set: &Value) -> &[(f64, f64)] {
    if let Value::Floats(set) = set { &set.0 } else { &[] }
}

fn union(ev: &mut Evaluator, sets: &[Value], ty: &Type) -> Result<Value> {
    if ty.element().kind == Kind::Float {
        return Ok(FloatSet::new(sets.iter().flat_map(float_intervals).copied()).into());
    }
    let possible: Vec<_> = sets.iter().map(possible).collect();
    let universe = Domain::from_intervals(possible.iter().flat_map(|set| set.intervals().iter().copied()));
    if sets.iter().all(|set| matches!(set, Value::Set(_))) {
        return Ok(universe.into());
    }
    ev.set_where(&universe, |ev, value| Ok(ev.flat.or(sets.iter().map(|set| has(set, value)).collect())))
}

fn intersection(ev: &mut Evaluator, sets: &[Value]) -> Result<Value> {
    if let [Value::Floats(first), rest @ ..] = sets {
        let common = |common: FloatSet, set| common.intersection(&FloatSet(float_intervals(set).to_vec()));
        return Ok(rest.iter().fold((**first).clone(), common).into());
    }
    let universe = sets.iter().map(possible).reduce(|a, b| a.intersection(&b)).unwrap_or_else(Domain::empty);
    if sets.iter().all(|set| matches!(set, Value::Set(_))) {
        return Ok(universe.into());
    }
    ev.set_where(&universe, |ev, value| Ok(ev.flat.and(sets.iter().map(|set| has(set, value)).collect())))
}

fn difference(ev: &mut Evaluator, set: &Value, removed: &Value) -> Result<Value> {
    match (set, removed) {
        (Value::Set(set), Value::Set(removed)) => Ok(set.intersection(&removed.complement()).into()),
        (Value::Floats(set), Value::Floats(removed)) => {
            let starts = [f64::NEG_INFINITY].into_iter().chain(removed.0.iter().map(|it| it.1.next_up()));
            let ends = removed.0.iter().map(|it| it.0.next_down()).chain([f64::INFINITY]);
            Ok(set.intersection(&FloatSet::new(starts.zip(ends))).into())
        }
        _ => {
            ev.set_where(&possible(set), |ev, value| Ok(ev.flat.both(has(set, value), !has(removed, value))))
        }
    }
}

fn from_members(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let present = || call[0].parts().iter().filter(|item| **item != Value::Absent);
    if call.ty.element().kind == Kind::Float {
        return present()
            .map(|item| item.as_float().map(|it| (it, it)))
            .collect::<Result<Vec<_>>>()
            .map(|it| FloatSet::new(it).into());
    } else if present().all(|item| matches!(item, Value::Int(_) | Value::Bool(_))) {
        return set_of(present().flat_map(Value::as_int)).map(Value::from);
    }
    let mut reasons: Vec<(i64, Lit)> = Vec::new();
    for item in present() {
        let (occurs, Some(item)) = item.split() else { continue };
        let x = ev.var(item)?;
        let domain = ev.flat.model.domain(x);
        if domain.size().is_none() {
            fail!("the members of a set variable need finite bounds");
        }
        for value in possible_members(&domain)? {
            ev.step()?;
            reasons.push((value, ev.flat.both(occurs, ev.flat.lit(x.equals(value)))));
        }
    }
    reasons.sort_unstable();
    let runs = reasons.chunk_by(|a, b| a.0 == b.0);
    Ok(Value::set_var(runs.map(|run| (run[0].0, ev.flat.or(run.iter().map(|it| it.1).collect()))).collect()))
}
