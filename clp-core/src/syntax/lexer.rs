//! The tokenizer.

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::spelling::{is_alphanumeric, is_symbol, pasted_fix, starts_variable};
use crate::term::Number;

/// Why a text is no term.
#[derive(Debug)]
pub(crate) struct SyntaxError {
    /// The argument of `syntax_error/1`.
    pub kind: &'static str,
    /// The byte offset in the text.
    pub position: usize,
    /// How to mend it, where the cause is a known one.
    pub hint: Option<String>,
}

impl SyntaxError {
    pub(super) fn new(kind: &'static str, position: usize) -> Self {
        Self { kind, position, hint: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    QuotedName(Cow<'a, str>),
    Variable(&'a str),
    Number(Number),
    String(Cow<'a, str>),
    BackQuoted(Cow<'a, str>),
    /// One of `( ) [ ] { } , |`.
    Punct(char),
    FullStop,
    EndOfText,
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub position: usize,
    /// Where the last token began.
    pub start: usize,
}

type Lexed<T> = Result<T, SyntaxError>;

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, position: usize) -> Self {
        Self { text, position, start: position }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.position)? {
            byte @ ..128 => Some(byte.into()),
            _ => self.rest().chars().next(),
        }
    }

    fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.position += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    #[inline]
    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let start = self.position;
        while let Some(c) = self.peek().filter(|&c| test(c)) {
            self.position += c.len_utf8();
        }
        &self.text[start..self.position]
    }

    fn digit_at(&self, offset: usize, radix: u32) -> bool {
        self.text.as_bytes().get(self.position + offset).is_some_and(|&b| char::from(b).is_digit(radix))
    }

    fn error<T>(&self, kind: &'static str) -> Lexed<T> {
        Err(SyntaxError::new(kind, self.start))
    }

    fn skip_layout(&mut self) -> Lexed<()> {
        loop {
            self.take_while(char::is_whitespace);
            self.start = self.position;
            if self.peek() == Some('%') {
                self.position += self.rest().find('\n').unwrap_or(self.rest().len());
            } else if self.eat("/*") {
                let Some(end) = self.rest().find("*/") else {
                    self.position = self.text.len();
                    return self.error("end_of_file_in_block_comment");
                };
                self.position += end + 2;
            } else {
                return Ok(());
            }
        }
    }

    /// The next token. After an error the lexer has moved on, so that it can be called again.
    pub fn next(&mut self) -> Lexed<Token<'a>> {
        self.skip_layout()?;
        let Some(c) = self.peek() else { return Ok(Token::EndOfText) };
        if c.is_ascii_digit() {
            return self.number().map(Token::Number);
        }
        if is_alphanumeric(c) {
            let word = self.take_while(is_alphanumeric);
            return Ok(if starts_variable(c) { Token::Variable(word) } else { Token::Name(word) });
        }
        if is_symbol(c) {
            let symbols = self.take_while(is_symbol);
            let ends = symbols == "." && self.peek().is_none_or(|c| c.is_whitespace() || c == '%');
            return Ok(if ends { Token::FullStop } else { Token::Name(symbols) });
        }
        self.bump();
        match c {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Ok(Token::Punct(c)),
            '!' | ';' => Ok(Token::Name(&self.text[self.start..self.position])),
            '\'' => self.quoted(c).map(Token::QuotedName),
            '"' => self.quoted(c).map(Token::String),
            '`' => self.quoted(c).map(Token::BackQuoted),
            _ => {
                let fix = pasted_fix(c).unwrap_or("cannot stand outside quotes");
                let hint = Some(format!("{} (U+{:04X}) {fix}", c.escape_debug(), c as u32));
                Err(SyntaxError { kind: "illegal_character", position: self.start, hint })
            }
        }
    }

    /// Skips to just after the next full stop. Returns whether there was one.
    pub fn skip_clause(&mut self) -> bool {
        loop {
            match self.next() {
                Ok(Token::FullStop) => return true,
                Ok(Token::EndOfText) => return false,
                _ => {}
            }
        }
    }

    fn quoted(&mut self, quote: char) -> Lexed<Cow<'a, str>> {
        let plain = |c: char| c != quote && c != '\\';
        let mut text = Cow::Borrowed(self.take_while(plain));
        let mut fault = None;
        loop {
            match self.bump() {
                None => return self.error("end_of_file_in_quoted"),
                Some('\\') => match self.escape() {
                    Ok(c) => text.to_mut().extend(c),
                    Err(error) => fault = fault.or(Some(error)),
                },
                Some(_) if self.peek() == Some(quote) => text.to_mut().extend(self.bump()),
                Some(_) => return fault.map_or(Ok(text), Err),
            }
            text.to_mut().push_str(self.take_while(plain));
        }
    }

    /// The character that follows a backslash, if it stands for one.
    fn escape(&mut self) -> Lexed<Option<char>> {
        let undefined = SyntaxError::new("undefined_char_escape", self.position - 1);
        let (digits, radix) = if self.digit_at(0, 8) {
            (self.take_while(|c| c.is_digit(8)), 8)
        } else if self.eat("x") {
            (self.take_while(|c| c.is_ascii_hexdigit()), 16)
        } else {
            return Ok(Some(match self.bump() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('r') => '\r',
                Some('a') => '\x07',
                Some('b') => '\x08',
                Some('f') => '\x0c',
                Some('v') => '\x0b',
                Some('e') => '\x1b',
                Some('s') => ' ',
                Some(c @ ('\\' | '\'' | '"' | '`')) => c,
                Some('\n') => return Ok(None),
                Some('c') => {
                    self.take_while(char::is_whitespace);
                    return Ok(None);
                }
                Some(c @ ('u' | 'U')) => {
                    let digits = self.rest().get(..if c == 'u' { 4 } else { 8 }).unwrap_or("");
                    let code =
                        u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or(undefined)?;
                    self.position += digits.len();
                    code
                }
                _ => return Err(undefined),
            }));
        };
        self.eat("\\");
        u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).map(Some).ok_or(undefined)
    }

    /// An integer, whose digits may be grouped by underscores, or in threes by single spaces.
    fn integer(&mut self, radix: u32) -> Lexed<Number> {
        let mut digits = Cow::Borrowed(self.take_while(|c| c.is_digit(radix)));
        while match self.peek() {
            Some('_') => self.digit_at(1, radix),
            Some(' ') => radix == 10 && (1..=4).all(|at| self.digit_at(at, 10) == (at < 4)),
            _ => false,
        } {
            self.bump();
            digits.to_mut().push_str(self.take_while(|c| c.is_digit(radix)));
        }
        match i64::from_str_radix(&digits, radix) {
            Ok(value) => Ok(Number::Int(value)),
            Err(_) => IBig::from_str_radix(&digits, radix).map(Number::Big).or(self.error("illegal_number")),
        }
    }

    fn number(&mut self) -> Lexed<Number> {
        let start = self.position;
        if self.eat("0'") {
            let c = match self.bump() {
                Some('\\') => self.escape()?,
                Some('\'') => Some('\'').inspect(|_| _ = self.eat("'")),
                other => other,
            };
            return c.map_or(self.error("illegal_number"), |c| Ok(Number::Int(c as i64)));
        }
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if self.digit_at(2, radix) && self.eat(prefix) {
                return self.integer(radix);
            }
        }
        let whole = self.integer(10)?;
        if let Number::Int(radix @ 2..=36) = whole
            && self.digit_at(1, radix as u32)
            && self.eat("'")
        {
            return self.integer(radix as u32);
        }
        if self.digit_at(1, 10) && self.eat("r") {
            return match (whole.into_big(), self.integer(10)?.into_big()) {
                (Some(above), Some(below)) if !below.is_zero() => {
                    Ok(RBig::from_parts_signed(above, below).into())
                }
                _ => self.error("illegal_number"),
            };
        }
        let end_of_whole = self.position;
        if self.digit_at(1, 10) && self.eat(".") {
            self.take_while(|c| c.is_ascii_digit());
            if self.eat("Inf") {
                return Ok(Number::Float(f64::INFINITY));
            } else if self.eat("NaN") {
                return Ok(Number::Float(f64::NAN));
            }
        }
        if let [b'e' | b'E', next, ..] = self.rest().as_bytes() {
            let marks = 1 + usize::from(matches!(next, b'+' | b'-'));
            if self.digit_at(marks, 10) {
                self.position += marks;
                self.take_while(|c| c.is_ascii_digit());
            }
        }
        if self.position == end_of_whole {
            return Ok(whole);
        }
        let value = self.text[start..self.position].parse().ok().filter(|value: &f64| value.is_finite());
        value.map_or(self.error("illegal_number"), |value| Ok(Number::Float(value)))
    }
}

pub(super) fn negated(number: Number) -> Number {
    match number {
        Number::Int(value) => Number::Int(-value),
        Number::Big(value) => (-value).into(),
        Number::Float(value) => Number::Float(-value),
        Number::Ratio(value) => (-*value).into(),
    }
}

/// The number that a whole text spells, with an optional sign.
pub(crate) fn parse_number(text: &str) -> Option<Number> {
    let mut lexer = Lexer::new(text, 0);
    let negative = lexer.eat("-");
    if !negative {
        lexer.eat("+");
    }
    let number = lexer.digit_at(0, 10).then(|| lexer.number().ok())??;
    lexer.rest().is_empty().then(|| if negative { negated(number) } else { number })
}

/// The length in bytes of a text's first clause or query, if the text reaches its full stop.
pub fn clause_length(text: &str) -> Option<usize> {
    let mut lexer = Lexer::new(text, 0);
    lexer.skip_clause().then_some(lexer.position)
}

/// The bytes of each query among a text's clauses. One starts with a `?-` after a full stop or at the start of a line,
/// and goes through its own full stop, or else up to the next query or the end.
pub fn queries(text: &str) -> Vec<std::ops::Range<usize>> {
    let (mut lexer, mut found, mut open, mut follows_stop) = (Lexer::new(text, 0), Vec::new(), None, true);
    loop {
        let token = lexer.next().ok();
        let starts_line = || text[..lexer.start].trim_end_matches([' ', '\t']).ends_with('\n');
        match token {
            Some(Token::Name(name)) if name.starts_with("?-") && (follows_stop || starts_line()) => {
                found.extend(open.replace(lexer.start).map(|start| start..lexer.start));
            }
            Some(Token::FullStop | Token::EndOfText) => {
                found.extend(open.take().map(|start| start..lexer.position));
            }
            _ => {}
        }
        if token == Some(Token::EndOfText) {
            return found;
        }
        follows_stop = token == Some(Token::FullStop);
    }
}

/// Whether a text holds more than layout and comments.
pub fn has_tokens(text: &str) -> bool {
    !matches!(Lexer::new(text, 0).next(), Ok(Token::EndOfText))
}
