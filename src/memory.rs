//! Ends a run that is about to exhaust the memory, with a message rather than an abort or a kill.
//!
//! Each language has limits of its own, with better messages. This catches the growth that none of them
//! foresees. It reads `/proc`, and does nothing on a system that has none.

use std::io::{self, Write};
use std::path::Path;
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
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let physical = machine.into_iter().chain(group).map(|bytes| bytes / 100 * 90);
    physical.chain(address_space).min()
}

/// The least limit of this process's control groups and those above them: a container's or a batch job's.
///
/// `groups` is the text of `/proc/self/cgroup`, and `root` is where the hierarchies are mounted. Version 2 has one
/// hierarchy that names no controller, and version 1 has one for memory. A container may see only its own group,
/// at the root.
fn control_group_limit(groups: &str, root: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, own) = line.split_once(':')?.1.split_once(":/")?;
        let (hierarchy, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|it| it == "memory") => {
                (root.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        Path::new(own)
            .ancestors()
            .filter_map(|group| number_after(hierarchy.join(group).join(file), ""))
            .min()
    };
    groups.lines().filter_map(limit).min()
}

fn number_after(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        control_group_limit(groups, root.path())
    }

    #[test]
    fn the_least_limit_of_either_version_is_found() {
        assert_eq!(
            limit("0::/job/step\n", &[("job/step/memory.max", "max\n"), ("job/memory.max", "500\n")]),
            Some(500)
        );
        let slurm = "5:cpu,cpuacct:/other\n4:memory:/slurm/job_1\n0::/\n";
        let unlimited = ("memory/memory.limit_in_bytes", "9223372036854771712\n");
        assert_eq!(
            limit(slurm, &[unlimited, ("memory/slurm/job_1/memory.limit_in_bytes", "700\n")]),
            Some(700)
        );
        assert_eq!(limit("4:memory:/docker/1f\n", &[("memory/memory.limit_in_bytes", "900\n")]), Some(900));
        assert_eq!(limit("5:cpu:/job\n", &[("memory/job/memory.limit_in_bytes", "900\n")]), None);
    }
}
