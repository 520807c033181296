//! The run loop, and the instructions that need the whole machine: those that may raise an error, wake goals or
//! call a built-in. `step` has the common cases.

use super::builtin::{MAX_DET_ARITY, Place, Run};
use super::dispatch::Stop;
use super::{Access, Builtin, Flow, Machine};
use crate::arith::{self, Binary};
use crate::code::{BuiltinId, Code, Input, Instr, MAX_ARITY, PredId, Reg, Template};
use crate::term::error::{Error, Res};
use crate::term::{FEW, Term};

/// What to name in the error of an instruction.
#[cold]
fn place(m: &Machine, instr: Instr) -> Option<Place> {
    Some(match instr {
        Instr::Compare { outcomes, .. } | Instr::CompareInt { outcomes, .. } => {
            (*["<", "=:=", "=<", ">", "=\\=", ">="].get(usize::from(outcomes) - 1)?, 2)
        }
        Instr::Evaluate { .. } => ("is", 2),
        // The compiler turns `X - 1` into this too.
        Instr::AddInt { value, .. } if value.value() < 0 => ("-", 2),
        Instr::Add { .. } | Instr::AddInt { .. } => ("+", 2),
        Instr::Subtract { .. } => ("-", 2),
        Instr::Multiply { .. } => ("*", 2),
        Instr::Binary { function, .. } | Instr::BinaryInt { function, .. } => (function.name, 2),
        Instr::Unary { function, .. } => (function.name, 1),
        Instr::Inline { builtin, .. } | Instr::Builtin { builtin } => m.builtins[builtin].place(),
        _ => return None,
    })
}

impl Machine {
    /// Runs until the innermost query succeeds, fails or raises an error that nothing in it catches.
    pub(super) fn run(&mut self, mut pc: Code) -> Res<bool> {
        loop {
            let (at, stop) = self.run_steps(pc);
            let (instr, next) = (at.read(), at.offset(1));
            pc = match (stop, instr) {
                (Stop::Paused, _) => at,
                (Stop::Full, _) => {
                    self.grow_for(at);
                    at
                }
                (_, Instr::Barrier) => return Ok(false),
                (_, Instr::Exit) => return Ok(true),
                (_, Instr::Builtin { builtin }) => match self.call_builtin(builtin) {
                    Ok(flow) => self.follow(flow).or_else(|error| self.raise(error, next, Instr::Fail))?,
                    Err(error) => self.raise(error, next, Instr::Builtin { builtin })?,
                },
                _ => self.finish(instr, next).or_else(|error| self.raise(error, next, instr))?,
            }
        }
    }

    /// Does what a step has left of an instruction, given the address after it, and returns where to go on.
    #[inline(always)]
    fn finish(&mut self, instr: Instr, next: Code) -> Res<Code> {
        let branch = |holds, otherwise| match (holds, otherwise) {
            (true, _) => next,
            (false, 0) => Code::FAIL,
            (false, _) => next.offset(otherwise),
        };
        match instr {
            // The fuel has run out, and the step has done the rest.
            Instr::Call { pred, .. }
            | Instr::CallWithVar { pred, .. }
            | Instr::Execute { pred, .. }
            | Instr::LeaveAndExecute { pred, .. }
            | Instr::ExecuteNoted { pred, .. } => return self.service(Some(pred)),
            Instr::Proceed | Instr::LeaveAndProceed => return self.service(None),
            Instr::Wake { .. } | Instr::WakeAndCut { .. } => return self.wake_within_clause(next),
            Instr::AllocateFilled { slots } => self.allocate_filled(slots.into()),

            Instr::NeckCut => self.cut(self.cut_height)?,
            Instr::Cut { from } => self.cut(self.get(from).address())?,
            Instr::SoftCut { from } => self.soft_cut(self.get(from).address()),

            Instr::Compare { outcomes, left, right, otherwise } => {
                return Ok(branch(
                    self.compare_expressions(outcomes, self.value(left), self.value(right))?,
                    otherwise,
                ));
            }
            Instr::CompareInt { outcomes, left, otherwise, value } => {
                return Ok(branch(self.compare_expressions(outcomes, self.value(left), value)?, otherwise));
            }
            Instr::Identical { wanted, left, right, otherwise } => {
                return Ok(branch(
                    self.heap.is_identical(self.value(left), self.value(right)) == wanted,
                    otherwise,
                ));
            }
            Instr::Evaluate { to, from } => {
                let result = self.value_of_expression(self.value(from))?;
                self.set(to, result);
            }
            Instr::Unary { to, from, function } => {
                let result = self.apply_unary(function, self.value(from))?;
                self.set(to, result);
            }
            Instr::Add { to, left, right } => self.assign(to, &arith::ADD, left, self.value(right))?,
            Instr::AddInt { to, left, value } => self.assign(to, &arith::ADD, left, value)?,
            Instr::Subtract { to, left, right } => {
                self.assign(to, &arith::SUBTRACT, left, self.value(right))?;
            }
            Instr::Multiply { to, left, right } => {
                self.assign(to, &arith::MULTIPLY, left, self.value(right))?;
            }
            Instr::Binary { to, left, right, function } => {
                self.assign(to, function, left, self.value(right))?;
            }
            Instr::BinaryInt { to, left, value, function } => self.assign(to, function, left, value)?,
            Instr::Post { comparison, items } => {
                let succeeded = self.post(comparison, &items)?;
                return Ok(self.after_test(succeeded, next));
            }
            Instr::Inline { args, builtin } => {
                let Builtin { run: Run::Det(run), arity, .. } = self.builtins[builtin] else {
                    unreachable!("only these are inlined")
                };
                let args = [self.value(args[0]), self.value(args[1]), self.value(args[2])];
                let succeeded = run(self, &args[..arity])?;
                return Ok(self.after_test(succeeded, next));
            }

            Instr::Unlinked { pred } => return self.link(pred),
            Instr::Qualify { arguments, module } => self.qualify(arguments, module),
            Instr::Dynamic { pred } => return self.first_clause(pred, Access::Call),
            Instr::Stub { stub } => {
                self.grow_index(&stub);
                return Ok(next.offset(-1));
            }
            Instr::NextClause => return self.next_clause(),
            Instr::Catch | Instr::Cleanup => return self.cut(self.choices.top - 1).map(|()| Code::FAIL),
            Instr::ResumeCall => return Ok(self.resume_call()),
            Instr::ResumeClause => return Ok(self.resume_clause()),
            Instr::Freed => unreachable!("code was freed while something led into it"),
            _ => unreachable!("a step or backtracking runs the other instructions to their end"),
        }
        Ok(next)
    }

    /// Where to go after a goal within a clause. Mostly the `Wake` after it has nothing to do.
    #[inline(always)]
    fn after_test(&self, succeeded: bool, next: Code) -> Code {
        match next.read() {
            _ if !succeeded => Code::FAIL,
            Instr::Wake { .. } if self.heap.woken.is_empty() => next.offset(1),
            _ => next,
        }
    }

    /// Where to go after a built-in that was called as a predicate.
    #[inline(always)]
    fn follow(&mut self, flow: Flow) -> Res<Code> {
        match flow {
            Flow::Proceed if self.heap.fuel > 0 => Ok(self.continuation),
            Flow::Proceed => self.service(None),
            Flow::Fail => Ok(Code::FAIL),
            Flow::Jump(target) => Ok(target.0),
            Flow::Call(pred) => {
                self.heap.fuel -= 1;
                if self.heap.fuel > 0 { Ok(self.enter(pred)) } else { self.service(Some(pred)) }
            }
        }
    }

    #[inline(always)]
    fn assign(&mut self, to: Reg, function: &Binary, left: Reg, right: Term) -> Res<()> {
        let result = self.apply(function, self.value(left), right)?;
        self.set(to, result);
        Ok(())
    }

    /// Makes the room that the instruction at an address lacked.
    #[cold]
    fn grow_for(&mut self, at: Code) {
        let (cells, slots) = match at.read() {
            Instr::Build { template, .. } => (template.length + Template::BLOCK, 0),
            Instr::Try { arity, .. } => (0, usize::from(arity)),
            // No frame that a step makes, and no term that it matches in place, is larger than this.
            _ => (MAX_ARITY, MAX_ARITY),
        };
        self.heap.cells.reach(self.heap.top() + cells);
        self.stack.reach(self.stack_top() + slots + FEW);
        self.choices.reach(self.choices.top + 1);
    }

    /// Goes back to the newest choice point, and returns the code of its alternative.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Code {
        let alternative = self.restore();
        match alternative.read() {
            Instr::Retry { clause } => {
                self.cut_height = self.choices.top - 1;
                self.choices[self.cut_height].alternative = alternative.offset(1);
                clause
            }
            Instr::Trust { clause } => {
                self.pop_own_choice();
                self.cut_height = self.choices.top;
                clause
            }
            Instr::Else { .. } => {
                self.pop_own_choice();
                alternative.offset(1)
            }
            _ => alternative,
        }
    }

    /// Throws the error of an instruction, given the address after it.
    #[cold]
    #[inline(never)]
    fn raise(&mut self, error: Error, after: Code, instr: Instr) -> Res<Code> {
        self.aids.raised_at = after;
        self.throw(error, place(self, instr))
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

    #[inline(never)]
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
    fn call_builtin(&mut self, id: BuiltinId) -> Res<Flow> {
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
