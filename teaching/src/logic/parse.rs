//! Reads formulas.

use std::iter::Peekable;

use pest::Parser as _;
use pest::iterators::{Pair, Pairs};

use super::formula::{Connective, Formula, Question};

#[derive(pest_derive::Parser)]
#[grammar = "logic/grammar.pest"]
struct Grammar;

/// It bounds the depth of what is read, and so the stack that working on it takes.
const LONGEST_INPUT: usize = 100_000;

pub fn check_length(text: &str) -> Result<(), String> {
    match text.len() > LONGEST_INPUT {
        true => Err(format!("the input is too long: the limit is {LONGEST_INPUT} bytes")),
        false => Ok(()),
    }
}

fn pairs(text: &str) -> Result<Pairs<'_, Rule>, String> {
    check_length(text)?;
    let describe = |rule: &Rule| match rule {
        Rule::EOI => "the end".into(),
        Rule::close => "`)`".into(),
        Rule::entails => "`|=`".into(),
        Rule::equivalent => "`==`".into(),
        Rule::iff => "`<->`".into(),
        Rule::implies => "`->`".into(),
        Rule::implied => "`<-`".into(),
        Rule::or => "`|`".into(),
        Rule::and => "`&`".into(),
        Rule::not => "`~`".into(),
        Rule::top => "`true`".into(),
        Rule::bottom => "`false`".into(),
        other => format!("{other:?}"),
    };
    Grammar::parse(Rule::question, text).map_err(|error| {
        first_order(text).unwrap_or_else(|| format!("syntax error\n{}", error.renamed_rules(describe)))
    })
}

pub fn question(text: &str) -> Result<Question, String> {
    let (mut formulas, mut kind) = (Vec::new(), Rule::formula);
    for pair in pairs(text)? {
        match pair.as_rule() {
            Rule::formula => formulas.push(formula(&mut pair.into_inner().peekable(), Level::Iff)),
            Rule::EOI => {}
            rule => kind = rule,
        }
    }
    let last = formulas.remove(formulas.len() - 1);
    Ok(match kind {
        Rule::entails => Question::Consequence(formulas, last),
        Rule::equivalent => Question::Equivalence(formulas.remove(0), last),
        _ => Question::Formula(last),
    })
}

type Tokens<'t> = Peekable<Pairs<'t, Rule>>;

/// How tightly a connective binds, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Iff,
    Implied,
    Implies,
    Or,
    And,
}

/// Reads a formula whose connectives bind at least as tightly as `loosest`. Only `→` groups to the right.
fn formula(tokens: &mut Tokens, loosest: Level) -> Formula {
    let mut left = operand(tokens);
    loop {
        let level = match tokens.peek().map(Pair::as_rule) {
            Some(Rule::iff) => Level::Iff,
            Some(Rule::implied) => Level::Implied,
            Some(Rule::implies) => Level::Implies,
            Some(Rule::or) => Level::Or,
            Some(Rule::and) => Level::And,
            _ => return left,
        };
        if tokens.next_if(|_| level >= loosest).is_none() {
            return left;
        }
        left = match level {
            Level::Iff => left.with(Connective::Iff, formula(tokens, Level::Implied)),
            Level::Implied => formula(tokens, Level::Implies).with(Connective::Implies, left),
            Level::Implies => left.with(Connective::Implies, formula(tokens, Level::Implies)),
            Level::Or => left.with(Connective::Or, formula(tokens, Level::And)),
            Level::And => left.with(Connective::And, operand(tokens)),
        };
    }
}

fn operand(tokens: &mut Tokens) -> Formula {
    let token = tokens.next().expect("the grammar has an operand here");
    tokens.next_if(|next| next.as_rule() == Rule::close);
    match token.as_rule() {
        Rule::not => operand(tokens).negated(),
        Rule::atom => Formula::Atom(token.as_str().into()),
        Rule::formula => formula(&mut token.into_inner().peekable(), Level::Iff),
        rule => Formula::Constant(rule == Rule::top),
    }
}

/// Why a text that does not parse is not propositional, if that is the trouble.
fn first_order(text: &str) -> Option<String> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let is_connective = |word: &str| matches!(word, "" | "not" | "and" | "or");
    let word = text.split(|c| !is_letter(c)).find(|word| matches!(*word, "forall" | "exists"));
    let what = match text.matches(['∀', '∃']).next().or(word) {
        Some(quantifier) => format!("`{quantifier}` is a quantifier"),
        None => {
            let mut names =
                text.match_indices('(').filter_map(|(at, _)| text[..at].rsplit(|c| !is_letter(c)).next());
            format!("`{}` has arguments", names.find(|name| !is_connective(name))?)
        }
    };
    Some(format!(
        "{what}, and `logic` takes only propositional formulas\n  hint: write a first-order Horn clause in Prolog, \
         and `hornbeam tree` shows its proof"
    ))
}
