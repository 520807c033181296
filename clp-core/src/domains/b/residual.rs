//! A diagram as expressions, for answers.

use super::manager::{Branch, FALSE, Level, Node, Operation, TRUE};
use super::problem::Problem;
use crate::term::error::Res;
use crate::term::{Atom, Heap, Term, atom};

/// A sum of more products than this is no longer shorter than the diagram itself, as a rule.
const MOST_PRODUCTS: usize = 64;

fn joined(heap: &mut Heap, name: Atom, terms: &[Term]) -> Term {
    terms.iter().copied().reduce(|left, right| heap.pair(name, left, right)).unwrap_or(Term::int(1))
}

impl Problem<'_> {
    /// Expressions whose conjunction is the diagram.
    pub fn expressions(&mut self, root: Node) -> Res<Vec<Term>> {
        let Some(products) = self.products(root)? else { return Ok(self.definitions(root)) };
        let heap = &mut *self.host.heap;
        let product = |levels: &Vec<Level>| {
            joined(
                heap,
                atom::TIMES,
                &levels.iter().map(|&level| self.symbols[level as usize]).collect::<Vec<_>>(),
            )
        };
        let terms: Vec<Term> = products.iter().map(product).collect();
        // `1 # X # Rest` reads better as `X =:= Rest`, and `X # Rest` as `X =\= Rest`.
        let (relation, rest) = match &terms[..] {
            [one, rest @ ..] if *one == Term::int(1) => (atom::EQUAL, rest),
            all => (atom::NOT_EQUAL, all),
        };
        Ok(vec![match rest {
            [first, others @ ..] if first.is_var() && !others.is_empty() => {
                let others = joined(heap, atom::HASH, others);
                heap.pair(relation, *first, others)
            }
            _ => joined(heap, atom::HASH, &terms),
        }])
    }

    /// The algebraic normal form, if it is short: the products whose exclusive or is the function.
    /// A node is `low # x * (low # high)`.
    fn products(&mut self, root: Node) -> Res<Option<Vec<Vec<Level>>>> {
        let (mut products, mut waiting) = (Vec::new(), vec![(root, Vec::new())]);
        while let Some((node, levels)) = waiting.pop() {
            if products.len() + waiting.len() > MOST_PRODUCTS {
                return Ok(None);
            } else if node == TRUE {
                products.push(levels);
            } else if node != FALSE {
                let Branch { level, children: [low, high] } = self.builder.manager[node];
                let longer = [&levels[..], &[level]].concat();
                waiting.extend((low != FALSE).then_some((low, levels)));
                waiting.push((self.apply(Operation::XOR, low, high)?, longer));
            }
        }
        products.sort();
        Ok(Some(products))
    }

    /// The diagram as nested choices, with a new variable for each node that is shared.
    fn definitions(&mut self, root: Node) -> Vec<Term> {
        let (manager, heap) = (&self.builder.manager, &mut *self.host.heap);
        let (nodes, mut parents) = (manager.reachable(&[root]), manager.table(0, 0));
        nodes.iter().flat_map(|&node| manager[node].children).for_each(|child| parents[child as usize] += 1);
        let (mut terms, mut definitions) = (manager.table(Term::int(0), Term::int(1)), Vec::new());
        for node in nodes {
            let Branch { level, children } = manager[node];
            let (yes, [low, high]) =
                (self.symbols[level as usize], children.map(|child| terms[child as usize]));
            let no = heap.make("~", &[yes]);
            let mut term = match children {
                [FALSE, TRUE] => yes,
                [TRUE, FALSE] => no,
                [FALSE, _] => heap.pair(atom::TIMES, high, yes),
                [_, FALSE] => heap.pair(atom::TIMES, low, no),
                [TRUE, _] => heap.pair(atom::PLUS, high, no),
                [_, TRUE] => heap.pair(atom::PLUS, low, yes),
                _ => {
                    let [with, without] =
                        [(high, yes), (low, no)].map(|own| heap.pair(atom::TIMES, own.0, own.1));
                    heap.pair(atom::PLUS, with, without)
                }
            };
            if parents[node as usize] > 1 && children.iter().any(|&child| child > TRUE) {
                let name = heap.new_var();
                definitions.push(heap.pair(atom::EQUAL, name, term));
                term = name;
            }
            terms[node as usize] = term;
        }
        definitions.push(terms[root as usize]);
        definitions.reverse();
        definitions
    }
}
