#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| gelasia_fuzz::numbers::run(data));
