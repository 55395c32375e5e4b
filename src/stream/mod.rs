//! The two ends of a stream, with no I/O: for WebSockets, queues and any other transport that has frames of its own.
//!
//! Each frame holds one message, and the frames put end to end are the bytes that `Codec` and `io::Writer` write.
//!
//! ```
//! let options = gelasia::Options::described();
//! let (mut sender, mut receiver) = (options.sender(), options.receiver());
//! let mut sizes = Vec::new();
//! for count in [1u32, 2] {
//!     let mut frame = Vec::new();
//!     sizes.push(sender.encode(&("visitors to the front page", count), &mut frame)?);
//!     assert_eq!(receiver.decode::<(String, u32)>(&frame)?, ("visitors to the front page".into(), count));
//! }
//! assert!(sizes[1] < sizes[0] / 4);
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! Described frames build on one another, so all must arrive, in order. Where they may not, use `checked()`, which
//! notices a gap and resumes at the next restart.

pub(crate) mod announcement;
mod decoding;
mod gate;
mod loners;
mod output;
mod receiver;
mod sender;
mod slack;
#[doc(hidden)]
pub mod sniff;
mod type_checked;

pub(crate) use loners::Loners;
pub use receiver::Receiver;
pub(crate) use sender::Compression;
pub use sender::Sender;
#[cfg(feature = "std")]
pub(crate) use slack::Slack;
#[cfg(feature = "std")]
pub(crate) use type_checked::Announcer;
pub use type_checked::{TypeCheckedReceiver, TypeCheckedSender};
