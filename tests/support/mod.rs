//! What the test binaries share. Declaring it also installs the counting allocator.

#![allow(dead_code, reason = "each test binary uses only a part")]

pub mod allocator;
#[cfg(feature = "codec")]
pub mod modes;
pub mod random;
pub mod traffic;
pub mod tree;
pub mod values;
