//! Compact streams, plain or checked, in fixed buffers: for firmware with no allocator.
//!
//! The bytes are those of any other end with the same options. `docs/devices.md` has more, with figures.
//!
//! ```
//! use gelasia::{Options, device::Receiver};
//! use std::sync::Mutex;
//!
//! static RECEIVER: Mutex<Receiver<[u8; 64]>> = Mutex::new(Options::compact().device_receiver([0; 64]));
//!
//! for byte in gelasia::to_slice(&(21.5f32, "ok"), &mut [0; 16])? {
//!     RECEIVER.lock().unwrap().feed(&[*byte]);
//! }
//! assert_eq!(RECEIVER.lock().unwrap().receive().transpose()?, Some((21.5f32, "ok")));
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! The features `embedded-io` and `embedded-io-async` let the receiver read from a driver, and add a `Sender`.

mod encode;
mod intake;
#[cfg(feature = "embedded-io")]
mod link_error;
mod receiver;
#[cfg(feature = "embedded-io")]
mod sender;

pub(crate) use encode::encode;
#[cfg(feature = "embedded-io")]
pub use link_error::LinkError;
pub use receiver::Receiver;
#[cfg(feature = "embedded-io")]
pub use sender::Sender;
