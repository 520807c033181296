//! Calls a term as a goal. A control construct is compiled once for each shape that it has.

use std::rc::Rc;

use super::{Flow, Machine};
use crate::code::MAX_ARITY;
use crate::compile::{has_cut, is_control, is_valid_body};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Term, atom};

/// The most shapes whose code is kept.
const MAX_SHAPES: usize = 4096;

/// Beyond so many cells of a shape, the remaining parts of a goal without cuts are called one by one.
const MAX_SHAPE_CELLS: usize = 400;

impl Machine {
    #[inline]
    pub fn call_goal(&mut self, goal: Term) -> Res<Flow> {
        self.set_arg(0, goal);
        self.call_closure(0)
    }

    /// Calls `name(args…)` in the library.
    pub fn call_library(&mut self, name: &str, args: &[Term]) -> Res<Flow> {
        self.stack.slice_mut(0..args.len()).copy_from_slice(args);
        let functor = Functor::new(self.heap.intern(name), args.len());
        Ok(Flow::Call(self.db.pred(atom::SYSTEM, functor)))
    }

    /// `call/N`: calls the first register with the `extra` registers after it as further arguments.
    #[inline]
    pub fn call_closure(&mut self, extra: usize) -> Res<Flow> {
        let (module, closure) = self.heap.strip_module(atom::USER, self.arg(0));
        let (name, own) = self.heap.expect_callable(closure)?.parts();
        if own > MAX_ARITY {
            return Err(Error::representation("max_procedure_arity"));
        }
        match own {
            0 => (0..extra).for_each(|i| self.stack[i] = std::hint::black_box(self.stack[i + 1])),
            1 => {}
            _ => (0..extra).rev().for_each(|i| self.stack[own + i] = std::hint::black_box(self.stack[i + 1])),
        }
        self.load_args(closure)?;
        let functor = Functor::new(name, own + extra);
        if is_control(functor) {
            let args = [self.arg(0), self.arg(functor.arity() - 1)];
            let goal = if extra == 0 { closure } else { self.heap.compound(name, &args[..functor.arity()]) };
            return self.call_construct(module, goal);
        }
        if functor.parts() == (atom::COLON, 2) {
            let module = Term::atom(self.heap.expect_atom(self.arg(0))?);
            let goal = self.heap.pair(atom::COLON, module, self.arg(1));
            if self.heap.is_cyclic(goal) {
                return Err(Error::type_of("callable", goal));
            }
            return self.call_goal(goal);
        }
        Ok(Flow::Call(self.db.pred(module, functor)))
    }

    fn call_construct(&mut self, module: Atom, goal: Term) -> Res<Flow> {
        let shape = self.shape(module, goal)?;
        let entry = match self.db.called.get(&shape) {
            Some(compiled) => compiled.entry,
            None => {
                let top = self.heap.top();
                let skeleton = self.skeleton(&shape[1..]);
                let compiled = Rc::new(self.compile(module, &[skeleton], skeleton)?);
                self.heap.truncate(top);
                if self.db.called.len() >= MAX_SHAPES {
                    self.db.retired.extend(self.db.called.drain().map(|(_, compiled)| compiled));
                }
                self.db.called.entry(shape).or_insert(compiled).entry
            }
        };
        self.set_arg(0, goal);
        self.cut_height = self.choices.top;
        Ok(Flow::Jump(super::builtin::Target(entry)))
    }

    /// The module and then, in prefix order, the control constructs and the names of their goals.
    /// A goal that is left for `call/1` is a zero cell, and a module prefix is its atom.
    fn shape(&self, module: Atom, whole: Term) -> Res<Vec<Term>> {
        let mut shape = Vec::with_capacity(16);
        let mut waiting = Vec::with_capacity(8);
        let mut may_split = None;
        shape.push(Term::atom(module));
        waiting.push(whole);
        while let Some(goal) = waiting.pop() {
            if shape.len() == MAX_SHAPE_CELLS {
                if !is_valid_body(&self.heap, whole) {
                    return Err(Error::type_of("callable", whole));
                }
                may_split = Some(!has_cut(&self.heap, whole));
            }
            let functor = self.heap.functor(goal);
            let is_branch = matches!(functor.map(Functor::parts), Some((atom::ARROW | atom::SOFT_ARROW, 2)));
            match (functor, self.heap.matches(goal, atom::COLON)) {
                (None, _) if !goal.is_var() => return Err(Error::type_of("callable", whole)),
                (None, _) => shape.push(Term::default()),
                _ if may_split == Some(true) && !is_branch => shape.push(Term::default()),
                (_, Some([prefix, inner])) if prefix.as_atom().is_some() && inner != goal => {
                    shape.push(prefix);
                    waiting.push(inner);
                }
                (Some(functor), _) => {
                    shape.push(functor.header());
                    if is_control(functor) {
                        waiting.extend(self.heap.args(goal).rev());
                    }
                }
            }
        }
        Ok(shape)
    }

    /// The most general goal of a shape.
    fn skeleton(&mut self, shape: &[Term]) -> Term {
        let mut built: Vec<Term> = Vec::new();
        for &cell in shape.iter().rev() {
            let functor = Functor::of_header(cell);
            let mut take = |count: usize| built.drain(built.len() - count..).rev().collect::<Vec<_>>();
            let goal = if cell.is_var() {
                self.heap.new_var()
            } else if cell.as_atom().is_some() {
                self.heap.pair(atom::COLON, cell, take(1)[0])
            } else if is_control(functor) {
                self.heap.compound(functor.name(), &take(functor.arity()))
            } else {
                self.heap.fresh_goal(functor)
            };
            built.push(goal);
        }
        built[0]
    }
}
