//! The clause database, with two watched literals for each clause.
//!
//! Invariant: a clause is in the watch lists of its first two literals. While it is the reason for an
//! event, the literal that it made true is its first.

use crate::model::var::Atom;
use crate::parameters::clauses::{CORE_GLUE, GOOD_GLUE};
use crate::store::history::Reason;
use crate::store::literals::{Lit, NOWHERE};
use crate::store::{Conflict, Pruned, Store};

/// The words before a clause's literals.
const LENGTH: usize = 0;
/// Where the last search for a new watch ended. While compacting, where the clause has moved to.
const CURSOR: usize = 1;
/// The number of depths that a learnt clause spans (its LBD), or 0 for a clause that must stay.
const GLUE: usize = 2;
const ACTIVITY: usize = 3;
const HEADER: usize = 4;

/// Stands for the clause in the watch of a binary clause, which is not in the arena.
const BINARY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
    clause: u32,
}

pub(crate) struct Clauses {
    arena: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The learnt clauses that may be deleted.
    removable: Vec<u32>,
    increment: f32,
    spare: (Vec<Atom>, Vec<Lit>),
    /// Watch lists and clauses visited, as a measure of work.
    pub visits: u64,
    /// The learnt clauses among those.
    pub learnt_visits: u64,
}

impl Default for Clauses {
    fn default() -> Self {
        let (arena, watches, removable) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            arena,
            watches,
            removable,
            increment: 1.0,
            spare: Default::default(),
            visits: 0,
            learnt_visits: 0,
        }
    }
}

impl Clauses {
    #[inline]
    fn header(&self, clause: u32, field: usize) -> u32 {
        self.arena[clause as usize + field].0
    }

    #[inline]
    pub fn literals(&self, clause: u32) -> &[Lit] {
        &self.arena[clause as usize + HEADER..][..self.header(clause, LENGTH) as usize]
    }

    pub fn removable_count(&self) -> usize {
        self.removable.len()
    }

    /// The words that the clauses take.
    pub fn size(&self) -> usize {
        self.arena.len()
    }

    /// Adds a clause at the root. Unless `glue` is 0 it is redundant, and may be deleted.
    pub fn post(&mut self, store: &mut Store, atoms: impl IntoIterator<Item = Atom>, glue: u32) -> Pruned {
        debug_assert!(store.uses_literals() && store.depth() == 0);
        let open = &mut self.spare.0;
        open.clear();
        for atom in atoms {
            match store.domains.truth(atom) {
                Some(true) => return Ok(()),
                Some(false) => {}
                None => open.push(atom),
            }
        }
        self.post_open(store, glue)
    }

    /// Goes on with the atoms in `spare`. It stands apart so as to be compiled only once.
    fn post_open(&mut self, store: &mut Store, glue: u32) -> Pruned {
        let (open, lits) = &mut self.spare;
        store.witness.check_nogood("a clause at the root", open.iter().map(|&atom| !atom));
        lits.clear();
        if open.len() > 1 {
            lits.extend(open.iter().map(|&atom| store.literal(atom)));
            lits.sort_unstable();
            lits.dedup();
        }
        if lits.len() < 2 {
            return store.enforce::<false>(*open.first().ok_or(Conflict)?, Reason::Decision);
        }
        if !lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            let lits = std::mem::take(lits);
            self.attach(&lits, glue);
            self.spare.1 = lits;
        }
        Ok(())
    }

    /// Adds a clause that watches its first two literals, and returns it as the reason for the first.
    pub fn attach(&mut self, lits: &[Lit], glue: u32) -> Reason {
        if let [first, second] = *lits {
            self.watch([first, second], BINARY);
            return Reason::Binary(second);
        }
        let clause = u32::try_from(self.arena.len()).expect("the clauses have fewer than 2^32 literals");
        self.arena.extend([lits.len() as u32, 2, glue, self.increment.to_bits()].map(Lit));
        self.arena.extend(lits);
        self.watch([lits[0], lits[1]], clause);
        if glue > CORE_GLUE.get() {
            self.removable.push(clause);
        }
        Reason::Clause(clause)
    }

    fn watch(&mut self, [first, second]: [Lit; 2], clause: u32) {
        for (lit, blocker) in [(first, second), (second, first)] {
            if self.watches.len() <= lit.index() {
                self.watches.resize_with(lit.index() + 1, Vec::new);
            }
            self.watches[lit.index()].push(Watch { blocker, clause });
        }
    }

    pub(super) fn propagate<const LEARNING: bool>(&mut self, store: &mut Store) -> Pruned {
        self.watches.resize_with(2 * store.literals.pair_count(), Vec::new);
        while let Some(&lit) = store.literals.trail.get(store.literals.propagated) {
            store.literals.propagated += 1;
            if !self.watches[(!lit).index()].is_empty() {
                let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
                let outcome = self.visit::<LEARNING>(store, !lit, &mut watches);
                self.watches[(!lit).index()] = watches;
                outcome?;
            }
        }
        Ok(())
    }

    /// Moves each watch off the `falsified` literal, or else makes the clause's other watch true.
    #[inline(always)]
    fn visit<const LEARNING: bool>(
        &mut self,
        store: &mut Store,
        falsified: Lit,
        watches: &mut Vec<Watch>,
    ) -> Pruned {
        self.visits += 1 + watches.len() as u64 / 8;
        let (mut kept, mut next, mut outcome) = (0, 0, Ok(()));
        while next < watches.len() {
            let mut watch = watches[next];
            next += 1;
            if !store.literals.is_true(watch.blocker) {
                let mut reason = Reason::Binary(falsified);
                if watch.clause != BINARY {
                    self.visits += 1;
                    let (header, rest) = self.arena[watch.clause as usize..].split_at_mut(HEADER);
                    self.learnt_visits += u64::from(header[GLUE].0 > 0);
                    let lits = &mut rest[..header[LENGTH].index()];
                    watch.blocker = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                    if store.literals.is_true(watch.blocker) {
                        watches[kept] = watch;
                        kept += 1;
                        continue;
                    }
                    lits[0] = watch.blocker;
                    let (cursor, usable) =
                        (header[CURSOR].index(), |lit: &Lit| !store.literals.is_false(*lit));
                    let ahead = lits[cursor..].iter().position(usable).map(|at| at + cursor);
                    if let Some(at) =
                        ahead.or_else(|| lits[2..cursor].iter().position(usable).map(|at| at + 2))
                    {
                        self.visits += at.abs_diff(cursor) as u64 / 16;
                        header[CURSOR] = Lit(at as u32);
                        lits[1] = std::mem::replace(&mut lits[at], falsified);
                        self.watches[lits[1].index()].push(watch);
                        continue;
                    }
                    lits[1] = falsified;
                    reason = Reason::Clause(watch.clause);
                }
                self.visits += 1;
                outcome = store.enforce::<LEARNING>(store.literals.atom(watch.blocker), reason);
            }
            watches[kept] = watch;
            kept += 1;
            if outcome.is_err() {
                break;
            }
        }
        watches.drain(kept..next);
        outcome
    }

    /// Notes that a clause took part in a conflict.
    #[inline]
    pub fn bump(&mut self, clause: u32) {
        let activity = &mut self.arena[clause as usize + ACTIVITY].0;
        *activity = (f32::from_bits(*activity) + self.increment).to_bits();
    }

    /// Makes earlier conflicts count for less than later ones.
    pub fn decay(&mut self) {
        self.increment *= 1.001;
        if self.increment > 1e20 {
            self.increment *= 1e-20;
            for &clause in &self.removable {
                let activity = &mut self.arena[clause as usize + ACTIVITY].0;
                *activity = (f32::from_bits(*activity) * 1e-20).to_bits();
            }
        }
    }

    /// By pair of literals, of which there are `count`: whether it is in some clause.
    pub fn used_pairs(&self, count: usize) -> Vec<bool> {
        let mut is_used = vec![false; count];
        let watched = self.watches.iter().enumerate().filter(|(_, list)| !list.is_empty());
        watched.for_each(|(lit, _)| is_used[Lit(lit as u32).pair()] = true);
        let mut clause = 0;
        while (clause as usize) < self.arena.len() {
            self.literals(clause).iter().for_each(|lit| is_used[lit.pair()] = true);
            clause += HEADER as u32 + self.header(clause, LENGTH);
        }
        is_used
    }

    /// Deletes all but the `keep` most useful removable clauses, and every clause that holds at the root.
    pub fn reduce(&mut self, store: &mut Store, keep: usize) {
        let mut ranked = std::mem::take(&mut self.removable);
        let worth = |clause: u32| {
            let tier = match self.header(clause, GLUE) {
                glue if glue <= GOOD_GLUE.get() => 4.0,
                u32::MAX => 0.0,
                _ => 1.0,
            };
            tier * f32::from_bits(self.header(clause, ACTIVITY))
        };
        ranked.sort_unstable_by(|&a, &b| worth(b).total_cmp(&worth(a)).then(b.cmp(&a)));
        const DOOMED: Lit = Lit(0);
        for &clause in ranked.iter().skip(keep) {
            self.arena[clause as usize + CURSOR] = DOOMED;
        }
        for event in &store.history.events {
            if let Reason::Clause(clause) = event.reason {
                self.arena[clause as usize + CURSOR] = Lit(2);
            }
        }

        let settled = |lit: Lit| store.literals.is_true(lit) && store.literals.decided_at(lit) == NOWHERE;
        self.watches
            .iter_mut()
            .for_each(|list| list.retain(|watch| watch.clause == BINARY && !settled(watch.blocker)));
        let mut old = std::mem::take(&mut self.arena);
        self.arena.reserve(old.len());
        let mut at = 0;
        while at < old.len() {
            let end = at + HEADER + old[at + LENGTH].index();
            if old[at + CURSOR] != DOOMED && !old[at + HEADER..end].iter().any(|&lit| settled(lit)) {
                let moved = self.arena.len() as u32;
                self.arena.extend(&old[at..end]);
                self.watch([old[at + HEADER], old[at + HEADER + 1]], moved);
                if old[at + GLUE].0 > CORE_GLUE.get() {
                    self.removable.push(moved);
                }
                old[at + CURSOR] = Lit(moved);
            }
            at = end;
        }
        for event in &mut store.history.events {
            if let Reason::Clause(clause) = &mut event.reason {
                *clause = old[*clause as usize + CURSOR].0;
            }
        }
    }
}
