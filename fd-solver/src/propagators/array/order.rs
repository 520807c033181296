//! The orders that break symmetries: dictionary order and value precedence.

use crate::engine::Engine;
use crate::model::var::{Atom, IntVar};
use crate::propagators::linear::post_at_most;
use crate::propagators::logic::post_clause;
use crate::store::Pruned;

pub(in crate::propagators) fn post_lex(
    engine: &mut Engine,
    left: &[IntVar],
    right: &[IntVar],
    strict: bool,
) -> Pruned {
    let tie_allowed = left.len() < right.len() || (left.len() == right.len() && !strict);
    let length = left.len().min(right.len());
    // `tied` holds if no earlier position has settled the order.
    let mut tied = Atom::TRUE;
    for (at, (&x, &y)) in left.iter().zip(right).enumerate() {
        let still_tied = if at + 1 == length { Atom::from(tie_allowed) } else { engine.new_bool() };
        post_at_most(engine, x, y, tied)?;
        if still_tied != Atom::TRUE {
            let settles = engine.new_bool();
            post_at_most(engine, x + 1, y, settles)?;
            post_at_most(engine, y, x, !settles)?;
            post_clause(engine, [!tied, settles, still_tied])?;
            post_clause(engine, [!still_tied, tied])?;
            post_clause(engine, [!still_tied, !settles])?;
        }
        tied = still_tied;
    }
    engine.require(Atom::from(length > 0 || tie_allowed))
}

pub(in crate::propagators) fn post_precede_chain(
    engine: &mut Engine,
    values: &[i64],
    vars: &[IntVar],
) -> Pruned {
    for pair in values.windows(2) {
        // `seen` holds if the first of the pair has occurred.
        let mut seen = Atom::FALSE;
        for &x in vars {
            post_clause(engine, [seen, x.differs(pair[1])])?;
            let here = x.equals(pair[0]);
            seen = match (engine.truth(seen), engine.truth(here)) {
                (Some(true), _) | (_, Some(true)) => break,
                (_, Some(false)) => seen,
                (Some(false), _) => here,
                (None, None) => {
                    let either = engine.new_bool();
                    post_clause(engine, [!either, seen, here])?;
                    post_clause(engine, [either, !seen])?;
                    post_clause(engine, [either, !here])?;
                    either
                }
            };
        }
    }
    Ok(())
}
