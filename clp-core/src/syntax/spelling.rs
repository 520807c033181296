//! Classes of characters, and how atoms, strings and numbers are spelled.

use std::fmt::Write;

use crate::term::Number;

pub(super) fn is_alphanumeric(c: char) -> bool {
    c == '_' || c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c)
}

pub(super) fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase()
}

pub(crate) fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        return matches!(
            c,
            '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~'
        );
    }
    !(is_alphanumeric(c) || c.is_whitespace() || c.is_control() || pasted_fix(c).is_some())
}

/// For a character that word processors put in place of Prolog's, what to say about it.
pub(super) fn pasted_fix(c: char) -> Option<&'static str> {
    Some(match c {
        '‘' | '’' | '´' | '‚' | '′' => "is a curly quote: write ' instead",
        '“' | '”' | '„' => "is a curly quote: write \" instead",
        '−' => "is a typographic minus sign: write - instead",
        '–' | '—' | '‐' | '‑' | '‒' => "is a dash: write - instead",
        '…' => "is an ellipsis: write .. for a range",
        '\u{200b}' | '\u{feff}' | '\u{ad}' => "is an invisible character: delete it",
        _ => return None,
    })
}

pub(super) fn needs_quotes(name: &str) -> bool {
    let Some(first) = name.chars().next() else { return true };
    if first.is_alphabetic() && !starts_variable(first) {
        return !name.chars().all(is_alphanumeric);
    }
    let symbolic = name.chars().all(is_symbol) && name != "." && !name.starts_with("/*");
    !(symbolic || matches!(name, "!" | ";" | "{}"))
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for c in text.chars() {
        match c {
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            '\x07' => out.push_str("\\a"),
            '\x08' => out.push_str("\\b"),
            '\x0b' => out.push_str("\\v"),
            '\x0c' => out.push_str("\\f"),
            _ if c == quote => out.extend(['\\', quote]),
            _ if c.is_control() => _ = write!(out, "\\x{:X}\\", c as u32),
            _ => out.push(c),
        }
    }
    out.push(quote);
    out
}

/// The name that `'$VAR'(index)` stands for: `A` to `Z`, then `A1` and so on.
pub(crate) fn variable_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

/// The shortest text that reads back as the same number.
pub(crate) fn number_text(number: &Number) -> String {
    match *number {
        Number::Int(value) => value.to_string(),
        Number::Big(ref value) => value.to_string(),
        Number::Ratio(ref value) => format!("{}r{}", value.numerator(), value.denominator()),
        Number::Float(value) if value.is_nan() => "1.5NaN".into(),
        Number::Float(value) if value.is_infinite() => format!("{:.1}Inf", value.signum()),
        Number::Float(value) => {
            let with_point =
                |digits: &str| format!("{digits}{}", if digits.contains('.') { "" } else { ".0" });
            if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
                return with_point(&value.to_string());
            }
            let scientific = format!("{value:e}");
            let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
            format!("{}e{}{exponent}", with_point(digits), if exponent.starts_with('-') { "" } else { "+" })
        }
    }
}
