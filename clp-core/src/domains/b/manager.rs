//! Reduced ordered binary decision diagrams (Bryant, 1986). Nothing here recurses, however many variables there are.

use crate::term::error::Res;

/// A diagram, by the number of its top node. A node's children have smaller numbers, and equal functions are one node.
pub(super) type Node = u32;
/// A variable, by its place in the order.
pub(super) type Level = u32;

pub(super) const FALSE: Node = 0;
pub(super) const TRUE: Node = 1;

/// A binary operation as its truth table: bit `2a + b` is its value for `a` and `b`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Operation(u32);

impl Operation {
    pub const AND: Self = Self(0b1000);
    pub const OR: Self = Self(0b1110);
    pub const XOR: Self = Self(0b0110);
    pub const EQUAL: Self = Self(0b1001);
    pub const AT_MOST: Self = Self(0b1011);
    pub const AT_LEAST: Self = Self(0b1101);
    pub const LESS: Self = Self(0b0010);
    pub const GREATER: Self = Self(0b0100);

    /// The result, if it is a constant or one of the operands for a plain reason.
    #[inline]
    fn shortcut(self, a: Node, b: Node) -> Option<Node> {
        let value = |a: Node, b: Node| self.0 >> (2 * a + b) & 1;
        let (if_false, if_true, other) = match (a, b) {
            (FALSE | TRUE, FALSE | TRUE) => return Some(value(a, b)),
            (FALSE | TRUE, _) => (value(a, FALSE), value(a, TRUE), b),
            (_, FALSE | TRUE) => (value(FALSE, b), value(TRUE, b), a),
            _ if a == b => (value(FALSE, FALSE), value(TRUE, TRUE), a),
            _ => return None,
        };
        if if_false == if_true { Some(if_true) } else { (if_true == TRUE).then_some(other) }
    }
}

/// A test of a variable, and where each of its values leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Branch {
    pub level: Level,
    pub children: [Node; 2],
}

/// Is called now and then with the bytes in use, and may stop the work with an error.
pub(super) type Poll<'a> = &'a mut dyn FnMut(usize) -> Res<()>;

enum Step {
    Combine(Node, Node),
    Join(Node, Node, Level),
}

const FIRST_TABLE: usize = 256;

/// Below so many nodes, those that are no longer needed are left alone.
const FIRST_COLLECTION: usize = 1 << 18;

pub(super) struct Manager {
    /// The two constants come first. Their level is the count of variables.
    nodes: Vec<Branch>,
    /// An open hash table of the nodes, at most half full. `FALSE` marks a free place.
    unique: Vec<Node>,
    /// Recent results, each after its operation and its operands. A new one replaces whatever has its place.
    results: Vec<(Operation, Node, Node, Node)>,
    next_collection: usize,
    steps: usize,
}

#[inline]
fn place(first: u32, a: Node, b: Node, size: usize) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b))
        .wrapping_add(u64::from(first).wrapping_mul(0x2545_f491_4f6c_dd1d));
    ((mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (size - 1)
}

impl std::ops::Index<Node> for Manager {
    type Output = Branch;

    fn index(&self, node: Node) -> &Branch {
        &self.nodes[node as usize]
    }
}

impl Manager {
    pub fn new(levels: usize) -> Self {
        Self {
            nodes: [FALSE, TRUE].map(|node| Branch { level: levels as Level, children: [node; 2] }).into(),
            unique: vec![FALSE; FIRST_TABLE],
            results: vec![Default::default(); FIRST_TABLE / 2],
            next_collection: FIRST_COLLECTION,
            steps: 0,
        }
    }

    pub fn levels(&self) -> usize {
        self[FALSE].level as usize
    }

    /// One more than the highest number of a node.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node that tests a variable, which must come before those of its children.
    #[inline]
    pub fn branch(&mut self, level: Level, children: [Node; 2]) -> Node {
        if children[0] == children[1] {
            return children[0];
        }
        let (branch, mask) = (Branch { level, children }, self.unique.len() - 1);
        let mut at = place(level, children[0], children[1], mask + 1);
        while self.unique[at] != FALSE {
            if self[self.unique[at]] == branch {
                return self.unique[at];
            }
            at = (at + 1) & mask;
        }
        let node = self.nodes.len() as Node;
        self.unique[at] = node;
        self.nodes.push(branch);
        if 2 * self.nodes.len() > mask {
            self.resize(2 * (mask + 1));
        }
        node
    }

    #[cold]
    fn resize(&mut self, size: usize) {
        self.unique = vec![FALSE; size];
        for (node, &Branch { level, children: [low, high] }) in self.nodes.iter().enumerate().skip(2) {
            let mut at = place(level, low, high, size);
            while self.unique[at] != FALSE {
                at = (at + 1) & (size - 1);
            }
            self.unique[at] = node as Node;
        }
        self.results = vec![Default::default(); size / 2];
    }

    pub fn variable(&mut self, level: Level) -> Node {
        self.branch(level, [FALSE, TRUE])
    }

    /// Counts a step of work.
    #[inline]
    pub fn tick(&mut self, poll: Poll) -> Res<()> {
        self.steps += 1;
        // With the tables, which may be about to double.
        if self.steps.is_multiple_of(1 << 14) {
            poll(self.nodes.len() * size_of::<Branch>() + self.unique.len() * 24)
        } else {
            Ok(())
        }
    }

    pub fn apply(&mut self, operation: Operation, a: Node, b: Node, poll: Poll) -> Res<Node> {
        if let Some(result) = operation.shortcut(a, b) {
            return Ok(result);
        }
        let (mut steps, mut done) = (vec![Step::Combine(a, b)], Vec::new());
        while let Some(step) = steps.pop() {
            match step {
                Step::Combine(a, b) => {
                    let remembered = || {
                        let entry = self.results[place(operation.0, a, b, self.results.len())];
                        ((entry.0, entry.1, entry.2) == (operation, a, b)).then_some(entry.3)
                    };
                    if let Some(result) = operation.shortcut(a, b).or_else(remembered) {
                        done.push(result);
                        continue;
                    }
                    let level = self[a].level.min(self[b].level);
                    let [left, right] = [a, b]
                        .map(|own| if self[own].level == level { self[own].children } else { [own; 2] });
                    steps.extend([
                        Step::Join(a, b, level),
                        Step::Combine(left[1], right[1]),
                        Step::Combine(left[0], right[0]),
                    ]);
                }
                Step::Join(a, b, level) => {
                    let at = done.len() - 2;
                    done[at] = self.branch(level, [done[at], done[at + 1]]);
                    done.pop();
                    let slot = place(operation.0, a, b, self.results.len());
                    self.results[slot] = (operation, a, b, done[at]);
                    self.tick(poll)?;
                }
            }
        }
        Ok(done[0])
    }

    /// `children[1]` where the condition holds, and `children[0]` elsewhere.
    #[inline]
    pub fn choose(&mut self, condition: Node, children: [Node; 2], poll: Poll) -> Res<Node> {
        self.tick(poll)?;
        let Branch { level, children: own } = self[condition];
        if condition <= TRUE {
            return Ok(children[condition as usize]);
        } else if own == [FALSE, TRUE] && children.iter().all(|&child| self[child].level > level) {
            return Ok(self.branch(level, children));
        }
        let with = self.apply(Operation::AND, condition, children[1], poll)?;
        let without = self.apply(Operation::LESS, condition, children[0], poll)?;
        self.apply(Operation::OR, with, without, poll)
    }

    /// Removes the marked variables: `OR` asks for some value of each, and `AND` for both.
    pub fn quantify(&mut self, root: Node, marked: &[bool], operation: Operation, poll: Poll) -> Res<Node> {
        if !marked.contains(&true) {
            return Ok(root);
        }
        let mut results = self.table(FALSE, TRUE);
        for node in self.reachable(&[root]) {
            let Branch { level, children } = self[node];
            let [low, high] = children.map(|child| results[child as usize]);
            results[node as usize] = match marked[level as usize] {
                true => self.apply(operation, low, high, poll)?,
                false => self.branch(level, [low, high]),
            };
        }
        Ok(results[root as usize])
    }

    /// A value for each node, where `TRUE` has its own.
    pub fn table<T: Clone>(&self, others: T, of_true: T) -> Vec<T> {
        let mut table = vec![others; self.size()];
        table[TRUE as usize] = of_true;
        table
    }

    /// The nodes of some diagrams without the constants, children first.
    pub fn reachable(&self, roots: &[Node]) -> Vec<Node> {
        let mut is_reached = vec![false; self.size()];
        roots.iter().for_each(|&root| is_reached[root as usize] = true);
        let mut nodes = Vec::new();
        for node in (2..=roots.iter().copied().max().unwrap_or(0)).rev() {
            if is_reached[node as usize] {
                nodes.push(node);
                self[node].children.iter().for_each(|&child| is_reached[child as usize] = true);
            }
        }
        nodes.reverse();
        nodes
    }

    /// If there are many nodes, keeps only those of these diagrams, and numbers them anew. Returns whether it did.
    pub fn collect(&mut self, roots: &mut [Node]) -> bool {
        if self.size() < self.next_collection {
            return false;
        }
        let (kept, mut moved) = (self.reachable(roots), self.table(FALSE, TRUE));
        for (&node, new) in kept.iter().zip(2..) {
            let Branch { level, children } = self[node];
            self.nodes[new as usize] =
                Branch { level, children: children.map(|child| moved[child as usize]) };
            moved[node as usize] = new;
        }
        self.nodes.truncate(kept.len() + 2);
        roots.iter_mut().for_each(|root| *root = moved[*root as usize]);
        self.next_collection = FIRST_COLLECTION.max(3 * self.size());
        self.resize(self.unique.len());
        true
    }
}
