//! The checked program: names are slots, overloads are resolved, and every coercion is explicit.

use crate::source::Span;
use crate::syntax::ast::Name;
use crate::types::Type;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Program {
    pub globals: Vec<Global>,
    /// The globals that a solution lists, in that order.
    pub printed: Vec<usize>,
    /// One for each list of argument types that a function is used with.
    pub functions: Vec<Function>,
    pub enums: Vec<Enum>,
    pub constraints: Vec<Body>,
    /// The objective, and whether it is to be maximised.
    pub objective: Option<(Body, bool)>,
    pub search: Vec<Body>,
    pub outputs: Vec<Output>,
    /// The texts of `output_to_section` calls, which are evaluated for each solution.
    pub deferred: Vec<Body>,
    /// The global constraints that the model calls.
    pub called_globals: std::collections::BTreeSet<Name>,
    /// The members of JSON data that the model does not declare, each with its text. A solution checker may.
    pub spare_data: Vec<(Name, std::rc::Rc<str>)>,
}

/// A parameter or an enum of a solution checker, to which the checked model is to give a value.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub name: Name,
    /// If not, the cases of enums are given as their positions.
    pub knows_enums: bool,
    pub is_optional: bool,
}

/// An expression with a frame of its own.
pub(crate) struct Body {
    pub expr: Expr,
    pub frame: Frame,
}

/// What a piece of code needs in order to run.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub slots: usize,
    pub globals: Vec<usize>,
    pub functions: Vec<usize>,
}

pub(crate) struct Global {
    pub declaration: Declaration,
    pub frame: Frame,
    /// Whether it has variables that no expression defines.
    pub is_decision: bool,
    /// Whether it is part of a solution in the default output.
    pub printed: bool,
    /// Whether it is evaluated for each solution, not once when compiling.
    pub output_only: bool,
    /// Whether it still awaits a value from the data.
    pub missing: bool,
}

/// Where the arrays in a declaration's value get their index sets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Indexing {
    /// They have their own, which must be the declared ones.
    Own,
    /// They take on the declared ones, whose sizes they must have. Nested lists from JSON do.
    Sized,
    /// Likewise, but some lists nest less deeply than their array. The innermost fills the dimensions that are left.
    Filled,
    /// As `Sized`, but the dimensions whose bits are set have their own.
    Labelled(u64),
}

pub(crate) struct Declaration {
    pub name: Name,
    pub ty: Type,
    pub shape: Shape,
    pub value: Option<Expr>,
    pub indexing: Indexing,
    /// For a local that is marked for output, the place of the whole declaration.
    pub printed_as: Option<Span>,
    /// Annotations whose evaluation may have an effect.
    pub effects: Vec<Expr>,
    pub span: Span,
}

/// What a type-inst says beyond its type: domains and index sets.
pub(crate) enum Shape {
    Any,
    Scalar { domain: Option<Box<Expr>>, cardinality: Option<Box<Expr>> },
    Array(Vec<Dimension>, Box<Shape>),
    Struct(Vec<Shape>),
}

pub(crate) struct Dimension {
    pub indices: Option<Expr>,
    /// The slot in which the shape of an item finds its index.
    pub binder: Option<usize>,
}

pub(crate) struct Function {
    pub name: Name,
    /// They fill the first slots of the frame.
    pub parameters: Vec<Declaration>,
    pub result: Shape,
    pub body: Body,
    /// Whether it promises to be total, so that its constraints hold in any context.
    pub total: bool,
    /// Whether equal calls must share one result, since it introduces variables.
    pub shared: bool,
    /// Its overloads that take parameters for some of its variables, those with the fewest variables first. A call
    /// whose arguments turn out fixed goes to the first that fits.
    pub when_fixed: Vec<usize>,
}

pub(crate) struct Enum {
    pub name: Name,
    pub parts: Vec<EnumPart>,
    /// Whether it still awaits its cases from the data.
    pub missing: bool,
    pub span: Span,
}

pub(crate) enum EnumPart {
    Cases(Vec<Name>),
    /// One case for each member of the set. Anonymous if it has no name.
    Constructor(Option<Name>, Body),
}

pub(crate) struct Output {
    pub section: Option<Body>,
    pub is_json: bool,
    pub text: Body,
}

pub(crate) struct Expr {
    pub op: Op,
    pub ty: Type,
    pub span: Span,
}

pub(crate) enum Op {
    Constant(Value),
    Local(usize),
    Global(usize),
    /// `_`
    Fresh,
    /// Converts its operand to this expression's type.
    Convert(Box<Expr>),
    Array(Vec<usize>, Vec<Expr>),
    Struct(Vec<Expr>),
    Comprehension(Box<Comprehension>),
    Access(Box<Expr>, Vec<Expr>),
    Slice(Box<Expr>, Vec<Cut>),
    Field(Box<Expr>, usize),
    If(Box<[Expr; 3]>),
    Let(Vec<LetItem>, Box<Expr>),
    Call(usize, Vec<Expr>),
    /// An entry of the table of built-ins.
    Builtin(usize, Vec<Expr>),
    Annotation(Name, Vec<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Forall(Box<Comprehension>),
    Exists(Box<Comprehension>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// A sum of integers, each with its sign.
    Sum(Vec<(i64, Expr)>),
    SumOver(Box<Comprehension>),
    /// A product of integers.
    Times(Box<[Expr; 2]>),
    Default(Box<[Expr; 2]>),
    /// The condition, the message and the result.
    Assert(Box<[Expr; 3]>),
    /// The first where it must hold, and the equivalent second in any other context.
    AtRoot(Box<[Expr; 2]>),
    /// An expression and its annotations.
    Annotated(Box<Expr>, Vec<Expr>),
    /// Adds one of [`Program::deferred`] to an output section.
    Defer {
        section: Box<Expr>,
        text: usize,
        is_json: bool,
    },
    /// The set of all cases of an enum.
    Enum(usize),
    /// The enum, the part, and the position in the part.
    EnumCase(usize, usize, usize),
    /// Applies the constructor of a part of an enum, or its inverse.
    Construct {
        id: usize,
        part: usize,
        inverse: bool,
        operand: Box<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// What a slice keeps of one dimension.
pub(crate) enum Cut {
    Index(Expr),
    Set(Expr),
    /// Each end is a bound or the end of the index set, moved inward by 0 or 1.
    Range(Box<[(Option<Expr>, i64); 2]>),
}

pub(crate) enum LetItem {
    Declaration(usize, Declaration),
    Constraint(Expr),
}

pub(crate) struct Comprehension {
    pub generators: Vec<Generator>,
    pub key: Option<Expr>,
    pub body: Expr,
}

pub(crate) struct Generator {
    pub name: Name,
    pub slot: usize,
    pub source: Source,
    /// The type of the generated values.
    pub ty: Type,
    pub filters: Vec<Expr>,
}

pub(crate) enum Source {
    Each(Expr),
    /// The same collection as the generator before.
    Again,
    Assigned(Expr),
}

impl Global {
    /// Whether data may give it a value: it is missing, or is an optional parameter that is absent so far.
    pub fn is_input(&self) -> bool {
        let Declaration { ty, value, .. } = &self.declaration;
        self.missing || (value.is_none() && !ty.is_var() && ty.element().opt)
    }
}

impl Function {
    pub fn is_library(&self, name: &str) -> bool {
        *self.name == *name && self.body.expr.span.in_library()
    }
}

impl Declaration {
    /// A declaration with no domain and no value.
    pub fn new(name: Name, ty: Type, span: Span) -> Self {
        Self {
            name,
            ty,
            shape: Shape::Any,
            value: None,
            indexing: Indexing::Own,
            printed_as: None,
            effects: Vec::new(),
            span,
        }
    }
}

impl Comparison {
    pub fn of(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "=" | "<->" => Self::Equal,
            "!=" | "xor" => Self::NotEqual,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

impl Expr {
    pub fn new(op: Op, ty: Type, span: Span) -> Self {
        Self { op, ty, span }
    }

    pub fn constant(value: Value, ty: Type, span: Span) -> Self {
        Self::new(Op::Constant(value), ty, span)
    }
}
