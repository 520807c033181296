//! Runs instructions by threading: each has a function of its own, which ends by calling that of the next.
//!
//! One loop around one `match` would be simpler, but the compiler then keeps the machine's addresses on the stack, and
//! the processor has one jump to predict for all instructions. Here the addresses stay in the argument registers, and
//! an optimising build turns each last call into a jump. Other builds return after each instruction: see `build.rs`.
//! Should some call stay a call, the chain is still short: it returns when the fuel for calls runs out, and after so
//! many turns, which are returns from a frame and failures.
#![allow(unsafe_code)]

use super::Machine;
use super::step::Next;
use super::window::{Window, unlikely};
use crate::code::{Code, Opcode};
use crate::term::Term;

const TURNS: u32 = 1000;

/// Why the instruction at some address was not run to its end.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    /// It has not started.
    Paused,
    /// It has changed nothing, and needs a buffer to grow.
    Full,
    /// It needs the whole machine.
    General,
}

/// The three pointers are those of a [`Window`] on the machine.
type Handler = unsafe fn(&mut Machine, Code, *mut Term, *mut Term, *mut Term) -> (Code, Stop);

macro_rules! handlers {
    ($($row:literal)*) => {
        [$(
            handler::<{ $row * 8 }>, handler::<{ $row * 8 + 1 }>, handler::<{ $row * 8 + 2 }>,
            handler::<{ $row * 8 + 3 }>, handler::<{ $row * 8 + 4 }>, handler::<{ $row * 8 + 5 }>,
            handler::<{ $row * 8 + 6 }>, handler::<{ $row * 8 + 7 }>,
        )*]
    };
}

static HANDLERS: [Handler; Opcode::COUNT.next_multiple_of(8)] = handlers!(0 1 2 3 4 5 6 7 8 9 10 11);

impl Machine {
    /// Runs instructions until one cannot go on.
    #[inline(always)]
    pub(super) fn run_steps(&mut self, pc: Code) -> (Code, Stop) {
        self.turns = TURNS;
        start(Window::new(self), pc)
    }
}

#[inline(always)]
fn go(window: Window, pc: Code) -> (Code, Stop) {
    if cfg!(threaded) { start(window, pc) } else { (pc, Stop::Paused) }
}

#[inline(always)]
fn start(window: Window, pc: Code) -> (Code, Stop) {
    let (machine, [cells, registers, frame]) = window.into_parts();
    debug_assert!(usize::from(pc.read().number()) < Opcode::COUNT);
    // SAFETY: the table has each instruction's handler under its number, and the pointers are a window's.
    unsafe { HANDLERS.get_unchecked(usize::from(pc.instr().number()))(machine, pc, cells, registers, frame) }
}

/// # Safety
///
/// The instruction must have this number, and the pointers must be those of a window on the machine.
unsafe fn handler<const NUMBER: u8>(
    machine: &mut Machine,
    pc: Code,
    cells: *mut Term,
    registers: *mut Term,
    frame: *mut Term,
) -> (Code, Stop) {
    // SAFETY: as the caller promised. The reference ends with the step, and a step frees no code and builds no stub.
    let (mut window, instr) = unsafe {
        std::hint::assert_unchecked(pc.instr().number() == NUMBER);
        (Window::from_parts(machine, [cells, registers, frame]), pc.instr())
    };
    match window.step::<NUMBER>(instr, pc.offset(1)) {
        Next::Go(code) => go(window, code),
        Next::Fail => fail(window, pc),
        Next::Unify(a, b) => unify(window.into_parts().0, pc, a, b),
        Next::Bind(var, value) => bind(window.into_parts().0, pc, var, value),
        Next::Stop(stop) => {
            unlikely();
            (pc, stop)
        }
    }
}

#[inline(always)]
fn fail(window: Window, pc: Code) -> (Code, Stop) {
    let (machine, [cells, registers, frame]) = window.into_parts();
    // SAFETY: the pointers are a window's.
    unsafe { backtrack(machine, pc, cells, registers, frame) }
}

/// # Safety
///
/// The pointers must be those of a window on the machine.
#[inline(never)]
unsafe fn backtrack(
    machine: &mut Machine,
    _: Code,
    cells: *mut Term,
    registers: *mut Term,
    frame: *mut Term,
) -> (Code, Stop) {
    // SAFETY: as the caller promised.
    let mut window = unsafe { Window::from_parts(machine, [cells, registers, frame]) };
    if !window.take_turn() {
        unlikely();
        return (Code::FAIL, Stop::Paused);
    }
    let alternative = window.backtrack();
    go(window, alternative)
}

/// Ends an instruction whose binding wakes goals, or needs the trail to grow.
#[cold]
#[inline(never)]
fn bind(machine: &mut Machine, pc: Code, var: Term, value: Term) -> (Code, Stop) {
    machine.heap.bind(var, value);
    go(Window::new(machine), pc.offset(1))
}

/// Ends an instruction whose unification needs a call. With that call here, the handlers save no registers.
#[inline(never)]
fn unify(machine: &mut Machine, pc: Code, a: Term, b: Term) -> (Code, Stop) {
    let mut window = Window::new(machine);
    if window.unify_fully(a, b) { go(window, pc.offset(1)) } else { fail(window, pc) }
}
