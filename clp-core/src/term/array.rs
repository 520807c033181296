//! Arrays on the heap that grow, and that backtracking restores. `[]` is the empty array, and an unset item.

use super::{Functor, Heap, Tag, Term, atom};

impl Heap {
    pub fn new_array(&mut self, length: usize) -> Term {
        self.note_growth(length);
        let (array, at) = self.claim_compound(Functor::new(atom::ARRAY, length));
        self.cells.slice_mut(at..at + length).fill(Term::NIL);
        array
    }

    #[inline]
    pub fn item(&self, array: Term, index: usize) -> Option<Term> {
        let cells =
            Some(array).filter(|array| array.is(Tag::Struct)).map(|array| self.arg_addresses(array))?;
        (index < cells.len()).then(|| self.at(cells.start + index)).filter(|&item| item != Term::NIL)
    }

    /// The cell of an item of the array in the cell `holder`, which gets a longer one if need be.
    pub fn item_cell(&mut self, holder: usize, index: usize) -> usize {
        let old = self.arg_addresses(self.at(holder));
        if index < old.len() {
            return old.start + index;
        }
        let array = self.new_array((2 * index).max(8));
        let start = array.address() + 1;
        old.enumerate().for_each(|(offset, at)| self.cells[start + offset] = self.cells[at]);
        self.assign(holder, array);
        start + index
    }
}
