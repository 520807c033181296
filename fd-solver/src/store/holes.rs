//! The holes of a domain that is too wide for one machine word.

use fixedbitset::FixedBitSet;

/// Up to this width a domain's holes are a bitset.
const WIDEST_BITSET: i64 = 1 << 13;

/// The removed values of one variable. Values outside the range it was made for count as present.
pub(super) enum WideHoles {
    Bits {
        base: i64,
        removed: FixedBitSet,
    },
    /// Disjoint and ascending. Neighbours are not merged, so that each removal is undone exactly.
    Gaps(Vec<(i64, i64)>),
}

impl WideHoles {
    pub fn new(min: i64, max: i64) -> Self {
        if max.saturating_sub(min) < WIDEST_BITSET {
            Self::Bits { base: min, removed: FixedBitSet::with_capacity((max - min + 1) as usize) }
        } else {
            Self::Gaps(Vec::new())
        }
    }

    /// Like `new`, but keeps the allocation where it can.
    pub fn reset(&mut self, min: i64, max: i64) {
        match self {
            Self::Bits { base, removed } if max.saturating_sub(min) < removed.len() as i64 => {
                *base = min;
                removed.clear();
            }
            _ => *self = Self::new(min, max),
        }
    }

    #[inline]
    pub fn is_hole(&self, value: i64) -> bool {
        match self {
            Self::Bits { base, removed } => removed.contains(value.wrapping_sub(*base) as usize),
            Self::Gaps(gaps) => gap_holding(gaps, value).is_some(),
        }
    }

    /// Removes `first..=last`, which must all be present.
    pub fn remove(&mut self, first: i64, last: i64) {
        match self {
            Self::Bits { base, removed } if first == last => removed.insert((first - *base) as usize),
            Self::Bits { base, removed } => {
                removed.insert_range((first - *base) as usize..(last - *base + 1) as usize);
            }
            Self::Gaps(gaps) => gaps.insert(gaps.partition_point(|gap| gap.0 < first), (first, last)),
        }
    }

    /// Undoes `remove`.
    pub fn restore(&mut self, first: i64, last: i64) {
        match self {
            Self::Bits { base, removed } if first == last => removed.remove((first - *base) as usize),
            Self::Bits { base, removed } => {
                removed.remove_range((first - *base) as usize..(last - *base + 1) as usize);
            }
            Self::Gaps(gaps) => drop(gaps.remove(gaps.partition_point(|gap| gap.0 < first))),
        }
    }

    /// The first present value from `value` on, going up or down.
    pub fn skip(&self, mut value: i64, upward: bool) -> i64 {
        match self {
            Self::Bits { .. } => {
                while self.is_hole(value) {
                    value += if upward { 1 } else { -1 };
                }
            }
            Self::Gaps(gaps) => {
                while let Some((first, last)) = gap_holding(gaps, value) {
                    value = if upward { last + 1 } else { first - 1 };
                }
            }
        }
        value
    }

    /// The least hole in `from..=to`.
    pub fn first_hole(&self, from: i64, to: i64) -> Option<i64> {
        match self {
            Self::Bits { .. } => (from..=to).find(|&value| self.is_hole(value)),
            Self::Gaps(gaps) => {
                let gap = gaps.get(gaps.partition_point(|gap| gap.1 < from))?;
                Some(gap.0.max(from)).filter(|&hole| hole <= to)
            }
        }
    }

    /// The number of holes between two present values.
    pub fn count(&self, min: i64, max: i64) -> u64 {
        match self {
            Self::Bits { base, removed } => {
                removed.count_ones((min - base) as usize..(max - base) as usize) as u64
            }
            Self::Gaps(gaps) => {
                let inside = gaps.iter().filter(|gap| min < gap.0 && gap.1 < max);
                inside.map(|gap| gap.1.abs_diff(gap.0) + 1).sum()
            }
        }
    }
}

fn gap_holding(gaps: &[(i64, i64)], value: i64) -> Option<(i64, i64)> {
    gaps.get(gaps.partition_point(|gap| gap.1 < value)).copied().filter(|gap| gap.0 <= value)
}
