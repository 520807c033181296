//! Linear bounds on products and on convex and concave functions.
//!
//! A convex function lies above each tangent, and below the chord between the bounds of its argument. A product
//! lies within the four planes that `(x − a)·(y − b) ≥ 0` gives at the corners of the bounds (McCormick, 1976).
//! Chords and planes close in as the bounds do, so such a cut has the current bounds as its conditions.

use crate::engine::Engine;
use crate::model::var::Atom;
use crate::relaxation::Relaxation;
use crate::relaxation::program::{
    Affine, Column, Curve, Loading, Product, Row, Scalar, Shape, activity_range,
};

/// A value or a slope past this makes a row that the simplex method cannot use.
const LARGEST: f64 = 1e9;
/// Covers the rounding in library functions, and in the few operations that make a row from them.
const SAFETY: f64 = 1e-14;

type Limits = (f64, f64);

fn range(x: Scalar, bounds: &[Limits]) -> Limits {
    let (least, most) = activity_range(x.entry.as_slice(), bounds);
    (least + x.constant, most + x.constant)
}

/// Widens a range to zero if it stops just short of it, as that of a divisor does. So small a coefficient would spoil
/// the scaling of the simplex method.
fn with_zero((least, most): Limits) -> Limits {
    let widened = |near: f64, far: f64| if 0.0 < near && near < 1e-10 * far.min(1.0) { 0.0 } else { near };
    (widened(least, most), -widened(-most, -least))
}

/// `sign · sum ≥ sign · limit`
fn beyond(sign: f64, limit: f64) -> Limits {
    if sign > 0.0 { (limit, f64::INFINITY) } else { (f64::NEG_INFINITY, limit) }
}

impl Product {
    pub fn envelope(&self, bounds: &[Limits]) -> [Option<(Affine, Limits)>; 4] {
        let [x, y] = [self.x, self.y].map(|x| with_zero(range(x, bounds)));
        [(x.0, y.0, 1.0), (x.1, y.1, 1.0), (x.0, y.1, -1.0), (x.1, y.0, -1.0)].map(|(a, b, sign)| {
            // The ends of a real's bounds may be next to zero, and such a coefficient is of no use.
            let [a, b] = [a, b].map(|end| if end.abs() < 1e-300 { 0.0 } else { end });
            let sum = Affine::of([(1.0, self.result), (-b, self.x), (-a, self.y), (a, Scalar::constant(b))]);
            (a.abs() < LARGEST && b.abs() < LARGEST).then_some((sum, beyond(sign, 0.0)))
        })
    }
}

impl Shape {
    /// The value and the slope.
    fn at(self, x: f64) -> (f64, f64) {
        match self {
            Self::Exp => (x.exp(), x.exp()),
            Self::Ln => (x.ln(), x.recip()),
            Self::Cosh => (x.cosh(), x.sinh()),
            Self::Power(exponent) => (x.powf(exponent), exponent * x.powf(exponent - 1.0)),
        }
    }

    /// 1 if it is convex, and -1 if concave.
    fn sign(self) -> f64 {
        if matches!(self, Self::Ln | Self::Power(0.0..1.0)) { -1.0 } else { 1.0 }
    }

    fn chord(self, from: f64, to: f64) -> (f64, f64, f64) {
        let (start, end) = (self.at(from).0, self.at(to).0);
        (from, start, if to > from { (end - start) / (to - from) } else { 0.0 })
    }
}

impl Curve {
    /// The row that puts the result on one side of the line through a point, for an argument within `range`.
    fn line(&self, (x, y, slope): (f64, f64, f64), sign: f64, (least, most): Limits) -> Option<Row> {
        let sum = Affine::of([(1.0, self.result), (-slope, self.x)]);
        let mut row = sum.within(beyond(sign, y - slope * x), Loading::Cut);
        // The error in the slope tilts the line, which a tangent can bear far from its point.
        let reach = least.abs().max(most.abs()).min(1e3 * (1.0 + x.abs()));
        row.error += SAFETY * (y.abs() + slope.abs() * (x.abs() + reach));
        (y.abs() < LARGEST * LARGEST && slope.abs() < LARGEST).then_some(row)
    }
}

pub(super) fn separate(relaxation: &mut Relaxation, engine: &Engine, cuts: &mut Vec<Row>) {
    let (program, values, bounds) = (&relaxation.program, &relaxation.values, &relaxation.seen);
    let is_deep = |row: &Row| {
        let tolerances =
            row.entries.iter().map(|&(at, factor)| factor.abs() * relaxation.simplex.tolerance(at as usize));
        let least = if row.entries.iter().all(|entry| program.is_integer(entry.0)) { 1e5 } else { 4.0 };
        !row.entries.is_empty() && row.violation(values) > row.error + least * tolerances.fold(0.0, f64::max)
    };
    let local = |mut row: Row, arguments: &[Scalar]| {
        row.conditions = arguments
            .iter()
            .flat_map(|x| x.entry)
            .flat_map(|it| relaxation.bound_atoms(engine, it.0))
            .collect();
        // The simplex method has the declared bound of a real, which its cell passes by a little.
        row.error += SAFETY
            * row.entries.iter().map(|&(at, factor)| (factor * values[at as usize]).abs()).sum::<f64>();
        row
    };
    for curve in &program.curves {
        let (x, sign, (least, most)) = (curve.x.value(values), curve.shape.sign(), range(curve.x, bounds));
        let (y, slope) = curve.shape.at(x);
        // An integer argument has no values between two whole numbers, so the chord of those serves as a tangent.
        let is_integer = curve.x.entry.is_some_and(|entry| program.is_integer(entry.0));
        let from = x.floor().min(most - 1.0).max(least);
        let tangent = if is_integer { curve.shape.chord(from, from + 1.0) } else { (x, y, slope) };
        cuts.extend(curve.line(tangent, sign, (least, most)).filter(is_deep));
        let chord = (most - least < LARGEST)
            .then(|| curve.line(curve.shape.chord(least, most), -sign, (least, most)));
        cuts.extend(chord.flatten().filter(is_deep).map(|row| local(row, &[curve.x])));
    }
    for product in program.products.iter().filter(|_| relaxation.has_continuous()) {
        let rows = product
            .envelope(bounds)
            .into_iter()
            .flatten()
            .map(|(sum, limits)| sum.within(limits, Loading::Cut));
        cuts.extend(rows.filter(is_deep).map(|row| local(row, &[product.x, product.y])));
    }
    relaxation.operations += 100 * (program.curves.len() + program.products.len()) as u64;
}

impl Relaxation {
    /// The atoms that give a column its current bounds, unless those hold at the root.
    fn bound_atoms(&self, engine: &Engine, column: u32) -> Vec<Atom> {
        match self.program.columns[column as usize] {
            Column::Var(x) => {
                let sides = [x.side, -x.side]
                    .into_iter()
                    .filter(|&side| engine.lower(side) > engine.store.root_lower(side));
                sides.map(|side| side.at_least(engine.lower(side))).collect()
            }
            Column::Atom(atom) => {
                engine.truth(atom).map(|truth| if truth { atom } else { !atom }).into_iter().collect()
            }
            Column::Share => Vec::new(),
        }
    }
}
