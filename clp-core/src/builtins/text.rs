//! Atoms, strings, characters and numbers as text.

use std::fmt::Write;

use crate::machine::{Builtin, Form, Machine, control, det};
use crate::syntax::{is_symbol, parse_number};
use crate::term::error::{Error, Res, check_text};
use crate::term::{ListEnd, Term};

pub(super) const BUILTINS: &[Builtin] = &[
    det("atom_codes", 2, |m, a| convert(m, a, Form::Atom, Form::Codes)),
    det("atom_chars", 2, |m, a| convert(m, a, Form::Atom, Form::Chars)),
    det("number_codes", 2, |m, a| convert(m, a, Form::Number, Form::Codes)),
    det("number_chars", 2, |m, a| convert(m, a, Form::Number, Form::Chars)),
    det("name", 2, |m, a| convert(m, a, Form::Name, Form::Codes)),
    det("atom_string", 2, |m, a| convert(m, a, Form::Atom, Form::String)),
    det("string_codes", 2, |m, a| convert(m, a, Form::String, Form::Codes)),
    det("string_chars", 2, |m, a| convert(m, a, Form::String, Form::Chars)),
    det("string_to_atom", 2, |m, a| convert(m, a, Form::String, Form::Atom)),
    det("text_to_string", 2, |m, a| m.answer_text(a[1], &m.any_text(a[0])?, Form::String)),
    det("char_code", 2, |m, a| match a[0].is_var() {
        true => m.heap.answer(a[0], m.code_char(a[1])?),
        false if a[1].is_var() => m.heap.answer(a[1], m.atom_char(a[0])? as usize),
        false => Ok(m.atom_char(a[0])? == m.code_char(a[1])?),
    }),
    det("atom_length", 2, |m, a| {
        length(m, m.text_length(a[0]).map_err(|_| Error::expected("text", a[0]))?, a[1])
    }),
    det("string_length", 2, |m, a| length(m, m.text_length(a[0])?, a[1])),
    det("atom_number", 2, |m, a| match a[0].is_var() {
        true => m.answer_text(a[0], &m.text(a[1])?, Form::Atom),
        false if m.heap.is_number(a[0]) => Err(Error::type_of("atom", a[0])),
        false => parse_number(&m.text(a[0])?).map_or(Ok(false), |number| m.heap.answer(a[1], number)),
    }),
    det("number_string", 2, |m, a| match a[1].is_var() {
        true => m.answer_text(a[1], &m.text(a[0])?, Form::String),
        false => {
            parse_number(m.any_text(a[1])?.trim()).map_or(Ok(false), |number| m.heap.answer(a[0], number))
        }
    }),
    det("upcase_atom", 2, |m, a| m.answer_text(a[1], &m.text(a[0])?.to_uppercase(), Form::Atom)),
    det("downcase_atom", 2, |m, a| m.answer_text(a[1], &m.text(a[0])?.to_lowercase(), Form::Atom)),
    det("string_upper", 2, |m, a| m.answer_text(a[1], &m.any_text(a[0])?.to_uppercase(), Form::String)),
    det("string_lower", 2, |m, a| m.answer_text(a[1], &m.any_text(a[0])?.to_lowercase(), Form::String)),
    det("string_code", 3, |m, a| {
        let Some(index) = m.heap.expect_count(a[0])?.checked_sub(1) else {
            return m.text_length(a[1]).map(|_| false);
        };
        let found = match a[1].is_atomic() && a[1] != Term::NIL {
            true => m.text_part(a[1], index..index + 1)?.and_then(|part| part.chars().next()),
            false => m.any_text(a[1])?.chars().nth(index),
        };
        found.map_or(Ok(false), |c| m.heap.answer(a[2], c as usize))
    }),
    // `'$join'(Items, Separator, Form, Text)`.
    det("$join", 4, |m, a| {
        let joined = joined(m, &m.heap.items(a[0])?, &m.text(a[1])?)?;
        same_text(m, a[3], &joined, a[2])
    }),
    control("atom_concat", 3, |m| {
        let ([left, right, whole], form) =
            ([0, 1, 2].map(|at| m.arg(at)), Term::atom(crate::term::atom::ATOM));
        if left.is_var() || right.is_var() {
            return m.call_library("concat_", &[form, left, right, whole]);
        }
        let joined = joined(m, &[left, right], "")?;
        same_text(m, whole, &joined, form).map(Into::into)
    }),
    // `'$split'(Text, Separator, Atoms)`.
    det("$split", 3, |m, a| {
        let (text, separator) = (m.text(a[0])?, m.text(a[1])?);
        m.heap.reserve(2 * text.matches(&*separator).count())?;
        let parts =
            text.split(&*separator).map(|part| m.text_term(part, Form::Atom)).collect::<Res<Vec<_>>>()?;
        m.heap.answer(a[2], parts)
    }),
    // `'$slice'(Text, Before, Length, Form, Part)`.
    det("$slice", 5, |m, a| {
        let (before, length) = (m.heap.expect_count(a[1])?, m.heap.expect_count(a[2])?);
        m.text_part(a[0], before..before + length)?.map_or(Ok(false), |part| same_text(m, a[4], &part, a[3]))
    }),
    det("$occurrences", 5, occurrences),
    det("split_string", 4, split_string),
    // `'$char_class'(Code, Class)`.
    det("$char_class", 2, |m, a| {
        let Some(c) = u32::try_from(m.heap.expect_int(a[0])?).ok().and_then(char::from_u32) else {
            return Ok(false);
        };
        Ok(match &*m.heap.expect_name(a[1])? {
            "alnum" => c.is_alphanumeric(),
            "alpha" => c.is_alphabetic(),
            "csym" | "prolog_identifier_continue" => c.is_alphanumeric() || c == '_',
            "csymf" => c.is_alphabetic() || c == '_',
            "ascii" => c.is_ascii(),
            "white" => matches!(c, ' ' | '\t'),
            "cntrl" => c.is_control(),
            "digit" => c.is_ascii_digit(),
            "space" => c.is_whitespace(),
            "lower" | "prolog_atom_start" => c.is_lowercase(),
            "upper" => c.is_uppercase(),
            "prolog_var_start" => c.is_uppercase() || c == '_',
            "prolog_symbol" => is_symbol(c),
            "punct" => !(c.is_alphanumeric() || c.is_whitespace() || c.is_control()),
            "graph" => !(c.is_whitespace() || c.is_control()),
            "print" => !c.is_control(),
            "end_of_line" => matches!(c, '\n' | '\r'),
            "newline" => c == '\n',
            "period" => matches!(c, '.' | '!' | '?'),
            "quote" => matches!(c, '\'' | '"' | '`'),
            "paren" => "()[]{}".contains(c),
            "end_of_file" => false,
            _ => return Err(Error::domain("char_type", a[1])),
        })
    }),
];

fn joined(m: &Machine, items: &[Term], separator: &str) -> Res<String> {
    let mut joined = String::with_capacity(32);
    for (index, &item) in items.iter().enumerate() {
        joined += if index == 0 { "" } else { separator };
        if let Some(value) = item.as_int() {
            _ = write!(joined, "{value}");
            check_text(joined.len())?;
            continue;
        }
        let part = m.text(item).map_err(|_| Error::expected("text", item))?;
        check_text(joined.len() + part.len())?;
        joined += &part;
    }
    Ok(joined)
}

/// `(Text, Part, From, Offsets, Next)`: the places of a part in one stretch of a text, and where the next stretch
/// starts, or `[]`. Stretches double, so the work for the first place does not depend on the rest of the text.
fn occurrences(m: &mut Machine, a: &[Term]) -> Res<bool> {
    const FIRST_STRETCH: usize = 256;
    let size = if a[0] == Term::NIL { m.text(a[0])?.len() } else { m.text_length(a[0])? };
    let (part, from) = (m.text(a[1])?, m.heap.expect_count(a[2])?);
    let next = from + from.max(FIRST_STRETCH);
    let text = m.text_part(a[0], from.min(size)..size.min(next + part.len()))?.unwrap_or_default();
    let starts = (from..next).zip(text.char_indices().map(|(at, _)| at).chain([text.len()]));
    let matches = |at: usize| {
        text.len() - at >= part.len() && text[at..].bytes().zip(part.bytes()).all(|(a, b)| a == b)
    };
    let offsets: Vec<Term> =
        starts.filter(|&(_, at)| matches(at)).map(|(offset, _)| Term::index(offset)).collect();
    m.heap.reserve(2 * offsets.len())?;
    Ok(m.heap.answer(a[3], offsets)?
        && m.heap.unify(a[4], if next > size { Term::NIL } else { Term::index(next) }))
}

/// Relates two forms of one text, in whichever direction is known.
fn convert(m: &mut Machine, a: &[Term], left: Form, right: Form) -> Res<bool> {
    let is_number = matches!(left, Form::Number);
    if is_number && !a[0].is_var() && !m.heap.is_number(a[0]) {
        return Err(Error::type_of("number", a[0]));
    }
    let is_list = m.heap.list_length(a[1]).1 == ListEnd::Nil;
    if a[0].is_var() || is_number && is_list && m.heap.is_ground(a[1]) {
        let wants_list = matches!(right, Form::Codes | Form::Chars) && !m.heap.is_string(a[1]);
        let text = if wants_list { m.list_text(a[1])? } else { m.any_text(a[1])? };
        return m.answer_text(a[0], &text, left);
    }
    let text = if matches!(left, Form::String) || matches!(right, Form::String) {
        m.any_text(a[0])?
    } else {
        m.text(a[0])?
    };
    if a[1].is_atomic() && a[1] != Term::NIL {
        return Ok(m.text(a[1])? == text);
    }
    m.answer_text(a[1], &text, right)
}

fn length(m: &mut Machine, count: usize, length: Term) -> Res<bool> {
    if !length.is_var() {
        m.heap.expect_int(length)?;
    }
    m.heap.answer(length, count)
}

/// Binds a variable to a text as an `atom` or a `string`. Any other term is compared as text.
fn same_text(m: &mut Machine, term: Term, text: &str, form: Term) -> Res<bool> {
    if !term.is_var() {
        return Ok(&*m.text(term)? == text);
    }
    let is_atom = form.as_atom() == Some(crate::term::atom::ATOM);
    m.answer_text(term, text, if is_atom { Form::Atom } else { Form::String })
}

fn split_string(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let (text, separators, padding) = (m.any_text(a[0])?, m.any_text(a[1])?, m.any_text(a[2])?);
    let is_padding = |c: char| padding.contains(c);
    if !separators.is_empty() {
        m.heap.reserve(4 * text.matches(|c| separators.contains(c)).count())?;
    }
    // A separator that is padding takes the padding after it along, so such separators merge.
    let (mut rest, mut parts) = (text.trim_matches(is_padding), Vec::new());
    loop {
        let (part, separator) = split_at_any(rest, &separators);
        parts.push(m.heap.new_string(part.trim_matches(is_padding)));
        let Some(separator) = separator else { return m.heap.answer(a[3], parts) };
        rest = &rest[part.len() + separator.len_utf8()..];
        rest = if is_padding(separator) { rest.trim_start_matches(is_padding) } else { rest };
    }
}

/// The text before the first of some separators, and that one.
pub(super) fn split_at_any<'a>(text: &'a str, separators: &str) -> (&'a str, Option<char>) {
    let at = match *separators.as_bytes() {
        [] => None,
        [only] => memchr::memchr(only, text.as_bytes()),
        _ => text.find(|c| separators.contains(c)),
    };
    at.map_or((text, None), |at| (&text[..at], text[at..].chars().next()))
}
