//! The codec for `UdpFramed`.

use core::{fmt, marker::PhantomData};

use bytes::BytesMut;
use serde::{Serialize, de::DeserializeOwned};
use tokio_util::codec::{Decoder, Encoder};

use crate::error::{Error, Result};
use crate::stream::{Receiver, Sender};

/// The most that UDP carries over IPv4. IPv6 takes 20 bytes more.
const LARGEST_DATAGRAM: usize = 65_507;

/// A codec for `UdpFramed`, from [`Options::datagrams`](crate::Options::datagrams). A datagram is exactly one message
/// that stands alone, so datagrams may be lost, repeated and reordered, and come from any number of peers.
///
/// Any other datagram is one error, or none if it is empty, and the socket goes on. A message over 65,507 bytes, or over
/// the limit, is refused when it is sent. To avoid fragments on the internet, set a limit of about 1,200.
///
/// `DESCRIBED` says which format it has, and only that one is compiled for `In` and `Out`.
///
/// ```
/// use futures::{SinkExt, StreamExt};
/// use tokio_util::udp::UdpFramed;
///
/// # #[tokio::main] async fn main() -> gelasia::Result<()> {
/// let socket = tokio::net::UdpSocket::bind("127.0.0.1:0").await?;
/// let address = socket.local_addr()?;
/// let mut socket = UdpFramed::new(socket, gelasia::Options::described().datagrams::<String, &str>());
/// socket.send(("hello", address)).await?;
/// assert_eq!(socket.next().await.transpose()?, Some(("hello".to_owned(), address)));
/// # Ok(()) }
/// ```
pub struct Datagrams<In, Out = In, const DESCRIBED: bool = true> {
    sender: Sender,
    receiver: Receiver,
    types: PhantomData<fn(Out) -> In>,
}

impl<In, Out, const DESCRIBED: bool> Datagrams<In, Out, DESCRIBED> {
    pub(crate) fn between(sender: Sender, receiver: Receiver) -> Self {
        let sender = sender.with_restart_interval(1).configured(|settings| {
            let size = settings.limits.max_message_size().min(LARGEST_DATAGRAM - settings.envelope_len());
            settings.with_limits(settings.limits.with_max_message_size(size))
        });
        Self { sender, receiver, types: PhantomData }
    }
}

impl<In: DeserializeOwned, Out, const DESCRIBED: bool> Decoder for Datagrams<In, Out, DESCRIBED> {
    type Item = In;
    type Error = Error;

    /// Takes all of `input` for one datagram.
    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<In>> {
        if input.is_empty() {
            return Ok(None);
        }
        let (datagram, settings) = (input.split(), *self.receiver.settings());
        self.receiver.start_anew(settings);
        self.receiver.decode_alone::<DESCRIBED, In>(&datagram).map(Some)
    }
}

impl<In, Out: Serialize, const DESCRIBED: bool> Encoder<Out> for Datagrams<In, Out, DESCRIBED> {
    type Error = Error;

    fn encode(&mut self, value: Out, output: &mut BytesMut) -> Result<()> {
        if DESCRIBED {
            self.sender.encode_described(&value, output).map(drop)
        } else {
            self.sender.encode_into::<false, Out>(&value, output).map(drop)
        }
    }
}

impl<In, Out, const DESCRIBED: bool> Clone for Datagrams<In, Out, DESCRIBED> {
    fn clone(&self) -> Self {
        Self { sender: self.sender.clone(), receiver: self.receiver.clone(), types: PhantomData }
    }
}

impl<In, Out, const DESCRIBED: bool> fmt::Debug for Datagrams<In, Out, DESCRIBED> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.receiver.settings().debug_as("Datagrams", f)
    }
}
