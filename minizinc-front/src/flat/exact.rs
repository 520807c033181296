//! A float expression over integer variables, kept as it was written.
//!
//! A `FloatSum` regroups its terms, which changes the rounding: `30 / 10` is 3, and `30 * 0.1` may not be. Where only
//! integers vary, the expression has one right value, and this is what the solver computes it from.

use std::cell::OnceCell;
use std::rc::Rc;

use fd_solver::{BinaryFunction, Formula, Step};
use rustc_hash::FxHashMap;

/// A deeper expression is left to the solver's tolerance, as walking it could exhaust the stack.
const DEEPEST: u32 = 2000;

#[derive(Clone, Debug)]
pub(crate) struct Exact(Rc<Node>);

#[derive(Debug)]
struct Node {
    /// Its operands are positions in `operands`.
    step: Step,
    operands: Vec<Exact>,
    depth: u32,
    has_variables: bool,
    /// Roughly the total magnitude of its constant terms, before any of them cancel.
    constant_size: f64,
    formula: OnceCell<Rc<Formula>>,
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || (self.0.depth == other.0.depth && self.formula() == other.formula())
    }
}

impl Exact {
    /// An operation, if all its operands are exact.
    pub fn new(step: Step, operands: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        let operands: Vec<Self> = operands.into_iter().collect::<Option<_>>()?;
        let depth = 1 + operands.iter().map(|operand| operand.0.depth).max().unwrap_or(0);
        let has_variables = matches!(&step, Step::Int(terms, _) if !terms.is_empty())
            || matches!(step, Step::Element(..))
            || operands.iter().any(Self::has_variables);
        let size = |at: usize| operands[at].constant_size();
        let constant_size = match step {
            Step::Constant(value) => value.abs(),
            Step::Int(_, constant) => (constant as f64).abs(),
            Step::Sum(ref terms) => terms.iter().map(|&(factor, at)| factor.abs() * size(at)).sum(),
            Step::Binary(BinaryFunction::Times, x, y) => size(x) * size(y),
            Step::Binary(BinaryFunction::Divide, x, y) if size(y) > 0.0 => size(x) / size(y),
            _ => operands.iter().map(Self::constant_size).fold(0.0, f64::max),
        };
        let node = Node { step, operands, depth, has_variables, constant_size, formula: OnceCell::new() };
        (depth <= DEEPEST).then(|| Self(Rc::new(node)))
    }

    pub fn constant_size(&self) -> f64 {
        self.0.constant_size
    }

    pub fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// `Σ factor·operand`
    pub fn sum(terms: impl IntoIterator<Item = (f64, Option<Self>)>) -> Option<Self> {
        let terms =
            terms.into_iter().zip(0..).map(|((factor, operand), at)| Some(((factor, at), Some(operand?))));
        let (factors, operands): (_, Vec<_>) = terms.collect::<Option<_>>()?;
        Self::new(Step::Sum(factors), operands)
    }

    pub fn formula(&self) -> &Rc<Formula> {
        self.0.formula.get_or_init(|| {
            let mut formula = Formula::default();
            self.write(&mut formula, &mut FxHashMap::default());
            Rc::new(formula)
        })
    }

    /// Adds the steps that are not yet `written`, and returns the number of the last.
    fn write(&self, formula: &mut Formula, written: &mut FxHashMap<*const Node, usize>) -> usize {
        if let Some(&number) = written.get(&Rc::as_ptr(&self.0)) {
            return number;
        }
        let numbers: Vec<usize> =
            self.0.operands.iter().map(|operand| operand.write(formula, written)).collect();
        let mut step = self.0.step.clone();
        match &mut step {
            Step::Sum(terms) => terms.iter_mut().for_each(|term| term.1 = numbers[term.1]),
            Step::Unary(_, at) | Step::Log2(at) | Step::Log10(at) | Step::Round(at) => *at = numbers[*at],
            Step::Binary(_, x, y) => (*x, *y) = (numbers[*x], numbers[*y]),
            Step::Element(_, items) => items.iter_mut().for_each(|at| *at = numbers[*at]),
            _ => {}
        }
        let number = formula.push(step);
        written.insert(Rc::as_ptr(&self.0), number);
        number
    }
}
