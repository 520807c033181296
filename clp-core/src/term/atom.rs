//! Interned names, and constants for those that the engine itself looks for.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Term;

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
    BOXED_RATIO = "$ratio", LEVEL = "level", DIAGRAM = "diagram", ARRAY = "array", CHR = "$chr", LOCKED = "$locked",
    CLPQ_ATTRIBUTE = "$clpq", CLPR_ATTRIBUTE = "$clpr", CLPB_ATTRIBUTE = "$clpb",
}

struct Entry {
    name: Rc<str>,
    /// The count of its characters.
    length: u32,
    /// Whether something that the collector does not look at may know it. An empty entry counts too.
    is_pinned: Cell<bool>,
}

/// The table of names.
///
/// An atom that a program makes from text at run time is transient: it is freed once no term, clause or
/// table has it. Any other, and any that the machine keeps elsewhere, is pinned for good.
pub(crate) struct Atoms {
    entries: Vec<Entry>,
    by_name: FxHashMap<Rc<str>, Atom>,
    free: Vec<Atom>,
    /// While this is set, [`Self::intern`] pins nothing.
    pub are_transient: bool,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

/// What an atom takes besides its text.
const ATOM_BYTES: usize = 96;

impl Atoms {
    pub fn new() -> Self {
        let by_name = FxHashMap::with_capacity_and_hasher(1500, Default::default());
        let mut atoms = Self {
            entries: Vec::with_capacity(1500),
            by_name,
            free: Vec::new(),
            are_transient: false,
            bytes: 0,
        };
        // `[]` and the name of a dict are reserved: they differ from the atoms '[]' and `dict`.
        KNOWN[..2].iter().for_each(|name| _ = atoms.reserve(name));
        KNOWN[2..].iter().for_each(|name| _ = atoms.intern(name));
        atoms
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        let atom = self.intern_transient(name);
        if !self.are_transient {
            self.pin(atom);
        }
        atom
    }

    pub fn intern_transient(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.by_name.get(name) {
            return atom;
        }
        let atom = self.reserve(name);
        self.entries[atom.0 as usize].is_pinned.set(false);
        self.by_name.insert(self.name(atom).clone(), atom);
        atom
    }

    /// A new atom that no text leads to.
    pub fn reserve(&mut self, name: &str) -> Atom {
        self.bytes += ATOM_BYTES + name.len();
        let entry =
            Entry { name: name.into(), length: name.chars().count() as u32, is_pinned: Cell::new(true) };
        let Some(atom) = self.free.pop() else {
            self.entries.push(entry);
            return Atom(self.entries.len() as u32 - 1);
        };
        self.entries[atom.0 as usize] = entry;
        atom
    }

    pub fn pin(&self, atom: Atom) {
        self.entries[atom.0 as usize].is_pinned.set(true);
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn name(&self, atom: Atom) -> &Rc<str> {
        &self.entries[atom.0 as usize].name
    }

    pub fn length(&self, atom: Atom) -> usize {
        self.entries[atom.0 as usize].length as usize
    }

    /// Frees the transient atoms that are in none of the cells which `scan` passes to its argument. A cell
    /// may hold anything, since a false match only keeps an atom.
    pub fn sweep(&mut self, scan: impl FnOnce(&mut dyn FnMut(&[Term]))) {
        let mut is_used = vec![false; self.entries.len()];
        scan(&mut |cells| {
            for atom in cells.iter().filter_map(|cell| cell.mentioned_atom()) {
                is_used.get_mut(atom.0 as usize).into_iter().for_each(|flag| *flag = true);
            }
        });
        let nothing: Rc<str> = "".into();
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if !is_used[index] && !entry.is_pinned.replace(true) {
                self.bytes -= ATOM_BYTES + entry.name.len();
                self.by_name.remove(&std::mem::replace(&mut entry.name, nothing.clone()));
                self.free.push(Atom(index as u32));
            }
        }
    }
}
