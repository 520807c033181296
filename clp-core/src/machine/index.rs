//! Grows the decision tree that selects a static predicate's clauses.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;
use super::window::Window;
use crate::code::{
    Code, Compiled, Demand, Instr, Key, Known, Opening, Operand, Place, PredId, Reg, Stub, Switch, outcome,
    types,
};
use crate::term::Tag;
use crate::term::error::Res;

/// On one path through the tree there are at most so many switches on parts, and so many tests of likeness.
const MOST_PARTS: usize = 3;
const MOST_LIKENED: usize = 3;

type Candidate = Rc<Compiled>;

/// What a node finds out.
enum Question {
    Key(Place),
    Type(Place),
    Order(Place, Operand),
    Likeness(Place, Place),
}

/// The question to ask next. It is chosen to suit the call in the registers, since later calls are likely to be similar.
fn question(call: &Window, Stub { candidates, known, .. }: &Stub) -> Option<Question> {
    let first = &candidates[0];
    let is_bound = |place: &Place| !call.at(place).is_var();
    let tests_type = |code: &Compiled, wanted| matches!(code.opening, Some(Opening::Type { place, .. }) if place == wanted);
    let tells_apart = |&place: &Place| {
        let key = first.key(place);
        candidates.iter().any(|code| code.key(place) != key || tests_type(code, place))
    };
    let mut keyed: Vec<Place> = Vec::new();
    for &demand in candidates.iter().flat_map(|code| &code.demands) {
        if let Demand::Key(place, _) = demand
            && !keyed.contains(&place)
            && !known.has_switched(place)
            && known.can_read(place)
        {
            keyed.push(place);
        }
    }
    keyed.sort_by_key(|place| (place.argument, place.part));
    let (arguments, mut parts): (Vec<Place>, Vec<Place>) =
        keyed.into_iter().partition(|it| it.part.is_none());
    if known.switched.iter().filter(|it| it.0.part.is_some()).count() >= MOST_PARTS {
        parts.clear();
    }

    let output = || {
        let is_untested_var = |&output: &Place| {
            known.types(output).is_none_or(|possible| possible == types::VAR) && call.at(&output).is(Tag::Ref)
        };
        let outputs = known.cases(first).filter_map(|case| case.output);
        outputs
            .filter(|_| first.cuts && known.holds(first) == Some(true))
            .find(is_untested_var)
            .map(Question::Type)
    };
    let switch =
        |places: &[Place]| places.iter().copied().filter(is_bound).find(tells_apart).map(Question::Key);
    let opening = |code: &Candidate| {
        let (question, places) = match code.opening.filter(|&test| known.decides(test, code).is_none())? {
            Opening::Compare { left, right: right @ Operand::Place(other), .. } => {
                (Question::Order(left, right), [left, other])
            }
            Opening::Compare { left, right, .. } => (Question::Order(left, right), [left; 2]),
            Opening::Identical { left, right, .. } => (Question::Likeness(left, right), [left, right]),
            Opening::Type { place, .. } => (Question::Type(place), [place; 2]),
        };
        match places.into_iter().find(|&place| !known.can_read(place)).map(Place::whole) {
            Some(whole) => (!known.has_switched(whole)).then_some(Question::Key(whole)),
            None => Some(question),
        }
    };
    // A key that all candidates share is still worth a switch if the first may then commit, or it leads to parts.
    let shared_key = || {
        let has_parts = |whole: Place| {
            let is_inside = |place: Place| place.part.is_some() && place.whole() == whole;
            candidates.iter().flat_map(|code| &code.demands).any(|demand| match *demand {
                Demand::Key(place, _) => is_inside(place) && tells_apart(&place),
                Demand::Same(a, b) => is_inside(a) || is_inside(b),
            })
        };
        let is_worth = |&whole: &Place| first.cuts && first.key(whole) != Key::ANY || has_parts(whole);
        arguments.iter().copied().filter(is_bound).find(is_worth).map(Question::Key)
    };
    let likeness = || {
        let deciding = if candidates.len() == 2 { &candidates[..] } else { &candidates[..1] };
        let is_open = |a, b| known.can_read(a) && known.can_read(b) && known.likeness(a, b).is_none();
        let demands = deciding.iter().flat_map(|code| &code.demands);
        demands.filter(|_| known.likened.len() < MOST_LIKENED).find_map(|demand| match *demand {
            Demand::Same(a, b) if is_open(a, b) => {
                call.likeness(call.at(&a), call.at(&b)).map(|_| Question::Likeness(a, b))
            }
            _ => None,
        })
    };
    // Until some switch has narrowed the choice, other calls may bind what this one does not.
    let unbound = || {
        let is_narrowed = known.switched.iter().any(|it| it.1);
        arguments.iter().copied().filter(|_| !is_narrowed).find(tells_apart).map(Question::Key)
    };
    output()
        .or_else(|| switch(&arguments))
        .or_else(|| candidates.iter().find_map(opening))
        .or_else(|| switch(&parts))
        .or_else(shared_key)
        .or_else(likeness)
        .or_else(unbound)
}

impl Machine {
    /// Compiles a predicate's clauses and returns the root of their tree.
    pub fn index_clauses(&mut self, id: PredId) -> Res<Code> {
        let mut candidates = Vec::new();
        for clause in self.db[id].clauses.iter().cloned().collect::<Vec<_>>() {
            let compiled = self.compiled(id, &clause)?;
            self.db.keep.hold(compiled.clone());
            candidates.push(compiled);
        }
        Ok(self.node(self.db[id].functor.arity(), candidates, Known::default()))
    }

    fn node(&mut self, arity: usize, mut candidates: Vec<Candidate>, known: Known) -> Code {
        candidates.retain(|code| !known.refutes(code));
        if let Some(last) = candidates.iter().position(|code| known.commits(code)) {
            candidates.truncate(last + 1);
        }
        match &candidates[..] {
            [] => Code::FAIL,
            [only] => known.entry(only, true),
            _ => {
                let stub =
                    self.db.keep.hold(Stub { instr: Cell::new(Instr::Fail), arity, candidates, known });
                stub.instr.set(Instr::Stub { stub });
                Code::of_cell(&stub.instr)
            }
        }
    }

    /// The node below a stub, where one more thing is known.
    fn child(&mut self, stub: &Stub, learn: impl FnOnce(&mut Known)) -> Code {
        let mut known = stub.known.clone();
        learn(&mut known);
        self.node(stub.arity, stub.candidates.clone(), known)
    }

    /// Turns a stub into the node that suits the call in the registers.
    #[cold]
    pub(super) fn grow_index(&mut self, stub: &Stub) {
        stub.instr.set(match question(&Window::new(self), stub) {
            Some(Question::Key(place)) => self.switch_node(stub, place),
            Some(Question::Type(place)) => self.type_node(stub, place),
            Some(Question::Order(left, right)) => {
                let targets = [outcome::LESS, outcome::EQUAL, outcome::GREATER, 0]
                    .map(|found| self.child(stub, |known| known.compared.push((left, right, found))));
                let targets = self.db.keep.hold(targets);
                match right {
                    Operand::Place(right) => Instr::OrderGuard { left, right, targets },
                    Operand::Int(value) => Instr::IntGuard { left, value, targets },
                }
            }
            Some(Question::Likeness(left, right)) => {
                let targets = [Some(true), Some(false), None]
                    .map(|found| self.child(stub, |known| known.likened.push(([left, right], found))));
                Instr::LikenessGuard { left, right, targets: self.db.keep.hold(targets) }
            }
            None => self.chain(stub),
        });
    }

    fn chain(&mut self, Stub { arity, candidates, known, .. }: &Stub) -> Instr {
        let [first, middle @ .., last] = &candidates[..] else { unreachable!("a stub has a choice") };
        let retries = middle.iter().map(|code| Instr::Retry { clause: known.entry(code, false) });
        let rest =
            self.db.keep.code(retries.chain([Instr::Trust { clause: known.entry(last, true) }]).collect());
        Instr::Try { arity: *arity as u16, clause: known.entry(first, false), rest }
    }

    fn type_node(&mut self, stub: &Stub, place: Place) -> Instr {
        let targets =
            std::array::from_fn(|bit| self.child(stub, |known| known.typed.push((place, 1 << bit))));
        let (free, targets) = (targets[Tag::Ref as usize], self.db.keep.hold(targets));
        if place.part.is_none() && self.arg(place.argument.into()).is(Tag::Ref) {
            Instr::VariableGuard { from: Reg::arg(place.argument.into()), free, targets }
        } else {
            Instr::TypeGuard { place, targets }
        }
    }

    fn switch_node(&mut self, stub: &Stub, place: Place) -> Instr {
        let keys: Vec<Key> = stub.candidates.iter().map(|code| code.key(place)).collect();
        let mut branch = |wanted: Option<Key>| {
            let mut known = stub.known.clone();
            known.switched.push((place, wanted.is_some()));
            if known.types(place).is_none() {
                known
                    .typed
                    .extend(wanted.map_or(Some(types::VAR), types::of_key).map(|types| (place, types)));
            }
            let accepted = stub.candidates.iter().zip(&keys);
            let accepted =
                accepted.filter(|(_, key)| wanted.is_none_or(|wanted| [wanted, Key::ANY].contains(key)));
            self.node(stub.arity, accepted.map(|(code, _)| code.clone()).collect(), known)
        };
        let mut keyed: Vec<(Key, Code)> = Vec::new();
        for &key in keys.iter().filter(|key| ![Key::ANY, Key::LIST].contains(key)) {
            if keyed.iter().all(|entry| entry.0 != key) {
                keyed.push((key, branch(Some(key))));
            }
        }
        let (list, switch) =
            (branch(Some(Key::LIST)), Switch::new(branch(None), &keyed, branch(Some(Key::ANY))));
        let switch = self.db.keep.hold(switch);
        match place.part {
            None => Instr::Switch { from: Reg::arg(place.argument.into()), list, switch },
            Some(_) => Instr::PartSwitch { place, list, switch },
        }
    }
}
