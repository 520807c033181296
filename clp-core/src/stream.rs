//! Input and output streams.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read, Write};

use crate::term::Atom;
use crate::term::error::{MAX_TEXT, Res, check_text};

pub(crate) type StreamId = usize;

pub(crate) const USER_INPUT: StreamId = 0;
pub(crate) const USER_OUTPUT: StreamId = 1;
pub(crate) const USER_ERROR: StreamId = 2;

pub(crate) struct Stream {
    pub direction: Direction,
    pub alias: Option<Atom>,
    pub file: Option<Atom>,
    pub mode: &'static str,
    /// Each character stands for one byte.
    pub binary: bool,
    /// Its share of [`Streams::bytes`].
    bytes: usize,
}

/// What a stream takes besides its text.
const STREAM_BYTES: usize = 512;

pub(crate) enum Direction {
    Input(Input),
    Output(Output),
}

impl Stream {
    pub fn input(source: Option<Box<dyn BufRead>>, text: String) -> Self {
        let bytes = STREAM_BYTES + text.len();
        let input = Input {
            source,
            text,
            position: 0,
            place: Place::default(),
            past_end: false,
            error_past_end: false,
            name: "user_input".into(),
            stray: None,
        };
        Self {
            direction: Direction::Input(input),
            alias: None,
            file: None,
            mode: "read",
            binary: false,
            bytes,
        }
    }

    pub fn place(&self) -> Place {
        match &self.direction {
            Direction::Input(input) => input.place,
            Direction::Output(output) => output.place,
        }
    }

    /// Without a sink, the stream collects its text.
    pub fn output(sink: Option<Box<dyn Write>>) -> Self {
        let output = Output { sink, collected: String::new(), place: Place::default() };
        Self {
            direction: Direction::Output(output),
            alias: None,
            file: None,
            mode: "append",
            binary: false,
            bytes: STREAM_BYTES,
        }
    }
}

/// How far a stream has been read or written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub characters: usize,
    /// The count of newlines.
    pub lines: usize,
    pub column: usize,
    pub bytes: usize,
}

impl Place {
    fn pass(&mut self, text: &str, binary: bool) {
        let characters = text.chars().count();
        self.characters += characters;
        self.bytes += if binary { characters } else { text.len() };
        let Some(last) = text.bytes().rposition(|byte| byte <= b'\r') else {
            self.column += characters;
            return;
        };
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count();
        let (column, rest) =
            if text.as_bytes()[last] == b'\n' { (0, &text[last + 1..]) } else { (self.column, text) };
        self.column = column_after(column, rest);
    }
}

pub(crate) struct Input {
    source: Option<Box<dyn BufRead>>,
    /// What has been fetched; it is unread from `position` on.
    text: String,
    position: usize,
    pub place: Place,
    pub past_end: bool,
    pub error_past_end: bool,
    /// What a warning calls it.
    pub name: String,
    /// Once a byte was not UTF-8: its place and value, until they have been reported.
    stray: Option<Option<(String, u8)>>,
}

impl Input {
    pub fn unread(&self) -> &str {
        &self.text[self.position..]
    }

    pub fn consume(&mut self, bytes: usize, binary: bool) {
        self.place.pass(&self.text[self.position..][..bytes], binary);
        self.position += bytes;
    }

    /// Goes back to the start: of its own text, or of a file that has been opened again.
    pub fn rewind(&mut self, source: Option<Box<dyn BufRead>>) {
        if source.is_some() {
            (self.source, self.text) = (source, String::new());
        }
        (self.position, self.place, self.past_end) = (0, Place::default(), false);
    }

    /// Fetches one more line. Returns whether there was one.
    pub fn fetch_line(&mut self, binary: bool) -> Res<bool> {
        let Some(source) = &mut self.source else { return Ok(false) };
        let mut bytes = Vec::new();
        // Bytes have no lines, so they come in blocks.
        let most = if binary { 1 << 16 } else { MAX_TEXT + 1 };
        source.take(most as u64).read_until(b'\n', &mut bytes)?;
        self.text.drain(..std::mem::take(&mut self.position));
        check_text(self.text.len() + bytes.len())?;
        match std::str::from_utf8(&bytes) {
            Ok(line) if !binary => {
                let plain = if self.place.lines == 0 { line.trim_start_matches('\u{feff}') } else { line };
                self.place.bytes += line.len() - plain.len();
                self.text.push_str(plain);
            }
            Err(error) if !binary => {
                let place =
                    format!("{}:{}", self.name, self.place.lines + 1 + self.text.matches('\n').count());
                self.stray.get_or_insert(Some((place, bytes[error.valid_up_to()])));
                for chunk in bytes.utf8_chunks() {
                    self.text.extend(
                        chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte))),
                    );
                }
            }
            _ => self.text.extend(bytes.iter().map(|&byte| char::from(byte))),
        }
        Ok(!bytes.is_empty())
    }

    pub fn peek(&mut self, binary: bool) -> Res<Option<char>> {
        while self.unread().is_empty() && self.fetch_line(binary)? {}
        Ok(self.unread().chars().next())
    }

    pub fn next(&mut self, binary: bool) -> Res<Option<char>> {
        let next = self.peek(binary)?;
        self.consume(next.map_or(0, char::len_utf8), binary);
        self.past_end = next.is_none();
        Ok(next)
    }
}

pub(crate) struct Output {
    sink: Option<Box<dyn Write>>,
    pub collected: String,
    pub place: Place,
}

/// The column after writing a text from a column.
pub(crate) fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, next_column)
}

fn next_column(column: usize, c: char) -> usize {
    match c {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        _ => column + 1,
    }
}

impl Output {
    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.as_mut().map_or(Ok(()), Write::flush)
    }
}

pub(crate) struct Streams {
    pub open: BTreeMap<StreamId, Stream>,
    next_id: StreamId,
    pub input: StreamId,
    pub output: StreamId,
    /// An estimate of the memory for the streams that a program opened, and for their texts.
    pub bytes: usize,
}

impl Streams {
    pub fn new(input: Box<dyn BufRead>, output: Box<dyn Write>, errors: Box<dyn Write>) -> Self {
        let standard = [
            Stream::input(Some(input), String::new()),
            Stream::output(Some(output)),
            Stream::output(Some(errors)),
        ];
        Self {
            open: standard.into_iter().enumerate().collect(),
            next_id: 3,
            input: USER_INPUT,
            output: USER_OUTPUT,
            bytes: 0,
        }
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        self.bytes += stream.bytes;
        self.open.insert(self.next_id, stream);
        self.next_id += 1;
        self.next_id - 1
    }

    /// Closes a stream other than the standard ones, and returns the text that it collected.
    pub fn close(&mut self, id: StreamId) -> io::Result<String> {
        self.warn_of_stray_byte(id);
        let flushed = self.flush(id);
        let collected = self.writer(id).map(|output| std::mem::take(&mut output.collected));
        if id > USER_ERROR {
            self.bytes -= self.open.remove(&id).map_or(0, |stream| stream.bytes);
            self.input = if self.input == id { USER_INPUT } else { self.input };
            self.output = if self.output == id { USER_OUTPUT } else { self.output };
        }
        flushed.map(|()| collected.unwrap_or_default())
    }

    pub fn writer(&mut self, id: StreamId) -> Option<&mut Output> {
        match &mut self.open.get_mut(&id)?.direction {
            Direction::Output(output) => Some(output),
            Direction::Input(_) => None,
        }
    }

    /// An input stream, and whether it is binary. A prompt is shown before the user is read from.
    pub fn reader(&mut self, id: StreamId) -> Option<(&mut Input, bool)> {
        if id == USER_INPUT {
            _ = self.flush(USER_OUTPUT);
        }
        self.warn_of_stray_byte(id);
        let stream = self.open.get_mut(&id)?;
        match &mut stream.direction {
            Direction::Input(input) => Some((input, stream.binary)),
            Direction::Output(_) => None,
        }
    }

    fn warn_of_stray_byte(&mut self, id: StreamId) {
        if let Some(Stream { direction: Direction::Input(input), .. }) = self.open.get_mut(&id)
            && let Some((place, byte)) = input.stray.as_mut().and_then(Option::take)
        {
            let warning = format!(
                "warning: {place}: the byte 0x{byte:02X} is not UTF-8; such bytes are read as Latin-1\n"
            );
            _ = self.write(USER_ERROR, &warning);
        }
    }

    pub fn write(&mut self, id: StreamId, text: &str) -> Res<()> {
        if id == USER_ERROR {
            // Keeps the two in order where they share a terminal. A failure shows at the next write.
            _ = self.flush(USER_OUTPUT);
        }
        let Some(Stream { direction: Direction::Output(output), binary, bytes, .. }) = self.open.get_mut(&id)
        else {
            return Ok(());
        };
        output.place.pass(text, *binary);
        match &mut output.sink {
            Some(sink) if *binary => sink.write_all(&text.chars().map(|c| c as u8).collect::<Vec<_>>())?,
            Some(sink) => sink.write_all(text.as_bytes())?,
            None => {
                check_text(output.collected.len() + text.len())?;
                output.collected.push_str(text);
                *bytes += text.len();
                self.bytes += text.len();
            }
        }
        Ok(())
    }

    pub fn flush(&mut self, id: StreamId) -> io::Result<()> {
        self.writer(id).map_or(Ok(()), Output::flush)
    }

    pub fn flush_all(&mut self) -> io::Result<()> {
        self.open.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| self.warn_of_stray_byte(id));
        let ids: Vec<StreamId> = self.open.keys().copied().collect();
        ids.into_iter().map(|id| self.flush(id)).fold(Ok(()), Result::and)
    }
}
