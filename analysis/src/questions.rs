//! An editor's questions. Each is asked at the offset of a cursor in one of the sources.
//!
//! While a person types, the item under the cursor seldom parses. So where nothing was recorded, the word there is
//! looked up by its spelling.

use std::collections::HashSet;

use crate::facts::{Analysis, Kind, Place, Symbol};

/// The call whose arguments are being typed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Call {
    /// What its name may mean.
    pub symbols: Vec<Symbol>,
    /// The number of the argument, from 0.
    pub argument: usize,
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn is_operator(letter: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(letter)
}

impl Analysis {
    /// The symbol that was recorded at the cursor. Between two, it is the later.
    fn recorded(&self, file: usize, offset: usize) -> Option<(Place, &Symbol)> {
        let mentions = self.symbols.iter().flat_map(|symbol| {
            symbol.definitions.iter().chain(&symbol.uses).map(move |&place| (place, symbol))
        });
        mentions.filter(|(place, _)| place.touches(file, offset)).max_by_key(|(place, _)| place.start)
    }

    fn word(&self, file: usize, offset: usize) -> Option<(Place, &str)> {
        let text = self.sources.get(file)?.text();
        let (before, after) = text.split_at_checked(offset)?;
        [is_word, is_operator].into_iter().find_map(|belongs| {
            let bytes =
                before.trim_end_matches(belongs).len()..text.len() - after.trim_start_matches(belongs).len();
            (!bytes.is_empty()).then(|| (Place::new(file, bytes.clone()), &text[bytes]))
        })
    }

    /// The symbols that the texts define and that can be seen from the cursor, the local ones first.
    fn visible(&self, file: usize, offset: usize) -> impl Iterator<Item = &Symbol> {
        let locals =
            self.symbols.iter().filter(move |it| it.scope.is_some_and(|scope| scope.touches(file, offset)));
        locals.chain(self.symbols.iter().filter(|it| it.scope.is_none() && !it.definitions.is_empty()))
    }

    fn own(&self, file: usize, offset: usize) -> Vec<&Symbol> {
        match (self.recorded(file, offset), self.word(file, offset)) {
            (Some((_, symbol)), _) => vec![symbol],
            (None, Some((_, word))) => self.visible(file, offset).filter(|it| it.name == word).collect(),
            (None, None) => Vec::new(),
        }
    }

    fn in_library(&self, name: &str, arity: Option<usize>) -> Vec<Symbol> {
        let mut found = (self.library)();
        found.retain(|it| it.name == name && it.kind != Kind::Keyword);
        if found.iter().any(|it| it.arity == arity) {
            found.retain(|it| it.arity == arity);
        }
        found
    }

    /// The name at the cursor, and what it means. For a hover.
    pub fn meaning(&self, file: usize, offset: usize) -> Option<(Place, Vec<Symbol>)> {
        let (place, name, arity) = match self.recorded(file, offset) {
            Some((place, symbol)) => (place, &*symbol.name, symbol.arity),
            None => self.word(file, offset).map(|(place, word)| (place, word, None))?,
        };
        let own = self.own(file, offset).into_iter().filter(|it| !it.definitions.is_empty());
        let mut symbols: Vec<_> = own.cloned().collect();
        if symbols.is_empty() {
            symbols = self.in_library(name, arity);
        }
        symbols.retain(|it| !it.signatures.is_empty());
        (!symbols.is_empty()).then_some((place, symbols))
    }

    /// Where the name at the cursor is declared. For a predicate, that is its first clause in each file.
    pub fn definitions(&self, file: usize, offset: usize) -> Vec<Place> {
        let of_symbol = |symbol: &Symbol| {
            let mut places = symbol.definitions.clone();
            if symbol.arity.is_some() {
                places.dedup_by_key(|place| place.file);
            }
            places
        };
        self.own(file, offset).into_iter().flat_map(of_symbol).collect()
    }

    /// Each use of the name at the cursor, in the order of the text.
    pub fn references(&self, file: usize, offset: usize, with_definitions: bool) -> Vec<Place> {
        let mut places = Vec::new();
        for symbol in self.own(file, offset) {
            places.extend(symbol.uses.iter().chain(symbol.definitions.iter().filter(|_| with_definitions)));
        }
        places.sort();
        places.dedup();
        places
    }

    /// The names that can be written at the cursor, the nearest first.
    pub fn completions(&self, file: usize, offset: usize) -> Vec<Symbol> {
        // A variable of a clause is declared by being typed, and is no completion of itself.
        let is_being_typed = |it: &Symbol| {
            it.uses.is_empty() && matches!(it.definitions[..], [only] if only.touches(file, offset))
        };
        let own = self.visible(file, offset).filter(|it| !is_being_typed(it)).cloned();
        let mut seen = HashSet::new();
        let all = own.chain((self.library)());
        all.filter(|it| it.name.starts_with(is_word) && seen.insert((it.name.clone(), it.arity))).collect()
    }

    /// The innermost call around the cursor whose name is known.
    pub fn call(&self, file: usize, offset: usize) -> Option<Call> {
        let text = self.sources.get(file)?.text().get(..offset)?;
        open_brackets(text).into_iter().rev().filter(|&(at, _)| text[at..].starts_with('(')).find_map(
            |(at, argument)| {
                let name = &text[text[..at].trim_end_matches(is_word).len()..at];
                let own =
                    self.visible(file, offset).filter(|it| it.name == name && it.kind == Kind::Function);
                let symbols: Vec<_> = own.cloned().chain(self.in_library(name, None)).collect();
                (!symbols.is_empty()).then_some(Call { symbols, argument })
            },
        )
    }

    /// What a file declares at its top level, in its order. A predicate is listed at its first clause.
    pub fn outline(&self, file: usize) -> Vec<(Place, &Symbol)> {
        let global = self.symbols.iter().filter(|it| it.scope.is_none() && it.kind != Kind::Case);
        let mut entries: Vec<_> = global
            .filter_map(|symbol| Some((*symbol.definitions.iter().find(|it| it.file == file)?, symbol)))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        entries
    }
}

impl Call {
    /// The bytes of each parameter in a signature.
    pub fn parameters(signature: &str) -> Vec<std::ops::Range<usize>> {
        let (mut found, mut depth, mut start) = (Vec::new(), 0, 0);
        for (at, letter) in signature.char_indices() {
            match letter {
                '(' | '[' | '{' => {
                    depth += 1;
                    // The brackets of a result's type come before those of the parameters.
                    if depth == 1 {
                        (found, start) = (Vec::new(), at + 1);
                    }
                }
                ',' | ')' if depth == 1 => {
                    found.push(at - signature[start..at].trim_start().len()..at);
                    (start, depth) = (at + 1, i32::from(letter == ','));
                }
                ')' | ']' | '}' => depth -= 1,
                _ => {}
            }
        }
        found.retain(|bytes| !bytes.is_empty());
        found
    }
}

/// The offset of each bracket that is open at the end of a text, and the count of commas in it so far.
fn open_brackets(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut at, bytes) = (Vec::<(usize, usize)>::new(), 0, text.as_bytes());
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |it| from + it + end.len());
    while at < bytes.len() {
        match bytes[at..] {
            [b'%', ..] => at = through(at, "\n") - 1,
            [b'/', b'*', ..] => at = through(at + 2, "*/") - 1,
            [b'0', b'\'', ..] => at += 2,
            [quote @ (b'"' | b'\''), ..] => {
                at += 1;
                while bytes.get(at).is_some_and(|&byte| byte != quote && byte != b'\n') {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            // An item starts here, whatever those before it have left open.
            [b'.' | b';', b'\n', next, ..] | [b'.' | b';', b'\r', b'\n', next, ..]
                if next != b' ' && next != b'\t' =>
            {
                open.clear();
            }
            [b'(' | b'[' | b'{', ..] => open.push((at, 0)),
            [b')' | b']' | b'}', ..] => _ = open.pop(),
            [b',', ..] => open.last_mut().into_iter().for_each(|last| last.1 += 1),
            _ => {}
        }
        at += 1;
    }
    open
}

#[cfg(test)]
mod tests {
    use super::{Call, open_brackets};

    #[test]
    fn brackets_and_commas_in_quotes_and_comments_do_not_count() {
        assert_eq!(open_brackets("f(.\np('(,', [a,b], % (\n 0'(, g("), [(5, 3), (30, 0)]);
    }

    #[test]
    fn parameters_are_split_at_their_own_commas() {
        let signature = "function tuple(int, int): f(array[int, int] of int: a, int: b)";
        let parameters: Vec<_> =
            Call::parameters(signature).into_iter().map(|bytes| &signature[bytes]).collect();
        assert_eq!(parameters, ["array[int, int] of int: a", "int: b"]);
    }
}
