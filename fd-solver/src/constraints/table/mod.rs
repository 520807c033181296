//! Tables. Where clauses can be learnt from, a table of moderate size becomes clauses.

mod compact;
mod runs;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::clause::post_clause;
use super::kind::*;
use crate::arrange::Arrange;
use crate::parameters::linear::MOST_SHARES;
use crate::parameters::propagation::MOST_ENCODED_ENTRIES;

impl Kind for super::Table<'_> {
    fn profile(&self) -> Profile {
        Profile {
            is_well_formed: !self.vars.is_empty() && self.rows.len().is_multiple_of(self.vars.len()),
            is_encoded: true,
            describes_itself: false,
            is_linear: false,
        }
    }

    fn holds(&self, values: Assignment) -> bool {
        let tuple = values.values(self.vars);
        self.rows.chunks_exact(self.vars.len().max(1)).any(|row| row == tuple)
    }

    fn post(&self, engine: &mut Engine) -> Pruned {
        post(engine, self.vars, self.rows)
    }

    fn relax(&self, lp: &mut Rows) -> bool {
        relax(lp, self.vars, self.rows);
        false
    }

    fn state_locally(&self, network: &mut Network) -> Option<()> {
        network.operations += self.rows.len() as u64;
        let rows: FxHashSet<Box<[i64]>> = self.rows.chunks_exact(self.vars.len()).map(Box::from).collect();
        let is_missing = move |tuple: &mut Vec<i64>| i64::from(!rows.contains(&tuple[..]));
        network.node(Function::whole(10 + self.vars.len(), is_missing), self.vars.clone(), 0.into())
    }

    fn draw(&self, _: &mut Drawing) -> Option<()> {
        None
    }
}

pub(super) fn post(engine: &mut Engine, vars: &[IntVar], rows: &[i64]) -> Pruned {
    let first_mention = |x: IntVar| vars.iter().position(|y| y.index() == x.index());
    let firsts: Vec<usize> = vars.iter().filter_map(|&x| first_mention(x)).collect();
    let possible = |row: &&[i64]| {
        let agrees = |at: usize| vars[at].underlying(row[at]) == vars[firsts[at]].underlying(row[firsts[at]]);
        (0..vars.len()).all(|at| engine.contains(vars[at], row[at])) && (0..vars.len()).all(agrees)
    };
    let mut rows: Vec<&[i64]> = rows.chunks_exact(vars.len().max(1)).filter(possible).collect();
    if rows.is_empty() {
        return Err(Conflict);
    }
    rows.sort_unstable();
    rows.dedup();
    for (at, &x) in vars.iter().enumerate() {
        engine.restrict(x, &rows.iter().map(|row| row[at]).collect())?;
    }
    let columns: Vec<usize> =
        (0..vars.len()).filter(|&at| firsts[at] == at && !engine.is_fixed(vars[at])).collect();
    let open: Vec<IntVar> = columns.iter().map(|&at| vars[at]).collect();
    let entries: Vec<i64> = rows.iter().flat_map(|row| columns.iter().map(|&at| row[at])).collect();
    match open.len() {
        0 | 1 => {}
        2 if engine.is_for_search() && runs::try_post(engine, [open[0], open[1]], &entries)? => {}
        _ if !engine.is_for_search() || entries.len() > MOST_ENCODED_ENTRIES.get() => {
            compact::post(engine, &open, entries);
        }
        2 => {
            for (own, other) in [(0, 1), (1, 0)] {
                let supports = entries.chunks_exact(2).map(|row| (row[own], open[other].equals(row[other])));
                post_supports(engine, open[own], supports.collect(), engine.size(open[other]))?;
            }
        }
        arity => {
            // A column in which every row has a value of its own already tells which row is chosen. Otherwise the rows
            // are numbered: with a Boolean for each, the search would rule them out one by one.
            let key = open.iter().position(|&x| engine.size(x) == rows.len() as u64);
            let chosen: Vec<Atom> = match key {
                Some(at) => entries.chunks_exact(arity).map(|row| open[at].equals(row[at])).collect(),
                None => {
                    let number = engine.new_var(0, rows.len() as i64 - 1);
                    (0..rows.len() as i64).map(|row| number.equals(row)).collect()
                }
            };
            for (at, &x) in open.iter().enumerate().filter(|&(at, _)| Some(at) != key) {
                let supports: Vec<_> =
                    entries.chunks_exact(arity).map(|row| row[at]).zip(chosen.iter().copied()).collect();
                supports.iter().try_for_each(|&(value, row)| post_clause(engine, [!row, x.equals(value)]))?;
                post_supports(engine, x, supports, u64::MAX)?;
            }
        }
    }
    Ok(())
}

/// Each value of `x` needs one of its supports, unless it has `all` that there are.
pub(super) fn post_supports(
    engine: &mut Engine,
    x: IntVar,
    mut supports: Vec<(i64, Atom)>,
    all: u64,
) -> Pruned {
    supports.arrange_by_key(|support| support.0);
    for of_value in supports.chunk_by(|a, b| a.0 == b.0).filter(|of_value| (of_value.len() as u64) < all) {
        post_clause(engine, of_value.iter().map(|support| support.1).chain([x.differs(of_value[0].0)]))?;
    }
    Ok(())
}

/// One row of the table is chosen, and each value is as much in use as the rows that have it.
fn relax(lp: &mut Rows, vars: &[IntVar], rows: &[i64]) {
    let engine = lp.engine;
    let is_possible = |row: &&[i64]| vars.iter().zip(*row).all(|(&x, &value)| engine.contains(x, value));
    let mut rows: Vec<&[i64]> = rows.chunks_exact(vars.len()).filter(is_possible).collect();
    rows.sort_unstable();
    rows.dedup();
    if rows.len() > MOST_SHARES.get() {
        return;
    }
    let is_key =
        |at: usize| rows.iter().map(|row| row[at]).collect::<Domain>().size() == Some(rows.len() as u64);
    let key = (0..vars.len())
        .find(|&at| is_key(at) && engine.size(vars[at]) == rows.len() as u64 && lp.encode(vars[at]));
    let mut selector = |row: &&[i64]| match key {
        Some(at) => lp.atom(vars[at].equals(row[at])),
        None => lp.column(Column::Share),
    };
    let chosen: Vec<Scalar> = rows.iter().map(&mut selector).collect();
    if key.is_none() {
        lp.row(chosen.iter().map(|&share| (1.0, share)), (1.0, 1.0), Loading::Eager);
    }
    for (at, &x) in vars.iter().enumerate().filter(|&(at, &x)| Some(at) != key && !engine.is_fixed(x)) {
        relax_supports(lp, x, rows.iter().map(|row| row[at]).zip(chosen.iter().copied()));
    }
}

/// `x` has the value of the one support that is chosen.
pub(super) fn relax_supports(lp: &mut Rows, x: IntVar, supports: impl Iterator<Item = (i64, Scalar)>) {
    let Some(values) = lp.values(x) else {
        let own = lp.int(x);
        let parts = supports.map(|(value, share)| (value as f64, share));
        return lp.row(parts.chain([(-1.0, own)]), (0.0, 0.0), Loading::Eager);
    };
    let mut by_value: BTreeMap<_, _> =
        values.into_iter().map(|(value, column)| (value, vec![(-1.0, column)])).collect();
    supports.for_each(|(value, share)| by_value.entry(value).or_default().push((1.0, share)));
    by_value.into_values().for_each(|parts| lp.row(parts, (0.0, 0.0), Loading::Eager));
}
