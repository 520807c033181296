//! Ends a search early, so that its best solution is still printed or saved.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that Ctrl-C and SIGTERM set. A second Ctrl-C ends the process at once.
pub fn interruption() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    let interrupted = flag.clone();
    _ = ctrlc::set_handler(move || {
        if interrupted.swap(true, Ordering::Relaxed) {
            give_up(130);
        }
    });
    #[cfg(unix)]
    watch_termination(flag.clone());
    flag
}

/// Slurm may send SIGTERM more than once, and by default kills 30 seconds after the first. A run that is blocked
/// on its input or output never sees the flag, so it is ended before that.
#[cfg(unix)]
fn watch_termination(flag: Arc<AtomicBool>) {
    const GRACE: std::time::Duration = std::time::Duration::from_secs(10);
    let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) else { return };
    _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        signals.forever().next();
        flag.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        give_up(143);
    });
}

fn give_up(status: i32) {
    #[expect(clippy::exit, reason = "the main thread has not heeded the interruption")]
    std::process::exit(status);
}
