//! Libraries that the embedding program supplies, and their predicates in Rust.

use std::fmt;
use std::io;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fd_solver::clock::Instant;

use super::Machine;
use crate::term::{Atom, Value};

/// What a predicate in Rust can ask of the machine that calls it.
pub struct Context<'a> {
    pub(crate) machine: &'a mut Machine,
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}

impl Context<'_> {
    /// When the running goal's time is up. Long work should then return, with any result: the machine raises the error.
    pub fn deadline(&self) -> Option<Instant> {
        self.machine.timers.deadline()
    }

    /// Is set when the goal is interrupted. Long work should then return likewise.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.machine.timers.interrupt.clone()
    }

    /// Reads a file as the machine reads its source files.
    ///
    /// # Errors
    ///
    /// Those of [`Options::read_source`](crate::Options::read_source).
    pub fn read_source(&self, path: &Path) -> io::Result<String> {
        (self.machine.loader.read)(path)
    }

    /// Writes to the stream `user_error`.
    pub fn report(&mut self, text: &str) {
        // A broken error stream is no reason to stop the work.
        _ = self.machine.streams.write(crate::stream::USER_ERROR, text);
        _ = self.machine.streams.flush(crate::stream::USER_ERROR);
    }
}

/// The solutions of one call of a predicate in Rust. It is dropped as soon as the call is cut or has no more.
///
/// A solution has the values for the call's last arguments, as many as it likes. They are unified with them.
/// Any iterator over such lists will do.
pub trait Solutions {
    /// The next solution, if there is one.
    ///
    /// # Errors
    ///
    /// The term to throw.
    fn next_solution(&mut self, context: &mut Context<'_>) -> Result<Option<Vec<Value>>, Value>;

    /// Whether no solution is left, so that the last one leaves no choice point.
    fn is_finished(&self) -> bool {
        false
    }
}

impl<I: Iterator<Item = Vec<Value>>> Solutions for I {
    fn next_solution(&mut self, _: &mut Context<'_>) -> Result<Option<Vec<Value>>, Value> {
        Ok(self.next())
    }

    fn is_finished(&self) -> bool {
        self.size_hint().1 == Some(0)
    }
}

pub(crate) type Start = Rc<dyn Fn(&mut Context<'_>, Vec<Value>) -> Result<Box<dyn Solutions>, Value>>;

pub(crate) struct Supplied {
    pub name: &'static str,
    pub text: &'static str,
    /// The name, the arity and the number of each of its predicates in Rust.
    pub predicates: Vec<(&'static str, usize, usize)>,
    pub is_loaded: bool,
}

impl Machine {
    /// Whether a module is `system` or that of a library, bundled or supplied.
    pub(crate) fn is_library(&self, module: Atom) -> bool {
        let is_its = |own: &Supplied| own.is_loaded && own.name == &**self.heap.name(module);
        self.library.owns(module) || self.foreign.libraries.iter().any(is_its)
    }
}

#[derive(Default)]
pub(crate) struct Foreign {
    pub libraries: Vec<Supplied>,
    pub predicates: Vec<Start>,
    /// The calls that may have further solutions, oldest first.
    pub calls: Vec<Option<Box<dyn Solutions>>>,
}
