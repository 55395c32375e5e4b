//! Live connections: borrowed values, a change of types, halves, and limits for each direction.

use futures::{FutureExt, SinkExt, StreamExt};
use gelasia::ErrorKind::TooLarge;
use gelasia::{Codec, Limits, Result};
use serde::Serialize;
use tokio::io::{AsyncReadExt, duplex};
use tokio_util::codec::{Framed, FramedRead, FramedWrite};

use crate::kinds::{KINDS, Quote, quote};

#[tokio::test]
async fn a_value_that_lives_shorter_than_the_connection_is_sent_by_reference() -> Result<()> {
    #[derive(Serialize)]
    struct View<'a> {
        sequence: u64,
        symbol: &'a str,
        halted: bool,
    }

    for kind in KINDS {
        let (near, far) = duplex(4096);
        let mut client = Framed::new(near, kind.codec::<Quote, Quote>().send_any());
        let mut server = Framed::new(far, kind.codec::<Quote, Quote>().recovering().send_any());
        for sequence in 0..5 {
            let Quote { symbol, halted, .. } = quote(sequence);
            client.send(&View { sequence, symbol: &symbol, halted }).await?;
            let received = server.next().await.unwrap()??;
            server.send(&received).await?;
            assert_eq!(client.next().await.unwrap()?, quote(sequence));
        }
    }
    Ok(())
}

#[tokio::test]
async fn retyping_keeps_what_was_learned_and_the_bytes_that_have_arrived() -> Result<()> {
    for kind in KINDS {
        let (near, far) = duplex(4096);
        let mut client = Framed::new(near, kind.codec::<(), &str>());
        client.feed("INITECH").await?;
        let mut client = client.map_codec(Codec::retype::<(), Quote>);
        client.send(quote(1)).await?;

        let mut server = Framed::new(far, kind.codec::<String, ()>().recovering());
        assert_eq!(server.next().await.unwrap()??, "INITECH");
        let mut unbroken = kind.writer(Vec::new());
        unbroken.write("INITECH")?;
        unbroken.get_mut().clear();
        unbroken.write(&quote(1))?;
        assert_eq!(server.read_buffer(), unbroken.get_ref());

        let mut server = server.map_codec(|codec| codec.retype::<Quote, ()>());
        assert_eq!(server.next().now_or_never().unwrap().unwrap()??, quote(1));
    }
    Ok(())
}

/// `far` reads one quote of three, and then splits, with the other two in its buffer.
#[tokio::test]
async fn a_connection_in_use_splits_into_halves_for_two_tasks() -> Result<()> {
    for (kind, locked) in KINDS.into_iter().flat_map(|kind| [(kind, true), (kind, false)]) {
        let (near, far) = duplex(4096);
        let mut near = Framed::new(near, kind.codec::<Quote, Quote>());
        let mut far = Framed::new(far, kind.codec::<Quote, Quote>().recovering());
        near.send_all(&mut futures::stream::iter((0..3).map(quote).map(Ok))).await?;
        assert_eq!(far.next().await.unwrap()??, quote(0));
        far.feed(quote(10)).await?;
        assert!(!far.read_buffer().is_empty());

        let (mut sink, stream) = if locked {
            let (sink, stream) = far.split();
            (sink.left_sink(), stream.boxed())
        } else {
            // Halves that share no lock, as `TcpStream::into_split` gives.
            far.flush().await?;
            let parts = far.into_parts();
            let (read, write) = tokio::io::split(parts.io);
            let stream = FramedRead::new(std::io::Cursor::new(parts.read_buf).chain(read), parts.codec.clone());
            (FramedWrite::new(write, parts.codec).right_sink(), stream.boxed())
        };
        let reading = tokio::spawn(stream.take(2).map(|item| item.unwrap().unwrap()).collect::<Vec<_>>());
        tokio::spawn(async move { sink.send(quote(11)).await }).await.unwrap()?;
        assert_eq!(reading.await.unwrap(), [1, 2].map(quote));
        assert_eq!(near.take(2).map(Result::unwrap).collect::<Vec<_>>().await, [10, 11].map(quote));
    }
    Ok(())
}

#[tokio::test]
async fn each_direction_has_its_own_limit() -> Result<()> {
    let (small, large) = (Limits::untrusted(100), "x".repeat(1000));
    for kind in KINDS {
        let (near, far) = duplex(4096);
        let mut client = Framed::new(near, kind.codec::<String, &str>().with_send_limits(small));
        let mut server = Framed::new(far, kind.codec::<String, &str>().recovering().with_receive_limits(small));
        server.send(&large).await?;
        assert_eq!(client.next().await.unwrap()?, large);
        assert_eq!(client.send(&large).await.unwrap_err().kind(), TooLarge);

        client.map_codec(|codec| codec.with_send_limits(Limits::new())).send(&large).await?;
        assert_eq!(server.next().await.unwrap()?.unwrap_err().kind(), TooLarge);
    }
    Ok(())
}

#[tokio::test]
async fn the_compact_codec_talks_to_the_usual_one() -> Result<()> {
    let (near, far) = duplex(4096);
    let (mut sink, mut stream) = Codec::<Quote>::compact().checked().split(near);
    let mut usual = Framed::new(far, Codec::<Quote>::new().checked());
    sink.send(quote(1)).await?;
    assert_eq!(usual.next().await.unwrap()?, quote(1));
    usual.send(quote(2)).await?;
    assert_eq!(stream.next().await.unwrap()?, quote(2));

    let wire = gelasia::to_vec(&quote(3))?;
    let mut recovering = FramedRead::new(&wire[..], Codec::<()>::compact().recovering().retype::<Quote, ()>());
    assert_eq!(recovering.next().await.unwrap()??, quote(3));
    Ok(())
}
