//! Non-linear integer functions.

pub(super) mod abs;
mod power;
mod quotient;
mod remainder;
mod shaving;
mod square;
mod times;

use crate::engine::Engine;
use crate::engine::propagator::{Because, because};
use crate::model::constraint::Operation;
use crate::model::var::IntVar;
use crate::store::Pruned;

/// Posts `z = operation(x, y)`.
pub(super) fn post(engine: &mut Engine, operation: Operation, x: IntVar, y: IntVar, z: IntVar) -> Pruned {
    match operation {
        Operation::Times => times::post(engine, x, y, z),
        Operation::Quotient | Operation::FloorQuotient => quotient::post(engine, operation, x, y, z),
        Operation::Remainder | Operation::Modulo => remainder::post(engine, operation, x, y, z),
        Operation::Power => power::post(engine, x, y, z),
    }
}

/// The blunt reason, for the rules that seldom apply.
fn bounds_of<const N: usize>(vars: [IntVar; N]) -> impl Because + Copy {
    because(move |why| vars.iter().for_each(|&x| why.push_bounds(x)))
}
