//! Reads programs, models and data, however they were saved. Both languages read through here.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The language that a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Prolog,
    MiniZinc,
}

impl Language {
    /// The language that a file's extension stands for, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "pl" | "pro" | "prolog" => Some(Self::Prolog),
            "mzn" | "fzn" | "dzn" | "json" => Some(Self::MiniZinc),
            _ => None,
        }
    }
}

/// A file's text, with `\n` line ends and any `#!` line blanked. The path `-` is standard input.
pub fn read(path: &Path) -> io::Result<String> {
    if path == Path::new("-") {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        return decode(bytes);
    }
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file"));
    }
    decode(std::fs::read(path)?)
}

fn decode(bytes: Vec<u8>) -> io::Result<String> {
    let mut text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(io::Error::new(io::ErrorKind::InvalidData, "it is a binary file, not text"));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    Ok(text)
}

/// Source text is mostly ASCII, so as UTF-16 nearly every second byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let sample = &bytes[..bytes.len().min(512)];
    let mostly = |zero: usize| {
        let ascii = sample.chunks_exact(2).filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count();
        ascii * 3 > sample.len()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find(|&(_, zero)| mostly(zero)).map(|(found, _)| (found, 0))
}
