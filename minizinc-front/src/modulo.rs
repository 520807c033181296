//! Spots a `%` that was meant as `mod`. It turns the rest of its line into a comment, so the fault shows later.

pub(crate) const HINT: &str =
    "`%` starts a comment, which hides the rest of its line: write `mod` for the remainder";

/// The position of such a `%` on the line of a fault, or on the last line of code before it.
pub(crate) fn find(text: &str, fault: usize) -> Option<usize> {
    let line_end = text.get(fault..)?.find('\n').map_or(text.len(), |length| fault + length);
    let mut end = line_end + 1;
    let lines = text[..line_end].rsplit('\n').map(|line| {
        end -= line.len() + 1;
        (end, line)
    });
    let mut code = lines.filter(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with('%'));
    let (own, before) = (code.next(), code.next());
    // Only a fault at the first token of its line can be due to the line before.
    let before =
        before.filter(|_| own.is_some_and(|(start, _)| text[start.min(fault)..fault].trim().is_empty()));
    own.into_iter().chain(before).find_map(|(start, line)| Some(start + between_operands(line)?))
}

fn between_operands(line: &str) -> Option<usize> {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let (code, comment) = line.split_once('%').filter(|(code, _)| code.matches('"').count() % 2 == 0)?;
    // Prose goes on with a word, and an expression with an operator or a bracket.
    let operand = comment.trim_start();
    let rest = operand.trim_start_matches(is_word).trim_start();
    let is_expression = operand.starts_with(|letter| is_word(letter) || letter == '(')
        && rest.starts_with(['=', '!', '<', '>', '+', '-', '*', '/', '(', ')', '[', ';']);
    (code.trim_end().ends_with(|letter| is_word(letter) || matches!(letter, ')' | ']')) && is_expression)
        .then_some(code.len())
}
