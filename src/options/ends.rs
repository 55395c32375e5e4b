//! The ends of a stream, with no I/O and over `std::io`.

#[cfg(feature = "std")]
use std::io::{Read, Write};
#[cfg(feature = "std")]
use std::{fs::File, path::Path};

use super::{Format, Options};
#[cfg(feature = "std")]
use crate::error::{Result, error};
#[cfg(feature = "std")]
use crate::frame::Framing;
#[cfg(feature = "std")]
use crate::io::{Reader, Repair, Writer};
use crate::limits::Limits;
use crate::stream::{Receiver, Sender};

impl<F: Format> Options<F> {
    /// The sending end for a transport that has frames of its own, such as a WebSocket.
    pub fn sender(&self) -> Sender {
        self.set_up(Sender::default())
    }

    /// The receiving end for such a transport.
    pub fn receiver(&self) -> Receiver {
        self.format.set_up_receiver(Receiver::default().configured(|_| self.receiving(Limits::new())))
    }

    fn set_up(&self, sender: Sender) -> Sender {
        self.format.set_up_sender(sender.configured(|_| self.sending(Limits::new())))
    }
}

#[cfg(feature = "std")]
impl<F: Format> Options<F> {
    /// Writes messages to a file, a pipe or a socket.
    pub fn writer<W: Write>(&self, destination: W) -> Writer<W> {
        Writer::new(destination).map_sender(|sender| self.set_up(sender))
    }

    /// Iterates over the messages of type `T` in a file, a pipe or a socket.
    pub fn reader<R: Read, T>(&self, source: R) -> Reader<R, T> {
        Reader::around(self.receiver(), source)
    }

    /// Opens or creates a log, to append to it. The options must be [`checked`](Self::checked). Their other settings
    /// may differ from those that the log was written with, and opening needs no dictionary.
    ///
    /// It reads the log through and removes a torn tail: an unfinished last message, and the zeros that a crash can
    /// leave. Other damage stays, and is reported. Any other kind of file is refused, and left as it is.
    ///
    /// A record is on the disk once `writer.get_ref().sync_data()` returns.
    ///
    /// - **Writers take turns** on Unix, in one process or many: each holds `flock` on the file while it writes or
    ///   repairs. A described writer restarts if the file has changed under it. That adds two system calls to a compact
    ///   record, and three to a described one. Elsewhere, or with no locks, only one may be writing at a time.
    /// - **A lock held for over two seconds** is taken for the program's own and is not waited for. A writer that was
    ///   overtaken so gets an error. Writing ends any lock that the program took on the writer's own handle.
    /// - **Rotation.** A writer stays with a renamed file until you open the name again, and goes on in an emptied one.
    ///   `copytruncate` itself loses what is written between its two steps, and a record that is under way.
    ///   [`Reader::unread_tail`] tells a follower of the emptying, unless the file has grown back past a place that it
    ///   had not yet seen.
    ///
    /// ```no_run
    /// let (mut log, repair) = gelasia::Options::compressed().checked().open_log("transfers.log")?;
    /// println!("removed {:?}, left damage at {:?}", repair.removed, repair.damage);
    /// log.write(&("savings", 1200))?;
    /// log.get_ref().sync_data()?;
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn open_log(&self, path: impl AsRef<Path>) -> Result<(Writer<File>, Repair)> {
        self.open_log_with(path.as_ref(), false)
    }

    pub(super) fn open_log_with(&self, path: &Path, checks_type: bool) -> Result<(Writer<File>, Repair)> {
        if self.framing != Framing::Checked {
            return Err(error!(InvalidParameter, "a log is a checked stream: open it with Options::checked"));
        }
        let (writer, repair) = crate::io::open_log(path, F::FORMAT, checks_type)?;
        Ok((writer.map_sender(|sender| self.set_up(sender)), repair))
    }
}
