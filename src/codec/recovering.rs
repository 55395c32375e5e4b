//! The codec that outlives a bad message.

use core::fmt;

use bytes::BytesMut;
use serde::{Serialize, de::DeserializeOwned};
use tokio_util::codec::{Decoder, Encoder};

use super::ends::NoMessage;
use super::{Codec, SendAny};
use crate::described::Dictionary;
use crate::error::{Error, Result};
use crate::frame::Input;
use crate::limits::Limits;

/// A [`Codec`] whose items are results: a bad message is an `Err` item, and the stream goes on.
///
/// On any stream it steps over a message that does not fit the type or is over the limit. On a checked stream it also
/// steps over damage, and can join in the middle. The outer error is left for I/O, and for a plain stream in which
/// the next message cannot be found.
///
/// Described messages that build on a skipped one are errors too, until the sender restarts. A plain sender does so
/// only if given [`with_restart_interval`](crate::Options::with_restart_interval).
///
/// ```
/// use tokio_util::codec::{Decoder, Encoder};
///
/// let mut codec = gelasia::Options::compact().checked().codec::<String, &str>().recovering();
/// let mut wire = bytes::BytesMut::new();
/// codec.encode("first", &mut wire)?;
/// codec.encode("second", &mut wire)?;
/// wire[10] ^= 1;
///
/// let damage = codec.decode(&mut wire)?.unwrap().unwrap_err();
/// assert_eq!((damage.offset(), damage.skipped()), (Some(0), Some(15)));
/// assert_eq!(codec.decode(&mut wire)?.unwrap()?, "second");
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Recovering<In, Out = In, const EITHER_FORMAT: bool = true>(pub(super) Codec<In, Out, EITHER_FORMAT>);

impl<In, Out> Recovering<In, Out> {
    /// The older form of `Options::with_restart_interval`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_restart_interval(self, messages: u32) -> Self {
        Self(self.0.with_restart_interval(messages))
    }

    /// The older form of `Options::compressed().with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn compressed(self) -> Self {
        Self(self.0.compressed())
    }

    /// The older form of `Options::with_dictionary(..).with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        Self(self.0.with_dictionary(dictionary))
    }

    /// The older form of `Options::without_string_memory`.
    #[doc(hidden)]
    #[must_use]
    pub fn without_string_memory(self) -> Self {
        Self(self.0.without_string_memory())
    }

    /// See [`Codec::restart`].
    pub fn restart(&mut self) {
        self.0.restart();
    }
}

impl<In, Out, const EITHER_FORMAT: bool> Recovering<In, Out, EITHER_FORMAT> {
    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self(self.0.with_limits(limits))
    }

    /// The older form of `Options::with_send_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_send_limits(self, limits: Limits) -> Self {
        Self(self.0.with_send_limits(limits))
    }

    /// The older form of `Options::with_receive_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_receive_limits(self, limits: Limits) -> Self {
        Self(self.0.with_receive_limits(limits))
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        Self(self.0.checked())
    }

    /// Reads a file that is still being written: its end means "nothing yet", even inside a message.
    ///
    /// A `FramedRead` then gives `None` and no error, and looks again when it is next polled.
    #[must_use]
    pub fn following(mut self) -> Self {
        self.0.ends.follows = true;
        self
    }

    /// See [`Codec::send_any`].
    #[must_use]
    pub fn send_any(self) -> SendAny<Self> {
        SendAny(self)
    }

    /// See [`Codec::retype`].
    #[must_use]
    pub fn retype<In2, Out2>(self) -> Recovering<In2, Out2, EITHER_FORMAT> {
        Recovering(self.0.retype())
    }
}

impl<In: DeserializeOwned, Out, const EITHER_FORMAT: bool> Recovering<In, Out, EITHER_FORMAT> {
    #[inline]
    fn next(&mut self, buffer: &mut BytesMut, input: Input) -> Result<Option<Result<In>>> {
        match self.0.ends.find(buffer, input) {
            Ok(found) => Ok(Some(self.0.ends.read::<EITHER_FORMAT, In>(found, buffer))),
            Err(NoMessage::Wait) => Ok(None),
            Err(NoMessage::Skipped(error)) => Ok(Some(Err(error))),
            Err(NoMessage::Failed(error)) => Err(error),
        }
    }
}

impl<In: DeserializeOwned, Out, const EITHER_FORMAT: bool> Decoder for Recovering<In, Out, EITHER_FORMAT> {
    type Item = Result<In>;
    type Error = Error;

    #[inline]
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Result<In>>> {
        self.next(input, Input::Open)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Result<In>>> {
        self.next(input, if self.0.ends.follows { Input::Open } else { Input::Paused })
    }
}

impl<In, Out: Serialize, const EITHER_FORMAT: bool> Encoder<Out> for Recovering<In, Out, EITHER_FORMAT> {
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: Out, output: &mut BytesMut) -> Result<()> {
        self.0.encode(value, output)
    }
}

impl<In, Out, const EITHER_FORMAT: bool> Clone for Recovering<In, Out, EITHER_FORMAT> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<In, Out, const EITHER_FORMAT: bool> fmt::Debug for Recovering<In, Out, EITHER_FORMAT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recovering").field(&self.0).finish()
    }
}
