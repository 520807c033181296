//! Finds natural-deduction proofs of valid consequences.
//!
//! It takes the goal apart with introduction rules and what is known with elimination rules, and argues by
//! contradiction where neither applies. Each step leaves a smaller problem, so the search never backtracks.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::formula::Connective::{And, Iff, Implies, Or};
use super::formula::{BOTTOM, Formula};
use super::proof::{Citation, Line, Rule};

/// How many facts may be looked at, and how long a proof may be.
const MOST_WORK: usize = 5_000_000;
const MOST_LINES: usize = 10_000;

struct Step {
    formula: Formula,
    rule: Rule,
    /// Each with the assumption that it discharges, if it is a subproof.
    parts: Vec<(Option<Proof>, Proof)>,
    /// The addresses of the assumptions that it rests on.
    open: BTreeSet<*const Step>,
}

type Proof = Rc<Step>;

fn step(formula: &Formula, rule: Rule, parts: Vec<(Option<Proof>, Proof)>) -> Proof {
    let undischarged = |(assumed, proof): &(Option<Proof>, Proof)| {
        let own = (proof.rule == Rule::Assumption).then_some(Rc::as_ptr(proof));
        proof
            .open
            .iter()
            .copied()
            .chain(own)
            .filter(|&it| Some(it) != assumed.as_ref().map(Rc::as_ptr))
            .collect::<Vec<_>>()
    };
    Rc::new(Step {
        formula: formula.clone(),
        rule,
        open: parts.iter().flat_map(undischarged).collect(),
        parts,
    })
}

fn from(formula: &Formula, rule: Rule, parts: &[&Proof]) -> Proof {
    step(formula, rule, parts.iter().map(|&part| (None, part.clone())).collect())
}

fn rests_on(proof: &Proof, assumption: &Proof) -> bool {
    Rc::ptr_eq(proof, assumption) || proof.open.contains(&Rc::as_ptr(assumption))
}

/// What is known at one point of a proof.
#[derive(Clone, Default)]
struct Context {
    known: HashMap<Formula, Proof>,
    /// The disjunctions, implications and negations that have not been used up.
    waiting: Vec<Proof>,
}

impl Context {
    /// Adds a fact, and whatever follows from it without a case split.
    fn learn(&mut self, fact: Proof) {
        let mut pending = vec![fact];
        while let Some(fact) = pending.pop() {
            if self.known.contains_key(&fact.formula) {
                continue;
            }
            self.known.insert(fact.formula.clone(), fact.clone());
            match &fact.formula {
                Formula::Binary(And, a, b) => {
                    pending.extend([b, a].map(|part| from(part, Rule::Eliminate(And), &[&fact])));
                }
                Formula::Binary(Iff, a, b) => pending.extend([(b, a), (a, b)].map(|(a, b)| {
                    from(&Formula::Binary(Implies, a.clone(), b.clone()), Rule::Eliminate(Iff), &[&fact])
                })),
                Formula::Not(whole) if matches!(**whole, Formula::Binary(Or, ..)) => {
                    let Formula::Binary(_, a, b) = &**whole else { continue };
                    pending.extend([b, a].map(|part| {
                        let assumed = from(part, Rule::Assumption, &[]);
                        let clash = from(
                            &BOTTOM,
                            Rule::EliminateNot,
                            &[&fact, &from(whole, Rule::Introduce(Or), &[&assumed])],
                        );
                        step(&Formula::Not(part.clone()), Rule::IntroduceNot, vec![(Some(assumed), clash)])
                    }));
                }
                Formula::Binary(..) | Formula::Not(_) => self.waiting.push(fact.clone()),
                _ => {}
            }
            let consequence = |rule: &Proof| match &rule.formula {
                Formula::Binary(Implies, a, b) => {
                    Some(from(b, Rule::Eliminate(Implies), &[rule, &self.evident(a)?]))
                }
                Formula::Not(a) => Some(from(&BOTTOM, Rule::EliminateNot, &[rule, &self.evident(a)?])),
                _ => None,
            };
            let unused =
                self.waiting.iter().filter(|rule| consequence(rule).map(|it| pending.push(it)).is_none());
            self.waiting = unused.cloned().collect();
        }
    }

    /// A proof that needs no new assumption, if there is one.
    fn evident(&self, goal: &Formula) -> Option<Proof> {
        self.known.get(goal).cloned().or_else(|| match goal {
            Formula::Constant(true) => Some(from(goal, Rule::IntroduceTop, &[])),
            Formula::Binary(And, a, b) => {
                Some(from(goal, Rule::Introduce(And), &[&self.evident(a)?, &self.evident(b)?]))
            }
            Formula::Binary(Or, a, b) => {
                Some(from(goal, Rule::Introduce(Or), &[&self.evident(a).or_else(|| self.evident(b))?]))
            }
            _ => None,
        })
    }

    fn value(&self, formula: &Formula) -> Option<bool> {
        formula.value(&|name| {
            let atom = Formula::Atom(name.clone());
            self.known
                .contains_key(&atom)
                .then_some(true)
                .or_else(|| self.known.contains_key(&atom.negated()).then_some(false))
        })
    }

    /// Takes the waiting fact that leaves the fewest cases open. Only a disjunction serves any `goal`.
    fn take(&mut self, goal: &Formula) -> Option<Proof> {
        let open = |formula: &Formula, sign: bool| usize::from(self.value(formula) != Some(!sign));
        let cases = |fact: &Proof| match &fact.formula {
            whole if self.value(whole) == Some(true) => None,
            Formula::Binary(Or, a, b) => Some(open(a, true) + open(b, true)),
            _ if *goal != BOTTOM => None,
            Formula::Binary(_, a, b) => Some(open(a, false) + open(b, true)),
            Formula::Not(a) if !matches!(**a, Formula::Atom(_)) => Some(open(a, false)),
            _ => None,
        };
        let (_, at) =
            self.waiting.iter().enumerate().filter_map(|(at, fact)| Some((cases(fact)?, at))).min()?;
        Some(self.waiting.remove(at))
    }
}

struct Prover {
    work_left: usize,
}

impl Prover {
    fn subproof(
        &mut self,
        context: &Context,
        assumption: &Formula,
        goal: &Formula,
    ) -> Option<(Option<Proof>, Proof)> {
        let (assumed, mut inner) = (from(assumption, Rule::Assumption, &[]), context.clone());
        inner.learn(assumed.clone());
        Some((Some(assumed), self.prove(inner, goal)?))
    }

    /// Proves a goal that follows from the context.
    fn prove(&mut self, mut context: Context, goal: &Formula) -> Option<Proof> {
        self.work_left = self.work_left.checked_sub(context.known.len() + 1)?;
        if let Some(proof) = context.evident(goal) {
            return Some(proof);
        } else if let Some(clash) = context.known.get(&BOTTOM) {
            return Some(from(goal, Rule::EliminateBottom, &[clash]));
        }
        let (rule, parts) = match goal {
            Formula::Binary(And, a, b) => (
                Rule::Introduce(And),
                vec![(None, self.prove(context.clone(), a)?), (None, self.prove(context, b)?)],
            ),
            Formula::Binary(Implies, a, b) => {
                (Rule::Introduce(Implies), vec![self.subproof(&context, a, b)?])
            }
            Formula::Binary(Iff, a, b) => {
                (Rule::Introduce(Iff), vec![self.subproof(&context, a, b)?, self.subproof(&context, b, a)?])
            }
            Formula::Not(a) => (Rule::IntroduceNot, vec![self.subproof(&context, a, &BOTTOM)?]),
            _ => match context.take(goal) {
                Some(fact) => return self.use_fact(context, &fact, goal),
                None if *goal == BOTTOM => return None,
                None => (Rule::Absurdity, vec![self.subproof(&context, &goal.clone().negated(), &BOTTOM)?]),
            },
        };
        Some(step(goal, rule, parts))
    }

    fn use_fact(&mut self, mut context: Context, fact: &Proof, goal: &Formula) -> Option<Proof> {
        match &fact.formula {
            Formula::Binary(Or, a, b) => {
                let mut parts = vec![(None, fact.clone())];
                for case in [a, b] {
                    let (assumed, proof) = self.subproof(&context, case, goal)?;
                    if !rests_on(&proof, assumed.as_ref()?) {
                        return Some(proof);
                    }
                    parts.push((assumed, proof));
                }
                Some(step(goal, Rule::Eliminate(Or), parts))
            }
            // The context is contradictory, so without this fact it implies whatever would falsify it.
            Formula::Binary(_, a, b) => {
                let antecedent = self.prove(context.clone(), a)?;
                context.learn(from(b, Rule::Eliminate(Implies), &[fact, &antecedent]));
                self.prove(context, goal)
            }
            Formula::Not(a) => Some(from(&BOTTOM, Rule::EliminateNot, &[fact, &self.prove(context, a)?])),
            _ => None,
        }
    }
}

/// Writes a proof out, each step once for as long as it stays in scope.
#[derive(Default)]
struct Layout {
    lines: Vec<Line>,
    visible: Vec<(*const Step, usize)>,
    depth: usize,
}

impl Layout {
    fn push(&mut self, proof: &Proof, rule: Rule, citations: Vec<Citation>) -> Option<usize> {
        self.visible.push((Rc::as_ptr(proof), self.lines.len()));
        self.lines.push(Line { depth: self.depth, formula: proof.formula.clone(), rule, citations });
        (self.lines.len() <= MOST_LINES).then_some(self.lines.len() - 1)
    }

    fn line_of(&mut self, proof: &Proof) -> Option<usize> {
        if let Some(&(_, line)) = self.visible.iter().find(|it| it.0 == Rc::as_ptr(proof)) {
            return Some(line);
        }
        let mut citations = Vec::new();
        for (assumed, part) in &proof.parts {
            let Some(assumed) = assumed else {
                citations.push(Citation::Line(self.line_of(part)?));
                continue;
            };
            let visible = self.visible.len();
            self.depth += 1;
            citations.push(Citation::Subproof(
                self.push(assumed, Rule::Assumption, Vec::new())?,
                self.ending_in(part)?,
            ));
            self.depth -= 1;
            self.visible.truncate(visible);
        }
        self.push(proof, proof.rule, citations)
    }

    /// Makes `proof` the last line.
    fn ending_in(&mut self, proof: &Proof) -> Option<usize> {
        let line = self.line_of(proof)?;
        if line + 1 == self.lines.len() {
            Some(line)
        } else {
            self.push(proof, Rule::Repeat, vec![Citation::Line(line)])
        }
    }
}

/// A proof of a conclusion that does follow from the premises, unless it would be too long.
pub fn prove(premises: &[Formula], conclusion: &Formula) -> Option<Vec<Line>> {
    let (mut context, mut layout) = (Context::default(), Layout::default());
    let premises: Vec<_> = premises.iter().map(|premise| from(premise, Rule::Premise, &[])).collect();
    for premise in &premises {
        layout.line_of(premise)?;
        context.learn(premise.clone());
    }
    let proof = Prover { work_left: MOST_WORK }.prove(context, conclusion)?;
    layout.ending_in(&proof)?;
    Some(layout.lines)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{decide, normal, proof};

    fn random(state: &mut u64, depth: usize) -> Formula {
        *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        match ((*state >> 33) as usize % 20, depth) {
            (0, _) => Formula::Constant(*state >> 63 == 1),
            (choice, 0) | (choice @ 1..=3, _) => Formula::Atom(["p", "q", "r"][choice % 3].into()),
            (4..=7, _) => random(state, depth - 1).negated(),
            (choice, _) => {
                random(state, depth - 1).with([And, Or, Implies, Iff][choice % 4], random(state, depth - 1))
            }
        }
    }

    #[test]
    fn verdicts_forms_and_proofs_agree_with_truth_tables() {
        let column = |formula: &Formula| -> Vec<_> {
            (0..8)
                .map(|row| formula.value(&|name| Some(row >> (name.as_bytes()[0] - b'p') & 1 == 1)))
                .collect()
        };
        let (mut state, mut proved) = (1, 0);
        for _ in 0..3000 {
            let (premise, conclusion) = (random(&mut state, 3), random(&mut state, 3));
            let whole = premise.clone().with(Implies, conclusion.clone());
            assert_eq!(crate::logic::parse::question(&whole.to_string()).unwrap().formula(), whole);
            let normal = normal::negation_normal_form(&whole).unwrap();
            for form in [And, Or]
                .into_iter()
                .filter_map(|outer| normal::clausal_form(&normal, outer))
                .chain([normal.clone()])
            {
                assert_eq!(column(&form), column(&whole), "{whole} as {form}");
            }
            let is_valid = !column(&whole).contains(&Some(false));
            assert_eq!(decide::interpretation(&whole, &whole.atoms(), false).is_none(), is_valid, "{whole}");
            if is_valid {
                let premises = [premise];
                let lines = prove(&premises, &conclusion).unwrap_or_else(|| panic!("no proof of {whole}"));
                assert_eq!(proof::check(&lines, &premises, &conclusion), Ok(()), "{whole}");
                proved += 1;
            }
        }
        assert!(proved > 300);
    }
}
