//! The operator table.

use rustc_hash::FxHashMap;

use crate::term::{Atom, Heap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's type, such as `xfy`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct OpType(pub &'static str);

impl OpType {
    pub fn parse(name: &str) -> Option<Self> {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"].into_iter().find(|&known| known == name).map(Self)
    }

    pub fn fixity(self) -> Fixity {
        match self.0.as_bytes() {
            [b'f', _] => Fixity::Prefix,
            [_, b'f'] => Fixity::Postfix,
            _ => Fixity::Infix,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Operator {
    pub priority: u16,
    pub kind: OpType,
}

impl Operator {
    /// The highest priority of a left operand.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!self.kind.0.starts_with('y'))
    }

    /// The highest priority of a right operand.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!self.kind.0.ends_with('y'))
    }
}

type Declarations = &'static [(u16, &'static str, &'static str)];

const STANDARD: Declarations = &[
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent multifile"),
    (1150, "fx", "public volatile thread_local thread_initialization table"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (1, "fx", "$"),
];

const CLPFD: Declarations = &[
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#> #< #>= #=< #= #\\= in ins in_set"),
    (450, "xfx", ".."),
];

#[derive(Clone, Default)]
pub(crate) struct Operators(FxHashMap<Atom, [Option<Operator>; 3]>);

impl Operators {
    pub fn standard(heap: &mut Heap) -> Self {
        let mut operators = Self::default();
        operators.declare(heap, STANDARD);
        operators
    }

    pub fn add_clpfd(&mut self, heap: &mut Heap) {
        self.declare(heap, CLPFD);
    }

    /// Whether `library(clpfd)` makes this name an operator.
    pub fn belongs_to_clpfd(name: &str) -> bool {
        CLPFD.iter().any(|(.., names)| names.split(' ').any(|known| known == name))
    }

    /// Whether only SICStus Prolog's dialect makes this name an operator.
    pub fn belongs_to_sicstus(name: &str) -> bool {
        matches!(name, "do" | "#<=>" | "#=>" | "#<=")
    }

    fn declare(&mut self, heap: &mut Heap, declarations: Declarations) {
        for &(priority, kind, names) in declarations {
            for name in names.split(' ') {
                self.set(heap.intern(name), priority, OpType(kind));
            }
        }
    }

    /// Defines an operator. Priority 0 removes it.
    pub fn set(&mut self, name: Atom, priority: u16, kind: OpType) {
        let operator = (priority > 0).then_some(Operator { priority, kind });
        self.0.entry(name).or_default()[kind.fixity() as usize] = operator;
    }

    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.0.get(&name)?[fixity as usize]
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        self.0.get(&name).is_some_and(|operators| operators.iter().any(Option::is_some))
    }

    pub fn all(&self) -> impl Iterator<Item = (Atom, Operator)> {
        self.0.iter().flat_map(|(&name, operators)| operators.iter().flatten().map(move |&op| (name, op)))
    }
}
