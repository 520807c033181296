//! What is known about variables while compiling.

use fd_solver::Domain;

use super::{Builtin, Call, Evaluator, builtin};
use crate::error::{Fault, Result, fail};
use crate::eval::set::possible;
use crate::flat::Lit;
use crate::types::{Kind, Type};
use crate::value::{Value, from_set_end};

const BOUND: &str = "var opt bool -> bool | var opt $$E -> $$E | var opt float -> float | var {$$E} -> {$$E}";
const BOUNDS: &str =
    "[$X] var opt $$E -> [$X] $$E | [$X] var opt float -> [$X] float | [$X] var {$$E} -> [$X] {$$E}";
const COMMON_BOUND: &str = "[] var opt $$E -> $$E | [] var opt float -> float | [] var {$$E} -> {$$E}";

pub(super) const TABLE: &[Builtin] = &[
    builtin(
        "fix",
        "[$X] var opt $T -> [$X] opt $T | [$X] var $T -> [$X] $T | var opt $T -> opt $T | var $T -> $T",
        |ev, call| {
            ev.fixed(&call[0]).ok_or_else(|| Fault::new("`fix` is applied to a value that is not fixed"))
        },
    ),
    builtin("is_fixed", "any $T -> bool", |ev, call| Ok(Value::Bool(ev.fixed(&call[0]).is_some()))),
    builtin("is_same", "any $T, any $U -> bool", |_, call| Ok(Value::Bool(call[0] == call[1]))),
    builtin("lb", BOUND, |ev, call| bound(ev, &call[0], call.ty, false)),
    builtin("ub", BOUND, |ev, call| bound(ev, &call[0], call.ty, true)),
    builtin("lb", BOUNDS, |ev, call| {
        call[0].as_array()?.map(|item| bound(ev, item, call.ty.element(), false))
    }),
    builtin("ub", BOUNDS, |ev, call| {
        call[0].as_array()?.map(|item| bound(ev, item, call.ty.element(), true))
    }),
    builtin("lb_array", COMMON_BOUND, |ev, call| common_bound(ev, call, false)),
    builtin("ub_array", COMMON_BOUND, |ev, call| common_bound(ev, call, true)),
    builtin("dom", "var opt $$E -> {$$E} | var opt bool -> {bool}", |ev, call| {
        domain(ev, &call[0]).map(Value::from)
    }),
    builtin("dom_array", "[] var opt $$E -> {$$E}", |ev, call| joint_domain(ev, &call[0]).map(Value::from)),
    builtin("dom_array_occurring", "[] var opt $$E -> {$$E}", |ev, call| {
        joint_domain(ev, &call[0]).map(Value::from)
    }),
    builtin("dom_bounds_array", "[] var opt $$E -> {$$E}", |ev, call| {
        joint_domain(ev, &call[0]).map(|set| Domain::range(set.min(), set.max()).into())
    }),
    builtin("has_bounds", "var opt int -> bool | var opt float -> bool", |ev, call| {
        let ends = [bound(ev, &call[0], &Type::INT, false)?, bound(ev, &call[0], &Type::INT, true)?];
        Ok(Value::Bool(ends.iter().all(|end| end.as_float().is_ok_and(f64::is_finite))))
    }),
    builtin("annotate", "any $T, ann -> bool", |ev, call| {
        ev.annotations.push(call.values.clone());
        Ok(Value::Bool(true))
    }),
    builtin("has_ann", "any $T, ann -> bool", |ev, call| {
        Ok(Value::Bool(ev.annotations.contains(&call.values)))
    }),
    builtin("mzn_in_root_context", " -> bool | any $T -> bool", |ev, _| Ok(Value::Bool(ev.call_is_required))),
    builtin("has_ub_set", "var {int} -> bool", |_, _| Ok(Value::Bool(true))),
];

impl Evaluator<'_> {
    /// The value, if all variables in it are fixed.
    pub(in crate::eval) fn fixed(&self, value: &Value) -> Option<Value> {
        let truth = |lit: Lit| self.flat.simplify(lit).as_constant();
        Some(match value {
            Value::Lit(lit) => Value::Bool(truth(*lit)?),
            Value::Var(x) => Value::Int(self.flat.fixed(*x)?),
            Value::Linear(linear) => Value::Int(self.flat.range_of(linear).ok()?.value()?),
            Value::FloatSum(sum) => Value::Float(self.flat.fixed_float(sum)?),
            Value::SetVar(members) => Value::set_var(
                members
                    .iter()
                    .map(|&(value, lit)| Some((value, truth(lit)?.into())))
                    .collect::<Option<_>>()?,
            ),
            Value::Optional(parts) if truth(parts.0)? => self.fixed(&parts.1)?,
            Value::Optional(_) => Value::Absent,
            Value::Array(array) if !array.items.iter().all(|item| matches!(item, Value::Int(_))) => {
                Value::array(
                    array.ranges.clone(),
                    array.items.iter().map(|item| self.fixed(item)).collect::<Option<_>>()?,
                )
            }
            Value::Struct(fields) => {
                Value::Struct(fields.iter().map(|field| self.fixed(field)).collect::<Option<_>>()?)
            }
            _ => value.clone(),
        })
    }
}

/// The values that an integer may take when it occurs.
fn domain(ev: &mut Evaluator, value: &Value) -> Result<Domain> {
    let (occurs, Some(value)) = value.split() else { return Ok(Domain::empty()) };
    let all = match ev.fixed(value) {
        Some(fixed) => ev.domain_of(&fixed)?,
        None => ev.domain_of(value)?,
    };
    Ok(match (occurs, value) {
        (Lit::Atom(atom), Value::Var(x)) if atom.var() == *x && !atom.holds_at(all.min()) => {
            all.intersection(&Domain::range(all.min() + 1, all.max()))
        }
        _ => all,
    })
}

fn joint_domain(ev: &mut Evaluator, array: &Value) -> Result<Domain> {
    let domains = array.parts().iter().map(|item| domain(ev, item)).collect::<Result<Vec<_>>>()?;
    Ok(Domain::from_intervals(domains.iter().flat_map(|set| set.intervals().iter().copied())))
}

fn bound(ev: &mut Evaluator, value: &Value, ty: &Type, upper: bool) -> Result<Value> {
    Ok(match value.split().1 {
        Some(fixed @ (Value::Int(_) | Value::Float(_) | Value::Set(_))) => fixed.clone(),
        Some(Value::FloatSum(sum)) => {
            Value::Float(if upper { ev.flat.float_range(sum).1 } else { ev.flat.float_range(sum).0 })
        }
        Some(Value::SetVar(members)) => {
            let counts = |lit: Lit| ev.flat.simplify(lit).as_constant().unwrap_or(upper);
            members.iter().filter(|member| counts(member.1)).map(|member| member.0).collect::<Domain>().into()
        }
        _ => {
            let set = domain(ev, value)?;
            let end = from_set_end(if upper { set.max() } else { set.min() });
            match ty.kind {
                Kind::Bool => Value::Bool(end > 0),
                Kind::Float => Value::Float(crate::value::to_float(end)),
                _ => Value::Int(end),
            }
        }
    })
}

fn common_bound(ev: &mut Evaluator, call: &Call, upper: bool) -> Result<Value> {
    let bounds =
        call[0].parts().iter().map(|item| bound(ev, item, call.ty, upper)).collect::<Result<Vec<_>>>()?;
    let wider = |a: Value, b: Value| match (&a, &b) {
        (Value::Set(set), _) if upper => set.union(&possible(&b)).into(),
        (Value::Set(set), _) => set.intersection(&possible(&b)).into(),
        _ => {
            if crate::eval::compare::fixed_order(&a, &b).is_some_and(|order| order.is_lt() == upper) {
                b
            } else {
                a
            }
        }
    };
    match bounds.into_iter().reduce(wider) {
        Some(bound) => Ok(bound),
        None if call.ty.is_set() => Ok(Domain::empty().into()),
        None => fail!("`{}` is applied to an empty array", call.name),
    }
}
