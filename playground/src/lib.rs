//! The `service` crate as a WebAssembly module. `web/engine.js` is the other side.
#![cfg(target_family = "wasm")]
#![expect(unsafe_code, reason = "imports and exports are declared by name")]

use std::cell::RefCell;
use std::time::Duration;

use hornbeam_service::{Host, Service};

/// For Prolog's stacks, and as much for its database. The module may have 2 GiB in all, and the machine
/// grows only while twice its size is free in one piece. With more, a runaway recursion would end as "out of memory".
const PROLOG_BYTES: usize = 256 << 20;
/// All that the page shows. A run that loops can only be ended, and so gets no chance to flush.
const SHOWN_BYTES: usize = 1 << 20;

// SAFETY: `engine.js` supplies these, with these types. They only read the bytes that they are shown.
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Milliseconds since the start of 1970.
    safe fn now() -> f64;
    /// Takes an event as JSON.
    safe fn send(text: *const u8, length: usize);
    /// Takes the message of a panic, before the trap.
    safe fn panicked(text: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = RefCell::default();
    static SERVICE: RefCell<Service> = RefCell::new(start());
}

fn start() -> Service {
    fd_solver::clock::supply(|| Duration::from_secs_f64(now() / 1000.0));
    std::panic::set_hook(Box::new(|panic| {
        let text = panic.to_string();
        panicked(text.as_ptr(), text.len());
    }));
    let host = Host::new(|event| {
        let text = event.to_string();
        send(text.as_ptr(), text.len());
    });
    Service::new(host.with_memory(PROLOG_BYTES).with_unbuffered_output(SHOWN_BYTES))
}

/// Makes room for a request, and returns where to write it.
#[unsafe(no_mangle)]
pub extern "C" fn hornbeam_reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

/// Carries out the request that has been written.
#[unsafe(no_mangle)]
pub extern "C" fn hornbeam_handle() {
    let request = REQUEST.take();
    SERVICE.with_borrow_mut(|service| service.handle(&String::from_utf8_lossy(&request)));
}
