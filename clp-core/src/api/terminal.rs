//! What a toplevel at a terminal lends to the machine.

use super::Prolog;

impl Prolog {
    /// Has the tracer take its commands as single keys, and not as lines. `read` gives nothing to abort the query.
    pub fn read_keys_with(&mut self, read: impl FnMut() -> Option<char> + 'static) {
        self.machine.aids.read_key = Some(Box::new(read));
    }

    /// While a labeling searches for long, `listener` is given its nodes every so often. It is then given `None`,
    /// before the goal goes on.
    pub fn on_progress(&mut self, listener: impl FnMut(Option<u64>) + 'static) {
        self.machine.fd().fd.progress.0 = Some(Box::new(listener));
    }
}
