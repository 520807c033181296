//! Parity, as a chain of clauses.

use super::post_clause;
use crate::engine::Engine;
use crate::model::var::Atom;
use crate::store::Pruned;

/// Posts that an odd number of `atoms` are true.
pub(in crate::propagators) fn post(engine: &mut Engine, atoms: &[Atom]) -> Pruned {
    let mut atoms = atoms.to_vec();
    while atoms.len() > 4 {
        let parity = engine.new_bool();
        let mut part = atoms.split_off(atoms.len() - 3);
        part.push(!parity);
        post_short(engine, &part)?;
        atoms.push(parity);
    }
    post_short(engine, &atoms)
}

/// One clause against each assignment of even parity.
fn post_short(engine: &mut Engine, atoms: &[Atom]) -> Pruned {
    (0_u32..1 << atoms.len()).filter(|truths| truths.count_ones() % 2 == 0).try_for_each(|truths| {
        post_clause(
            engine,
            atoms.iter().enumerate().map(|(at, &atom)| if truths >> at & 1 == 1 { !atom } else { atom }),
        )
    })
}
