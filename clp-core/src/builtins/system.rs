//! Statistics, time, the environment and files.

use std::path::Path;
use std::time::Duration;

use fd_solver::clock::{self, Instant};

use crate::machine::{Builtin, Flow, control, det};
use crate::term::Term;

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$statistics'(s(CpuSeconds, WallSeconds, Inferences, Bytes, Collections, CollectionSeconds))`.
    det("$statistics", 1, |m, a| {
        let (cpu, wall) = (m.evaluator.cpu_seconds(), m.evaluator.started.elapsed().as_secs_f64());
        let inferences = Term::int(m.heap.inferences() as i64);
        let counts = [m.cells_in_use() * size_of::<Term>(), m.collector.runs];
        let [cpu, wall, collecting] =
            [cpu, wall, m.collector.time.as_secs_f64()].map(|seconds| m.heap.term(seconds));
        let [bytes, collections] = counts.map(Term::index);
        let all = m.heap.make("s", &[cpu, wall, inferences, bytes, collections, collecting]);
        Ok(m.heap.unify(a[0], all))
    }),
    control("garbage_collect", 0, |m| {
        m.collect_garbage(0);
        Ok(Flow::Proceed)
    }),
    control("garbage_collect_atoms", 0, |m| {
        m.collect_atoms(0);
        Ok(Flow::Proceed)
    }),
    det("get_time", 1, |m, a| m.heap.answer(a[0], clock::since_epoch().as_secs_f64())),
    det("sleep", 1, |m, a| {
        let (started, seconds) = (Instant::now(), m.evaluator.evaluate(&m.heap, a[0])?.to_f64());
        m.streams.flush_all()?;
        while started.elapsed().as_secs_f64() < seconds {
            clock::sleep(Duration::from_secs_f64(
                (seconds - started.elapsed().as_secs_f64()).clamp(0.0, 0.01),
            ));
            m.check_time()?;
            if m.timers.alarm.take_if(|time| Instant::now() >= *time).is_some() {
                let rest = m.heap.tagged("sleep", seconds - started.elapsed().as_secs_f64());
                let ring = m.heap.term("$ring_alarm");
                [ring, rest].into_iter().for_each(|goal| m.heap.wake(crate::term::Woken::Goal(goal)));
                break;
            }
        }
        Ok(true)
    }),
    det("$set_alarm", 1, |m, a| {
        let delay = Duration::try_from_secs_f64(m.evaluator.evaluate(&m.heap, a[0])?.to_f64().max(0.0));
        m.timers.alarm = delay.ok().and_then(|delay| Instant::now().checked_add(delay));
        Ok(true)
    }),
    det("$seed_random", 1, |m, a| {
        m.heap.expect_int(a[0]).map(|seed| m.evaluator.random.0 = seed as u64).map(|()| true)
    }),
    det("getenv", 2, |m, a| {
        std::env::var(&*m.text(a[0])?).map_or(Ok(false), |value| m.heap.answer(a[1], value))
    }),
    det("exists_file", 1, |m, a| Ok(m.loader.file_system.has_file(Path::new(&m.path_text(a[0])?)))),
    det("exists_directory", 1, |m, a| Ok(m.loader.file_system.has_folder(Path::new(&m.path_text(a[0])?)))),
    det("delete_file", 1, |m, a| {
        let removed = m.loader.file_system.remove(Path::new(&m.path_text(a[0])?));
        removed.map(|()| true).map_err(|error| m.file_error(a[0], &error))
    }),
    det("$path_text", 2, |m, a| m.heap.answer(a[1], m.path_text(a[0])?)),
    det("$absolute_path", 2, |m, a| {
        let mut path = std::path::PathBuf::new();
        for part in m.loader.file_system.working_folder().join(m.path_text(a[0])?).components() {
            if part == std::path::Component::ParentDir {
                path.pop();
            } else {
                path.push(part);
            }
        }
        m.heap.answer(a[1], &*path.to_string_lossy())
    }),
];
