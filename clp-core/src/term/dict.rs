//! Dicts. One is a structure with a reserved name: its tag, then each value and its key, in the order of the keys.

use super::{Heap, Tag, Term, atom};

impl Heap {
    pub fn is_dict(&self, term: Term) -> bool {
        term.is(Tag::Struct)
            && self.functor(term).is_some_and(|f| f.name() == atom::DICT && f.arity() % 2 == 1)
    }

    /// The dict, or else a key that is given twice.
    pub fn new_dict(&mut self, tag: Term, mut pairs: Vec<(Term, Term)>) -> Result<Term, Term> {
        pairs.sort_by(|a, b| self.compare(a.0, b.0));
        if let Some(twice) = pairs.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(twice[0].0);
        }
        let args: Vec<Term> =
            [tag].into_iter().chain(pairs.into_iter().flat_map(|(key, value)| [value, key])).collect();
        Ok(self.compound(atom::DICT, &args))
    }

    pub fn dict_pairs(
        &self,
        dict: Term,
    ) -> impl DoubleEndedIterator<Item = (Term, Term)> + ExactSizeIterator {
        (0..self.arg_addresses(dict).len() / 2)
            .map(move |i| (self.arg(dict, 2 * i + 2), self.arg(dict, 2 * i + 1)))
    }

    /// Which argument, counted from 0, holds the value of a key.
    pub fn dict_place(&mut self, dict: Term, key: Term) -> Option<usize> {
        let (mut low, mut high) = (0, self.arg_addresses(dict).len() / 2);
        while low < high {
            let middle = (low + high) / 2;
            match self.compare(self.arg(dict, 2 * middle + 2), key) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(2 * middle + 1),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}
