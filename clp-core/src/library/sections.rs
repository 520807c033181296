//! Finds the clauses of each name in a library's text, without parsing it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

/// The name that a line starts to define.
fn defined_name(line: &str) -> Option<&str> {
    match line.as_bytes().first()? {
        b':' => {
            let directives = [":- meta_predicate ", ":- dynamic ", ":- module_transparent "];
            defined_name(directives.iter().find_map(|directive| line.strip_prefix(directive))?)
        }
        b'\'' => line[1..].split('\'').next(),
        b'a'..=b'z' => line.get(..line.bytes().position(|byte| byte <= b'/' || byte == b':')?),
        _ => None,
    }
}

/// The names that the texts define, each with its clauses.
pub(super) fn index(texts: &[&'static str]) -> FxHashMap<&'static str, &'static str> {
    let expected = texts.iter().map(|text| text.len()).sum::<usize>() / 150;
    let mut sections = FxHashMap::with_capacity_and_hasher(expected, Default::default());
    for text in texts {
        let (mut open, mut offset) = (None, 0);
        let mut close = |open: Option<(&'static str, usize)>, end: usize| {
            if let Some((name, start)) = open {
                let earlier = sections.insert(name, &text[start..end]);
                debug_assert!(earlier.is_none(), "{name} is defined in two places");
            }
        };
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            let line = &text[offset..=end];
            // Most lines are a body's or a comment.
            if !matches!(line.as_bytes()[0], b' ' | b'%' | b'\n')
                && let Some(name) =
                    defined_name(line).filter(|&name| open.is_none_or(|(last, _)| last != name))
            {
                close(open.replace((name, offset)), offset);
            }
            offset += line.len();
        }
        close(open, text.len());
    }
    sections
}

/// How a name is written between quotes.
pub(super) fn escaped(name: &str) -> Cow<'_, str> {
    if name.contains('\\') { name.replace('\\', "\\\\").into() } else { name.into() }
}
