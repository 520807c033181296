//! Counting constraints, as sums over 0..1 variables, which the store updates incrementally.

use super::totals;
use crate::engine::Engine;
use crate::model::constraint::{Control, Relation, Strength};
use crate::model::domain::Domain;
use crate::model::var::IntVar;
use crate::propagators::distinct::matching;
use crate::propagators::logic::indicator;
use crate::propagators::{has_too_many_pairs, linear};
use crate::store::{Conflict, Pruned};

/// Posts `total = Σ weight·[x = value]`.
fn post_weighted(
    engine: &mut Engine,
    items: impl Iterator<Item = (i64, IntVar)>,
    value: i64,
    total: IntVar,
) -> Pruned {
    let terms = items.map(|(weight, x)| Ok((weight, indicator(engine, x.equals(value))?)));
    let terms: Vec<_> = terms.chain([Ok((-1, total))]).collect::<Result<_, Conflict>>()?;
    linear::post(engine, terms, Relation::Equal, 0, Control::Always)
}

/// Posts the total for each of some values.
fn post_totals(engine: &mut Engine, items: Vec<(i64, IntVar)>, totals: Vec<(i64, IntVar)>) -> Pruned {
    let pairs = items.iter().map(|item| engine.size(item.1).min(totals.len() as u64) as usize).sum();
    let is_plain = || {
        let values: Domain = totals.iter().map(|total| total.0).collect();
        values.size() == Some(totals.len() as u64) && items.iter().all(|item| (0..1 << 32).contains(&item.0))
    };
    if has_too_many_pairs(pairs) && is_plain() {
        totals::post(engine, items, totals);
        return Ok(());
    }
    totals
        .into_iter()
        .try_for_each(|(value, total)| post_weighted(engine, items.iter().copied(), value, total))
}

pub(in crate::propagators) fn post_count(
    engine: &mut Engine,
    vars: &[IntVar],
    value: IntVar,
    count: IntVar,
) -> Pruned {
    if let Some(value) = engine.value(value) {
        return post_weighted(engine, vars.iter().map(|&x| (1, x)), value, count);
    }
    let mut terms = vec![(-1, count)];
    for &x in vars {
        let same = engine.new_bool();
        linear::post(engine, [(1, x), (-1, value)], Relation::Equal, 0, Control::Iff(same))?;
        terms.push((1, same.var()));
    }
    linear::post(engine, terms, Relation::Equal, 0, Control::Always)
}

pub(in crate::propagators) fn post_cardinality(
    engine: &mut Engine,
    vars: &[IntVar],
    counts: &[(i64, IntVar)],
    closed: bool,
    strength: Strength,
) -> Pruned {
    let cover: Domain = counts.iter().map(|&(value, _)| value).collect();
    if closed {
        vars.iter().try_for_each(|&x| engine.restrict(x, &cover))?;
    }
    post_totals(engine, vars.iter().map(|&x| (1, x)).collect(), counts.to_vec())?;
    if cover.size() != Some(counts.len() as u64) {
        return Ok(());
    }
    let covered = vars.iter().all(|&x| engine.domain(x).intersection(&cover.complement()).is_empty());
    let relation = if covered { Relation::Equal } else { Relation::AtMost };
    linear::post(
        engine,
        counts.iter().map(|&(_, count)| (1, count)),
        relation,
        vars.len() as i64,
        Control::Always,
    )?;
    if covered && strength == Strength::Domain {
        matching::post_cardinality(engine, vars, counts);
    }
    Ok(())
}

pub(in crate::propagators) fn post_bin_packing(
    engine: &mut Engine,
    loads: &[IntVar],
    bins: &[IntVar],
    weights: &[i64],
) -> Pruned {
    bins.iter().try_for_each(|&bin| engine.restrict(bin, &Domain::range(0, loads.len() as i64 - 1)))?;
    let items = weights.iter().copied().zip(bins.iter().copied());
    post_totals(engine, items.collect(), (0..).zip(loads.iter().copied()).collect())?;
    let packed = weights.iter().take(bins.len()).map(|&weight| (-1, IntVar::constant(weight)));
    linear::post(
        engine,
        loads.iter().map(|&load| (1, load)).chain(packed),
        Relation::Equal,
        0,
        Control::Always,
    )
}
