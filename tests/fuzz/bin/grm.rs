#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = rwfst_fuzz::grm(bytes));
