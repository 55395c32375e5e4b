//! The ends of a compact stream that announces its type.

#[cfg(feature = "std")]
use std::io::{Read, Write};
#[cfg(feature = "std")]
use std::{fs::File, path::Path};

use super::{Compact, Options};
#[cfg(feature = "codec")]
use crate::codec::{Shaped, TypeCheckedCodec};
#[cfg(feature = "std")]
use crate::io::{Reader, Repair, TypeCheckedWriter};
use crate::limits::Limits;
use crate::stream::{TypeCheckedReceiver, TypeCheckedSender};

/// The options that [`Options::with_type_check`] gives. They have a type of their own, as their ends ask more of a
/// message's type.
#[derive(Clone, Debug)]
#[must_use]
pub struct TypeChecked(Options<Compact>);

impl Options<Compact> {
    /// Sends the type's [`fingerprint`](crate::fingerprint()) in 15 bytes ahead of the first message, and refuses a peer
    /// with another before any value is delivered. Both ends must do so. Later messages are as without the check.
    ///
    /// ```
    /// use serde::{Deserialize, Serialize};
    ///
    /// #[derive(Serialize, Deserialize, Debug, PartialEq)]
    /// enum Side { Buy, Sell }
    /// #[derive(Deserialize, Debug)]
    /// enum NewSide { Hold, Buy, Sell }
    ///
    /// let options = gelasia::Options::compact().with_type_check();
    /// let (mut sender, mut frame) = (options.sender(), Vec::new());
    /// sender.encode(&Side::Sell, &mut frame)?;
    /// assert_eq!(options.receiver().decode::<Side>(&frame)?, Side::Sell);
    ///
    /// let error = options.receiver().decode::<NewSide>(&frame).unwrap_err();
    /// assert_eq!(error.kind(), gelasia::ErrorKind::WrongFormat);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    ///
    /// The check is stricter than the format: it also refuses a renamed field, a wider integer and a variant added at
    /// the end. It guards against mistakes, and not against a peer that lies. Only the receiving end learns of a
    /// mismatch. It cannot see a `#[serde(skip)]` variant or a field that is skipped one way, which
    /// change values even between equal types: [`fingerprint`](crate::fingerprint()) lists all that it misses.
    ///
    /// | Case | What happens |
    /// |---|---|
    /// | The peer has another type, or no check | [`WrongFormat`](crate::ErrorKind::WrongFormat), and a codec or a reader ends, even a recovering one |
    /// | This end has no check, and the peer has | Its first item is an error that says so |
    /// | A reader joins late, or the first 15 bytes are lost | As with no check. A receiver waits for the sender's [`restart`](TypeCheckedSender::restart), and a reader that seeks looks at the start of the file |
    /// | A writer appends to a file | It announces again, and readers check again, unless they seek past that or step over it with damage |
    /// | A log is opened again | A write of another type is refused, and so is opening it with the check if it has none, or the reverse |
    /// | A codec is [retyped](crate::codec::TypeCheckedCodec::retype) | The new types are announced and checked |
    ///
    /// What is sent must implement `Deserialize` too, since only that shows a whole type. `&str` does, but other
    /// references do not, so have the codec [take references](crate::codec::TypeCheckedCodec::send_any) instead:
    ///
    /// ```compile_fail,E0277
    /// gelasia::Options::compact().with_type_check().codec::<bool, &Vec<u32>>();
    /// ```
    /// ```
    /// gelasia::Options::compact().with_type_check().codec::<bool, Vec<u32>>().send_any();
    /// ```
    ///
    /// Lone messages, datagrams, relays and devices have no such ends. Put the fingerprint in a message of your own
    /// there; firmware with no allocator can hold it as a constant, which a test on the host keeps true.
    ///
    /// ```compile_fail,E0599
    /// gelasia::Options::compact().with_type_check().to_vec(&1);
    /// ```
    /// ```compile_fail,E0599
    /// gelasia::Options::compact().with_type_check().datagrams::<u8, u8>();
    /// ```
    /// ```compile_fail,E0599
    /// gelasia::Options::compact().with_type_check().device_receiver([0; 64]);
    /// ```
    pub const fn with_type_check(self) -> TypeChecked {
        TypeChecked(self)
    }
}

impl TypeChecked {
    /// See [`Options::checked`].
    pub const fn checked(self) -> Self {
        Self(self.0.checked())
    }

    /// See [`Options::with_limits`].
    pub const fn with_limits(self, limits: Limits) -> Self {
        Self(self.0.with_limits(limits))
    }

    /// See [`Options::with_send_limits`].
    pub const fn with_send_limits(self, limits: Limits) -> Self {
        Self(self.0.with_send_limits(limits))
    }

    /// See [`Options::with_receive_limits`].
    pub const fn with_receive_limits(self, limits: Limits) -> Self {
        Self(self.0.with_receive_limits(limits))
    }

    /// The sending end for a transport that has frames of its own, such as a WebSocket.
    pub fn sender(&self) -> TypeCheckedSender {
        TypeCheckedSender::around(self.0.sender())
    }

    /// The receiving end for such a transport.
    pub fn receiver(&self) -> TypeCheckedReceiver {
        TypeCheckedReceiver::around(self.0.receiver())
    }

    /// A codec for `Framed` that receives `In` and sends `Out`.
    #[cfg(feature = "codec")]
    #[expect(private_bounds, reason = "it is Deserialize by another name")]
    pub fn codec<'de, In: serde::de::DeserializeOwned, Out: Shaped<'de>>(&self) -> TypeCheckedCodec<In, Out> {
        TypeCheckedCodec::<In, Out>::around(self.0.codec()).retype()
    }
}

#[cfg(feature = "std")]
impl TypeChecked {
    /// Writes messages to a file, a pipe or a socket.
    pub fn writer<W: Write>(&self, destination: W) -> TypeCheckedWriter<W> {
        TypeCheckedWriter::around(self.0.writer(destination))
    }

    /// Iterates over the messages of type `T` in a file, a pipe or a socket. It is `T` that is checked, even if the
    /// messages are read with a [seed](Reader::next_seed).
    pub fn reader<'de, R: Read, T: serde::Deserialize<'de>>(&self, source: R) -> Reader<R, T> {
        let mut receiver = self.0.receiver();
        receiver.expect_type(crate::fingerprint::<T>());
        Reader::around(receiver, source)
    }

    /// Opens or creates a log, as without the check. Its first record settles its type.
    ///
    /// Other writers may empty the file or begin it, so each write reads its first bytes, in one more system call.
    pub fn open_log(&self, path: impl AsRef<Path>) -> crate::Result<(TypeCheckedWriter<File>, Repair)> {
        let (writer, repair) = self.0.open_log_with(path.as_ref(), true)?;
        Ok((TypeCheckedWriter::around(writer), repair))
    }
}
