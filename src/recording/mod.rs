//! Recordings: files of messages that survive crashes, are as small as the live stream, and are searched by number and
//! by time. `docs/recordings.md` is the guide.
//!
//! ```
//! use gelasia::recording::{Recorder, Recording};
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("prices.gelr");
//!
//! let mut recorder = Recorder::open(&path)?;
//! for second in 0..100 {
//!     recorder.write_at(second * 1_000_000_000, &("copper", 8_200 + second))?;
//! }
//! recorder.close()?;
//!
//! let mut recording = Recording::open(&path)?;
//! assert_eq!(recording.len(), 100);
//! let entry = recording.between::<(String, i64)>(60_000_000_000..).next().unwrap()?;
//! assert_eq!((entry.number, entry.value.1), (60, 8_260));
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! Limits and dictionaries come from [`Options::recorder`](crate::Options::recorder) and
//! [`Options::recording`](crate::Options::recording). Where there are no files, as in a browser, a [`Recorder`] writes
//! to a `Vec<u8>`, and a [`Decoder`] takes bytes as they come.

mod folder;
mod format;
mod read;
mod write;

pub use read::decoder::Decoder;
pub use read::messages::Messages;
pub use read::recording::Recording;
pub use read::unpacker::Entry;
pub(crate) use read::unpacker::ReadSettings;
pub(crate) use write::encoder::WriteSettings;
pub use write::recorder::Recorder;
pub use write::repair::{Repair, Storage};
pub use write::rotation::Rotation;
