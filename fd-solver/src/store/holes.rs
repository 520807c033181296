//! The holes of a domain that is too wide for one machine word.

use fixedbitset::{Block, FixedBitSet};

/// Up to this width a domain's holes are a bitset.
const WIDEST_BITSET: i64 = 1 << 15;

/// The removed values of one variable. Values outside the range it was made for count as present.
pub(super) enum WideHoles {
    Bits {
        base: i64,
        removed: FixedBitSet,
    },
    /// Ascending, with a present value between any two.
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

    #[inline(never)]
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
            Self::Gaps(gaps) => {
                let touching = gaps.partition_point(|gap| gap.1 < first - 1)
                    ..gaps.partition_point(|gap| gap.0 <= last + 1);
                let merged = gaps[touching.clone()]
                    .iter()
                    .fold((first, last), |all, gap| (all.0.min(gap.0), all.1.max(gap.1)));
                gaps.splice(touching, [merged]);
            }
        }
    }

    /// Undoes `remove`.
    pub fn restore(&mut self, first: i64, last: i64) {
        match self {
            Self::Bits { base, removed } if first == last => removed.remove((first - *base) as usize),
            Self::Bits { base, removed } => {
                removed.remove_range((first - *base) as usize..(last - *base + 1) as usize);
            }
            Self::Gaps(gaps) => {
                let at = gaps.partition_point(|gap| gap.1 < first);
                let rest = [(gaps[at].0, first - 1), (last + 1, gaps[at].1)];
                gaps.splice(at..=at, rest.into_iter().filter(|gap| gap.0 <= gap.1));
            }
        }
    }

    /// Bit `i` tells whether `from + i` is a hole.
    #[inline(never)]
    pub fn word(&self, from: i64) -> u64 {
        match self {
            Self::Bits { base, removed } => {
                const BITS: i64 = Block::BITS as i64;
                let (blocks, first) = (removed.as_slice(), from - base);
                let block = |at: i64| {
                    usize::try_from(at).ok().and_then(|at| blocks.get(at)).map_or(0, |&block| block as u128)
                };
                let spanned =
                    (0..=64 / BITS).map(|step| block(first.div_euclid(BITS) + step) << (step * BITS));
                (spanned.sum::<u128>() >> first.rem_euclid(BITS)) as u64
            }
            Self::Gaps(gaps) => {
                let near = gaps[gaps.partition_point(|gap| gap.1 < from)..]
                    .iter()
                    .take_while(|gap| gap.0 < from + 64);
                near.map(|gap| (u64::MAX << (gap.0 - from).max(0)) & (u64::MAX >> (from + 63 - gap.1).max(0)))
                    .sum()
            }
        }
    }

    /// The first present value from `value` on, going up or down.
    #[inline(never)]
    pub fn skip(&self, mut value: i64, upward: bool) -> i64 {
        match self {
            Self::Bits { .. } if !self.is_hole(value) => {}
            Self::Bits { .. } => loop {
                let holes = if upward {
                    self.word(value).trailing_ones()
                } else {
                    self.word(value - 63).leading_ones()
                };
                value += if upward { i64::from(holes) } else { -i64::from(holes) };
                if holes < 64 {
                    break;
                }
            },
            Self::Gaps(gaps) => {
                if let Some((first, last)) = gap_holding(gaps, value) {
                    value = if upward { last + 1 } else { first - 1 };
                }
            }
        }
        value
    }

    /// The least hole in `from..=to`.
    pub fn first_hole(&self, from: i64, to: i64) -> Option<i64> {
        let first = match self {
            Self::Bits { .. } => {
                let (start, holes) = (from..=to)
                    .step_by(64)
                    .map(|start| (start, self.word(start)))
                    .find(|word| word.1 != 0)?;
                start + i64::from(holes.trailing_zeros())
            }
            Self::Gaps(gaps) => gaps.get(gaps.partition_point(|gap| gap.1 < from))?.0.max(from),
        };
        (first <= to).then_some(first)
    }

    /// The number of holes between two present values.
    #[inline(never)]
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
