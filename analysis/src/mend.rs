//! Mends a faulty item, so that its other faults and its names can still be found.
//!
//! The method is Burke and Fisher's (1987): try small edits at the token where the parser is stuck and just before
//! it, and keep the one that lets it get furthest. It needs nothing of a parser but that place. An edit is only a
//! guess, so a caller must say nothing about the meaning of what touches one.

use std::ops::Range;

/// What a language's slips are mended with.
#[derive(Debug)]
pub struct Spares {
    /// What to insert, or to put in a token's place, the likeliest first. Each has the spaces that it needs.
    pub tokens: &'static [&'static str],
    /// The words that may have been misspelt, with spaces between.
    pub keywords: &'static str,
    /// What ends an item.
    pub end: &'static str,
}

/// What a repair has shown about a fault, where that is more than the parser can tell.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// Its place in the first text.
    pub bytes: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub hint: String,
}

#[derive(Clone, Debug)]
struct Edit {
    removed: Range<usize>,
    inserted: String,
    /// Whether it leaves no doubt about what was meant.
    is_sure: bool,
}

#[derive(Default)]
struct Repair {
    /// From the last to the first, so that none moves the next.
    edits: Vec<Edit>,
    causes: Vec<Cause>,
}

/// A text with the edits made so far.
#[derive(Debug)]
pub struct Draft {
    text: String,
    edits: Vec<Edit>,
}

impl Draft {
    /// How many bytes may be parsed in trying edits for one file. A file full of faults is soon left unmended.
    pub const ALLOWANCE: usize = 200_000;
    /// The tokens that an edit has to get the parser past, unless it gets to the end.
    const LEAST_GAIN: usize = 3;

    /// The text of a faulty item.
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), edits: Vec::new() }
    }

    /// The text as it is now.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset in the first text for one in the present text.
    pub fn original(&self, offset: usize) -> usize {
        undo(&self.edits, offset)
    }

    /// The place of each guess in the first text. A keyword that has been respelt is none.
    pub fn repairs(&self) -> impl Iterator<Item = Range<usize>> {
        self.edits.iter().enumerate().filter(|(_, edit)| !edit.is_sure).map(
            |(count, Edit { removed, .. })| {
                undo(&self.edits[..count], removed.start)..undo(&self.edits[..count], removed.end)
            },
        )
    }

    /// Gets the parser past the offset `stuck`, if an edit can. `parse` says where it is stuck in a text, if at all.
    pub fn mend(
        &mut self,
        stuck: usize,
        spares: &Spares,
        allowance: &mut usize,
        parse: &mut dyn FnMut(&str) -> Option<usize>,
    ) -> Option<Vec<Cause>> {
        *allowance = allowance.checked_sub(self.text.len())?;
        let tokens = tokens(&self.text);
        let at = tokens.partition_point(|token| token.end <= stuck);
        let mut best = (tokens.get(at + Self::LEAST_GAIN).map_or(self.text.len(), |it| it.start - 1), None);
        for repair in (Site { text: &self.text, tokens: &tokens, at, stuck, spares }).repairs() {
            let mut text = self.text.clone();
            repair.edits.iter().for_each(|edit| text.replace_range(edit.removed.clone(), &edit.inserted));
            *allowance = allowance.checked_sub(text.len())?;
            let reached = parse(&text).map_or(usize::MAX, |offset| undo(&repair.edits, offset));
            if reached > best.0 {
                best = (reached, Some((repair, text)));
            }
            if reached == usize::MAX {
                break;
            }
        }
        let (Repair { edits, mut causes }, text) = best.1?;
        for Cause { bytes, .. } in &mut causes {
            *bytes = self.original(bytes.start)..self.original(bytes.end);
        }
        self.edits.extend(edits);
        self.text = text;
        Some(causes)
    }
}

fn undo(edits: &[Edit], offset: usize) -> usize {
    edits.iter().rfold(offset, |offset, Edit { removed, inserted, .. }| {
        match offset.checked_sub(removed.start + inserted.len()) {
            Some(beyond) => removed.end + beyond,
            None => offset.min(removed.start),
        }
    })
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Near enough to the tokens of both languages. A quote ends with its line.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let is_symbol = |letter| "+-*/\\^<>=~:.?@#&$".contains(letter);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let line = || rest.find('\n').unwrap_or(rest.len());
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|letter| !belongs(letter)).unwrap_or(rest.len());
        let (length, is_token) = match first {
            '%' => (line(), false),
            '/' if rest.starts_with("/*") => (rest.find("*/").map_or(rest.len(), |end| end + 2), false),
            '0' if rest.starts_with("0'") => (rest.char_indices().nth(3).map_or(rest.len(), |it| it.0), true),
            '"' | '\'' => {
                let mut is_escaped = false;
                let closes = |letter| {
                    let was_escaped = is_escaped;
                    is_escaped = letter == '\\' && !was_escaped;
                    (letter == first && !was_escaped) || letter == '\n'
                };
                (
                    rest[1..]
                        .find(closes)
                        .map_or(rest.len(), |end| end + 1 + usize::from(!rest[1 + end..].starts_with('\n'))),
                    true,
                )
            }
            _ if is_word(first) => (run(&is_word), true),
            _ if is_symbol(first) => (run(&is_symbol), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        found.extend(is_token.then_some(at..at + length));
        at += length;
    }
    found
}

/// Where a parser is stuck.
struct Site<'a> {
    text: &'a str,
    tokens: &'a [Range<usize>],
    /// The number of the token. One past the last stands for the end.
    at: usize,
    stuck: usize,
    spares: &'a Spares,
}

fn edit(removed: Range<usize>, inserted: impl Into<String>) -> Repair {
    Repair { edits: vec![Edit { removed, inserted: inserted.into(), is_sure: false }], causes: Vec::new() }
}

impl Site<'_> {
    fn spelling(&self, number: usize) -> &str {
        self.tokens.get(number).map_or("", |token| &self.text[token.clone()])
    }

    fn insert(&self, before: usize, text: impl Into<String>) -> Repair {
        let place = before.checked_sub(1).map_or(0, |number| self.tokens[number].end);
        edit(place..place, text)
    }

    /// All that is worth trying, the likeliest first.
    fn repairs(&self) -> Vec<Repair> {
        let mut repairs = self.closed_quotes();
        repairs.extend(self.closed_lines());
        repairs.extend(self.respellings());
        let (open, closers) = (self.open_brackets(0..self.at), self.closers(0..self.at));
        for &bracket in open.iter().rev().take(3).filter(|&&it| self.spelling(it + 1) == self.spelling(it)) {
            let (spelled, bytes) = (self.spelling(bracket), self.tokens[bracket].clone());
            let hint = format!("is there one `{spelled}` too many?");
            let cause = Cause { bytes: bytes.clone(), message: self.unclosed(bracket), hint };
            repairs.push(Repair { causes: vec![cause], ..edit(bytes, "") });
        }
        for count in (1..=closers.len()).filter(|&count| count <= 2 || count == closers.len()) {
            repairs.push(self.insert(self.at, &closers[..count]));
        }
        for number in (self.at.saturating_sub(2)..=self.at).rev() {
            let token = self.tokens.get(number).cloned();
            repairs.extend(
                token.clone().filter(|_| !self.spelling(number).starts_with(is_word)).map(|it| edit(it, " ")),
            );
            repairs.extend(self.spares.tokens.iter().map(|&spare| self.insert(number, spare)));
            if number + 1 >= self.at {
                let spares = self.spares.tokens.iter().take(4).chain(&[" "]);
                repairs.extend(
                    token.iter().flat_map(|token| spares.clone().map(|&spare| edit(token.clone(), spare))),
                );
            }
        }
        // An item that is still being typed.
        for operand in ["", " 0"] {
            let end = if self.at == self.tokens.len() { self.spares.end } else { "" };
            repairs.push(self.insert(self.at, format!("{operand}{closers}{end}")));
        }
        // A closing bracket may be missing anywhere after its partner, and is most often soon after it.
        for (&bracket, closer) in open.iter().rev().zip(closers.chars()).take(2) {
            repairs.extend((bracket + 2..self.at).take(15).map(|number| self.insert(number, closer)));
        }
        repairs
    }

    fn unclosed(&self, bracket: usize) -> String {
        format!("syntax error: this `{}` is not closed", self.spelling(bracket))
    }

    /// The brackets that these tokens open and do not close, the innermost last.
    fn open_brackets(&self, numbers: Range<usize>) -> Vec<usize> {
        let mut open = Vec::new();
        for number in numbers {
            match self.spelling(number) {
                "(" | "[" | "{" => open.push(number),
                ")" | "]" | "}" => _ = open.pop(),
                _ => {}
            }
        }
        open
    }

    fn closers(&self, numbers: Range<usize>) -> String {
        let closer = |number| match self.spelling(number) {
            "(" => ')',
            "[" => ']',
            _ => '}',
        };
        self.open_brackets(numbers).into_iter().rev().map(closer).collect()
    }

    /// If the line has an odd count of some quote, each place at which one may be missing.
    fn closed_quotes(&self) -> Vec<Repair> {
        let start = self.text[..self.stuck].rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default().trim_end();
        let is_odd = |quote: &&str| {
            (line.matches(*quote).count() - line.matches(&format!("\\{quote}")).count()) % 2 == 1
        };
        let Some(quote) = ["\"", "'"].into_iter().find(is_odd) else { return Vec::new() };
        let first = line.find(quote).unwrap_or(0);
        let places = line.rmatch_indices([' ', ',', ')', ']', ';', '.']).map(|found| found.0);
        places
            .filter(|&place| place > first)
            .take(30)
            .chain([line.len()])
            .map(|place| edit(start + place..start + place, quote))
            .collect()
    }

    /// A line that leaves a bracket open, although the next one is indented no further, is likely to lack the other.
    /// The first repair closes all such lines, and the others one each.
    fn closed_lines(&self) -> Vec<Repair> {
        let line_start =
            |number: usize| self.text[..self.tokens[number].start].rfind('\n').map_or(0, |end| end + 1);
        let indent = |number: usize| self.tokens[number].start - line_start(number);
        let (mut all, mut each, mut first) = (Repair::default(), Vec::new(), 0);
        for next in 1..self.tokens.len().min(self.at + 1) {
            if !self.text[self.tokens[next - 1].end..self.tokens[next].start].contains('\n') {
                continue;
            }
            let line = std::mem::replace(&mut first, next)..next;
            let is_operator = |text: &str| !text.starts_with(|it| is_word(it) || "()[]{}\"'".contains(it));
            let end = next - usize::from(is_operator(self.spelling(next - 1)));
            let (open, closers) = (self.open_brackets(line.clone()), self.closers(line.clone()));
            let ends_head = self.spelling(end) == ":-";
            let goes_on = indent(next) > indent(line.start)
                || [")", "]", "}", ";", "->"].contains(&self.spelling(next));
            let Some(&bracket) = open.last().filter(|&&last| last + 1 < end && (ends_head || !goes_on))
            else {
                continue;
            };
            let cause = || Cause {
                bytes: self.tokens[bracket].clone(),
                message: self.unclosed(bracket),
                hint: format!("is a `{}` missing on this line?", &closers[..1]),
            };
            let Repair { edits, .. } = self.insert(end, &closers[..1]);
            all.edits.splice(..0, edits.clone());
            all.causes.push(cause());
            each.push(Repair { edits, causes: vec![cause()] });
        }
        each.truncate(8);
        each.extend((all.edits.len() > 1).then_some(all));
        each.reverse();
        each
    }

    fn respelling(&self, number: usize, keyword: &str) -> Repair {
        let (removed, word) = (self.tokens[number].clone(), self.spelling(number));
        let (message, hint) =
            (format!("syntax error: unexpected `{word}`"), format!("did you mean `{keyword}`?"));
        let causes = vec![Cause { bytes: removed.clone(), message, hint }];
        Repair { causes, edits: vec![Edit { removed, inserted: keyword.into(), is_sure: true }] }
    }

    /// Each word that is nearly a keyword, as that keyword. Most short names are, so those have to be near.
    fn respellings(&self) -> Vec<Repair> {
        let mut repairs = Vec::new();
        for number in (self.at.saturating_sub(30)..self.tokens.len().min(self.at + 1)).rev() {
            let word = self.spelling(number);
            let is_near = |keyword: &&str| {
                let same = |a: &mut dyn Iterator<Item = u8>, b| {
                    a.zip::<Vec<u8>>(b).take_while(|(a, b)| a == b).count()
                };
                let shared = same(&mut word.bytes(), keyword.bytes().collect())
                    + same(&mut word.bytes().rev(), keyword.bytes().rev().collect());
                let longer = word.len().max(keyword.len());
                shared > 0 && longer <= shared + if longer > 4 { 2 } else { 1 }
            };
            let keywords = || self.spares.keywords.split_whitespace();
            if word.starts_with(is_word)
                && (word.len() > 3 || number + 1 >= self.at)
                && keywords().all(|it| it != word)
            {
                for keyword in keywords().filter(is_near) {
                    repairs.push(self.respelling(number, keyword));
                    // It may start an item, after one that is not ended.
                    if number == self.at
                        && self.text[..self.stuck].trim_end_matches([' ', '\t']).ends_with('\n')
                    {
                        let mut repair = self.respelling(number, keyword);
                        repair.edits.extend(self.insert(number, self.spares.end).edits);
                        let hint =
                            format!("a `{}` is missing at the end of the item before", self.spares.end);
                        let (bytes, message) =
                            (self.tokens[number].clone(), "syntax error: a new item starts here".into());
                        repair.causes.push(Cause { bytes, message, hint });
                        repairs.push(repair);
                    }
                }
            }
        }
        repairs
    }
}

#[cfg(test)]
mod tests {
    use super::{Draft, Spares};

    #[test]
    fn places_are_those_of_the_first_text() {
        let (spares, wanted) =
            (Spares { tokens: &[","], keywords: "constraint", end: ";" }, "constraint f(a, b);");
        let parse = |text: &str| text.bytes().zip(wanted.bytes()).position(|(a, b)| a != b);
        let (mut draft, mut causes) = (Draft::new("constrain f(a b);"), Vec::new());
        while let Some(stuck) = parse(draft.text()) {
            causes.extend(
                draft.mend(stuck, &spares, &mut 10_000, &mut |text| parse(text).map(|at| at + 1)).unwrap(),
            );
        }
        assert_eq!((draft.text(), draft.original(wanted.find('b').unwrap())), (wanted, 14));
        assert_eq!(draft.repairs().collect::<Vec<_>>(), vec![13..13; 1]);
        assert_eq!((causes.len(), &*causes[0].hint), (1, "did you mean `constraint`?"));
    }
}
