//! What a language's reader records.

use std::ops::Range;
use std::path::Path;

use crate::source::Source;

/// Some bytes of one of the [sources](Analysis::sources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The number of the source.
    pub file: usize,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Place {
    /// These bytes of that source.
    pub fn new(file: usize, bytes: Range<usize>) -> Self {
        Self { file, start: bytes.start, end: bytes.end }
    }

    /// Whether a cursor at this offset is within the place or at one of its ends.
    pub(crate) fn touches(&self, file: usize, offset: usize) -> bool {
        self.file == file && (self.start..=self.end).contains(&offset)
    }
}

/// How sure it is that a fault will stop the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It will, at least once it is reached.
    Error,
    /// It is likely to be a mistake, or only a run can tell.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn name(self) -> &'static str {
        if self == Self::Error { "error" } else { "warning" }
    }
}

/// A fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error.
    pub severity: Severity,
    /// Nothing for a file that cannot be read.
    pub place: Option<Place>,
    /// What is wrong, in words that may change between releases.
    pub message: String,
    /// How to mend it.
    pub hint: Option<String>,
}

impl Diagnostic {
    /// A fault with all its parts.
    pub fn new(severity: Severity, place: Option<Place>, message: String, hint: Option<String>) -> Self {
        Self { severity, place, message, hint }
    }
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A predicate, a function or an annotation.
    Function,
    /// A decision variable, a local name, or a variable of a clause.
    Variable,
    /// A value that is known before solving.
    Parameter,
    /// An enum or a type's synonym.
    Type,
    /// A case of an enum.
    Case,
    /// A word of the language.
    Keyword,
}

/// One meaning of a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// The name as it is written, without quotes or an arity.
    pub name: String,
    /// What it stands for.
    pub kind: Kind,
    /// The number of arguments, where that is part of a predicate's identity.
    pub arity: Option<usize>,
    /// Its declaration or its head, for each overload.
    pub signatures: Vec<String>,
    /// Its doc comment.
    pub doc: String,
    /// Its name in each declaration, or in the head of each clause. A library's symbol has none.
    pub definitions: Vec<Place>,
    /// Its name everywhere else.
    pub uses: Vec<Place>,
    /// Where a local name can be seen.
    pub scope: Option<Place>,
}

impl Symbol {
    /// A symbol of which nothing more is known yet.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        let (arity, signatures, doc, definitions, uses, scope) = Default::default();
        Self { name: name.into(), kind, arity, signatures, doc, definitions, uses, scope }
    }

    /// The name, with any arity.
    pub fn title(&self) -> String {
        self.arity.map_or_else(|| self.name.clone(), |arity| format!("{}/{arity}", self.name))
    }
}

/// All that is known of some files and of those that they load.
#[derive(Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The texts that were read.
    pub sources: Vec<Source>,
    /// The faults. [`sort`](Self::sort) puts them in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// What the texts define, and what they use of the library.
    pub symbols: Vec<Symbol>,
    pub(crate) library: fn() -> Vec<Symbol>,
}

impl Analysis {
    /// An analysis of nothing so far. `library` lists what the language offers, and is called only when that is asked.
    pub fn new(library: fn() -> Vec<Symbol>) -> Self {
        Self { sources: Vec::new(), diagnostics: Vec::new(), symbols: Vec::new(), library }
    }

    /// Adds a text, and returns its number.
    pub fn add_source(&mut self, path: &Path, text: &str) -> usize {
        self.sources.push(Source::new(path, text));
        self.sources.len() - 1
    }

    /// The number of the source that was read from this path.
    pub fn file(&self, path: &Path) -> Option<usize> {
        self.sources.iter().position(|source| source.path() == path)
    }

    /// Puts the faults in the order of the text, and drops those that were found twice.
    pub fn sort(&mut self) {
        self.diagnostics.sort_by(|a, b| (a.place, &a.message).cmp(&(b.place, &b.message)));
        self.diagnostics.dedup();
    }
}
