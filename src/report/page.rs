//! HTML reports: one file each, which needs no network.

use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::Destination;

/// The parts of a page that are the same for every run.
///
/// The script finds the run in the global `data`, and has the functions of `page.js`. It puts users' text
/// on the page only through `textContent`, so that none of it is ever read as markup.
pub struct Page {
    pub body: &'static str,
    pub style: &'static str,
    pub script: &'static str,
}

impl Page {
    /// An earlier file at `path` stays as it is unless the whole page could be written.
    pub fn write(&self, path: &Path, title: &str, data: &Value) -> io::Result<()> {
        let title = title.replace('&', "&amp;").replace('<', "&lt;");
        // In JSON, `<` occurs only in strings, where the escape means the same and cannot end the element.
        let data = data.to_string().replace('<', "\\u003c");
        let style = [include_str!("page.css"), self.style].concat();
        let script = [include_str!("page.js"), self.script].concat();
        let parts = [
            ("title", &*title),
            ("style", &style),
            ("body", self.body),
            ("data", &data),
            ("script", &script),
        ];
        let mut out = Destination::open(Some(path))?;
        // Text and the names of parts alternate between the markers.
        for (at, piece) in include_str!("page.html").split("@@").enumerate() {
            let part = parts.iter().find(|part| at % 2 == 1 && part.0 == piece);
            out.write_all(part.map_or(piece, |part| part.1).as_bytes())?;
        }
        out.commit()
    }
}
