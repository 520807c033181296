//! The compiler recurses over expressions and calls, on a stack of its own.

use std::hint::black_box;

use crate::error::{Fault, Result};

const DEEPEST: usize = 256 << 20;
/// What is kept for the recursion that does not check.
const RESERVE: usize = 16 << 20;

/// Refuses to recurse further once the stack is nearly used up.
#[inline]
pub(crate) fn check_stack() -> Result<()> {
    if stacker::remaining_stack().is_some_and(|left| left < RESERVE) {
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
    if stacker::remaining_stack().is_some_and(|left| left >= DEEPEST / 2) {
        return work();
    }
    // They do count toward a limit on the address space, of which the stack takes a quarter at most.
    let fits = |bytes: usize| black_box(&mut Vec::<u8>::new()).try_reserve_exact(4 * bytes).is_ok();
    let size =
        [DEEPEST, DEEPEST / 2, DEEPEST / 4].into_iter().find(|&size| fits(size)).unwrap_or(2 * RESERVE);
    stacker::maybe_grow(RESERVE + (size - RESERVE) / 2, size, work)
}
