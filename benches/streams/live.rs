//! Messages on a connection, where each can be read as soon as it is sent.

use std::hint::black_box;
use std::marker::PhantomData;
use std::time::Duration;

use bytes::{Buf, BytesMut};
use gelasia::{Codec, Options};
use integer_encoding::VarInt;
use tokio_util::codec::{Decoder, Encoder};

use crate::compressors::{Compressor, Deflate, Uncompressed, Zstd};
use crate::formats::{Format, JsonText, MessagePack};
use crate::input::Stream;
use crate::json::Json;
use crate::race::{self, Case, Score, check_round_trip};
use crate::support::ZSTD_LEVEL;
use crate::{Result, allocator};

const DURATION: Duration = Duration::from_secs(4);

pub const CONTENDERS: [&str; 8] = [
    "**compressed**",
    "**described**",
    "JSON",
    "MessagePack",
    "MessagePack + zstd",
    "MessagePack + deflate",
    "JSON + zstd",
    "JSON + deflate",
];

pub const HOLDERS: [&str; 4] = ["**compressed**", "**described**", "zstd", "deflate"];
pub const HELD_AFTER: [usize; 2] = [10, 10_000];

pub struct Outcome<'s> {
    pub stream: &'s Stream,
    /// In the order of [`CONTENDERS`].
    pub scores: [Score; 8],
    /// The bytes a message when zstd has them all at once, in the format where that is fewer.
    pub whole_file: f64,
    /// Heap bytes, for each of [`HELD_AFTER`] and each of [`HOLDERS`].
    pub held: [[f64; 4]; 2],
}

impl Outcome<'_> {
    pub fn compressed(&self) -> Score {
        self.scores[0]
    }

    pub fn message_pack_with_zstd(&self) -> Score {
        self.scores[4]
    }

    pub fn smallest_flushed(&self) -> f64 {
        self.scores[4..].iter().map(|score| score.bytes).fold(f64::MAX, f64::min)
    }
}

pub fn measure(stream: &Stream) -> Result<Outcome<'_>> {
    let messages = stream.messages;
    let (compressed, described) = (|| Options::compressed().codec(), || Options::described().codec());
    let cases = [
        case(messages, compressed)?,
        case(messages, described)?,
        case(messages, Peer::<JsonText, Uncompressed>::new)?,
        case(messages, Peer::<MessagePack, Uncompressed>::new)?,
        case(messages, Peer::<MessagePack, Zstd>::new)?,
        case(messages, Peer::<MessagePack, Deflate>::new)?,
        case(messages, Peer::<JsonText, Zstd>::new)?,
        case(messages, Peer::<JsonText, Deflate>::new)?,
    ];
    let held = HELD_AFTER.map(|count| {
        let first = &messages[..count.min(messages.len())];
        let (zstd, deflate) = (Peer::<MessagePack, Zstd>::new, Peer::<MessagePack, Deflate>::new);
        [held(first, compressed), held(first, described), held(first, zstd), held(first, deflate)]
    });
    let whole_file = whole_file::<JsonText>(messages)?.min(whole_file::<MessagePack>(messages)?);
    let scores = race::run(cases, messages.len(), DURATION);
    Ok(Outcome { stream, scores, whole_file: whole_file as f64 / messages.len() as f64, held })
}

/// One end of a connection.
trait End: 'static {
    fn send(&mut self, message: &'static Json, wire: &mut BytesMut) -> Result<()>;
    fn receive(&mut self, wire: &mut BytesMut) -> Result<Json>;
}

impl End for Codec<Json, &'static Json> {
    fn send(&mut self, message: &'static Json, wire: &mut BytesMut) -> Result<()> {
        Ok(self.encode(message, wire)?)
    }

    fn receive(&mut self, wire: &mut BytesMut) -> Result<Json> {
        Ok(self.decode(wire)?.ok_or("a message is missing")?)
    }
}

/// A format behind a compressor. Each message has a varint length, as ours has its header.
struct Peer<F, C> {
    compressor: C,
    plain: Vec<u8>,
    scratch: Vec<u8>,
    format: PhantomData<F>,
}

impl<F, C: Compressor> Peer<F, C> {
    fn new() -> Self {
        Self { compressor: C::new(), plain: Vec::new(), scratch: Vec::new(), format: PhantomData }
    }
}

impl<F: Format, C: Compressor> End for Peer<F, C> {
    fn send(&mut self, message: &'static Json, wire: &mut BytesMut) -> Result<()> {
        self.plain.clear();
        self.scratch.clear();
        F::write(message, &mut self.plain)?;
        let (packed, mut header) = (self.compressor.pack(&self.plain, &mut self.scratch)?, [0; 10]);
        let header_len = packed.len().encode_var(&mut header);
        wire.extend_from_slice(&header[..header_len]);
        wire.extend_from_slice(packed);
        Ok(())
    }

    fn receive(&mut self, wire: &mut BytesMut) -> Result<Json> {
        self.scratch.clear();
        let (len, header_len) = usize::decode_var(wire).ok_or("a message is missing")?;
        let message = F::read(self.compressor.unpack(&wire[header_len..][..len], &mut self.scratch)?);
        wire.advance(header_len + len);
        message
    }
}

/// Every run starts with a new end, which has learned nothing.
fn case<E: End>(messages: &'static [Json], new: fn() -> E) -> Result<Case> {
    let send_all = move |wire: &mut BytesMut| {
        let mut end = new();
        wire.clear();
        messages.iter().try_for_each(|message| end.send(black_box(message), wire))
    };
    let (mut outgoing, mut receiver) = (BytesMut::new(), new());
    send_all(&mut outgoing)?;
    let (wire, mut incoming) = (outgoing.to_vec(), outgoing.clone());
    messages.iter().try_for_each(|message| check_round_trip(message, &receiver.receive(&mut incoming)?))?;
    Ok(Case {
        bytes: wire.len(),
        encode: Box::new(move || send_all(black_box(&mut outgoing)).unwrap()),
        decode: Box::new(move || {
            let mut end = new();
            incoming.extend_from_slice(&wire);
            messages.iter().for_each(|_| drop(black_box(end.receive(&mut incoming).unwrap())));
        }),
    })
}

/// The heap bytes of an end that has sent `messages` and received them, which [`case`] has shown to work.
fn held<E: End>(messages: &'static [Json], new: fn() -> E) -> f64 {
    let (_end, usage) = allocator::measure(|| {
        let (mut end, mut wire) = (Box::new(new()), BytesMut::new());
        for message in messages {
            end.send(message, &mut wire).and_then(|()| end.receive(&mut wire)).unwrap();
        }
        end
    });
    usage.retained as f64
}

fn whole_file<F: Format>(messages: &[Json]) -> Result<usize> {
    let mut file = Vec::new();
    messages.iter().try_for_each(|message| F::write(message, &mut file))?;
    Ok(zstd::bulk::compress(&file, ZSTD_LEVEL)?.len())
}
