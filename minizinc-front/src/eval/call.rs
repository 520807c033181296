//! Calls of functions and of built-ins.

use super::Evaluator;
use super::builtins::{self, Call};
use crate::error::{Fault, Result};
use crate::flat::Lit;
use crate::ir::{Declaration, Expr, Function, Op, Shape};
use crate::stack::check_stack;
use crate::types::Type;
use crate::value::{Value, check_live_items};

/// Tells a recursion that branches without end from one that is merely deep or often used.
#[derive(Default)]
pub(super) struct Recursion {
    depth: usize,
    /// The deep calls since the outermost call began.
    deep_calls: u64,
}

impl Recursion {
    const DEEP: usize = 20;
    const MOST_DEEP_CALLS: u64 = 20_000_000;

    #[inline]
    fn descend(&mut self) -> Result<()> {
        self.deep_calls =
            if self.depth == 0 { 0 } else { self.deep_calls + u64::from(self.depth >= Self::DEEP) };
        if self.deep_calls > Self::MOST_DEEP_CALLS {
            let fault = Fault::new(format!("this recursion makes over {} calls", Self::MOST_DEEP_CALLS));
            return Err(
                fault.hint("a function that is marked `:: cache_result` is evaluated once for each input")
            );
        }
        self.depth += 1;
        Ok(())
    }
}

impl Evaluator<'_> {
    pub(super) fn builtin(&mut self, id: usize, operands: &[Expr], ty: &Type) -> Result<Value> {
        check_stack()?;
        let (builtin, mut values) = (builtins::get(id), self.spare_lists.pop().unwrap_or_default());
        for operand in operands {
            values.push(self.eval(operand)?);
        }
        // One call on a long array may take as long as many steps.
        if values.last().is_some_and(|value| value.parts().len() > 100_000) {
            self.check_limits()?;
        }
        let mut call = Call { name: builtin.name, values, operands, ty };
        let result = (builtin.run)(self, &call);
        call.values.clear();
        self.spare_lists.push(call.values);
        result
    }

    /// The overload of a function for arguments that have turned out fixed, if it has one. Those of the values on
    /// the stack from `base` on become parameters.
    fn overload(&mut self, id: usize, base: usize) -> usize {
        let functions = &self.program.functions;
        for &other in &functions[id].when_fixed {
            let pairs = functions[other].parameters.iter().zip(&self.stack[base..]);
            let values =
                pairs.map(|(it, value)| if it.ty.is_var() { Some(value.clone()) } else { self.fixed(value) });
            if let Some(values) = values.collect::<Option<Vec<_>>>() {
                self.stack.splice(base.., values);
                return other;
            }
        }
        id
    }

    /// Evaluates the arguments, and runs `work` in the frame of the function that takes them.
    fn enter<T>(
        &mut self,
        id: usize,
        arguments: &[Expr],
        work: impl FnOnce(&mut Self, usize, &Function) -> Result<T>,
    ) -> Result<T> {
        self.step().and_then(|()| check_live_items())?;
        let base = self.stack.len();
        for argument in arguments {
            let value = self.eval(argument).inspect_err(|_| self.stack.truncate(base))?;
            self.stack.push(value);
        }
        let id = self.overload(id, base);
        let function = &self.program.functions[id];
        self.recursion.descend()?;
        let outer = std::mem::replace(&mut self.call_is_required, self.root);
        let result = self.in_frame(base, function.body.frame.slots, |this| {
            for (slot, parameter) in function.parameters.iter().enumerate() {
                if !matches!(parameter.shape, Shape::Any) {
                    let value =
                        this.conform(parameter, &parameter.shape, &parameter.ty, this.local(slot).clone())?;
                    this.set_local(slot, value);
                }
            }
            work(this, id, function)
        });
        self.call_is_required = outer;
        self.recursion.depth -= 1;
        result.map_err(|fault| fault.note(|| format!("in a call of `{}`", function.name)))
    }

    fn key(&self, id: usize, count: usize) -> (usize, Vec<Value>) {
        (id, self.stack[self.base..self.base + count].to_vec())
    }

    pub(super) fn post_call(&mut self, id: usize, arguments: &[Expr]) -> Result<()> {
        self.enter(id, arguments, |this, id, function| {
            let repeated = function.shared && this.flat.folds() && {
                let key = this.key(id, arguments.len());
                this.shared.insert(key, (Value::Bool(true), Lit::TRUE))
                    == Some((Value::Bool(true), Lit::TRUE))
            };
            if repeated { Ok(()) } else { this.post(&function.body.expr) }
        })
    }

    pub(super) fn call(&mut self, id: usize, arguments: &[Expr]) -> Result<Value> {
        check_stack()?;
        self.enter(id, arguments, |this, id, function| {
            if !function.shared {
                return this.result_of(function);
            }
            let key = this.key(id, arguments.len());
            let (value, defined) = match this.shared.get(&key) {
                Some(known) => known.clone(),
                None if this.root && !this.flat.folds() && !function.total => {
                    return this.result_of(function);
                }
                None if this.root => (this.result_of(function)?, Lit::TRUE),
                None => this.attempt(|this| this.result_of(function))??,
            };
            this.shared.insert(key, (value.clone(), defined));
            this.assume(defined, |_| "this call has no value".into())?;
            Ok(value)
        })
    }

    fn result_of(&mut self, function: &Function) -> Result<Value> {
        let body = &function.body.expr;
        let value = if function.total {
            // Its constraints only define its result, so they belong to no constraint of the model.
            let outer = (std::mem::replace(&mut self.root, true), self.flat.origin.take(), self.loops.take());
            let value = self.total_body(body);
            (self.root, self.flat.origin, self.loops) = outer;
            value
        } else {
            self.eval(body)
        };
        match &function.result {
            Shape::Any => value,
            shape => {
                let declaration = Declaration::new(function.name.clone(), body.ty.clone(), body.span);
                self.conform(&declaration, shape, &body.ty, value?).map_err(|fault| fault.at(body.span))
            }
        }
    }

    /// Evaluates the body of a total function. Its outermost `let`s hold even if its result is Boolean.
    fn total_body(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.op {
            Op::Let(items, body) => self.bind(items).and_then(|()| self.total_body(body)),
            Op::Assert(parts) => self.assert(parts).and_then(|()| self.total_body(&parts[2])),
            Op::If(parts) if !parts[0].ty.var => {
                let chosen = if self.truth(&parts[0])? == Lit::TRUE { 1 } else { 2 };
                self.total_body(&parts[chosen])
            }
            _ => self.eval(expr),
        }
    }
}
