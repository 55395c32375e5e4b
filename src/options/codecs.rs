//! The ends for tokio-util.

use super::{Compact, Described, Format, Options};
use crate::codec::{Codec, CompactCodec, Datagrams, Ends, RawCodec};

impl Options<Compact> {
    /// A codec for `Framed` that receives `In` and sends `Out`. Only the compact format is compiled for them.
    pub fn codec<In, Out>(&self) -> CompactCodec<In, Out> {
        Codec::around(self.ends())
    }

    /// A codec for `UdpFramed`, where each datagram is one message.
    pub fn datagrams<In, Out>(&self) -> Datagrams<In, Out, false> {
        Datagrams::between(self.sender(), self.receiver())
    }

    /// Each format has its own, so that it is compiled here and not for each message type.
    #[inline(never)]
    fn ends(&self) -> Ends {
        Ends::between(self.sender(), self.receiver())
    }
}

impl Options<Described> {
    /// A codec for `Framed` that receives `In` and sends `Out`. Each direction learns from the messages that pass.
    pub fn codec<In, Out>(&self) -> Codec<In, Out> {
        Codec::around(self.ends())
    }

    /// A codec for `UdpFramed`, where each datagram is one message that stands alone. Small ones compress only with a
    /// [dictionary](Self::with_dictionary).
    pub fn datagrams<In, Out>(&self) -> Datagrams<In, Out> {
        Datagrams::between(self.sender(), self.receiver())
    }

    #[inline(never)]
    fn ends(&self) -> Ends {
        Ends::between(self.sender(), self.receiver())
    }
}

impl<F: Format> Options<F> {
    /// A codec that frames messages without reading them, for a relay. It needs no dictionary.
    pub fn raw_codec(&self) -> RawCodec {
        RawCodec::around(Ends::between(self.sender(), self.receiver()))
    }
}
