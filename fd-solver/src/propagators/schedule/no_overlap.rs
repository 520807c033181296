//! Rectangles that may not overlap.

use super::disjunctive::post_some_order;
use super::{apart, time_table};
use crate::engine::Engine;
use crate::model::constraint::{Rectangle, Task};
use crate::model::var::{Atom, LIMIT};
use crate::propagators::has_too_many_pairs;
use crate::store::Pruned;

pub(in crate::propagators) fn post(engine: &mut Engine, rectangles: &[Rectangle], strict: bool) -> Pruned {
    rectangles
        .iter()
        .flat_map(|rectangle| rectangle.size)
        .try_for_each(|side| engine.require(side.at_least(0)))?;
    let is_bounded =
        rectangles.iter().all(|it| it.origin.iter().chain(&it.size).all(|&x| engine.is_bounded(x)));
    let is_paired = !(is_bounded && has_too_many_pairs(rectangles.len().pow(2)));
    if !is_paired {
        apart::post(engine, rectangles, strict);
    }
    for (at, a) in rectangles.iter().enumerate().filter(|_| is_paired) {
        for b in &rectangles[..at] {
            let on_axis = |axis: usize| {
                [(a, b), (b, a)]
                    .map(|(first, second)| (first.origin[axis], first.size[axis], second.origin[axis]))
            };
            let flat = [a.size, b.size]
                .map(|size| size.map(|side| if strict { Atom::FALSE } else { side.at_most(0) }));
            post_some_order(engine, [on_axis(0), on_axis(1)].as_flattened(), flat.as_flattened())?;
        }
    }
    if rectangles.len() > 2 {
        post_projection(engine, rectangles, 0);
        post_projection(engine, rectangles, 1);
    }
    Ok(())
}

/// The rectangles that cross a line fit in the extent of them all.
fn post_projection(engine: &mut Engine, rectangles: &[Rectangle], axis: usize) {
    let across = 1 - axis;
    let low = rectangles.iter().map(|it| engine.min(it.origin[across])).fold(LIMIT, i64::min);
    let high = rectangles
        .iter()
        .map(|it| engine.max(it.origin[across]).saturating_add(engine.max(it.size[across])))
        .fold(low, i64::max);
    let extent = high.saturating_sub(low);
    if extent < LIMIT {
        let task =
            |it: &Rectangle| Task { start: it.origin[axis], duration: it.size[axis], present: Atom::TRUE };
        let mut uses: Vec<_> = rectangles.iter().map(|it| (task(it), it.size[across])).collect();
        uses.sort_by_key(|&(_, demand)| -engine.min(demand));
        time_table::post(engine, uses, extent.into());
    }
}
