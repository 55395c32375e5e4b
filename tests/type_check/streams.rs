//! The check on codecs, senders and receivers.

use bytes::BytesMut;
use futures::{SinkExt, StreamExt};
use gelasia::{ErrorKind, Options, fingerprint};
use tokio_util::codec::{Decoder, Encoder, Framed};

use crate::{CHECKED, PLAIN, assert_asks_for_check, assert_mismatch, written};

/// Feeds `wire` in pieces, and gives the items up to the first error.
fn fed<D: Decoder>(mut codec: D, wire: &[u8], piece: usize) -> (Vec<D::Item>, Option<D::Error>) {
    let (mut items, mut buffer) = (Vec::new(), BytesMut::new());
    for piece in wire.chunks(piece).map(Some).chain([None]) {
        buffer.extend(piece.unwrap_or_default());
        loop {
            match if piece.is_some() { codec.decode(&mut buffer) } else { codec.decode_eof(&mut buffer) } {
                Ok(Some(item)) => items.push(item),
                Ok(None) => break,
                Err(error) => return (items, Some(error)),
            }
        }
    }
    (items, None)
}

#[test]
fn every_end_writes_one_announcement_and_then_the_usual_bytes() {
    let mut announcement = [&b"\xfcGT"[..], &fingerprint::<u32>().to_le_bytes()].concat();
    announcement.extend(crc32fast::hash(&announcement).to_le_bytes());
    for (options, usual) in [(PLAIN, Options::compact()), (CHECKED, Options::compact().checked())] {
        let expected = [announcement.clone(), usual.to_vec(&1u32).unwrap(), usual.to_vec(&2u32).unwrap()].concat();
        let (mut sender, mut frames) = (options.sender(), Vec::new());
        let (mut codec, mut wire) = (options.codec::<(), u32>(), BytesMut::new());
        let (mut lending, mut lent) = (codec.clone().send_any(), BytesMut::new());
        let mut len = 0;
        for number in [1u32, 2] {
            len += sender.encode(&number, &mut frames).unwrap();
            codec.encode(number, &mut wire).unwrap();
            lending.encode(&number, &mut lent).unwrap();
        }
        assert_eq!(len, expected.len());
        for bytes in [frames, wire.to_vec(), lent.to_vec(), written(&options, &[1u32, 2])] {
            assert_eq!(bytes, expected);
        }
    }
}

#[test]
fn a_codec_checks_input_in_any_pieces() {
    for (options, usual) in [(PLAIN, Options::compact()), (CHECKED, Options::compact().checked())] {
        let wire = written(&options, &[1u32, 2, 3]);
        let bare = &wire[15..];
        for piece in 1..=wire.len() {
            let (values, error) = fed(options.codec::<u32, ()>(), &wire.repeat(2), piece);
            assert!(values == [1, 2, 3, 1, 2, 3] && error.is_none());

            let (values, error) = fed(options.codec::<u64, ()>(), &wire, piece);
            assert!(values.is_empty());
            assert_mismatch(&error.unwrap());
            let (items, error) = fed(options.codec::<u64, ()>().recovering(), &wire, piece);
            assert!(items.is_empty());
            assert_mismatch(&error.unwrap());

            let (items, error) = fed(options.codec::<u32, ()>().recovering(), bare, piece);
            assert!(items.is_empty());
            assert_asks_for_check(&error.unwrap());
            let (values, error) = fed(usual.codec::<u32, ()>(), &wire, piece);
            assert!(values.is_empty());
            assert_asks_for_check(&error.unwrap());
        }
    }
}

#[test]
fn damage_to_the_announcement_delivers_nothing_and_later_damage_costs_one_message() {
    let wire = written(&CHECKED, &[1u32, 2, 3]);
    for bit in 0..8 * wire.len() {
        let mut damaged = wire.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let (items, error) = fed(CHECKED.codec::<u32, ()>().recovering(), &damaged, 7);
        let values = items.iter().flatten().count();
        match bit / 8 {
            0..3 => assert_eq!((values, error.unwrap().kind()), (0, ErrorKind::WrongFormat)),
            3..15 => assert_eq!((values, error.unwrap().kind()), (0, ErrorKind::Damaged)),
            _ => assert!(values == 2 && error.is_none(), "bit {bit}"),
        }
    }
    for len in 1..15 {
        assert_eq!(fed(PLAIN.codec::<u32, ()>(), &wire[..len], 4).1.unwrap().kind(), ErrorKind::Truncated);
    }
    assert!(fed(PLAIN.codec::<u32, ()>(), &[], 1).1.is_none());
}

#[tokio::test]
async fn a_connection_changes_its_types() -> gelasia::Result<()> {
    let (near, far) = tokio::io::duplex(1024);
    let mut client = Framed::new(near, PLAIN.codec::<bool, &str>());
    let mut server = Framed::new(far, PLAIN.codec::<String, bool>());
    client.send("hello").await?;
    let mut client = client.map_codec(|codec| codec.retype::<bool, u32>());
    client.send(7).await?;

    assert_eq!(server.next().await.unwrap()?, "hello");
    server.send(true).await?;
    let mut server = server.map_codec(|codec| codec.retype::<u32, bool>());
    assert_eq!(server.next().await.unwrap()?, 7);
    server.send(false).await?;
    assert!(client.next().await.unwrap()? && !client.next().await.unwrap()?);

    // Only one end changes.
    client.send(8).await?;
    let mut server = server.map_codec(|codec| codec.retype::<u64, bool>().recovering());
    assert_mismatch(&server.next().await.unwrap().unwrap_err());
    Ok(())
}

#[tokio::test]
async fn a_codec_splits() -> gelasia::Result<()> {
    let (near, far) = tokio::io::duplex(1024);
    let (mut sink, _) = CHECKED.codec::<(), u32>().split(near);
    let (_, mut stream) = CHECKED.codec::<u32, ()>().split(far);
    sink.send(7).await?;
    assert_eq!(stream.next().await.transpose()?, Some(7));
    Ok(())
}

#[test]
fn a_receiver_waits_for_an_announcement() {
    for (options, usual) in [(PLAIN, Options::compact()), (CHECKED, Options::compact().checked())] {
        let mut sender = options.sender();
        let [first, second, again] = [false, false, true].map(|restarts| {
            let (text, mut frame) = (String::from("short-lived"), Vec::new());
            if restarts {
                sender.restart();
            }
            sender.encode(&text.as_str(), &mut frame).unwrap();
            frame
        });
        assert_asks_for_check(&usual.receiver().decode::<&str>(&first).unwrap_err());

        let mut late = options.receiver();
        assert_asks_for_check(&late.decode::<&str>(&second).unwrap_err());
        assert_eq!(late.decode::<&str>(&again).unwrap(), "short-lived");
        assert_mismatch(&late.decode::<Vec<u8>>(&second).unwrap_err());
        assert_eq!(late.decode::<String>(&second).unwrap(), "short-lived");
        assert_eq!(late.decode::<&str>(&first[..9]).unwrap_err().kind(), ErrorKind::Truncated);
        assert_asks_for_check(&late.decode::<&str>(&second).unwrap_err());
    }
}

#[test]
fn sending_ends_keep_to_one_type_and_announce_it_after_a_failure() {
    let options = PLAIN.with_limits(gelasia::Limits::new().with_max_message_size(8));
    let (mut sender, mut frames, mut writer) = (options.sender(), Vec::new(), options.writer(Vec::new()));
    let (mut codec, mut wire) = (options.codec::<(), String>().send_any(), BytesMut::new());
    macro_rules! send {
        ($value:expr) => {
            [sender.encode($value, &mut frames).map(drop), writer.write($value), codec.encode($value, &mut wire)]
                .map(|result| result.err().map(|error| error.kind()))
        };
    }
    assert_eq!(send!(&"far too long"), [Some(ErrorKind::TooLarge); 3]);
    assert_eq!(send!(&"fits"), [None; 3]);
    assert_eq!(send!(&7u8), [Some(ErrorKind::InvalidParameter); 3]);
    for bytes in [frames, writer.into_inner(), wire.to_vec()] {
        assert_eq!(bytes, written(&PLAIN, &["fits"]));
    }
}
