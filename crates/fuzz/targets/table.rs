//! Fuzzes the table reader.
#![no_main]

// The reader catches a library's panic on a damaged file, and so must be let to. Any other panic still ends the run.
libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|about| eprintln!("{about}"))), |bytes: &[u8]| {
    hxlab_fuzz::table(bytes);
});
