//! Containers for sparse linear algebra.

/// An index and the coefficient there.
pub(crate) type Entry = (u32, f64);

/// A computed value this small is taken for the remains of a cancellation.
pub(super) const NOISE: f64 = 1e-14;

/// Many short lists in one allocation. A list that outgrows its room moves to the end.
#[derive(Clone, Default)]
pub(super) struct Arena<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    length: u32,
    room: u32,
}

impl<T: Copy + Default> Arena<T> {
    /// Starts again with an empty list for each of `rooms`.
    pub fn reset(&mut self, rooms: impl IntoIterator<Item = u32>) {
        self.spans.clear();
        let mut end = 0;
        self.spans.extend(rooms.into_iter().map(|room| {
            end += room;
            Span { start: end - room, length: 0, room }
        }));
        self.items.resize(end as usize, T::default());
    }

    #[inline]
    pub fn len(&self, list: usize) -> usize {
        self.spans[list].length as usize
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        &self.items[span.start as usize..][..span.length as usize]
    }

    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.items[span.start as usize..][..span.length as usize]
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.spans[list].length == self.spans[list].room {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        self.items[(span.start + span.length) as usize] = item;
        span.length += 1;
    }

    fn relocate(&mut self, list: usize) {
        let (span, end) = (&mut self.spans[list], self.items.len());
        self.items.extend_from_within(span.start as usize..(span.start + span.length) as usize);
        (span.start, span.room) = (end as u32, 2 * span.length + 4);
        self.items.resize(end + span.room as usize, T::default());
    }

    /// Takes out the item that `is_it`, which must be there. The last item takes its place.
    #[inline]
    pub fn take(&mut self, list: usize, is_it: impl Fn(&T) -> bool) -> T {
        let items = self.get_mut(list);
        let at = items.iter().position(is_it).expect("the item is in the list");
        let (item, last) = (items[at], items[items.len() - 1]);
        items[at] = last;
        self.spans[list].length -= 1;
        item
    }

    pub fn clear(&mut self, list: usize) {
        self.spans[list].length = 0;
    }
}

/// A sequence of sparse vectors, each tied to a pivot: the elementary matrices of a product.
#[derive(Clone, Default)]
pub(super) struct Etas {
    /// The pivot of each, and where its entries start and end.
    heads: Vec<(u32, u32, u32)>,
    entries: Vec<Entry>,
}

impl Etas {
    pub fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    /// Adds one, unless it has no entries and so is the identity.
    pub fn push(&mut self, pivot: usize, entries: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        if self.entries.len() > start {
            self.heads.push((pivot as u32, start as u32, self.entries.len() as u32));
        }
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> {
        self.heads
            .iter()
            .map(|&(pivot, start, end)| (pivot as usize, &self.entries[start as usize..end as usize]))
    }

    pub fn size(&self) -> usize {
        self.entries.len() + self.heads.len()
    }
}

/// `dense += factor · entries`
#[inline]
pub(super) fn add_scaled(dense: &mut [f64], factor: f64, entries: &[Entry]) {
    for &(at, value) in entries {
        dense[at as usize] += factor * value;
    }
}

#[inline]
pub(crate) fn dot(dense: &[f64], entries: &[Entry]) -> f64 {
    entries.iter().map(|&(at, value)| value * dense[at as usize]).sum()
}
