//! What each 0..1 item rules out: the items that it excludes, and the bounds that it implies for the other columns.
//!
//! Some come from the rows, as the heaviest items of a knapsack, no two of which fit, exclude each other. The rest come
//! from *probing*: the item is set, and propagation shows what follows. That sees every constraint, whether or not it has
//! rows, and every learnt clause (Savelsbergh, 1994).

use super::cover::Item;
use crate::arrange::Arrange;
use crate::engine::Engine;
use crate::model::var::Atom;
use crate::relaxation::Relaxation;
use crate::relaxation::program::{Column, Loading, Program};

/// No more is probed once so many consequences are kept.
const MOST_CONSEQUENCES: usize = 2_000_000;

/// A column and a direction, as `2·column` for up and `2·column + 1` for down. For a 0..1 column that is an item.
pub(super) type Way = u32;

#[derive(Default)]
pub(crate) struct Conflicts {
    /// Sets of items of which at most one is set, and by item the sets that it is in.
    sets: Vec<Vec<Way>>,
    sets_of: Vec<Vec<u32>>,
    /// By item: whether it has been probed, and the items that it has been found to exclude.
    is_probed: Vec<bool>,
    excluded: Vec<Vec<Way>>,
    /// By way of a wider column: items, each with the least that the column is then, counted that way.
    pub(super) implied: Vec<Vec<(Way, f64)>>,
    /// By variable.
    columns_of: Vec<Vec<u32>>,
    consequences: usize,
}

pub(super) fn item(program: &Program, way: Way) -> Item {
    let (column, (lower, upper)) = (way / 2, program.root[way as usize / 2]);
    let (sign, base) = if way.is_multiple_of(2) { (1.0, lower) } else { (-1.0, upper) };
    Item { column, sign, base, weight: 1 }
}

impl Conflicts {
    fn new(relaxation: &Relaxation, engine: &Engine) -> Self {
        let (program, ways) = (&relaxation.program, 2 * relaxation.values.len());
        let mut new = Self {
            sets_of: vec![Vec::new(); ways],
            is_probed: vec![false; ways],
            excluded: vec![Vec::new(); ways],
            implied: vec![Vec::new(); ways],
            columns_of: vec![Vec::new(); engine.var_count()],
            ..Self::default()
        };
        for (&column, at) in program.columns.iter().zip(0..) {
            match column {
                Column::Var(x) => new.columns_of[x.side.var()].push(at),
                Column::Atom(atom) => new.columns_of[atom.side.var()].push(at),
                Column::Share => {}
            }
        }
        let rows = program.rows.iter().filter(|row| row.conditions.is_empty() && row.loading != Loading::Cut);
        for (mut items, capacity) in
            rows.flat_map(|row| [1.0, -1.0].map(|sign| relaxation.knapsack(row, sign))).flatten()
        {
            items.arrange_by_key(|item| -item.weight);
            let clashes = items.windows(2).take_while(|pair| pair[0].weight + pair[1].weight > capacity);
            let ways =
                items[..=clashes.count()].iter().map(|item| 2 * item.column + u32::from(item.sign < 0.0));
            let set: Vec<Way> = ways.collect();
            if set.len() > 1 {
                set.iter().for_each(|&way| new.sets_of[way as usize].push(new.sets.len() as u32));
                new.sets.push(set);
            }
        }
        new
    }

    /// The items that `way` excludes, some more than once, and perhaps itself.
    pub(super) fn neighbours(&self, way: Way) -> impl Iterator<Item = Way> {
        let sets = self.sets_of[way as usize].iter().flat_map(|&set| &self.sets[set as usize]);
        sets.chain(&self.excluded[way as usize]).copied()
    }

    /// Whether no one row has all that it excludes.
    pub(super) fn is_spread(&self, way: Way) -> bool {
        self.sets_of[way as usize].len() > 1 || !self.excluded[way as usize].is_empty()
    }
}

impl Relaxation {
    pub(super) fn take_conflicts(&mut self, engine: &Engine) -> Conflicts {
        self.conflicts.take().unwrap_or_else(|| Conflicts::new(self, engine))
    }

    /// The fractional items that have not been probed, each with its atom. Those that are most in use come first.
    pub fn unprobed(&mut self, engine: &Engine) -> Vec<(Way, Atom)> {
        let (conflicts, program) = (self.take_conflicts(engine), &self.program);
        let value = |way: Way| item(program, way).value(&self.values);
        let is_due = |&way: &Way| {
            !conflicts.is_probed[way as usize]
                && program.is_binary(way / 2)
                && (0.01..0.99).contains(&value(way))
        };
        let has_room = conflicts.consequences < MOST_CONSEQUENCES;
        let mut ways: Vec<Way> =
            (0..2 * self.values.len() as u32).filter(|way| has_room && is_due(way)).collect();
        ways.arrange_by(|&a, &b| value(b).total_cmp(&value(a)));
        let with_atom = |way: Way| {
            let down = program.columns[way as usize / 2].at_most(program.root[way as usize / 2].0);
            (way, if way.is_multiple_of(2) { !down } else { down })
        };
        let found = ways.into_iter().map(with_atom).collect();
        self.operations += 10 * self.values.len() as u64;
        self.conflicts = Some(conflicts);
        found
    }

    /// Notes what has followed from an item, which is the engine's only decision.
    pub fn note_probe(&mut self, way: Way, engine: &Engine) {
        let mut conflicts = self.take_conflicts(engine);
        conflicts.is_probed[way as usize] = true;
        let mut vars: Vec<usize> = engine.store.history.events.iter().map(|it| it.atom.side.var()).collect();
        vars.arrange();
        vars.dedup();
        for &at in vars.into_iter().flat_map(|var| &conflicts.columns_of[var]).filter(|&&at| at != way / 2) {
            let (now, root) =
                (self.program.columns[at as usize].bounds(engine), self.program.root[at as usize]);
            for (moved, least, before) in [(2 * at, now.0, root.0), (2 * at + 1, -now.1, -root.1)] {
                if least > before && self.program.is_binary(at) {
                    conflicts.excluded[way as usize].push(moved ^ 1);
                    conflicts.excluded[moved as usize ^ 1].push(way);
                } else if least > before {
                    conflicts.implied[moved as usize].push((way, least));
                }
                conflicts.consequences += usize::from(least > before);
            }
            self.operations += 40;
        }
        self.conflicts = Some(conflicts);
    }
}
