//! The codec that frames messages without reading them.

use core::fmt;

use bytes::{Bytes, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

use super::ends::{Ends, NoMessage};
use crate::error::{Error, Result};
use crate::frame::{Format, Input, Sequels};
use crate::limits::Limits;

/// Yields each message as `Bytes`, header included, and sends such messages on: for proxies, and for borrowing.
///
/// It comes from [`Options::raw_codec`](crate::Options::raw_codec). Items are plain messages: on a checked stream,
/// envelopes are checked and removed, and made anew. A plain compact one passes plain streams of either format.
///
/// Messages of a described stream depend on one another, so start at a restart, forward all of them in order, and put
/// none between them: the reader cannot notice, and would misread what follows. To mix shared messages with a
/// connection's own, see [`Encoded`](super::Encoded).
///
/// ```
/// use tokio_util::codec::Decoder;
///
/// let mut wire = bytes::BytesMut::from(&gelasia::to_vec("borrowed")?[..]);
/// let message = gelasia::Options::compact().raw_codec().decode(&mut wire)?.unwrap();
/// assert_eq!(gelasia::from_slice::<&str>(&message)?, "borrowed");
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct RawCodec {
    ends: Ends,
    is_in_step: bool,
}

impl RawCodec {
    /// The older form of `Options::compact().raw_codec()`.
    #[doc(hidden)]
    pub fn new() -> Self {
        Self::default()
    }

    /// The older form of `Options::described().raw_codec()`.
    #[doc(hidden)]
    pub fn described() -> Self {
        Self::around(Ends::of(Format::Described))
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { ends: self.ends.with_limits(limits), ..self }
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        Self { ends: self.ends.checked(), ..self }
    }

    pub(crate) fn around(ends: Ends) -> Self {
        Self { ends, is_in_step: false }
    }

    fn next(&mut self, buffer: &mut BytesMut, input: Input) -> Result<Option<Bytes>> {
        match self.ends.find(buffer, input) {
            Ok(found) => Ok(Some(self.ends.take(found, buffer))),
            Err(NoMessage::Wait) => Ok(None),
            Err(NoMessage::Skipped(error) | NoMessage::Failed(error)) => Err(error),
        }
    }
}

impl Decoder for RawCodec {
    type Item = Bytes;
    type Error = Error;

    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Bytes>> {
        self.next(input, Input::Open)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Bytes>> {
        self.next(input, Input::Paused)
    }
}

impl Encoder<Bytes> for RawCodec {
    type Error = Error;

    /// Refuses anything but exactly one message, which would put the stream out of frame.
    fn encode(&mut self, message: Bytes, output: &mut BytesMut) -> Result<()> {
        // After a refusal the next sequel would lack the message that it builds on.
        let sent =
            self.ends.forward(&message, if self.is_in_step { Sequels::Allowed } else { Sequels::Refused }, output);
        self.is_in_step = sent.is_ok();
        sent
    }
}

impl fmt::Debug for RawCodec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ends.receiver.settings().debug_as("RawCodec", f)
    }
}
