//! Truth values and optional values.

use super::{Builtin, Evaluator, builtin};
use crate::error::{Fault, Result};
use crate::flat::Lit;
use crate::value::Value;

const AGGREGATE: &str = "[] var opt bool -> var bool";
const PRESENCE: &str = "var $T -> bool | var opt $T -> var bool";

pub(super) const TABLE: &[Builtin] = &[
    builtin("forall", AGGREGATE, |ev, call| Ok((!any(ev, &call[0], false)?).into())),
    builtin("exists", AGGREGATE, |ev, call| any(ev, &call[0], true).map(Value::from)),
    builtin("clause", "[] var opt bool, [] var opt bool -> var bool", |ev, call| {
        let lits = [lits(ev, &call[0], true)?, lits(ev, &call[1], false)?].concat();
        Ok(ev.flat.or(lits).into())
    }),
    builtin("xorall", AGGREGATE, |ev, call| lits(ev, &call[0], true).map(|lits| ev.flat.odd(&lits).into())),
    builtin("iffall", AGGREGATE, |ev, call| {
        lits(ev, &call[0], true).map(|lits| (!ev.flat.odd(&lits)).into())
    }),
    builtin("count", "[] var opt bool -> var int", |ev, call| {
        lits(ev, &call[0], true).and_then(|it| ev.count(it.into_iter()))
    }),
    builtin("occurs", PRESENCE, |_, call| Ok(call[0].split().0.into())),
    builtin("absent", PRESENCE, |_, call| Ok((!call[0].split().0).into())),
    builtin("deopt", "[$X] var opt $T -> [$X] var $T", |ev, call| {
        call[0].as_array()?.map(|item| deopt(ev, item))
    }),
    builtin("deopt", "var opt $T -> var $T", |ev, call| deopt(ev, &call[0])),
    // The value of an optional, which means nothing where it is absent. The second argument stands in for it.
    builtin("hb_value", "var opt $T, $T -> var $T", |_, call| {
        Ok(call[0].split().1.unwrap_or(&call[1]).clone())
    }),
    builtin("hb_optional", "var bool, var $T -> var opt $T", |_, call| {
        Ok(Value::optional(call[0].as_lit()?, call[1].clone()))
    }),
];

/// For each item, whether it occurs and has the truth value `sign`.
fn lits(ev: &mut Evaluator, array: &Value, sign: bool) -> Result<Vec<Lit>> {
    let lit = |item: &Value| {
        let (occurs, value) = item.split();
        Ok(ev.flat.both(occurs, value.map_or(Ok(Lit::FALSE), Value::as_lit)?.signed(sign)))
    };
    array.parts().iter().map(lit).collect()
}

fn any(ev: &mut Evaluator, array: &Value, sign: bool) -> Result<Lit> {
    lits(ev, array, sign).map(|lits| ev.flat.or(lits))
}

fn deopt(ev: &mut Evaluator, value: &Value) -> Result<Value> {
    let absent = || "`deopt` is applied to an absent value".to_owned();
    let (occurs, value) = value.split();
    ev.assume(occurs, |_| absent())?;
    value.cloned().ok_or_else(|| Fault::undefined(absent()))
}
