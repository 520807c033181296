//! Queries, which may nest, and the unwinding of the stacks for exceptions and cleanup goals.

use super::builtin::Place;
use super::{Flow, Machine};
use crate::code::{Code, Instr, Live};
use crate::term::error::{Error, Kind, Res};
use crate::term::{Functor, Term, Woken};

/// Each nested query takes room on Rust's stack.
const MAX_DEPTH: usize = 100;

/// An open query: the state of the machine around it. Terms that are older than the query stay where
/// they are while it runs, so the Rust code that opened it can hold on to them.
pub(crate) struct Barrier {
    outer_base: usize,
    cut_height: usize,
    woken: Vec<Woken>,
}

impl Machine {
    pub fn open_query(&mut self) -> Res<Barrier> {
        if self.depth >= MAX_DEPTH {
            return Err(Error::resource("nested_queries"));
        }
        self.depth += 1;
        let outer_base = std::mem::replace(&mut self.base, self.choices.top);
        self.push_choice(Code::constant(&[Instr::Barrier]), 0);
        Ok(Barrier { outer_base, cut_height: self.cut_height, woken: std::mem::take(&mut self.heap.woken) })
    }

    pub fn first_solution(&mut self, goal: Term) -> Res<bool> {
        self.continuation = Code::continuation(&[Instr::Else { live: Live(0) }, Instr::Exit]);
        self.heap.refuel(0);
        let code = self.goal_code(goal).or_else(|error| self.throw(error, None))?;
        self.run(code)
    }

    pub fn next_solution(&mut self) -> Res<bool> {
        self.run(Code::FAIL)
    }

    /// How many queries are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether the innermost query has a choice point left.
    pub fn has_alternatives(&self) -> bool {
        self.choices.top > self.base + 1
    }

    /// Ends a query. Its bindings stay unless `undo` is set.
    pub fn close_query(&mut self, barrier: Barrier, undo: bool) -> Res<()> {
        let cleaned = self.cut(self.base + 1);
        self.discard_choices(self.base + 1);
        if undo && cleaned.is_ok() {
            self.restore();
        }
        let choice = self.choices[self.base];
        (self.frame, self.continuation) = (choice.frame, choice.continuation);
        self.pop_choice();
        (self.base, self.cut_height, self.heap.woken) =
            (barrier.outer_base, barrier.cut_height, barrier.woken);
        self.heap.refuel(0);
        self.depth -= 1;
        cleaned
    }

    /// Runs a goal to its first solution, and keeps the bindings. The registers are lost.
    pub fn once(&mut self, goal: Term) -> Res<bool> {
        let barrier = self.open_query()?;
        let result = self.first_solution(goal);
        self.close_query(barrier, false)?;
        result
    }

    /// Like [`Self::once`], but undoes the bindings of a solution.
    pub fn succeeds(&mut self, goal: Term) -> Res<bool> {
        let barrier = self.open_query()?;
        let result = self.first_solution(goal);
        self.close_query(barrier, result.is_ok())?;
        result
    }

    /// Starts the scope of `catch/3`, whose catcher and recovery are in the registers.
    pub fn enter_catch(&mut self) -> Flow {
        self.push_choice(Code::constant(&[Instr::Catch]), 2);
        Flow::Proceed
    }

    /// Starts the scope of the cleanup goal in the first register.
    pub fn enter_cleanup(&mut self) -> Flow {
        self.cleanups.push(self.choices.top);
        self.push_choice(Code::constant(&[Instr::Cleanup]), 1);
        self.cleanup_height = self.choices.top;
        Flow::Proceed
    }

    /// Ends either scope, if its goal left no choice point.
    pub fn leave_scope(&mut self) -> Res<()> {
        let choice = self.choices[self.choices.top - 1];
        if choice.frame == self.frame && matches!(choice.alternative.read(), Instr::Catch | Instr::Cleanup) {
            self.cut(self.choices.top - 1)?;
        }
        Ok(())
    }

    /// Drops choice points, and their cleanup goals with them.
    fn discard_choices(&mut self, height: usize) {
        while self.cleanups.pop_if(|&mut at| at >= height).is_some() {}
        self.cleanup_height = self.cleanups.last().map_or(0, |at| at + 1);
        self.drop_choices(height);
    }

    /// Drops the choice points down to the lowest with a cleanup goal above `height`, and runs the goals.
    #[cold]
    pub(super) fn cut_with_cleanups(&mut self, height: usize) -> Res<()> {
        let registers = self.stack.slice(0..self.db.registers_used).to_vec();
        while let Some(&at) = self.cleanups.last().filter(|&&at| at >= height) {
            let goal = self.stack[self.choices[at].stack - 1];
            self.discard_choices(at);
            self.cleaning += 1;
            let result = self.once(goal);
            self.cleaning -= 1;
            result?;
        }
        self.stack.slice_mut(0..registers.len()).copy_from_slice(&registers);
        Ok(())
    }

    /// The height of the newest `catch/3` whose goal is still running, or else of the query's base.
    fn active_catch(&self) -> usize {
        let mut frame = self.frame;
        let is_active = |&height: &usize| {
            let choice = &self.choices[height];
            if !matches!(choice.alternative.read(), Instr::Catch) {
                return false;
            }
            // Catches may have exited in any order, so each is sought along the whole chain.
            if frame < choice.frame {
                frame = self.frame;
            }
            while frame > choice.frame {
                frame = self.parent(frame).0;
            }
            frame == choice.frame
        };
        (self.base + 1..self.choices.top).rev().find(is_active).unwrap_or(self.base)
    }

    /// Goes back to the state at a choice point, running the cleanup goals on the way.
    fn unwind_to(&mut self, height: usize) {
        while let Some(&at) = self.cleanups.last().filter(|&&at| at > height) {
            self.drop_choices(at + 1);
            self.restore();
            // The exception on its way out matters more than one in a cleanup goal.
            _ = self.cut(at);
        }
        self.drop_choices(height + 1);
        self.restore();
        while self.bags.pop_if(|bag| bag.height > height).is_some() {}
    }

    /// Unwinds to the `catch/3` that accepts an error and returns its recovery's code. If the
    /// innermost query has none, it is left failed and the error is returned.
    #[cold]
    #[inline(never)]
    pub(super) fn throw(&mut self, error: Error, place: Option<Place>) -> Res<Code> {
        if error.is_final() {
            if matches!(*error.0, Kind::Halt(_)) {
                self.discard_choices(self.base + 1);
            }
            self.unwind_to(self.base);
            return Err(error);
        }
        let place = place.filter(|(name, _)| !name.starts_with('$'));
        let place = place.map(|(name, arity)| Functor::new(self.heap.intern(name), arity));
        let ball = error.to_term(&mut self.heap, place);
        self.note_error(ball, self.active_catch() != self.base);
        let stored = self.store(ball);
        loop {
            let height = self.active_catch();
            self.unwind_to(height);
            let ball = self.fetch(&stored);
            if height == self.base {
                self.heap.woken.clear();
                self.aids.escaped = Some(ball);
                return Err(Error::ball(ball));
            }
            let (catcher, recovery) = (self.arg(0), self.arg(1));
            let caught = self.heap.unify(catcher, ball);
            self.pop_choice();
            self.deallocate();
            if caught {
                return self.goal_code(recovery).or_else(|error| self.throw(error, None));
            }
        }
    }
}
