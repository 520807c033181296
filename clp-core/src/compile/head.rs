//! Describes the start of a clause to clause selection: what its head demands, and the test that comes next.

use super::lower::{Step, Test};
use crate::code::{Certainty, Chore, Compiled, Demand, Instr, Key, Opening, Operand, Place, outcome};
use crate::term::{Heap, OccursCheck, Tag, Term};

/// Selection looks at so many arguments, and at so many parts of each.
const MOST_ARGUMENTS: usize = 64;
const MOST_PARTS: usize = 16;
/// So many of the first arguments are considered as outputs.
const MOST_OUTPUTS: usize = 16;

/// The terms of a head that have a place, each argument before its parts.
fn places(heap: &Heap, args: &[Term]) -> Vec<(Place, Term)> {
    let mut places = Vec::new();
    for (index, &arg) in args.iter().enumerate().take(MOST_ARGUMENTS) {
        let whole = Place::argument(index);
        places.push((whole, arg));
        let part = |at: usize| (Place { part: Some((at - arg.address()) as u8), ..whole }, heap.at(at));
        places.extend(heap.arg_addresses(arg).take(MOST_PARTS).map(part));
    }
    places
}

pub(super) struct Head<'a> {
    heap: &'a Heap,
    args: &'a [Term],
    places: Vec<(Place, Term)>,
}

impl<'a> Head<'a> {
    pub fn new(heap: &'a Heap, args: &'a [Term]) -> Self {
        Self { heap, args, places: places(heap, args) }
    }

    /// What the head demands of all arguments but one, and whether it is sure to unify with those then.
    fn demands_without(&self, output: Option<Place>) -> (Vec<Demand>, bool) {
        let (mut demands, mut is_all) = (Vec::new(), self.args.len() <= MOST_ARGUMENTS);
        // The first place of each variable, and the variables that lie too deep to have one.
        let (mut firsts, mut deep) = (Vec::<(Place, Term)>::new(), Vec::new());
        for &(place, term) in self.places.iter().filter(|(place, _)| Some(place.whole()) != output) {
            if term.is_var() {
                match firsts.iter().find(|first| first.1 == term) {
                    Some(&(first, _)) => demands.push(Demand::Same(first, place)),
                    None => firsts.push((place, term)),
                }
                continue;
            }
            let cell = |at| self.heap.cells[at];
            let key =
                if term.is(Tag::Boxed) { Key(cell(term.address()).bits()) } else { Key::of(term, cell) };
            demands.push(Demand::Key(place, key));
            is_all &= !term.is(Tag::Boxed) && self.heap.args(term).len() <= MOST_PARTS;
            deep.extend(self.heap.args(term).filter(|_| is_all && place.part.is_some()));
        }
        let is_new = |(at, term): (usize, &Term)| {
            term.is_var() && !deep[..at].contains(term) && firsts.iter().all(|first| first.1 != *term)
        };
        let is_all = is_all && deep.iter().enumerate().all(is_new);
        (demands, is_all)
    }

    pub fn demands(&self) -> Vec<Demand> {
        self.demands_without(None).0
    }

    /// An output is worth a case of its own only if the head makes some demand on it.
    pub fn certainties(&self, demands: &[Demand]) -> Vec<Certainty> {
        let is_involved = |&output: &Place| {
            demands.iter().any(|demand| match *demand {
                Demand::Key(place, _) => place == output,
                Demand::Same(a, b) => a == output || b == output,
            })
        };
        let count = if self.heap.occurs_check == OccursCheck::Off { MOST_OUTPUTS } else { 0 };
        let outputs = (0..self.args.len().min(count)).map(Place::argument).filter(is_involved);
        let case = |output| {
            let (demands, is_all) = self.demands_without(output);
            is_all.then_some(Certainty { demands, output })
        };
        std::iter::once(None).chain(outputs.map(Some)).filter_map(case).collect()
    }

    pub fn opening(&self, first: &Step) -> Option<Opening> {
        let Step::Test { test, otherwise: None } = *first else { return None };
        let place = |term: Term| {
            let found = self.places.iter().filter(|place| term.is_var() && place.1 == term);
            found.map(|place| place.0).min_by_key(|place| place.part.is_some())
        };
        Some(match test {
            Test::Type(types, term) => Opening::Type { place: place(term)?, types },
            Test::Order(outcomes, left, right)
                if outcomes == outcome::mirrored(outcomes) && left.is_var() && right.is_var() =>
            {
                let wanted = outcomes == outcome::EQUAL;
                Opening::Identical { left: place(left)?, right: place(right)?, wanted }
            }
            Test::Compare(outcomes, left, right) | Test::Order(outcomes, left, right) => {
                let (outcomes, left, right) = match left.is_var() {
                    true => (outcomes, left, right),
                    false => (outcome::mirrored(outcomes), right, left),
                };
                let right =
                    if right.is(Tag::Int) { Operand::Int(right) } else { Operand::Place(place(right)?) };
                Opening::Compare { left: place(left)?, right, outcomes }
            }
        })
    }

    /// The instructions of the head, which are the first `length`, and of what follows it, that may be spared.
    pub fn chores(
        &self,
        instrs: &[Instr],
        length: usize,
        demands: &[Demand],
        has_opening: bool,
    ) -> Vec<(usize, Chore)> {
        let mut chores = Vec::new();
        for (at, instr) in instrs[..length].iter().enumerate() {
            // Parts are matched in registers above the arguments.
            let (Instr::GetConst { from, .. } | Instr::GetValue { left: from, .. }) = *instr else {
                continue;
            };
            let index = from.0 as usize;
            if self.args.get(index).is_some_and(|arg| arg.is_var() || arg.is_immediate()) {
                let own = |&&(Demand::Key(place, _) | Demand::Same(_, place)): &&Demand| {
                    place == Place::argument(index)
                };
                chores.extend(demands.iter().find(own).map(|&demand| (at, Chore::Demand(demand))));
            }
        }
        chores.truncate(Compiled::MOST_CHORES - 3);
        let mut rest = instrs.iter().enumerate().skip(length).peekable();
        let wake = rest.next_if(|(_, instr)| matches!(instr, Instr::Wake { .. }));
        chores.extend(wake.map(|(at, _)| (at, Chore::Wake)));
        if has_opening {
            // An integer may have to be put in a register first.
            let test = rest.find(|(_, instr)| !matches!(instr, Instr::PutConst { .. }));
            chores.extend(test.map(|(at, _)| (at, Chore::Opening)));
        }
        let cut = rest.next_if(|(_, instr)| matches!(instr, Instr::NeckCut));
        chores.extend(cut.map(|(at, _)| (at, Chore::Cut)));
        chores
    }
}
