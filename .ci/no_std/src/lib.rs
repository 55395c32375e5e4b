//! The crate as firmware uses it. With std linked, the panic handler here is a duplicate; with alloc linked, the
//! allocator is missing. Either fails the build, even for the host.

#![no_std]

use gelasia::{ErrorKind, Options, Result};
use serde::{Deserialize, Serialize};

#[derive(PartialEq, Serialize, Deserialize)]
struct Reading<'a> {
    count: u32,
    name: &'a str,
    ready: bool,
    trim: Option<i16>,
    channel: u8,
}

const READING: Reading<'_> = Reading { count: 25, name: "hi", ready: true, trim: Some(-1), channel: 7 };
const MESSAGE: [u8; 7] = [0x06, 0x68, 0x69, 0x07, 0xc0, 0xe1, 0xc2];

const _: () = assert!(size_of::<gelasia::Error>() <= 136);

fn plain() -> Result<bool> {
    Ok(gelasia::serialized_size(&READING)? == MESSAGE.len()
        && *gelasia::to_slice(&READING, &mut [0; MESSAGE.len()])? == MESSAGE
        && gelasia::from_slice::<Reading>(&MESSAGE)? == READING)
}

/// An error keeps its kind and its words, and `collect_str` needs no buffer.
fn error_as_text() -> Result<bool> {
    let Err(error) = gelasia::from_slice::<Reading>(&MESSAGE[..4]) else { return Ok(false) };
    let mut buffer = [0; 128];
    let words: &str = gelasia::from_slice(gelasia::to_slice(&format_args!("{error}"), &mut buffer)?)?;
    Ok(error.kind() == ErrorKind::Truncated && words.contains("4 of its 7 bytes"))
}

fn checked_after_noise() -> Result<bool> {
    let (options, mut sent) = (Options::compact().checked(), [0; 32]);
    let mut receiver = options.device_receiver([0; 64]);
    receiver.feed(b"noise");
    receiver.feed(options.to_slice(&READING, &mut sent)?);
    Ok(matches!(receiver.receive::<Reading>(), Some(Err(_)))
        && receiver.receive::<Reading>().transpose()? == Some(READING))
}

/// The number of the first check that fails, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn first_failed_check() -> i32 {
    let checks = [plain, error_as_text, checked_after_noise];
    (1..).zip(checks).find(|(_, check)| !matches!(check(), Ok(true))).map_or(0, |(number, _)| number)
}

unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}
