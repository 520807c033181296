//! `hornbeam --pipe`: the [`hornbeam_service`] on standard input and output, one JSON text a line, for the Python package.
//!
//! The line `interrupt` aborts the running goal. The end of the input ends the process at once, so that a search
//! does not outlive the program that asked for it.

use std::io::{self, BufRead, Write};
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, OnceLock};
use std::thread;

use hornbeam_service::{Host, Service};

#[derive(Default)]
struct Interrupt {
    /// Prolog's flag, once it has started.
    flag: OnceLock<Arc<AtomicBool>>,
    /// Whether the present request is to be aborted.
    is_wanted: AtomicBool,
}

impl Interrupt {
    fn set(&self, is_wanted: bool) {
        self.is_wanted.store(is_wanted, Ordering::SeqCst);
        self.flag.get().inspect(|flag| flag.store(is_wanted, Ordering::SeqCst));
    }

    fn attach(&self, flag: Arc<AtomicBool>) {
        self.flag.get_or_init(|| flag).fetch_or(self.is_wanted.load(Ordering::SeqCst), Ordering::SeqCst);
    }
}

pub fn serve() -> ExitCode {
    let ((sender, requests), interrupt) = (channel(), Arc::<Interrupt>::default());
    let shared = interrupt.clone();
    thread::spawn(move || listen(&sender, &shared));
    let host = Host::new(|event| {
        // If nobody reads, the input ends as well.
        _ = io::stdout().write_all(format!("{event}\n").as_bytes());
    });
    let host = host.with_disk(crate::source::read).with_interrupt(move |flag| interrupt.attach(flag));
    let mut service = Service::new(host);
    requests.iter().for_each(|request| service.handle(&request));
    ExitCode::SUCCESS
}

fn listen(requests: &Sender<String>, interrupt: &Interrupt) {
    for line in io::stdin().lock().lines().map_while(Result::ok) {
        // An interrupt that came too late for one request is not meant for the next.
        interrupt.set(line == "interrupt");
        if line != "interrupt" {
            _ = requests.send(line);
        }
    }
    #[expect(clippy::exit, reason = "the other thread may be in a search that has no end")]
    process::exit(0)
}
