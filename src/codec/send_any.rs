//! The codec that sends whatever it is lent.

use bytes::BytesMut;
use serde::Serialize;
use tokio_util::codec::{Decoder, Encoder};

use super::{Codec, Recovering};
use crate::error::{Error, Result};
use crate::frame::Sequels;

/// A [`Codec`] or a [`Recovering`] that sends a reference to any value, however short it lives, or an [`Encoded`] one.
///
/// It receives as before. Since the sink takes many types, name one to flush or close: `SinkExt::<&()>::flush`.
///
/// ```
/// use futures::{SinkExt, StreamExt};
/// use tokio_util::codec::Framed;
///
/// # #[tokio::main] async fn main() -> gelasia::Result<()> {
/// let options = gelasia::Options::compact();
/// let (near, far) = tokio::io::duplex(1024);
/// let mut client = Framed::new(near, options.codec::<(), ()>().send_any());
/// for number in 0..3 {
///     let line = format!("line {number}");
///     client.send(&line).await?;
/// }
/// assert_eq!(Framed::new(far, options.codec::<String, ()>()).next().await.unwrap()?, "line 0");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct SendAny<C>(
    /// The codec, with all that it has learned.
    pub C,
);

/// A message that was encoded once, by `to_vec` of the stream's format, to be sent through many [`SendAny`] codecs.
///
/// Each connection stays in step, whenever it joined and whatever else it sends. In the described format the message
/// spells its names, and so does the connection's next. See [`Sender::forward`](crate::stream::Sender::forward).
///
/// ```
/// use futures::SinkExt;
/// use gelasia::{Options, codec::Encoded};
/// use tokio_util::codec::FramedWrite;
///
/// # #[tokio::main] async fn main() -> gelasia::Result<()> {
/// let mut clients = [(); 3].map(|()| FramedWrite::new(Vec::new(), Options::described().codec::<(), ()>().send_any()));
/// let news = gelasia::described::to_vec("for all")?;
/// for client in &mut clients {
///     client.send(Encoded(&news)).await?;
///     client.send("for you").await?;
/// }
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Encoded<B>(
    /// One plain message, as a slice, a `Vec` or `Bytes`.
    pub B,
);

impl<C: Decoder> Decoder for SendAny<C> {
    type Item = C::Item;
    type Error = C::Error;

    #[inline]
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<C::Item>, C::Error> {
        self.0.decode(input)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<C::Item>, C::Error> {
        self.0.decode_eof(input)
    }
}

impl<In, Out, const EITHER_FORMAT: bool, T: ?Sized + Serialize> Encoder<&T> for SendAny<Codec<In, Out, EITHER_FORMAT>> {
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: &T, output: &mut BytesMut) -> Result<()> {
        self.0.ends.encode::<EITHER_FORMAT, T>(value, output)
    }
}

impl<In, Out, const EITHER_FORMAT: bool, T: ?Sized + Serialize> Encoder<&T>
    for SendAny<Recovering<In, Out, EITHER_FORMAT>>
{
    type Error = Error;

    #[inline]
    fn encode(&mut self, value: &T, output: &mut BytesMut) -> Result<()> {
        self.0.0.ends.encode::<EITHER_FORMAT, T>(value, output)
    }
}

impl<In, Out, const EITHER_FORMAT: bool, B: AsRef<[u8]>> Encoder<Encoded<B>>
    for SendAny<Codec<In, Out, EITHER_FORMAT>>
{
    type Error = Error;

    fn encode(&mut self, message: Encoded<B>, output: &mut BytesMut) -> Result<()> {
        self.0.ends.forward(message.0.as_ref(), Sequels::Refused, output)
    }
}

impl<In, Out, const EITHER_FORMAT: bool, B: AsRef<[u8]>> Encoder<Encoded<B>>
    for SendAny<Recovering<In, Out, EITHER_FORMAT>>
{
    type Error = Error;

    fn encode(&mut self, message: Encoded<B>, output: &mut BytesMut) -> Result<()> {
        self.0.0.ends.forward(message.0.as_ref(), Sequels::Refused, output)
    }
}
