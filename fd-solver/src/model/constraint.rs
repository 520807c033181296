//! Constraints as plain data.

use std::sync::Arc;

use super::domain::Domain;
use super::float::FloatVar;
use super::formula::Formula;
use super::var::{Atom, IntVar};

/// How a sum compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `≤`
    AtMost,
}

/// When a constraint has to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// Without condition.
    Always,
    /// If the atom is true (half reification).
    If(Atom),
    /// Exactly if the atom is true (reification).
    Iff(Atom),
}

/// A function of two integers. Applying one excludes the arguments on which it is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// `x · y`
    Times,
    /// The quotient rounded toward zero: MiniZinc's `div`, Prolog's `//`.
    Quotient,
    /// The remainder with the sign of `x`: MiniZinc's `mod`, Prolog's `rem`.
    Remainder,
    /// The quotient rounded down: Prolog's `div`.
    FloorQuotient,
    /// The remainder with the sign of `y`: Prolog's `mod`.
    Modulo,
    /// `x` to the power `y`. For `y < 0` it is `1 div x^-y`, undefined at `x = 0`.
    Power,
}

/// How much a constraint prunes. Its solutions are the same at every strength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strength {
    /// Whatever the solver expects to be fastest.
    Auto,
    /// Removes the values that fixed variables have taken (forward checking).
    Value,
    /// Also tightens bounds.
    Bounds,
    /// Removes every value that is in no solution of this constraint.
    Domain,
}

/// An activity in a schedule. It runs over `start..start + duration`; posting keeps `duration ≥ 0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    /// When it starts.
    pub start: IntVar,
    /// How long it runs.
    pub duration: IntVar,
    /// Whether it takes part at all: [`Atom::TRUE`] unless it is optional.
    pub present: Atom,
}

/// An axis-parallel rectangle. Posting keeps its sides non-negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rectangle {
    /// The corner with the least coordinates.
    pub origin: [IntVar; 2],
    /// The width and the height.
    pub size: [IntVar; 2],
}

/// A finite automaton over integers, which may be non-deterministic. States count from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    /// The first state.
    pub start: usize,
    /// The states in which a word may end.
    pub accepting: Vec<usize>,
    /// Each move, as `(from, symbol, to)`.
    pub transitions: Vec<(usize, i64, usize)>,
}

/// A constraint. Positions in arrays count from 0: shift an index with a view such as `i - 1`.
///
/// Any variable may be a constant or occur more than once, and any array may be empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum Constraint {
    /// At least one atom is true.
    Clause(Vec<Atom>),
    /// An odd number of the atoms are true.
    Xor(Vec<Atom>),
    /// `Σ coefficient·x  relation  rhs`. Equality prunes bounds, except that `±x ± y = c` keeps holes too.
    Linear { terms: Vec<(i64, IntVar)>, relation: Relation, rhs: i64, control: Control },
    /// `x ∈ domain`
    Member { x: IntVar, domain: Domain, control: Control },
    /// `result = operation(x, y)`
    Arithmetic { operation: Operation, x: IntVar, y: IntVar, result: IntVar },
    /// `result = |x|`
    Abs { x: IntVar, result: IntVar },
    /// `result = max(vars)`. False for no variables. [`Constraint::minimum`] states a minimum.
    Maximum { vars: Vec<IntVar>, result: IntVar },
    /// `index` is the first position of the greatest of `vars`. Negate them for the least.
    ArgMax { vars: Vec<IntVar>, index: IntVar },
    /// `result = array[index]`
    Element { index: IntVar, array: Arc<[IntVar]>, result: IntVar },
    /// No two of `vars` are equal.
    AllDifferent { vars: Vec<IntVar>, strength: Strength },
    /// No two of `vars` are equal, unless their value is in `except`.
    AllDifferentExcept { vars: Vec<IntVar>, except: Domain },
    /// `vars` equals one of the rows, which `rows` holds one after another. `vars` must not be empty.
    Table { vars: Vec<IntVar>, rows: Arc<[i64]> },
    /// The automaton accepts `vars`.
    Regular { vars: Vec<IntVar>, automaton: Arc<Automaton> },
    /// `count` is the number of `vars` that equal `value`.
    Count { vars: Vec<IntVar>, value: IntVar, count: IntVar },
    /// For each `(value, count)`, `count` of `vars` equal `value`. If `closed`, they take no other value.
    Cardinality { vars: Vec<IntVar>, counts: Vec<(i64, IntVar)>, closed: bool, strength: Strength },
    /// Following `i → next[i]` visits every position in one cycle. One position alone is its own successor.
    Circuit { next: Vec<IntVar> },
    /// The positions with `next[i] ≠ i` form one cycle, or there are none.
    Subcircuit { next: Vec<IntVar> },
    /// `forward[i] = j` exactly if `backward[j] = i`, and both hold only positions of the other.
    Inverse { forward: Vec<IntVar>, backward: Vec<IntVar> },
    /// At no time do the demands of the running tasks exceed `capacity`. Demands and capacity are `≥ 0`.
    Cumulative { tasks: Vec<Task>, demands: Vec<IntVar>, capacity: IntVar },
    /// Of two tasks, one ends before the other starts. Unless `strict`, one of no duration may be anywhere.
    Disjunctive { tasks: Vec<Task>, strict: bool },
    /// Two rectangles are apart on some axis. Unless `strict`, one with no area may be anywhere.
    NoOverlap { rectangles: Vec<Rectangle>, strict: bool },
    /// `left` comes before `right` in dictionary order, or equals it unless `strict`. Lengths may differ.
    Lex { left: Vec<IntVar>, right: Vec<IntVar>, strict: bool },
    /// Each of `values` but the first occurs in `vars` only after an occurrence of the one before it.
    ValuePrecedeChain { values: Vec<i64>, vars: Vec<IntVar> },
    /// Item `i` goes into bin `bins[i]`, and `loads[b]` is the total of the `weights` in bin `b`.
    BinPacking { loads: Vec<IntVar>, bins: Vec<IntVar>, weights: Vec<i64> },
    /// A constraint on reals.
    Float(FloatConstraint),
}

impl Constraint {
    /// `Σ coefficient·x  relation  rhs`, without condition.
    pub fn linear(terms: impl Into<Vec<(i64, IntVar)>>, relation: Relation, rhs: i64) -> Self {
        Self::Linear { terms: terms.into(), relation, rhs, control: Control::Always }
    }

    /// `x  relation  y`
    pub fn compare(x: IntVar, relation: Relation, y: IntVar, control: Control) -> Self {
        Self::Linear { terms: vec![(1, x), (-1, y)], relation, rhs: 0, control }
    }

    /// Whether the arrays that go together have lengths that fit.
    pub(crate) fn is_well_formed(&self) -> bool {
        match self {
            Self::Table { vars, rows } => !vars.is_empty() && rows.len() % vars.len() == 0,
            Self::Cumulative { tasks, demands, .. } => tasks.len() == demands.len(),
            Self::BinPacking { bins, weights, .. } => bins.len() == weights.len(),
            _ => true,
        }
    }

    /// `result = min(vars)`
    pub fn minimum(vars: &[IntVar], result: IntVar) -> Self {
        Self::Maximum { vars: vars.iter().map(|&x| -x).collect(), result: -result }
    }
}

/// How a real sum compares with its right-hand side.
///
/// Rounding cannot tell `<` from `≤`, so `Less` and `NotEqual`, and the negations of the other two, ask for a
/// margin: 10⁻⁶, or that share of the terms if they are all below 1. Between reals that integers determine, it
/// is one part in 10¹², and under [`Control::Iff`] the two truths then meet half way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatRelation {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `≤`
    AtMost,
    /// `<`
    Less,
}

impl FloatRelation {
    /// Whether `difference  relation  0`.
    pub(crate) fn holds(self, difference: f64) -> bool {
        match self {
            Self::Equal => difference == 0.0,
            Self::NotEqual => difference != 0.0,
            Self::AtMost => difference <= 0.0,
            Self::Less => difference < 0.0,
        }
    }
}

/// A real function of one argument. Applying one keeps the argument within the function's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the usual names")]
pub enum UnaryFunction {
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// A real function of two arguments. Applying one keeps the arguments within the function's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the usual names")]
pub enum BinaryFunction {
    Times,
    Divide,
    Power,
    Min,
    Max,
}

/// A constraint on reals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum FloatConstraint {
    /// `Σ coefficient·x  relation  rhs`
    Linear { terms: Vec<(f64, FloatVar)>, relation: FloatRelation, rhs: f64, control: Control },
    /// `result = function(x)`
    Unary { function: UnaryFunction, x: FloatVar, result: FloatVar },
    /// `result = function(x, y)`
    Binary { function: BinaryFunction, x: FloatVar, y: FloatVar, result: FloatVar },
    /// `float = int`
    FromInt { int: IntVar, float: FloatVar },
    /// `int = ⌊float⌋`
    Floor { float: FloatVar, int: IntVar },
    /// `result = array[index]`, counting from 0
    Element { index: IntVar, array: Vec<FloatVar>, result: FloatVar },
    /// `formula  relation  0`, where `formula` is `Σ coefficient·x − rhs` but for rounding. It needs no margin.
    /// With `lenient`, a value that is within its rounding error of 0 counts as 0.
    ExactLinear {
        terms: Vec<(f64, FloatVar)>,
        relation: FloatRelation,
        rhs: f64,
        control: Control,
        formula: Box<Formula>,
        lenient: bool,
    },
    /// `int = ⌊formula⌋`, where `int ≤ float ≤ int + 1` but for rounding
    ExactFloor { float: FloatVar, int: IntVar, formula: Box<Formula> },
}
