//! Goes on after a syntax error: finds where the faulty item ends, and mends it if a few edits can.

use std::ops::Range;

use hornbeam_analysis::{Cause, Draft, Spares};
use pest::Parser as _;
use pest::error::InputLocation;

use super::hints::ITEM_WORDS;
use super::{Builder, Grammar, Rule, ast, comments};
use crate::error::Fault;
use crate::source::Span;

pub(crate) const KEYWORDS: &str = "ann annotation any array bool constraint default diff div else elseif endif enum \
    false float function if in include int intersect let list maximize minimize mod not of opt output par predicate \
    record satisfy set solve string subset superset symdiff test then true tuple type union var where xor";

const SPARES: Spares = Spares {
    tokens: &[
        " /\\ ",
        ",",
        " 0 ",
        " = ",
        ";",
        ":",
        "(",
        "[",
        " endif ",
        " then ",
        " in ",
        " of ",
        "|",
        "{",
        "constraint ",
    ],
    keywords: KEYWORDS,
    end: ";",
};

/// One item, or what stands in the place of some.
#[derive(Default)]
pub(crate) struct Stretch {
    pub bytes: Range<usize>,
    pub items: Vec<ast::Item>,
    pub faults: Vec<Fault>,
    /// Where its items differ from what is written.
    pub repairs: Vec<Span>,
    /// The names that it may have been meant to declare.
    pub names: Vec<ast::Name>,
}

/// All of a text, whatever its faults.
pub(crate) fn stretches(text: &str, file: u32) -> impl Iterator<Item = Stretch> + use<> {
    let (text, mut offset, mut allowance) = (comments::blank(text), 0, Draft::ALLOWANCE);
    std::iter::from_fn(move || {
        let start = text.len() - text[offset..].trim_ascii_start().len();
        let mut builder = Builder::new(file, start);
        let stretch = match builder.next_item(&text) {
            Ok(item) => Stretch { bytes: start..builder.offset, items: vec![item?], ..Stretch::default() },
            Err(fault) => faulty(&text, file, start, fault, &mut allowance),
        };
        offset = stretch.bytes.end;
        Some(stretch)
    })
}

/// The end of the item from `start`, or else where the parser is stuck in it.
fn parse(text: &str, start: usize) -> Result<usize, usize> {
    match Grammar::parse(Rule::next_item, &text[start..]).map_err(|error| error.location) {
        Ok(pairs) => Ok(pairs.last().map_or(text.len(), |end| start + end.as_span().end())),
        Err(InputLocation::Pos(at) | InputLocation::Span((at, _))) => Err(start + at),
    }
}

/// Where the parser is stuck in some items, if it is.
fn stuck_in(text: &str) -> Option<usize> {
    let mut start = 0;
    while start < text.len() {
        match parse(text, start) {
            Ok(end) => start = end,
            Err(stuck) => return Some(stuck),
        }
    }
    None
}

fn faulty(text: &str, file: u32, start: usize, fault: Fault, allowance: &mut usize) -> Stretch {
    let mut stretch = Stretch { faults: vec![fault], ..Stretch::default() };
    let end = match parse(text, start) {
        // Its fault is in a literal, or it is nested too deeply.
        Ok(end) => end,
        Err(stuck) => {
            // Does it only lack its `;`? The next item's first word may have passed for a part of this one.
            let line = text[..stuck].rfind('\n').map_or(0, |at| at + 1);
            for end in [stuck, line].into_iter().filter(|&end| end > start && starts_item(text, end)) {
                if let Ok(Some(item)) = Builder::new(file, start).next_item(&text[..end]) {
                    return Stretch { bytes: start..end, items: vec![item], ..stretch };
                }
            }
            end_of_item(text, start, stuck)
        }
    };
    stretch.bytes = start..end;
    if stretch.mend(text, file, allowance).is_none() {
        (stretch.items, stretch.names) = (Vec::new(), declared_names(&text[start..end]));
    }
    stretch
}

impl Stretch {
    /// Notes each further fault, and reads the items as they may have been meant.
    fn mend(&mut self, text: &str, file: u32, allowance: &mut usize) -> Option<()> {
        let (start, written) = (self.bytes.start, &text[self.bytes.clone()]);
        let span = |bytes: Range<usize>| Builder::new(file, start).span_of(bytes.start, bytes.end);
        let mut draft = Draft::new(written);
        let read = |draft: &Draft| {
            let mut builder = Builder { draft: Some((start, draft)), ..Builder::new(file, 0) };
            std::iter::from_fn(|| builder.next_item(draft.text()).transpose()).collect::<Result<Vec<_>, _>>()
        };
        // What fits the grammar may still be no item, and then the guess was wrong.
        let mut trial =
            |text: &str| stuck_in(text).or_else(|| super::items(text, file).find_map(Result::err).map(|_| 0));
        let mut stuck = stuck_in(written)?;
        self.items = loop {
            let causes = draft.mend(stuck, &SPARES, allowance, &mut trial)?;
            // The first fault is known already, but its cause may say more.
            self.faults.truncate(self.faults.len() - usize::from(!causes.is_empty()));
            let fault = |Cause { bytes, message, hint, .. }| Fault::new(message).at(span(bytes)).hint(hint);
            self.faults.extend(causes.into_iter().map(fault));
            match read(&draft) {
                Ok(items) => break items,
                Err(fault) => {
                    stuck = stuck_in(draft.text())?;
                    self.faults.push(fault);
                }
            }
        };
        if self.bytes.end < text.len()
            && !draft.text().trim_end().ends_with(';')
            && !written.trim_end().ends_with(';')
        {
            let end = written.trim_end().len();
            self.faults.push(Fault::new("syntax error: a `;` is missing here").at(span(end..end)));
        }
        self.repairs = draft.repairs().map(span).collect();
        // A bracket in the wrong place may have cut a local name off from its uses, or changed a signature.
        if self.repairs.is_empty() {
            return Some(());
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let words =
            tokens(written, 0).map(|token| token.1).filter(|word| word.starts_with(char::is_alphabetic));
        self.names.extend(words.filter(|&word| !seen.insert(word)).map(Into::into));
        self.names.extend(draft.repairs().filter_map(|bytes| written.get(bytes)).map(Into::into));
        let declared = tokens(written, 0).zip(tokens(written, 0).skip(1)).filter(|pair| pair.0.1 == ":");
        self.names.extend(declared.map(|pair| pair.1.1.into()));
        for item in &self.items {
            if let ast::Item::Function(function) = item {
                self.names.push(function.name.clone());
            }
        }
        Some(())
    }
}

fn starts_item(text: &str, at: usize) -> bool {
    ITEM_WORDS.contains(&tokens(text, at).next().unwrap_or_default().1) || parse(text, at).is_ok()
}

/// The words, the strings and the single characters of a text from `at` on, each with its offset.
fn tokens(text: &str, mut at: usize) -> impl Iterator<Item = (usize, &str)> {
    std::iter::from_fn(move || {
        let rest = text[at..].trim_ascii_start();
        let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let length = match rest.chars().next()? {
            '"' => {
                let mut is_escaped = false;
                let mut ends = |letter| {
                    let was_escaped = std::mem::replace(&mut is_escaped, false);
                    is_escaped = letter == '\\' && !was_escaped;
                    letter == '\n' || (letter == '"' && !was_escaped)
                };
                rest[1..].find(&mut ends).map_or(rest.len(), |end| end + 2)
            }
            letter if is_word(letter) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
            letter => letter.len_utf8(),
        };
        let start = text.len() - rest.len();
        at = start + length;
        Some((start, &rest[..length]))
    })
}

/// Where the item from `start` ends, in which the parser got as far as `stuck`.
///
/// That is the first `;` outside all brackets. As brackets may be the fault, it is also the first line that is
/// indented no further than the item, and follows a `;` or starts like an item. Within a `let`, such a line counts only
/// if the `let` is never closed.
fn end_of_item(text: &str, start: usize, stuck: usize) -> usize {
    let indent = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')).then_some(at - before.len())
    };
    let own_indent = indent(start).unwrap_or(0);
    let (mut brackets, mut braces, mut previous, mut within_let) = (0, 0, "", None);
    for (at, token) in tokens(text, start) {
        let is_item_word = ITEM_WORDS.contains(&token) && !matches!(previous, "of" | "(" | "," | "function");
        if at >= stuck
            && at > start
            && (previous == ";" || is_item_word)
            && indent(at).is_some_and(|it| it <= own_indent)
        {
            if braces <= 0 {
                return at;
            }
            let first = *within_let.get_or_insert(at);
            if matches!(token, "predicate" | "function" | "test" | "solve" | "output" | "include" | "enum") {
                return first;
            }
        }
        match token {
            "(" | "[" => brackets += 1,
            ")" | "]" => brackets -= 1,
            // A `let` counts in place of its brace, which may be missing.
            "let" => braces += 1,
            "{" if previous != "let" => brackets += 1,
            "}" if braces > 0 && tokens(text, at + 1).next().is_some_and(|next| next.1 == "in") => {
                (braces, within_let) = (braces - 1, None);
            }
            "}" => brackets -= 1,
            ";" if at >= stuck && brackets <= 0 && braces <= 0 => return at + 1,
            _ => {}
        }
        previous = token;
    }
    within_let.unwrap_or(text.len())
}

/// The names in a faulty item, but for those in one that declares nothing outside itself.
fn declared_names(text: &str) -> Vec<ast::Name> {
    let mut names = Vec::new();
    let (mut may_declare, mut previous) = (true, ";");
    for (_, token) in tokens(text, 0) {
        match token {
            "constraint" | "solve" | "output" if previous == ";" => may_declare = false,
            _ if ITEM_WORDS.contains(&token) => may_declare = true,
            _ if may_declare && token.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') => {
                names.push(token.into());
            }
            _ => {}
        }
        previous = token;
    }
    names
}
