//! Many growable lists in one allocation.

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// A list for each key. A list keeps its room when it shrinks, so posting after backtracking is free.
pub(crate) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { spans: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        match self.spans.get(key) {
            Some(span) => &self.items[span.start as usize..][..span.len as usize],
            None => &[],
        }
    }

    #[inline]
    pub fn push(&mut self, key: usize, item: T) {
        if self.spans.get(key).is_none_or(|span| span.len == span.capacity) {
            self.grow(key, item);
        }
        let span = &mut self.spans[key];
        self.items[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    #[inline]
    pub fn pop(&mut self, key: usize) {
        self.spans[key].len -= 1;
    }

    /// Moves a list to the end, with twice the room.
    fn grow(&mut self, key: usize, filler: T) {
        if key >= self.spans.len() {
            self.spans.resize(key + 1, Span::default());
        }
        let span = &mut self.spans[key];
        let start = self.items.len();
        self.items.extend_from_within(span.start as usize..(span.start + span.len) as usize);
        span.capacity = (2 * span.capacity).max(2);
        self.items.resize(start + span.capacity as usize, filler);
        span.start = u32::try_from(start).expect("the lists hold fewer than 2^32 items");
    }
}
