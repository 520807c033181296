//! Searches that keep a structure: routes, a schedule, a packing into few groups, or a roster.
//!
//! At a few hundred items, propagation is too slow a way to good solutions. These searches decide few variables, work
//! out the rest along the structure, and count every other constraint as a violation (`remainder`).
//!
//! A structure is recognised by what follows from a decision (`suppose`), and so not by one way of writing a model.
//! None of this has to be exact. What a search finds is only a proposal, which is completed and checked like any other.

mod differences;
mod flat;
mod groups;
mod hints;
mod loads;
mod remainder;
mod rosters;
mod routes;
mod schedules;
mod suppose;

use crate::model::check::Assignment;
use crate::model::var::Atom;
use crate::presolve::Presolved;
use crate::presolve::objective::Cost;
use flat::Flat;
pub(crate) use hints::{Hints, with_flags};

pub(crate) trait Structure {
    /// Goes to what is left of an earlier solution, mends that with few changes, and then searches near it at first.
    fn start_from(&mut self, hints: Hints);

    /// Takes note of a solution that was found elsewhere. Only a better one is then proposed.
    fn adopt(&mut self, solution: Assignment);

    /// Searches for about so many operations, and returns how many it took.
    fn run(&mut self, operations: u64) -> u64;

    /// The decisions of the best solution, if that is new since the last call.
    fn propose(&mut self) -> Option<Vec<Atom>>;
}

/// The first structure that the model has, and the operations that it took to look.
pub(crate) fn recognise(
    model: &Presolved,
    cost: Option<&Cost>,
    seed: u64,
) -> (Option<Box<dyn Structure>>, u64) {
    let flat = Flat::new(model, cost);
    let readers = [routes::recognise, schedules::recognise, groups::recognise, rosters::recognise];
    (readers.into_iter().find_map(|recognise| recognise(&flat, seed)), flat.operations())
}
