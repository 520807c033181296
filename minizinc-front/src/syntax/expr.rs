//! Expressions: operator precedence, calls and generators.

use super::ast::{Argument, Comprehension, Expr, ExprKind, Generator, Name};
use super::{Builder, Pair, Pairs, Rule, name, next, next_if};
use crate::error::{Fault, Result, collect_exactly, fail};
use crate::source::Span;

/// Infix operators from the loosest to the tightest, with whether they may be chained.
const LEVELS: &[(&[&str], bool)] = &[
    (&["<->"], true),
    (&["->", "<-"], true),
    (&["\\/", "xor"], true),
    (&["/\\"], true),
    (&["=", "!=", "<", ">", "<=", ">=", "~=", "~!="], false),
    (&["in", "subset", "superset"], false),
    (&["union", "diff", "symdiff"], true),
    (&["intersect"], true),
    (&["..", "<..", "..<", "<..<"], false),
    (&["+", "-", "~+", "~-"], true),
    (&["*", "div", "mod", "/", "~*", "~/", "~div"], true),
    (&["^"], true),
    (&["++"], true),
    (&["default"], true),
];
const RANGE: usize = 8;
const POWER: usize = 11;
const CONCATENATION: usize = 12;
/// The level of a name in backquotes.
const QUOTED: usize = LEVELS.len();

const SPELLINGS: &[(&str, &str)] = &[
    ("==", "="),
    ("↔", "<->"),
    ("⟷", "<->"),
    ("⇔", "<->"),
    ("→", "->"),
    ("⇒", "->"),
    ("←", "<-"),
    ("⇐", "<-"),
    ("∨", "\\/"),
    ("∧", "/\\"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("∈", "in"),
    ("⊆", "subset"),
    ("⊇", "superset"),
    ("∪", "union"),
    ("∩", "intersect"),
];

/// An infix operator's usual spelling, and its level.
fn operator(text: &str) -> (&'static str, usize) {
    let find = |text: &str| {
        LEVELS
            .iter()
            .zip(0..)
            .find_map(|((names, _), level)| Some((*names.iter().find(|it| **it == text)?, level)))
    };
    find(text).or_else(|| find(SPELLINGS.iter().find(|it| it.0 == text)?.1)).unwrap_or(("", QUOTED))
}

fn is_operator(pair: &Pair) -> bool {
    matches!(pair.as_rule(), Rule::infix | Rule::range)
}

impl Builder<'_> {
    pub(super) fn expr(&mut self, pair: Pair) -> Result<Expr> {
        self.operators(&mut pair.into_inner(), 0)
    }

    /// Reads an expression whose operators are at `least` or a tighter level.
    fn operators(&mut self, tokens: &mut Pairs, least: usize) -> Result<Expr> {
        let first = next(tokens);
        let mut left = self.nested(1, self.span(&first), |builder| builder.operand(first, tokens))?;
        let (mut chained, mut quoted) = (None, 0);
        while let Some(token) = tokens.peek() {
            let (symbol, level) = operator(token.as_str());
            if level < least {
                break;
            }
            tokens.next();
            let here = self.span(&token);
            if level == RANGE && tokens.peek().is_none_or(|it| is_operator(&it)) {
                let span = left.span.to(here);
                left = Expr::new(ExprKind::OpenRange(Some(Box::new(left)), symbol, None), span);
                chained = None;
                continue;
            }
            let right = self.operators(tokens, level + 1)?;
            let span = left.span.to(right.span);
            match &mut left.kind {
                _ if level == QUOTED => {
                    quoted += 1;
                    self.nested(quoted, here, |_| Ok(()))?;
                    left = Expr::call(token.as_str().trim_matches('`'), [left, right], span);
                }
                ExprKind::Chain(_, rest) if chained == Some(level) => {
                    if !LEVELS[level].1 {
                        let fault =
                            Fault::new(format!("syntax error: `{symbol}` cannot follow `{}`", rest[0].0));
                        return Err(fault.at(here).hint("write `a < b /\\ b < c`, or add parentheses"));
                    }
                    rest.push((symbol, right));
                    left.span = span;
                }
                _ => left = Expr::new(ExprKind::Chain(Box::new(left), vec![(symbol, right)]), span),
            }
            chained = Some(level);
        }
        Ok(left)
    }

    fn operand(&mut self, first: Pair, tokens: &mut Pairs) -> Result<Expr> {
        let start = self.span(&first);
        match first.as_rule() {
            Rule::prefix => {
                let symbol = if first.as_str() == "¬" { "not" } else { first.as_str() };
                let operand = self.operators(tokens, if symbol == "not" { CONCATENATION } else { POWER })?;
                let span = start.to(operand.span);
                Ok(match (symbol, &operand.kind) {
                    ("-", ExprKind::Int(value)) => Expr::new(ExprKind::Int(-value), span),
                    ("-", ExprKind::Float(value)) => Expr::new(ExprKind::Float(-value), span),
                    _ => Expr::call(symbol, [operand], span),
                })
            }
            Rule::range => {
                let bounded = tokens.peek().is_some_and(|it| !is_operator(&it));
                let high = bounded.then(|| self.operators(tokens, RANGE + 1)).transpose()?;
                let span = high.as_ref().map_or(start, |high| start.to(high.span));
                Ok(Expr::new(ExprKind::OpenRange(None, operator(first.as_str()).0, high.map(Box::new)), span))
            }
            _ => {
                let primary = self.primary(first)?;
                self.postfix(primary, tokens)
            }
        }
    }

    fn postfix(&mut self, operand: Expr, tokens: &mut Pairs) -> Result<Expr> {
        let Some(token) = tokens.peek().filter(|it| !is_operator(it)) else { return Ok(operand) };
        let span = operand.span.to(self.span(&token));
        let applied = match token.as_rule() {
            Rule::annotation => {
                let span = operand.span;
                Expr::new(ExprKind::Annotated(Box::new(operand), self.annotations(tokens)?), span)
            }
            Rule::index => {
                let indices = self.exprs(next(tokens).into_inner())?;
                Expr::new(ExprKind::Access(Box::new(operand), indices), span)
            }
            Rule::field => {
                let field = name(&next(&mut next(tokens).into_inner()));
                Expr::new(ExprKind::Field(Box::new(operand), field), span)
            }
            _ => Expr::call("^", [operand, Expr::new(ExprKind::Int(-1), self.span(&next(tokens)))], span),
        };
        self.nested(1, span, |builder| builder.postfix(applied, tokens))
    }

    pub(super) fn annotations(&mut self, parts: &mut Pairs) -> Result<Vec<Expr>> {
        let mut annotations = Vec::new();
        while let Some(annotation) = next_if(parts, Rule::annotation) {
            annotations.push(self.expr(annotation)?);
        }
        Ok(annotations)
    }

    pub(super) fn exprs<'a>(&mut self, pairs: impl Iterator<Item = Pair<'a>>) -> Result<Vec<Expr>> {
        collect_exactly(pairs.map(|pair| self.expr(pair)))
    }

    pub(super) fn primary(&mut self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::reference | Rule::plain_call => return self.reference(pair.into_inner()),
            Rule::name => ExprKind::Name(name(&pair)),
            Rule::boolean => ExprKind::Bool(pair.as_str() == "true"),
            Rule::absent => ExprKind::Absent,
            Rule::anonymous => match pair.into_inner().next() {
                Some(arguments) => ExprKind::Call("_".into(), self.labelled(&mut arguments.into_inner())?),
                None => ExprKind::Anonymous,
            },
            Rule::parenthesized => self.parenthesized(pair.into_inner(), span)?,
            Rule::conditional => {
                let parts = pair.into_inner().filter(|part| part.as_rule() == Rule::expr);
                let mut parts = self.nested(parts.clone().count() / 2, span, |it| it.exprs(parts))?;
                let otherwise = if parts.len() % 2 == 1 { parts.pop().map(Box::new) } else { None };
                let mut parts = parts.into_iter();
                ExprKind::If(std::iter::from_fn(|| parts.next().zip(parts.next())).collect(), otherwise)
            }
            Rule::let_in => {
                let mut parts = pair.into_inner();
                let body = parts.next_back().expect("the grammar gives `let` a body");
                let items = parts.map(|item| self.let_item(item)).collect::<Result<_>>()?;
                let body = self.expr(body)?;
                let span = span.to(body.span);
                return Ok(Expr::new(ExprKind::Let(items, Box::new(body)), span));
            }
            _ => self.literal(pair).map_err(|fault| fault.at(span))?,
        };
        Ok(Expr::new(kind, span))
    }

    /// Reads `value` or `key: value`.
    pub(super) fn entry(&mut self, parts: &mut Pairs) -> Result<Option<(Option<Expr>, Expr)>> {
        let Some(first) = next_if(parts, Rule::expr) else { return Ok(None) };
        let first = self.expr(first)?;
        Ok(Some(match next_if(parts, Rule::colon) {
            Some(_) => (Some(first), self.expr(next(parts))?),
            None => (None, first),
        }))
    }

    fn labelled(&mut self, parts: &mut Pairs) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        while let Some((key, value)) = self.entry(parts)? {
            let name = match key {
                Some(Expr { kind: ExprKind::Name(name), .. }) => Some(name),
                Some(key) => fail!(key.span, "syntax error: expected a name before `:`"),
                None => None,
            };
            arguments.push(Argument { name, value });
        }
        Ok(arguments)
    }

    fn parenthesized(&mut self, mut parts: Pairs, span: Span) -> Result<ExprKind> {
        let mut fields = self.labelled(&mut parts)?;
        Ok(if fields.iter().any(|field| field.name.is_some()) {
            let named = fields.into_iter().map(|field| Some((field.name?, field.value))).collect();
            let Some(named) = named else { fail!(span, "every field of a record needs a name") };
            ExprKind::Record(named)
        } else if fields.len() == 1 && parts.next().is_none() {
            fields.remove(0).value.kind
        } else {
            ExprKind::Tuple(fields.into_iter().map(|field| field.value).collect())
        })
    }

    fn reference(&mut self, mut parts: Pairs) -> Result<Expr> {
        let first = next(&mut parts);
        let (mut called, start) = (name(&first), self.span(&first));
        if next_if(&mut parts, Rule::inverse).is_some() {
            called = format!("{called}⁻¹").into();
        }
        let Some(arguments) = parts.next() else { return Ok(Expr::new(ExprKind::Name(called), start)) };
        if let Some(body) = parts.next() {
            let span = start.to(self.span(&body));
            let generators = self.generators(arguments.into_inner())?;
            let body = self.expr(next(&mut body.into_inner()))?;
            let comprehension = Comprehension { key: None, body, generators, is_set: false };
            let argument = Expr::new(ExprKind::Comprehension(Box::new(comprehension)), span);
            return Ok(Expr::call(&called, [argument], span));
        }
        let span = start.to(self.span(&arguments));
        let mut parts = arguments.into_inner();
        let arguments = self.labelled(&mut parts)?;
        if let Some(filter) = parts.next() {
            let fault = Fault::new("syntax error: `where` outside a generator").at(self.span(&filter));
            return Err(fault.hint("the body of a generator call needs parentheses: `sum(i in S)(x[i])`"));
        }
        Ok(Expr::new(ExprKind::Call(called, arguments), span))
    }

    /// Reads generators from what the grammar took for expressions: `i`, then `j in S`.
    pub(super) fn generators(&mut self, mut parts: Pairs) -> Result<Vec<Generator>> {
        let (mut generators, mut names) = (Vec::new(), Vec::new());
        while let Some(part) = parts.next() {
            let span = self.span(&part);
            let mut tokens = part.into_inner();
            let misshapen = || Fault::new("syntax error: expected a generator, such as `i in 1..n`").at(span);
            names.push(tokens.next().and_then(binder).ok_or_else(misshapen)?);
            let assigns = match tokens.next().map(|token| operator(token.as_str()).0) {
                None if parts.peek().is_some_and(|it| it.as_rule() == Rule::expr) => continue,
                Some("in") => false,
                Some("=") if names.len() == 1 => true,
                _ => return Err(misshapen()),
            };
            let source = self.operators(&mut tokens, 0)?;
            let filter = next_if(&mut parts, Rule::filter).map(|it| self.expr(next(&mut it.into_inner())));
            let names = std::mem::take(&mut names);
            generators.push(Generator { names, assigns, source, filter: filter.transpose()? });
        }
        Ok(generators)
    }
}

fn binder(pair: Pair) -> Option<Name> {
    match pair.as_rule() {
        Rule::name => Some(name(&pair)),
        Rule::anonymous => Some("_".into()),
        Rule::reference => {
            pair.into_inner().next_back().filter(|it| it.as_rule() == Rule::name).map(|it| name(&it))
        }
        _ => None,
    }
}
