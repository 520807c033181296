//! Ends a run that is about to exhaust the memory, with a message rather than an abort or a kill.
//!
//! Each language has limits of its own, with better messages. This catches the growth that none of them
//! foresees. It reads `/proc`, and does nothing on a system that has none.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

/// Memory fills at no more than a few megabytes in a millisecond.
const INTERVAL: Duration = Duration::from_millis(20);
/// How long a search has to stop and print.
const GRACE: Duration = Duration::from_secs(10);

/// The flag that stops the search, if the command has one.
static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();
/// The message, once the memory has run out.
static SHORTAGE: OnceLock<String> = OnceLock::new();
static IS_TIGHT: AtomicBool = AtomicBool::new(false);

/// Under a limit on the address space, starts the program again with one heap for all its threads.
///
/// glibc reserves 64 MB for each thread's own, even for those that only wait for a signal. It reads the setting at
/// the start of a process.
pub fn share_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::os::unix::process::CommandExt;
        const SETTING: &str = "MALLOC_ARENA_MAX";
        let mut words = std::env::args_os();
        if address_space().is_some_and(|bytes| bytes < 3 << 30)
            && std::env::var_os(SETTING).is_none()
            && let (Ok(program), Some(name)) = (std::env::current_exe(), words.next())
        {
            // It returns only if it has failed, and the run then goes on as it is.
            _ = process::Command::new(program).arg0(name).args(words).env(SETTING, "1").exec();
        }
    }
}

/// From now on, running out of memory exits with `status`.
pub fn guard(status: u8) {
    let address_space = address_space();
    // One large request can fail before the next look. Rust then says so and aborts, which becomes an ordinary error.
    #[cfg(unix)]
    if address_space.is_some() {
        let always = Arc::new(AtomicBool::new(true));
        _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            status.into(),
            always,
        );
    }
    let watch = move || {
        // Most runs are over by the first look.
        thread::sleep(INTERVAL);
        let physical = physical_memory().unwrap_or(u64::MAX);
        // A growing array doubles, so it takes up to twice as much address space as it fills.
        let mappable = address_space.map_or(u64::MAX, |bytes| bytes / 100 * 45);
        let allowed = mappable.min(physical / 100 * 90);
        while resident()? < allowed {
            IS_TIGHT.fetch_or(resident()? > mappable / 3, Relaxed);
            thread::sleep(INTERVAL);
        }
        let message =
            SHORTAGE.get_or_init(|| format!("out of memory: this run needs over {} MB", allowed >> 20));
        if let Some(interrupt) = INTERRUPT.get() {
            interrupt.store(true, Relaxed);
            let since = Instant::now();
            while since.elapsed() < GRACE && resident()? < physical / 100 * 96 {
                thread::sleep(INTERVAL);
            }
        }
        _ = writeln!(io::stderr(), "error: {message}");
        #[expect(clippy::exit, reason = "the other threads may never reach a point at which they can stop")]
        process::exit(status.into())
    };
    _ = thread::Builder::new().stack_size(64 << 10).spawn::<_, Option<()>>(watch);
}

/// Makes the guard set this flag first, so that a search can stop and print its best solution.
pub fn interrupt_with(flag: Arc<AtomicBool>) {
    _ = INTERRUPT.set(flag);
}

/// The error, if the guard has interrupted the run.
pub fn check() -> Result<(), String> {
    SHORTAGE.get().cloned().map_or(Ok(()), Err)
}

/// Whether so much of a limited address space is used that one large request may end the process without warning.
pub fn is_tight() -> bool {
    IS_TIGHT.load(Relaxed)
}

fn resident() -> Option<u64> {
    number_after("/proc/self/status", "RssAnon:").map(|kilobytes| kilobytes * 1024)
}

fn address_space() -> Option<u64> {
    number_after("/proc/self/limits", "Max address space")
}

/// The bytes that the machine has, or that its control group allows.
fn physical_memory() -> Option<u64> {
    let machine = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes * 1024);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    machine.into_iter().chain(control_group_limit(&groups, Path::new("/sys/fs/cgroup"))).min()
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
