//! Reads the diagrams that bear on some expressions from the heap, and writes a result back.
//!
//! A Boolean variable has the attribute `var(Rank, Owner)`. Ranks give the order of variables. The owner is `[]`, or
//! a hidden variable that all the variables of one diagram share, even in a copy. The owner's attribute is
//! `diagram(Symbols, Nodes)`, and it is bound to `[]` once another diagram has replaced that.
//!
//! `Nodes` has two integers for each node, children first: its place in `Symbols`, and its two children. A symbol
//! is read as an expression, so a diagram still means the right thing after any of its variables has been bound.
//! An atom is a universally quantified variable, and comes before all others.

use rustc_hash::FxHashSet;

use super::formula::{Builder, Connective, not_an_expression, parts};
use super::manager::{Branch, FALSE, Level, Node, Operation, TRUE};
use crate::machine::{Domain, Host};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Heap, Term, atom};

const KEY: Atom = atom::CLPB_ATTRIBUTE;
const CHILD_BITS: u32 = 30;

/// The rank of the newest variable.
#[derive(Default)]
pub(super) struct Ranks(usize);

impl Domain for Ranks {}

/// The rank and the owner of a Boolean variable.
pub(super) fn membership(heap: &Heap, var: Term) -> Option<[Term; 2]> {
    heap.matches(heap.attribute(var, KEY)?, atom::VAR)
}

fn diagram(heap: &Heap, owner: Term) -> Option<[Term; 2]> {
    heap.matches(heap.attribute(owner, KEY)?, atom::DIAGRAM)
}

pub(super) struct Problem<'a> {
    pub host: Host<'a>,
    pub builder: Builder,
    /// The atom or the variable at each level.
    pub symbols: Vec<Term>,
    /// How many of them are atoms.
    pub universal: usize,
    ranks: Vec<usize>,
    owners: Vec<Term>,
}

impl<'a> Problem<'a> {
    /// Finds the symbols of the expressions, and of the diagrams of these owners and of those symbols.
    pub fn gather(newest: &mut Ranks, host: Host<'a>, expressions: &[Term], owners: &[Term]) -> Res<Self> {
        let heap = &*host.heap;
        let (mut seen, mut found, mut atoms, mut vars) =
            (FxHashSet::default(), Vec::new(), Vec::new(), Vec::new());
        let (mut waiting, mut unread) = (Vec::<Term>::new(), owners.to_vec());
        let mut unchecked: Vec<Term> = expressions.iter().rev().copied().collect();
        loop {
            if let Some(term) = waiting.pop() {
                if term == Term::int(0) || term == Term::int(1) || !seen.insert(term) {
                } else if term.is_var() {
                    let own = membership(heap, term);
                    newest.0 += usize::from(own.is_none());
                    vars.push((own.map_or(newest.0, |[rank, _]| rank.address()), term));
                    unread.extend(own.map(|[_, owner]| owner));
                } else if term.as_atom().is_some() && term != Term::NIL {
                    atoms.push(term);
                } else {
                    waiting.extend(parts(heap, term)?.1.into_iter().rev());
                }
            } else if let Some(term) = unchecked.pop() {
                if heap.is_cyclic(term) {
                    return Err(not_an_expression(term));
                }
                waiting.push(term);
            } else if let Some(owner) = unread.pop() {
                if let Some([symbols, _]) = diagram(heap, owner).filter(|_| seen.insert(owner)) {
                    found.push(owner);
                    unchecked.extend(heap.args(symbols));
                }
            } else {
                break;
            }
        }
        atoms.sort_by_key(|own| own.as_atom().map(|name| heap.name(name)));
        vars.sort_by_key(|own| (own.0, own.1.address()));
        let ranks = atoms.iter().map(|_| 0).chain(vars.iter().map(|own| own.0)).collect();
        let symbols: Vec<Term> = atoms.iter().copied().chain(vars.iter().map(|own| own.1)).collect();
        Ok(Self {
            host,
            builder: Builder::new(&symbols),
            symbols,
            universal: atoms.len(),
            ranks,
            owners: found,
        })
    }

    /// Pushes the conjunction of the diagrams that were found.
    pub fn push_store(&mut self) -> Res<()> {
        for at in 0..self.owners.len() {
            let Some([symbols, nodes]) = diagram(self.host.heap, self.owners[at]) else { continue };
            let start = self.builder.stack.len();
            for symbol in self.host.heap.args(symbols).collect::<Vec<_>>() {
                self.builder.push(&mut self.host, symbol)?;
            }
            let tests = self.builder.stack.split_off(start);
            let mut read = vec![FALSE, TRUE];
            for at in self.host.heap.arg_addresses(nodes).step_by(2) {
                let [place, children] = [at, at + 1].map(|at| self.host.heap.cells[at].address());
                let children =
                    [children >> CHILD_BITS, children & ((1 << CHILD_BITS) - 1)].map(|child| read[child]);
                read.push(
                    self.builder
                        .manager
                        .choose(tests[place], children, &mut |bytes| self.host.poll(bytes))?,
                );
            }
            self.builder.stack.extend(read.last());
        }
        self.conjoin(self.owners.len())
    }

    pub fn conjoin(&mut self, count: usize) -> Res<()> {
        self.builder
            .connect(Connective::Chain(Operation::AND, TRUE), count, &mut |bytes| self.host.poll(bytes))
    }

    pub fn top(&self) -> Node {
        self.builder.stack.last().copied().unwrap_or(TRUE)
    }

    pub fn apply(&mut self, operation: Operation, a: Node, b: Node) -> Res<Node> {
        self.builder.manager.apply(operation, a, b, &mut |bytes| self.host.poll(bytes))
    }

    fn quantify(&mut self, root: Node, marked: &[bool], operation: Operation) -> Res<Node> {
        self.builder.manager.quantify(root, marked, operation, &mut |bytes| self.host.poll(bytes))
    }

    /// The values of some variables that leave a solution whatever the atoms are.
    pub fn projected(&mut self, root: Node, vars: &[Term]) -> Res<Node> {
        let universal: Vec<bool> = (0..self.symbols.len()).map(|level| level < self.universal).collect();
        let mut others: Vec<bool> = universal.iter().map(|own| !own).collect();
        vars.iter()
            .filter_map(|var| self.builder.levels.get(var))
            .for_each(|&level| others[level as usize] = false);
        let root = self.quantify(root, &others, Operation::OR)?;
        self.quantify(root, &universal, Operation::AND)
    }

    /// Puts a diagram in place of those that were found, unless it has no solution. Binds the variables that it
    /// forces or makes equal, and stores what is left in independent parts.
    pub fn commit(mut self, root: Node) -> Res<bool> {
        let manager = &mut self.builder.manager;
        if !manager.holds_for_all(root, self.universal) {
            return Ok(false);
        }
        let nodes = manager.reachable(&[root]);
        let usage = manager.usage(&nodes);
        let mut values: Vec<Option<Term>> =
            usage.iter().map(|own| Some(Term::int(own.forced()?.into()))).collect();
        for (level, first) in manager.aliases(&nodes, &usage, &mut |bytes| self.host.poll(bytes))? {
            values[level as usize] = Some(self.symbols[first as usize]);
        }
        let root =
            self.quantify(root, &values.iter().map(Option::is_some).collect::<Vec<_>>(), Operation::OR)?;
        let heap = &mut *self.host.heap;
        self.owners.iter().for_each(|&owner| heap.bind_quietly(owner, Term::NIL));
        let owners = self.write_parts(root)?;
        let heap = &mut *self.host.heap;
        for level in self.universal..self.symbols.len() {
            if let Some(value) = values[level] {
                heap.remove_attribute(self.symbols[level], KEY);
                heap.bind(self.symbols[level], heap.deref(value));
            } else {
                let var = heap.attributed(self.symbols[level]);
                let membership = heap.pair(atom::VAR, Term::index(self.ranks[level]), owners[level]);
                heap.set_attribute(var, KEY, membership);
            }
        }
        Ok(true)
    }

    /// Returns the owner of each level.
    fn write_parts(&mut self, root: Node) -> Res<Vec<Term>> {
        let (manager, heap) = (&self.builder.manager, &mut *self.host.heap);
        let mut nodes = manager.reachable(&[root]);
        if nodes.len() >> CHILD_BITS > 0 {
            return Err(Error::resource("stack_overflow"));
        }
        heap.reserve(2 * nodes.len())?;
        let usage = manager.usage(&nodes);
        nodes.sort_by_key(|&node| std::cmp::Reverse(manager[node].level));
        let (mut owners, mut numbers) = (vec![Term::NIL; self.symbols.len()], manager.table(0, 1));
        // A part may need the atoms, which are above all cuts.
        let is_top = |node: Node| self.universal == 0 && usage[manager[node].level as usize].is_cut();
        for part in nodes.split_inclusive(|&node| is_top(node)) {
            let (mut levels, mut cells) = (Vec::<Level>::new(), Vec::with_capacity(2 * part.len()));
            for (&node, number) in part.iter().zip(2..) {
                let Branch { level, children } = manager[node];
                levels.extend((levels.last() != Some(&level)).then_some(level));
                let [low, high] = children.map(|child| numbers[child as usize]);
                cells.extend([Term::index(levels.len() - 1), Term::index(low << CHILD_BITS | high)]);
                // To the part above, the top of this one is just true.
                numbers[node as usize] = if is_top(node) { 1 } else { number };
            }
            let symbols: Vec<Term> = levels.iter().map(|&level| self.symbols[level as usize]).collect();
            let [symbols, cells] = [symbols, cells].map(|own| heap.compound(atom::DIAGRAM, &own));
            let (diagram, owner) = (heap.pair(atom::DIAGRAM, symbols, cells), heap.new_var());
            let owner = heap.attributed(owner);
            heap.set_attribute(owner, KEY, diagram);
            levels.into_iter().for_each(|level| owners[level as usize] = owner);
        }
        Ok(owners)
    }
}
