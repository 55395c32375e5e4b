//! `Sender` and `Receiver`, over transports that keep messages apart.

use std::io;
use std::pin::Pin;

use bytes::{Bytes, BytesMut};
use futures::{SinkExt, TryStreamExt};
use gelasia::ErrorKind::{Damaged, OutOfStep, TooLarge, TrailingBytes, Truncated, WrongFormat};
use gelasia::Limits;
use gelasia::stream::{Receiver, Sender};
use tokio_util::codec::{FramedRead, FramedWrite, LengthDelimitedCodec};

use crate::kinds::{KINDS, Kind, Quote, frame, quote};

#[test]
fn the_frames_end_to_end_are_the_bytes_of_a_stream() {
    for kind in KINDS {
        let (mut receiver, mut writer) = (kind.receiver(), kind.writer(Vec::new()));
        let frames = kind.frames(300);
        for (frame, quote) in frames.iter().zip((0..).map(quote)) {
            assert_eq!(receiver.decode::<Quote>(frame).unwrap(), quote);
            writer.write(&quote).unwrap();
        }
        assert_eq!(frames.concat(), writer.into_inner());
    }
}

#[test]
fn a_value_borrows_its_text_however_long() {
    for kind in KINDS {
        let (mut sender, mut receiver) = (kind.sender(), kind.receiver());
        for text in ["short".into(), "long".repeat(50_000), "another".to_owned()] {
            assert_eq!(receiver.decode::<&str>(&frame(&mut sender, &text)).unwrap(), text);
        }
    }
}

#[test]
fn a_frame_that_is_not_one_message_is_an_error_that_costs_no_more_than_it_must() {
    for kind in KINDS {
        let mut sender = kind.sender().with_restart_interval(3);
        let frames: Vec<_> = (0..4).map(|sequence| frame(&mut sender, &quote(sequence))).collect();
        let cut = (0..frames[1].len()).map(|len| (frames[1][..len].to_vec(), Truncated));
        for (bad, cause) in cut.chain([(frames[1..3].concat(), TrailingBytes)]) {
            let mut receiver = kind.receiver();
            receiver.decode::<Quote>(&frames[0]).unwrap();
            let error = receiver.decode::<Quote>(&bad).unwrap_err();
            assert_eq!((error.kind(), error.message_number()), (cause, Some(2)), "{kind:?}");

            let next = receiver.decode::<Quote>(&frames[2]).map_err(|error| error.kind());
            let lost = if kind.checked { Damaged } else { OutOfStep };
            assert_eq!(next, if kind.described { Err(lost) } else { Ok(quote(2)) }, "{kind:?}");
            assert_eq!(receiver.decode::<Quote>(&frames[3]).unwrap(), quote(3));
        }
    }
}

#[test]
fn a_receiver_keeps_to_its_limits_and_names_a_mix_up() {
    for kind in KINDS {
        let frame = &kind.frames(1)[0];
        let mut small = kind.receiver().with_limits(Limits::untrusted(4));
        assert_eq!(small.decode::<Quote>(frame).unwrap_err().kind(), TooLarge);
        let mut other = Kind { checked: !kind.checked, ..kind }.receiver();
        assert_eq!(other.decode::<Quote>(frame).unwrap_err().kind(), WrongFormat);
    }
}

#[test]
fn any_flipped_bit_of_a_checked_frame_is_noticed() {
    for kind in KINDS.into_iter().filter(|kind| kind.checked) {
        let (sound, mut receiver) = (kind.frames(1).concat(), kind.receiver());
        for bit in 0..8 * sound.len() {
            let mut frame = sound.clone();
            frame[bit / 8] ^= 1 << (bit % 8);
            assert!(receiver.decode::<Quote>(&frame).is_err());
            assert_eq!(receiver.decode::<Quote>(&sound).unwrap(), quote(0));
        }
    }
}

struct Gelasia(Sender, Receiver);

impl tokio_serde::Serializer<Quote> for Gelasia {
    type Error = io::Error;

    fn serialize(mut self: Pin<&mut Self>, quote: &Quote) -> io::Result<Bytes> {
        let mut frame = Vec::new();
        self.0.encode(quote, &mut frame)?;
        Ok(frame.into())
    }
}

impl tokio_serde::Deserializer<Quote> for Gelasia {
    type Error = io::Error;

    fn deserialize(mut self: Pin<&mut Self>, frame: &BytesMut) -> io::Result<Quote> {
        Ok(self.1.decode(frame)?)
    }
}

fn typed<T>(transport: T) -> tokio_serde::SymmetricallyFramed<T, Quote, Gelasia> {
    tokio_serde::Framed::new(transport, Gelasia(Sender::described(), Receiver::described()))
}

#[tokio::test]
async fn under_tokio_serde_the_stream_keeps_what_it_learns() -> io::Result<()> {
    let (sent, mut wire) = (Vec::from_iter((0..200).map(quote)), Vec::new());
    let mut sink = typed(FramedWrite::new(&mut wire, LengthDelimitedCodec::new()));
    for quote in &sent {
        sink.send(quote.clone()).await?;
    }
    let received: Vec<_> = typed(FramedRead::new(&wire[..], LengthDelimitedCodec::new())).try_collect().await?;
    assert_eq!(received, sent);

    let alone: usize = sent.iter().map(|quote| gelasia::described::to_vec(quote).unwrap().len()).sum();
    let without_lengths = wire.len() - 4 * sent.len();
    assert!(without_lengths * 5 < alone, "{without_lengths} against {alone}");
    Ok(())
}
