//! Turns Boolean expressions into diagrams.

use rustc_hash::FxHashMap;

use super::manager::{FALSE, Level, Manager, Node, Operation, Poll, TRUE};
use crate::machine::Host;
use crate::term::error::{Error, Res};
use crate::term::{Heap, Term, atom};

/// What an expression does with its operands.
pub(super) enum Connective {
    /// An associative operation on any number, with its value for none.
    Chain(Operation, Node),
    Binary(Operation),
    Not,
    /// The first operand is the variable.
    Exists,
    /// The count of true operands lies in one of these ranges.
    Count(Vec<(i64, i64)>),
}

/// The connective and the operands of a compound expression.
pub(super) fn parts(heap: &Heap, term: Term) -> Res<(Connective, Vec<Term>)> {
    let binary = |operation| Ok((Connective::Binary(operation), heap.args(term).collect()));
    let Some(functor) = heap.functor(term) else { return Err(not_an_expression(term)) };
    let connective = match functor.parts() {
        (atom::TIMES, 1 | 2) => Connective::Chain(Operation::AND, TRUE),
        (atom::PLUS, 1 | 2) => Connective::Chain(Operation::OR, FALSE),
        (atom::HASH, 2) => Connective::Chain(Operation::XOR, FALSE),
        (atom::EQUAL, 2) => return binary(Operation::EQUAL),
        (atom::NOT_EQUAL, 2) => return binary(Operation::XOR),
        (atom::LESS_EQUAL, 2) => return binary(Operation::AT_MOST),
        (atom::GREATER_EQUAL, 2) => return binary(Operation::AT_LEAST),
        (atom::LESS, 2) => return binary(Operation::LESS),
        (atom::GREATER, 2) => return binary(Operation::GREATER),
        (atom::CARET, 2) if heap.arg(term, 0).is_var() => {
            return Ok((Connective::Exists, heap.args(term).collect()));
        }
        _ => {
            return match heap.shape(term) {
                Some(("~", 1)) => Ok((Connective::Not, heap.args(term).collect())),
                Some(("card", 2)) => {
                    let range = |item: Term| {
                        let [least, most] = heap.matches(item, atom::MINUS).unwrap_or([item; 2]);
                        Ok((heap.expect_int(least)?, heap.expect_int(most)?))
                    };
                    let ranges = heap.items(heap.arg(term, 0))?.into_iter().map(range).collect::<Res<_>>()?;
                    Ok((Connective::Count(ranges), heap.items(heap.arg(term, 1))?))
                }
                _ => Err(not_an_expression(term)),
            };
        }
    };
    if functor.arity() == 1 {
        return Ok((connective, heap.items(heap.arg(term, 0))?));
    }
    let (mut operands, mut left) = (Vec::new(), term);
    while let Some([inner, right]) = heap.matches(left, functor.name()) {
        operands.push(right);
        left = inner;
    }
    operands.push(left);
    operands.reverse();
    Ok((connective, operands))
}

pub(super) fn not_an_expression(term: Term) -> Error {
    Error::domain("clpb_expr", term)
}

enum Step {
    Read(Term),
    Finish(Term, Connective, usize),
}

/// Builds diagrams on a stack. Only those on the stack are sure to outlast the next step.
pub(super) struct Builder {
    pub manager: Manager,
    pub stack: Vec<Node>,
    /// The level of each variable and each atom.
    pub levels: FxHashMap<Term, Level>,
    /// The compound expressions that are done, since one may be shared.
    done: FxHashMap<Term, Node>,
}

impl Builder {
    pub fn new(symbols: &[Term]) -> Self {
        let levels = symbols.iter().copied().zip(0..).collect();
        Self { manager: Manager::new(symbols.len()), stack: Vec::new(), levels, done: FxHashMap::default() }
    }

    /// Pushes the diagram of an expression whose variables and atoms all have levels.
    pub fn push(&mut self, host: &mut Host, expression: Term) -> Res<()> {
        let mut steps = vec![Step::Read(expression)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Read(term) => {
                    let known = match self.levels.get(&term) {
                        Some(&level) => Some(self.manager.variable(level)),
                        None => {
                            term.as_int().map(|value| value as Node).or_else(|| self.done.get(&term).copied())
                        }
                    };
                    if let Some(node) = known {
                        self.stack.push(node);
                        continue;
                    }
                    let (connective, operands) = parts(host.heap, term)?;
                    steps.push(Step::Finish(term, connective, operands.len()));
                    steps.extend(operands.into_iter().rev().map(Step::Read));
                }
                Step::Finish(term, connective, count) => {
                    self.connect(connective, count, &mut |bytes| host.poll(bytes))?;
                    self.done.extend(self.stack.last().map(|&node| (term, node)));
                }
            }
        }
        Ok(())
    }

    /// Replaces the top so many diagrams by what a connective makes of them.
    pub fn connect(&mut self, connective: Connective, count: usize, poll: Poll) -> Res<()> {
        let (start, manager) = (self.stack.len() - count, &mut self.manager);
        let operands = &mut self.stack[start..];
        if matches!(connective, Connective::Chain(..) | Connective::Count(_)) {
            // Working upward from the last variables, each step leaves most of the result so far as it is.
            operands.sort_by_key(|&node| manager[node].level);
        }
        let result = match connective {
            Connective::Not => manager.apply(Operation::XOR, operands[0], TRUE, poll)?,
            Connective::Binary(operation) => manager.apply(operation, operands[0], operands[1], poll)?,
            Connective::Exists => {
                let mut marked = vec![false; manager.levels()];
                marked[manager[operands[0]].level as usize] = true;
                manager.quantify(operands[1], &marked, Operation::OR, poll)?
            }
            Connective::Count(ranges) => counted(manager, &ranges, operands, poll)?,
            Connective::Chain(operation, mut result) => {
                for at in (start..start + count).rev() {
                    self.stack[at] = self.manager.apply(operation, self.stack[at], result, poll)?;
                    if self.manager.collect(&mut self.stack[..=at]) {
                        self.done.clear();
                    }
                    result = self.stack[at];
                }
                result
            }
        };
        self.stack.truncate(start);
        self.stack.push(result);
        Ok(())
    }
}

/// Works from the last operand up. `after[n]` is the diagram for the operands so far, if `n` earlier ones are true.
fn counted(manager: &mut Manager, ranges: &[(i64, i64)], operands: &[Node], poll: Poll) -> Res<Node> {
    let is_allowed = |count: usize| ranges.iter().any(|range| (range.0..=range.1).contains(&(count as i64)));
    let mut after: Vec<Node> = (0..=operands.len()).map(|count| is_allowed(count).into()).collect();
    // From some count on, all are alike.
    while matches!(after[..], [.., before, last] if before == last) {
        after.pop();
    }
    for (earlier, &operand) in operands.iter().enumerate().rev() {
        for count in 0..(after.len() - 1).min(earlier + 1) {
            after[count] = manager.choose(operand, [after[count], after[count + 1]], poll)?;
        }
    }
    Ok(after[0])
}
