//! Where each part of a term stands in the text. The parser records this only when it is asked to.

use std::ops::Range;

use crate::term::Functor;

/// The number of a node.
pub(crate) type NodeId = usize;

/// A subterm. A list is one node, whose parts are its items and any tail.
pub(crate) struct Node {
    /// Nothing for a variable, a number or a string.
    pub functor: Option<Functor>,
    pub is_variable: bool,
    /// The token that names it: its functor, its operator or its opening bracket.
    pub token: Range<usize>,
    parts: Range<usize>,
}

/// The terms of one text. They share vectors, so that a deep term needs no deep stack.
#[derive(Default)]
pub(crate) struct Layout {
    pub nodes: Vec<Node>,
    parts: Vec<NodeId>,
    /// The subterms that await the term around them.
    finished: Vec<NodeId>,
    /// The token of each unfinished term, and where its parts start among the finished ones.
    open: Vec<(Range<usize>, usize)>,
}

impl Layout {
    pub fn parts(&self, id: NodeId) -> &[NodeId] {
        &self.parts[self.nodes[id].parts.clone()]
    }

    /// The term that was read last.
    pub fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    /// Forgets what a faulty term has left unfinished.
    pub(super) fn start(&mut self) {
        self.finished.clear();
        self.open.clear();
    }

    /// Starts a term, of which so many parts stand before its token.
    pub(super) fn open(&mut self, token: Range<usize>, before: usize) {
        self.open.push((token, self.finished.len() - before));
    }

    pub(super) fn close(&mut self, functor: Option<Functor>, is_variable: bool) {
        let (token, first) = self.open.pop().expect("a term is open");
        let start = self.parts.len();
        self.parts.extend(self.finished.drain(first..));
        self.finished.push(self.nodes.len());
        self.nodes.push(Node { functor, is_variable, token, parts: start..self.parts.len() });
    }

    /// Ends brackets that only group.
    pub(super) fn ungroup(&mut self) {
        self.open.pop();
    }
}
