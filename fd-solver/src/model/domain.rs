//! Sets of integers, as sorted intervals.

use std::fmt;
use std::ops::RangeInclusive;

use super::var::{INFINITY, IntVar, is_finite};

/// A set of integers. An end at `±`[`INFINITY`] is unbounded; other ends lie within [`LIMIT`](crate::LIMIT).
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Domain(Shape);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    /// The common case, which needs no allocation.
    One([(i64, i64); 1]),
    /// None, or two and more: ascending, with a gap between neighbours.
    Many(Box<[(i64, i64)]>),
}

impl Domain {
    /// Every integer.
    pub const ALL: Self = Self(Shape::One([(-INFINITY, INFINITY)]));

    /// No integer.
    pub fn empty() -> Self {
        Self(Shape::Many(Box::default()))
    }

    /// The integers from `min` to `max`, both included.
    pub fn range(min: i64, max: i64) -> Self {
        let (min, max) = (min.max(-INFINITY), max.min(INFINITY));
        if min <= max { Self(Shape::One([(min, max)])) } else { Self::empty() }
    }

    /// The union of inclusive intervals, given in any order.
    pub fn from_intervals(intervals: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let clamped = intervals.into_iter().map(|(min, max)| (min.max(-INFINITY), max.min(INFINITY)));
        let mut list: Vec<_> = clamped.filter(|(min, max)| min <= max).collect();
        list.sort_unstable();
        list.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        match list[..] {
            [only] => Self(Shape::One([only])),
            _ => Self(Shape::Many(list.into())),
        }
    }

    /// The maximal intervals, ascending and inclusive.
    pub fn intervals(&self) -> &[(i64, i64)] {
        match &self.0 {
            Shape::One(only) => only,
            Shape::Many(list) => list,
        }
    }

    /// The members, ascending.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = i64> + '_ {
        self.intervals().iter().flat_map(|&(min, max)| min..=max)
    }

    /// The intervals that are missing between the least and the greatest member.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        self.intervals().windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.intervals().is_empty()
    }

    /// The least member: `-INFINITY` if there is no lower bound, and `INFINITY` if the set is empty.
    pub fn min(&self) -> i64 {
        self.intervals().first().map_or(INFINITY, |first| first.0)
    }

    /// The greatest member: `INFINITY` if there is no upper bound, and `-INFINITY` if the set is empty.
    pub fn max(&self) -> i64 {
        self.intervals().last().map_or(-INFINITY, |last| last.1)
    }

    /// The number of members, unless it is infinite.
    pub fn size(&self) -> Option<u64> {
        let width =
            |&(min, max): &(i64, i64)| (is_finite(min) && is_finite(max)).then(|| max.abs_diff(min) + 1);
        self.intervals().iter().map(width).sum()
    }

    /// The only member, if there is exactly one.
    pub fn value(&self) -> Option<i64> {
        (self.min() == self.max()).then(|| self.min())
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i64) -> bool {
        let list = self.intervals();
        list.get(list.partition_point(|interval| interval.1 < value)).is_some_and(|found| found.0 <= value)
    }

    /// The members of both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.intervals(), other.intervals());
        if let ([a], [b]) = (left, right) {
            return Self::range(a.0.max(b.0), a.1.min(b.1));
        }
        let mut common = Vec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            common.push((a.0.max(b.0), a.1.min(b.1)));
            if a.1 < b.1 { left = &left[1..] } else { right = &right[1..] }
        }
        Self::from_intervals(common)
    }

    /// The members of either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_intervals(self.intervals().iter().chain(other.intervals()).copied())
    }

    /// The integers that are not members.
    pub fn complement(&self) -> Self {
        if self.is_empty() {
            return Self::ALL;
        }
        let outside = [(-INFINITY, self.min() - 1), (self.max() + 1, INFINITY)];
        Self::from_intervals(self.gaps().chain(outside))
    }

    /// The values that `view` takes when its variable ranges over this set.
    pub(crate) fn seen_through(&self, view: IntVar) -> Self {
        let seen = |end: i64| if is_finite(end) { view.seen(end) } else { view.side.orient(end) };
        let image = |&(min, max): &(i64, i64)| (seen(min).min(seen(max)), seen(min).max(seen(max)));
        match &self.0 {
            Shape::One([only]) => Self(Shape::One([image(only)])),
            Shape::Many(list) => Self::from_intervals(list.iter().map(image)),
        }
    }

    /// The values of its variable at which `view` lies in this set.
    pub(crate) fn underlying(&self, view: IntVar) -> Self {
        self.seen_through(IntVar { side: view.side, offset: view.underlying(0) })
    }
}

impl From<RangeInclusive<i64>> for Domain {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::range(*range.start(), *range.end())
    }
}

impl FromIterator<i64> for Domain {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_intervals(values.into_iter().map(|value| (value, value)))
    }
}

impl fmt::Debug for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.intervals().iter().map(|&(min, max)| min..=max)).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn set_operations_keep_intervals_maximal() {
        let odd: Domain = [5, 1, 3, 3].into_iter().collect();
        assert_eq!(odd.union(&(2..=4).into()), (1..=5).into());
        assert_eq!(odd.intersection(&(2..=9).into()).intervals(), [(3, 3), (5, 5)]);
        assert_eq!(odd.complement().complement(), odd);
        assert_eq!(Domain::ALL.complement(), Domain::empty());
        assert_eq!((odd.size(), odd.complement().size()), (Some(3), None));
    }

    #[test]
    fn views_leave_infinite_ends_infinite() {
        let view = -IntVar::from_index(1) + 10;
        let seen = Domain::range(3, INFINITY).seen_through(view);
        assert_eq!(seen, Domain::range(-INFINITY, 7));
        assert_eq!(seen.underlying(view), Domain::range(3, INFINITY));
    }
}
