//! Interned names, and constants for those that the engine itself looks for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom(pub(super) u32);

macro_rules! known_atoms {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }
        $(pub(crate) const $constant: Atom = Atom(Known::$constant as u32);)*
        const KNOWN: &[&str] = &[$($text,)*];
    };
}

known_atoms! {
    NIL = "[]", DICT = "dict", CONS = "[|]", CURLY = "{}", TRUE = "true", FALSE = "false", FAIL = "fail",
    COMMA = ",", SEMICOLON = ";", BAR = "|", ARROW = "->", SOFT_ARROW = "*->", NOT_PROVABLE = "\\+",
    CUT = "!", DOLLAR = "$", NECK = ":-", QUERY = "?-", GRAMMAR = "-->", SSU = "=>", COLON = ":",
    CALL = "call", NOT = "not", ONCE = "once", IGNORE = "ignore", FORALL = "forall", FINDALL = "findall",
    UNIFY = "=", NOT_UNIFY = "\\=", IS = "is",
    LESS = "<", GREATER = ">", LESS_EQUAL = "=<", GREATER_EQUAL = ">=", EQUAL = "=:=", NOT_EQUAL = "=\\=",
    SAME = "==", NOT_SAME = "\\==", BEFORE = "@<", AFTER = "@>", NOT_AFTER = "@=<", NOT_BEFORE = "@>=",
    VAR = "var", NONVAR = "nonvar", ATOM = "atom", ATOMIC = "atomic", COMPOUND = "compound",
    CALLABLE = "callable", INTEGER = "integer", NUMBER = "number", FLOAT = "float",
    PLUS = "+", MINUS = "-", TIMES = "*", SLASH = "/", INT_DIV = "//", MOD = "mod", REM = "rem", DIV = "div",
    MIN = "min", MAX = "max", ABS = "abs", CARET = "^",
    BIT_OR = "\\/", BACKSLASH = "\\",
    BOXED_FLOAT = "$float", BOXED_INTEGER = "$integer", BOXED_STRING = "$string", NUMBERED_VAR = "$VAR",
    USER = "user", SYSTEM = "system", ERROR = "error", END_OF_FILE = "end_of_file", ATT = "att",
    FD_EQUAL = "#=", FD_NOT_EQUAL = "#\\=", FD_LESS = "#<", FD_GREATER = "#>", FD_LESS_EQUAL = "#=<",
    FD_GREATER_EQUAL = "#>=", FD_NOT = "#\\", FD_AND = "#/\\", FD_OR = "#\\/", FD_IMPLIES = "#==>",
    FD_IMPLIED = "#<==", FD_EQUIVALENT = "#<==>", IN = "in", RANGE = "..", INF = "inf", SUP = "sup",
    HASH = "#", QUESTION = "?", CLPFD = "clpfd", POST = "$post", BIG = "$big", PROPAGATORS = "$propagators",
    DOT = "$dot", DORMANT = "$dormant", SOLVED = "solved", PAUSED = "paused", STREAM = "<stream>",
    TERM_EXPANSION = "term_expansion", GOAL_EXPANSION = "goal_expansion", NO_MATCH = "$no_matching_rule",
}

/// The table of names. Atoms live as long as their machine.
pub(crate) struct Atoms {
    names: Vec<Rc<str>>,
    by_name: FxHashMap<Rc<str>, Atom>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

/// What an atom takes besides its text.
const ATOM_BYTES: usize = 96;

impl Atoms {
    pub fn new() -> Self {
        // `[]` and the name of a dict are reserved: they differ from the atoms '[]' and `dict`.
        let by_name = FxHashMap::with_capacity_and_hasher(1500, Default::default());
        let mut atoms = Self { names: vec![KNOWN[0].into(), KNOWN[1].into()], by_name, bytes: 0 };
        for name in &KNOWN[2..] {
            atoms.intern(name);
        }
        atoms
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.by_name.get(name) {
            return atom;
        }
        let atom = Atom(self.names.len() as u32);
        self.bytes += ATOM_BYTES + name.len();
        let name: Rc<str> = name.into();
        self.names.push(name.clone());
        self.by_name.insert(name, atom);
        atom
    }

    /// A new atom that no text leads to.
    pub fn reserve(&mut self, name: String) -> Atom {
        self.names.push(name.into());
        Atom(self.names.len() as u32 - 1)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn name(&self, atom: Atom) -> &Rc<str> {
        &self.names[atom.0 as usize]
    }
}
