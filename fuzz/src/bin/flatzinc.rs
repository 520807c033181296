//! Any text is read as FlatZinc, or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| hornbeam_fuzz::solve(&[("model.fzn", text)]));
