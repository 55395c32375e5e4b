//! Messages that are encoded once, and then broadcast, relayed or stored.

use bytes::{Bytes, BytesMut};
use futures::{SinkExt, StreamExt, TryStreamExt};
use gelasia::ErrorKind::{Damaged, OutOfStep, TrailingBytes};
use gelasia::codec::Encoded;
use gelasia::{RawCodec, Result};
use tokio_util::codec::{Encoder, FramedRead, FramedWrite};

use crate::kinds::{KINDS, Kind, Quote, frame, quote};

const CHECKED_DESCRIBED: Kind = Kind { described: true, checked: true };

#[tokio::test]
async fn shared_messages_mix_with_each_connections_own_whenever_it_joined() -> Result<()> {
    for kind in KINDS {
        let mut clients = Vec::new();
        for round in 0..100 {
            if round % 30 == 0 {
                clients.push((FramedWrite::new(Vec::new(), kind.codec::<(), ()>().send_any()), Vec::new()));
            }
            let news = Bytes::from(kind.to_vec(&quote(round)));
            for (number, (client, expected)) in (1..).zip(&mut clients) {
                client.send(Encoded(news.clone())).await?;
                expected.push(quote(round));
                for own in (0..round % 4).map(|index| quote(1000 * number + index)) {
                    client.send(&own).await?;
                    expected.push(own);
                }
            }
        }
        for (client, expected) in clients {
            assert_eq!(kind.read_all(client.get_ref()), expected);
        }
    }
    Ok(())
}

#[test]
fn one_sender_serves_all_listeners_and_restarts_for_a_new_one() {
    for kind in KINDS {
        let (mut sender, mut listeners) = (kind.sender(), Vec::new());
        for sequence in 0..100 {
            if sequence % 30 == 0 {
                listeners.push(kind.receiver());
                sender.restart();
            }
            let frame = frame(&mut sender, &quote(sequence));
            for listener in &mut listeners {
                assert_eq!(listener.decode::<Quote>(&frame).unwrap(), quote(sequence));
            }
        }
    }
}

#[test]
fn only_one_message_that_stands_alone_is_forwarded() {
    let plain = Kind { described: true, checked: false };
    let (frames, compact) = (plain.frames(2), gelasia::to_vec(&quote(1)).unwrap());
    for kind in [plain, CHECKED_DESCRIBED] {
        let (mut sender, mut wire) = (kind.sender(), Vec::new());
        sender.encode(&quote(0), &mut wire).unwrap();
        assert_eq!(sender.forward(&frames[1], &mut wire).unwrap_err().kind(), OutOfStep);
        assert_eq!(sender.forward(&frames.concat(), &mut wire).unwrap_err().kind(), TrailingBytes);
        assert!(sender.forward(&compact, &mut wire).is_err());
        sender.encode(&quote(1), &mut wire).unwrap();
        assert_eq!(wire, kind.frames(2).concat());
    }
}

#[tokio::test]
async fn a_relay_passes_checked_described_messages_on_byte_for_byte() -> Result<()> {
    let (wire, mut copy) = (CHECKED_DESCRIBED.frames(600).concat(), Vec::new());
    let relay = || RawCodec::described().checked();
    FramedRead::new(&wire[..], relay()).forward(FramedWrite::new(&mut copy, relay())).await?;
    assert_eq!(copy, wire);

    let stored: Vec<_> = FramedRead::new(&wire[..], relay()).try_collect().await?;
    assert_eq!(stored[..256], Kind { described: true, checked: false }.frames(256));

    let mut late = relay();
    let mut tail = BytesMut::new();
    let refused = stored[1..].iter().filter(|&message| late.encode(message.clone(), &mut tail).is_err()).count();
    assert_eq!(refused, 255);
    assert!(CHECKED_DESCRIBED.read_all(&tail).into_iter().eq((256..600).map(quote)));
    Ok(())
}

#[tokio::test]
async fn a_relay_does_not_cover_up_a_lost_message() {
    let mut frames = CHECKED_DESCRIBED.frames(4);
    frames.remove(2);
    let items: Vec<_> = FramedRead::new(&frames.concat()[..], RawCodec::described().checked()).collect().await;
    assert_eq!((items.len(), items[2].as_ref().unwrap_err().kind()), (3, Damaged));
}
