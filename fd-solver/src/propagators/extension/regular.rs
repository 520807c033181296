//! Automata, unrolled into a layered graph whose clauses propagate to domain consistency.

use super::table::post_supports;
use crate::engine::Engine;
use crate::model::constraint::Automaton;
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar};
use crate::propagators::logic::post_clause;
use crate::store::{Conflict, Pruned};

/// `(from, to, symbol)`
type Move = (usize, usize, i64);

pub(in crate::propagators) fn post(engine: &mut Engine, vars: &[IntVar], automaton: &Automaton) -> Pruned {
    let mentioned = automaton
        .transitions
        .iter()
        .flat_map(|&(from, _, to)| [from, to])
        .chain(automaton.accepting.iter().copied());
    let states = mentioned.fold(automaton.start, usize::max) + 1;
    let layers = useful_moves(engine, vars, automaton, states)?;
    // An atom for each state of a layer says that the word passes through it.
    let mut before = vec![Atom::TRUE; states];
    for (&x, moves) in vars.iter().zip(&layers) {
        engine.restrict(x, &moves.iter().map(|&(_, _, symbol)| symbol).collect())?;
        before = post_layer(engine, x, moves, &before)?;
    }
    Ok(())
}

/// For each variable, the moves on some accepted word, sorted.
fn useful_moves(
    engine: &Engine,
    vars: &[IntVar],
    automaton: &Automaton,
    states: usize,
) -> Result<Vec<Vec<Move>>, Conflict> {
    let mut all: Vec<Move> =
        automaton.transitions.iter().map(|&(from, symbol, to)| (from, to, symbol)).collect();
    all.sort_unstable();
    all.dedup();
    let marked = |members: &mut dyn Iterator<Item = usize>| {
        let mut marks = vec![false; states];
        members.for_each(|state| marks[state] = true);
        marks
    };
    let mut reached = marked(&mut [automaton.start].into_iter());
    let mut layers = Vec::with_capacity(vars.len());
    for &x in vars {
        let moves: Vec<Move> = all
            .iter()
            .copied()
            .filter(|&(from, _, symbol)| reached[from] && engine.contains(x, symbol))
            .collect();
        reached = marked(&mut moves.iter().map(|&(_, to, _)| to));
        layers.push(moves);
    }
    let mut useful = marked(&mut automaton.accepting.iter().copied());
    for moves in layers.iter_mut().rev() {
        moves.retain(|&(_, to, _)| useful[to]);
        useful = marked(&mut moves.iter().map(|&(from, _, _)| from));
    }
    if useful[automaton.start] { Ok(layers) } else { Err(Conflict) }
}

/// Returns the atoms of the next layer's states.
fn post_layer(
    engine: &mut Engine,
    x: IntVar,
    moves: &[Move],
    before: &[Atom],
) -> Result<Vec<Atom>, Conflict> {
    let mut entering = vec![Vec::new(); before.len()];
    let mut supports = Vec::with_capacity(moves.len());
    for of_state in moves.chunk_by(|a, b| a.0 == b.0) {
        let from = before[of_state[0].0];
        let mut leaving = vec![!from];
        for of_arc in of_state.chunk_by(|a, b| a.1 == b.1) {
            let arc = if of_arc.len() == of_state.len() { from } else { engine.new_bool() };
            post_clause(engine, [!arc, from])?;
            post_label(engine, arc, x, &of_arc.iter().map(|&(_, _, symbol)| symbol).collect())?;
            supports.extend(of_arc.iter().map(|&(_, _, symbol)| (symbol, arc)));
            entering[of_arc[0].1].push(arc);
            leaving.push(arc);
        }
        post_clause(engine, leaving)?;
    }
    post_supports(engine, x, supports, u64::MAX)?;
    let state = |arcs: Vec<Atom>| match arcs[..] {
        [] => Ok(Atom::FALSE),
        [only] => Ok(only),
        _ => {
            let to = engine.new_bool();
            arcs.iter().try_for_each(|&arc| post_clause(engine, [!arc, to]))?;
            post_clause(engine, arcs.into_iter().chain([!to])).map(|()| to)
        }
    };
    entering.into_iter().map(state).collect()
}

/// An arc needs one of its symbols.
fn post_label(engine: &mut Engine, arc: Atom, x: IntVar, symbols: &Domain) -> Pruned {
    let others: Vec<i64> = engine.values(x).filter(|&value| !symbols.contains(value)).take(2).collect();
    match others[..] {
        [] => Ok(()),
        [only] => post_clause(engine, [!arc, x.differs(only)]),
        _ => post_clause(engine, symbols.values().map(|symbol| x.equals(symbol)).chain([!arc])),
    }
}
