//! Arithmetic on integers and floats.

use std::cmp::Ordering;

use fd_solver::{BinaryFunction, Domain, INFINITY, Step, UnaryFunction};

use super::{Builtin, Call, Evaluator, builtin};
use crate::error::{Fault, Result};
use crate::eval::compare::fixed_order;
use crate::eval::number::{add, computed_by, float_sum, real};
use crate::flat::{Exact, FloatSum, Linear, Lit, power};
use crate::ir::Comparison;
use crate::types::{Kind, Type};
use crate::value::{Value, from_set_end};

const FUNCTION: &str = "var float -> var float";
const POWER: &str = "var int, var int -> var int | var float, var float -> var float";
const TOTAL: &str = "[] var opt int -> var int | [] var opt float -> var float";
const EXTREME: &str = "var bool, var bool -> var bool | var $$E, var $$E -> var $$E | var float, var float -> var float \
                       | $T, $T -> $T";
const EXTREME_OF_ALL: &str = "[] var bool -> var bool | [] var $$E -> var $$E | [] var float -> var float \
                              | [] var opt $$E -> var $$E | [] var opt float -> var float | [] $T -> $T";
const WEAK_EXTREME: &str = "[] var opt $$E -> var opt $$E | [] var opt float -> var opt float";
const EXTREME_MEMBER: &str = "var {$$E} -> var $$E | {float} -> float | {bool} -> bool";
const ARG_EXTREME: &str = "[$$E] var int -> var $$E | [$$E] float -> $$E";
const ROUNDING: &str = "var float -> var int";

macro_rules! function {
    ($name:literal, $function:ident, $fixed:ident, $min:expr, $max:expr) => {
        builtin($name, FUNCTION, |ev, call| {
            unary(ev, &call[0], UnaryFunction::$function, f64::$fixed, ($min, $max))
        })
    };
}
const ANY: f64 = f64::INFINITY;

pub(super) const TABLE: &[Builtin] = &[
    builtin("div", "var int, var int -> var int", divide),
    builtin("mod", "var int, var int -> var int", divide),
    builtin("abs", "var int -> var int", |ev, call| match &call[0] {
        Value::Int(value) => Ok(Value::Int(value.abs())),
        value => ev.var(value).and_then(|x| ev.flat.abs(x)).map(Value::from),
    }),
    builtin("min", EXTREME_MEMBER, extreme_member),
    builtin("max", EXTREME_MEMBER, extreme_member),
    builtin("min", EXTREME, |ev, call| extreme(ev, &call.values, call.ty, false)),
    builtin("max", EXTREME, |ev, call| extreme(ev, &call.values, call.ty, true)),
    builtin("min", EXTREME_OF_ALL, |ev, call| present_extreme(ev, call[0].parts(), call.ty, false)),
    builtin("max", EXTREME_OF_ALL, |ev, call| present_extreme(ev, call[0].parts(), call.ty, true)),
    builtin("min_weak", WEAK_EXTREME, |ev, call| extreme(ev, call[0].parts(), call.ty, false)),
    builtin("max_weak", WEAK_EXTREME, |ev, call| extreme(ev, call[0].parts(), call.ty, true)),
    builtin("arg_min", ARG_EXTREME, arg_extreme),
    builtin("arg_max", ARG_EXTREME, arg_extreme),
    builtin("sum", TOTAL, sum),
    builtin("product", TOTAL, |ev, call| {
        let one = if call.ty.kind == Kind::Float { Value::Float(1.0) } else { Value::Int(1) };
        let factors = filled(ev, call[0].parts(), &one, call.ty)?;
        factors.iter().try_fold(one, |product, factor| ev.times(&product, factor))
    }),
    builtin("*", "var float, var float -> var float", |ev, call| ev.times(&call[0], &call[1])),
    builtin("/", "var float, var float -> var float", float_quotient),
    builtin("^", POWER, raise),
    builtin("pow", POWER, raise),
    builtin(
        "bool2int",
        "var int -> var int | var opt int -> var opt int | [$X] var int -> [$X] var int",
        same,
    ),
    builtin(
        "bool2int",
        "[$X] var opt int -> [$X] var opt int | {bool} -> {int} | [$X] {bool} -> [$X] {int}",
        same,
    ),
    builtin("int2float", TO_FLOAT, same),
    builtin("bool2float", TO_FLOAT, same),
    builtin("floor", ROUNDING, |ev, call| rounded(ev, &call[0], f64::floor, 1, 0.0)),
    builtin("ceil", ROUNDING, |ev, call| rounded(ev, &call[0], f64::ceil, -1, 0.0)),
    builtin("round", ROUNDING, |ev, call| {
        let up = rounded(ev, &call[0], f64::round, 1, 0.5)?;
        let down = rounded(ev, &call[0], f64::round, -1, 0.5)?;
        let positive = ev.compare(Comparison::AtLeast, &up, &Value::Int(1))?;
        ev.choose(positive, &up, &down, &Type::INT)
    }),
    function!("abs", Abs, abs, -ANY, ANY),
    function!("sqrt", Sqrt, sqrt, 0.0, ANY),
    function!("exp", Exp, exp, -ANY, ANY),
    function!("ln", Ln, ln, f64::MIN_POSITIVE, ANY),
    function!("sin", Sin, sin, -ANY, ANY),
    function!("cos", Cos, cos, -ANY, ANY),
    function!("tan", Tan, tan, -ANY, ANY),
    function!("asin", Asin, asin, -1.0, 1.0),
    function!("acos", Acos, acos, -1.0, 1.0),
    function!("atan", Atan, atan, -ANY, ANY),
    function!("sinh", Sinh, sinh, -ANY, ANY),
    function!("cosh", Cosh, cosh, -ANY, ANY),
    function!("tanh", Tanh, tanh, -ANY, ANY),
    function!("asinh", Asinh, asinh, -ANY, ANY),
    function!("acosh", Acosh, acosh, 1.0, ANY),
    function!("atanh", Atanh, atanh, (-1.0_f64).next_up(), 1.0_f64.next_down()),
    builtin("log10", FUNCTION, |ev, call| logarithm(ev, &call[0], 10.0, f64::log10, Step::Log10(0))),
    builtin("log2", FUNCTION, |ev, call| logarithm(ev, &call[0], 2.0, f64::log2, Step::Log2(0))),
    builtin("compute_pow_bounds", "var int, var int -> {int}", |ev, call| {
        let (x, y) = (ev.var(&call[0])?, ev.var(&call[1])?);
        ev.flat.power_range(x, y).map(Value::from)
    }),
    builtin("hb_random", " -> float", |ev, _| Ok(Value::Float(next_random(&mut ev.seed)))),
];

/// A number from 0 up to 1, by SplitMix64.
pub(crate) fn next_random(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}

const TO_FLOAT: &str = "var float -> var float | var opt float -> var opt float | [$X] var float -> [$X] var float \
                        | [$X] var opt float -> [$X] var opt float | {float} -> {float}";

/// A conversion, which passing the argument has already done.
fn same(_: &mut Evaluator, call: &Call) -> Result<Value> {
    Ok(call[0].clone())
}

fn division_by_zero() -> Fault {
    Fault::undefined("division by zero")
}

fn divide(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    if let (Value::Int(x), Value::Int(y)) = (&call[0], &call[1]) {
        return if call.name == "div" { x.checked_div(*y) } else { x.checked_rem(*y) }
            .map(Value::Int)
            .ok_or_else(division_by_zero);
    }
    let (x, y) = (ev.var(&call[0])?, ev.var(&call[1])?);
    let y = ev.confine(y, &Domain::range(0, 0).complement(), |_| "division by zero".into())?;
    let (x, y) = (ev.flat.simplest(x), ev.flat.simplest(y));
    match (x.as_constant(), y.as_constant(), call.name) {
        (Some(x), Some(y), name) => Ok(Value::Int(if name == "div" { x / y } else { x % y })),
        (.., "div") => ev.flat.quotient(x, y).map(Value::from),
        _ => ev.flat.remainder(x, y).map(Value::from),
    }
}

/// Assumes `condition`. Returns a float that equals `value` then, and `safe` otherwise.
fn where_defined(ev: &mut Evaluator, value: &Value, condition: Lit, safe: f64) -> Result<Value> {
    ev.assume(condition, |_| "this operation has no result on these numbers".into())?;
    if ev.root && ev.flat.folds() {
        Ok(value.clone())
    } else {
        ev.choose(condition, value, &Value::Float(safe), &Type::FLOAT)
    }
}

/// At the root a function itself keeps a continuous argument off its pole, without the margin that `!=` asks for.
fn is_left_to_solver(ev: &Evaluator, argument: &Value) -> bool {
    ev.root && ev.flat.folds() && argument.as_exact().is_none()
}

/// Assumes that `value` is on this side of a pole. Returns a float that equals it then, and `safe` otherwise.
///
/// A formula that is at the pole but for rounding counts as being there.
fn clear_of_pole(ev: &mut Evaluator, value: &Value, sides: &[(Comparison, f64)], safe: f64) -> Result<Value> {
    if is_left_to_solver(ev, value) {
        return Ok(value.clone());
    }
    let sides = sides.iter().map(|&(side, pole)| ev.compare(side, value, &Value::Float(pole)));
    let sides = sides.collect::<Result<_>>()?;
    let defined = ev.flat.and(sides);
    where_defined(ev, value, defined, safe)
}

fn float_quotient(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let (x, y) = match (&call[0], &call[1]) {
        (_, Value::Float(0.0)) => return Err(division_by_zero()),
        (Value::Float(x), Value::Float(y)) => return real(x / y, &[*x, *y]),
        (x, y @ Value::Float(_)) => (x, y.clone()),
        (x, y) => (x, clear_of_pole(ev, y, &[(Comparison::NotEqual, 0.0)], 1.0)?),
    };
    let exact = || Exact::new(Step::Binary(BinaryFunction::Divide, 0, 1), [x, &y].map(Value::as_exact));
    match y.known_float().filter(|&divisor| divisor != 0.0) {
        Some(divisor) => {
            let scaled = float_sum([(1.0 / divisor, x)].into_iter())?.as_float_sum()?;
            Ok(FloatSum { exact: exact(), ..scaled }.into())
        }
        None => ev.float_binary(BinaryFunction::Divide, x, &y),
    }
}

/// `x` to the power `y`, where one of them varies. A negative base needs a whole exponent, and zero one that is not
/// negative.
fn float_power(ev: &mut Evaluator, x: &Value, y: &Value) -> Result<Value> {
    let zero = Value::Float(0.0);
    let base = match *y {
        Value::Float(1.0) => return Ok(x.clone()),
        Value::Float(2.0) => return ev.times(x, x),
        Value::Float(y @ 0.0..) if y.fract() == 0.0 => x.clone(),
        Value::Float(y) if y.fract() == 0.0 => clear_of_pole(ev, x, &[(Comparison::NotEqual, 0.0)], 1.0)?,
        Value::Float(..0.0) => clear_of_pole(ev, x, &[(Comparison::Greater, 0.0)], 1.0)?,
        Value::Float(_) => {
            let defined = ev.compare_strictly(Comparison::AtLeast, x, &zero)?;
            where_defined(ev, x, defined, 1.0)?
        }
        _ => {
            let mut is_real = ev.compare_strictly(Comparison::AtLeast, x, &zero)?;
            if is_real != Lit::TRUE {
                let floor = rounded(ev, y, f64::floor, 1, 0.0)?;
                let floor = ev.convert(&floor, &Type::INT, &Type::FLOAT)?;
                let is_whole = ev.compare_strictly(Comparison::AtMost, y, &floor)?;
                is_real = ev.flat.either(is_real, is_whole);
            }
            let mut defined = is_real;
            if !is_left_to_solver(ev, x) {
                let (is_zero, is_natural) =
                    (ev.equal(x, &zero)?, ev.compare_strictly(Comparison::AtLeast, y, &zero)?);
                let is_finite = ev.flat.implies(is_zero, is_natural);
                defined = ev.flat.both(is_real, is_finite);
            }
            where_defined(ev, x, defined, 1.0)?
        }
    };
    ev.float_binary(BinaryFunction::Power, &base, y)
}

fn raise(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let undefined = || "zero has no negative power".to_owned();
    match (&call[0], &call[1]) {
        (Value::Int(0), Value::Int(..0)) | (Value::Float(0.0), Value::Float(..0.0)) => {
            Err(Fault::undefined(undefined()))
        }
        (Value::Int(x), Value::Int(y)) => {
            let result = i64::try_from(power((*x).into(), (*y).into())).ok().filter(|&it| it != i64::MIN);
            result.map(Value::Int).ok_or_else(Fault::overflow)
        }
        (Value::Float(x), Value::Float(y)) => real(x.powf(*y), &[*x, *y]),
        (x, y) if x.is_float() => float_power(ev, x, y),
        (base, exponent) => {
            let (x, y) = (ev.var(base)?, ev.var(exponent)?);
            let defined = ev.flat.either(ev.flat.lit(x.differs(0)), ev.flat.lit(y.at_least(0)));
            ev.assume(defined, |_| undefined())?;
            let safe = ev.choose(defined, base, &Value::Int(1), &Type::INT)?;
            let x = ev.var(&safe)?;
            ev.flat.power(x, y).map(Value::from)
        }
    }
}

fn logarithm(ev: &mut Evaluator, x: &Value, base: f64, fixed: fn(f64) -> f64, step: Step) -> Result<Value> {
    if let Value::Float(x) = *x {
        return real(if x > 0.0 { fixed(x) } else { f64::NAN }, &[x]);
    }
    let x = clear_of_pole(ev, x, &[(Comparison::Greater, 0.0)], 1.0)?;
    let natural = apply(ev, UnaryFunction::Ln, &x)?;
    Ok(computed_by(float_sum([(base.ln().recip(), &natural)].into_iter())?, step, &[&x]))
}

fn apply(ev: &mut Evaluator, function: UnaryFunction, x: &Value) -> Result<Value> {
    let (exact, x) = (Exact::new(Step::Unary(function, 0), [x.as_exact()]), ev.float_var(x)?);
    Ok(ev.flat.computed(exact, |flat| flat.unary(function, x)).into())
}

fn unary(
    ev: &mut Evaluator,
    x: &Value,
    function: UnaryFunction,
    fixed: fn(f64) -> f64,
    (min, max): (f64, f64),
) -> Result<Value> {
    if let Value::Float(x) = x {
        return real(if (min..=max).contains(x) { fixed(*x) } else { f64::NAN }, &[*x]);
    }
    let x = match function {
        UnaryFunction::Ln => clear_of_pole(ev, x, &[(Comparison::Greater, 0.0)], 1.0)?,
        UnaryFunction::Atanh => {
            clear_of_pole(ev, x, &[(Comparison::Greater, -1.0), (Comparison::Less, 1.0)], 0.5)?
        }
        _ => {
            let ends = [(Comparison::AtLeast, min), (Comparison::AtMost, max)];
            let ends = ends.into_iter().filter(|end| end.1.is_finite());
            let ends = ends.map(|(side, end)| ev.compare_strictly(side, x, &Value::Float(end)));
            let ends = ends.collect::<Result<_>>()?;
            let defined = ev.flat.and(ends);
            where_defined(ev, x, defined, 0.5_f64.max(min))?
        }
    };
    apply(ev, function, &x)
}

/// `fixed(x)`, which for a variable is `sign·⌊sign·x + offset⌋`.
fn rounded(ev: &mut Evaluator, x: &Value, fixed: fn(f64) -> f64, sign: i64, offset: f64) -> Result<Value> {
    if let Value::Float(x) = x {
        return if x.abs() < i64::MAX as f64 {
            Ok(Value::Int(fixed(*x) as i64))
        } else {
            Err(Fault::overflow())
        };
    }
    let moved = float_sum([(sign as f64, x), (1.0, &Value::Float(offset))].into_iter())?;
    // Adding a half may round, so a half is where `round` itself is asked.
    let whole = if offset == 0.0 { x.as_exact() } else { Exact::new(Step::Round(0), [x.as_exact()]) };
    let moved = ev.float_var(&moved)?;
    ev.flat
        .floor(moved, Exact::sum([(sign as f64, whole)]))
        .map(|floor| if sign < 0 { -floor } else { floor }.into())
}

/// The items, with `filler` for each that is absent.
fn filled(ev: &mut Evaluator, items: &[Value], filler: &Value, ty: &Type) -> Result<Vec<Value>> {
    let fill = |item: &Value| match item.split() {
        (occurs, Some(value)) => ev.choose(occurs, value, filler, ty),
        _ => Ok(filler.clone()),
    };
    items.iter().map(fill).collect()
}

fn sum(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let items = call[0].parts();
    if call.ty.kind == Kind::Float {
        return float_sum(filled(ev, items, &Value::Float(0.0), call.ty)?.iter().map(|item| (1.0, item)));
    }
    let mut linear = Linear::default();
    for item in items {
        match item {
            Value::Absent => {}
            Value::Int(value) => linear.constant = add(linear.constant, *value)?,
            Value::Optional(parts) => {
                ev.only_if(parts.0, &parts.1).and_then(|term| ev.add_value(&term, 1, &mut linear))?;
            }
            _ => ev.add_value(item, 1, &mut linear)?,
        }
    }
    Ok(linear.into())
}

fn nothing_to_compare() -> Fault {
    Fault::undefined("an empty array or set has no least or greatest member")
}

/// The position of the first of the greatest or least of `items`, if they are all fixed.
fn fixed_extreme(items: &[Value], greatest: bool) -> Option<usize> {
    let better = if greatest { Ordering::Greater } else { Ordering::Less };
    (0..items.len()).try_fold(0, |best, at| {
        Some(if fixed_order(&items[at], &items[best])? == better { at } else { best })
    })
}

fn extreme(ev: &mut Evaluator, items: &[Value], ty: &Type, greatest: bool) -> Result<Value> {
    if ty.opt {
        let values: Vec<_> = items.iter().filter_map(|item| item.split().1).collect();
        let Some(&first) = values.first() else { return Ok(Value::Absent) };
        // An absent item counts as a value that cannot win: a bound if there is one, and else the worst item.
        let plain = Type { opt: false, ..ty.clone() };
        let domains =
            values.iter().map(|value| if first.is_float() { Ok(Domain::ALL) } else { ev.domain_of(value) });
        let domains = domains.collect::<Result<Vec<_>>>()?;
        let bound = if greatest {
            domains.iter().map(Domain::min).min()
        } else {
            domains.iter().map(Domain::max).max()
        };
        let loser = match bound.filter(|bound| bound.abs() < INFINITY) {
            Some(bound) => Value::Int(bound),
            None => extreme(ev, &values.into_iter().cloned().collect::<Vec<_>>(), &plain, !greatest)?,
        };
        let occurs = ev.flat.or(items.iter().map(|item| item.split().0).collect());
        let items = filled(ev, items, &loser, &plain)?;
        return Ok(Value::optional(occurs, extreme(ev, &items, &plain, greatest)?));
    }
    let first = items.first().ok_or_else(nothing_to_compare)?;
    if let Some(best) = fixed_extreme(items, greatest) {
        return Ok(items[best].clone());
    }
    match ty.kind {
        Kind::Bool => {
            let lits = items
                .iter()
                .map(|item| item.as_lit().map(|lit| lit.signed(greatest)))
                .collect::<Result<_>>()?;
            Ok(ev.flat.or(lits).signed(greatest).into())
        }
        Kind::Float => {
            let function = if greatest { BinaryFunction::Max } else { BinaryFunction::Min };
            items[1..].iter().try_fold(first.clone(), |best, item| ev.float_binary(function, &best, item))
        }
        _ => {
            let vars = ev.vars(items)?.into_iter().map(|x| if greatest { x } else { -x }).collect();
            ev.flat.maximum(vars).map(|best| if greatest { best } else { -best }.into())
        }
    }
}

fn extreme_member(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let greatest = call.name == "max";
    match &call[0] {
        Value::Floats(set) => {
            let end = if greatest { set.0.last().map(|it| it.1) } else { set.0.first().map(|it| it.0) };
            end.map(Value::Float).ok_or_else(nothing_to_compare)
        }
        Value::Set(set) if set.is_empty() => Err(nothing_to_compare()),
        Value::Set(set) => {
            let end = from_set_end(if greatest { set.max() } else { set.min() });
            Ok(if call.ty.kind == Kind::Bool { Value::Bool(end == 1) } else { Value::Int(end) })
        }
        set => {
            let members: Vec<_> = set
                .as_members()?
                .iter()
                .map(|&(value, lit)| Value::optional(lit, Value::Int(value)))
                .collect();
            present_extreme(ev, &members, &Type::INT, greatest)
        }
    }
}

/// The greatest or least of the items that occur, of which there must be one.
fn present_extreme(ev: &mut Evaluator, items: &[Value], ty: &Type, greatest: bool) -> Result<Value> {
    let is_optional = items.iter().any(|item| item.split().0 != Lit::TRUE);
    let best = extreme(ev, items, &ty.clone().opt_if(is_optional), greatest)?;
    ev.assume(best.split().0, |_| "there is nothing to take the least or greatest of".into())?;
    best.split().1.cloned().ok_or_else(nothing_to_compare)
}

fn arg_extreme(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let (array, greatest) = (call[0].as_array()?, call.name == "arg_max");
    array.items.first().ok_or_else(nothing_to_compare)?;
    if let Some(best) = fixed_extreme(&array.items, greatest) {
        return Ok(Value::Int(array.ranges[0].first + best as i64));
    }
    let vars = ev.vars(&array.items)?.into_iter().map(|x| if greatest { x } else { -x }).collect();
    Ok((ev.flat.arg_max(vars) + array.ranges[0].first).into())
}
