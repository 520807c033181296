//! An item of an array at a variable position.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::clause::post_clause;
use super::kind::*;
use super::linear;
use super::linear::equal::{apart, explain_bound, make_equal};
use super::table;
use crate::store::domains::{Domains, set_bits};

impl Kind for super::Element<'_> {
    fn profile(&self) -> Profile {
        // Rows state an array of constants. This is asked often, and the first items tell well enough.
        Profile {
            is_well_formed: true,
            is_encoded: true,
            describes_itself: false,
            is_linear: self.array.iter().take(64).all(|item| item.index() == 0),
        }
    }

    fn holds(&self, values: Assignment) -> bool {
        let item = usize::try_from(values.value(*self.index)).ok().and_then(|at| self.array.get(at));
        item.is_some_and(|&item| values.value(item) == values.value(*self.result))
    }

    fn post(&self, engine: &mut Engine) -> Pruned {
        post(engine, *self.index, self.array, *self.result)
    }

    fn relax(&self, lp: &mut Rows) -> bool {
        relax(lp, *self.index, self.array, *self.result);
        false
    }

    fn state_locally(&self, network: &mut Network) -> Option<()> {
        match self.array.iter().all(|item| item.index() == 0) {
            true => network.node(Function::Constants(self.array.clone()), vec![*self.index], *self.result),
            false => {
                network.node(Function::Element, [&[*self.index], &self.array[..]].concat(), *self.result)
            }
        }
    }

    fn draw(&self, graph: &mut Drawing) -> Option<()> {
        graph.is_small(*self.index).then(|| {
            let node = graph.set("element", &[*self.result]);
            for (position, literal) in graph.literals(*self.index) {
                if let Some(&item) = usize::try_from(position).ok().and_then(|at| self.array.get(at)) {
                    let part = graph.part(node, "item", 0);
                    graph.link(part, "index", 0, literal);
                    graph.number(part, "item", item);
                }
            }
        })
    }
}

/// `result = array[index]`
struct Element {
    index: IntVar,
    array: Arc<[IntVar]>,
    result: IntVar,
    /// The positions that were possible at posting.
    positions: Box<[u32]>,
    /// The last round of propagation in which it narrowed the result, and how often it did.
    narrowings: (u64, u32),
    /// Whether only a search sees the domains, so that some pruning may be left out.
    is_for_search: bool,
}

const RESULT_BOUND: u32 = u32::MAX;
/// After so many narrowings in one round, the next has to take at least one part in this many of the result's width.
const MOST_SMALL_STEPS: u32 = 16;

pub(super) fn post(engine: &mut Engine, index: IntVar, array: &Arc<[IntVar]>, result: IntVar) -> Pruned {
    engine.restrict(index, &Domain::range(0, array.len() as i64 - 1))?;
    if let Some(at) = engine.value(index) {
        return linear::post(
            engine,
            [(1, array[at as usize]), (-1, result)],
            Relation::Equal,
            0,
            Control::Always,
        );
    }
    let rows: Option<Vec<_>> =
        engine.values(index).map(|at| Some([at, engine.value(array[at as usize])?])).collect();
    match (rows, engine.value(result)) {
        (Some(rows), _) => table::post(engine, &[index, result], rows.as_flattened())?,
        // As in `seat[place[p]] = p`. Only the clause of the item that has changed is looked at.
        (None, Some(value)) if engine.is_for_search() => {
            for at in engine.values(index).collect::<Vec<_>>() {
                post_clause(engine, [index.differs(at), array[at as usize].equals(value)])?;
            }
        }
        (None, _) => {
            let positions = engine.values(index).map(|at| at as u32).collect();
            let is_for_search = engine.is_for_search();
            engine.add(Element {
                index,
                array: Arc::clone(array),
                result,
                positions,
                narrowings: (0, 0),
                is_for_search,
            });
        }
    }
    Ok(())
}

/// A new variable that spans the items of an array, which must not be empty.
pub(super) fn new_result(engine: &mut Engine, array: &[IntVar]) -> IntVar {
    let hull = Domain::from_intervals(
        array.iter().map(|&x| engine.domain(x)).map(|domain| (domain.min(), domain.max())),
    );
    engine.new_var(hull.min(), hull.max())
}

impl Element {
    /// Whether these new bounds of the result are one of many small steps, as the times along a route take while its
    /// successors are open. A search does better to decide on the index, which enforces the constraint in full.
    fn creeps(&mut self, round: u64, (min, max): (i64, i64), (least, most): (i64, i64)) -> bool {
        let step = least.max(min).abs_diff(min).max(most.min(max).abs_diff(max));
        if step == 0 {
            return false;
        }
        self.narrowings = (round, if self.narrowings.0 == round { self.narrowings.1 + 1 } else { 1 });
        self.narrowings.1 > MOST_SMALL_STEPS && step < max.abs_diff(min) / u64::from(MOST_SMALL_STEPS)
    }
}

impl Propagator for Element {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.domain(self.index);
        to.domain(self.result);
        self.positions.iter().for_each(|&at| to.domain(self.array[at as usize]));
    }

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Self { index, result, .. } = *self;
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        let (base, mut supported) = (cx.min(result), 0);
        let by_value = !LEARNING && cx.width(result) < 64;
        if !cx.is_fixed(index) {
            for_values!(at in cx, index, {
                let item = self.array[at as usize];
                if let Some(atoms) = apart(cx, item, result) {
                    cx.remove(index, at, atoms)?;
                    continue;
                }
                (least, most) = (least.min(cx.min(item)), most.max(cx.max(item)));
                if by_value {
                    supported |= cx.word(item, base);
                }
            });
        }
        if let Some(at) = cx.value(index) {
            let progress = make_equal(cx, self.array[at as usize], result, index.equals(at), 2 * at as u32)?;
            return Ok(if progress == Progress::Entailed { progress } else { Progress::Open });
        }
        if self.is_for_search && self.creeps(cx.round(), cx.bounds(result), (least, most)) {
            return Ok(Progress::Open);
        }
        cx.set_min(result, least, Lazy(RESULT_BOUND))?;
        cx.set_max(result, most, Lazy(RESULT_BOUND))?;
        if by_value {
            set_bits(cx.word(result, base) & !supported)
                .try_for_each(|bit| cx.remove(result, base + bit, [Atom::TRUE; 0]))?;
        }
        Ok(Progress::Open)
    }

    fn link(&self, domains: &Domains) -> Option<Constraint> {
        let at = domains.value(self.index)?;
        let (terms, control) =
            (vec![(1, self.array[at as usize]), (1, -self.result)], Control::If(self.index.equals(at)));
        Some(Constraint::Linear { terms, relation: Relation::Equal, rhs: 0, control })
    }

    fn explain(&self, token: u32, atom: Atom, why: &mut Explanation) {
        if token != RESULT_BOUND {
            let at = token / 2;
            return explain_bound(
                self.array[at as usize],
                self.result,
                self.index.equals(at.into()),
                token,
                atom,
                why,
            );
        }
        let orient = |x: IntVar| if atom.side == self.result.side { x } else { -x };
        let least = atom.value + orient(self.result).offset;
        for &at in &self.positions {
            let (item, excluded) = (orient(self.array[at as usize]), self.index.differs(at.into()));
            if why.root_lower(item.side) + item.offset < least {
                why.push(if why.min(item) >= least { item.at_least(least) } else { excluded });
            }
        }
    }
}

fn relax(lp: &mut Rows, index: IntVar, array: &[IntVar], result: IntVar) {
    let Some(positions) = lp.values(index) else { return };
    let (engine, own) = (lp.engine, lp.int(result));
    // The result is at least the lower bound of the chosen item, and likewise when both are negated.
    for sign in [1, -1] {
        let least = |at: i64| {
            let signed = |x: IntVar| if sign > 0 { x } else { -x };
            engine.min(signed(array[at as usize])).max(engine.min(signed(result))) as f64
        };
        if positions.iter().all(|&(at, _)| least(at).abs() < 1e9) {
            let parts = positions.iter().map(|&(at, column)| (-least(at), column));
            lp.row(parts.chain([(sign as f64, own)]), (0.0, NEVER_ABOVE), Loading::Lazy);
        }
    }
    for (at, _) in positions.into_iter().filter(|&(at, _)| !engine.is_fixed(array[at as usize])) {
        let difference = Affine::of([(1.0, own), (-1.0, lp.int(array[at as usize]))]);
        lp.add_implied(index.equals(at), difference, (0.0, 0.0));
    }
}
