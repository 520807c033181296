//! Guesses the cause of a syntax error, and says how to mend it.

use super::Operators;
use super::lexer::{Lexer, SyntaxError, Token};

/// The error for a token that cannot stand where the lexer has just read it.
pub(super) fn explain(kind: &'static str, lexer: &Lexer, token: &Token, is_infix: bool) -> SyntaxError {
    let (before, mut error) = (&lexer.text[..lexer.start], SyntaxError::new(kind, lexer.start));
    let follows_term = kind == "operator_expected";
    let hint = match *token {
        Token::EndOfText => {
            (error.kind, error.position) = ("end_of_file", lexer.text.trim_end().len());
            if follows_term { "the last clause needs a full stop" } else { "the last term is unfinished" }
                .into()
        }
        Token::FullStop => {
            error.kind = "end_of_clause";
            "a term is unfinished, or a bracket is still open".into()
        }
        Token::Punct(close @ (')' | ']' | '}')) if follows_term => {
            format!("this {close} matches no opening bracket")
        }
        Token::Punct(close @ (')' | ']' | '}')) => format!("a term is missing before this {close}"),
        Token::Punct(',' | '|') => return error,
        Token::Punct('(') if before.ends_with(" not ") => "write \\+ Goal, or not(Goal) with no space".into(),
        Token::Punct('(') if before.ends_with(char::is_whitespace) => {
            "a name and its ( must have no space between them, and goals need a comma".into()
        }
        Token::Punct('(') => "only a name can take arguments, and a name starts with a small letter".into(),
        Token::Name(name) if is_infix => {
            error.kind = "operator_clash";
            match name {
                ":-" | "-->" => "is the full stop missing after the clause before?".into(),
                "=>" => "write >= to compare, or put brackets around the term on one side of =>".into(),
                _ => format!("put brackets around the term on one side of {name}"),
            }
        }
        Token::Name("!") if lexer.peek() == Some('=') => not_an_operator("!=", UNEQUAL),
        Token::Name(".") => "a full stop needs a space or a new line after it".into(),
        Token::Name(name) if Operators::belongs_to_sicstus(name) => {
            format!("{name} is SICStus Prolog's: {}", super::SICSTUS_HINT)
        }
        Token::Name(name) if Operators::belongs_to_clpfd(name) => {
            format!("{name} needs this line first: :- use_module(library(clpfd)).")
        }
        Token::Name("and") => "`and` is no operator in Prolog: write a comma between goals".into(),
        Token::Name("or") => "`or` is no operator in Prolog: write ; between alternatives".into(),
        _ if before.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next() == Some("not") => {
            "`not` is no operator in Prolog: write \\+ Goal".into()
        }
        Token::Name(name) => {
            meant_operator(name).map_or_else(|| missing(before), |meant| not_an_operator(name, meant))
        }
        _ => missing(before),
    };
    error.hint = Some(hint);
    error
}

/// What is likely to be missing between two terms.
fn missing(before: &str) -> String {
    if before.ends_with('\n') {
        "is the full stop missing after the clause before?".into()
    } else if before.trim_end_matches([' ', '\t']).ends_with('\n') {
        "is a comma or a full stop missing at the end of the line before?".into()
    } else {
        "is a comma or an operator missing before this?".into()
    }
}

fn not_an_operator(name: &str, meant: &str) -> String {
    format!("{name} is no operator in Prolog: write {meant}")
}

const UNEQUAL: &str = "=\\= for numbers or \\= for terms";

fn meant_operator(name: &str) -> Option<&'static str> {
    Some(match name {
        "<=" | "≤" | "⩽" => "=<",
        "≥" | "⩾" => ">=",
        "=/=" | "/=" | "<>" | "≠" => UNEQUAL,
        "#<=" | "#≤" => "#=<",
        "#≥" => "#>=",
        "#=>" => "#>= or #==>",
        "#/=" | "#<>" | "#=/=" | "#=\\=" | "#≠" => "#\\=",
        "#<=>" => "#<==>",
        "&&" | "&" | "∧" => "a comma",
        "∨" => ";",
        "<-" | "←" => ":-",
        "→" | "⟶" => "->, or --> in a grammar rule",
        "×" | "·" | "∗" => "*",
        "÷" => "/ or //",
        _ => return None,
    })
}

/// The likeliest cause of an error in the clause from `start`, which may lie before the place at which it shows.
pub(super) fn blame_earlier(text: &str, start: usize, error: SyntaxError) -> SyntaxError {
    let line_end = text[error.position..].find('\n').map_or(text.len(), |length| error.position + length + 1);
    let earlier =
        foreign_comment(text, start, error.position).or_else(|| split_neck(&text[..line_end], start));
    earlier.unwrap_or_else(|| blame_open_quote(text, start, error))
}

fn hinted(kind: &'static str, position: usize, hint: &str) -> Option<SyntaxError> {
    Some(SyntaxError { hint: Some(hint.into()), ..SyntaxError::new(kind, position) })
}

/// A `//` where no division can stand, up to `end`.
fn foreign_comment(text: &str, start: usize, end: usize) -> Option<SyntaxError> {
    let (mut lexer, mut follows_operand) = (Lexer::new(text, start), false);
    while lexer.position <= end {
        let token = lexer.next().ok().filter(|token| !matches!(token, Token::EndOfText | Token::FullStop))?;
        let starts_line = text[..lexer.start].trim_end_matches([' ', '\t']).ends_with('\n');
        let is_prose = lexer.peek().is_some_and(|next| next == ' ' || next.is_alphabetic());
        if matches!(token, Token::Name("//" | "///")) && is_prose && (!follows_operand || starts_line) {
            return hinted(
                "operator_expected",
                lexer.start,
                "a comment starts with % in Prolog, not with //",
            );
        }
        follows_operand = !matches!(token, Token::Punct(',') | Token::Name(":-" | ";" | "->" | "-->"));
    }
    None
}

/// A `: -` in place of the neck of the clause from `start`. Such a clause may well parse, as something else.
pub(crate) fn split_neck(text: &str, start: usize) -> Option<SyntaxError> {
    let (mut lexer, mut depth) = (Lexer::new(text, start), 0);
    loop {
        match lexer.next().ok()? {
            Token::Punct('(' | '[' | '{') => depth += 1,
            Token::Punct(')' | ']' | '}') => depth -= 1,
            Token::Name(":") if depth == 0 => {
                let rest =
                    text[lexer.position..].strip_prefix(' ')?.trim_start_matches(' ').strip_prefix('-')?;
                let is_neck = rest.starts_with(|next: char| next.is_whitespace() || next.is_alphabetic());
                return hinted("operator_expected", lexer.start, "write :- with no space in it")
                    .filter(|_| is_neck);
            }
            Token::EndOfText | Token::FullStop | Token::Name(":-" | "-->" | "=>") => return None,
            _ => {}
        }
    }
}

/// A quote that is not closed pairs with the next one, and the error shows lines later. If the clause
/// from `start` has quoted text that spans lines before the error, that is the likelier place.
fn blame_open_quote(text: &str, start: usize, mut error: SyntaxError) -> SyntaxError {
    let mut lexer = Lexer::new(text, start);
    while lexer.position <= error.position {
        let is_quoted = match lexer.next() {
            Ok(Token::EndOfText) => break,
            Ok(token) => matches!(token, Token::QuotedName(_) | Token::String(_) | Token::BackQuoted(_)),
            Err(error) => error.kind == "end_of_file_in_quoted",
        };
        let is_last =
            lexer.position >= error.position || text[lexer.position..error.position].trim().is_empty();
        let token = &text[lexer.start..lexer.position];
        let line = token.lines().next().unwrap_or_default();
        if is_quoted && is_last && (line.len() < token.len() || error.kind == "end_of_file_in_quoted") {
            let fix = match line.chars().find(|c| "’”".contains(*c)) {
                Some(curly) => format!(
                    "{curly} (U+{:04X}) is a curly quote: write {} instead",
                    curly as u32,
                    &token[..1]
                ),
                None => format!("is the closing {} missing on this line?", &token[..1]),
            };
            (error.position, error.hint) = (lexer.start, Some(fix));
            break;
        }
    }
    error
}
