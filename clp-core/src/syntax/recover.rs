//! Finds where to go on after a syntax error, so that the clauses after a faulty one are not lost with it.

use super::lexer::{Lexer, SyntaxError, Token};

/// Where the next clause is likely to start, given that the parser has got from `start` to `end`.
///
/// That is after the next full stop, unless a full stop or a quote is missing. The next clause is then told by its place in
/// the first column.
/// Where a quote is to blame, the error is moved there.
pub(crate) fn next_clause(text: &str, start: usize, end: usize, error: &mut SyntaxError) -> usize {
    let mut lexer = Lexer::new(text, start);
    let (mut first, mut follows_term) = (None, false);
    loop {
        let token = lexer.next();
        if matches!(token, Ok(Token::FullStop | Token::EndOfText)) && lexer.position >= end {
            return lexer.position;
        }
        let (at, spelled) = (lexer.start, &text[lexer.start..lexer.position]);
        let is_later = first.is_some_and(|first| at > first);
        first.get_or_insert(at);
        let is_quoted = spelled.starts_with(['\'', '"', '`']);
        let line = spelled.lines().next().unwrap_or_default();
        let is_open = match &token {
            Err(fault) if fault.kind == "end_of_file_in_quoted" => true,
            _ => {
                line.len() < spelled.len() && (at == error.position || line.trim_end().ends_with(['.', ',']))
            }
        };
        if is_quoted && is_open {
            if at < error.position {
                let hint = Some(format!("is the closing {} missing on this line?", &spelled[..1]));
                *error = SyntaxError { kind: "end_of_line_in_quoted", position: at, hint };
            }
            return after_final_line(text, at);
        }
        let starts_clause = matches!(token, Ok(Token::Name(_) | Token::QuotedName(_)))
            && (is_quoted || spelled == ":-" || spelled.starts_with(char::is_alphabetic));
        if is_later && follows_term && starts_clause && at >= error.position && text[..at].ends_with('\n') {
            return at;
        }
        follows_term = !matches!(token, Ok(Token::Punct(',' | '(' | '[' | '{' | '|')))
            && !matches!(spelled, ":-" | "-->" | ";" | "->");
    }
}

/// The end of the first line from `start` on that ends in a full stop.
fn after_final_line(text: &str, start: usize) -> usize {
    let mut end = start;
    for line in text[start..].split_inclusive('\n') {
        end += line.len();
        if [line, line.split('%').next().unwrap_or(line)].iter().any(|code| code.trim_end().ends_with('.')) {
            break;
        }
    }
    end
}

/// The offset and the spelling of each token between two offsets, and whether it is a variable.
pub(crate) fn spellings(text: &str, start: usize, end: usize) -> impl Iterator<Item = (usize, &str, bool)> {
    let mut lexer = Lexer::new(&text[..end], start);
    std::iter::from_fn(move || match lexer.next() {
        Ok(Token::EndOfText) => None,
        token => {
            Some((lexer.start, &text[lexer.start..lexer.position], matches!(token, Ok(Token::Variable(_)))))
        }
    })
}
