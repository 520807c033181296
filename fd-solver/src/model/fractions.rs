//! Recognises floats as the simple fractions that they were rounded from.

/// The least `scale` up to `most` that makes every value whole, to within this share of the value.
pub(crate) fn common_denominator(
    values: impl IntoIterator<Item = f64>,
    tolerance: f64,
    most: f64,
) -> Option<f64> {
    values
        .into_iter()
        .try_fold(1.0, |scale, value| Some(scale * denominator(value * scale, tolerance, most / scale)?))
}

/// Goes through the convergents of the continued fraction, which are the best fractions for their size.
fn denominator(value: f64, tolerance: f64, most: f64) -> Option<f64> {
    let (mut rest, mut earlier, mut current) = (value.abs().fract(), 0.0, 1.0);
    while current <= most {
        let scaled = value * current;
        if (scaled - scaled.round()).abs() <= tolerance * scaled.abs() {
            return Some(current);
        }
        (earlier, current) = (current, rest.recip().floor() * current + earlier);
        rest = rest.recip().fract();
    }
    None
}

/// The greatest common divisor of whole numbers, or 0 if they are all zero.
pub(crate) fn common_divisor(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |mut divisor: f64, value| {
        let mut rest = if divisor == 1.0 { 0.0 } else { value.abs() };
        while rest > 0.0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        divisor
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_fractions_are_recognised() {
        assert_eq!(common_denominator([0.1 + 0.2, -2.0 / 3.0, 7.0, 0.0], 1e-14, 1e6), Some(30.0));
        assert_eq!(common_denominator([19.99, 0.25], 1e-14, 1e6), Some(100.0));
        assert_eq!(common_denominator([std::f64::consts::PI], 1e-14, 1e6), None);
        assert_eq!(common_denominator([f64::INFINITY], 1e-14, 1e6), None);
        assert_eq!(common_divisor([12.0, -18.0, 0.0]), 6.0);
    }
}
