//! Streams of messages over `std::io`, for files and pipes. The bytes are the same as the codec's.
//!
//! ```
//! let options = gelasia::Options::compact();
//! let mut writer = options.writer(Vec::new());
//! for word in ["one", "two"] {
//!     writer.write(word)?;
//! }
//! let file = writer.into_inner();
//!
//! let words: Vec<String> = options.reader(&file[..]).collect::<Result<_, _>>()?;
//! assert_eq!(words, ["one", "two"]);
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! A sequence larger than memory is written so too, a message for each element: both ends hold one at a time.
//!
//! # Following a log
//!
//! A following reader gives `None` at the end of the file, and more later. With `unread_tail` it outlives the repair of
//! a crash, and reports a file that was emptied. `seek_before` goes back to a restart of a checked file.
//!
//! ```no_run
//! let file = std::fs::File::open("transfers.log")?;
//! let mut reader = gelasia::Options::described().checked().reader::<_, (String, u32)>(file).following();
//! reader.seek_before(std::io::SeekFrom::End(-65_536))?;
//! loop {
//!     reader.unread_tail()?;
//!     for record in &mut reader {
//!         println!("{:?}", record?);
//!     }
//!     reader.unread_tail()?;
//!     std::thread::sleep(std::time::Duration::from_millis(100));
//! }
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! # When the things around a stream fail
//!
//! - **A crash.** [Opening a checked log](crate::Options::open_log) repairs it. Any torn file, plain ones too, gives
//!   its whole messages and then `Truncated`: cut it at `Reader::position`, and append with a new writer.
//! - **`WouldBlock` or a time-out.** Call again; `Error::io_error_kind` tells. A `Writer` that stalls inside a message
//!   keeps the rest, so end with `flush`.
//! - **A reset.** `Reader` gives the messages that had arrived, and then the error. `Framed` does not ask its codec:
//!   call `decode_eof` on its buffer for those held behind a cut one.
//! - **A write that fails inside a message.** A checked writer goes on. A plain one refuses all later messages.
//! - **A caught panic.** In `Serialize`, nothing is written. In `Deserialize`, that message is lost, with the described
//!   ones that build on it. In a source, nothing is lost. In a destination, it is a write that failed inside a message.

mod buffer;
pub(crate) mod folder;
pub(crate) mod lock;
mod log;
mod reader;
mod seeking;
mod type_checked;
mod writer;

pub use log::Repair;
pub(crate) use log::open as open_log;
pub use reader::Reader;
pub use type_checked::TypeCheckedWriter;
pub use writer::Writer;

/// Whether the source or the destination only asks to be tried again later.
pub(crate) fn is_stall(error: &std::io::Error) -> bool {
    matches!(error.kind(), std::io::ErrorKind::WouldBlock | std::io::ErrorKind::TimedOut)
}
