//! The growable array behind the heap, the trail and the machine's stacks.
//!
//! Every safe way in is checked. The two `unsafe` ones are for choice points, and raw addresses are for a `Window`.
//! Debug builds also check each access against the positions that were given out.
#![allow(unsafe_code)]

use std::ops::{Index, IndexMut, Range};

/// The most bytes that a buffer holds ready beyond its needs.
const SPARE_BYTES: usize = 64 << 20;

/// How many values [`Buffer::copy_few`] copies at a time.
pub(crate) const FEW: usize = 4;

/// Whether the system would give so many more bytes. They are not touched, so asking is quick.
#[cold]
pub(crate) fn system_can_spare(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let granted = block.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&mut block);
    granted
}

pub(crate) struct Buffer<T> {
    storage: Vec<T>,
    /// The first unused position.
    pub top: usize,
    /// The positions below this have been given out.
    #[cfg(debug_assertions)]
    reached: usize,
}

impl<T: Copy + Default> Buffer<T> {
    pub fn new() -> Self {
        Self {
            storage: vec![T::default(); 256],
            top: 0,
            #[cfg(debug_assertions)]
            reached: 0,
        }
    }

    /// Makes the positions below `end` valid.
    #[inline(always)]
    pub fn reach(&mut self, end: usize) {
        if !self.try_reach(end) {
            self.grow(end);
        }
    }

    /// Like [`Self::reach`], if the buffer need not move for it.
    #[inline(always)]
    pub fn try_reach(&mut self, end: usize) -> bool {
        let has_room = end <= self.storage.len();
        #[cfg(debug_assertions)]
        if has_room {
            self.reached = self.reached.max(end);
        }
        has_room
    }

    /// Like [`Self::push`], if the buffer need not move for it.
    #[inline(always)]
    pub fn try_push(&mut self, value: T) -> bool {
        let at = self.top;
        let Some(place) = self.storage.get_mut(at) else { return false };
        (*place, self.top) = (value, at + 1);
        self.try_reach(at + 1)
    }

    /// The address of position 0, until the buffer grows or gives memory back.
    #[inline(always)]
    pub fn start(&mut self) -> *mut T {
        self.storage.as_mut_ptr()
    }

    /// Whether an address is that of a position that may be used.
    pub fn has_given_out(&self, address: *const T) -> bool {
        #[cfg(debug_assertions)]
        let end = self.reached;
        #[cfg(not(debug_assertions))]
        let end = self.storage.len();
        address.addr().wrapping_sub(self.storage.as_ptr().addr()) < end * size_of::<T>()
    }

    /// Copies `count` values, and up to [`FEW`] more after them.
    ///
    /// # Safety
    ///
    /// As for [`unchecked`](Self::unchecked), of all those positions.
    #[inline(always)]
    pub unsafe fn copy_few(&mut self, from: usize, to: usize, count: usize) {
        let (start, mut done) = (self.start(), 0);
        while done < count {
            for at in 0..FEW {
                let (source, target) =
                    (start.wrapping_add(from + done + at), start.wrapping_add(to + done + at));
                debug_assert!(self.has_given_out(source) && self.has_given_out(target));
                // SAFETY: as the caller promised. The read is volatile only to keep it narrow: a wide read of what was
                // just written in narrow pieces stalls the processor.
                unsafe { target.write(source.read_volatile()) }
            }
            done += FEW;
        }
    }

    /// Address space grows by up to half, but memory is touched only a little ahead of its use.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, end: usize) {
        let wanted = end + (end / 8).clamp(1024, 1 << 18);
        if wanted > self.storage.capacity() {
            let spare = (wanted / 2).min(SPARE_BYTES / size_of::<T>());
            self.storage.reserve_exact(wanted + spare - self.storage.len());
        }
        self.storage.resize(wanted, T::default());
        self.try_reach(end);
    }

    /// Gives memory back if far more is held than the positions below `end` need.
    pub fn release_above(&mut self, end: usize) {
        let kept = 2 * end + SPARE_BYTES / size_of::<T>();
        if self.storage.len() > 2 * kept {
            #[cfg(debug_assertions)]
            {
                self.reached = self.reached.min(kept);
            }
            self.storage.truncate(kept);
            self.storage.shrink_to_fit();
        }
    }

    /// Claims `count` positions, which hold stale values, and returns the first.
    #[inline(always)]
    pub fn claim(&mut self, count: usize) -> usize {
        let start = self.top;
        self.reach(start + count);
        self.top = start + count;
        start
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        if !self.try_push(value) {
            self.grow_and_push(value);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, value: T) {
        let at = self.claim(1);
        self[at] = value;
    }

    /// As `[]`, without its check.
    ///
    /// # Safety
    ///
    /// `reach`, `claim` or `push` must have given out the position, and [`release_above`](Self::release_above) must
    /// not have taken it back.
    #[inline(always)]
    pub unsafe fn unchecked(&self, at: usize) -> &T {
        debug_assert!(self.has_given_out(self.storage.as_ptr().wrapping_add(at)));
        // SAFETY: what is given out is within the storage.
        unsafe { &*self.storage.as_ptr().add(at) }
    }

    pub fn slice(&self, range: Range<usize>) -> &[T] {
        &self.storage[range]
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, range: Range<usize>) -> &mut [T] {
        &mut self.storage[range]
    }
}

impl<T> Index<usize> for Buffer<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        #[cfg(debug_assertions)]
        assert!(at < self.reached);
        &self.storage[at]
    }
}

impl<T> IndexMut<usize> for Buffer<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        #[cfg(debug_assertions)]
        assert!(at < self.reached);
        &mut self.storage[at]
    }
}

#[cfg(test)]
mod tests {
    use super::Buffer;

    #[test]
    #[should_panic = "index out of bounds"]
    fn indexing_does_not_rely_on_what_was_given_out() {
        let mut buffer = Buffer::<u8>::new();
        #[cfg(debug_assertions)]
        {
            buffer.reached = usize::MAX;
        }
        buffer[1 << 20] = 1;
    }
}
