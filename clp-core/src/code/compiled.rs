//! A compiled clause, and what clause selection knows of it.

use std::cell::{Ref, RefCell};

use super::{Code, Instr, Keep, Key};
use crate::term::Term;

/// An argument of a call, or an argument of that. Clause selection can read it without entering a clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    pub argument: u16,
    /// For a part of the argument, the distance of its cell from the argument's address.
    pub part: Option<u8>,
}

impl Place {
    pub fn argument(index: usize) -> Self {
        Self { argument: index as u16, part: None }
    }

    /// The argument that this is, or is a part of.
    pub fn whole(self) -> Self {
        Self { part: None, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Place(Place),
    Int(Term),
}

/// The test that a clause's body opens with.
#[derive(Clone, Copy)]
pub(crate) enum Opening {
    /// By value or in the standard order, which agree on integers.
    Compare {
        left: Place,
        right: Operand,
        outcomes: u8,
    },
    Identical {
        left: Place,
        right: Place,
        wanted: bool,
    },
    Type {
        place: Place,
        types: u16,
    },
}

/// Something that a head asks of a call.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    /// Boxes are told apart only by their headers.
    Key(Place, Key),
    /// The variable at the first place comes again at the second.
    Same(Place, Place),
}

/// A case in which a head is sure to unify, and to wake nothing.
pub(crate) struct Certainty {
    /// What must be met without a binding.
    pub demands: Vec<Demand>,
    /// An argument that must be a variable without attributes.
    pub output: Option<Place>,
}

/// Why an instruction at the start of a clause may have nothing to do.
#[derive(Clone, Copy)]
pub(crate) enum Chore {
    Demand(Demand),
    Wake,
    Opening,
    Cut,
}

pub(crate) struct Compiled {
    pub entry: Code,
    pub end: *const Instr,
    pub demands: Vec<Demand>,
    pub certainties: Vec<Certainty>,
    pub opening: Option<Opening>,
    /// Whether a cut follows the head and the opening.
    pub cuts: bool,
    /// The positions of the instructions that selection may make needless. No jump comes before one.
    pub chores: Vec<(usize, Chore)>,
    pub versions: RefCell<Vec<Version>>,
    pub keep: RefCell<Keep>,
}

/// A copy of a clause's code without some of its chores.
pub(crate) struct Version {
    /// A bit for each chore that is left out.
    spared: u32,
    entry: Code,
    end: *const Instr,
}

impl Compiled {
    /// A clause of up to so many instructions may be copied, up to so many times.
    const LONGEST_COPIED: usize = 64;
    const MOST_VERSIONS: usize = 8;
    pub const MOST_CHORES: usize = u32::BITS as usize;

    /// The key that the head has at a place.
    pub fn key(&self, place: Place) -> Key {
        let at_place = |demand: &Demand| match *demand {
            Demand::Key(own, key) if own == place => Some(key),
            _ => None,
        };
        self.demands.iter().find_map(at_place).unwrap_or(Key::ANY)
    }

    /// The start and end of each sequence of its code.
    pub fn extents(&self) -> Vec<(Code, *const Instr)> {
        let versions = self.versions.borrow();
        versions.iter().map(|it| (it.entry, it.end)).chain([(self.entry, self.end)]).collect()
    }

    pub fn instrs(&self) -> Ref<'_, [Instr]> {
        Ref::map(self.keep.borrow(), |keep| keep.sequence(self.entry))
    }

    /// Where to enter the clause, if the chores that pass a test are needless.
    pub fn entry_without(&self, is_needless: impl Fn(Chore) -> bool) -> Code {
        let needless = || self.chores.iter().enumerate().filter(|(_, chore)| is_needless(chore.1));
        let dropped: Vec<usize> = needless().map(|(_, chore)| chore.0).collect();
        let spared = needless().map(|(index, _)| 1 << index).sum();
        let mut versions = self.versions.borrow_mut();
        if let Some(version) = versions.iter().find(|version| version.spared == spared) {
            return version.entry;
        }
        let leading = dropped.iter().zip(0..).take_while(|&(&at, count)| at == count).count();
        if leading == dropped.len()
            || versions.len() == Self::MOST_VERSIONS
            || self.instrs().len() > Self::LONGEST_COPIED
        {
            return self.keep.borrow().place(self.entry, leading);
        }
        let mut instrs: Vec<Instr> = self
            .instrs()
            .iter()
            .enumerate()
            .filter(|(at, _)| !dropped.contains(at))
            .map(|it| *it.1)
            .collect();
        Instr::fuse(&mut instrs);
        let mut keep = self.keep.borrow_mut();
        let entry = keep.code(instrs);
        versions.push(Version { spared, entry, end: keep.sequence(entry).as_ptr_range().end });
        entry
    }
}
