//! Says in plain words why a text does not parse.

use pest::Parser as _;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::{Builder, Grammar, Rule, too_deep};
use crate::error::Fault;

const STRAIGHT_QUOTE: &str = "write a straight quote `\"` in place of the curly one";

/// What other languages and word processors write, and what to write instead.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["&&", "&"], "write `/\\` for \"and\""),
    (&["||"], "write `\\/` for \"or\""),
    (&["=/=", "\\=", "<>"], "write `!=` for \"not equal\""),
    (&["!"], "write `not` to negate"),
    (&["“", "”", "„"], STRAIGHT_QUOTE),
    (&["‘", "’"], "write a straight quote in place of the curly one: `\"` for a string"),
    (&["−", "–", "—"], "write a plain minus `-` in place of the dash"),
    (&["×", "·"], "write `*` to multiply"),
    (&["÷"], "write `div` or `/` to divide"),
    (&["∀"], "write `forall(i in S)(…)`"),
    (&["∃"], "write `exists(i in S)(…)`"),
    (&["∑", "Σ"], "write `sum(i in S)(…)`"),
    (&["…"], "write `..` for a range"),
    (&["#\\="], "a constraint has no `#`: write `!=`"),
    (&["#=<"], "a constraint has no `#`: write `<=`"),
    (&["#>="], "a constraint has no `#`: write `>=`"),
    (&["#<==>"], "a constraint has no `#`: write `<->`"),
    (&["#==>"], "a constraint has no `#`: write `->`"),
    (&["#/\\"], "a constraint has no `#`: write `/\\`"),
    (&["#\\/"], "a constraint has no `#`: write `\\/`"),
    (&["#>"], "a constraint has no `#`: write `>`"),
    (&["#<"], "a constraint has no `#`: write `<`"),
    (&["#="], "a constraint has no `#`: write `=`"),
    (&["//", "#"], "a comment starts with `%`"),
    (&["=>"], "write `->` for \"implies\", or `>=` for \"at least\""),
    (&["=<"], "write `<=` for \"at most\""),
];

pub(super) const ITEM_WORDS: &[&str] = &[
    "constraint",
    "solve",
    "output",
    "var",
    "par",
    "int",
    "bool",
    "float",
    "string",
    "set",
    "array",
    "enum",
    "include",
    "predicate",
    "function",
    "test",
    "annotation",
    "type",
    "any",
    "opt",
];

pub(super) fn explain(error: &Error<Rule>, text: &str, builder: &Builder) -> Fault {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives: expected, .. } = &error.variant else {
        return too_deep().at(builder.span_of(at, at));
    };
    let (before, after) = text.split_at(at);
    // The first character of a foreign operator may have passed for one of ours.
    let starts = [at, at.saturating_sub(1)].into_iter().filter(|&start| text.is_char_boundary(start));
    for start in starts {
        for (spellings, hint) in FOREIGN {
            let reaches = |it: &&&str| text[start..].starts_with(**it) && start + it.len() > at;
            if let Some(found) = spellings.iter().find(reaches) {
                let span = builder.span_of(start, start + found.len());
                return Fault::new(format!("syntax error: unexpected `{found}`")).at(span).hint(*hint);
            }
        }
    }
    let (fault, token) = unexpected(after);
    let span = builder.span_of(at, at + token.len());
    if expected.contains(&Rule::closing_quote) {
        let fault = Fault::new("syntax error: this string is not closed on its line").at(span);
        let has_curly = before.rsplit('"').next().is_some_and(|string| string.contains(['“', '”']));
        return if has_curly { fault.hint(STRAIGHT_QUOTE) } else { fault };
    }
    if let Some(hint) = wrong_item(text) {
        return fault.at(span).hint(hint);
    }
    let on_new_line = before[before.trim_end().len()..].contains('\n');
    let hint = if expected.contains(&Rule::semicolon) && (on_new_line || ITEM_WORDS.contains(&token)) {
        "a `;` is missing at the end of the item before"
    } else if matches!(token, "and" | "or") {
        "write `/\\` for \"and\" and `\\/` for \"or\""
    } else if expected.contains(&Rule::endif) {
        "an `if` goes on with `elseif` or `else`, and ends with `endif`"
    } else if expected.contains(&Rule::goal) {
        "expected `satisfy`, `minimize` or `maximize`"
    } else if expected.contains(&Rule::semicolon) {
        "expected an operator or `;`"
    } else if expected.contains(&Rule::infix) {
        "expected an operator, a separator or a closing bracket"
    } else if expected == &[Rule::name] {
        "expected a name that is not a keyword"
    } else if expected.iter().any(|rule| matches!(rule, Rule::expr | Rule::number | Rule::prefix)) {
        "expected an expression"
    } else {
        return fault.at(span);
    };
    fault.at(span).hint(hint)
}

/// The cure for an item that lacks its `constraint`, or the `:` of its declaration.
fn wrong_item(text: &str) -> Option<String> {
    let item = text.split(';').next()?.trim();
    let parses = |text: &str| Grammar::parse(Rule::next_item, text).is_ok();
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let head = item.split('=').next()?.trim_end();
    let (kind, rest) = item.split_at(head.trim_end_matches(is_word).len());
    let declaration = format!("{}: {rest}", kind.trim_end());
    if kind.ends_with(char::is_whitespace) && !kind.contains(':') && parses(&declaration) {
        let name = &head[kind.len()..];
        return Some(format!(
            "a declaration has a colon before the name: write `{}: {name}`",
            kind.trim_end()
        ));
    }
    (!ITEM_WORDS.contains(&first_token(item)) && parses(&format!("constraint {item}")))
        .then(|| "an expression is no item: write `constraint` before it".into())
}

/// The fault of meeting the token that `text` starts with, and that token.
pub(super) fn unexpected(text: &str) -> (Fault, &str) {
    let token = first_token(text);
    let fault = match token.chars().next() {
        None => Fault::new("syntax error: unexpected end of file"),
        Some(c) if !c.is_ascii_graphic() => {
            Fault::new(format!("syntax error: unexpected `{}` (U+{:04X})", c.escape_debug(), u32::from(c)))
        }
        Some(_) => Fault::new(format!("syntax error: unexpected `{token}`")),
    };
    (fault, token)
}

fn first_token(text: &str) -> &str {
    let word = text.bytes().take(40).take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    &text[..if word > 0 { word } else { text.chars().next().map_or(0, char::len_utf8) }]
}
