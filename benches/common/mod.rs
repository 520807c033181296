//! Runs and measures whole processes.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const HORNBEAM: &str = env!("CARGO_BIN_EXE_hornbeam");

/// The seconds that a command takes, unless it fails, cannot start or passes `limit`.
///
/// `sample` is called with the process id while it runs.
pub fn seconds(command: &mut Command, limit: Duration, mut sample: impl FnMut(u32)) -> Option<f64> {
    let started = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let mut out = child.stdout.take()?;
    std::thread::spawn(move || std::io::copy(&mut out, &mut std::io::sink()));
    while started.elapsed() < limit {
        if let Some(status) = child.try_wait().ok()? {
            return status.success().then(|| started.elapsed().as_secs_f64());
        }
        sample(child.id());
        std::thread::sleep(Duration::from_micros(500));
    }
    _ = child.kill();
    _ = child.wait();
    None
}

/// Whether the command line, as in `cargo bench --bench race -- queens`, picks a case.
pub fn is_picked(name: &str) -> bool {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    words.is_empty() || words.iter().any(|word| name.contains(word))
}
