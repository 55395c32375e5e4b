//! A bad datagram costs only itself, and the same report on a byte stream costs nothing.

use bytes::BytesMut;
use futures::StreamExt;
use gelasia::ErrorKind::{OutOfStep, TooLarge, Truncated};
use gelasia::{Error, RawCodec, Result};
use tokio::net::UdpSocket;
use tokio_util::codec::Decoder;
use tokio_util::udp::UdpFramed;

use crate::files::links;
use crate::link::{COMPACT, DESCRIBED, Entry, Link, entries, entry, outline};

/// Calls a decoder as `UdpFramed` does: until it has no more to say of a datagram, whose rest is then dropped.
fn drive<D: Decoder>(mut decoder: D, datagrams: &[&[u8]]) -> Vec<Result<D::Item, D::Error>> {
    let mut items = Vec::new();
    for &datagram in datagrams {
        let mut buffer = BytesMut::from(datagram);
        items.extend(std::iter::from_fn(|| decoder.decode_eof(&mut buffer).transpose()).take(10));
    }
    items
}

fn receive(link: Link, datagrams: &[&[u8]]) -> Vec<Result<Entry>> {
    let codec = link.codec::<Entry, ()>().with_limits(link.limits);
    if link.recovering {
        drive(codec.recovering(), datagrams).into_iter().map(|item| item?).collect()
    } else {
        drive(codec, datagrams)
    }
}

#[test]
fn each_bad_datagram_is_one_error() {
    let sent = [entry(0, b"good"), entry(1, &[1; 130]), entry(2, &[2; 500])];
    for link in links() {
        let link = link.restarting(1).limited(300);
        let frames = link.send(&sent);
        let (good, large) = (&frames[0][..], &frames[2][..]);
        let cut = (1..frames[1].len()).map(|len| &frames[1][..len]);
        for bad in cut.chain([&[0xff; 5][..], large, &large[..200], &large[..3]]) {
            let items = receive(link, &[bad, good, bad, bad, &[], good]);
            let numbers: Vec<_> = items.iter().map(|item| item.as_ref().map_err(drop)).collect();
            assert_eq!(numbers, [Err(()), Ok(&sent[0]), Err(()), Err(()), Ok(&sent[0])], "{link:?} {bad:?}");
            assert_eq!(items[2].as_ref().unwrap_err().message_number(), Some(3));

            if !link.described {
                let raw = if link.checked { RawCodec::new().checked() } else { RawCodec::new() };
                let items = drive(raw.with_limits(link.limits), &[bad, good]);
                assert!(matches!(items[..], [Err(_), Ok(_)]), "{items:?}");
            }
        }
    }
}

#[test]
fn a_described_message_is_not_read_without_the_cut_datagram_that_it_builds_on() {
    let sent = entries(4);
    for link in [DESCRIBED.plain(), DESCRIBED.plain().strict()] {
        let frames = link.restarting(3).send(&sent);
        // The second of these starts as the next datagram does.
        for cut in [&frames[1][..frames[1].len() - 1], &frames[2][..1]] {
            let items = receive(link, &[&frames[0], cut, &frames[2], &frames[3]]);
            assert_eq!(outline(&items, &sent), [Ok(0), Err(Truncated), Err(OutOfStep), Ok(3)]);
        }
    }
}

#[test]
fn on_a_byte_stream_the_rest_may_yet_come() {
    fn resume<D: Decoder<Error = Error>>(mut decoder: D, wire: &[u8], cut: usize) -> Vec<Result<D::Item>> {
        let (mut buffer, mut items) = (BytesMut::new(), Vec::new());
        for piece in [&wire[..cut], &wire[cut..]] {
            buffer.extend_from_slice(piece);
            items.extend(std::iter::from_fn(|| decoder.decode(&mut buffer).transpose()).take(10));
            items.extend(std::iter::from_fn(|| decoder.decode_eof(&mut buffer).transpose()).take(10));
        }
        items
    }

    let sent = entries(3);
    for link in links().filter(|link| !(link.checked && link.recovering)) {
        let (frames, codec) = (link.send(&sent), link.codec::<Entry, ()>());
        let (wire, cut) = (frames.concat(), frames[0].len() + 2);
        let items = match link.recovering {
            true => resume(codec.recovering(), &wire, cut).into_iter().map(|item| item?).collect(),
            false => resume(codec, &wire, cut),
        };
        assert_eq!(outline(&items, &sent), [Ok(0), Err(Truncated), Ok(1), Ok(2)], "{link:?}");
    }

    let (link, sent) = (COMPACT.plain().limited(100), [entry(0, &[1; 300]), entry(1, b"")]);
    let codec = link.codec::<Entry, ()>().with_limits(link.limits).recovering();
    let items: Vec<_> = resume(codec, &link.send(&sent).concat(), 50).into_iter().map(|item| item?).collect();
    assert_eq!(outline(&items, &sent), [Err(TooLarge), Err(Truncated), Ok(1)]);
}

#[tokio::test]
async fn a_real_socket_goes_on() -> Result<()> {
    let sent = entries(2);
    for link in links().filter(|link| !link.recovering) {
        let (socket, peer) = (UdpSocket::bind("127.0.0.1:0").await?, UdpSocket::bind("127.0.0.1:0").await?);
        let frames = link.restarting(1).send(&sent);
        for datagram in [&frames[0][..5], &frames[1]] {
            peer.send_to(datagram, socket.local_addr()?).await?;
        }
        let datagrams = UdpFramed::new(socket, link.codec::<Entry, ()>());
        let items: Vec<_> = datagrams.take(2).map(|item| Ok(item?.0)).collect().await;
        assert_eq!(outline(&items, &sent), [Err(Truncated), Ok(1)]);
    }
    Ok(())
}
