#![no_main]

#[expect(dead_code, reason = "each target runs one body")]
#[path = "../bodies/mod.rs"]
mod bodies;

libfuzzer_sys::fuzz_target!(|data: &[u8]| bodies::compressed::run(data));
