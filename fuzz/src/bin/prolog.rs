//! Any text is read as terms or syntax errors, and each term reads back from what `writeq` makes of it.
#![no_main]

use std::cell::RefCell;

use clp_core::{Options, Prolog};

fn machine() -> Prolog {
    let mut prolog = Prolog::new(Options::default());
    prolog.consult_text("prolog.pl", include_str!("prolog.pl")).expect("the checker loads");
    prolog
}

thread_local!(static PROLOG: RefCell<Prolog> = RefCell::new(machine()));

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert!(clp_core::clause_length(text).is_none_or(|length| text.is_char_boundary(length)));
    let codes: Vec<u32> = text.chars().map(u32::from).collect();
    assert_eq!(PROLOG.with_borrow_mut(|prolog| prolog.run(&format!("check({codes:?})"))), Ok(true));
});
