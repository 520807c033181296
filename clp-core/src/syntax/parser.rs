//! The operator-precedence parser. Its stack is a vector, so nesting is limited only by memory.

use rustc_hash::FxHashMap;

use super::hints::{blame_earlier, explain};
use super::lexer::{Lexer, SyntaxError, Token, negated};
use super::{Fixity, Layout, Operators};
use crate::term::{Atom, Functor, Heap, Term, atom};

/// What text in double quotes reads as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DoubleQuotes {
    String,
    Codes,
    Chars,
    Atom,
}

pub(crate) struct NamedVariable {
    pub name: Atom,
    pub var: Term,
    pub occurrences: usize,
}

/// A term as it was read.
pub(crate) struct ReadTerm {
    pub term: Term,
    pub variables: Vec<NamedVariable>,
    /// The byte offset of its first token.
    pub start: usize,
    /// Whether it applies a function to a dict, as in `Dict.key`.
    pub has_dots: bool,
}

/// What may appear at some place in a term.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    /// In arguments and lists a comma separates, and in lists a bar too.
    comma_separates: bool,
    bar_separates: bool,
}

impl Context {
    const TOP: Self = Self { priority: 1200, comma_separates: false, bar_separates: false };
    const ARGUMENT: Self = Self { comma_separates: true, ..Self::TOP };
    const ITEM: Self = Self { bar_separates: true, ..Self::ARGUMENT };
}

/// A construct that waits for the term being read. `first` indexes the stack of operands.
enum Waiting {
    Operator {
        name: Atom,
        priority: u16,
        first: usize,
    },
    Arguments {
        name: Atom,
        first: usize,
    },
    Items {
        first: usize,
    },
    Tail {
        first: usize,
    },
    Parenthesis,
    Braces,
    /// A dict, whose tag and keys so far are on the stack too.
    Dict {
        first: usize,
    },
}

pub(crate) struct Parser<'a> {
    heap: &'a mut Heap,
    operators: &'a Operators,
    double_quotes: DoubleQuotes,
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// Whether the end of the text may stand for the full stop.
    pub stop_optional: bool,
    /// Where to record the places of the subterms.
    pub layout: Option<&'a mut Layout>,
    context: Context,
    waiting: Vec<(Waiting, Context)>,
    operands: Vec<Term>,
    variables: Vec<NamedVariable>,
    variable_index: FxHashMap<Atom, usize>,
    has_dots: bool,
}

type Parsed<T> = Result<T, SyntaxError>;

impl<'a> Parser<'a> {
    pub fn new(
        heap: &'a mut Heap,
        operators: &'a Operators,
        double_quotes: DoubleQuotes,
        text: &'a str,
        position: usize,
    ) -> Self {
        Self {
            heap,
            operators,
            double_quotes,
            lexer: Lexer::new(text, position),
            token: Token::EndOfText,
            stop_optional: false,
            layout: None,
            context: Context::TOP,
            waiting: Vec::new(),
            operands: Vec::new(),
            variables: Vec::new(),
            variable_index: FxHashMap::default(),
            has_dots: false,
        }
    }

    /// Reads a term, or nothing at the end of the text. Also returns the offset after its full stop,
    /// which is where reading goes on after an error too. With a layout, it stops at the error and leaves that to `recover`.
    pub fn read(mut self) -> (Parsed<Option<ReadTerm>>, usize) {
        let start = self.lexer.position;
        let result = self.clause().map_err(|error| blame_earlier(self.lexer.text, start, error));
        if result.is_err() && self.token != Token::FullStop && self.layout.is_none() {
            self.lexer.skip_clause();
        }
        (result, self.lexer.position)
    }

    fn clause(&mut self) -> Parsed<Option<ReadTerm>> {
        self.advance()?;
        if self.token == Token::EndOfText {
            return Ok(None);
        }
        let start = self.lexer.start;
        self.layout.iter_mut().for_each(|layout| layout.start());
        loop {
            self.note_start(0);
            let Some(mut term) = self.operand()? else { continue };
            self.note_end(term);
            let mut priority = 0;
            while !self.infix(&mut term, &mut priority)? {
                let Some((waiting, outer)) = self.waiting.pop() else {
                    if self.token == Token::FullStop || self.token == Token::EndOfText && self.stop_optional {
                        return Ok(Some(ReadTerm {
                            term,
                            variables: std::mem::take(&mut self.variables),
                            start,
                            has_dots: self.has_dots,
                        }));
                    }
                    return Err(self.unexpected("operator_expected"));
                };
                self.context = outer;
                let only_groups = matches!(waiting, Waiting::Parenthesis);
                let Some(finished) = self.resume(waiting, term)? else { break };
                (term, priority) = finished;
                match &mut self.layout {
                    Some(layout) if only_groups => layout.ungroup(),
                    _ => self.note_end(term),
                }
            }
        }
    }

    /// Records that the token names a term, of which so many parts have been read.
    #[inline]
    fn note_start(&mut self, before: usize) {
        if let Some(layout) = &mut self.layout {
            layout.open(self.lexer.start..self.lexer.position, before);
        }
    }

    #[inline]
    fn note_end(&mut self, term: Term) {
        if let Some(layout) = &mut self.layout {
            layout.close(self.heap.functor(term), term.is_var());
        }
    }

    fn advance(&mut self) -> Parsed<Token<'a>> {
        let next = self.lexer.next()?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn wait(&mut self, waiting: Waiting, inner: Context) {
        self.waiting.push((waiting, std::mem::replace(&mut self.context, inner)));
    }

    /// Reads a term without infix operators, or opens a construct and returns nothing.
    fn operand(&mut self) -> Parsed<Option<Term>> {
        if matches!(
            self.token,
            Token::FullStop | Token::EndOfText | Token::Punct(')' | ']' | '}' | ',' | '|')
        ) {
            return Err(self.unexpected("cannot_start_term"));
        }
        let mut next = self.lexer.peek();
        let first = self.operands.len();
        let (name, quoted) = match self.advance()? {
            Token::Number(number) => return Ok(Some(self.heap.term(number))),
            Token::Variable(name) => {
                let var = self.variable(name);
                return if next == Some('{') { self.open_dict(var) } else { Ok(Some(var)) };
            }
            Token::String(text) => return Ok(Some(self.text(&text, self.double_quotes))),
            Token::BackQuoted(text) => return Ok(Some(self.text(&text, DoubleQuotes::Codes))),
            Token::Name("-") if next.is_some_and(|c| c.is_ascii_digit()) => {
                let Token::Number(number) = self.advance()? else { unreachable!("a digit starts a number") };
                return Ok(Some(self.heap.term(negated(number))));
            }
            Token::Name(name) => (self.heap.intern(name), false),
            Token::QuotedName(name) => (self.heap.intern(&name), true),
            Token::Punct(open) => {
                let (close, empty, waiting, inner) = match open {
                    '[' => (']', Some(atom::NIL), Waiting::Items { first }, Context::ITEM),
                    '{' => ('}', Some(atom::CURLY), Waiting::Braces, Context::TOP),
                    _ => (')', None, Waiting::Parenthesis, Context::TOP),
                };
                let Some(name) = empty.filter(|_| self.token == Token::Punct(close)) else {
                    self.wait(waiting, inner);
                    return Ok(None);
                };
                next = self.lexer.peek();
                self.advance()?;
                (name, true)
            }
            Token::FullStop | Token::EndOfText => unreachable!("refused above"),
        };
        if next == Some('(') {
            self.advance()?;
            if self.token == Token::Punct(')') {
                self.advance()?;
                return Ok(Some(self.heap.fresh_compound(Functor::new(name, 0))));
            }
            self.wait(Waiting::Arguments { name, first }, Context::ARGUMENT);
            return Ok(None);
        }
        match self.operators.get(name, Fixity::Prefix) {
            None if next == Some('{')
                && (quoted || self.heap.name(name).starts_with(char::is_alphabetic)) =>
            {
                self.open_dict(Term::atom(name))
            }
            Some(op) if !quoted && self.starts_operand() => {
                let limit = self.context.priority;
                let waiting = Waiting::Operator { name, priority: op.priority.min(limit), first };
                self.wait(waiting, Context { priority: op.right().min(limit), ..self.context });
                Ok(None)
            }
            _ => Ok(Some(Term::atom(name))),
        }
    }

    /// Goes on after a dict's tag. Returns the dict if it is empty.
    fn open_dict(&mut self, tag: Term) -> Parsed<Option<Term>> {
        self.advance()?;
        if self.token == Token::Punct('}') {
            self.advance()?;
            return Ok(Some(self.heap.compound(atom::DICT, &[tag])));
        }
        self.operands.push(tag);
        self.dict_key(self.operands.len() - 1).map(|()| None)
    }

    /// Reads a key and its colon, and waits for the value.
    fn dict_key(&mut self, first: usize) -> Parsed<()> {
        let key = match &self.token {
            Token::Name(name) => self.heap.term(*name),
            Token::QuotedName(name) => self.heap.term(&**name),
            Token::Number(number) => self.heap.term(number.clone()),
            _ => return Err(self.unexpected("dict_key_expected")),
        };
        self.advance()?;
        if self.token != Token::Name(":") || !key.is_immediate() {
            return Err(self.unexpected("dict_key_expected"));
        }
        self.advance()?;
        self.operands.push(key);
        self.wait(Waiting::Dict { first }, Context::ARGUMENT);
        Ok(())
    }

    /// Whether the token is the dot of `Dict.key`, after a term that may be a dict.
    fn is_dict_dot(&mut self, term: Term) -> bool {
        let touches = |c: char| c.is_alphanumeric() || "_)}'".contains(c);
        self.token == Token::Name(".")
            && self.context.priority > 0
            && (term.is_var() || self.heap.is_dict(term) || self.heap.matches::<2>(term, atom::DOT).is_some())
            && self.lexer.text[..self.lexer.start].ends_with(touches)
            && self.lexer.peek().is_some_and(touches)
            && !self.operators.is_operator(self.heap.intern("."))
    }

    /// Whether the token after a prefix operator is its operand. If not, the operator is an atom.
    fn starts_operand(&mut self) -> bool {
        match self.token {
            Token::FullStop | Token::EndOfText | Token::Punct(')' | ']' | '}' | ',' | '|') => false,
            Token::Name(name) if self.lexer.peek() != Some('(') => {
                let name = self.heap.intern(name);
                let is = |fixity| self.operators.get(name, fixity).is_some();
                // In `dynamic owes/2` the operator is an atom, since what follows can only be infix.
                let is_operand = || match Lexer::new(self.lexer.text, self.lexer.position).next() {
                    Ok(Token::Name("/" | "//")) => true,
                    after => matches!(after, Ok(Token::FullStop | Token::Punct(')' | ']' | '}' | ',' | '|'))),
                };
                is(Fixity::Prefix) || !is(Fixity::Infix) || is_operand()
            }
            _ => true,
        }
    }

    /// Applies postfix operators to a term, and returns whether an infix operator then took it.
    fn infix(&mut self, term: &mut Term, priority: &mut u16) -> Parsed<bool> {
        if self.is_dict_dot(*term) {
            self.note_start(1);
            self.advance()?;
            self.has_dots = true;
            let waiting = Waiting::Operator { name: atom::DOT, priority: 0, first: self.operands.len() };
            self.operands.push(*term);
            self.wait(waiting, Context { priority: 0, ..self.context });
            return Ok(true);
        }
        loop {
            let name = match &self.token {
                Token::Name(name) => self.heap.intern(name),
                Token::QuotedName(name) if name != "," && name != "|" => self.heap.intern(name),
                Token::Punct(',') if !self.context.comma_separates => atom::COMMA,
                Token::Punct('|') if !self.context.bar_separates => atom::BAR,
                _ => return Ok(false),
            };
            let fitting = |fixity| {
                let op = self.operators.get(name, fixity)?;
                (op.priority <= self.context.priority && *priority <= op.left()).then_some(op)
            };
            let (infix, postfix) = (fitting(Fixity::Infix), fitting(Fixity::Postfix));
            if infix.or(postfix).is_none() {
                return Ok(false);
            }
            self.note_start(1);
            self.advance()?;
            if let Some(op) = infix.filter(|_| postfix.is_none() || self.starts_operand()) {
                let waiting = Waiting::Operator { name, priority: op.priority, first: self.operands.len() };
                self.operands.push(*term);
                self.wait(waiting, Context { priority: op.right(), ..self.context });
                return Ok(true);
            }
            *term = self.heap.compound(name, &[*term]);
            self.note_end(*term);
            *priority = postfix.map_or(0, |op| op.priority);
        }
    }

    /// Gives a finished term to the construct that waits for it. Returns the construct's own term
    /// and priority, unless it needs more.
    fn resume(&mut self, waiting: Waiting, term: Term) -> Parsed<Option<(Term, u16)>> {
        let punct = if let Token::Punct(punct) = self.token { punct } else { ' ' };
        let more = match (&waiting, punct) {
            (&Waiting::Arguments { name, first }, ',') => {
                Some((Waiting::Arguments { name, first }, Context::ARGUMENT))
            }
            (&Waiting::Items { first }, ',') => Some((Waiting::Items { first }, Context::ITEM)),
            (&Waiting::Items { first }, '|') => Some((Waiting::Tail { first }, Context::ITEM)),
            _ => None,
        };
        if let Some((waiting, inner)) = more {
            self.operands.push(term);
            self.wait(waiting, inner);
            self.advance()?;
            return Ok(None);
        }
        let finished = match (waiting, punct) {
            (Waiting::Operator { name, priority, first }, _) => {
                return Ok(Some((self.compound(name, first, term), priority)));
            }
            (Waiting::Arguments { name, first }, ')') => self.compound(name, first, term),
            (Waiting::Items { first }, ']') => {
                self.operands.push(term);
                self.list(first, Term::NIL)
            }
            (Waiting::Tail { first }, ']') => self.list(first, term),
            (Waiting::Parenthesis, ')') => term,
            (Waiting::Dict { first }, ',') => {
                self.operands.push(term);
                self.advance()?;
                return self.dict_key(first).map(|()| None);
            }
            (Waiting::Dict { first }, '}') => {
                self.operands.push(term);
                let parts = self.operands.split_off(first);
                let pairs = parts[1..].chunks(2).map(|pair| (pair[0], pair[1])).collect();
                self.heap
                    .new_dict(parts[0], pairs)
                    .map_err(|_| SyntaxError::new("duplicate_key", self.lexer.start))?
            }
            (Waiting::Braces, '}') => self.heap.compound(atom::CURLY, &[term]),
            _ => return Err(self.unexpected("operator_expected")),
        };
        self.advance()?;
        Ok(Some((finished, 0)))
    }

    fn compound(&mut self, name: Atom, first: usize, last: Term) -> Term {
        self.operands.push(last);
        let term = self.heap.compound(name, &self.operands[first..]);
        self.operands.truncate(first);
        term
    }

    fn list(&mut self, first: usize, tail: Term) -> Term {
        let list = self.heap.list_with_tail(&self.operands[first..], tail);
        self.operands.truncate(first);
        list
    }

    fn variable(&mut self, name: &str) -> Term {
        if name == "_" {
            return self.heap.new_var();
        }
        let name = self.heap.intern(name);
        let index = *self.variable_index.entry(name).or_insert_with(|| {
            self.variables.push(NamedVariable { name, var: self.heap.new_var(), occurrences: 0 });
            self.variables.len() - 1
        });
        self.variables[index].occurrences += 1;
        self.variables[index].var
    }

    fn text(&mut self, text: &str, style: DoubleQuotes) -> Term {
        match style {
            DoubleQuotes::String => self.heap.new_string(text),
            DoubleQuotes::Codes => self.heap.list_of(text.chars().map(|c| c as usize)),
            DoubleQuotes::Chars => self.heap.list_of(text.chars()),
            DoubleQuotes::Atom => self.heap.term(text),
        }
    }

    /// The error for the current token, with a hint where its cause can be guessed.
    fn unexpected(&mut self, kind: &'static str) -> SyntaxError {
        let is_infix = match self.token {
            Token::Name(name) => self.operators.get(self.heap.intern(name), Fixity::Infix).is_some(),
            _ => false,
        };
        explain(kind, &self.lexer, &self.token, is_infix)
    }
}
