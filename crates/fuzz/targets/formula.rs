//! Fuzzes formulas.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hxlab_fuzz::formula(bytes);
});
