//! Boolean constraints over atoms.

mod disjunction;
pub(super) mod member;
pub(crate) mod parity;
pub(super) mod xor;

use crate::engine::Engine;
use crate::model::var::{Atom, IntVar};
use crate::store::{Conflict, Pruned};

/// Posts a disjunction.
pub(crate) fn post_clause(engine: &mut Engine, atoms: impl IntoIterator<Item = Atom>) -> Pruned {
    engine.heed_limits()?;
    if engine.is_for_search() {
        engine.clauses.post(&mut engine.store, atoms, 0)
    } else {
        disjunction::post(engine, atoms)
    }
}

pub(super) fn post_implication(engine: &mut Engine, premise: Atom, conclusion: Atom) -> Pruned {
    if premise == Atom::TRUE {
        engine.require(conclusion)
    } else {
        post_clause(engine, [!premise, conclusion])
    }
}

pub(super) fn post_equivalence(engine: &mut Engine, a: Atom, b: Atom) -> Pruned {
    post_implication(engine, a, b)?;
    post_implication(engine, b, a)
}

/// A variable that is 1 if `atom` holds, and 0 if not.
pub(crate) fn indicator(engine: &mut Engine, atom: Atom) -> Result<IntVar, Conflict> {
    if let Some(existing) = engine.existing_indicator(atom) {
        return Ok(existing);
    }
    let holds = engine.new_bool();
    post_equivalence(engine, atom, holds)?;
    engine.remember_indicator(atom, holds.var());
    Ok(holds.var())
}
