//! The program that libFuzzer runs. `RWFST_FUZZ` names its target.

#![no_main]

mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<targets::Target> =
    LazyLock::new(|| targets::named(&std::env::var("RWFST_FUZZ").expect("RWFST_FUZZ is set")));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rwfst::threads::at_most(1, || TARGET(bytes));
});
