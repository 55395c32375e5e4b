//! The lines of the report.

use std::fmt::Debug;

#[cfg(not(target_arch = "wasm32"))]
pub fn say(line: String) {
    println!("{line}");
}

#[cfg(target_arch = "wasm32")]
pub fn say(line: String) {
    to_host(1, line);
}

#[cfg(target_arch = "wasm32")]
pub fn show_panics() {
    std::panic::set_hook(Box::new(|panic| to_host(2, panic.to_string())));
}

#[cfg(target_arch = "wasm32")]
fn to_host(descriptor: u32, line: String) {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        // The host checks the bounds, and only reads.
        safe fn write(descriptor: u32, start: *const u8, len: usize);
    }
    let line = line + "\n";
    write(descriptor, line.as_ptr(), line.len());
}

/// It goes a byte at a time, so it shares nothing with the code that it checks.
pub fn digest(bytes: &[u8]) -> String {
    let hash = bytes.iter().fold(0u64, |hash, &byte| (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(ODD));
    format!("{} bytes, {hash:016x}", bytes.len())
}

pub fn digest_of_values(values: &[impl Debug]) -> String {
    format!("{} values, shown in {}", values.len(), digest(format!("{values:?}").as_bytes()))
}

pub const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
