//! Any text is solved as a model, or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| hornbeam_fuzz::solve(&[("model.mzn", text)]));
