//! Arrays, their index sets, and the limits on their size.

use std::cell::Cell;
use std::rc::Rc;

use fd_solver::Domain;

use super::Value;
use super::set::{finite_size, set_of};
use crate::error::{Fault, Result, collect_exactly, fail};

/// The most items in one array.
pub(crate) const MOST_ITEMS: usize = 50_000_000;

/// The indices of one dimension of an array, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub first: i64,
    pub last: i64,
}

impl Range {
    pub fn up_to(length: usize) -> Self {
        Self { first: 1, last: length as i64 }
    }

    /// The range that an index set is.
    pub fn of(set: &Domain) -> Result<Self> {
        match *set.intervals() {
            [] => Ok(Self::up_to(0)),
            [(first, last)] if set.size().is_some() => Ok(Self { first, last }),
            [_] => fail!("an index set must be finite"),
            _ => fail!("an index set must have no gaps"),
        }
    }

    pub fn len(self) -> usize {
        usize::try_from((self.last - self.first + 1).max(0)).unwrap_or(usize::MAX)
    }

    pub fn contains(self, index: i64) -> bool {
        (self.first..=self.last).contains(&index)
    }

    pub fn set(self) -> Domain {
        Domain::range(self.first, self.last)
    }
}

/// The number of items in an array with these index sets, unless it is too large to build.
pub(crate) fn item_count(ranges: &[Range]) -> Result<usize> {
    match ranges.iter().fold(1_usize, |count, range| count.saturating_mul(range.len())) {
        count if count <= MOST_ITEMS => Ok(count),
        _ => Err(too_many_items()),
    }
}

pub(crate) fn too_many_items() -> Fault {
    Fault::new(format!("this array is too large: the limit is {MOST_ITEMS} items"))
}

thread_local! {
    /// The number of items in all arrays that exist. Values never leave their thread.
    static LIVE_ITEMS: Cell<usize> = const { Cell::new(0) };
}

/// Refuses to go on once arrays would soon fill memory, as those of an endless recursion do.
#[inline]
pub(crate) fn check_live_items() -> Result<()> {
    const MOST_LIVE_ITEMS: usize = 100_000_000;
    if LIVE_ITEMS.get() > MOST_LIVE_ITEMS {
        fail!("the arrays of this model hold over {MOST_LIVE_ITEMS} items at once");
    }
    Ok(())
}

/// Made by [`Value::array`], which counts its items.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub ranges: Vec<Range>,
    /// In row-major order.
    pub items: Vec<Value>,
}

impl Drop for Array {
    fn drop(&mut self) {
        LIVE_ITEMS.set(LIVE_ITEMS.get() - self.items.capacity());
    }
}

impl Array {
    /// The index in one dimension of the item at `position`.
    pub fn index_at(ranges: &[Range], dimension: usize, position: usize) -> i64 {
        let stride: usize = ranges[dimension + 1..].iter().map(|range| range.len()).product();
        ranges[dimension].first + (position / stride % ranges[dimension].len()) as i64
    }

    /// An array of the same shape.
    pub fn map(&self, function: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
        check_live_items()?;
        Ok(Value::array(self.ranges.clone(), collect_exactly(self.items.iter().map(function))?))
    }

    /// An array of items that come with their indices, which have to fill a box exactly.
    pub fn keyed(dimensions: usize, mut entries: Vec<(Vec<i64>, Value)>) -> Result<Value> {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let range = |dimension: usize| Range::of(&set_of(entries.iter().map(|entry| entry.0[dimension]))?);
        let ranges: Vec<_> = (0..dimensions).map(range).collect::<Result<_>>()?;
        if item_count(&ranges)? != entries.len() || entries.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            fail!("the indices of this array must fill a rectangle, each exactly once");
        }
        Ok(Value::array(ranges, entries.into_iter().map(|entry| entry.1).collect()))
    }
}

impl Value {
    pub fn array(ranges: Vec<Range>, items: Vec<Value>) -> Self {
        LIVE_ITEMS.set(LIVE_ITEMS.get() + items.capacity());
        Self::Array(Rc::new(Array { ranges, items }))
    }
}

/// The members of a set that is small enough to be an array.
pub(crate) fn members(set: &Domain) -> Result<impl DoubleEndedIterator<Item = i64> + '_> {
    if finite_size(set)? > MOST_ITEMS as u64 { Err(too_many_items()) } else { Ok(set.values()) }
}
