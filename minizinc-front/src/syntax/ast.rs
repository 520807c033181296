//! The syntax tree: what was written, with names unresolved and no types.

use std::rc::Rc;

use crate::source::Span;

pub type Name = Rc<str>;

pub enum Item {
    Include(String, Span),
    Declaration(Declaration),
    Assignment(Name, Span, Definition),
    Enum(Name, Span, Option<Expr>),
    Synonym(Name, Span, TypeInst),
    Constraint(Expr),
    Solve(Solve),
    Output { tag: Option<Expr>, text: Expr },
    Function(Function),
}

/// The right-hand side of an assignment. JSON is read only once the type that it must have is known.
pub enum Definition {
    Expr(Expr),
    Json(Rc<str>, Span),
}

pub struct Solve {
    pub annotations: Vec<Expr>,
    /// The objective, and whether it is to be maximised.
    pub objective: Option<(Expr, bool)>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Declaration {
    pub type_inst: TypeInst,
    pub name: Name,
    pub annotations: Vec<Expr>,
    pub value: Option<Expr>,
    /// Of the name.
    pub span: Span,
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Declaration>,
    /// The name under which the body sees the annotations of a call.
    pub capture: Option<Name>,
    pub result: TypeInst,
    pub annotations: Vec<Expr>,
    pub body: Option<Expr>,
    pub span: Span,
}

#[derive(Clone)]
pub struct TypeInst {
    pub base: Base,
    /// `Some(true)` for `var` and `Some(false)` for `par`.
    pub var: Option<bool>,
    pub opt: bool,
    pub any: bool,
    pub span: Span,
}

#[derive(Clone)]
pub enum Base {
    Bool,
    Int,
    Float,
    String,
    Ann,
    /// A bare `any`.
    Inferred,
    /// `$T` or `$$E`, with its dollars.
    Variable(Name),
    /// A set of values, or the name of a type.
    Domain(Box<Expr>),
    Set {
        member: Box<TypeInst>,
        cardinality: Option<Box<Expr>>,
    },
    Array {
        indices: Vec<TypeInst>,
        element: Box<TypeInst>,
    },
    List(Box<TypeInst>),
    Tuple(Vec<TypeInst>),
    Record(Vec<(Name, TypeInst)>),
    Concatenation(Vec<TypeInst>),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Absent,
    Anonymous,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Rc<str>),
    Name(Name),
    Set(Vec<Expr>),
    /// An array whose indices start at 1, with its size in each dimension.
    Array(Vec<usize>, Vec<Expr>),
    /// The same, of plain numbers.
    Numbers(Vec<usize>, Rc<Numbers>),
    /// A matrix, and the labels of its rows and of its columns. Either list may be empty.
    Labelled(Box<Expr>, Box<[Vec<Expr>; 2]>),
    /// Keys and items. A single key is that of the first item.
    Keyed(Vec<Expr>, Vec<Expr>),
    Tuple(Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    Comprehension(Box<Comprehension>),
    Access(Box<Expr>, Vec<Expr>),
    /// The field of a tuple is named by its number.
    Field(Box<Expr>, Name),
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Let(Vec<LetItem>, Box<Expr>),
    /// Also a prefix operator.
    Call(Name, Vec<Argument>),
    /// Infix operators of one precedence, applied from the left. A list, so that long sums are not deep.
    Chain(Box<Expr>, Vec<(&'static str, Expr)>),
    /// A range operator with one bound or none.
    OpenRange(Option<Box<Expr>>, &'static str, Option<Box<Expr>>),
    Annotated(Box<Expr>, Vec<Expr>),
}

pub enum Numbers {
    Ints(Vec<i64>),
    Floats(Vec<f64>),
}

#[derive(Clone)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Clone)]
pub enum LetItem {
    Declaration(Declaration),
    Constraint(Expr),
}

#[derive(Clone)]
pub struct Comprehension {
    pub key: Option<Expr>,
    pub body: Expr,
    pub generators: Vec<Generator>,
    pub is_set: bool,
}

#[derive(Clone)]
pub struct Generator {
    pub names: Vec<Name>,
    /// Whether it is `name = source` rather than `names in source`.
    pub assigns: bool,
    pub source: Expr,
    pub filter: Option<Expr>,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind, span }
    }

    pub fn call(name: &str, arguments: impl IntoIterator<Item = Expr>, span: Span) -> Self {
        let arguments = arguments.into_iter().map(|value| Argument { name: None, value }).collect();
        Self::new(ExprKind::Call(name.into(), arguments), span)
    }

    pub fn list(items: Vec<Expr>, span: Span) -> Self {
        Self::new(ExprKind::Array(vec![items.len()], items), span)
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The operands of a chain of `operator` alone, or else this expression.
    pub fn operands(&self, operator: &str) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Chain(first, rest) if rest.iter().all(|(it, _)| *it == operator) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
            }
            _ => vec![self],
        }
    }
}

impl TypeInst {
    pub fn plain(base: Base, span: Span) -> Self {
        Self { base, var: None, opt: false, any: false, span }
    }
}

/// Whether one of the annotations is the bare `name`.
pub fn has_annotation(annotations: &[Expr], name: &str) -> bool {
    annotations.iter().any(|annotation| annotation.as_name().is_some_and(|it| &**it == name))
}
