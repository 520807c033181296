//! Blanks out comments before parsing. The grammar skips white space between any two tokens, and that is
//! several times cheaper when all it has to look for is one range of characters.

/// The text with its comments and its no-break, thin or invisible spaces turned into as many plain spaces as they had bytes.
pub(crate) fn blank(text: &str) -> String {
    let mut blanked = String::with_capacity(text.len());
    let (bytes, mut at) = (text.as_bytes(), 0);
    // For each string whose interpolation is open, how many parentheses are open in it.
    let mut interpolations: Vec<usize> = Vec::new();
    while at < bytes.len() {
        let length_through = |skipped: usize, end: &str| {
            text[at + skipped..].find(end).map(|found| skipped + found + end.len())
        };
        let (length, is_blank) = match (&bytes[at..], interpolations.last_mut()) {
            ([b'%', ..], _) => (length_through(1, "\n").map_or(bytes.len() - at, |length| length - 1), true),
            ([b'/', b'*', ..], _) => (length_through(2, "*/").unwrap_or(bytes.len() - at), true),
            ([0xc2 | 0xe2 | 0xe3 | 0xef, ..], _) => {
                let c = text[at..].chars().next().unwrap_or_default();
                (c.len_utf8(), c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}'))
            }
            ([b'\'', ..], _) => (length_through(1, "'").unwrap_or(1), false),
            ([b'(', ..], Some(open)) => {
                *open += 1;
                (1, false)
            }
            ([b')', ..], Some(open @ 1..)) => {
                *open -= 1;
                (1, false)
            }
            ([quote @ b'"', rest @ ..], _) | ([quote @ b')', rest @ ..], Some(_)) => {
                if *quote == b')' {
                    interpolations.pop();
                }
                let (length, interpolates) = string_part(rest);
                interpolations.extend(interpolates.then_some(0));
                (1 + length, false)
            }
            (rest, _) => {
                let plain = rest[1..].iter().position(|byte| {
                    matches!(byte, b'%' | b'/' | 0xc2 | 0xe2 | 0xe3 | 0xef | b'\'' | b'"' | b'(' | b')')
                });
                (plain.map_or(rest.len(), |length| length + 1), false)
            }
        };
        let part = &text[at..at + length];
        if is_blank {
            blanked.extend(part.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        } else {
            blanked.push_str(part);
        }
        at += length;
    }
    blanked
}

/// The length of a string's text through its closing quote or its next `\(`, and whether it is the latter.
fn string_part(bytes: &[u8]) -> (usize, bool) {
    let mut at = 0;
    loop {
        match bytes[at..] {
            [] => return (at, false),
            [b'"' | b'\n', ..] => return (at + 1, false),
            [b'\\', b'(', ..] => return (at + 2, true),
            [b'\\', _, ..] => at += 2,
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::blank;

    #[test]
    fn only_comments_are_blanked() {
        assert_eq!(blank("a % é\nb /* c\nd */ e"), "a     \nb     \n     e");
        assert_eq!(blank(r#""%\"%\(f("%") /*)*/)%" '%' %"#), r#""%\"%\(f("%")      )%" '%'  "#);
    }
}
