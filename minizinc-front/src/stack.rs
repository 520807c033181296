//! The compiler recurses over expressions and calls, on a stack of its own.

use crate::error::{Fault, Result};

/// Refuses to recurse further once the stack is nearly used up.
#[inline]
pub(crate) fn check_stack() -> Result<()> {
    if stacker::remaining_stack().is_some_and(|left| left < 16 << 20) {
        return Err(Fault::new("the recursion is too deep").hint("check that it reaches its base case"));
    }
    Ok(())
}

/// Runs `work` on a stack that is deep enough for any reasonable model. Its pages cost nothing until used.
pub(crate) fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    // In WebAssembly the calls are on the host's stack, which cannot be replaced. The host notices its end.
    if cfg!(target_family = "wasm") {
        return work();
    }
    stacker::maybe_grow(128 << 20, 256 << 20, work)
}
