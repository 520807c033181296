//! The evaluator. One walk serves parameters, constraints and output: a fixed value is simply the case in
//! which no variable turns up.
//!
//! Semantics are relational. An operation that is partial [assumes](Evaluator::assume) its condition, which
//! is required at the root and otherwise joins the nearest Boolean expression.

mod access;
pub(crate) mod builtins;
mod call;
mod choice;
mod compare;
mod comprehension;
mod convert;
mod datum;
mod declare;
mod enums;
mod logic;
mod number;
mod origins;
mod set;
mod settle;
mod show;
mod show_array;
mod show_json;
mod sieve;
mod start;
mod stencil;

use std::rc::Rc;

use fd_solver::{Limits, Strength};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Fault, Result, collect_exactly, fail};
use crate::flat::{Flat, Lit};
use crate::ir::{Body, Expr, Op, Program};
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::Name;
use crate::types::{Kind, Type};
use crate::value::{Range, Value};
pub(crate) use builtins::{RestartInput, RestartKind, RestartVar, next_random};
pub use datum::Datum;
pub(crate) use origins::{Assumption, Origin};
pub(crate) use show::quoted_name;
pub(crate) use stencil::{Form, Piece, Stencil};

/// What evaluation has to say on the way.
pub(crate) enum Remark<'a> {
    Warning(Fault),
    /// For the error stream.
    Trace(&'a str),
    Output {
        section: &'a str,
        text: &'a str,
        is_json: bool,
    },
}

#[derive(Clone)]
pub(crate) enum Global {
    Waiting,
    Started,
    Done(Value),
    /// Likewise, while the reads of it are noted.
    Watched(Value),
}

/// A call of `output_to_section`, with the locals that its text may use.
#[derive(Clone)]
pub(crate) struct Deferred {
    pub section: Rc<str>,
    pub text: usize,
    pub is_json: bool,
    pub locals: Vec<Value>,
}

pub(crate) struct Evaluator<'p> {
    program: &'p Program,
    remark: Box<dyn Fn(Remark) + 'p>,
    pub flat: Flat,
    pub globals: Vec<Global>,
    pub origins: Vec<Origin>,
    pub assumptions: Vec<Assumption>,
    pub deferred: Vec<Deferred>,
    /// The local declarations that are marked for output.
    pub printed_locals: Vec<(Name, Span, Value, Type)>,
    /// Each top-level expression that introduced variables, after the last index that it used.
    pub introductions: Vec<(usize, Span)>,
    pub restart_inputs: Vec<RestartInput>,
    pub limits: Limits,
    /// The state of the random numbers.
    pub seed: u64,
    enums: Vec<enums::Layout>,
    /// The frames of the calls in progress. The current one starts at `base`.
    stack: Vec<Value>,
    base: usize,
    /// Whether the nearest Boolean expression must hold.
    root: bool,
    /// What has been assumed since the nearest Boolean expression began, if it need not hold.
    conditions: Vec<Lit>,
    /// The result of each call that introduces variables, and the condition under which it is defined.
    shared: FxHashMap<(usize, Vec<Value>), (Value, Lit)>,
    /// The tables that were used last, since models post the same one many times.
    tables: Vec<builtins::Table>,
    /// The same for the large matrices that variables index.
    reaches: Vec<access::Reach>,
    /// Empty argument lists, kept for their memory.
    spare_lists: Vec<Vec<Value>>,
    /// What `trace_logstream` has written.
    pub log: String,
    /// The pairs that `annotate` has been given.
    annotations: Vec<Vec<Value>>,
    /// Whether the call in progress must hold.
    call_is_required: bool,
    /// What the annotations of the current constraint say.
    name: Option<Rc<str>>,
    strength: Strength,
    /// The generators in progress, while origins are being recorded.
    loops: Option<Vec<(String, String)>>,
    /// The watched parameters that those and the current constraint have read.
    reads: Vec<origins::Read>,
    warned: FxHashSet<Span>,
    /// How many rounds of generators and calls there have been.
    steps: u64,
    recursion: call::Recursion,
    sieves: sieve::Sieves,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, remark: Box<dyn Fn(Remark) + 'p>) -> Self {
        Self {
            program,
            remark,
            flat: Flat::default(),
            globals: vec![Global::Waiting; program.globals.len()],
            origins: Vec::new(),
            assumptions: Vec::new(),
            deferred: Vec::new(),
            printed_locals: Vec::new(),
            introductions: Vec::new(),
            restart_inputs: Vec::new(),
            limits: Limits::default(),
            seed: 0,
            enums: vec![enums::Layout::Waiting; program.enums.len()],
            stack: Vec::new(),
            base: 0,
            root: true,
            conditions: Vec::new(),
            shared: FxHashMap::default(),
            tables: Vec::new(),
            reaches: Vec::new(),
            spare_lists: Vec::new(),
            log: String::new(),
            annotations: Vec::new(),
            call_is_required: true,
            name: None,
            strength: Strength::Auto,
            loops: None,
            reads: Vec::new(),
            warned: FxHashSet::default(),
            steps: 0,
            recursion: call::Recursion::default(),
            sieves: sieve::Sieves::default(),
        }
    }

    /// Runs `work` in a new frame whose first slots are on the stack from `base` on.
    #[inline]
    fn in_frame<T>(
        &mut self,
        base: usize,
        slots: usize,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.stack.resize(base + slots, Value::Absent);
        let outer = std::mem::replace(&mut self.base, base);
        let result = work(self);
        self.base = outer;
        self.stack.truncate(base);
        result
    }

    /// Runs top-level code, whatever was being evaluated when it came to be needed.
    fn at_top_level<T>(&mut self, slots: usize, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = (std::mem::replace(&mut self.root, true), self.flat.origin.take(), self.loops.take());
        let result = self.in_frame(self.stack.len(), slots, work);
        (self.root, self.flat.origin, self.loops) = outer;
        result
    }

    pub fn run(&mut self, body: &Body) -> Result<Value> {
        self.run_with(body, Vec::new())
    }

    /// Evaluates a body whose first slots hold `locals`.
    pub fn run_with(&mut self, body: &Body, locals: Vec<Value>) -> Result<Value> {
        self.at_top_level(body.frame.slots, |this| {
            this.set_first_locals(locals);
            this.eval(&body.expr)
        })
    }

    /// Requires a constraint item.
    pub fn constrain(&mut self, body: &Body) -> Result<()> {
        self.at_top_level(body.frame.slots, |this| {
            this.loops = this.flat.keeps_constraints.then(Vec::new);
            this.post(&body.expr)
        })?;
        self.end_constraint(body.expr.span)
    }

    /// Requires a constraint of FlatZinc, which stands at `span`. The `operands` fill the first slots of `call`.
    pub fn constrain_with(
        &mut self,
        call: &Body,
        operands: Vec<Value>,
        annotations: &[Value],
        span: Span,
    ) -> Result<()> {
        self.annotated(annotations, |this| {
            this.at_top_level(call.frame.slots, |this| {
                this.set_first_locals(operands);
                this.start_origin(span, false);
                this.post(&call.expr)
            })
        })?;
        self.end_constraint(span)
    }

    fn end_constraint(&mut self, span: Span) -> Result<()> {
        self.note_introductions(span);
        if self.flat.has_failed() { Err(Fault::refuted()) } else { Ok(()) }
    }

    /// Attributes the variables that have no place yet to `span`.
    pub fn note_introductions(&mut self, span: Span) {
        let count = self.flat.model.var_count();
        if self.introductions.last().map_or(0, |it| it.0) < count {
            self.introductions.push((count, span));
        }
    }

    /// Called in every loop and call, to keep within the limits of time and size.
    #[inline]
    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) { self.check_limits() } else { Ok(()) }
    }

    fn check_limits(&self) -> Result<()> {
        if self.limits.reached() { Err(Fault::stopped()) } else { self.flat.check_size(0) }
    }

    /// Reports undefinedness that is about to be taken for `false`, once for each place.
    fn warn(&mut self, fault: Fault) {
        const MOST_WARNINGS: usize = 10;
        if fault.span().is_some_and(|span| self.warned.len() < MOST_WARNINGS && self.warned.insert(span)) {
            let fault = fault.note(|| "the nearest Boolean expression around it is taken to be false".into());
            (self.remark)(Remark::Warning(fault));
        }
    }

    #[inline]
    fn local(&self, slot: usize) -> &Value {
        &self.stack[self.base + slot]
    }

    #[inline]
    fn set_local(&mut self, slot: usize, value: Value) {
        self.stack[self.base + slot] = value;
    }

    fn set_first_locals(&mut self, values: Vec<Value>) {
        self.stack[self.base..].iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    }

    #[inline]
    pub fn global(&mut self, id: usize) -> Result<Value> {
        match &self.globals[id] {
            Global::Done(value) => Ok(value.clone()),
            _ => self.define_global(id),
        }
    }

    #[inline]
    pub fn eval(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.op {
            Op::Constant(value) => Ok(value.clone()),
            Op::Local(slot) => Ok(self.local(*slot).clone()),
            Op::Global(id) => self.global(*id),
            _ if expr.ty.is_bool() => self.truth(expr).map(Value::from),
            _ => self.operation(expr),
        }
    }

    fn eval_all(&mut self, exprs: &[Expr]) -> Result<Vec<Value>> {
        collect_exactly(exprs.iter().map(|expr| self.eval(expr)))
    }

    /// Evaluates the outermost operation in the current context, even if it is Boolean.
    fn operation(&mut self, expr: &Expr) -> Result<Value> {
        self.dispatch(expr).map_err(|fault| fault.at(expr.span))
    }

    #[inline]
    fn dispatch(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.op {
            Op::Access(array, indices) => self.access(array, indices, &expr.ty),
            Op::Sum(_) | Op::SumOver(_) | Op::Times(_) => self.arithmetic(expr),
            Op::Compare(comparison, operands) => self.comparison(*comparison, operands).map(Value::from),
            Op::Builtin(id, arguments) => self.builtin(*id, arguments, &expr.ty),
            Op::Call(id, arguments) => self.call(*id, arguments),
            _ => self.dispatch_rarer(expr),
        }
    }

    #[inline(never)]
    fn dispatch_rarer(&mut self, expr: &Expr) -> Result<Value> {
        check_stack()?;
        match &expr.op {
            Op::Fresh => self.fresh(&expr.ty),
            Op::Convert(operand) => {
                let value = self.eval(operand)?;
                self.convert(&value, &operand.ty, &expr.ty)
            }
            Op::Array(sizes, items) => {
                let ranges = sizes.iter().map(|&size| Range::up_to(size)).collect();
                bounded(Value::array(ranges, self.eval_all(items)?), &expr.ty)
            }
            Op::Struct(fields) => Ok(Value::Struct(self.eval_all(fields)?.into())),
            Op::Comprehension(comprehension) => {
                bounded(self.comprehension(comprehension, &expr.ty)?, &expr.ty)
            }
            Op::Slice(array, cuts) => self.slice(array, cuts, &expr.ty),
            Op::Field(whole, at) => access::field(&self.eval(whole)?, *at),
            Op::If(parts) => self.conditional(parts, &expr.ty),
            Op::Let(items, body) => self.bind(items).and_then(|()| self.eval(body)),
            Op::Annotation(name, arguments) => {
                bounded(Value::annotation(name.clone(), self.eval_all(arguments)?), &expr.ty)
            }
            Op::Default(operands) => self.default(operands, &expr.ty),
            Op::Assert(parts) => self.assert(parts).and_then(|()| self.eval(&parts[2])),
            Op::AtRoot(forms) => self.eval(&forms[usize::from(!self.root || expr.ty.is_bool())]),
            Op::Annotated(subject, annotations) => {
                self.eval_all(annotations).and_then(|_| self.eval(subject))
            }
            Op::Defer { section, text, is_json } => {
                let section = self.eval(section)?.as_str()?.into();
                let locals = self.stack[self.base..].to_vec();
                self.deferred.push(Deferred { section, text: *text, is_json: *is_json, locals });
                Ok(Value::Bool(true))
            }
            Op::Enum(id) => Ok(self.layout(*id)?.cases.clone()),
            Op::EnumCase(id, part, at) => Ok(Value::Int(self.layout(*id)?.parts[*part].0 + *at as i64)),
            Op::Construct { id, part, inverse, operand } => {
                let operand = self.eval(operand)?;
                operand.map_leaves(&mut |leaf| self.construct(*id, *part, *inverse, leaf))
            }
            Op::Constant(_) | Op::Local(_) | Op::Global(_) => self.eval(expr),
            _ => self.truth(expr).map(Value::from),
        }
    }

    fn assert(&mut self, [condition, message, _]: &[Expr; 3]) -> Result<()> {
        if self.truth(condition)? != Lit::TRUE {
            fail!("assertion failed: {}", self.eval(message).map_err(Fault::fatal)?.as_str()?);
        }
        Ok(())
    }
}

/// A new array or annotation, unless the arrays and annotations within it make it too large.
fn bounded(value: Value, ty: &Type) -> Result<Value> {
    if ty.element().contains(&|part| matches!(part.kind, Kind::Array(..) | Kind::Ann)) {
        value.check_extent()?;
    }
    Ok(value)
}
