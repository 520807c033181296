//! Terms as text, and text as terms.

use std::rc::Rc;

use super::Machine;
use crate::syntax::{number_text, parse_number};
use crate::term::error::{Error, Res, check_text};
use crate::term::{Tag, Term};

/// The forms that a text can take as a term.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Atom,
    String,
    Codes,
    Chars,
    /// A number, or else a syntax error.
    Number,
    /// A number, or else an atom.
    Name,
}

impl Machine {
    /// The text of an atomic term.
    pub fn text(&self, term: Term) -> Res<Rc<str>> {
        if let Some(name) = term.as_atom() {
            return Ok(self.heap.name(name).clone());
        }
        let text =
            self.heap.number(term).map(|number| number_text(&number)).or_else(|| self.heap.string(term));
        text.map(Rc::from).ok_or_else(|| Error::expected("atom", term))
    }

    /// The text of an atomic term or of a list of codes or characters.
    pub fn any_text(&self, term: Term) -> Res<Rc<str>> {
        if term.is(Tag::List) || term == Term::NIL { self.list_text(term) } else { self.text(term) }
    }

    /// The count of characters in any text. For an atom or a string it is known.
    pub fn text_length(&self, term: Term) -> Res<usize> {
        let known = term.as_atom().filter(|_| term != Term::NIL).map(|name| self.heap.atoms.length(name));
        known.or(self.heap.string_length(term)).map_or_else(|| Ok(self.any_text(term)?.chars().count()), Ok)
    }

    /// Some characters of an atomic term, if it has them all. Only in an atom beyond ASCII are they sought.
    pub fn text_part(&self, term: Term, range: std::ops::Range<usize>) -> Res<Option<String>> {
        if self.heap.is_string(term) {
            return Ok(self.heap.substring(term, range));
        }
        let text = self.text(term)?;
        if term.as_atom().is_some_and(|name| self.heap.atoms.length(name) == text.len()) {
            return Ok(text.get(range).map(String::from));
        }
        let part: String = text.chars().skip(range.start).take(range.len()).collect();
        Ok((part.chars().count() == range.len()).then_some(part))
    }

    pub fn list_text(&self, list: Term) -> Res<Rc<str>> {
        let items = self.heap.items(list)?;
        let are_codes = items.first().is_some_and(|first| first.is(Tag::Int));
        let chars =
            items.into_iter().map(|item| if are_codes { self.code_char(item) } else { self.atom_char(item) });
        Ok(chars.collect::<Res<String>>()?.into())
    }

    pub fn atom_char(&self, term: Term) -> Res<char> {
        let only = term.as_atom().and_then(|name| self.heap.name(name).parse().ok());
        only.ok_or_else(|| Error::expected("character", term))
    }

    pub fn code_char(&self, term: Term) -> Res<char> {
        let code = u32::try_from(self.heap.expect_int(term)?).ok();
        code.and_then(char::from_u32).ok_or_else(|| Error::representation("character_code"))
    }

    pub fn text_term(&mut self, text: &str, form: Form) -> Res<Term> {
        check_text(text.len())?;
        match form {
            Form::Atom | Form::Name => self.make_room_for_atom(text)?,
            Form::String => self.heap.reserve(text.len() / if text.is_ascii() { 8 } else { 2 })?,
            Form::Codes | Form::Chars => self.heap.reserve(2 * text.len())?,
            Form::Number => {}
        }
        Ok(match form {
            Form::Atom => Term::atom(self.heap.atoms.intern_transient(text)),
            Form::String => self.heap.new_string(text),
            Form::Codes => self.heap.list_of(text.chars().map(|c| c as usize)),
            Form::Chars => self.heap.list_of(text.chars()),
            Form::Number => self
                .heap
                .term(parse_number(text.trim_start()).ok_or_else(|| Error::syntax("illegal_number"))?),
            Form::Name => match parse_number(text) {
                Some(number) => self.heap.term(number),
                None => Term::atom(self.heap.atoms.intern_transient(text)),
            },
        })
    }

    /// An atom that exists already needs none.
    fn make_room_for_atom(&mut self, text: &str) -> Res<()> {
        self.make_room(text.len())
            .or_else(|error| if self.heap.atoms.contains(text) { Ok(()) } else { Err(error) })
    }

    pub fn answer_text(&mut self, term: Term, text: &str, form: Form) -> Res<bool> {
        let value = self.text_term(text, form)?;
        Ok(self.heap.unify(term, value))
    }
}
