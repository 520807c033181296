//! Reads formulas and terms.

use std::iter::Peekable;
use std::rc::Rc;

use pest::Parser as _;
use pest::iterators::{Pair, Pairs};

use super::formula::{Connective, Formula, Question};
use super::unify::Term;

#[derive(pest_derive::Parser)]
#[grammar = "logic/grammar.pest"]
struct Grammar;

/// It bounds the depth of what is read, and so the stack that working on it takes.
const LONGEST_INPUT: usize = 100_000;

fn pairs(rule: Rule, text: &str) -> Result<Pairs<'_, Rule>, String> {
    if text.len() > LONGEST_INPUT {
        return Err(format!("the input is too long: the limit is {LONGEST_INPUT} bytes"));
    }
    let describe = |rule: &Rule| match rule {
        Rule::EOI => "the end".into(),
        Rule::close => "`)`".into(),
        Rule::entails => "`|=`".into(),
        Rule::equivalent => "`==`".into(),
        Rule::iff => "`<->`".into(),
        Rule::implies => "`->`".into(),
        Rule::or => "`|`".into(),
        Rule::and => "`&`".into(),
        Rule::not => "`~`".into(),
        Rule::top => "`true`".into(),
        Rule::bottom => "`false`".into(),
        other => format!("{other:?}"),
    };
    Grammar::parse(rule, text).map_err(|error| format!("syntax error\n{}", error.renamed_rules(describe)))
}

pub fn question(text: &str) -> Result<Question, String> {
    let (mut formulas, mut kind) = (Vec::new(), Rule::formula);
    for pair in pairs(Rule::question, text)? {
        match pair.as_rule() {
            Rule::formula => formulas.push(formula(&mut pair.into_inner().peekable(), Connective::Iff)),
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

/// Reads a formula whose connectives bind at least as tightly as `loosest`. Only `→` groups to the right.
fn formula(tokens: &mut Tokens, loosest: Connective) -> Formula {
    let mut left = operand(tokens);
    loop {
        let connective = match tokens.peek().map(Pair::as_rule) {
            Some(Rule::iff) => Connective::Iff,
            Some(Rule::implies) => Connective::Implies,
            Some(Rule::or) => Connective::Or,
            Some(Rule::and) => Connective::And,
            _ => return left,
        };
        if tokens.next_if(|_| connective >= loosest).is_none() {
            return left;
        }
        let right = match connective {
            Connective::Iff | Connective::Implies => formula(tokens, Connective::Implies),
            Connective::Or => formula(tokens, Connective::And),
            Connective::And => operand(tokens),
        };
        left = left.with(connective, right);
    }
}

fn operand(tokens: &mut Tokens) -> Formula {
    let token = tokens.next().expect("the grammar has an operand here");
    tokens.next_if(|next| next.as_rule() == Rule::close);
    match token.as_rule() {
        Rule::not => operand(tokens).negated(),
        Rule::atom => Formula::Atom(token.as_str().into()),
        Rule::formula => formula(&mut token.into_inner().peekable(), Connective::Iff),
        rule => Formula::Constant(rule == Rule::top),
    }
}

/// Reads a term. Each `_` becomes a variable of its own, numbered from `blanks` on.
pub fn term(text: &str, blanks: &mut usize) -> Result<Term, String> {
    let whole = pairs(Rule::whole_term, text)?.next().expect("the grammar has a term here");
    Ok(build_term(whole, blanks))
}

fn build_term(pair: Pair<Rule>, blanks: &mut usize) -> Term {
    let (rule, text) = (pair.as_rule(), pair.as_str());
    let mut parts: Vec<_> = pair.into_inner().filter(|part| part.as_rule() != Rule::close).collect();
    let binary = |name: &str, left, right| Term::Compound(name.into(), Rc::new([left, right]));
    match rule {
        Rule::variable if text == "_" => {
            *blanks += 1;
            Term::Variable(format!("_G{blanks}").into())
        }
        Rule::variable => Term::Variable(text.into()),
        Rule::compound => {
            let quoted = parts.remove(0).as_str();
            let bare = quoted.trim_matches('\'');
            let is_plain =
                bare.starts_with(char::is_lowercase) && bare.chars().all(|c| c.is_alphanumeric() || c == '_');
            let arguments = parts.into_iter().map(|part| build_term(part, blanks)).collect();
            Term::Compound(if is_plain { bare } else { quoted }.into(), arguments)
        }
        Rule::list => {
            let tail = parts.pop_if(|part| part.as_rule() == Rule::tail);
            let items: Vec<_> = parts.into_iter().map(|part| build_term(part, blanks)).collect();
            let end = tail.map_or(Term::Compound("[]".into(), Rc::new([])), |tail| build_term(tail, blanks));
            items.into_iter().rfold(end, |rest, item| binary(Term::CONS, item, rest))
        }
        // A sum of products: each term of the sum with the operator before it.
        _ => {
            let mut sum = vec![("+", build_term(parts.remove(0), blanks))];
            let mut parts = parts.into_iter();
            while let Some((operator, operand)) = parts.next().zip(parts.next()) {
                let (operator, operand) = (operator.as_str(), build_term(operand, blanks));
                match sum.pop_if(|_| matches!(operator, "*" | "/")) {
                    Some((sign, product)) => sum.push((sign, binary(operator, product, operand))),
                    None => sum.push((operator, operand)),
                }
            }
            let first = sum.remove(0).1;
            sum.into_iter().fold(first, |left, (operator, right)| binary(operator, left, right))
        }
    }
}
