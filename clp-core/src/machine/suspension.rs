//! Copies the rest of a computation off the stacks, so that tabling can run it again for each answer.

use super::Machine;
use super::copy::Stored;
use crate::code::{Code, Instr, Live};
use crate::term::{Tag, Term};

pub(crate) struct Suspension {
    /// From the oldest frame: where each goes on. Their live slots are in `values`.
    continuations: Vec<Code>,
    /// A list of the caller's term and then the slots.
    values: Stored,
    /// Which of the slots held the height for a cut.
    cuts: Vec<usize>,
}

impl Suspension {
    pub(super) fn record(&self) -> &crate::term::Record {
        &self.values.record
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.continuations[..]) + self.values.record.bytes()
    }
}

impl Machine {
    pub fn current_frame(&self) -> usize {
        self.frame
    }

    /// The continuation as far as a frame, with a term. It cannot leave a nested query or a woken goal.
    pub fn suspension(&mut self, oldest: usize, term: Term) -> Option<Suspension> {
        let (mut frames, mut next) = (Vec::new(), (self.frame, self.continuation));
        while next.0 >= oldest {
            if matches!(next.1.read(), Instr::Exit | Instr::ResumeClause) {
                return None;
            }
            frames.push(next);
            next = self.parent(next.0);
        }
        frames.reverse();
        let (mut values, mut cuts) = (vec![term], Vec::new());
        for &(frame, continuation) in &frames {
            for value in continuation.live().slots().map(|slot| self.stack[frame - 1 - slot]) {
                cuts.extend(value.is(Tag::Header).then_some(values.len()));
                values.push(if value.is(Tag::Header) { Term::NIL } else { value });
            }
        }
        let values = self.heap.list(&values);
        let continuations = frames.iter().map(|frame| frame.1).collect();
        (frames.first()?.0 == oldest).then(|| Suspension { continuations, values: self.store(values), cuts })
    }

    /// Makes a suspension the continuation, and returns its term and its oldest frame. Its cuts are local.
    pub fn resume(&mut self, suspension: &Suspension) -> (Term, usize) {
        let values = self.fetch(&suspension.values);
        let mut values = self.heap.items(values).unwrap_or_default();
        suspension.cuts.iter().for_each(|&at| values[at] = Term::pointer(Tag::Header, self.choices.top));
        let (mut next, mut oldest) = (1, usize::MAX);
        for &continuation in &suspension.continuations {
            // The frame's true size is not known, but this is enough for any.
            self.allocate(continuation.live().slots().count().max(Live::MAX_TRACKED));
            for slot in continuation.live().slots() {
                self.stack[self.frame - 1 - slot] = values[next];
                next += 1;
            }
            (self.continuation, oldest) = (continuation, oldest.min(self.frame));
        }
        (values[0], oldest)
    }
}
