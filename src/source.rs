//! Reads programs, models and data, however they were saved. Both languages read through here.

use std::collections::BTreeSet;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use teaching::Language;
use teaching::Program;

/// Files for the teaching commands, whose warnings go to the error stream.
pub fn program(files: &[PathBuf]) -> Program {
    let mut program = Program::new(read);
    program.files = files.into();
    program.on_warning(|text| _ = io::stderr().write_all(text.as_bytes()));
    program
}

/// Points a model that was given to a Prolog command to the right one.
pub fn refuse_models(files: &[PathBuf]) -> Result<(), String> {
    match files.iter().find(|file| Language::of(file) == Some(Language::MiniZinc)).map(|file| file.display())
    {
        Some(model) => Err(format!("{model} is MiniZinc, not Prolog\n  hint: use `hornbeam solve {model}`")),
        None => Ok(()),
    }
}

/// A file's text, with `\n` line ends and any `#!` line blanked. The path `-` is standard input.
///
/// What has to be guessed about its encoding gets one warning, however often the file is read.
pub fn read(path: &Path) -> io::Result<String> {
    static WARNED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file"));
    }
    let (text, doubt) = decode(if path == Path::new("-") { standard_input()? } else { std::fs::read(path)? });
    if text.contains('\0') {
        return Err(io::Error::new(io::ErrorKind::InvalidData, "it is a binary file, not text"));
    }
    if let Some(Doubt { at, what }) =
        doubt.filter(|_| WARNED.lock().is_ok_and(|mut all| all.insert(path.into())))
    {
        let before = with_plain_line_ends(text[..at].into());
        let (line, start) = (before.matches('\n').count() + 1, before.rfind('\n').map_or(0, |end| end + 1));
        let column = before[start..].chars().count() + 1;
        _ = writeln!(
            io::stderr(),
            "warning: {}:{line}:{column}: {what}\n  hint: save the file as UTF-8",
            path.display()
        );
    }
    let mut text = with_plain_line_ends(text);
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    Ok(text)
}

/// Kept, since `compare` and `tree` may load their files again.
fn standard_input() -> io::Result<Vec<u8>> {
    static INPUT: OnceLock<Vec<u8>> = OnceLock::new();
    let mut bytes = Vec::new();
    if INPUT.get().is_none() {
        io::stdin().read_to_end(&mut bytes)?;
    }
    Ok(INPUT.get_or_init(|| bytes).clone())
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The first place in a text at which its bytes had to be guessed at.
struct Doubt {
    at: usize,
    what: String,
}

fn decode(mut bytes: Vec<u8>) -> (String, Option<Doubt>) {
    match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => drop(bytes.drain(..mark)),
        Some((encoding, mark)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            let at = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged);
            return (text.into(), at.map(|at| Doubt { at, what: "this is no character of UTF-16".into() }));
        }
        None => {}
    }
    let (bytes, at) = match String::from_utf8(bytes) {
        Ok(text) => return (text, None),
        Err(error) => (error.as_bytes().to_vec(), error.utf8_error().valid_up_to()),
    };
    let western = |bytes: &[u8]| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    let (wide, stray) = bytes.utf8_chunks().fold((0, 0), |(wide, stray), chunk| {
        (
            wide + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(),
            stray + chunk.invalid().len(),
        )
    });
    let (byte, letter) = (bytes[at], western(&bytes[at..=at]));
    // In a code page, few runs of bytes happen to be UTF-8.
    if 2 * wide >= stray {
        let text =
            bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect();
        let what = format!(
            "the byte 0x{byte:02X} is not UTF-8, as the rest of the file is; it is read as `{letter}`"
        );
        return (text, Some(Doubt { at, what }));
    }
    let what = format!(
        "this file is not UTF-8; it is read as Windows-1252, where the byte 0x{byte:02X} is `{letter}`, \
         and text in another code page comes out garbled"
    );
    (western(&bytes), Some(Doubt { at: western(&bytes[..at]).len(), what }))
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
