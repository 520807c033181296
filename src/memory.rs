//! Ends a run that is about to exhaust the memory, with a message rather than an abort or a kill.
//!
//! Each language has limits of its own, with better messages. This catches the growth that none of them
//! foresees. It reads `/proc`, and does nothing on a system that has none.

use std::io::{self, Write};
use std::time::Duration;
use std::{fs, process, thread};

/// Memory fills at no more than a few megabytes in a millisecond.
const INTERVAL: Duration = Duration::from_millis(20);

/// From now on, running out of memory exits with `status`.
pub fn guard(status: u8) {
    let watch = move || {
        // Most runs are over by the first look.
        thread::sleep(INTERVAL);
        let allowed = allowance()?;
        // The figure is in kilobytes.
        while number_after("/proc/self/status", "RssAnon:")? * 1024 < allowed {
            thread::sleep(INTERVAL);
        }
        _ = writeln!(io::stderr(), "error: out of memory: this run needs over {} MB", allowed >> 20);
        #[expect(clippy::exit, reason = "the other threads may never reach a point at which they can stop")]
        process::exit(status.into())
    };
    _ = thread::Builder::new().stack_size(64 << 10).spawn::<_, Option<()>>(watch);
}

/// The bytes that may be resident.
fn allowance() -> Option<u64> {
    // A growing array doubles, so it takes up to twice as much address space as it fills.
    let address_space = number_after("/proc/self/limits", "Max address space").map(|bytes| bytes / 100 * 45);
    let machine = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes * 1024);
    let physical = machine.into_iter().chain(control_group_limit()).map(|bytes| bytes / 100 * 90);
    physical.chain(address_space).min()
}

/// The least limit of this process's control group and those above it: a container's or a batch job's.
fn control_group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = std::path::Path::new(groups.lines().find_map(|line| line.strip_prefix("0::"))?);
    own.ancestors()
        .filter_map(|group| number_after(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""))
        .min()
}

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
