//! Keeps a program's output when SIGINT or SIGTERM ends the process.
//!
//! The signal first aborts the running goal, so that every stream is flushed as at any other end. Where
//! that takes too long, as in the middle of a huge multiplication, standard output is flushed from here.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

static BUFFER: LazyLock<Mutex<BufWriter<Stdout>>> =
    LazyLock::new(|| Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout())));

/// The signal that has arrived, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

struct Buffered;

impl Write for Buffered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BUFFER.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        BUFFER.lock().unwrap_or_else(PoisonError::into_inner).flush()
    }
}

/// Standard output, in large blocks unless someone is watching.
pub fn standard_output() -> Box<dyn Write> {
    if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(Buffered) }
}

/// Has SIGTERM set the flag and end the process, and SIGINT too unless a toplevel handles that.
#[cfg(unix)]
pub fn watch(interrupt: Arc<AtomicBool>, with_sigint: bool) {
    use signal_hook::consts::{SIGINT, SIGTERM};

    // Without the handlers a signal still ends the process, which is the next best thing.
    let Ok(mut signals) =
        signal_hook::iterator::Signals::new([SIGTERM].into_iter().chain(with_sigint.then_some(SIGINT)))
    else {
        return;
    };
    _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        RECEIVED.store(signal, Ordering::Relaxed);
        for _ in 0..30 {
            interrupt.store(true, Ordering::Relaxed);
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        if let Ok(mut buffer) = BUFFER.try_lock() {
            _ = buffer.flush();
        }
        end_if_received();
    });
}

#[cfg(not(unix))]
pub fn watch(_: Arc<AtomicBool>, _: bool) {}

pub fn was_received() -> bool {
    RECEIVED.load(Ordering::Relaxed) != 0
}

/// Ends the process as the signal would have, so that its parent can tell.
pub fn end_if_received() {
    if was_received() {
        _ = signal_hook::low_level::emulate_default_handler(RECEIVED.load(Ordering::Relaxed));
    }
}
