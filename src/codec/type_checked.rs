//! The codec that checks its types.

use core::fmt;

use bytes::BytesMut;
use futures::StreamExt;
use futures::stream::{SplitSink, SplitStream};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::codec::{Decoder, Encoder, Framed};

use super::{Codec, CompactCodec, Recovering, SendAny};
use crate::error::{Error, Result};
use crate::fingerprint::fingerprint;
use crate::stream::Announcer;

type Halves<F, Out> = (SplitSink<F, Out>, SplitStream<F>);

/// `Deserialize`, with advice for those who lack it.
#[diagnostic::on_unimplemented(
    message = "a type check needs `{Self}` to implement `Deserialize`, which shows its shape",
    note = "to send references, name the type that they refer to, and add `.send_any()`"
)]
pub(crate) trait Shaped<'de> {
    fn fingerprint() -> u64;
}

#[diagnostic::do_not_recommend]
impl<'de, T: Deserialize<'de>> Shaped<'de> for T {
    fn fingerprint() -> u64 {
        fingerprint::<T>()
    }
}

/// A [`Codec`] that announces `Out` ahead of its first message, and refuses a peer that does not announce `In`.
///
/// It comes from [`with_type_check`](crate::Options::with_type_check). Making one takes both fingerprints, so a busy
/// server can make one and clone it for each connection.
pub struct TypeCheckedCodec<In, Out = In, const RECOVERING: bool = false> {
    /// It is used as a recovering codec only if `RECOVERING`.
    inner: Recovering<In, Out, false>,
    announcer: Announcer,
}

impl<In, Out> TypeCheckedCodec<In, Out> {
    /// It checks nothing until it is [retyped](Self::retype).
    pub(crate) fn around(codec: CompactCodec<In, Out>) -> Self {
        Self { inner: Recovering(codec), announcer: Announcer::default() }
    }

    /// See [`Codec::recovering`]. A failed type check is no item: it ends the stream.
    #[must_use]
    pub fn recovering(self) -> TypeCheckedCodec<In, Out, true> {
        TypeCheckedCodec { inner: self.inner.0.recovering(), announcer: self.announcer }
    }
}

impl<In, Out> TypeCheckedCodec<In, Out, true> {
    /// See [`Recovering::following`].
    #[must_use]
    pub fn following(self) -> Self {
        Self { inner: self.inner.following(), ..self }
    }
}

impl<In, Out, const RECOVERING: bool> TypeCheckedCodec<In, Out, RECOVERING> {
    /// Sends references in place of `Out`, however short they live. A type with another fingerprint than `Out` is an
    /// [`InvalidParameter`](crate::ErrorKind::InvalidParameter).
    #[must_use]
    pub fn send_any(self) -> SendAny<Self> {
        SendAny(self)
    }

    /// Changes the message types. A new `Out` is announced with the next message, and the peer must announce a new `In`.
    #[must_use]
    #[expect(private_bounds, reason = "it is Deserialize by another name")]
    pub fn retype<'de, In2: DeserializeOwned, Out2: Shaped<'de>>(self) -> TypeCheckedCodec<In2, Out2, RECOVERING> {
        let mut ends = self.inner.0.ends;
        ends.receiver.expect_type(fingerprint::<In2>());
        let announcer = self.announcer.retyped(Out2::fingerprint());
        TypeCheckedCodec { inner: Recovering(Codec::around(ends)), announcer }
    }

    /// See [`Codec::split`].
    pub fn split<Io: AsyncRead + AsyncWrite>(self, io: Io) -> Halves<Framed<Io, Self>, Out>
    where
        Self: Decoder<Error = Error>,
        Out: Serialize,
    {
        Framed::new(io, self).split()
    }

    #[inline]
    fn send<T: Serialize>(&mut self, value: &T, output: &mut BytesMut) -> Result<()> {
        let start = output.len();
        self.inner.0.ends.encode::<false, T>(value, output)?;
        self.announcer.announce(start, output);
        Ok(())
    }
}

impl<In: DeserializeOwned, Out> Decoder for TypeCheckedCodec<In, Out> {
    type Item = In;
    type Error = Error;

    #[inline]
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<In>> {
        self.inner.0.decode(input)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<In>> {
        self.inner.0.decode_eof(input)
    }
}

impl<In: DeserializeOwned, Out> Decoder for TypeCheckedCodec<In, Out, true> {
    type Item = Result<In>;
    type Error = Error;

    #[inline]
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Result<In>>> {
        self.inner.decode(input)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Result<In>>> {
        self.inner.decode_eof(input)
    }
}

impl<In, Out: Serialize, const RECOVERING: bool> Encoder<Out> for TypeCheckedCodec<In, Out, RECOVERING> {
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: Out, output: &mut BytesMut) -> Result<()> {
        self.send(&value, output)
    }
}

impl<'de, In, Out, const RECOVERING: bool, T: Serialize + Deserialize<'de>> Encoder<&T>
    for SendAny<TypeCheckedCodec<In, Out, RECOVERING>>
{
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: &T, output: &mut BytesMut) -> Result<()> {
        self.0.announcer.admit::<T>()?;
        self.0.send(value, output)
    }
}

/// The copy has the same settings, and has announced and been told what this one has.
impl<In, Out, const RECOVERING: bool> Clone for TypeCheckedCodec<In, Out, RECOVERING> {
    fn clone(&self) -> Self {
        Self { inner: self.inner.clone(), announcer: self.announcer }
    }
}

impl<In, Out, const RECOVERING: bool> fmt::Debug for TypeCheckedCodec<In, Out, RECOVERING> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.0.ends.receiver.settings().debug_as("TypeCheckedCodec", f)
    }
}
