//! The table of arithmetic functions.

use std::cmp::Ordering;
use std::f64::consts;

use dashu_int::ops::{Abs, BitTest, EstimatedLog2, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::{Evaluator, rational};
use crate::term::Number::{self, Big, Float, Int, Ratio};
use crate::term::Term;
use crate::term::error::{Error, Res};

/// The largest integer result, in bits. One product of this size takes seconds, and cannot be interrupted.
pub(crate) const MAX_BITS: usize = 1 << 26;

pub(crate) struct Unary {
    pub name: &'static str,
    pub apply: fn(Number) -> Res<Number>,
}

pub(crate) struct Binary {
    pub name: &'static str,
    /// The fast path. It declines where the result is no 64-bit integer.
    pub small: fn(i64, i64) -> Option<i64>,
    /// The fast path where an operand is a float. It holds where its result is finite.
    pub on_floats: Option<fn(f64, f64) -> f64>,
    general: fn(Number, Number) -> Res<Number>,
}

impl Binary {
    const fn floats(self, on_floats: fn(f64, f64) -> f64) -> Self {
        Self { on_floats: Some(on_floats), ..self }
    }

    /// The result for two small integers, if it is one.
    #[inline(always)]
    pub fn on_ints(&self, left: Term, right: Term) -> Option<Term> {
        Term::try_int((self.small)(left.value(), right.value())?)
    }

    #[inline]
    pub fn apply(&self, left: Number, right: Number) -> Res<Number> {
        if let (Int(a), Int(b)) = (&left, &right)
            && let Some(value) = (self.small)(*a, *b)
        {
            return Ok(Int(value));
        }
        (self.general)(left, right)
    }
}

const fn unary(name: &'static str, apply: fn(Number) -> Res<Number>) -> Unary {
    Unary { name, apply }
}

const fn binary(
    name: &'static str,
    small: fn(i64, i64) -> Option<i64>,
    general: fn(Number, Number) -> Res<Number>,
) -> Binary {
    Binary { name, small, on_floats: None, general }
}

pub(crate) const ADD: Binary =
    binary("+", i64::checked_add, |a, b| mixed(a, b, |a, b| Ok(a + b), |a, b| a + b, |a, b| a + b))
        .floats(|a, b| a + b);
pub(crate) const SUBTRACT: Binary =
    binary("-", i64::checked_sub, |a, b| mixed(a, b, |a, b| Ok(a - b), |a, b| a - b, |a, b| a - b))
        .floats(|a, b| a - b);
pub(crate) const MULTIPLY: Binary = binary("*", i64::checked_mul, |a, b| {
    mixed(a, b, |a, b| within_limit(a.bit_len() + b.bit_len()).map(|()| a * b), |a, b| a * b, |a, b| a * b)
})
.floats(|a, b| a * b);
const DIVIDE: Binary = binary("//", i64::checked_div, |a, b| Ok((integer(a)? / divisor(b)?).into()));
const REMAINDER: Binary = binary("rem", i64::checked_rem, |a, b| Ok((integer(a)? % divisor(b)?).into()));
const MODULO: Binary = binary("mod", small_modulo, |a, b| Ok(modulo(&integer(a)?, &divisor(b)?).into()));

pub(super) const BINARY: &[Binary] = &[
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER,
    MODULO,
    binary("plus", ADD.small, ADD.general),
    binary("/", |a, b| (a.checked_rem(b)? == 0).then(|| a / b), divide).floats(|a, b| a / b),
    binary(
        "div",
        |a, b| a.checked_sub(small_modulo(a, b)?)?.checked_div(b),
        |a, b| {
            let (a, b) = (integer(a)?, divisor(b)?);
            Ok(((&a - modulo(&a, &b)) / b).into())
        },
    ),
    binary("rdiv", |a, b| (a.checked_rem(b)? == 0).then(|| a / b), rational::divide),
    binary("min", |a, b| Some(a.min(b)), |a, b| Ok(extreme(a, b, Ordering::Less))),
    binary("max", |a, b| Some(a.max(b)), |a, b| Ok(extreme(a, b, Ordering::Greater))),
    binary("**", small_power, power),
    binary("^", small_power, power),
    binary(">>", |a, b| (b >= 0).then(|| a >> b.min(63)), |a, b| shift(integer(a)?, -integer(b)?)),
    binary(
        "<<",
        |a, b| (0..63).contains(&b).then(|| a.checked_mul(1 << b))?,
        |a, b| shift(integer(a)?, integer(b)?),
    ),
    binary("/\\", |a, b| Some(a & b), |a, b| Ok((integer(a)? & integer(b)?).into())),
    binary("\\/", |a, b| Some(a | b), |a, b| Ok((integer(a)? | integer(b)?).into())),
    binary("xor", |a, b| Some(a ^ b), |a, b| Ok((integer(a)? ^ integer(b)?).into())),
    binary("gcd", small_gcd, |a, b| Ok(gcd(integer(a)?, integer(b)?).into())),
    binary("lcm", declined, |a, b| {
        let (a, b) = (integer(a)?, integer(b)?);
        within_limit(a.bit_len() + b.bit_len())?;
        Ok(if a.is_zero() { Int(0) } else { ((&a * &b).abs() / gcd(a, b)).into() })
    }),
    binary("getbit", declined, |a, b| Ok((integer(shift(integer(a)?, -integer(b)?)?)? & IBig::ONE).into())),
    binary("cmp", declined, |a, b| Ok(Int(a.compare(&b).map_or(0, |order| order as i64)))),
    binary("atan2", declined, |a, b| real2(&a, &b, f64::atan2)),
    binary("atan", declined, |a, b| real2(&a, &b, f64::atan2)),
    binary("copysign", declined, |a, b| real2(&a, &b, f64::copysign)),
    binary("log", declined, |a, b| real2(&a, &b, |base, x| x.ln() / base.ln())),
    binary("nexttoward", declined, |a, b| {
        real2(&a, &b, |x, to| match x.total_cmp(&to) {
            Ordering::Less => x.next_up(),
            Ordering::Equal => x,
            Ordering::Greater => x.next_down(),
        })
    }),
];

pub(super) const UNARY: &[Unary] = &[
    unary("+", Ok),
    unary("eval", Ok),
    unary("-", negate),
    unary("abs", |x| if x.to_f64().is_sign_negative() { negate(x) } else { Ok(x) }),
    unary("sign", |x| match x {
        Float(x) => Ok(Float(if x == 0.0 { x } else { x.signum() })),
        _ => Ok(Int(x.compare(&Int(0)).map_or(0, |order| order as i64))),
    }),
    unary("succ", |x| Ok((integer(x)? + IBig::ONE).into())),
    unary("\\", |x| Ok((!integer(x)?).into())),
    unary("msb", |x| Ok(Int(positive(x)?.bit_len() as i64 - 1))),
    unary("lsb", |x| Ok(Int(positive(x)?.trailing_zeros().unwrap_or(0) as i64))),
    unary("popcount", |x| Ok(Int(integer(x)?.unsigned_abs().count_ones() as i64))),
    unary("numerator", |x| Ok(rational::exact(x)?.into_parts().0.into())),
    unary("denominator", |x| Ok(IBig::from(rational::exact(x)?.into_parts().1).into())),
    unary("rational", |x| rational::converted(x, Number::into_ratio)),
    unary("rationalize", |x| rational::converted(x, Number::rationalized)),
    unary("float", |x| real(&x, |x| x)),
    unary("integer", |x| rounded(x, f64::round, RBig::round)),
    unary("round", |x| rounded(x, f64::round, RBig::round)),
    unary("truncate", |x| rounded(x, f64::trunc, RBig::trunc)),
    unary("trunc", |x| rounded(x, f64::trunc, RBig::trunc)),
    unary("floor", |x| rounded(x, f64::floor, RBig::floor)),
    unary("ceiling", |x| rounded(x, f64::ceil, RBig::ceil)),
    unary("ceil", |x| rounded(x, f64::ceil, RBig::ceil)),
    unary("float_integer_part", |x| match x {
        Float(x) => Ok(Float(x.trunc())),
        _ => rounded(x, f64::trunc, RBig::trunc),
    }),
    unary("float_fractional_part", |x| match x {
        Float(x) => Ok(Float(x.fract())),
        _ => Ok(rational::exact(x)?.fract().into()),
    }),
    unary("sqrt", |x| real(&x, f64::sqrt)),
    unary("sin", |x| real(&x, f64::sin)),
    unary("cos", |x| real(&x, f64::cos)),
    unary("tan", |x| real(&x, f64::tan)),
    unary("cot", |x| real(&x, |x| 1.0 / x.tan())),
    unary("asin", |x| real(&x, f64::asin)),
    unary("acos", |x| real(&x, f64::acos)),
    unary("atan", |x| real(&x, f64::atan)),
    unary("acot", |x| real(&x, |x| x.recip().atan())),
    unary("sinh", |x| real(&x, f64::sinh)),
    unary("cosh", |x| real(&x, f64::cosh)),
    unary("tanh", |x| real(&x, f64::tanh)),
    unary("asinh", |x| real(&x, f64::asinh)),
    unary("acosh", |x| real(&x, f64::acosh)),
    unary("atanh", |x| real(&x, f64::atanh)),
    unary("exp", |x| real(&x, f64::exp)),
    unary("log", |x| logarithm(&x, f64::ln)),
    unary("log2", |x| logarithm(&x, f64::log2)),
    unary("log10", |x| logarithm(&x, f64::log10)),
];

type Other = (&'static str, usize, fn(&mut Evaluator, &[Number]) -> Res<Number>);

pub(super) const OTHER: &[Other] = &[
    ("pi", 0, |_, _| Ok(Float(consts::PI))),
    ("e", 0, |_, _| Ok(Float(consts::E))),
    ("inf", 0, |_, _| Ok(Float(f64::INFINITY))),
    ("nan", 0, |_, _| Ok(Float(f64::NAN))),
    ("epsilon", 0, |_, _| Ok(Float(f64::EPSILON))),
    ("max_integer", 0, |_, _| Ok(Int(i64::MAX))),
    ("min_integer", 0, |_, _| Ok(Int(i64::MIN))),
    ("max_tagged_integer", 0, |_, _| Ok(Int((1 << 60) - 1))),
    ("min_tagged_integer", 0, |_, _| Ok(Int(-(1 << 60)))),
    ("cputime", 0, |evaluator, _| Ok(Float(evaluator.cpu_seconds()))),
    ("realtime", 0, |_, _| Ok(Int(fd_solver::clock::since_epoch().as_secs() as i64))),
    ("random_float", 0, |evaluator, _| Ok(Float(evaluator.random.fraction()))),
    ("random", 1, |evaluator, args| Ok(evaluator.random.below(&positive(args[0].clone())?.into()).into())),
    ("powm", 3, |_, args| {
        let modulus = IBig::from(positive(args[2].clone())?);
        let base = modulo(&integer(args[0].clone())?, &modulus);
        let exponent = UBig::try_from(integer(args[1].clone())?)
            .map_err(|_| Error::number_type("not_less_than_zero", args[1].clone()))?;
        let step = |result: IBig, bit| result.pow(2) * base.pow(exponent.bit(bit).into()) % &modulus;
        Ok((0..exponent.bit_len()).rev().fold(IBig::ONE % &modulus, step).into())
    }),
];

fn declined(_: i64, _: i64) -> Option<i64> {
    None
}

fn integer(number: Number) -> Res<IBig> {
    match number {
        Int(value) => Ok(value.into()),
        Big(value) => Ok(value),
        Float(_) | Ratio(_) => Err(Error::number_type("integer", number)),
    }
}

fn divisor(number: Number) -> Res<IBig> {
    if number == Int(0) { Err(Error::evaluation("zero_divisor")) } else { integer(number) }
}

fn positive(number: Number) -> Res<UBig> {
    let value = UBig::try_from(integer(number.clone())?).ok().filter(|value| !value.is_zero());
    value.ok_or_else(|| Error::number_type("not_less_than_one", number))
}

pub(super) fn within_limit(bits: usize) -> Res<()> {
    if bits > MAX_BITS { Err(Error::resource("integer_size")) } else { Ok(()) }
}

/// A float result. It may be infinite or undefined only if an operand was.
fn checked(result: f64, operands: &[&Number]) -> Res<Number> {
    let some = |test: fn(f64) -> bool| operands.iter().any(|x| matches!(x, Float(x) if test(*x)));
    if result.is_nan() && !some(f64::is_nan) {
        Err(Error::evaluation("undefined"))
    } else if result.is_infinite() && !some(f64::is_infinite) {
        Err(Error::evaluation("float_overflow"))
    } else {
        Ok(Float(result))
    }
}

fn real(x: &Number, function: impl Fn(f64) -> f64) -> Res<Number> {
    checked(function(x.to_f64()), &[x])
}

pub(super) fn real2(a: &Number, b: &Number, function: impl Fn(f64, f64) -> f64) -> Res<Number> {
    checked(function(a.to_f64(), b.to_f64()), &[a, b])
}

fn mixed(
    a: Number,
    b: Number,
    on_integers: impl Fn(IBig, IBig) -> Res<IBig>,
    on_ratios: fn(RBig, RBig) -> RBig,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Res<Number> {
    if matches!(a, Float(_)) || matches!(b, Float(_)) {
        return real2(&a, &b, on_floats);
    } else if matches!(a, Ratio(_)) || matches!(b, Ratio(_)) {
        return rational::combine(a, b, on_ratios);
    }
    Ok(on_integers(integer(a)?, integer(b)?)?.into())
}

fn negate(x: Number) -> Res<Number> {
    if let Float(x) = x { Ok(Float(-x)) } else { SUBTRACT.apply(Int(0), x) }
}

fn extreme(a: Number, b: Number, wanted: Ordering) -> Number {
    match a.compare(&b) {
        Some(Ordering::Equal) if matches!(a, Float(_)) => a,
        Some(order) if order == wanted => a,
        None if a.to_f64().is_nan() => a,
        _ => b,
    }
}

fn small_modulo(a: i64, b: i64) -> Option<i64> {
    let remainder = a.checked_rem(b)?;
    Some(if remainder != 0 && (remainder ^ b) < 0 { remainder + b } else { remainder })
}

fn modulo(a: &IBig, b: &IBig) -> IBig {
    let remainder = a % b;
    if !remainder.is_zero() && remainder.sign() != b.sign() { remainder + b } else { remainder }
}

fn small_gcd(mut a: i64, mut b: i64) -> Option<i64> {
    while b != 0 {
        (a, b) = (b, a.checked_rem(b)?);
    }
    a.checked_abs()
}

fn gcd(a: IBig, b: IBig) -> IBig {
    if a.is_zero() { b.abs() } else { a.gcd(b).into() }
}

fn divide(a: Number, b: Number) -> Res<Number> {
    if rational::applies(&a, &b) {
        return rational::divide(a, b);
    }
    if b.to_f64() == 0.0 {
        return Err(Error::evaluation(if a.to_f64() == 0.0 && (&a, &b) != (&Int(0), &Int(0)) {
            "undefined"
        } else {
            "zero_divisor"
        }));
    }
    if matches!((&a, &b), (Big(_), Int(_) | Big(_)) | (Int(_), Big(_)) | (Int(i64::MIN), Int(_))) {
        let (a, b) = (integer(a)?, integer(b)?);
        if (&a % &b).is_zero() {
            return Ok((a / b).into());
        }
        // Either may be too large for a float while the quotient is not.
        let excess = a.bit_len().min(b.bit_len()).saturating_sub(128);
        return real2(&(a >> excess).into(), &(b >> excess).into(), |a, b| a / b);
    }
    real2(&a, &b, |a, b| a / b)
}

fn small_power(base: i64, exponent: i64) -> Option<i64> {
    base.checked_pow(exponent.try_into().ok()?)
}

fn power(base: Number, exponent: Number) -> Res<Number> {
    if rational::applies(&base, &exponent) {
        return rational::power(base, exponent);
    }
    let negative = exponent.to_f64() < 0.0;
    if negative && base.to_f64() == 0.0 {
        return Err(Error::evaluation("zero_divisor"));
    }
    match (&base, &exponent) {
        (_, Int(0)) => Ok(Int(1)),
        (Float(_), _) | (_, Float(_)) => real2(&base, &exponent, f64::powf),
        (Int(0 | 1), _) => Ok(base),
        (Int(-1), _) => Ok(Int(if integer(exponent)?.bit(0) { -1 } else { 1 })),
        _ if negative => real2(&base, &exponent, f64::powf),
        _ => {
            let (base, exponent) =
                (integer(base)?, usize::try_from(integer(exponent)?).unwrap_or(usize::MAX));
            within_limit((f64::from(base.log2_est()) * exponent as f64) as usize)?;
            Ok(base.pow(exponent).into())
        }
    }
}

/// Shifts left, or right by a negative count.
fn shift(value: IBig, count: IBig) -> Res<Number> {
    let distance = usize::try_from((&count).unsigned_abs()).unwrap_or(usize::MAX);
    if count.sign() == Sign::Negative || value.is_zero() {
        let distance = distance.min(value.bit_len() + 1);
        return Ok((value >> distance).into());
    }
    within_limit(value.bit_len().saturating_add(distance))?;
    Ok((value << distance).into())
}

fn rounded(x: Number, round: fn(f64) -> f64, round_ratio: fn(&RBig) -> IBig) -> Res<Number> {
    match x {
        Ratio(x) => Ok(round_ratio(&x).into()),
        Float(x) if x.abs() < 9e18 => Ok(Int(round(x) as i64)),
        Float(x) => IBig::try_from(x).map(Number::from).map_err(|_| Error::evaluation("undefined")),
        _ => Ok(x),
    }
}

fn logarithm(x: &Number, log: fn(f64) -> f64) -> Res<Number> {
    match x {
        Big(value) if value.bit_len() > 1000 => {
            let excess = value.bit_len() - 64;
            real(&(value >> excess).into(), |top| log(top) + excess as f64 * log(2.0))
        }
        _ => real(x, log),
    }
}
