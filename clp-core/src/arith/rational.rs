//! Arithmetic on fractions.

use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};
use dashu_ratio::RBig;

use super::functions::{real2, within_limit};
use crate::term::Number::{self, Float, Ratio};
use crate::term::error::{Error, Res};

/// Whether one is a fraction, and neither is a float.
pub(super) fn applies(a: &Number, b: &Number) -> bool {
    matches!((a, b), (Ratio(_), other) | (other, Ratio(_)) if !matches!(other, Float(_)))
}

pub(super) fn exact(number: Number) -> Res<RBig> {
    match number {
        Float(_) => Err(Error::number_type("rational", number)),
        _ => Ok(number.into_ratio().unwrap_or_default()),
    }
}

pub(super) fn converted(number: Number, convert: fn(Number) -> Option<RBig>) -> Res<Number> {
    let fault =
        if matches!(number, Float(value) if value.is_nan()) { "undefined" } else { "rational_overflow" };
    convert(number).map(Number::from).ok_or_else(|| Error::evaluation(fault))
}

fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}

pub(super) fn combine(a: Number, b: Number, operation: fn(RBig, RBig) -> RBig) -> Res<Number> {
    let (a, b) = (exact(a)?, exact(b)?);
    within_limit(bits(&a) + bits(&b))?;
    Ok(operation(a, b).into())
}

pub(super) fn divide(a: Number, b: Number) -> Res<Number> {
    if b == Number::Int(0) { Err(Error::evaluation("zero_divisor")) } else { combine(a, b, |a, b| a / b) }
}

/// The result is exact if the root that the exponent's denominator asks for is rational.
pub(super) fn power(base: Number, exponent: Number) -> Res<Number> {
    let (mut value, (count, degree)) = (exact(base.clone())?, exact(exponent.clone())?.into_parts());
    let is_negative = value.sign() == Sign::Negative;
    if count.sign() == Sign::Negative {
        value = exact(divide(Number::Int(1), value.into())?)?;
    }
    if is_negative && !degree.bit(0) {
        return Err(Error::evaluation("undefined"));
    }
    let sign = if is_negative && count.bit(0) { Sign::Negative } else { Sign::Positive };
    let root = |whole: IBig| match usize::try_from(&degree) {
        _ if whole <= IBig::ONE => Some(whole),
        Ok(degree) if degree < whole.bit_len() => {
            Some(whole.nth_root(degree)).filter(|root| root.pow(degree) == whole)
        }
        _ => None,
    };
    let (above, below) = value.abs().into_parts();
    let Some((above, below)) = root(above).zip(root(below.into())) else {
        return real2(&base, &exponent, |base, exponent| sign * base.abs().powf(exponent));
    };
    let (root, count) =
        (RBig::from_parts_signed(above, below), usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX));
    within_limit((bits(&root) - 1).saturating_mul(count))?;
    Ok((root.pow(if bits(&root) > 1 { count } else { count.min(1) }) * sign).into())
}
