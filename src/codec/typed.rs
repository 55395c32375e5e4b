//! The codec for typed messages.

use core::{fmt, marker::PhantomData};

use bytes::BytesMut;
use serde::{Serialize, de::DeserializeOwned};
use tokio_util::codec::{Decoder, Encoder};

use super::ends::{Ends, NoMessage};
use super::{Recovering, SendAny};
use crate::described::Dictionary;
use crate::error::{Error, Result};
use crate::frame::{Format, Input, Settings};
use crate::limits::Limits;
use crate::stream::Sender;

/// A tokio-util codec that receives messages of type `In` and sends messages of type `Out`, which may be a reference.
///
/// A value that fails to encode writes nothing, and the stream goes on. `Framed` ends its stream after any error in
/// decoding; to carry on instead, see [`recovering`](Self::recovering).
///
/// Never put bytes that were encoded elsewhere into the buffer or the socket of a described connection: later values
/// would be misread, with no error. Send them as [`Encoded`](super::Encoded).
///
/// It comes from [`Options::codec`](crate::Options::codec). `EITHER_FORMAT` is false in the compact format, and
/// otherwise needs no mention.
///
/// ```
/// use futures::{SinkExt, StreamExt};
/// use tokio_util::codec::Framed;
///
/// # #[tokio::main] async fn main() -> gelasia::Result<()> {
/// let options = gelasia::Options::compact();
/// let (near, far) = tokio::io::duplex(1024);
/// let mut client = Framed::new(near, options.codec::<bool, &str>());
/// let mut server = Framed::new(far, options.codec::<String, bool>());
///
/// client.send("ping").await?;
/// let request = server.next().await.unwrap()?;
/// server.send(request == "ping").await?;
/// assert!(client.next().await.unwrap()?);
/// # Ok(()) }
/// ```
pub struct Codec<In, Out = In, const EITHER_FORMAT: bool = true> {
    pub(super) ends: Ends,
    types: PhantomData<fn(Out) -> In>,
}

impl<In, Out> Codec<In, Out> {
    /// Like `compact`, but of the same type as a codec for the described format.
    #[doc(hidden)]
    pub fn new() -> Self {
        Self::around(Ends::of(Format::Compact))
    }

    /// The older form of `Options::described().codec()`.
    #[doc(hidden)]
    pub fn described() -> Self {
        Self::around(Ends::of(Format::Described))
    }

    /// The older form of `Options::compact().codec()`.
    #[doc(hidden)]
    pub fn compact() -> CompactCodec<In, Out> {
        Codec::around(Ends::of(Format::Compact))
    }

    /// The older form of `Options::compressed().with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn compressed(self) -> Self {
        Self::around(self.ends.map_sender(Sender::compressed))
    }

    /// The older form of `Options::with_dictionary(..).with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        let ends = self.ends.map_sender(|sender| sender.with_dictionary(dictionary));
        Self::around(ends).with_receive_dictionary(dictionary)
    }

    /// The older form of `Options::with_receive_dictionary`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_receive_dictionary(self, dictionary: &Dictionary) -> Self {
        Self::around(self.ends.map_receiver(|receiver| receiver.with_dictionary(dictionary)))
    }

    /// The older form of `Options::with_restart_interval`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_restart_interval(self, messages: u32) -> Self {
        Self::around(self.ends.map_sender(|sender| sender.with_restart_interval(messages)))
    }

    /// The older form of `Options::without_string_memory`.
    #[doc(hidden)]
    #[must_use]
    pub fn without_string_memory(self) -> Self {
        Self::around(self.ends.map_sender(Sender::without_string_memory))
    }

    /// Makes the next message independent of all before it.
    pub fn restart(&mut self) {
        self.ends.sender.restart();
    }
}

/// The codec of the compact format.
pub type CompactCodec<In, Out = In> = Codec<In, Out, false>;

impl<In, Out, const EITHER_FORMAT: bool> Codec<In, Out, EITHER_FORMAT> {
    pub(crate) fn around(ends: Ends) -> Self {
        Self { ends, types: PhantomData }
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.with_limits(limits))
    }

    /// The older form of `Options::with_send_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_send_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.map_sender(|sender| sender.with_limits(limits)))
    }

    /// The older form of `Options::with_receive_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_receive_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.map_receiver(|receiver| receiver.with_limits(limits)))
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        Self::around(self.ends.checked())
    }

    /// Reports a bad message as an item, and carries on with the next.
    #[must_use]
    pub fn recovering(self) -> Recovering<In, Out, EITHER_FORMAT> {
        Recovering(Self::around(self.ends.map_receiver(|receiver| receiver.configured(Settings::recovering))))
    }

    /// Sends references of any type and lifetime in place of `Out`, and messages that are encoded already.
    #[must_use]
    pub fn send_any(self) -> SendAny<Self> {
        SendAny(self)
    }

    /// Changes the message types, and keeps the settings and what has been learned.
    ///
    /// On a live connection, `map_codec` also keeps the bytes that have arrived.
    ///
    /// ```
    /// let (socket, _) = tokio::io::duplex(1024);
    /// let greeting = tokio_util::codec::Framed::new(socket, gelasia::Options::compact().codec::<String, String>());
    /// let requests = greeting.map_codec(|codec| codec.retype::<u32, bool>());
    /// ```
    #[must_use]
    pub fn retype<In2, Out2>(self) -> Codec<In2, Out2, EITHER_FORMAT> {
        Codec::around(self.ends)
    }
}

impl<In: DeserializeOwned, Out, const EITHER_FORMAT: bool> Codec<In, Out, EITHER_FORMAT> {
    #[inline]
    fn next(&mut self, buffer: &mut BytesMut, input: Input) -> Result<Option<In>> {
        match self.ends.find(buffer, input) {
            Ok(found) => self.ends.read::<EITHER_FORMAT, In>(found, buffer).map(Some),
            Err(NoMessage::Wait) => Ok(None),
            Err(NoMessage::Skipped(error) | NoMessage::Failed(error)) => Err(error),
        }
    }
}

impl<In: DeserializeOwned, Out, const EITHER_FORMAT: bool> Decoder for Codec<In, Out, EITHER_FORMAT> {
    type Item = In;
    type Error = Error;

    #[inline]
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<In>> {
        self.next(input, Input::Open)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<In>> {
        self.next(input, Input::Paused)
    }
}

impl<In, Out: Serialize, const EITHER_FORMAT: bool> Encoder<Out> for Codec<In, Out, EITHER_FORMAT> {
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: Out, output: &mut BytesMut) -> Result<()> {
        self.ends.encode::<EITHER_FORMAT, Out>(&value, output)
    }
}

/// For a program that picks its format at run time, and wants one type for both.
impl<In, Out> From<CompactCodec<In, Out>> for Codec<In, Out> {
    fn from(codec: CompactCodec<In, Out>) -> Self {
        Self::around(codec.ends)
    }
}

impl<In, Out> Default for Codec<In, Out> {
    fn default() -> Self {
        Self::new()
    }
}

/// The copy has the same settings, and has learned what this one has.
impl<In, Out, const EITHER_FORMAT: bool> Clone for Codec<In, Out, EITHER_FORMAT> {
    fn clone(&self) -> Self {
        Self::around(self.ends.clone())
    }
}

impl<In, Out, const EITHER_FORMAT: bool> fmt::Debug for Codec<In, Out, EITHER_FORMAT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ends.receiver.settings().debug_as("Codec", f)
    }
}
