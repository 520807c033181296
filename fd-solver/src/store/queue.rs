//! A first-in, first-out queue of numbers.

/// A ring whose size is a power of two. Unlike `VecDeque`, it can take an item or not without a branch.
pub(crate) struct Queue {
    items: Box<[u32]>,
    /// How many items were ever taken out, and put in. Both may wrap.
    head: usize,
    tail: usize,
}

impl Default for Queue {
    fn default() -> Self {
        Self { items: [0; 16].into(), head: 0, tail: 0 }
    }
}

impl Queue {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.head == self.tail
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        (!self.is_empty()).then(|| {
            let item = self.items[self.head & (self.items.len() - 1)];
            self.head = self.head.wrapping_add(1);
            item
        })
    }

    #[inline(always)]
    pub fn push(&mut self, item: u32) {
        self.reserve(1);
        self.push_if(true, item);
    }

    /// The room must have been reserved, whether or not the item is wanted.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, item: u32) {
        debug_assert!(self.tail.wrapping_sub(self.head) < self.items.len());
        self.items[self.tail & (self.items.len() - 1)] = item;
        self.tail = self.tail.wrapping_add(wanted.into());
    }

    #[inline(always)]
    pub fn reserve(&mut self, more: usize) {
        if self.tail.wrapping_sub(self.head) + more > self.items.len() {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        let mut items: Vec<u32> = std::iter::from_fn(|| self.pop()).collect();
        (self.head, self.tail) = (0, items.len());
        items.resize((items.len() + more).next_power_of_two(), 0);
        self.items = items.into();
    }
}

#[cfg(test)]
mod tests {
    use super::Queue;

    #[test]
    fn order_survives_wrapping_and_growing() {
        let mut queue = Queue { head: usize::MAX - 4, tail: usize::MAX - 4, ..Queue::default() };
        (0..10).for_each(|item| queue.push(item));
        assert_eq!([queue.pop(), queue.pop()], [Some(0), Some(1)]);
        queue.reserve(90);
        (10..100).for_each(|item| queue.push_if(item % 2 == 0, item));
        assert!(std::iter::from_fn(|| queue.pop()).eq((2..100).filter(|item| *item < 10 || item % 2 == 0)));
    }
}
