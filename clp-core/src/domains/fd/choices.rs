//! The accounts of a program that searches by itself, with no `labeling/2`. `library/system/counting.pl` keeps them.
//!
//! A node is a solution of a *generator*: `member/2` and its like, or a predicate of the program that answers one call
//! by several clauses and uses no other generator. A node fails if nothing comes of it.

use std::collections::{BTreeMap, BTreeSet};

use fd_solver::{Atom, Solution};

use super::ledger::{Effects, Ledger};

#[derive(Default)]
pub(crate) struct Choices {
    /// The predicates whose solutions are nodes. `None` while a survey looks for them.
    pub generators: Option<Vec<String>>,
    /// The collecting goals that only list values, if the program has written its own labeling.
    pub listings: Option<Vec<String>>,
    /// What `library/system/own_labeling.pl` has found, if the run is a probe.
    pub probe: Option<Probe>,
    /// What has been seen to choose, and what the clauses of each predicate call.
    pub choosers: BTreeSet<String>,
    pub uses: BTreeMap<String, BTreeSet<String>>,
    /// The depth of the latest node and the effects before it, until its fate is known.
    pending: Option<(usize, Effects)>,
    /// The greatest depth so far, and the nodes that have failed there.
    deepest: (usize, u64),
    /// In a labeling: whether the latest node has left nothing to choose, and how many such nodes have failed.
    pub is_complete: bool,
    failed_complete: u64,
}

/// What a probe has seen. The sets hold collecting goals, and the empty name for what is within none.
#[derive(Default)]
pub(crate) struct Probe {
    /// Where a generator has given a constrained variable its value.
    pub assigns: BTreeSet<String>,
    /// Those after which one has, and those that choose several variables themselves.
    pub served: BTreeSet<String>,
    pub searches: BTreeSet<String>,
    /// Whether the program has asked for a domain or a range.
    pub has_values: bool,
    pub space: f64,
}

impl Probe {
    /// Whether the program gives values to constrained variables, other than to try each alone.
    pub fn has_assigned(&self) -> bool {
        self.assigns.iter().any(|within| within.is_empty() || self.searches.contains(within))
    }

    /// The listings of a labeling that the program has written, if it has one. A value or two that it tries
    /// before `labeling/2` make none.
    pub fn listings(&self, calls_labeling: bool) -> Option<Vec<String>> {
        let listings: Vec<String> = self.served.difference(&self.searches).cloned().collect();
        (!listings.is_empty() || self.has_assigned() && (self.has_values || !calls_labeling))
            .then_some(listings)
    }
}

impl Choices {
    /// The choosers that get their solutions from no other.
    pub fn found_generators(&self) -> Vec<String> {
        let is_innermost = |start: &&String| {
            let (mut seen, mut waiting) = (BTreeSet::from([*start]), vec![*start]);
            while let Some(caller) = waiting.pop() {
                waiting.extend(self.uses.get(caller).into_iter().flatten().filter(|&it| seen.insert(it)));
            }
            seen.into_iter().all(|it| it == *start || !self.choosers.contains(it))
        };
        self.choosers.iter().filter(is_innermost).cloned().collect()
    }

    /// The failures that count as leaves. In plain Prolog only the greatest depth says how long a complete assignment is.
    pub fn failed_leaves(&self) -> u64 {
        if self.listings.is_some() { self.failed_complete } else { self.deepest.1 }
    }
}

impl Ledger {
    pub(super) fn choose(&mut self, depth: usize, effects: Effects) {
        if self.choices.pending.is_some_and(|(latest, _)| latest >= depth) {
            self.settle_choice(Some(effects));
        }
        self.tally.branch(depth, Atom::TRUE);
        self.collect_nodes();
        self.note_result();
        (self.choices.pending, self.choices.is_complete) = (Some((depth, effects)), false);
        self.choices.deepest = self.choices.deepest.max((depth, 0));
    }

    /// The goal has backtracked into the latest node, with these effects, or else has succeeded.
    pub(super) fn settle_choice(&mut self, effects: Option<Effects>) {
        let Some((depth, before)) = self.choices.pending.take() else { return };
        if effects.is_none_or(|now| self.has_lasted(before, now)) {
            // A run that keeps more, because it has yet to test them, is thereby told from a faithful one.
            (self.tally.statistics.leaves, self.digest) =
                (self.tally.statistics.leaves + 1, self.digest.wrapping_add(1));
            return self.add_solution(Solution::default());
        }
        self.tally.fail();
        self.choices.failed_complete += u64::from(self.choices.is_complete);
        self.choices.deepest.1 += u64::from(depth == self.choices.deepest.0);
    }
}
