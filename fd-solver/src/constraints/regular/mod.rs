//! Automata, unrolled into a layered graph whose clauses propagate to domain consistency.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::clause::post_clause;
use super::kind::*;
use super::table::post_supports;
use super::table::relax_supports;
use crate::arrange::Arrange;
use crate::parameters::linear::MOST_MOVES;

impl Kind for super::Regular<'_> {
    fn profile(&self) -> Profile {
        Profile { is_well_formed: true, is_encoded: true, describes_itself: false, is_linear: false }
    }

    fn holds(&self, values: Assignment) -> bool {
        let mut states = vec![self.automaton.start];
        for letter in values.values(self.vars) {
            let moves =
                self.automaton.transitions.iter().filter(|it| it.1 == letter && states.contains(&it.0));
            states = moves.map(|&(_, _, to)| to).collect();
            states.arrange();
            states.dedup();
        }
        states.iter().any(|state| self.automaton.accepting.contains(state))
    }

    fn post(&self, engine: &mut Engine) -> Pruned {
        post(engine, self.vars, self.automaton)
    }

    fn relax(&self, lp: &mut Rows) -> bool {
        relax(lp, self.vars, self.automaton);
        false
    }

    fn state_locally(&self, network: &mut Network) -> Option<()> {
        let (automaton, length) = (self.automaton.clone(), self.vars.len());
        network.operations += (length * automaton.transitions.len()) as u64;
        let states = state_count(&automaton);
        let operations = length * (automaton.transitions.len() + states) / 2;
        let function = Function::whole(operations, move |word| distance(&automaton, states, word));
        network.word(self.automaton.clone(), function, self.vars.clone())
    }

    fn draw(&self, _: &mut Drawing) -> Option<()> {
        None
    }
}

/// `(from, to, symbol)`
type Move = (usize, usize, i64);

pub(super) fn post(engine: &mut Engine, vars: &[IntVar], automaton: &Automaton) -> Pruned {
    let layers = useful_moves(engine, vars, automaton)?;
    // An atom for each state of a layer says that the word passes through it.
    let mut before = vec![Atom::TRUE; state_count(automaton)];
    for (&x, moves) in vars.iter().zip(&layers) {
        engine.restrict(x, &moves.iter().map(|&(_, _, symbol)| symbol).collect())?;
        before = post_layer(engine, x, moves, &before)?;
    }
    Ok(())
}

fn state_count(automaton: &Automaton) -> usize {
    let ends = automaton.transitions.iter().map(|&(from, _, to)| from.max(to));
    1 + ends.chain(automaton.accepting.iter().copied()).fold(automaton.start, usize::max)
}

/// For each variable, the moves on some accepted word, sorted.
fn useful_moves(engine: &Engine, vars: &[IntVar], automaton: &Automaton) -> Result<Vec<Vec<Move>>, Conflict> {
    let states = state_count(automaton);
    let mut all: Vec<Move> =
        automaton.transitions.iter().map(|&(from, symbol, to)| (from, to, symbol)).collect();
    all.arrange();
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

/// One unit flows through the unrolled automaton.
fn relax(lp: &mut Rows, vars: &[IntVar], automaton: &Automaton) {
    if vars.len() * automaton.transitions.len() > 5 * MOST_MOVES.get() {
        return;
    }
    let Ok(layers) = useful_moves(lp.engine, vars, automaton) else { return };
    if layers.iter().map(Vec::len).sum::<usize>() > MOST_MOVES.get() {
        return;
    }
    let mut entering = BTreeMap::from([(automaton.start, vec![(1.0, Scalar::constant(1.0))])]);
    for (&x, moves) in vars.iter().zip(layers) {
        let (mut balances, mut supports) = (std::mem::take(&mut entering), Vec::new());
        for (from, to, symbol) in moves {
            let flow = lp.column(Column::Share);
            balances.entry(from).or_default().push((-1.0, flow));
            entering.entry(to).or_default().push((1.0, flow));
            supports.push((symbol, flow));
        }
        balances.into_values().for_each(|parts| lp.row(parts, (0.0, 0.0), Loading::Eager));
        relax_supports(lp, x, supports.into_iter());
    }
}

/// The least number of letters to change so that the automaton accepts the word. It works in the room after the word.
fn distance(automaton: &Automaton, states: usize, word: &mut Vec<i64>) -> i64 {
    const UNREACHED: i64 = 1 << 20;
    let length = word.len();
    word.resize(length + 2 * states, UNREACHED);
    let (word, room) = word.split_at_mut(length);
    let (mut now, mut next) = room.split_at_mut(states);
    now[automaton.start] = 0;
    for &mut letter in word {
        next.fill(UNREACHED);
        for &(from, symbol, to) in &automaton.transitions {
            next[to] = next[to].min(now[from] + i64::from(symbol != letter));
        }
        std::mem::swap(&mut now, &mut next);
    }
    automaton.accepting.iter().map(|&state| now[state]).min().unwrap_or(UNREACHED)
}
