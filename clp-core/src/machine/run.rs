//! The instruction loop.

use super::builtin::{MAX_DET_ARITY, Place, Run};
use super::{Access, Builtin, Flow, Machine};
use crate::arith::{self, Binary};
use crate::code::{Code, Input, Instr, PredId, Reg, Template, outcome, types};
use crate::term::error::Res;
use crate::term::{Functor, Number, Tag, Term};

/// The comparison to name in an error.
#[cold]
fn test_place(outcomes: u8) -> Option<Place> {
    ["<", "=:=", "=<", ">", "=\\=", ">="].get(usize::from(outcomes) - 1).map(|&name| (name, 2))
}

impl Machine {
    /// Runs until the innermost query succeeds, fails or raises an error that nothing in it catches.
    pub(super) fn run(&mut self, mut pc: Code) -> Res<bool> {
        // The next argument of the structure that a `Get` entered, and whether that is a new one.
        let (mut next, mut writing) = (0, false);

        'run: loop {
            'fail: {
                macro_rules! attempt {
                    ($result:expr) => {
                        attempt!($result, None)
                    };
                    ($result:expr, $place:expr) => {
                        match $result {
                            Ok(value) => value,
                            Err(error) => {
                                self.aids.raised_at = pc;
                                pc = self.throw(error, $place)?;
                                continue 'run;
                            }
                        }
                    };
                }
                macro_rules! require {
                    ($holds:expr) => {
                        if !$holds {
                            break 'fail;
                        }
                    };
                }
                macro_rules! branch {
                    ($holds:expr, $otherwise:expr) => {
                        if !$holds {
                            require!($otherwise != 0);
                            pc = pc.offset($otherwise);
                        }
                    };
                }
                macro_rules! call {
                    ($pred:expr) => {{
                        self.cut_height = self.choices.top;
                        self.heap.fuel -= 1;
                        if self.heap.fuel <= 0 {
                            pc = attempt!(self.service(Some($pred)));
                        } else {
                            pc = self.db.entry($pred);
                            if let Instr::Switch { from, ref switch } = *pc.instr() {
                                pc = self.switch(from, switch);
                            }
                        }
                    }};
                }
                macro_rules! proceed {
                    () => {
                        pc =
                            if self.heap.fuel <= 0 { attempt!(self.service(None)) } else { self.continuation }
                    };
                }
                macro_rules! arithmetic {
                    ($to:expr, $left:expr, $right:expr, $small:expr, $function:expr) => {
                        arithmetic!($to, $left, $right, $small, $function, $function.name)
                    };
                    ($to:expr, $left:expr, $right:expr, $small:expr, $function:expr, $name:expr) => {{
                        let (left, right) = (self.value($left), $right);
                        let result = match if left.both_ints(right) { $small(left, right) } else { None } {
                            Some(result) => result,
                            None => attempt!(self.apply($function, left, right), Some(($name, 2))),
                        };
                        self.set($to, result);
                    }};
                }

                let instr = pc.instr();
                pc = pc.offset(1);
                match *instr {
                    Instr::Move { to, from } => self.set(to, self.get(from)),
                    Instr::Move2 { ref moves } => {
                        moves.iter().for_each(|&(to, from)| self.set(to, self.get(from)));
                    }
                    Instr::Move3 { ref moves } => {
                        moves.iter().for_each(|&(to, from)| self.set(to, self.get(from)));
                    }
                    Instr::PutConst { to, value } => self.set(to, value),
                    Instr::PutVar { to, also } => {
                        let var = self.heap.new_var();
                        self.set(to, var);
                        self.set(also, var);
                    }
                    Instr::PutList { to, head, tail } => {
                        let at = self.heap.cells.claim(2);
                        (self.heap.cells[at], self.heap.cells[at + 1]) = (self.get(head), self.get(tail));
                        self.set(to, Term::pointer(Tag::List, at));
                    }
                    Instr::PutPair { to, left, right, functor } => {
                        let at = self.heap.cells.claim(3);
                        self.heap.cells[at] = functor.header();
                        (self.heap.cells[at + 1], self.heap.cells[at + 2]) =
                            (self.get(left), self.get(right));
                        self.set(to, Term::pointer(Tag::Struct, at));
                    }
                    Instr::Build { to, ref template } => self.build(to, template),

                    Instr::GetConst { from, value } => {
                        require!(self.heap.unify_immediate(self.get(from), value));
                    }
                    Instr::GetValue { left, right } => {
                        require!(self.heap.unify(self.get(left), self.get(right)));
                    }
                    Instr::GetList { from } => {
                        let Some(entered) = self.enter_list(from) else { break 'fail };
                        (next, writing) = entered;
                    }
                    Instr::GetStruct { from, functor } => {
                        let Some(entered) = self.enter_struct(from, functor) else { break 'fail };
                        (next, writing) = entered;
                    }
                    Instr::UnifyVar { to } => {
                        self.take_argument(next, writing, to);
                        next += 1;
                    }
                    Instr::UnifyVar2 { first, second } => {
                        self.take_argument(next, writing, first);
                        self.take_argument(next + 1, writing, second);
                        next += 2;
                    }
                    Instr::UnifyValue { from } => {
                        require!(self.match_argument(next, writing, from));
                        next += 1;
                    }
                    Instr::UnifyConst { value } => {
                        if writing {
                            self.heap.cells[next] = value;
                        } else {
                            require!(self.heap.unify_immediate(self.heap.cells[next], value));
                        }
                        next += 1;
                    }
                    Instr::GetListVarVar { from, head, tail } => {
                        let Some((at, is_new)) = self.enter_list(from) else { break 'fail };
                        self.take_argument(at, is_new, head);
                        self.take_argument(at + 1, is_new, tail);
                    }
                    Instr::GetListValueVar { from, head, tail } => {
                        let Some((at, is_new)) = self.enter_list(from) else { break 'fail };
                        require!(self.match_argument(at, is_new, head));
                        self.take_argument(at + 1, is_new, tail);
                    }
                    Instr::GetStructVar { from, to, functor } => {
                        let Some((at, is_new)) = self.enter_struct(from, functor) else { break 'fail };
                        self.take_argument(at, is_new, to);
                        (next, writing) = (at + 1, is_new);
                    }
                    Instr::GetStructVarVar { from, first, second, functor } => {
                        let Some((at, is_new)) = self.enter_struct(from, functor) else { break 'fail };
                        self.take_argument(at, is_new, first);
                        self.take_argument(at + 1, is_new, second);
                        (next, writing) = (at + 2, is_new);
                    }

                    Instr::Allocate { slots } => self.allocate(slots.into()),
                    Instr::AllocateFilled { slots } => self.allocate_filled(slots.into()),
                    Instr::Call { pred, .. } => {
                        self.continuation = pc;
                        call!(pred);
                    }
                    Instr::Execute { pred } => call!(pred),
                    Instr::LeaveAndExecute { pred } => {
                        self.deallocate();
                        call!(pred);
                    }
                    Instr::ExecuteNoted { pred, framed } => {
                        if framed {
                            self.deallocate();
                        }
                        self.aids.last_call = (pc, self.continuation);
                        call!(pred);
                    }
                    Instr::Proceed => proceed!(),
                    Instr::LeaveAndProceed => {
                        self.deallocate();
                        proceed!();
                    }
                    Instr::Wake { .. } => {
                        if !self.heap.woken.is_empty() {
                            pc = attempt!(self.wake_within_clause(pc));
                        }
                    }
                    Instr::WakeAndCut { .. } => {
                        if self.heap.woken.is_empty() {
                            attempt!(self.cut(self.cut_height));
                            pc = pc.offset(1);
                        } else {
                            pc = attempt!(self.wake_within_clause(pc));
                        }
                    }

                    Instr::NeckCut => attempt!(self.cut(self.cut_height)),
                    Instr::SaveCut { to } => self.set(to, Term::pointer(Tag::Header, self.cut_height)),
                    Instr::Mark { to } => self.set(to, Term::pointer(Tag::Header, self.choices.top)),
                    Instr::Cut { from } => attempt!(self.cut(self.get(from).address())),
                    Instr::SoftCut { from } => self.soft_cut(self.get(from).address()),
                    Instr::TryElse { offset } => {
                        // As a continuation, the place after the `Else` tells which slots it needs.
                        self.continuation = pc.offset(offset + 1);
                        self.push_choice(pc.offset(offset), 0);
                    }
                    Instr::Else { .. } => self.pop_choice(),
                    Instr::Jump { offset } => pc = pc.offset(offset),
                    Instr::Fail => break 'fail,

                    Instr::Type { from, types, otherwise } => {
                        branch!(types >> types::of(&self.heap, self.value(from)) & 1 != 0, otherwise);
                    }
                    Instr::Compare { outcomes, left, right, otherwise } => {
                        let holds = self.compare(outcomes, self.value(left), self.value(right));
                        branch!(attempt!(holds, test_place(outcomes)), otherwise);
                    }
                    Instr::CompareInt { outcomes, left, otherwise, value } => {
                        let holds = self.compare(outcomes, self.value(left), value);
                        branch!(attempt!(holds, test_place(outcomes)), otherwise);
                    }
                    Instr::Order { outcomes, left, right, otherwise } => {
                        let order = self.heap.compare(self.value(left), self.value(right));
                        branch!(outcomes & outcome::of(order) != 0, otherwise);
                    }
                    Instr::Identical { wanted, left, right, otherwise } => {
                        branch!(
                            self.heap.is_identical(self.value(left), self.value(right)) == wanted,
                            otherwise
                        );
                    }

                    Instr::Evaluate { to, from } => {
                        let term = self.value(from);
                        let result = if term.is(Tag::Int) {
                            term
                        } else {
                            attempt!(self.apply_unary(Ok, term), Some(("is", 2)))
                        };
                        self.set(to, result);
                    }
                    Instr::Add { to, left, right } => {
                        arithmetic!(to, left, self.value(right), Term::checked_add, &arith::ADD);
                    }
                    Instr::AddInt { to, left, value } => {
                        // The compiler turns `X - 1` into this too.
                        let name = || if value.value() < 0 { "-" } else { "+" };
                        arithmetic!(to, left, value, Term::checked_add, &arith::ADD, name());
                    }
                    Instr::Subtract { to, left, right } => {
                        arithmetic!(to, left, self.value(right), Term::checked_sub, &arith::SUBTRACT);
                    }
                    Instr::Multiply { to, left, right } => {
                        let small = |a: Term, b: Term| Term::try_int(a.value().checked_mul(b.value())?);
                        arithmetic!(to, left, self.value(right), small, &arith::MULTIPLY);
                    }
                    Instr::Binary { to, left, right, function } => {
                        let small = |a: Term, b: Term| Term::try_int((function.small)(a.value(), b.value())?);
                        arithmetic!(to, left, self.value(right), small, function);
                    }
                    Instr::Unary { to, from, function } => {
                        let result = attempt!(
                            self.apply_unary(function.apply, self.value(from)),
                            Some((function.name, 1))
                        );
                        self.set(to, result);
                    }
                    Instr::Post { comparison, ref items } => require!(attempt!(self.post(comparison, items))),
                    Instr::Inline { args: [a, b, c], builtin } => {
                        let Builtin { run: Run::Det(run), arity, .. } = self.builtins[builtin] else {
                            unreachable!("only these are inlined")
                        };
                        let args = [self.value(a), self.value(b), self.value(c)];
                        require!(attempt!(run(self, &args[..arity]), Some(self.builtins[builtin].place())));
                    }

                    Instr::Builtin { builtin } => {
                        match attempt!(self.call_builtin(builtin), Some(self.builtins[builtin].place())) {
                            Flow::Proceed => proceed!(),
                            Flow::Fail => break 'fail,
                            Flow::Call(pred) => call!(pred),
                            Flow::Jump(code) => pc = code,
                        }
                    }
                    Instr::Unlinked { pred } => pc = attempt!(self.link(pred)),
                    Instr::Qualify { arguments, module } => self.qualify(arguments, module),
                    Instr::Goto { target } => pc = target,
                    Instr::Dynamic { pred } => pc = attempt!(self.first_clause(pred, Access::Call)),
                    Instr::Stub { stub } => {
                        self.grow_index(&stub);
                        pc = pc.offset(-1);
                    }
                    Instr::Switch { from, ref switch } => pc = self.switch(from, switch),
                    Instr::Guard { ref guard } => pc = self.guard(guard),
                    Instr::TypeGuard { ref guard } => pc = self.type_guard(guard),
                    Instr::Try { arity, rest } => {
                        let Instr::Retry { clause } = *rest.offset(-1).instr() else { unreachable!() };
                        self.push_choice(rest, arity.into());
                        pc = clause;
                    }
                    Instr::Retry { clause } => {
                        self.cut_height = self.choices.top - 1;
                        self.choices[self.cut_height].alternative = pc;
                        pc = clause;
                    }
                    Instr::Trust { clause } => {
                        self.pop_choice();
                        self.cut_height = self.choices.top;
                        pc = clause;
                    }

                    Instr::NextClause => pc = attempt!(self.next_clause()),
                    Instr::Catch | Instr::Cleanup => {
                        attempt!(self.cut(self.choices.top - 1));
                        break 'fail;
                    }
                    Instr::Barrier => return Ok(false),
                    Instr::Exit => return Ok(true),
                    Instr::ResumeCall => pc = self.resume_call(),
                    Instr::ResumeClause => pc = self.resume_clause(),
                }
                continue 'run;
            }
            pc = self.restore();
        }
    }

    /// The address of a list cell's head, and whether the cell is new and still to be written.
    #[inline(always)]
    fn enter_list(&mut self, from: Reg) -> Option<(usize, bool)> {
        let term = self.value(from);
        if term.is(Tag::List) {
            return Some((term.address(), false));
        }
        term.is_var().then(|| {
            let at = self.heap.cells.claim(2);
            self.heap.bind(term, Term::pointer(Tag::List, at));
            (at, true)
        })
    }

    #[inline(always)]
    fn enter_struct(&mut self, from: Reg, functor: Functor) -> Option<(usize, bool)> {
        let term = self.value(from);
        if term.is(Tag::Struct) {
            return (self.heap.cells[term.address()] == functor.header())
                .then_some((term.address() + 1, false));
        }
        if !term.is_var() {
            return None;
        }
        let at = self.heap.cells.claim(functor.arity() + 1);
        self.heap.cells[at] = functor.header();
        self.heap.bind(term, Term::pointer(Tag::Struct, at));
        Some((at + 1, true))
    }

    #[inline(always)]
    fn take_argument(&mut self, at: usize, is_new: bool, to: Reg) {
        if is_new {
            self.heap.cells[at] = Term::var(at);
            self.set(to, Term::var(at));
        } else {
            self.set(to, self.heap.cells[at]);
        }
    }

    #[inline(always)]
    fn match_argument(&mut self, at: usize, is_new: bool, from: Reg) -> bool {
        if is_new {
            self.heap.cells[at] = self.get(from);
            return true;
        }
        self.heap.unify(self.heap.cells[at], self.get(from))
    }

    #[inline(always)]
    fn build(&mut self, to: Reg, template: &Template) {
        // Templates are short, and a vectorised copy would spend its time getting started.
        let start = self.heap.cells.claim(template.cells.len());
        for (at, cell) in (start..).zip(&template.cells) {
            self.heap.cells[at] = std::hint::black_box(cell.shifted(start));
        }
        for &(at, from) in &template.inputs {
            self.heap.cells[start + at as usize] = self.get(from);
        }
        for &(at, to) in &template.outputs {
            self.set(to, Term::var(start + at as usize));
        }
        self.set(to, template.root.shifted(start));
    }

    #[inline(never)]
    fn post(&mut self, comparison: crate::code::Comparison, inputs: &[(i64, Input)]) -> Res<bool> {
        let mut items = std::mem::take(&mut self.posted);
        items.clear();
        items.extend(inputs.iter().map(|&(k, input)| match input {
            Input::Register(from) => (k, self.get(from)),
            Input::Value(value) => (k, value),
        }));
        let (solver, host) = self.solver();
        let posted = solver.post(host, comparison, &items);
        self.posted = items;
        posted
    }

    fn allocate_filled(&mut self, slots: usize) {
        self.allocate(slots);
        for at in self.frame - slots..self.frame {
            self.stack[at] = self.heap.new_var();
        }
    }

    /// Disables the choice point at a height, and keeps those above it.
    fn soft_cut(&mut self, height: usize) {
        if height >= self.choices.top
            || !matches!(self.choices[height].alternative.instr(), Instr::Else { .. })
        {
            // Tabling has resumed the condition, without its choice point.
        } else if height + 1 == self.choices.top {
            self.pop_choice();
        } else {
            self.choices[height].alternative = Code::constant(&[Instr::Trust { clause: Code::FAIL }]);
        }
    }

    #[inline(always)]
    fn compare(&mut self, outcomes: u8, left: Term, right: Term) -> Res<bool> {
        if left.both_ints(right) {
            return Ok(outcomes & outcome::of((left.bits() as i64).cmp(&(right.bits() as i64))) != 0);
        }
        self.compare_expressions(outcomes, left, right)
    }

    #[inline(never)]
    fn compare_expressions(&mut self, outcomes: u8, left: Term, right: Term) -> Res<bool> {
        let left = self.evaluator.evaluate(&self.heap, left)?;
        let order = left.compare(&self.evaluator.evaluate(&self.heap, right)?);
        // NaN differs from everything, and is neither less nor greater.
        Ok(order
            .map_or(outcomes == outcome::LESS | outcome::GREATER, |order| outcomes & outcome::of(order) != 0))
    }

    #[inline(never)]
    fn apply(&mut self, function: &Binary, left: Term, right: Term) -> Res<Term> {
        let left = self.evaluator.evaluate(&self.heap, left)?;
        let result = function.apply(left, self.evaluator.evaluate(&self.heap, right)?)?;
        Ok(self.heap.new_number(result))
    }

    #[inline(never)]
    fn apply_unary(&mut self, function: fn(Number) -> Res<Number>, term: Term) -> Res<Term> {
        let result = function(self.evaluator.evaluate(&self.heap, term)?)?;
        Ok(self.heap.new_number(result))
    }

    #[inline(always)]
    fn call_builtin(&mut self, id: crate::code::BuiltinId) -> Res<Flow> {
        let Builtin { run, arity, .. } = self.builtins[id];
        match run {
            Run::Control(run) => run(self),
            Run::Det(run) => {
                let mut args = [Term::NIL; MAX_DET_ARITY];
                (0..arity).for_each(|index| args[index] = self.arg(index));
                run(self, &args[..arity]).map(Flow::from)
            }
        }
    }

    /// The code at which a call of a predicate starts.
    pub(super) fn enter(&mut self, pred: PredId) -> Code {
        self.cut_height = self.choices.top;
        self.db.entry(pred)
    }
}
