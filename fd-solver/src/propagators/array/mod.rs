//! Constraints that pick from, count in or order an array.

pub(super) mod counting;
pub(super) mod element;
pub(super) mod maximum;
pub(super) mod order;
mod totals;
