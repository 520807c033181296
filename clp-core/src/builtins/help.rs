//! What the toplevel's help and the tracer need: the libraries' doc comments, and single keys.

use crate::library::SYSTEM;
use crate::machine::{Builtin, Machine, det};
use crate::term::error::Kind;

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$help_text'(Name, Arity, Text)`, where the arity may be unbound.
    det("$help_text", 3, |m, a| {
        let text = help(m, &m.text(a[0])?, a[1].as_int());
        m.heap.answer(a[2], text)
    }),
    det("$apropos_text", 2, |m, a| {
        let text = apropos(m, &m.text(a[0])?.to_lowercase());
        m.heap.answer(a[1], text)
    }),
    // Fails where there is no terminal, and aborts on Ctrl-C.
    det("$read_key", 1, |m, a| {
        m.streams.flush_all()?;
        let Some(read_key) = &mut m.aids.read_key else { return Ok(false) };
        let key = read_key().ok_or(Kind::Abort)?;
        m.heap.answer(a[0], &*key.to_string())
    }),
    // Gives the cure for the error that is raised next.
    det("$hint", 1, |m, a| {
        m.aids.next_hint = Some(m.text(a[0])?.to_string());
        Ok(true)
    }),
];

/// A doc comment: its `%!` lines, and the text under them.
pub(crate) struct Entry {
    pub library: &'static str,
    pub heads: Vec<&'static str>,
    pub text: Vec<&'static str>,
}

pub(crate) fn entries(m: &Machine) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for (library, text) in m.library.texts().chain(m.foreign.libraries.iter().map(|own| (own.name, own.text)))
    {
        let mut is_open = false;
        for line in text.lines() {
            let entry = entries.last_mut().filter(|_| is_open);
            match (line.strip_prefix("%!").map(str::trim), line.strip_prefix('%'), entry) {
                (Some(head), _, Some(entry)) if entry.text.is_empty() => entry.heads.push(head),
                (Some(head), ..) => entries.push(Entry { library, heads: vec![head], text: Vec::new() }),
                (_, Some(text), Some(entry)) => entry.text.push(text.trim()),
                _ => {}
            }
            is_open = line.starts_with("%!") || is_open && line.starts_with('%');
        }
    }
    entries
}

/// The name and the arity in a head such as `'#\\='(?X, ?Y) is semidet.`
pub(crate) fn indicator(head: &str) -> (String, i64) {
    let (name, rest) = match head.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'').unwrap_or((quoted, "")),
        None => head.split_at(head.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(head.len())),
    };
    let (mut depth, mut arity) = (0, 0);
    for letter in rest.chars() {
        depth += i64::from("([{".contains(letter)) - i64::from(")]}".contains(letter));
        arity += i64::from(depth == 1 && (letter == ',' || arity == 0));
        if depth == 0 {
            break;
        }
    }
    (name.replace("\\\\", "\\"), arity)
}

fn help(m: &Machine, name: &str, arity: Option<i64>) -> String {
    let is_wanted = |head: &&str| {
        let (own, count) = indicator(head);
        own == name && arity.is_none_or(|arity| arity == count)
    };
    let mut text = String::new();
    for Entry { library, heads, text: lines } in
        entries(m).iter().filter(|entry| entry.heads.iter().any(is_wanted))
    {
        text.extend(heads.iter().map(|head| format!("{}\n", head.replace("\\\\", "\\"))));
        text.extend(lines.iter().map(|line| format!("    {line}\n")));
        text.extend((*library != "system").then(|| format!("    From library({library}).\n")));
    }
    let is_built_in =
        || m.library.defines(SYSTEM, name) || m.builtins.names().any(|it| &**m.heap.name(it.name()) == name);
    let shown = arity.map_or(name.into(), |arity| format!("{name}/{arity}"));
    match text.is_empty() {
        false => text,
        true if is_built_in() && !name.ends_with('_') => {
            format!("{name} is built in, as in SWI-Prolog. It has no entry here.\n")
        }
        true => format!(
            "There is no help for {shown}. Try apropos({name}), or listing({shown}) if it is your own.\n"
        ),
    }
}

fn apropos(m: &Machine, word: &str) -> String {
    let mut lines = Vec::new();
    for entry in entries(m) {
        let (text, (name, arity)) = (entry.text.join(" "), indicator(entry.heads[0]));
        let is_named = entry.heads.iter().any(|head| indicator(head).0.contains(word));
        if is_named || text.to_lowercase().contains(word) {
            let sentence = text.split_inclusive(". ").next().unwrap_or_default().trim_end();
            lines.push((!is_named, format!("{:<24} {sentence}\n", format!("{name}/{arity}"))));
        }
    }
    lines.sort();
    lines.dedup();
    if lines.is_empty() {
        format!("Nothing in the libraries mentions {word}.\n")
    } else {
        lines.into_iter().map(|line| line.1).collect()
    }
}
