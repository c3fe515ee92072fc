#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rwfst_fuzz::twolc(bytes);
});
