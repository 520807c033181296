//! Finds variables and values that can trade places, and rules out the mirror images of solutions.
//!
//! An assignment is read as a word, in one fixed order of its *points*. Of the solutions that symmetries take to each
//! other, the first in dictionary order comes no later than its image under any of them. So requiring that of some
//! symmetries, and of a prefix of the word, keeps a solution of every cost (Crawford, Ginsberg, Luks and Roy, 1996).

use rustc_hash::FxHashMap;

use super::Presolved;
use crate::Constraint;
use crate::arrange::Arrange;
use crate::constraints::clause::indicator;
use crate::engine::Engine;
use crate::model::var::IntVar;
use crate::parameters::presolve::{LONGEST_PREFIX, WORK_PER_EDGE};
use crate::store::{Conflict, Pruned};
use crate::symmetry::{Graph, Node, automorphisms};

/// A letter of the word: a variable, or whether it differs from a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Point(IntVar, Option<i64>);

/// The first points that a symmetry moves, each with its image.
#[derive(Debug)]
pub(crate) struct Symmetry(Vec<[Point; 2]>);

impl Presolved<'_> {
    /// Symmetries that keep the cost, and the work of finding them. The word starts with the variables of `leading`.
    pub fn symmetries(
        &self,
        leading: &[IntVar],
        cost: Option<IntVar>,
        most_work: u64,
    ) -> (Vec<Symmetry>, u64) {
        let Some(mut graph) = Graph::new(&self.domains, self.constraints(), cost) else {
            return (Vec::new(), most_work);
        };
        let mut word: Vec<(Node, Point)> = Vec::new();
        for var in leading.iter().map(|x| x.index()).chain(1..self.domains.len()) {
            let points = std::mem::take(&mut graph.points[var]).into_iter();
            if self.domains[var].value().is_none() {
                word.extend(points.map(|(node, value)| (node, Point(IntVar::from_index(var), value))));
            }
        }
        let nodes: Vec<Node> = word.iter().map(|it| it.0).collect();
        let places: FxHashMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
        let (permutations, work) = automorphisms(&graph, &nodes, most_work);
        let symmetries = permutations.iter().map(|images| {
            // The second half of a swap is equal wherever the first is.
            let is_needed = |(from, to): &(&Node, &Node)| images[to] != **from || places[from] < places[to];
            let moved = images.iter().filter(|it| places.contains_key(it.0)).filter(is_needed);
            let mut pairs: Vec<_> = moved.map(|(from, to)| [places[from], places[to]]).collect();
            pairs.arrange();
            Symmetry(pairs.iter().take(LONGEST_PREFIX.get()).map(|pair| pair.map(|at| word[at].1)).collect())
        });
        (symmetries.filter(|it| !it.0.is_empty()).collect(), work + WORK_PER_EDGE.get() * graph.size)
    }
}

impl Symmetry {
    /// The earliest variable of the word that it moves.
    pub fn first_moved(&self) -> IntVar {
        self.0[0][0].0
    }

    /// Requires that an assignment comes no later than its image.
    pub fn post(&self, engine: &mut Engine) -> Pruned {
        let mut word = |side: usize| -> Result<Vec<IntVar>, Conflict> {
            let letter = |Point(x, value)| value.map_or(Ok(x), |value| indicator(engine, x.differs(value)));
            self.0.iter().map(|pair| pair[side]).map(letter).collect()
        };
        let (left, right) = (word(0)?, word(1)?);
        Constraint::Lex { left, right, strict: false }.post(engine)
    }
}

#[cfg(test)]
impl Symmetry {
    /// The image of an assignment, if the symmetry moves no more than its prefix.
    pub fn image(&self, values: &[i64]) -> Vec<i64> {
        let mut image = values.to_vec();
        let swapped = self.0.iter().filter(|pair| self.0.iter().all(|it| it[0] != pair[1]));
        for [Point(x, value), Point(y, other)] in swapped.map(|&[a, b]| [b, a]).chain(self.0.iter().copied())
        {
            if other.is_none_or(|other| values[y.index()] == other) {
                image[x.index()] = value.unwrap_or(values[y.index()]);
            }
        }
        image
    }
}
