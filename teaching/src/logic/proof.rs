//! Proofs by natural deduction in Fitch's layout, and their checker. It knows nothing of how they are found.

use std::fmt;

use super::formula::{BOTTOM, Connective, Formula};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Premise,
    Assumption,
    Repeat,
    Introduce(Connective),
    Eliminate(Connective),
    IntroduceNot,
    EliminateNot,
    IntroduceTop,
    EliminateBottom,
    /// Reductio ad absurdum.
    Absurdity,
}

/// Lines count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Citation {
    Line(usize),
    /// The first and the last line of a subproof.
    Subproof(usize, usize),
}

#[derive(Clone, Debug)]
pub struct Line {
    /// How many subproofs it is in. An assumption is in the one that it opens.
    pub depth: usize,
    pub formula: Formula,
    pub rule: Rule,
    pub citations: Vec<Citation>,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = |connective: &Connective| ["↔", "→", "∨", "∧"][*connective as usize];
        match self {
            Self::Introduce(connective) => write!(f, "{}I", symbol(connective)),
            Self::Eliminate(connective) => write!(f, "{}E", symbol(connective)),
            Self::Premise => f.write_str("premise"),
            Self::Assumption => f.write_str("assumption"),
            Self::Repeat => f.write_str("repeat"),
            Self::IntroduceNot => f.write_str("¬I"),
            Self::EliminateNot => f.write_str("¬E"),
            Self::IntroduceTop => f.write_str("⊤I"),
            Self::EliminateBottom => f.write_str("⊥E"),
            Self::Absurdity => f.write_str("RAA"),
        }
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "{}", line + 1),
            Self::Subproof(first, last) => write!(f, "{}-{}", first + 1, last + 1),
        }
    }
}

/// What a citation gives: a formula, or an assumption and what follows from it.
#[derive(Clone, Copy)]
enum Fact<'p> {
    Holds(&'p Formula),
    Derives(&'p Formula, &'p Formula),
}

/// Checks that `lines` derive `conclusion` from `premises`. An error is the position of a faulty line.
pub fn check(lines: &[Line], premises: &[Formula], conclusion: &Formula) -> Result<(), usize> {
    // For each open subproof, its first line and what may be cited from it.
    let mut scopes: Vec<(usize, Vec<Citation>)> = vec![(0, Vec::new())];
    for (at, line) in lines.iter().enumerate() {
        let opens = line.rule == Rule::Assumption;
        let outer_depth =
            line.depth.checked_sub(opens.into()).filter(|&depth| depth < scopes.len()).ok_or(at)?;
        if outer_depth + 1 < scopes.len() {
            // A subproof can be cited only if it ends at its own level.
            let whole = (outer_depth + 2 == scopes.len())
                .then(|| Citation::Subproof(scopes[outer_depth + 1].0, at - 1));
            scopes.truncate(outer_depth + 1);
            scopes[outer_depth].1.extend(whole);
        }
        let fact = |citation: &Citation| {
            scopes.iter().any(|scope| scope.1.contains(citation)).then(|| match *citation {
                Citation::Line(line) => Fact::Holds(&lines[line].formula),
                Citation::Subproof(first, last) => Fact::Derives(&lines[first].formula, &lines[last].formula),
            })
        };
        let facts: Vec<_> = line.citations.iter().map(fact).collect::<Option<_>>().ok_or(at)?;
        if !follows(line.rule, &facts, &line.formula, premises) {
            return Err(at);
        }
        scopes.extend(opens.then(|| (at, Vec::new())));
        scopes[line.depth].1.push(Citation::Line(at));
    }
    let concludes = lines.last().is_some_and(|last| last.depth == 0 && last.formula == *conclusion);
    if concludes { Ok(()) } else { Err(lines.len().saturating_sub(1)) }
}

fn follows(rule: Rule, facts: &[Fact], result: &Formula, premises: &[Formula]) -> bool {
    use Connective::{And, Iff, Implies, Or};
    use Fact::{Derives, Holds};
    let is = |whole: &Formula, a: &Formula, connective, b: &Formula| {
        *whole == a.clone().with(connective, b.clone())
    };
    let has = |whole: &Formula, wanted, part: &Formula| matches!(whole, Formula::Binary(connective, a, b) if *connective == wanted && (**a == *part || **b == *part));
    let denies = |negation: &Formula, formula: &Formula| *negation == formula.clone().negated();
    match (rule, facts) {
        (Rule::Premise, []) => premises.contains(result),
        (Rule::Assumption, []) => true,
        (Rule::IntroduceTop, []) => *result == Formula::Constant(true),
        (Rule::Repeat, &[Holds(a)]) => a == result,
        (Rule::Introduce(And), &[Holds(a), Holds(b)]) => is(result, a, And, b),
        (Rule::Eliminate(And), &[Holds(whole)]) => has(whole, And, result),
        (Rule::Introduce(Or), &[Holds(part)]) => has(result, Or, part),
        (Rule::Eliminate(Or), &[Holds(whole), Derives(a, c), Derives(b, d)]) => {
            is(whole, a, Or, b) && c == result && d == result
        }
        (Rule::Introduce(Implies), &[Derives(a, b)]) => is(result, a, Implies, b),
        (Rule::Eliminate(Implies), &[Holds(whole), Holds(a)]) => is(whole, a, Implies, result),
        (Rule::Introduce(Iff), &[Derives(a, b), Derives(c, d)]) => is(result, a, Iff, b) && c == b && d == a,
        (Rule::Eliminate(Iff), &[Holds(Formula::Binary(Iff, a, b))]) => {
            is(result, a, Implies, b) || is(result, b, Implies, a)
        }
        (Rule::IntroduceNot, &[Derives(a, end)]) => denies(result, a) && *end == BOTTOM,
        (Rule::EliminateNot, &[Holds(negation), Holds(a)]) => denies(negation, a) && *result == BOTTOM,
        (Rule::EliminateBottom, &[Holds(a)]) => *a == BOTTOM,
        (Rule::Absurdity, &[Derives(negation, end)]) => denies(negation, result) && *end == BOTTOM,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::parse::question;

    fn line(depth: usize, text: &str, rule: Rule, citations: &[Citation]) -> Line {
        Line { depth, formula: question(text).unwrap().formula(), rule, citations: citations.to_vec() }
    }

    #[test]
    fn faulty_proofs_are_rejected() {
        let sound = [
            line(0, "q", Rule::Premise, &[]),
            line(1, "p", Rule::Assumption, &[]),
            line(1, "p & q", Rule::Introduce(Connective::And), &[Citation::Line(1), Citation::Line(0)]),
            line(0, "p -> p & q", Rule::Introduce(Connective::Implies), &[Citation::Subproof(1, 2)]),
        ];
        let verdict =
            |lines: &[Line]| check(lines, &[sound[0].formula.clone()], &lines[lines.len() - 1].formula);
        assert_eq!(verdict(&sound), Ok(()));
        assert_eq!(verdict(&sound[..3]), Err(2), "an assumption is still open");
        for last in [
            line(0, "p", Rule::Repeat, &[Citation::Line(1)]),
            line(0, "p", Rule::Repeat, &[Citation::Line(3)]),
            line(0, "p", Rule::Premise, &[]),
            line(0, "p", Rule::Assumption, &[]),
            line(0, "q -> p & q", Rule::Introduce(Connective::Implies), &[Citation::Subproof(0, 2)]),
            line(0, "p -> q & p", Rule::Introduce(Connective::Implies), &[Citation::Subproof(1, 2)]),
            line(0, "~p", Rule::IntroduceNot, &[Citation::Subproof(1, 2)]),
        ] {
            assert_eq!(verdict(&[&sound[..3], std::slice::from_ref(&last)].concat()), Err(3), "{last:?}");
        }
    }
}
