//! A machine whose output the tests can read.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use clp_core::{Options, Prolog};

/// Collects both the output and the error stream.
#[derive(Clone, Default)]
pub struct Output(Rc<RefCell<Vec<u8>>>);

impl Output {
    pub fn take(&self) -> String {
        String::from_utf8(self.0.take()).unwrap()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn machine() -> (Prolog, Output) {
    let (output, mut options) = (Output::default(), Options::default());
    (options.output, options.errors) = (Box::new(output.clone()), Box::new(output.clone()));
    options.stack_limit = 64 << 20;
    (Prolog::new(options), output)
}
