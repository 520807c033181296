//! Reads the terms of a text, and goes on after a syntax error: mends the clause if a few edits can, or else passes
//! over it.

use std::ops::Range;
use std::rc::Rc;

use hornbeam_analysis::{Cause, Draft, Place, Severity, Spares};

use super::reading::Reader;
use crate::syntax::{Parser, SyntaxError, is_symbol, next_clause, spellings, split_neck};
use crate::term::{Term, atom};

const SPARES: Spares =
    Spares { tokens: &[",", " = ", " 0 ", ". ", "(", "[", " :- "], keywords: "", end: "." };

/// A term and the offset of its first token, or nothing at the end.
type Read = Result<Option<(Term, usize)>, SyntaxError>;

impl Reader<'_> {
    /// Reads a term as the loader does, and gives the offset at which the next is likely to start.
    fn parse(&mut self, text: &str, position: usize) -> (Read, usize) {
        let (own, all) = (self.m.operators_in(self.m.source_module()), self.m.operators.all.clone());
        let mut read_with = |operators| {
            let mut parser =
                Parser::new(&mut self.m.heap, operators, self.m.flags.double_quotes, text, position);
            parser.layout = Some(&mut self.layout);
            parser.read()
        };
        let (read, end) = match read_with(&own) {
            (Err(_), _) if !Rc::ptr_eq(&own, &all) => read_with(&all),
            read => read,
        };
        let slip = text[position..end].contains(": -").then(|| split_neck(text, position)).flatten();
        match slip.map_or(read, Err) {
            Ok(read) => (Ok(read.map(|read| (read.term, read.start))), end),
            Err(mut error) => {
                let end = next_clause(text, position, end, &mut error);
                (Err(error), end)
            }
        }
    }

    /// The first syntax error in some clauses.
    fn first_error(&mut self, text: &str) -> Option<SyntaxError> {
        let (top, nodes, mut position) = (self.m.heap.top(), self.layout.nodes.len(), 0);
        let error = loop {
            match self.parse(text, position) {
                (Ok(Some(_)), end) => position = end,
                (read, _) => break read.err(),
            }
        };
        self.m.heap.truncate(top);
        self.layout.nodes.truncate(nodes);
        error
    }

    /// Looks at the term from `position`, and returns where the next one starts.
    pub fn next(&mut self, position: usize) -> Option<usize> {
        let (read, end) = self.parse(self.text, position);
        match read {
            Ok(read) => {
                let (term, start) = read.filter(|read| read.0 != Term::atom(atom::END_OF_FILE))?;
                self.term(term, start..end);
            }
            Err(_) if self.is_skipping() => {}
            Err(error) if self.load_missing_clpfd(&error) => return Some(position),
            Err(error) => match self.mend(position..end, error) {
                Some(draft) => self.mended_terms(position, &draft),
                None => self.faulty_term(position..end),
            },
        }
        Some(end)
    }

    /// One missing line would make a fault of every constraint. So it is reported once, and taken as written.
    fn load_missing_clpfd(&mut self, error: &SyntaxError) -> bool {
        if self.m.library.is_loaded("clpfd")
            || !error.hint.as_ref().is_some_and(|it| it.ends_with("(clpfd))."))
        {
            return false;
        }
        self.syntax_error(error);
        let (name, module) = (self.m.heap.term("clpfd"), self.m.source_module());
        let library = self.m.heap.make("library", &[name]);
        self.m.use_module(module, library, None, true).is_ok()
    }

    /// Reports each syntax error in these bytes, of which `error` is the first.
    fn mend(&mut self, bytes: Range<usize>, mut error: SyntaxError) -> Option<Draft> {
        let (mut draft, mut allowance) = (Draft::new(&self.text[bytes.clone()]), self.allowance);
        let mut stuck = self.first_error(draft.text()).map_or(bytes.len(), |error| error.position);
        loop {
            // Without its operator, one clause would have many faults.
            let causes = (!self.may_lack_operator(&error)).then(|| {
                draft.mend(stuck, &SPARES, &mut allowance, &mut |text| Some(self.first_error(text)?.position))
            });
            self.allowance = allowance;
            let causes = causes.flatten();
            if causes.as_ref().is_none_or(Vec::is_empty) {
                self.syntax_error(&error);
            }
            for Cause { bytes: Range { start, end }, message, hint, .. } in causes? {
                self.say(
                    Severity::Error,
                    bytes.start + start..bytes.start + end,
                    &format!("{message}\n  hint: {hint}"),
                );
            }
            let Some(next) = self.first_error(draft.text()) else { return Some(draft) };
            (stuck, error) = (
                next.position,
                SyntaxError { position: bytes.start + draft.original(next.position), ..next },
            );
            if error.kind == "end_of_file" && bytes.end < self.text.len() {
                (error.kind, error.hint) = ("end_of_clause", Some("is the full stop missing here?".into()));
            }
        }
    }

    fn mended_terms(&mut self, start: usize, draft: &Draft) {
        let original = |offset| start + draft.original(offset);
        for repair in draft.repairs() {
            let (before, after) = (&self.text[..start + repair.start], &self.text[start + repair.end..]);
            let line = before.rfind('\n').map_or(0, |end| end + 1)
                ..start + repair.end + after.find('\n').unwrap_or(after.len());
            self.findings.borrow_mut().mended.push(Place::new(self.file, line));
        }
        let (mut position, mut first) = (0, self.layout.nodes.len());
        while let (Ok(Some((term, start))), end) = self.parse(draft.text(), position) {
            for node in &mut self.layout.nodes[first..] {
                node.token = original(node.token.start)..original(node.token.end);
            }
            self.term(term, original(start)..original(end));
            (position, first) = (end, self.layout.nodes.len());
        }
    }

    fn may_lack_operator(&self, error: &SyntaxError) -> bool {
        let is_name = |letter: char| letter.is_lowercase() || is_symbol(letter);
        let (before, rest) = self.text.split_at(error.position);
        self.findings.borrow().may_lack_operators
            && matches!(error.kind, "operator_expected" | "operator_clash")
            && (rest.starts_with(is_name) || before.trim_end().ends_with(is_name))
    }

    fn syntax_error(&self, error: &SyntaxError) {
        let rest = &self.text[error.position..];
        let line = error.position + rest.find(['\n', '\r']).unwrap_or(rest.len());
        let token =
            spellings(self.text, error.position, line).next().filter(|token| token.0 == error.position);
        let (severity, hint) = if self.may_lack_operator(error) {
            (Severity::Warning, Some("it may need an operator that is declared only once the program runs"))
        } else {
            (Severity::Error, error.hint.as_deref())
        };
        let hint = hint.map(|hint| format!("\n  hint: {hint}")).unwrap_or_default();
        let message = format!("syntax error: {}{hint}", error.kind.replace('_', " "));
        self.say(severity, error.position..error.position + token.map_or(0, |token| token.1.len()), &message);
    }

    /// Excuses the calls of what a faulty term may have been meant to define.
    fn faulty_term(&mut self, bytes: Range<usize>) {
        let tokens: Vec<_> = spellings(self.text, bytes.start, bytes.end).collect();
        let is_directive = tokens.first().is_some_and(|first| first.1 == ":-");
        let mut findings = self.findings.borrow_mut();
        for (number, &(at, spelled, _)) in tokens.iter().enumerate() {
            let follows_assert = number >= 2 && tokens[number - 2].1.starts_with("assert");
            if is_directive || follows_assert || number == 0 || self.text[..at].ends_with('\n') {
                findings.excused.insert(self.m.heap.intern(spelled.trim_matches('\'')));
            }
            if is_directive && matches!(spelled, "use_module" | "ensure_loaded" | "consult" | "module" | "op")
            {
                findings.doubt.get_or_insert("a faulty directive may be meant to load it");
            }
        }
        drop(findings);
        self.extent = tokens.first().map_or(bytes.start, |first| first.0)..bytes.end;
        let variables = tokens.iter().filter(|token| token.2);
        self.variables(variables.map(|token| token.0..token.0 + token.1.len()), false);
    }
}
