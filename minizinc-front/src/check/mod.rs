//! The type checker: from items to a [`Program`].
//!
//! Globals are typed on demand, so their order is free. A polymorphic function is checked once for each
//! list of argument types that it is used with, so evaluation meets concrete types only.

mod call;
mod declaration;
mod dimensions;
mod enums;
mod expr;
pub(crate) mod flatzinc;
mod function;
mod item;
mod json;
mod names;
mod operator;
mod options;
mod order;
mod recovery;
mod signature;

use std::rc::Rc;

use fd_solver::Limits;
pub(crate) use recovery::{Findings, Usage, examine};
use rustc_hash::FxHashMap;
pub(crate) use signature::describe_signatures;

use crate::error::{Fault, Result, fail};
use crate::ir::{Body, Expr, Frame, Function, Op, Program};
use crate::library::is_internal;
use crate::load::Included;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::types::{Kind, Type};
use crate::value::Value;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// Whether `assert_dbg` and `trace_dbg` count.
    pub debug: bool,
    /// Whether a second value for a name is a constraint rather than an error.
    pub allows_reassigning: bool,
    /// Whether each native constraint is replaced by its meaning.
    pub decomposes: bool,
}

pub(crate) fn check(
    items: &[ast::Item],
    included: Included,
    settings: &Settings,
    limits: &Limits,
) -> Result<Program> {
    let mut checker =
        Checker { included, settings: settings.clone(), limits: limits.clone(), ..Checker::default() };
    checker.collect(items)?;
    checker.check_items(items)?;
    checker.program.printed = checker.printing_order(items)?;
    checker.finish()
}

#[derive(Clone, Copy)]
enum Symbol<'a> {
    Global(usize),
    Enum(usize),
    /// The enum, the part, and the position in the part.
    Case(usize, usize, usize),
    Synonym(&'a ast::TypeInst),
}

/// Something that is worked out on first use. Meeting it again on the way means a cycle.
#[derive(Clone, Default)]
enum Lazy<T> {
    #[default]
    Waiting,
    Started,
    Done(T),
    /// Its fault has been noted.
    Failed,
}

struct GlobalEntry<'a> {
    declaration: &'a ast::Declaration,
    assigned: Option<&'a ast::Definition>,
    ty: Lazy<Type>,
}

/// The values of a signature's type variables.
type Bindings = Vec<(Name, Type)>;

/// What the code that is being checked can see, and what it has needed so far.
#[derive(Default)]
struct Scope {
    /// The name, the slot, the type and the declaration of each.
    locals: Vec<(Name, usize, Type, Span)>,
    frame: Frame,
    /// The slot of each mention of a local, in order.
    mentions: Vec<usize>,
    /// Set in the body of a function.
    bindings: Option<Bindings>,
    /// Whether the code runs on a solution, where every value is fixed.
    in_output: bool,
    /// Whether integers may stand for the cases of an enum.
    lenient: bool,
    /// Whether a `let` has declared a variable without defining it.
    introduces_variables: bool,
    /// Whether a `let` since the nearest Boolean expression is defined only for some values of variables.
    is_conditional: bool,
}

#[derive(Default)]
struct Checker<'a> {
    included: Included,
    settings: Settings,
    /// What the model gives the options of MiniZinc's library.
    options: FxHashMap<Name, &'a ast::Expr>,
    /// The values for globals that have one already.
    reassigned: Vec<(usize, Span, &'a ast::Definition)>,
    limits: Limits,
    /// How many expressions have been checked.
    steps: u32,
    /// The most operators that are nested in what has been checked since the nearest chain began.
    chained: usize,
    program: Program,
    symbols: FxHashMap<Name, Symbol<'a>>,
    globals: Vec<GlobalEntry<'a>>,
    enums: Vec<enums::EnumEntry>,
    /// The enum and the part of each constructor.
    constructors: FxHashMap<Name, (usize, usize)>,
    definitions: Vec<function::Definition<'a>>,
    user_functions: FxHashMap<Name, Vec<usize>>,
    library_functions: FxHashMap<Name, Vec<usize>>,
    builtins: FxHashMap<Name, Rc<[signature::Candidate]>>,
    /// The function and the result type for a definition and its parameter types.
    instances: FxHashMap<(usize, Vec<Type>), (usize, Type)>,
    functions: Vec<Option<Function>>,
    unchecked: Vec<function::Instance>,
    /// The synonyms that are being expanded.
    expanding: Vec<Name>,
    scope: Scope,
    /// Set if the checker is to go on after faults.
    findings: Option<Box<Findings>>,
}

impl Checker<'_> {
    fn finish(mut self) -> Result<Program> {
        while let Some(instance) = self.unchecked.pop() {
            self.check_instance(instance)?;
        }
        self.program.functions = self.functions.into_iter().flatten().collect();
        Ok(self.program)
    }

    fn in_scope<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Frame)> {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = work(self);
        let frame = std::mem::replace(&mut self.scope, outer).frame;
        Ok((result?, frame))
    }

    /// Checks an expression that has a frame of its own.
    fn body(&mut self, in_output: bool, work: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Body> {
        let (expr, frame) = self.in_scope(Scope { in_output, ..Scope::default() }, work)?;
        Ok(Body { expr, frame })
    }

    /// Runs `work`, and forgets the locals that it declared.
    fn in_block<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let visible = self.scope.locals.len();
        let result = work(self);
        self.scope.locals.truncate(visible);
        result
    }

    /// Runs `work` on code that was written at the top level, but is evaluated in the current frame.
    fn without_locals<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let locals = std::mem::take(&mut self.scope.locals);
        let result = work(self);
        self.scope.locals = locals;
        result
    }

    fn declare(&mut self, name: &Name, ty: Type, span: Span) -> usize {
        let slot = self.scope.frame.slots;
        self.scope.frame.slots += 1;
        self.scope.locals.push((name.clone(), slot, ty, span));
        self.note_local(self.scope.locals.len() - 1, None);
        slot
    }

    /// The type that a value has where it is used.
    fn seen(&self, ty: Type) -> Type {
        if self.scope.in_output { ty.with_inst(false) } else { ty }
    }

    fn describe(&self, ty: &Type) -> String {
        ty.describe(&|id| self.enums[id].name.clone())
    }

    fn mismatch(&self, expected: &str, found: &Expr) -> Fault {
        Fault::new(format!("type error: expected {expected}, found `{}`", self.describe(&found.ty)))
            .at(found.span)
    }

    fn check_possible(&self, ty: &Type, span: Span) -> Result<()> {
        if !ty.is_possible() {
            fail!(span, "type error: no value can be of type `{}`", self.describe(ty));
        }
        Ok(())
    }

    /// Refuses a type that has grown by being used twice in the next, and that one twice in the next.
    fn check_type_size(&self, ty: &Type, span: Span) -> Result<()> {
        const LARGEST_TYPE: usize = 2000;
        if ty.is_larger_than(LARGEST_TYPE) {
            let fault = Fault::new(format!("this type is too large: the limit is {LARGEST_TYPE} parts"));
            return Err(fault.at(span).hint("a recursive call may be making its argument types grow"));
        }
        Ok(())
    }

    /// Checks an expression that has to fit `ty`, and converts it.
    fn expect(&mut self, expr: &ast::Expr, ty: &Type) -> Result<Expr> {
        let checked = self.expr(expr)?;
        self.fit(checked, ty)
    }

    fn fit(&self, expr: Expr, ty: &Type) -> Result<Expr> {
        if expr.ty.fits(ty, self.scope.lenient) {
            return Ok(convert(expr, ty));
        }
        let fault = self.mismatch(&format!("`{}`", self.describe(ty)), &expr);
        Err(if expr.ty.fits(ty, true) {
            fault.hint("`to_enum(E, i)` turns an integer into a case of the enum `E`")
        } else if expr.ty.with_inst(false).fits(ty, true) {
            fault.hint("this has to be known before solving, so it cannot depend on variables")
        } else {
            fault
        })
    }

    /// The least type of all of `exprs`, and each of them converted to it.
    fn unify(&self, exprs: Vec<Expr>) -> Result<(Vec<Expr>, Type)> {
        let mut common = Type::BOTTOM;
        for expr in &exprs {
            if expr.ty != common {
                let joined = common.join(&expr.ty).or_else(|| set_as_array(&common, &expr.ty));
                common =
                    joined.ok_or_else(|| self.mismatch(&format!("`{}`", self.describe(&common)), expr))?;
            }
        }
        Ok((exprs.into_iter().map(|expr| convert(expr, &common)).collect(), common))
    }
}

/// The common type of a set and an array, where the set stands for the list of its members.
fn set_as_array(a: &Type, b: &Type) -> Option<Type> {
    let (set, array) = if a.is_set() { (a, b) } else { (b, a) };
    (set.is_set() && !set.var).then(|| Type::list(set.element().clone()).join(array))?
}

/// `expr` in the form of a type that it fits. Literals are converted item by item, in place.
fn convert(expr: Expr, to: &Type) -> Expr {
    if !expr.ty.needs_conversion(to) {
        return expr;
    }
    let ty = if expr.ty.is_var() { to.clone() } else { to.with_inst(false) };
    let op = match expr.op {
        Op::Fresh => Op::Fresh,
        Op::Constant(Value::Int(value)) if to.kind == Kind::Float => {
            Op::Constant(Value::Float(crate::value::to_float(value)))
        }
        Op::Array(sizes, items) if sizes.len() == to.indices().len() => {
            Op::Array(sizes, items.into_iter().map(|item| convert(item, to.element())).collect())
        }
        Op::Comprehension(mut comprehension) if expr.ty.indices().len() == to.indices().len() => {
            let body_type = Type { opt: comprehension.body.ty.opt, ..to.element().clone() };
            comprehension.body = convert(comprehension.body, &body_type);
            Op::Comprehension(comprehension)
        }
        op => Op::Convert(Box::new(Expr::new(op, expr.ty, expr.span))),
    };
    Expr::new(op, ty, expr.span)
}

/// The closest of `known` to a name that was not found, as a hint.
fn with_near_name<'n>(fault: Fault, name: &str, known: impl Iterator<Item = &'n str>) -> Fault {
    near_name(name, known)
        .into_iter()
        .fold(fault, |fault, near| fault.hint(format!("did you mean `{near}`?")))
}

/// The closest of the data's keys to a name that it lacks, as a hint.
pub(crate) fn with_misspelling<'n>(fault: Fault, name: &str, keys: impl Iterator<Item = &'n str>) -> Fault {
    let hint = |fault: Fault, near| fault.hint(format!("the data has `{near}`: did you mean `{name}`?"));
    near_name(name, keys).into_iter().fold(fault, hint)
}

fn near_name<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let distance = |other: &str| {
        let mut row: Vec<_> = (0..=other.len()).collect();
        for (done, a) in name.bytes().enumerate() {
            let mut diagonal = std::mem::replace(&mut row[0], done + 1);
            for (at, b) in other.bytes().enumerate() {
                let changed = diagonal + usize::from(!a.eq_ignore_ascii_case(&b));
                diagonal = row[at + 1];
                row[at + 1] = changed.min(row[at] + 1).min(diagonal + 1);
            }
        }
        // Two letters that have changed places are one slip.
        let differing: Vec<_> = name.bytes().zip(other.bytes()).filter(|(a, b)| a != b).collect();
        let is_swapped =
            name.len() == other.len() && matches!(differing[..], [(a, b), second] if second == (b, a));
        if is_swapped { 1 } else { row[other.len()] }
    };
    let is_close = |other: &&str| other.len().abs_diff(name.len()) <= 2 && other.len() < 64;
    let candidates = known.filter(is_close).filter(|other| !is_internal(other));
    let (distance, near) = candidates.map(|other| (distance(other), other)).min_by_key(|near| near.0)?;
    (distance <= name.len().div_ceil(3) && distance < name.len()).then_some(near)
}
