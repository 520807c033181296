//! What each instruction does, in the cases that raise no error and need no more memory. `run` has the others.

use std::ops::{Add, Mul, Sub};

use super::dispatch::Stop;
use super::matching::Argument::{Const, Later, Value, Var};
use super::select::by_order;
use super::window::{Window, unlikely};
use crate::code::{Code, Copies, Instr, Opcode, PredId, Reg, outcome, types};
use crate::term::{Heap, Tag, Term, atom};

/// How a step ends.
#[derive(Clone, Copy)]
pub(super) enum Next {
    Go(Code),
    Fail,
    /// These dereferenced terms are still to be unified, or this variable bound. The next instruction follows.
    Unify(Term, Term),
    Bind(Term, Term),
    Stop(Stop),
}

pub(super) const FULL: Next = Next::Stop(Stop::Full);
const GENERAL: Next = Next::Stop(Stop::General);

/// Goes on if a test holds, and otherwise jumps or backtracks.
#[inline(always)]
fn branch(holds: bool, next: Code, otherwise: i32) -> Next {
    match (holds, otherwise) {
        (true, _) => Next::Go(next),
        (false, 0) => Next::Fail,
        (false, _) => Next::Go(next.offset(otherwise)),
    }
}

/// A `match` on an instruction whose number is a constant, so that only one case is compiled into each handler. A case
/// that does not return goes on to the next instruction.
macro_rules! cases {
    ($number:ident, $instr:ident, $next:ident; $($name:ident $({ $($fields:tt)* })? $(if $guard:expr)? => $body:expr,)*) => {$(
        #[allow(unreachable_code, clippy::diverging_sub_expression, reason = "some cases return")]
        if const { $number == Opcode::$name as u8 } {
            match *$instr {
                Instr::$name $({ $($fields)* })? $(if $guard)? => {
                    $body;
                    return Next::Go($next);
                }
                _ => {}
            }
        }
    )*};
}

impl Window<'_> {
    /// Runs the instruction, which has this number, given the address after it.
    #[inline(always)]
    pub fn step<const NUMBER: u8>(&mut self, instr: &Instr, next: Code) -> Next {
        cases! { NUMBER, instr, next;
            Move { to, from } => self.set(to, self.get(from)),
            Move2 { ref moves } => moves.iter().for_each(|&(to, from)| self.set(to, self.get(from))),
            Move3 { ref moves } => moves.iter().for_each(|&(to, from)| self.set(to, self.get(from))),
            PutConst { to, value } => self.set(to, value),
            PutVar { to, also } => {
                let Some(var) = self.new_var() else { return FULL };
                self.set(to, var);
                self.set(also, var);
            },
            PutList { to, head, tail } => {
                let Some(start) = self.claim(2) else { return FULL };
                self.set_cell(start, self.get(head));
                self.set_cell(start.after(1), self.get(tail));
                self.set(to, start.tagged(Tag::List));
            },
            PutPair { to, left, right, functor } => {
                let Some(start) = self.claim(3) else { return FULL };
                self.set_cell(start, functor.header());
                self.set_cell(start.after(1), self.get(left));
                self.set_cell(start.after(2), self.get(right));
                self.set(to, start.tagged(Tag::Struct));
            },
            Build { ref to, ref template } => {
                let Some(term) = self.build(template) else { return FULL };
                self.set(*to, term);
            },

            GetConst { from, value } => return self.unify_immediate(self.get(from), value, next),
            GetValue { left, right } => return self.unify(self.get(left), self.get(right), next),
            GetConstAndProceed { from, value } if self.heap.fuel > 0 => {
                return self.unify_immediate(self.get(from), value, self.continuation);
            },
            GetValueAndProceed { left, right } if self.heap.fuel > 0 => {
                return self.unify(self.get(left), self.get(right), self.continuation);
            },
            GetConstAndProceed { from, value } => return Next::Unify(self.value(from), value),
            GetValueAndProceed { left, right } => {
                return Next::Unify(self.value(left), self.value(right));
            },
            GetList { from } => return self.enter(from, None, [Later, Later], next),
            GetListVarVar { from, ref head, ref tail } => {
                return self.enter(from, None, [Var(head), Var(tail)], next);
            },
            GetListVarValue { from, ref head, ref tail } => {
                return self.enter(from, None, [Var(head), Value(tail)], next);
            },
            GetListValueVar { from, ref head, ref tail } => {
                return self.enter(from, None, [Value(head), Var(tail)], next);
            },
            GetListValue { from, ref head } => {
                return self.enter(from, None, [Value(head), Later], next);
            },
            GetListConstVar { from, ref head, ref tail } => {
                return self.enter(from, None, [Const(head), Var(tail)], next);
            },
            GetStruct { from, ref functor } => {
                return self.enter(from, Some(functor), [Later, Later], next);
            },
            GetStructVar { from, ref functor, ref to } => {
                return self.enter(from, Some(functor), [Var(to), Later], next);
            },
            GetStructValue { from, ref functor, ref first } => {
                return self.enter(from, Some(functor), [Value(first), Later], next);
            },
            GetStructVarVar { from, ref functor, ref first, ref second } => {
                return self.enter(from, Some(functor), [Var(first), Var(second)], next);
            },
            GetStructVarValue { from, ref functor, ref first, ref second } => {
                return self.enter(from, Some(functor), [Var(first), Value(second)], next);
            },
            GetStructValueVar { from, ref functor, ref first, ref second } => {
                return self.enter(from, Some(functor), [Value(first), Var(second)], next);
            },
            UnifyVar { ref to } => return self.go_on([Var(to), Later], next),
            UnifyVar2 { ref first, ref second } => return self.go_on([Var(first), Var(second)], next),
            UnifyValue { ref from } => return self.go_on([Value(from), Later], next),
            UnifyConst { ref value } => return self.go_on([Const(value), Later], next),

            Allocate { slots, ref saves } => return self.open_frame(slots, saves, None, next),
            AllocateAndSaveCut { slots, ref cut, ref saves } => return self.open_frame(slots, saves, Some(cut), next),
            Call { ref loads, ref pred, .. } => {
                self.load(loads);
                self.set_continuation(next);
                return self.call(*pred);
            },
            CallWithVar { ref loads, ref fresh, ref pred, .. } => {
                let Some(var) = self.new_var() else { return FULL };
                self.load(loads);
                let (to, also) = fresh.registers();
                self.set_register(to, var);
                self.set(also, var);
                self.set_continuation(next);
                return self.call(*pred);
            },
            Execute { ref loads, ref pred } => {
                self.load(loads);
                return self.call(*pred);
            },
            LeaveAndExecute { ref loads, ref pred } => {
                self.load(loads);
                self.deallocate();
                return self.call(*pred);
            },
            ExecuteNoted { framed, ref loads, ref pred } => {
                self.load(loads);
                if framed {
                    self.deallocate();
                }
                self.outside(|m| m.aids.last_call = (next, m.continuation));
                return self.call(*pred);
            },
            Proceed => return self.proceed(),
            LeaveAndProceed => {
                if !self.take_turn() {
                    return Next::Stop(Stop::Paused);
                }
                self.deallocate();
                return self.proceed();
            },
            Wake { .. } if self.heap.woken.is_empty() => {},
            WakeAndCut { .. } if self.heap.woken.is_empty() => {
                return if self.cut(self.cut_height) { Next::Go(next.offset(1)) } else { Next::Go(next) };
            },

            NeckCut if self.cut(self.cut_height) => {},
            Cut { from } if self.cut(self.get(from).address()) => {},
            SaveCut { to } => self.set(to, Term::pointer(Tag::Header, self.cut_height)),
            Mark { to } => self.set(to, Term::pointer(Tag::Header, self.choices.top)),
            TryElse { offset } => {
                // As a continuation, the place after the `Else` tells which slots it needs.
                self.set_continuation(next.offset(offset + 1));
                return self.choose(next, next.offset(offset), 0);
            },
            Jump { offset } => return Next::Go(next.offset(offset)),
            Fail => return Next::Fail,

            Type { tags, from, types, otherwise } => {
                let term = self.value(from);
                let holds = u64::from(tags) >> (term.bits() & 7) & 1 != 0
                    || types >> types::of(&self.heap, term) & 1 != 0;
                return branch(holds, next, otherwise);
            },
            Compare { ref outcomes, left, right, ref otherwise } => {
                let (left, right) = (self.value(left), self.value(right));
                return self.compare(*outcomes, left, right, next, *otherwise);
            },
            CompareInt { outcomes, left, otherwise, value } => {
                return self.compare(outcomes, self.value(left), value, next, otherwise);
            },
            Order { outcomes, left, right, otherwise } => {
                return branch(outcomes & outcome::of(self.order(left, right)) != 0, next, otherwise);
            },
            Identical { wanted, left, right, otherwise } => {
                let (left, right) = (self.value(left), self.value(right));
                if left == right || !left.has_tag_of(right) || left.is_immediate() || left.is_var() {
                    return branch((left == right) == wanted, next, otherwise);
                }
                return GENERAL;
            },

            Evaluate { to, from } => {
                return self.result(to, Some(self.value(from)).filter(|term| term.is(Tag::Int)), next);
            },
            Add { to, left, right } => {
                return self.calculate(to, left, self.value(right), Term::checked_add, Some(f64::add), next);
            },
            AddInt { to, left, value } => {
                return self.calculate(to, left, value, Term::checked_add, Some(f64::add), next);
            },
            Subtract { to, left, right } => {
                return self.calculate(to, left, self.value(right), Term::checked_sub, Some(f64::sub), next);
            },
            Multiply { to, left, right } => {
                let product = |a: Term, b: Term| Term::try_int(a.value().checked_mul(b.value())?);
                return self.calculate(to, left, self.value(right), product, Some(f64::mul), next);
            },
            BinaryInt { to, left, value, function } => {
                return self.calculate(to, left, value, |a, b| function.on_ints(a, b), function.on_floats, next);
            },
            Binary { to, left, right, function } => {
                let on_ints = |a, b| function.on_ints(a, b);
                return self.calculate(to, left, self.value(right), on_ints, function.on_floats, next);
            },
            Arg { to, index, term, offset } => {
                if let Some(argument) = self.argument_of(self.value(index), self.value(term)) {
                    self.set(to, argument);
                    return Next::Go(next.offset(offset));
                }
            },
            Functor { term, name, arity, offset } => {
                if let Some(functor) = self.functor_of(self.value(term)) {
                    self.set(name, Term::atom(functor.name()));
                    self.set(arity, Term::index(functor.arity()));
                    return Next::Go(next.offset(offset));
                }
            },
            Ordering { to, left, right } => {
                let order = self.order(left, right);
                self.set(
                    to,
                    Term::atom([atom::LESS, atom::UNIFY, atom::GREATER][(order as i8 + 1) as usize]),
                );
            },

            Goto { target } => return Next::Go(target),
            Switch { from, ref list, ref switch } => {
                return Next::Go(self.switch_on_argument(from, list, switch));
            },
            PartSwitch { ref place, ref list, ref switch } => {
                return Next::Go(self.switch(self.at(place), list, switch));
            },
            OrderGuard { ref left, ref right, ref targets } => {
                return Next::Go(by_order(self.at(left), self.at(right), targets));
            },
            IntGuard { ref left, value, ref targets } => {
                return Next::Go(by_order(self.at(left), value, targets));
            },
            LikenessGuard { ref left, ref right, ref targets } => {
                return Next::Go(match self.likeness(self.at(left), self.at(right)) {
                    Some(true) => targets[0],
                    Some(false) => targets[1],
                    None => targets[2],
                });
            },
            VariableGuard { from, free, ref targets } => {
                let term = self.follow(self.register(from));
                return Next::Go(if term.is(Tag::Ref) { free } else { self.by_type(term, targets) });
            },
            TypeGuard { ref place, ref targets } => {
                return Next::Go(self.by_type(self.at(place), targets));
            },
            Try { arity, clause, rest } => return self.choose(clause, rest, arity.into()),
        }
        GENERAL
    }

    #[inline(always)]
    fn open_frame(&mut self, slots: u16, saves: &Copies<8>, cut: Option<&Reg>, next: Code) -> Next {
        if !self.allocate(slots.into()) {
            return FULL;
        }
        if let Some(&cut) = cut {
            self.set_slot(cut, Term::pointer(Tag::Header, self.cut_height));
        }
        saves.for_each(|to, from| self.set_slot(to, self.register(from)));
        Next::Go(next)
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, loads: &Copies<N>) {
        loads.for_each(|to, from| self.set_register(to, self.get(from)));
    }

    #[inline(always)]
    fn call(&mut self, pred: PredId) -> Next {
        if !self.start_call() {
            return GENERAL;
        }
        let Some(&entry) = self.db.entries.get(pred.0 as usize) else { return GENERAL };
        // Most calls that are repeated go down a list, and for them the switch is not worth a step.
        match entry.read() {
            Instr::Switch { from, list, .. } if self.register(from).is(Tag::List) => Next::Go(list),
            _ => Next::Go(entry),
        }
    }

    #[inline(always)]
    fn proceed(&self) -> Next {
        if self.heap.fuel > 0 { Next::Go(self.continuation) } else { GENERAL }
    }

    /// Goes to `first`, with a choice point.
    #[inline(always)]
    fn choose(&mut self, first: Code, alternative: Code, saved: usize) -> Next {
        if self.push_choice(alternative, saved) { Next::Go(first) } else { FULL }
    }

    #[inline(always)]
    fn order(&mut self, left: Reg, right: Reg) -> std::cmp::Ordering {
        let (left, right) = (self.value(left), self.value(right));
        self.outside(|m| m.heap.compare(left, right))
    }

    /// The values of two numbers, if each is exact as a float.
    #[inline(always)]
    fn floats(&self, left: Term, right: Term) -> Option<(f64, f64)> {
        unlikely();
        let value = |term: Term| match term.as_int() {
            Some(value) => (value.unsigned_abs() < 1 << 53).then_some(value as f64),
            None => self.heap.float(term),
        };
        Some((value(left)?, value(right)?))
    }

    #[inline(always)]
    fn compare(&self, outcomes: u8, left: Term, right: Term, next: Code, otherwise: i32) -> Next {
        if left.both_ints(right) {
            return branch(outcomes & outcome::of_ints(left, right) != 0, next, otherwise);
        }
        let order = self.floats(left, right).and_then(|(left, right)| left.partial_cmp(&right));
        order.map_or(GENERAL, |order| branch(outcomes & outcome::of(order) != 0, next, otherwise))
    }

    /// Applies a function to small integers or floats.
    #[inline(always)]
    fn calculate(
        &mut self,
        to: Reg,
        left: Reg,
        right: Term,
        on_ints: impl FnOnce(Term, Term) -> Option<Term>,
        on_floats: Option<impl FnOnce(f64, f64) -> f64>,
        next: Code,
    ) -> Next {
        let left = self.value(left);
        if left.both_ints(right) {
            return self.result(to, on_ints(left, right), next);
        }
        let result = on_floats.zip(self.floats(left, right)).map(|(function, (a, b))| function(a, b));
        // What is not finite may be an error, which the general path decides.
        let Some(result) = result.filter(|result| result.is_finite()) else { return GENERAL };
        let Some(start) = self.claim(3) else { return FULL };
        for (at, cell) in Heap::float_box(result).into_iter().enumerate() {
            self.set_cell(start.after(at), cell);
        }
        self.result(to, Some(start.tagged(Tag::Boxed)), next)
    }

    #[inline(always)]
    fn result(&mut self, to: Reg, result: Option<Term>, next: Code) -> Next {
        let Some(result) = result else { return GENERAL };
        self.set(to, result);
        Next::Go(next)
    }
}
