//! From text to the syntax tree.

pub(crate) mod ast;
mod comments;
mod expr;
pub(crate) mod flatzinc;
pub(crate) mod flatzinc_json;
mod hints;
mod item;
mod literal;
mod recover;

pub(crate) use comments::blank as without_comments;
use pest::Parser as _;
pub(crate) use recover::{KEYWORDS, Stretch, stretches};

use crate::error::{Fault, Result};
use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/grammar.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Pairs<'a> = pest::iterators::Pairs<'a, Rule>;

/// How deeply expressions and types may nest. Later stages recurse over the tree.
pub(crate) const DEEPEST: usize = 4000;

/// Turns the pairs of one item into its tree.
struct Builder<'a> {
    file: u32,
    /// Where the text that was parsed starts in the file.
    offset: usize,
    depth: usize,
    /// The mended text that is being read, if it is one, and where what it stands for starts.
    draft: Option<(usize, &'a hornbeam_analysis::Draft)>,
}

/// The items of a model or a data file, each parsed when it is asked for. Ask for none after a fault.
pub(crate) fn items(text: &str, file: u32) -> impl Iterator<Item = Result<ast::Item>> + use<> {
    let (text, mut builder) = (comments::blank(text), Builder::new(file, 0));
    std::iter::from_fn(move || builder.next_item(&text).transpose())
}

impl Builder<'_> {
    fn new(file: u32, offset: usize) -> Self {
        Self { file, offset, depth: 0, draft: None }
    }

    fn next_item(&mut self, text: &str) -> Result<Option<ast::Item>> {
        let rest = &text[self.offset..];
        let mut pairs =
            Grammar::parse(Rule::next_item, rest).map_err(|error| hints::explain(&error, rest, self))?;
        let (Some(item), Some(end)) = (pairs.next(), pairs.next()) else { return Ok(None) };
        let item = self.item(item)?;
        self.offset += end.as_span().end();
        Ok(Some(item))
    }

    fn span_of(&self, start: usize, end: usize) -> Span {
        let place = |at: usize| self.draft.map_or(at, |(start, draft)| start + draft.original(at)) as u32;
        Span { file: self.file, start: place(self.offset + start), end: place(self.offset + end) }
    }

    fn span(&self, pair: &Pair) -> Span {
        self.span_of(pair.as_span().start(), pair.as_span().end())
    }

    /// Runs `build` that many levels deeper in the tree.
    fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        build: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.depth += levels;
        if self.depth > DEEPEST {
            return Err(too_deep().at(span));
        }
        let built = build(self);
        self.depth -= levels;
        built
    }
}

pub(crate) fn too_deep() -> Fault {
    Fault::new(format!("this is nested too deeply: the limit is {DEEPEST} levels"))
}

/// The next pair, which the grammar guarantees.
fn next<'a>(pairs: &mut Pairs<'a>) -> Pair<'a> {
    pairs.next().expect("the grammar has a pair here")
}

/// The next pair, if it is of this rule.
fn next_if<'a>(pairs: &mut Pairs<'a>, rule: Rule) -> Option<Pair<'a>> {
    pairs.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| pairs.next())
}

fn name(pair: &Pair) -> ast::Name {
    match pair.as_str() {
        "∞" => "infinity".into(),
        "'=='" => "=".into(),
        text => text.trim_matches('\'').into(),
    }
}

pub(crate) fn is_keyword(word: &str) -> bool {
    Grammar::parse(Rule::keyword, word).is_ok()
}
