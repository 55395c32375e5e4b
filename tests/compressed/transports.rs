//! Compression under checks, restarts and relays, and beside messages that fail.

use bytes::BytesMut;
use gelasia::io::Writer;
use gelasia::stream::Sender;
use gelasia::{Codec, ErrorKind, Limits, RawCodec};
use rand::Rng;
use serde::Deserialize;
use serde::de::IgnoredAny;
use tokio_util::codec::{Decoder, Encoder};

use crate::modes::{Mode, frame};
use crate::traffic::{Request, request};
use crate::{letters, seeded};

fn modes() -> impl Iterator<Item = Mode> {
    Mode::compressing_for((1000..1100).map(request))
}

#[test]
fn damage_costs_the_messages_up_to_the_next_restart() {
    for mode in modes() {
        let mut sender = mode.sender().checked().with_restart_interval(10);
        let frames: Vec<_> = (0..40).map(|id| frame(&mut sender, &request(id))).collect();
        for lost in 1..39 {
            let (mut flipped, mut dropped) = (frames.clone(), frames.clone());
            flipped[lost][lost % frames[lost].len()] ^= 4;
            dropped.remove(lost);
            for stream in [flipped.concat(), dropped.concat()] {
                let read = mode.reader::<Request>(&stream).checked().recovering().filter_map(Result::ok);
                let expected = (0..lost as u64).chain((lost as u64 + 1).next_multiple_of(10)..40);
                assert!(read.eq(expected.map(request)), "message {lost}");
            }
        }
    }
}

#[test]
fn a_recovering_codec_takes_bytes_one_at_a_time() {
    for mode in modes() {
        let (mut codec, mut wire) = (mode.codec::<Request, Request>().checked().recovering(), BytesMut::new());
        for id in 0..30 {
            if id == 20 {
                codec.restart();
            }
            codec.encode(request(id), &mut wire).unwrap();
            *wire.last_mut().unwrap() ^= u8::from(id == 12);
        }
        let (mut buffer, mut read) = (BytesMut::new(), Vec::new());
        for byte in wire {
            buffer.extend([byte]);
            read.extend(std::iter::from_fn(|| codec.decode(&mut buffer).unwrap()).flatten());
        }
        assert_eq!(read, (0..12).chain(20..30).map(request).collect::<Vec<_>>());
    }
}

#[test]
fn a_relay_needs_neither_the_type_nor_the_dictionary() {
    for mode in modes() {
        let mut sender = mode.sender().checked().with_restart_interval(7);
        let mut incoming: BytesMut = (0..30).flat_map(|id| frame(&mut sender, &request(id))).collect();
        let (mut relay, mut checked) = (RawCodec::described().checked(), BytesMut::new());
        let (mut unwrapper, mut plain) = (RawCodec::described(), BytesMut::new());
        while let Some(message) = relay.decode(&mut incoming).unwrap() {
            relay.encode(message.clone(), &mut checked).unwrap();
            unwrapper.encode(message, &mut plain).unwrap();
        }
        for reader in [mode.reader::<Request>(&checked).checked(), mode.reader(&plain)] {
            assert!(reader.map(Result::unwrap).eq((0..30).map(request)));
        }
    }
}

#[test]
fn a_message_of_either_version_can_be_forwarded_into_a_stream() {
    for mode in modes() {
        let (mut sender, mut stream) = (mode.sender().checked(), Vec::new());
        for id in 0..30 {
            match id % 10 {
                3 => sender.forward(&Mode::Version1.write(&request(id)).unwrap(), &mut stream),
                7 => sender.forward(&mode.write(&request(id)).unwrap(), &mut stream),
                _ => sender.encode(&request(id), &mut stream),
            }
            .unwrap();
        }
        assert!(mode.reader::<Request>(&stream).checked().map(Result::unwrap).eq((0..30).map(request)));
    }
}

#[test]
fn failed_encodes_wrong_types_and_ignored_fields_keep_both_ends_in_step() {
    #[derive(Deserialize)]
    struct Partial {
        trace: String,
    }
    #[derive(Deserialize, Debug)]
    struct Wrong {
        #[serde(rename = "path")]
        _path: u8,
    }
    for mode in modes() {
        let (mut sender, mut receiver) = (mode.sender().with_limits(Limits::untrusted(500)), mode.receiver());
        let mut rng = seeded(0);
        for request in (0..1000).map(request) {
            if rng.random_ratio(1, 60) {
                let too_large = Request { trace: letters(&mut rng, 2000), ..request.clone() };
                assert_eq!(sender.encode(&too_large, &mut Vec::new()).unwrap_err().kind(), ErrorKind::TooLarge);
            }
            let frame = frame(&mut sender, &request);
            match rng.random_range(0..6) {
                0 => assert_eq!(receiver.decode::<Partial>(&frame).unwrap().trace, request.trace),
                1 => assert_eq!(receiver.decode::<Wrong>(&frame).unwrap_err().path(), Some("path")),
                2 => assert!(receiver.decode::<Vec<u8>>(&frame).is_err()),
                3 => _ = receiver.decode::<IgnoredAny>(&frame).unwrap(),
                _ => assert_eq!(receiver.decode::<Request>(&frame).unwrap(), request),
            }
        }
    }
}

#[test]
fn a_stream_can_begin_to_compress_in_the_middle() {
    let mut sender = Sender::described();
    let mut stream: Vec<u8> = (0..5).flat_map(|id| frame(&mut sender, &request(id))).collect();
    let mut sender = sender.compressed();
    stream.extend((5..10).flat_map(|id| frame(&mut sender, &request(id))));
    assert!(Mode::Version1.reader::<Request>(&stream).map(Result::unwrap).eq((0..10).map(request)));
}

#[test]
fn the_compact_format_refuses_to_compress() {
    let (mut buffer, mut writer) = (BytesMut::new(), Writer::new(Vec::new()).compressed());
    let dictionary = gelasia::described::Dictionary::learn([1]).unwrap();
    let errors = [
        Codec::<u8>::new().compressed().encode(1, &mut buffer).unwrap_err(),
        Codec::<u8>::new().recovering().compressed().encode(1, &mut buffer).unwrap_err(),
        Codec::<u8>::new().with_dictionary(&dictionary).encode(1, &mut buffer).unwrap_err(),
        Sender::new().compressed().checked().encode(&1, &mut Vec::new()).unwrap_err(),
        writer.write(&1).unwrap_err(),
    ];
    for error in errors {
        assert!(error.kind() == ErrorKind::InvalidParameter && error.to_string().contains("described()"), "{error}");
    }
    assert!(buffer.is_empty() && writer.get_ref().is_empty());
}
