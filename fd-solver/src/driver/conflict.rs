//! Finds a minimal set of constraints that cannot hold together, by Junker's QuickXplain.

use std::ops::ControlFlow;

use super::solve;
use crate::clock::Instant;
use crate::limits::Limits;
use crate::model::Model;
use crate::search::plan::{Options, Search};
use crate::search::report::{Solution, Status};

/// Groups of constraints that have no solution together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MinimalConflict {
    /// Their positions, ascending. Empty if the background alone has no solution.
    pub groups: Vec<usize>,
    /// Whether each is known to be needed. If the limits were reached, some may not be.
    pub minimal: bool,
}

struct Explainer<'a> {
    model: &'a Model,
    groups: &'a [Vec<usize>],
    limits: &'a Limits,
    /// By constraint: whether it is in no group.
    background: Vec<bool>,
    /// The groups that are switched on.
    chosen: Vec<usize>,
    minimal: bool,
}

/// Finds groups that conflict, and would not without any one of them. Earlier groups are preferred.
///
/// A group lists positions in [`Model::constraints`]. The domains and the constraints in no group are the
/// background, and always hold. Returns `None` unless the whole model is shown to have no solution.
///
/// # Panics
/// Where [`solve`] would end as [`Status::Faulty`].
pub fn minimal_conflict(model: &Model, groups: &[Vec<usize>], limits: &Limits) -> Option<MinimalConflict> {
    let mut background = vec![true; model.constraints.len()];
    groups.iter().flatten().for_each(|&at| background[at] = false);
    let all: Vec<usize> = (0..groups.len()).collect();
    let mut explainer = Explainer { model, groups, limits, background, chosen: all.clone(), minimal: true };
    if !explainer.conflicts(limits.clone()) {
        return None;
    }
    explainer.chosen.clear();
    let mut groups = explainer.needed(&all, true);
    groups.sort_unstable();
    Some(MinimalConflict { groups, minimal: explainer.minimal })
}

impl Explainer<'_> {
    /// Those of `candidates` that the chosen groups need for a conflict, given that all of them make one.
    fn needed(&mut self, candidates: &[usize], chosen_grew: bool) -> Vec<usize> {
        if chosen_grew && self.conflicts(self.share_of_limits()) {
            return Vec::new();
        }
        if candidates.len() < 2 {
            return candidates.to_vec();
        }
        let ((first, second), kept) = (candidates.split_at(candidates.len() / 2), self.chosen.len());
        self.chosen.extend(first);
        let mut found = self.needed(second, true);
        self.chosen.truncate(kept);
        self.chosen.extend(&found);
        found.extend(self.needed(first, !found.is_empty()));
        self.chosen.truncate(kept);
        found
    }

    /// One hard subset must not use up the time of all the others.
    fn share_of_limits(&self) -> Limits {
        let now = Instant::now();
        Limits {
            deadline: self.limits.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 4),
            ..self.limits.clone()
        }
    }

    fn conflicts(&mut self, limits: Limits) -> bool {
        if limits.reached() {
            self.minimal = false;
            return false;
        }
        let mut active = self.background.clone();
        self.chosen.iter().flat_map(|&group| &self.groups[group]).for_each(|&at| active[at] = true);
        let constraints =
            self.model.constraints.iter().zip(active).filter(|(_, active)| *active).map(|(it, _)| it.clone());
        let part = Model {
            domains: self.model.domains.clone(),
            floats: self.model.floats.clone(),
            constraints: constraints.collect(),
        };
        let options = Options { free: true, limits, ..Options::default() };
        let status =
            solve(&part, &Search::default(), &options, &mut |_: &Solution| ControlFlow::Break(())).status;
        assert!(!matches!(status, Status::Faulty(_)), "the solver came to a solution that breaks the model");
        self.minimal &= matches!(status, Status::Complete | Status::Stopped);
        status == Status::Complete
    }
}
