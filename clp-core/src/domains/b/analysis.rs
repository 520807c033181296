//! What one pass over a diagram tells: forced and equal variables, independent parts, counts and optima.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::manager::{Branch, FALSE, Level, Manager, Node, Operation, Poll, TRUE};
use crate::arith::Random;
use crate::term::error::Res;

/// What the paths to `TRUE` do with a variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// Whether some path gives it each value.
    takes: [bool; 2],
    /// Whether some path leaves it out.
    is_skipped: bool,
    /// Whether some node allows it both values.
    is_open: bool,
    nodes: usize,
}

impl Usage {
    pub fn forced(self) -> Option<bool> {
        (!self.is_skipped && self.takes[0] != self.takes[1]).then_some(self.takes[1])
    }

    /// Whether all paths meet in one node here, so that what is above is independent of the rest.
    pub fn is_cut(self) -> bool {
        !self.is_skipped && self.nodes == 1
    }
}

/// Fingerprints are sums and products modulo this prime.
const PRIME: u64 = (1 << 61) - 1;

fn product(a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b);
    ((wide as u64 & PRIME) + (wide >> 61) as u64) % PRIME
}

impl Manager {
    /// `nodes` are those of a diagram that is not `FALSE`, children first.
    pub fn usage(&self, nodes: &[Node]) -> Vec<Usage> {
        let mut usage = vec![Usage::default(); self.levels()];
        // For each level, how far down the edges from the one above it reach.
        let mut reach = vec![0; self.levels() + 1];
        reach[0] = self[nodes.last().copied().unwrap_or(TRUE)].level;
        for &Branch { level, children } in nodes.iter().map(|&node| &self[node]) {
            let own = &mut usage[level as usize];
            own.nodes += 1;
            own.is_open |= !children.contains(&FALSE);
            for (value, child) in children.into_iter().enumerate().filter(|own| own.1 != FALSE) {
                own.takes[value] = true;
                reach[level as usize + 1] = reach[level as usize + 1].max(self[child].level);
            }
        }
        let mut furthest = 0;
        for (level, own) in usage.iter_mut().enumerate() {
            furthest = furthest.max(reach[level] as usize);
            own.is_skipped = furthest > level;
        }
        usage
    }

    /// The variables that equal an earlier one in all solutions, each with the first such.
    ///
    /// Each value of each variable gets a random weight, and a solution the product of its values' weights. Equal
    /// variables then have the same total over the solutions where they are true. Such a pair is checked exactly.
    pub fn aliases(&mut self, nodes: &[Node], usage: &[Usage], poll: Poll) -> Res<Vec<(Level, Level)>> {
        let is_candidate = |own: &Usage| !own.is_skipped && own.forced().is_none();
        let Some(&root) = nodes.last().filter(|_| usage.iter().any(|own| is_candidate(own) && !own.is_open))
        else {
            return Ok(Vec::new());
        };
        // The two weights add up to 1, so a variable that a path skips changes nothing.
        let mut random = Random(0);
        let weights: Vec<[u64; 2]> = usage
            .iter()
            .map(|_| random.next() % PRIME)
            .map(|weight| [(PRIME + 1 - weight) % PRIME, weight])
            .collect();
        let (mut below, mut above, mut totals) = (self.table(0, 1), self.table(0, 0), vec![0; usage.len()]);
        for &node in nodes {
            let Branch { level, children } = self[node];
            let through =
                |value: usize| product(weights[level as usize][value], below[children[value] as usize]);
            below[node as usize] = (through(0) + through(1)) % PRIME;
        }
        above[root as usize] = 1;
        for &node in nodes.iter().rev() {
            let (level, children) =
                (self[node].level as usize, self[node].children.map(|child| child as usize));
            let flows = weights[level].map(|weight| product(weight, above[node as usize]));
            (0..2).for_each(|value| above[children[value]] = (above[children[value]] + flows[value]) % PRIME);
            totals[level] = (totals[level] + product(flows[1], below[children[1]])) % PRIME;
        }
        let (mut first_with, mut aliases) = (FxHashMap::default(), Vec::new());
        for level in (0..usage.len() as Level).filter(|&level| is_candidate(&usage[level as usize])) {
            let first = *first_with.entry(totals[level as usize]).or_insert(level);
            if first != level {
                let (x, y) = (self.variable(first), self.variable(level));
                let differ = self.apply(Operation::XOR, x, y, poll)?;
                if self.apply(Operation::AND, root, differ, poll)? == FALSE {
                    aliases.push((level, first));
                }
            }
        }
        Ok(aliases)
    }

    /// Whether each assignment to the first so many variables leaves a solution.
    pub fn holds_for_all(&self, root: Node, universal: usize) -> bool {
        let is_dead_end =
            |&node: &Node| (self[node].level as usize) < universal && self[node].children.contains(&FALSE);
        root != FALSE && (universal == 0 || !self.reachable(&[root]).iter().any(is_dead_end))
    }

    /// For each node, its solutions over the variables from its own on.
    fn counts(&self, root: Node) -> Vec<IBig> {
        let mut counts = self.table(IBig::ZERO, IBig::ONE);
        for node in self.reachable(&[root]) {
            let [low, high] =
                self[node].children.map(|child| self.count_from(self[node].level + 1, child, &counts));
            counts[node as usize] = low + high;
        }
        counts
    }

    fn count_from(&self, level: Level, node: Node, counts: &[IBig]) -> IBig {
        &counts[node as usize] << (self[node].level - level) as usize
    }

    /// The number of solutions over all variables.
    pub fn count(&self, root: Node) -> IBig {
        self.count_from(0, root, &self.counts(root))
    }

    /// A solution of a diagram that has one. Each is as likely as any other.
    pub fn random_solution(&self, root: Node, random: &mut Random) -> Vec<bool> {
        let (counts, mut node) = (self.counts(root), root);
        let value_at = |level: Level| {
            if self[node].level != level {
                return random.fraction() < 0.5;
            }
            let if_false = self.count_from(level + 1, self[node].children[0], &counts);
            let value = random.below(&counts[node as usize]) >= if_false;
            node = self[node].children[usize::from(value)];
            value
        };
        (0..self.levels() as Level).map(value_at).collect()
    }

    /// The greatest sum of the weights of the true variables, and the diagram of the solutions that have it.
    ///
    /// A variable's loss is what it gives less than its better value would. The best paths have the least loss.
    pub fn heaviest(&mut self, root: Node, weights: &[IBig], poll: Poll) -> Res<(IBig, Node)> {
        let loss = |level: Level, value: usize| {
            let weight = &weights[level as usize];
            (if value == 0 { weight.clone() } else { -weight }).max(IBig::ZERO)
        };
        let mut best = self.table((IBig::ZERO, FALSE), (IBig::ZERO, TRUE));
        for node in self.reachable(&[root]) {
            let Branch { level, children } = self[node];
            let losses = [0, 1].map(|value| {
                (children[value] != FALSE).then(|| loss(level, value) + &best[children[value] as usize].0)
            });
            let least = losses.iter().flatten().min().cloned();
            let mut kept = [FALSE; 2];
            for value in (0..2).filter(|&value| losses[value] == least) {
                let skipped = level + 1..self[children[value]].level;
                kept[value] =
                    self.with_better_values(skipped, best[children[value] as usize].1, weights, poll)?;
            }
            best[node as usize] = (least.unwrap_or_default(), self.branch(level, kept));
        }
        let most: IBig = weights.iter().filter(|&weight| *weight > IBig::ZERO).sum();
        let (least, solutions) = &best[root as usize];
        Ok((most - least, self.with_better_values(0..self[root].level, *solutions, weights, poll)?))
    }

    fn with_better_values(
        &mut self,
        levels: std::ops::Range<Level>,
        mut node: Node,
        weights: &[IBig],
        poll: Poll,
    ) -> Res<Node> {
        for level in levels.rev().filter(|&level| !weights[level as usize].is_zero()) {
            node = self.branch(
                level,
                if weights[level as usize] > IBig::ZERO { [FALSE, node] } else { [node, FALSE] },
            );
            self.tick(poll)?;
        }
        Ok(node)
    }
}
