//! Typed messages over async byte streams, with tokio-util's `Framed`, `FramedRead` and `FramedWrite`.
//!
//! [`Options`](crate::Options) makes a [`Codec`] for those, and [`Datagrams`] for `UdpFramed`.
//!
//! # What is assumed of tokio-util
//!
//! These were checked against the source of tokio-util 0.7.20 and futures 0.3.34, and are kept as tests.
//!
//! - At the end of input `Framed` calls `decode_eof` until it gives nothing, so messages held behind a cut one arrive.
//! - After an error in decoding, the stream yields `None` once, and polling on never gets past damage. After one in
//!   encoding, nothing was written and the sink goes on.
//! - `Framed` keeps unsent bytes, and takes no new message while it holds 8 KiB.
//! - A cancelled `next` loses nothing. A cancelled `send` was either never encoded or goes out whole with the next
//!   flush; you cannot tell which.

mod datagrams;
mod ends;
mod raw;
mod recovering;
mod send_any;
mod type_checked;
mod typed;

use futures::StreamExt;
use futures::stream::{SplitSink, SplitStream};
use serde::{Serialize, de::DeserializeOwned};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::codec::Framed;

pub use datagrams::Datagrams;
pub(crate) use ends::Ends;
pub use raw::RawCodec;
pub use recovering::Recovering;
pub use send_any::{Encoded, SendAny};
pub(crate) use type_checked::Shaped;
pub use type_checked::TypeCheckedCodec;
pub use typed::{Codec, CompactCodec};

/// The older form of `Framed::new(io, Options::compact().codec())`.
#[doc(hidden)]
pub fn framed<In, Out, Io: AsyncRead + AsyncWrite>(io: Io) -> Framed<Io, Codec<In, Out>> {
    Framed::new(io, Codec::new())
}

/// The sending half from [`Codec::split`].
pub type Sink<Io, In, Out, const EITHER_FORMAT: bool = true> =
    SplitSink<Framed<Io, Codec<In, Out, EITHER_FORMAT>>, Out>;
/// The receiving half from [`Codec::split`].
pub type Stream<Io, In, Out, const EITHER_FORMAT: bool = true> = SplitStream<Framed<Io, Codec<In, Out, EITHER_FORMAT>>>;

impl<In: DeserializeOwned, Out: Serialize, const EITHER_FORMAT: bool> Codec<In, Out, EITHER_FORMAT> {
    /// Makes `io` a typed sink and a typed stream that can move to different tasks.
    ///
    /// The peer sees no end while either half lives, unless the sink is given `close`.
    ///
    /// For a recovering codec, or a connection in use, call `StreamExt::split` on the `Framed`. It keeps the buffers.
    ///
    /// ```
    /// use futures::{SinkExt, StreamExt};
    ///
    /// # #[tokio::main] async fn main() -> gelasia::Result<()> {
    /// let options = gelasia::Options::described();
    /// let (near, far) = tokio::io::duplex(1024);
    /// let (mut sink, _) = options.codec::<u32, u32>().split(near);
    /// let (_, mut stream) = options.codec::<u32, u32>().split(far);
    /// sink.send(7).await?;
    /// assert_eq!(stream.next().await.transpose()?, Some(7));
    /// # Ok(()) }
    /// ```
    pub fn split<Io: AsyncRead + AsyncWrite>(
        self,
        io: Io,
    ) -> (Sink<Io, In, Out, EITHER_FORMAT>, Stream<Io, In, Out, EITHER_FORMAT>) {
        Framed::new(io, self).split()
    }
}
