//! Terms stored off the heap: clauses, collected solutions, thrown balls and tabled answers.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::error::Res;
use super::{Functor, Heap, Tag, Term};

/// Terms in a block of their own, with addresses that count from its start. The first cells are the
/// roots. Records of variant terms are equal, unless a term is cyclic or very highly shared.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record(Box<[Term]>);

impl Record {
    pub fn cells(&self) -> &[Term] {
        &self.0
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells())
    }
}

impl From<Vec<Term>> for Record {
    fn from(cells: Vec<Term>) -> Self {
        Self(cells.into())
    }
}

/// What a copy does with attributed variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attributes {
    Drop,
    /// Copy the attributes. Solver variables are never copied: their constraints are posted again.
    Keep,
}

/// What a copy came across.
#[derive(Clone, Copy, Default)]
pub(crate) struct Copied {
    pub solver_vars: bool,
    /// The term is cyclic, or so highly shared that its sharing was kept.
    pub shared: bool,
}

impl Heap {
    /// Stores terms without their attributes.
    pub fn record(&mut self, roots: &[Term]) -> Record {
        let mut block = Vec::with_capacity(roots.len());
        block.extend_from_slice(roots);
        self.copy_out(&mut block, 0, Attributes::Drop);
        block.into()
    }

    /// Turns the heap terms in `block[start..]` into copies, whose parts are appended to the block.
    pub fn copy_out(&mut self, block: &mut Vec<Term>, start: usize, attributes: Attributes) -> Copied {
        let end = block.len();
        // The roots wait in the scratch space, in case the first attempt gives up.
        self.copied_vars.clear();
        self.copied_vars.extend_from_slice(&block[start..]);
        let mut memo = None;
        loop {
            let copied = self.scan(block, start, attributes, memo.as_mut());
            for &var in &self.copied_vars[end - start..] {
                self.cells[var.address()] = var;
            }
            if let Some(copied) = copied {
                return copied;
            }
            self.copied_vars.truncate(end - start);
            block.truncate(start);
            block.extend_from_slice(&self.copied_vars);
            memo = Some(FxHashMap::default());
        }
    }

    /// Refuses a copy that cannot fit, with its scratch block. On a small heap any copy does.
    #[inline]
    pub fn reserve_copy(&mut self, term: Term) -> Res<()> {
        if self.top() < self.limit / 4 {
            return Ok(());
        }
        let mut subterms = 0;
        self.walk(term, |_| {
            subterms += 1;
            ControlFlow::Continue(())
        });
        self.reserve(2 * subterms)
    }

    /// The variables of the last copy, in the order of their cells in it.
    pub fn last_copied_vars(&self, roots: usize) -> &[Term] {
        &self.copied_vars[roots..]
    }

    /// A breadth-first copy. A variable's cell holds a `Header` that points to its copy meanwhile.
    /// Without a memo it gives up once the copy has outgrown the heap, which no tree does.
    fn scan(
        &mut self,
        block: &mut Vec<Term>,
        start: usize,
        attributes: Attributes,
        mut memo: Option<&mut FxHashMap<Term, usize>>,
    ) -> Option<Copied> {
        let mut copied = Copied { solver_vars: false, shared: memo.is_some() };
        let limit = block.len() + self.top() + 1024;
        let mut next = start;
        while next < block.len() {
            let (at, cell) = (next, block[next]);
            next += 1;
            if !cell.is_pointer() {
                continue;
            }
            let (term, end) = (self.deref(cell), block.len());
            let size = match term.tag() {
                Tag::Atom | Tag::Int => {
                    block[at] = term;
                    continue;
                }
                Tag::Header => {
                    block[at] = Term::var(term.address());
                    continue;
                }
                Tag::Ref | Tag::Attributed => {
                    let mut home = at;
                    if term.is(Tag::Attributed) && attributes == Attributes::Keep {
                        copied.solver_vars |= self.cells[term.address() + 1] != Term::NIL;
                        let own = self.cells[term.address() + 2];
                        if own != Term::NIL {
                            copied.solver_vars |= self.has_linear_constraints(term);
                            // The first cell is finished below, once the scan cannot mistake it.
                            home = end;
                            block.extend([Term::pointer(Tag::Header, 0), Term::NIL, own]);
                        }
                    }
                    block[at] = Term::var(home);
                    self.cells[term.address()] = Term::pointer(Tag::Header, home);
                    self.copied_vars.push(term);
                    continue;
                }
                Tag::List => 2,
                Tag::Struct | Tag::Boxed => Functor::of_header(self.cells[term.address()]).arity() + 1,
            };
            let home = match &mut memo {
                Some(memo) => *memo.entry(term).or_insert(end),
                None if end > limit => return None,
                None => end,
            };
            block[at] = term.with_address(home);
            if home == end {
                // A cell that is a copied variable holds its forwarding mark: point to it instead.
                let first = usize::from(!term.is(Tag::List));
                block.extend((0..size).map(|i| match self.cells[term.address() + i] {
                    mark if mark.is(Tag::Header) && i >= first => Term::var(term.address() + i),
                    cell => cell,
                }));
            }
        }
        if attributes == Attributes::Keep {
            for var in self.copied_vars.iter().filter(|var| var.is(Tag::Attributed)) {
                let mark = self.cells[var.address()];
                if mark.is(Tag::Header) && block[mark.address()].is(Tag::Header) {
                    block[mark.address()] = Term::pointer(Tag::Attributed, mark.address());
                }
            }
        }
        Some(copied)
    }

    /// Copies a block onto the heap, and returns the address of its first cell.
    #[inline(always)]
    pub fn copy_in(&mut self, block: &[Term]) -> usize {
        let start = self.cells.claim(block.len());
        for (i, cell) in block.iter().enumerate() {
            self.cells[start + i] = cell.shifted(start);
        }
        start
    }

    /// A fresh copy of a record's first root.
    pub fn recall(&mut self, record: &Record) -> Term {
        self.note_growth(record.0.len());
        let start = self.copy_in(&record.0);
        self.at(start)
    }
}

impl std::borrow::Borrow<[Term]> for Record {
    fn borrow(&self) -> &[Term] {
        &self.0
    }
}
