//! Opening and closing streams, and reading and writing characters.

use std::io::{BufRead, BufReader, BufWriter};
use std::path::Path;

use super::text::split_at_any;
use crate::files::WriteMode;
use crate::machine::{Builtin, Form, Machine, det};
use crate::stream::{Direction, Input, Stream, StreamId, USER_ERROR, USER_INPUT, USER_OUTPUT};
use crate::term::error::{Error, Res, check_text};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("open", 4, open),
    det("open_string", 2, |m, a| {
        let text = m.any_text(a[0])?;
        m.make_room(text.len())?;
        let id = m.streams.add(Stream::input(None, text.to_string()));
        m.answer_stream(a[1], id)
    }),
    det("$open_collector", 1, |m, a| {
        m.make_room(0)?;
        let id = m.streams.add(Stream::output(None));
        m.answer_stream(a[0], id)
    }),
    det("$open_null", 1, |m, a| {
        m.make_room(0)?;
        let id = m.streams.add(Stream::output(Some(Box::new(std::io::sink()))));
        m.answer_stream(a[0], id)
    }),
    // `'$collected'(Stream, Sink)` gives the text so far to `atom(A)`, `string(S)` and the like.
    det("$collected", 2, |m, a| {
        let id = m.output_stream(a[0])?;
        let text = m.streams.writer(id).map(|output| std::mem::take(&mut output.collected));
        m.fill_sink(a[1], &text.unwrap_or_default())
    }),
    det("close", 1, |m, a| Ok(m.streams.close(m.stream(a[0])?).map(|_| true)?)),
    det("current_input", 1, |m, a| current(m, a[0], m.streams.input)),
    det("current_output", 1, |m, a| current(m, a[0], m.streams.output)),
    det("set_input", 1, |m, a| {
        m.reader(a[0])?;
        m.streams.input = m.input_stream(a[0])?;
        Ok(true)
    }),
    det("set_output", 1, |m, a| m.output_stream(a[0]).map(|id| m.streams.output = id).map(|()| true)),
    det("is_stream", 1, |m, a| Ok(m.stream(a[0]).is_ok())),
    det("$set_alias", 2, |m, a| {
        let (id, alias) = (m.stream(a[0])?, m.heap.expect_atom(a[1])?);
        m.streams.open.entry(id).and_modify(|stream| stream.alias = Some(alias));
        Ok(true)
    }),
    det("$streams", 1, |m, a| {
        let ids: Vec<StreamId> = m.streams.open.keys().copied().collect();
        let streams: Vec<Term> =
            ids.into_iter().map(|id| m.heap.compound(atom::STREAM, &[Term::index(id)])).collect();
        m.heap.answer(a[0], streams)
    }),
    det("$stream_properties", 2, stream_properties),
    det("$seek", 2, seek),
    det("byte_count", 2, |m, a| m.heap.answer(a[1], m.streams.open[&m.stream(a[0])?].place().bytes)),
    det("peek_string", 3, |m, a| {
        let count = m.heap.expect_count(a[1])?;
        let (input, binary) = m.reader(a[0])?;
        while input.unread().chars().take(count).count() < count && input.fetch_line(binary)? {}
        let text: String = input.unread().chars().take(count).collect();
        m.answer_text(a[2], &text, Form::String)
    }),
    det("flush_output", 0, |m, _| Ok(m.streams.flush(m.streams.output).map(|()| true)?)),
    det("flush_output", 1, |m, a| Ok(m.streams.flush(m.output_stream(a[0])?).map(|()| true)?)),
    det("nl", 0, |m, _| m.emit(None, "\n")),
    det("nl", 1, |m, a| m.emit(Some(a[0]), "\n")),
    det("put_char", 1, |m, a| m.emit(None, m.atom_char(a[0])?.encode_utf8(&mut [0; 4]))),
    det("put_char", 2, |m, a| m.emit(Some(a[0]), m.atom_char(a[1])?.encode_utf8(&mut [0; 4]))),
    det("put_code", 2, |m, a| m.emit(Some(a[0]), m.code_char(a[1])?.encode_utf8(&mut [0; 4]))),
    det("get_char", 2, |m, a| read_char(m, a, Input::next, false)),
    det("peek_char", 2, |m, a| read_char(m, a, Input::peek, false)),
    det("get_code", 2, |m, a| read_char(m, a, Input::next, true)),
    det("peek_code", 2, |m, a| read_char(m, a, Input::peek, true)),
    // `'$read_until'(Stream, Separators, Most, Separator, String)`; -1 stands for the end and for no limit.
    det("$read_until", 5, |m, a| {
        let (separators, mut left) = (m.any_text(a[1])?, m.heap.expect_int(a[2])? as u64);
        let ((input, binary), mut text, mut found) = (m.reader(a[0])?, String::new(), -1);
        input.past_end &= left == 0;
        while left > 0 && found < 0 && input.peek(binary)?.is_some() {
            let unread = input.unread();
            let most = usize::try_from(left).ok().filter(|&most| most < unread.len());
            let end =
                most.and_then(|most| unread.char_indices().nth(most)).map_or(unread.len(), |(at, _)| at);
            let (part, separator) = split_at_any(&unread[..end], &separators);
            check_text(text.len() + part.len())?;
            text.push_str(part);
            left -= part.chars().count() as u64;
            found = separator.map_or(-1, |c| c as i64);
            input.consume(part.len() + separator.map_or(0, char::len_utf8), binary);
        }
        Ok(m.heap.answer(a[3], found)? && m.answer_text(a[4], &text, Form::String)?)
    }),
];

impl Machine {
    pub(super) fn stream(&self, term: Term) -> Res<StreamId> {
        let id = match (self.heap.matches(term, atom::STREAM), term.as_atom()) {
            (Some([id]), _) => Some(id.address()).filter(|id| self.streams.open.contains_key(id)),
            (_, Some(alias)) => match &**self.heap.name(alias) {
                "user_input" => Some(USER_INPUT),
                "user_output" | "user" => Some(USER_OUTPUT),
                "user_error" => Some(USER_ERROR),
                "current_input" => Some(self.streams.input),
                "current_output" => Some(self.streams.output),
                _ => self
                    .streams
                    .open
                    .iter()
                    .rfind(|(_, stream)| stream.alias == Some(alias))
                    .map(|(&id, _)| id),
            },
            _ if term.is_var() => return Err(Error::instantiation()),
            _ => return Err(Error::domain("stream_or_alias", term)),
        };
        id.ok_or_else(|| Error::existence("stream", term))
    }

    pub(super) fn output_stream(&self, term: Term) -> Res<StreamId> {
        let id = self.stream(term)?;
        match self.streams.open[&id].direction {
            Direction::Output(_) => Ok(id),
            Direction::Input(_) => Err(Error::permission("output", "stream", term)),
        }
    }

    pub(super) fn input_stream(&self, term: Term) -> Res<StreamId> {
        if term.as_atom() == Some(atom::USER) { Ok(USER_INPUT) } else { self.stream(term) }
    }

    /// An input stream that may still be read, and whether it is binary.
    pub(super) fn reader(&mut self, term: Term) -> Res<(&mut Input, bool)> {
        match self.streams.reader(self.input_stream(term)?) {
            Some((input, _)) if input.past_end && input.error_past_end => {
                Err(Error::permission("input", "past_end_of_stream", term))
            }
            reader => reader.ok_or_else(|| Error::permission("input", "stream", term)),
        }
    }

    /// Writes to a stream, or to the current output.
    pub(super) fn emit(&mut self, stream: Option<Term>, text: &str) -> Res<bool> {
        let id = stream.map_or(Ok(self.streams.output), |stream| self.output_stream(stream))?;
        self.streams.write(id, text)?;
        Ok(true)
    }

    fn answer_stream(&mut self, term: Term, id: StreamId) -> Res<bool> {
        let stream = self.heap.compound(atom::STREAM, &[Term::index(id)]);
        Ok(self.heap.unify(term, stream))
    }

    pub(super) fn sink_form(&self, sink: Term) -> Option<Form> {
        match self.heap.shape(sink)? {
            ("atom", 1) => Some(Form::Atom),
            ("string", 1) => Some(Form::String),
            ("codes", 1 | 2) => Some(Form::Codes),
            ("chars", 1 | 2) => Some(Form::Chars),
            _ => None,
        }
    }

    pub(super) fn fill_sink(&mut self, sink: Term, text: &str) -> Res<bool> {
        let form = self.sink_form(sink).ok_or_else(|| Error::domain("output_sink", sink))?;
        let mut value = self.text_term(text, form)?;
        let tail = self.heap.args(sink).nth(1);
        if let Some(tail) = tail {
            value = self.heap.list_with_tail(&self.heap.items(value)?, tail);
        }
        Ok(self.heap.unify(self.heap.arg(sink, 0), value))
    }
}

fn current(m: &mut Machine, term: Term, id: StreamId) -> Res<bool> {
    if term.is_var() {
        return m.answer_stream(term, id);
    }
    Ok(m.stream(term).map_err(|_| Error::domain("stream", term))? == id)
}

fn open(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let path = m
        .path_text(a[0])
        .map_err(|error| if a[0].is_var() { error } else { Error::domain("source_sink", a[0]) })?;
    let (mode, options) = (m.heap.expect_name(a[1])?, m.heap.options(a[3], "stream_option")?);
    if !a[2].is_var() {
        return Err(Error::uninstantiation(a[2]));
    }
    let known = ["read", "write", "append", "update"].into_iter().find(|&known| known == &*mode);
    let mode = known.ok_or_else(|| Error::domain("io_mode", a[1]))?;
    let (files, name) = (&m.loader.file_system, Path::new(&path));
    let output =
        |mode| files.create(name, mode).map(|file| Stream::output(Some(Box::new(BufWriter::new(file)))));
    let stream = match mode {
        "read" => {
            files.open(name).map(|file| Stream::input(Some(Box::new(BufReader::new(file))), String::new()))
        }
        "write" => output(WriteMode::Replace),
        "append" => output(WriteMode::Append),
        _ => output(WriteMode::Update),
    };
    let mut stream = stream.map_err(|error| m.file_error(a[0], &error))?;
    (stream.mode, stream.file) = (mode, Some(m.heap.intern(&path)));
    if let Direction::Input(input) = &mut stream.direction {
        input.name.clone_from(&path);
    }
    for (name, value) in options {
        match (&*name, m.heap.shape(value), &mut stream.direction) {
            ("alias", ..) => stream.alias = Some(m.heap.expect_atom(value)?),
            ("type", Some(("binary", 0)), _) | ("encoding", Some(("octet" | "iso_latin_1", 0)), _) => {
                stream.binary = true;
            }
            ("eof_action", Some(("error", 0)), Direction::Input(input)) => input.error_past_end = true,
            ("encoding", Some(("utf8" | "text" | "ascii" | "default", 0)), _)
            | ("newline", Some(("posix", 0)), _)
            | ("lock", Some(("none", 0)), _) => {}
            ("encoding" | "newline" | "lock" | "locale", ..)
            | ("reposition" | "bom", Some(("true", 0)), Direction::Output(_)) => {
                return Err(Error::unsupported("option", m.heap.make(&name, &[value])));
            }
            _ => {}
        }
    }
    let id = m.streams.add(stream);
    m.answer_stream(a[2], id)
}

/// `'$seek'(Stream, Byte)`. A file gives only its start, so going back means opening it again.
fn seek(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let (id, target) = (m.stream(a[0])?, m.heap.expect_count(a[1])?);
    let refused = Error::permission("reposition", "stream", a[0]);
    let file = m.streams.open[&id].file;
    let Some((input, _)) = m.streams.reader(id).filter(|_| id != USER_INPUT) else { return Err(refused) };
    let goes_back = target < input.place.bytes;
    let mut source: Option<Box<dyn BufRead>> = None;
    if let Some(file) = file.filter(|_| goes_back) {
        let opened = m.loader.file_system.open(Path::new(&**m.heap.name(file)));
        source = Some(Box::new(BufReader::new(opened.map_err(|error| m.file_error(a[0], &error))?)));
    }
    let (input, binary) = m.streams.reader(id).ok_or(refused)?;
    if goes_back {
        input.rewind(source);
    }
    // Peeking may pass a byte order mark.
    while input.peek(binary)?.is_some() && input.place.bytes < target {
        input.next(binary)?;
    }
    input.past_end = false;
    Ok(true)
}

fn read_char(
    m: &mut Machine,
    a: &[Term],
    read: fn(&mut Input, bool) -> Res<Option<char>>,
    as_code: bool,
) -> Res<bool> {
    let (input, binary) = m.reader(a[0])?;
    match (read(input, binary)?, as_code) {
        (Some(c), false) => m.heap.answer(a[1], c),
        (None, false) => m.heap.answer(a[1], atom::END_OF_FILE),
        (c, true) => m.heap.answer(a[1], c.map_or(-1, |c| c as i64)),
    }
}

fn stream_properties(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let id = m.stream(a[0])?;
    let (heap, stream) = (&mut m.heap, &m.streams.open[&id]);
    let mut found = vec![
        heap.tagged("mode", stream.mode),
        heap.tagged("type", if stream.binary { "binary" } else { "text" }),
    ];
    found.extend(
        ["user_input", "user_output", "user_error"].get(id).map(|&alias| heap.tagged("alias", alias)),
    );
    found.extend(stream.alias.map(|alias| heap.tagged("alias", alias)));
    found.extend(stream.file.map(|file| heap.tagged("file_name", file)));
    match &stream.direction {
        Direction::Input(input) => found.extend([
            heap.term("input"),
            heap.tagged("eof_action", if input.error_past_end { "error" } else { "eof_code" }),
            heap.tagged("end_of_stream", if input.past_end { "past" } else { "not" }),
        ]),
        Direction::Output(_) => found.push(heap.term("output")),
    }
    let place = stream.place();
    let position = [place.characters, place.lines + 1, place.column, place.bytes].map(Term::index);
    let whole = heap.make("$stream_position", &position);
    found.extend([
        heap.tagged("line_count", position[1]),
        heap.tagged("line_position", position[2]),
        heap.tagged("position", whole),
        heap.tagged("reposition", id != USER_INPUT && stream.mode == "read"),
    ]);
    heap.answer(a[1], found)
}
