//! Source texts, and places in them.

use std::rc::Rc;

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The file number of the built-in library, whose places are never shown.
    pub const LIBRARY: u32 = u32::MAX;

    /// The place of code that the compiler makes up. Like the library, it sees nothing of the model.
    pub const NOWHERE: Self = Self { file: Self::LIBRARY, start: 0, end: 0 };

    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn in_library(self) -> bool {
        self.file == Self::LIBRARY
    }
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, as it was given.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

/// Every text that a compilation has read.
#[derive(Clone, Default)]
pub(crate) struct Sources {
    files: Vec<(String, Rc<String>)>,
}

impl Sources {
    pub fn add(&mut self, name: String, text: Rc<String>) -> u32 {
        self.files.push((name, text));
        self.files.len() as u32 - 1
    }

    pub fn count(&self) -> u32 {
        self.files.len() as u32
    }

    pub fn any_contains(&self, word: &str) -> bool {
        self.files.iter().any(|file| file.1.contains(word))
    }

    pub fn name(&self, file: u32) -> &str {
        self.files.get(file as usize).map_or("", |(name, _)| name)
    }

    pub fn whole(&self, file: u32) -> &str {
        self.files.get(file as usize).map_or("", |(_, text)| text)
    }

    /// The span, widened to whole characters. The parser sees a blanked character as several spaces.
    pub fn widened(&self, span: Span) -> Span {
        let text = self.whole(span.file);
        let is_boundary = |at: &u32| text.is_char_boundary(*at as usize);
        let start = (0..=span.start).rfind(is_boundary).unwrap_or(0);
        Span { start, end: (span.end..=text.len() as u32).find(is_boundary).unwrap_or(start), ..span }
    }

    pub fn text(&self, span: Span) -> &str {
        self.whole(span.file).get(span.start as usize..span.end as usize).unwrap_or("")
    }

    pub fn locate(&self, span: Span) -> Location {
        let before = self.whole(span.file).get(..span.start as usize).unwrap_or("");
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        Location {
            file: self.name(span.file).to_owned(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }
}
