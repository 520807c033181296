//! FlatZinc, read in one pass. A file may have millions of items, all of a few plain forms, so it bypasses
//! the grammar: names become numbers as they are met, and only the annotations with an effect are kept.

use rustc_hash::FxHashMap;

use super::ast::{ExprKind, Name};
use super::hints::unexpected;
use super::literal::number;
use super::{DEEPEST, too_deep};
use crate::error::{Fault, Result, fail};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct FlatZinc {
    pub declarations: Vec<Declaration>,
    pub constraints: Vec<Constraint>,
    pub search: Vec<(Term, Span)>,
    /// The objective, and whether it is to be maximised.
    pub objective: Option<(Term, bool, Span)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Base {
    Bool,
    Int,
    Float,
    IntSet,
}

pub(crate) struct Declaration {
    pub name: Name,
    pub base: Base,
    pub is_var: bool,
    /// Set for an array.
    pub length: Option<usize>,
    pub domain: Option<Term>,
    pub value: Option<Term>,
    /// Set if it is printed: the index sets to print it with, of which a scalar has none.
    pub output: Option<Terms>,
    pub span: Span,
}

pub(crate) struct Constraint {
    pub name: Name,
    pub arguments: Terms,
    pub annotations: Terms,
    pub span: Span,
}

type Terms = Box<[Term]>;

pub(crate) enum Term {
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Name),
    Range(i64, i64),
    FloatRange(f64, f64),
    Set(Box<[i64]>),
    FloatSet(Box<[f64]>),
    /// A set as its ranges, which only JSON has.
    Ranges(Box<[(i64, i64)]>),
    FloatRanges(Box<[(f64, f64)]>),
    List(Terms),
    /// A declaration, by its position.
    Declared(usize),
    /// An item of a declared array, by its position from 0.
    Item(usize, usize),
    Annotation(Box<(Name, Terms)>),
}

pub(crate) fn parse(text: &str, file: u32) -> Result<FlatZinc> {
    let (declared, names, model) = Default::default();
    let mut reader = Reader { text, file, at: 0, depth: 0, in_annotation: false, declared, names, model };
    let mut is_solved = false;
    while reader.peek().is_some() {
        if reader.eat_word("constraint") {
            reader.constraint()?;
        } else if reader.eat_word("predicate") {
            // It only says what the solver is expected to have.
            reader.at += reader.rest().find(';').unwrap_or(0);
        } else if !is_solved && reader.eat_word("solve") {
            is_solved = true;
            reader.solve()?;
        } else {
            reader.declaration()?;
        }
        reader.expect(";")?;
    }
    // A file that was cut short would have solutions that the whole has not.
    if is_solved { Ok(reader.model) } else { Err(reader.expected("a `solve` item")) }
}

struct Reader<'t> {
    text: &'t str,
    file: u32,
    at: usize,
    depth: usize,
    /// Whether a name that is not declared is an annotation.
    in_annotation: bool,
    declared: FxHashMap<&'t str, usize>,
    /// The names of predicates and annotations, each stored once.
    names: FxHashMap<&'t str, Name>,
    model: FlatZinc,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.at as u32 }
    }

    /// Skips white space and comments, and returns the byte after them.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte > b'%' && byte != b'/' => Some(byte),
            _ => self.skip_space(),
        }
    }

    fn skip_space(&mut self) -> Option<u8> {
        loop {
            self.at += match self.text.as_bytes()[self.at..] {
                [b'\t'..=b' ', ..] => 1,
                [b'%', ..] => self.rest().find('\n').unwrap_or(self.rest().len()),
                [b'/', b'*', ..] => self.rest()[2..].find("*/").map_or(self.rest().len(), |end| end + 4),
                [byte, ..] => return Some(byte),
                [] => return None,
            };
        }
    }

    /// Where the next token starts.
    fn start(&mut self) -> usize {
        self.peek();
        self.at
    }

    fn expected(&mut self, what: &str) -> Fault {
        let start = self.start();
        let (fault, token) = unexpected(self.rest());
        let span = Span { end: (start + token.len()) as u32, ..self.span_from(start) };
        fault.at(span).hint(format!("FlatZinc has {what} here"))
    }

    #[inline]
    fn eat(&mut self, mark: &str) -> bool {
        let found = self.peek() == mark.bytes().next() && (mark.len() == 1 || self.rest().starts_with(mark));
        self.at += if found { mark.len() } else { 0 };
        found
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let end = self.start() + word.len();
        !self.text.as_bytes().get(end).is_some_and(|&byte| is_word_byte(byte)) && self.eat(word)
    }

    fn name(&mut self) -> Result<&'t str> {
        let (first, rest) = (self.peek(), self.rest());
        let length = match first {
            Some(b'\'') => rest[1..].find('\'').map_or(0, |end| end + 2),
            Some(b'0'..=b'9') => 0,
            _ => rest.bytes().take_while(|&byte| is_word_byte(byte)).count(),
        };
        if length == 0 {
            return Err(self.expected("a name or a value"));
        }
        self.at += length;
        Ok(rest[..length].trim_matches('\''))
    }

    fn shared(&mut self, name: &'t str) -> Name {
        self.names.entry(name).or_insert_with(|| name.into()).clone()
    }

    /// An integer or a float.
    fn number(&mut self) -> Result<Term> {
        let start = self.start();
        let sign: i8 = if self.eat("-") { -1 } else { 1 };
        let (bytes, mut length) = (self.rest().as_bytes(), 0);
        loop {
            length += match bytes[length..] {
                [b'e' | b'E', b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => 2,
                [byte, ..] if byte.is_ascii_alphanumeric() => 1,
                _ => break,
            };
        }
        let digits = &self.rest()[..length];
        let value = match digits.parse() {
            Ok(value) => Ok(ExprKind::Int(value)),
            Err(_) if digits == "infinity" => Ok(ExprKind::Int(i64::MAX)),
            Err(_) if digits.starts_with(|c: char| c.is_ascii_digit()) => number(digits),
            Err(_) => return Err(self.expected("a number")),
        };
        self.at += length;
        match value {
            Ok(ExprKind::Int(value)) => Ok(Term::Int(i64::from(sign) * value)),
            Ok(ExprKind::Float(value)) => Ok(Term::Float(f64::from(sign) * value)),
            _ => fail!(self.span_from(start), "`{digits:.40}` is no number, or too large a one"),
        }
    }

    fn number_or_range(&mut self) -> Result<Term> {
        let low = self.number()?;
        if !self.eat("..") {
            return Ok(low);
        }
        Ok(match (low, self.number()?) {
            (Term::Int(low), Term::Int(high)) => Term::Range(low, high),
            (low, high) => Term::FloatRange(low.as_float(), high.as_float()),
        })
    }

    /// What stands between commas, through the closing bracket.
    fn sequence(&mut self, close: &str, one: fn(&mut Self) -> Result<Term>) -> Result<Terms> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(too_deep().at(self.span_from(self.at)));
        }
        let mut terms = Vec::new();
        while !self.eat(close) {
            terms.push(one(self)?);
            if !self.eat(",") {
                self.expect(close)?;
                break;
            }
        }
        self.depth -= 1;
        Ok(terms.into())
    }

    fn set(&mut self) -> Result<Term> {
        let members = self.sequence("}", Self::number)?;
        let int = |member: &Term| if let Term::Int(value) = member { Some(*value) } else { None };
        let floats = || Term::FloatSet(members.iter().map(Term::as_float).collect());
        Ok(members.iter().map(int).collect::<Option<_>>().map_or_else(floats, Term::Set))
    }

    fn string(&mut self) -> Result<Term> {
        let mut is_escaped = false;
        let closes = |byte| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = byte == b'\\';
                byte == b'"'
            }
        };
        let Some(length) = self.rest().bytes().position(closes) else {
            fail!(self.span_from(self.at - 1), "syntax error: this string is not closed");
        };
        let text = &self.rest()[..length];
        self.at += length + 1;
        Ok(Term::Str(text.into()))
    }

    fn term(&mut self) -> Result<Term> {
        match self.peek() {
            Some(b'-' | b'0'..=b'9') => self.number_or_range(),
            _ if self.eat("[") => self.sequence("]", Self::term).map(Term::List),
            _ if self.eat("{") => self.set(),
            _ if self.eat("\"") => self.string(),
            _ => self.named(),
        }
    }

    fn named(&mut self) -> Result<Term> {
        let (start, name) = (self.at, self.name()?);
        match self.declared.get(name).copied() {
            Some(id) if self.eat("[") => {
                let (index, length) = (self.number()?, self.model.declarations[id].length.unwrap_or(0));
                self.expect("]")?;
                match index {
                    Term::Int(index @ 1..) if index as u64 <= length as u64 => {
                        Ok(Term::Item(id, index as usize - 1))
                    }
                    _ => fail!(self.span_from(start), "`{name}` has no such item"),
                }
            }
            Some(id) => Ok(Term::Declared(id)),
            None if matches!(name, "true" | "false") => Ok(Term::Bool(name == "true")),
            None if self.in_annotation => {
                let arguments = self.annotation_arguments()?;
                Ok(self.annotation(name, arguments))
            }
            None => fail!(self.span_from(start), "`{name}` is not declared"),
        }
    }

    fn annotation_arguments(&mut self) -> Result<Terms> {
        let outer = std::mem::replace(&mut self.in_annotation, true);
        let arguments = if self.eat("(") { self.sequence(")", Self::term) } else { Ok(Box::default()) };
        self.in_annotation = outer;
        arguments
    }

    fn annotation(&mut self, name: &'t str, arguments: Terms) -> Term {
        Term::Annotation(Box::new((self.shared(name), arguments)))
    }

    /// The name and the arguments of the next annotation of an item, if it has one more.
    fn next_annotation(&mut self) -> Result<Option<(&'t str, Terms)>> {
        if !self.eat("::") {
            return Ok(None);
        }
        Ok(Some((self.name()?, self.annotation_arguments()?)))
    }

    fn constraint(&mut self) -> Result<()> {
        let (start, name) = (self.start(), self.name()?);
        self.expect("(")?;
        let arguments = self.sequence(")", Self::term)?;
        let (span, mut annotations) = (self.span_from(start), Vec::new());
        while let Some((name, arguments)) = self.next_annotation()? {
            if !matches!(name, "defines_var" | "mzn_path") && !name.starts_with("ctx_") {
                annotations.push(self.annotation(name, arguments));
            }
        }
        let name = self.shared(name);
        self.model.constraints.push(Constraint { name, arguments, annotations: annotations.into(), span });
        Ok(())
    }

    fn solve(&mut self) -> Result<()> {
        let mut start = self.start();
        while let Some((name, arguments)) = self.next_annotation()? {
            let annotation = self.annotation(name, arguments);
            self.model.search.push((annotation, self.span_from(start)));
            start = self.start();
        }
        let maximize = self.eat_word("maximize");
        if maximize || self.eat_word("minimize") {
            let start = self.start();
            self.model.objective = Some((self.term()?, maximize, self.span_from(start)));
        } else if !self.eat_word("satisfy") {
            return Err(self.expected("`satisfy`, `minimize` or `maximize`"));
        }
        Ok(())
    }

    /// The length in `[1..n] of`.
    fn array_length(&mut self) -> Result<usize> {
        self.expect("[")?;
        let start = self.start();
        let Term::Range(1, length) = self.number_or_range()? else {
            fail!(self.span_from(start), "the indices of a FlatZinc array are a range from 1");
        };
        self.expect("]").and_then(|()| self.expect("of"))?;
        Ok(usize::try_from(length).unwrap_or(0))
    }

    /// A scalar type, and its domain if it is given as one.
    fn base(&mut self) -> Result<(Base, Option<Term>)> {
        let is_set = self.eat_word("set") && self.expect("of").map(|()| true)?;
        let (base, domain) = match self.peek() {
            Some(b'-' | b'0'..=b'9' | b'{') => match (self.at, self.term()?) {
                (_, set @ (Term::Range(..) | Term::Set(_))) => (Base::Int, Some(set)),
                (_, set @ (Term::FloatRange(..) | Term::FloatSet(_))) if !is_set => (Base::Float, Some(set)),
                (start, _) => fail!(self.span_from(start), "this is not a domain that FlatZinc allows"),
            },
            _ if self.eat_word("int") => (Base::Int, None),
            _ if !is_set && self.eat_word("bool") => (Base::Bool, None),
            _ if !is_set && self.eat_word("float") => (Base::Float, None),
            _ => return Err(self.expected("a type")),
        };
        Ok((if is_set { Base::IntSet } else { base }, domain))
    }

    fn declaration(&mut self) -> Result<()> {
        let length = self.eat_word("array").then(|| self.array_length()).transpose()?;
        let (is_var, (base, domain)) = (self.eat_word("var"), self.base()?);
        self.expect(":")?;
        let (start, name) = (self.start(), self.name()?);
        let (span, mut output) = (self.span_from(start), None);
        while let Some((annotation, mut arguments)) = self.next_annotation()? {
            match (annotation, &mut *arguments, length) {
                ("output_var", [], None) => output = Some(Box::default()),
                ("output_array", [Term::List(sets)], Some(_)) if !sets.is_empty() => {
                    output = Some(std::mem::take(sets));
                }
                _ => {}
            }
        }
        let value = self.eat("=").then(|| self.term()).transpose()?;
        if self.declared.insert(name, self.model.declarations.len()).is_some() {
            fail!(span, "`{name}` is declared twice");
        }
        let name = name.into();
        self.model.declarations.push(Declaration { name, base, is_var, length, domain, value, output, span });
        Ok(())
    }
}

impl Term {
    /// The value of a number.
    fn as_float(&self) -> f64 {
        match *self {
            Self::Int(value) if value.abs() == i64::MAX => value as f64 * f64::INFINITY,
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
            _ => unreachable!("only numbers are read as numbers"),
        }
    }
}
