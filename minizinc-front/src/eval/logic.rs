//! Boolean contexts: finding the truth of an expression, requiring it, and conditions of definedness.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use fd_solver::LIMIT;

use fd_solver::Strength;

use super::Evaluator;
use crate::error::{Fault, Result};
use crate::flat::Lit;
use crate::ir::{Expr, Op};
use crate::stack::check_stack;
use crate::value::Value;

/// The built-in `in` on a set.
pub(super) static MEMBERSHIP: LazyLock<usize> = LazyLock::new(|| super::builtins::id_of("in"));

impl Evaluator<'_> {
    /// Makes the value that is being computed defined only if `condition` holds.
    pub(super) fn assume(
        &mut self,
        condition: Lit,
        otherwise: impl FnOnce(&mut Self) -> String,
    ) -> Result<()> {
        match self.flat.simplify(condition) {
            Lit::TRUE => {}
            Lit::FALSE => return Err(Fault::undefined(otherwise(self))),
            _ if self.root => self.flat.require(condition),
            _ => self.conditions.push(condition),
        }
        Ok(())
    }

    /// Runs `work` where nothing must hold. Returns its result, and the condition under which it has one.
    #[inline]
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Attempt<T>> {
        let (mark, root) = (self.conditions.len(), std::mem::replace(&mut self.root, false));
        let result = work(self);
        self.root = root;
        match result {
            Ok(value) if self.conditions.len() == mark => Ok(Ok((value, Lit::TRUE))),
            Ok(value) => Ok(Ok((value, self.flat.and(self.conditions.split_off(mark))))),
            Err(fault) => {
                self.conditions.truncate(mark);
                if fault.is_undefined() { Ok(Err(fault)) } else { Err(fault) }
            }
        }
    }

    /// The value of `expr`, which matters only if `guard` holds. `None` if it has none, so that it cannot.
    pub(super) fn guarded(&mut self, guard: Lit, expr: &Expr) -> Result<Option<Value>> {
        if guard == Lit::TRUE {
            return self.eval(expr).map(Some);
        }
        let (value, defined) =
            self.attempt(|this| this.eval(expr))?.map_or((None, Lit::FALSE), |it| (Some(it.0), it.1));
        let condition = self.flat.implies(guard, defined);
        self.assume(condition, |_| "this expression has no value".into())?;
        Ok(value)
    }

    /// Runs `work` as a Boolean expression, which is false where it is undefined.
    #[inline]
    fn absorb(&mut self, work: impl FnOnce(&mut Self) -> Result<Lit>) -> Result<Lit> {
        Ok(match self.attempt(work)? {
            Ok((lit, defined)) => self.flat.both(defined, lit),
            Err(fault) => {
                self.warn(fault);
                Lit::FALSE
            }
        })
    }

    /// The truth of a comparison of two integers, or of one's being in a set, if they are there for the taking.
    #[inline]
    pub(super) fn peek_truth(&self, expr: &Expr) -> Option<bool> {
        match &expr.op {
            Op::Compare(comparison, operands) => {
                Some(comparison.holds(self.peek_int(&operands[0])?.cmp(&self.peek_int(&operands[1])?)))
            }
            Op::Builtin(id, operands) if *id == *MEMBERSHIP => match self.peek(&operands[1])? {
                Value::Set(set) => self
                    .peek_int(&operands[0])
                    .filter(|it| it.unsigned_abs() <= LIMIT as u64)
                    .map(|it| set.contains(it)),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    pub(super) fn truth(&mut self, expr: &Expr) -> Result<Lit> {
        self.peek_truth(expr).map_or_else(|| self.compound_truth(expr), |truth| Ok(truth.into()))
    }

    fn compound_truth(&mut self, expr: &Expr) -> Result<Lit> {
        match &expr.op {
            Op::Compare(comparison, operands) => self
                .absorb(|this| this.comparison(*comparison, operands).map_err(|fault| fault.at(expr.span))),
            Op::Constant(_) | Op::Local(_) | Op::Global(_) => {
                self.eval(expr)?.as_lit().map(|lit| self.flat.simplify(lit))
            }
            Op::Not(operand) => self.truth(operand).map(|lit| !lit),
            Op::And(operands) | Op::Or(operands) => {
                let sign = matches!(expr.op, Op::And(_));
                let mut lits = Vec::new();
                for operand in operands {
                    match self.truth(operand)?.signed(sign) {
                        Lit::FALSE => return Ok((!sign).into()),
                        Lit::TRUE => {}
                        lit => lits.push(lit),
                    }
                }
                Ok(self.flat.and(lits).signed(sign))
            }
            Op::Forall(comprehension) | Op::Exists(comprehension) => self.absorb(|this| {
                let sign = matches!(expr.op, Op::Forall(_));
                let mut lits = Vec::new();
                this.generate(comprehension, &mut |this, guard| {
                    let body = this.truth(&comprehension.body)?.signed(sign);
                    match this.flat.implies(guard, body) {
                        Lit::TRUE => {}
                        lit => lits.push(lit),
                    }
                    Ok(if lits.last() == Some(&Lit::FALSE) {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    })
                })?;
                Ok(this.flat.and(lits).signed(sign))
            }),
            _ => self.absorb(|this| this.operation(expr)?.as_lit().map(|lit| this.flat.simplify(lit))),
        }
    }

    /// Requires a Boolean expression to hold. The context must be the root.
    pub(super) fn post(&mut self, expr: &Expr) -> Result<()> {
        let (origin, reads) = (self.flat.origin, self.loops.is_some().then_some(self.reads.len()));
        let loops = reads.and_then(|_| self.enter_origin(expr));
        let result = self.post_operation(expr).map_err(|fault| fault.at(expr.span));
        let result = result.or_else(|fault| {
            if !fault.is_undefined() {
                return Err(fault);
            }
            self.warn(fault);
            self.flat.contradict();
            Ok(())
        });
        if loops.is_some() {
            self.note_reads();
            self.loops = loops;
        }
        self.flat.origin = origin;
        reads.into_iter().for_each(|count| self.reads.truncate(count));
        result
    }

    fn post_operation(&mut self, expr: &Expr) -> Result<()> {
        match &expr.op {
            Op::Compare(comparison, operands) => self.post_comparison(*comparison, operands),
            Op::And(operands) => {
                for operand in operands {
                    let before = self.flat.contradictions;
                    self.post(operand)?;
                    // A fixed conjunct that is false guards those after it, which may rely on it.
                    if self.flat.contradictions > before && !operand.ty.var {
                        break;
                    }
                }
                Ok(())
            }
            Op::Or(operands) if !operands.is_empty() => {
                let mut lits = Vec::with_capacity(operands.len());
                for (at, operand) in operands.iter().enumerate() {
                    if lits.is_empty() && at + 1 == operands.len() {
                        return self.post(operand);
                    }
                    match self.truth(operand)? {
                        Lit::TRUE => return Ok(()),
                        Lit::FALSE => {}
                        lit => lits.push(lit),
                    }
                }
                self.flat.require_any(lits);
                Ok(())
            }
            Op::Forall(comprehension) => self.generate(comprehension, &mut |this, guard| {
                this.post_if(guard, &comprehension.body)?;
                Ok(if this.flat.has_failed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            }),
            Op::If(parts) => {
                let condition = self.truth(&parts[0])?;
                self.post_if(condition, &parts[1])?;
                self.post_if(!condition, &parts[2])
            }
            Op::Let(items, body) => self.bind(items).and_then(|()| self.post(body)),
            Op::Call(id, arguments) if self.program.functions[*id].is_library("assume") => {
                self.post_assumptions(&arguments[0])
            }
            Op::Call(id, arguments) => check_stack().and_then(|()| self.post_call(*id, arguments)),
            Op::Assert(parts) => self.assert(parts).and_then(|()| self.post(&parts[2])),
            Op::AtRoot(forms) => self.post(&forms[0]),
            Op::Annotated(subject, annotations) => {
                let annotations = self.eval_all(annotations)?;
                self.annotated(&annotations, |this| this.post(subject))
            }
            _ => {
                let lit = self.operation(expr)?.as_lit()?;
                self.flat.require(lit);
                Ok(())
            }
        }
    }

    fn post_if(&mut self, guard: Lit, expr: &Expr) -> Result<()> {
        match guard {
            Lit::TRUE => return self.post(expr),
            Lit::FALSE => {}
            _ => {
                let lit = self.truth(expr)?;
                if self.loops.is_some() {
                    self.start_origin(expr.span, false);
                    self.note_reads();
                }
                self.flat.require_any(vec![!guard, lit]);
            }
        }
        Ok(())
    }

    /// Posts a constraint under its annotations.
    pub(super) fn annotated(
        &mut self,
        annotations: &[Value],
        post: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = (self.name.clone(), self.strength);
        annotations.iter().for_each(|annotation| self.heed(annotation));
        let result = post(self);
        (self.name, self.strength) = outer;
        result
    }

    /// Takes note of what an annotation says about the constraint that it is on.
    fn heed(&mut self, annotation: &Value) {
        match annotation {
            Value::Str(name) => self.name = Some(name.clone()),
            Value::Ann(call) => match (&*call.0, &call.1[..]) {
                (
                    "constraint_name" | "expression_name" | "mzn_constraint_name" | "mzn_expression_name",
                    [name],
                ) => {
                    self.heed(name);
                }
                ("domain" | "domain_propagation", []) => self.strength = Strength::Domain,
                ("bounds" | "bounds_propagation", []) => self.strength = Strength::Bounds,
                ("value_propagation", []) => self.strength = Strength::Value,
                _ => {}
            },
            _ => {}
        }
    }
}

/// A result with the condition under which it is defined, or why it never is.
pub(super) type Attempt<T> = std::result::Result<(T, Lit), Fault>;
