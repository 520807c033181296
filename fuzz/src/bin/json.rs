//! Any text is read as JSON data, or refused.
#![no_main]

const MODEL: &str = include_str!("json.mzn");

libfuzzer_sys::fuzz_target!(|text: &str| hornbeam_fuzz::solve(&[("model.mzn", MODEL), ("data.json", text)]));
