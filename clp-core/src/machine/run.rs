//! The instruction loop.

use super::builtin::{MAX_DET_ARITY, Place, Run};
use super::state::stay_scalar;
use super::{Access, Builtin, Flow, Machine};
use crate::arith::{self};
use crate::code::{Code, Copies, Input, Instr, PredId, Reg, Template, outcome, types};
use crate::term::error::Res;
use crate::term::{Functor, Tag, Term};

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
                macro_rules! compare {
                    ($outcomes:expr, $left:expr, $right:expr, $otherwise:expr) => {{
                        let (left, right): (Term, Term) = ($left, $right);
                        let holds = if left.both_ints(right) {
                            $outcomes & outcome::of((left.bits() as i64).cmp(&(right.bits() as i64))) != 0
                        } else {
                            attempt!(self.compare_expressions($outcomes, left, right), test_place($outcomes))
                        };
                        branch!(holds, $otherwise);
                    }};
                }
                macro_rules! call {
                    ($pred:expr) => {{
                        self.cut_height = self.choices.top;
                        self.heap.fuel -= 1;
                        if self.heap.fuel <= 0 {
                            pc = attempt!(self.service(Some($pred)));
                        } else {
                            pc = self.db.entry($pred);
                            if let Instr::Switch { from, switch } = pc.read() {
                                pc = self.switch(from, &switch);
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
                        self.set_likely_register($to, result);
                    }};
                }

                // SAFETY: the reference is last used before the next instruction starts. Until then no code is
                // freed, which only `service` does, and `Stub` copies its operand before it is overwritten.
                #[allow(unsafe_code)]
                let instr = unsafe { pc.instr() };
                pc = pc.offset(1);
                match *instr {
                    Instr::Move { to, from } => self.set(to, self.get(from)),
                    Instr::Move2 { ref moves } => {
                        moves.iter().for_each(|&(to, from)| self.set(to, self.get(from)));
                    }
                    Instr::Move3 { ref moves } => {
                        moves.iter().for_each(|&(to, from)| self.set(to, self.get(from)));
                    }
                    Instr::PutConst { to, value } => self.set_likely_register(to, value),
                    Instr::PutVar { to, also } => {
                        let var = self.heap.new_var();
                        self.set_likely_register(to, var);
                        self.set(also, var);
                    }
                    Instr::PutList { to, head, tail } => {
                        let at = self.heap.cells.claim(2);
                        (self.heap.cells[at], self.heap.cells[at + 1]) = (self.get(head), self.get(tail));
                        self.set_likely_register(to, Term::pointer(Tag::List, at));
                    }
                    Instr::PutPair { to, left, right, functor } => {
                        let at = self.heap.cells.claim(3);
                        self.heap.cells[at] = functor.header();
                        (self.heap.cells[at + 1], self.heap.cells[at + 2]) =
                            (self.get(left), self.get(right));
                        self.set_likely_register(to, Term::pointer(Tag::Struct, at));
                    }
                    Instr::Build { to, ref template } => self.build(to, template),

                    Instr::GetConst { from, value } => {
                        require!(self.heap.unify_immediate(self.get_likely_register(from), value));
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

                    Instr::Allocate { slots, ref saves } => {
                        self.allocate(slots.into());
                        let frame = self.frame;
                        saves.for_each(|to, from| {
                            self.stack[frame.wrapping_add_signed(to.0.into())] = self.stack[from.0 as usize];
                        });
                    }
                    Instr::AllocateFilled { slots } => self.allocate_filled(slots.into()),
                    Instr::Call { ref loads, pred, .. } => {
                        self.load(loads);
                        self.continuation = pc;
                        call!(pred);
                    }
                    Instr::Execute { ref loads, pred } => {
                        self.load(loads);
                        call!(pred);
                    }
                    Instr::LeaveAndExecute { ref loads, pred } => {
                        self.load(loads);
                        self.deallocate();
                        call!(pred);
                    }
                    Instr::ExecuteNoted { framed, ref loads, pred } => {
                        self.load(loads);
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

                    Instr::Type { tags, from, types, otherwise } => {
                        let term = self.value(from);
                        branch!(
                            u64::from(tags) >> (term.bits() & 7) & 1 != 0
                                || types >> types::of(&self.heap, term) & 1 != 0,
                            otherwise
                        );
                    }
                    Instr::Compare { outcomes, left, right, otherwise } => {
                        compare!(outcomes, self.value(left), self.value(right), otherwise);
                    }
                    Instr::CompareInt { outcomes, left, otherwise, value } => {
                        compare!(outcomes, self.value(left), value, otherwise);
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
                    Instr::BinaryInt { to, left, value, function } => {
                        let small = |a: Term, b: Term| Term::try_int((function.small)(a.value(), b.value())?);
                        arithmetic!(to, left, Term::int(value.into()), small, function);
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
                    Instr::ArgumentGuard { left, right, ref guard } => {
                        let (left, right) = (self.arg(left.into()), self.arg(right.into()));
                        pc = if !left.both_ints(right) {
                            guard.targets[3]
                        } else if left == right {
                            guard.targets[1]
                        } else {
                            guard.targets[2 * usize::from(left.bits() as i64 > right.bits() as i64)]
                        };
                    }
                    Instr::VariableGuard { argument, ref guard } => {
                        pc = if self.arg(argument.into()).is(Tag::Ref) {
                            guard.targets[0]
                        } else {
                            self.type_guard(guard)
                        };
                    }
                    Instr::TypeGuard { ref guard } => pc = self.type_guard(guard),
                    Instr::Try { arity, rest } => {
                        let Instr::Retry { clause } = rest.offset(-1).read() else { unreachable!() };
                        self.push_choice(rest, arity.into());
                        pc = clause;
                    }
                    Instr::Retry { .. } | Instr::Trust { .. } => {
                        unreachable!("backtracking runs these itself")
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
                    Instr::Freed => unreachable!("code was freed while something led into it"),
                }
                continue 'run;
            }
            pc = self.restore();
            // Only backtracking leads to these two.
            match pc.read() {
                Instr::Retry { clause } => {
                    self.cut_height = self.choices.top - 1;
                    self.choices[self.cut_height].alternative = pc.offset(1);
                    pc = clause;
                }
                Instr::Trust { clause } => {
                    self.pop_choice();
                    self.cut_height = self.choices.top;
                    pc = clause;
                }
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, loads: &Copies<N>) {
        loads.for_each(|to, from| self.stack[to.0 as usize] = self.get(from));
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
            self.set_likely_register(to, Term::var(at));
        } else {
            self.set_likely_register(to, self.heap.cells[at]);
        }
    }

    #[inline(always)]
    fn match_argument(&mut self, at: usize, is_new: bool, from: Reg) -> bool {
        if is_new {
            self.heap.cells[at] = self.get_likely_register(from);
            return true;
        }
        self.heap.unify(self.heap.cells[at], self.get_likely_register(from))
    }

    #[inline(always)]
    fn build(&mut self, to: Reg, template: &Template) {
        let start = self.heap.cells.claim(template.cells.len());
        for (at, cell) in (start..).zip(&template.cells) {
            self.heap.cells[at] = cell.shifted(start);
            stay_scalar();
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
            || !matches!(self.choices[height].alternative.read(), Instr::Else { .. })
        {
            // Tabling has resumed the condition, without its choice point.
        } else if height + 1 == self.choices.top {
            self.pop_choice();
        } else {
            self.choices[height].alternative = Code::constant(&[Instr::Trust { clause: Code::FAIL }]);
        }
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
