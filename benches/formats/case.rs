//! One contender on one workload, checked to round-trip and ready to be timed.

use std::fmt::Debug;
use std::hint::black_box;

use bytes::BytesMut;
use futures::{SinkExt, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::{Decoder, Encoder, FramedRead, FramedWrite};

use crate::contenders::{Reads, Writes};
use crate::support::Job;

const LONGEST_MESSAGE: usize = 4 << 20;

pub struct Case {
    pub wire: &'static [u8],
    pub encode: Job,
    /// It drops what it decodes.
    pub decode: Job,
    /// Sends and receives every message of a stream.
    pub tcp: Option<Job>,
}

impl Case {
    /// `value` as one message.
    pub fn whole<C: Writes<T> + Reads<'static, T>, T: PartialEq>(value: &'static T) -> Self {
        let (mut writer, mut reader) = (C::with_capacity(LONGEST_MESSAGE), C::with_capacity(0));
        // Leaked, so that a value which borrows from it has the same type as the original.
        let wire = &*writer.encode(value).to_vec().leak();
        assert!(reader.decode(wire) == *value, "{} does not round-trip", C::NAME);
        Self {
            wire,
            encode: Box::new(move || _ = black_box(writer.encode(black_box(value)))),
            decode: Box::new(move || drop(black_box(reader.decode(black_box(wire))))),
            tcp: None,
        }
    }

    /// A message for each of `values`. Every run starts with new codecs, which have learned nothing.
    pub fn stream<C, T: PartialEq>(values: &'static [T], codec: fn() -> C) -> Self
    where
        C: Encoder<&'static T, Error: Debug> + Decoder<Item = T, Error: Debug> + 'static,
    {
        let mut buffer = BytesMut::new();
        encode_all(codec(), values, &mut buffer);
        let wire = &*buffer.to_vec().leak();
        let mut decoded = Vec::new();
        decode_all(codec(), &mut buffer, |value| decoded.push(value));
        assert!(decoded == values, "{} does not round-trip", std::any::type_name::<C>());

        let mut received = BytesMut::new();
        Self {
            wire,
            encode: Box::new(move || encode_all(codec(), black_box(values), black_box(&mut buffer))),
            decode: Box::new(move || {
                received.extend_from_slice(wire);
                decode_all(codec(), &mut received, |value| drop(black_box(value)));
            }),
            tcp: Some(over_tcp(values, codec)),
        }
    }
}

fn encode_all<'a, T>(mut codec: impl Encoder<&'a T, Error: Debug>, values: &'a [T], wire: &mut BytesMut) {
    wire.clear();
    for value in values {
        codec.encode(value, wire).unwrap();
    }
}

fn decode_all<C: Decoder<Error: Debug>>(mut codec: C, wire: &mut BytesMut, mut take: impl FnMut(C::Item)) {
    while let Some(value) = codec.decode(wire).unwrap() {
        take(value);
    }
}

/// Both ends share a thread, so the time is the sum of their work and the kernel's, and needs no second idle core.
fn over_tcp<C, T>(values: &'static [T], codec: fn() -> C) -> Job
where
    C: Encoder<&'static T, Error: Debug> + Decoder<Item = T, Error: Debug> + 'static,
{
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap();
    let (mut near, mut far) = runtime.block_on(connection()).unwrap();
    Box::new(move || {
        let (mut sink, mut stream) = (FramedWrite::new(&mut near, codec()), FramedRead::new(&mut far, codec()));
        let send = async {
            for value in values {
                sink.feed(value).await.unwrap();
            }
            sink.flush().await.unwrap();
        };
        let receive = async {
            for _ in values {
                black_box(stream.next().await.unwrap().unwrap());
            }
        };
        runtime.block_on(futures::future::join(send, receive));
    })
}

async fn connection() -> std::io::Result<(TcpStream, TcpStream)> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (near, (far, _)) = tokio::try_join!(TcpStream::connect(listener.local_addr()?), listener.accept())?;
    near.set_nodelay(true)?;
    Ok((near, far))
}
