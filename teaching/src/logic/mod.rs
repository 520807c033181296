//! Propositional formulas, and unification.

mod decide;
mod formula;
mod normal;
mod parse;
mod proof;
mod prover;
mod report;
mod terms;
mod unify;

pub use report::Report;

use crate::Error;

/// Formulas and terms are walked recursively, and may nest as deeply as they are long.
fn with_deep_stack(length: usize, work: impl FnOnce() -> Result<Report, String>) -> Result<Report, Error> {
    // The stack counts toward a limit on the address space, so short input gets less.
    let size = length.saturating_mul(16 << 10).clamp(64 << 20, 512 << 20);
    // In WebAssembly the calls are on the host's stack, which cannot be replaced.
    if cfg!(target_family = "wasm") {
        return work().map_err(Error);
    }
    let room = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(size);
    room.map_err(|_| Error(format!("out of memory: this input needs a stack of {} MB", size >> 20)))?;
    stacker::grow(size, work).map_err(Error)
}

/// The truth table, the normal forms and the verdict of a formula, of `PREMISES |= CONCLUSION` or of `A == B`,
/// and on request a proof by natural deduction.
///
/// # Errors
///
/// The text is no propositional formula, or is too long.
pub fn analyse(text: &str, with_proof: bool) -> Result<Report, Error> {
    with_deep_stack(text.len(), || Report::of(&parse::question(text)?, with_proof))
}

/// The steps to the most general unifier of two Prolog terms.
///
/// # Errors
///
/// A text is no term, or the steps are too large to show.
pub fn unify(left: &str, right: &str) -> Result<Report, Error> {
    with_deep_stack(left.len() + right.len(), || {
        let mut reader = terms::Reader::new()?;
        Report::of_unifying(reader.read(left)?, reader.read(right)?)
    })
}
