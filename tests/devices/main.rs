//! `gelasia::device`. These tests also run with no features, where the library has no allocator to fall back on.

#[cfg(feature = "embedded-io-async")]
mod cancelling;
#[cfg(feature = "embedded-io")]
mod drivers;
mod errors;
mod numbers;
#[cfg(feature = "embedded-io")]
mod port;
mod receiver;

#[path = "../support/mod.rs"]
mod support;

use serde::Serialize;
use support::allocator;

fn plain(value: impl Serialize) -> Vec<u8> {
    gelasia::to_slice(&value, &mut [0; 1024]).unwrap().to_vec()
}

fn checked(value: impl Serialize) -> Vec<u8> {
    gelasia::checked::to_slice(&value, &mut [0; 1024]).unwrap().to_vec()
}
