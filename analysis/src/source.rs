//! A text, and the ways to count in it.

use std::path::{Path, PathBuf};

/// The text of a file.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    /// The offset at which each line starts.
    lines: Vec<usize>,
}

impl Source {
    pub(crate) fn new(path: &Path, text: &str) -> Self {
        let lines = std::iter::once(0).chain(text.match_indices('\n').map(|found| found.0 + 1)).collect();
        Self { path: path.into(), text: text.into(), lines }
    }

    /// The path that it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A line without its end, by its number from 0.
    pub fn line(&self, number: usize) -> &str {
        self.lines.get(number).and_then(|&start| self.text[start..].lines().next()).unwrap_or_default()
    }

    /// The number of an offset's line, from 0, and the part of that line before the offset.
    pub fn locate(&self, offset: usize) -> (usize, &str) {
        let offset =
            (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let line = self.lines.partition_point(|&start| start <= offset) - 1;
        (line, &self.text[self.lines[line]..offset])
    }

    /// An offset as editors count: the line, and the units of UTF-16 before it there, both from 0.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (line, before) = self.locate(offset);
        (line, before.encode_utf16().count())
    }

    /// The offset of a [position](Self::position). One past the end of its line counts as that end.
    pub fn offset(&self, line: usize, units: usize) -> usize {
        let Some(start) = self.lines.get(line) else { return self.text.len() };
        let mut counted = 0;
        let before = self.line(line).chars().take_while(|letter| {
            counted += letter.len_utf16();
            counted <= units
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    /// The comment that ends on the line above an offset, without its marks. Both languages write comments alike.
    pub fn comment_above(&self, offset: usize) -> String {
        let (line, before) = self.locate(offset);
        if !before.trim().is_empty() {
            return String::new();
        }
        let above = || (0..line).rev().map(|number| self.line(number).trim());
        let length = match above().next() {
            Some(last) if last.ends_with("*/") => {
                let opening = above().enumerate().find(|(_, line)| line.contains("/*"));
                opening.filter(|(_, line)| line.starts_with("/*")).map_or(0, |(count, _)| count + 1)
            }
            _ => above().take_while(|line| line.starts_with('%')).count(),
        };
        let bare = |number| {
            let line = self.line(number).trim().trim_end_matches("*/").trim_start_matches("/*");
            line.strip_prefix("%!").unwrap_or(line).trim_matches(['%', '*']).trim()
        };
        // A row of dashes only sets a section off.
        let is_rule = |line: &&str| !line.is_empty() && line.chars().all(|letter| "-=_#".contains(letter));
        let lines: Vec<_> = (line - length..line).map(bare).filter(|line| !is_rule(line)).collect();
        lines.join("\n").trim().into()
    }
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn positions_count_units_of_utf_16() {
        let source = Source::new("a".as_ref(), "a\r\né😀x\n");
        assert_eq!(source.position(9), (1, 3));
        assert_eq!(
            [(1, 3), (1, 2), (0, 9), (7, 0)].map(|(line, units)| source.offset(line, units)),
            [9, 5, 1, 11]
        );
    }

    #[test]
    fn a_doc_comment_touches_what_it_is_about() {
        let text = "% far\n\n%----\n%! p(X)\n%  Near.\np.\n/** Block\n * two */\nq.\nr. /* no */\ns.";
        let source = Source::new("a".as_ref(), text);
        let docs = ["p.", "q.", "r.", "s."].map(|item| source.comment_above(text.find(item).unwrap()));
        assert_eq!(docs, ["p(X)\nNear.", "Block\ntwo", "", ""]);
    }
}
