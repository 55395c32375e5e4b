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
/// `EITHER_FORMAT` is false for the codec of [`compact`](Self::compact), and otherwise needs no mention.
///
/// ```
/// use futures::{SinkExt, StreamExt};
/// use tokio_util::codec::Framed;
///
/// # #[tokio::main] async fn main() -> gelasia::Result<()> {
/// let (near, far) = tokio::io::duplex(1024);
/// let mut client = Framed::new(near, gelasia::Codec::<bool, &str>::new());
/// let mut server = Framed::new(far, gelasia::Codec::<String, bool>::new());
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
    /// A codec for the compact format, of the same type as one for the described format.
    pub fn new() -> Self {
        Self::around(Ends::of(Format::Compact))
    }

    /// A codec for the [described](crate::described) format. Each direction learns from the messages that pass.
    pub fn described() -> Self {
        Self::around(Ends::of(Format::Described))
    }

    /// Like [`new`](Self::new), but only the compact format is compiled for `In` and `Out`, so it builds faster.
    ///
    /// ```
    /// let codec: gelasia::codec::CompactCodec<String> = gelasia::Codec::compact().checked();
    /// ```
    ///
    /// The settings of the described format do not exist on it.
    ///
    /// ```compile_fail,E0599
    /// gelasia::Codec::<String>::compact().with_restart_interval(8);
    /// ```
    pub fn compact() -> CompactCodec<In, Out> {
        Codec::around(Ends::of(Format::Compact))
    }

    /// Compresses what a described codec sends; a compact one then refuses to send. See [`Sender::compressed`].
    #[must_use]
    pub fn compressed(self) -> Self {
        Self::around(self.ends.map_sender(Sender::compressed))
    }

    /// Sends from `dictionary`, and reads what starts from it or from one given earlier. See
    /// [`Sender::with_dictionary`].
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        let ends = self.ends.map_sender(|sender| sender.with_dictionary(dictionary));
        Self::around(ends).with_receive_dictionary(dictionary)
    }

    /// Also reads what starts from `dictionary`, and sends as before. Give peers a new dictionary this way first.
    #[must_use]
    pub fn with_receive_dictionary(self, dictionary: &Dictionary) -> Self {
        Self::around(self.ends.map_receiver(|receiver| receiver.with_dictionary(dictionary)))
    }

    /// Does nothing in the compact format. For the described one, see [`Sender::with_restart_interval`].
    #[must_use]
    pub fn with_restart_interval(self, messages: u32) -> Self {
        Self::around(self.ends.map_sender(|sender| sender.with_restart_interval(messages)))
    }

    /// Does nothing in the compact format. For the described one, see [`Sender::without_string_memory`].
    #[must_use]
    pub fn without_string_memory(self) -> Self {
        Self::around(self.ends.map_sender(Sender::without_string_memory))
    }

    /// Does nothing in the compact format. In the described one, makes the next message independent of all before it.
    pub fn restart(&mut self) {
        self.ends.sender.restart();
    }
}

/// The type of [`Codec::compact`].
pub type CompactCodec<In, Out = In> = Codec<In, Out, false>;

impl<In, Out, const EITHER_FORMAT: bool> Codec<In, Out, EITHER_FORMAT> {
    fn around(ends: Ends) -> Self {
        Self { ends, types: PhantomData }
    }

    /// Replaces the default limits, in both directions.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.with_limits(limits))
    }

    /// Replaces the limits of what is sent.
    #[must_use]
    pub fn with_send_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.map_sender(|sender| sender.with_limits(limits)))
    }

    /// Replaces the limits of what is received.
    #[must_use]
    pub fn with_receive_limits(self, limits: Limits) -> Self {
        Self::around(self.ends.map_receiver(|receiver| receiver.with_limits(limits)))
    }

    /// Adds 8 bytes to each message, by which damage is noticed and the next message found. Both ends must do so.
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
    /// let greeting = gelasia::framed::<String, String, _>(socket);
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

impl<In, Out> Default for Codec<In, Out> {
    fn default() -> Self {
        Self::new()
    }
}

/// The copy has the same settings, and has learned what this one has. Copy an unused codec for each connection.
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
