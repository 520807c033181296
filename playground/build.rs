//! Sets the module's memory.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        // The stack lies first in memory, so its overflow is a trap and spoils nothing.
        println!("cargo::rustc-link-arg-cdylib=-zstack-size={}", 16 << 20);
        // A run should meet its limit before the browser ends the whole tab.
        println!("cargo::rustc-link-arg-cdylib=--max-memory={}", 2_u64 << 30);
    }
}
