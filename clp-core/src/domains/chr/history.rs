//! The propagation history, which keeps a rule that removes nothing from firing twice on the same constraints.
//!
//! A firing is `array(Rule, Id…)`. The newest of its constraints keeps it, in `Count-Table`, and takes it along.

use super::store::{Suspension, bucket, mix, push};
use crate::term::{Heap, Term, atom};

/// A table grows by this factor when its buckets have so many firings on average.
const GROWTH: usize = 4;

fn add(heap: &mut Heap, table: Term, firing: Term) {
    push(heap, bucket(heap, table, heap.args(firing).fold(0, mix)), firing);
}

/// Notes that a rule fires on the arguments of `heads`. Returns whether that is the first time.
pub(super) fn is_first_firing(heap: &mut Heap, rule: Term, heads: Term) -> bool {
    let suspensions = || heap.args(heads).filter_map(|head| Suspension::of(heap, head));
    let Some(newest) = suspensions().max_by_key(|own| own.id(heap)) else { return false };
    let parts: Vec<Term> =
        [rule].into_iter().chain(suspensions().map(|own| Term::index(own.id(heap)))).collect();
    let [count, mut table] = match heap.matches(heap.at(newest.history_cell()), atom::MINUS) {
        Some(history) => history,
        None => [Term::int(0), heap.new_array(1)],
    };
    let (mut is_known, hash) = (false, parts.iter().copied().fold(0, mix));
    heap.for_each_item(heap.at(bucket(heap, table, hash)), |own| {
        is_known |= heap.args(own).eq(parts.iter().copied());
    });
    if is_known {
        return false;
    }
    let size = heap.arg_addresses(table).len();
    if count.address() >= GROWTH * size {
        let mut firings = Vec::new();
        heap.args(table).for_each(|list| _ = heap.for_each_item(list, |own| firings.push(own)));
        table = heap.new_array(GROWTH * size);
        firings.into_iter().for_each(|own| add(heap, table, own));
    }
    let firing = heap.compound(atom::ARRAY, &parts);
    add(heap, table, firing);
    let history = heap.pair(atom::MINUS, Term::index(count.address() + 1), table);
    heap.assign(newest.history_cell(), history);
    true
}
