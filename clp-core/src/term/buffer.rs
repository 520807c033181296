//! The growable array behind the heap, the trail and the machine's stacks.
//!
//! Indexing is not checked in release builds, so making a buffer is `unsafe`: its maker promises that it is
//! indexed only as [`Buffer::new`] says. Debug builds check each access against that promise.
#![allow(unsafe_code)]

use std::ops::{Index, IndexMut, Range};

/// The most bytes that a buffer holds ready beyond its needs.
const SPARE_BYTES: usize = 64 << 20;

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
    /// # Safety
    ///
    /// `[]` and [`pop`](Self::pop) may be used only for positions that `reach`, `claim` or `push` gave out, and
    /// that [`release_above`](Self::release_above) has not taken back since.
    pub unsafe fn new() -> Self {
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
        #[cfg(debug_assertions)]
        {
            self.reached = self.reached.max(end);
        }
        if end > self.storage.len() {
            self.grow(end);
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
        let at = self.claim(1);
        self[at] = value;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.top -= 1;
        self[self.top]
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
        // SAFETY: whoever made the buffer promised that the position is within the storage.
        unsafe { &*self.storage.as_ptr().add(at) }
    }
}

impl<T> IndexMut<usize> for Buffer<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        #[cfg(debug_assertions)]
        assert!(at < self.reached);
        // SAFETY: whoever made the buffer promised that the position is within the storage.
        unsafe { &mut *self.storage.as_mut_ptr().add(at) }
    }
}
