use futures::{SinkExt, StreamExt};
use gelasia::codec::Datagrams;
use gelasia::{ErrorKind, Options};
use serde_bytes::ByteBuf;
use tokio::net::UdpSocket;
use tokio_util::codec::{Decoder, Encoder};
use tokio_util::udp::UdpFramed;

use crate::{all_described, frames, line};

fn noise(len: u32) -> ByteBuf {
    ByteBuf::from(Vec::from_iter(
        (0..len).map(|at| (u64::from(at).pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8),
    ))
}

async fn goes_on<const DESCRIBED: bool>(codec: Datagrams<ByteBuf, ByteBuf, DESCRIBED>) {
    let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let address = socket.local_addr().unwrap();
    let mut socket = UdpFramed::new(socket, codec);

    socket.get_ref().send_to(&[0; 1200], address).await.unwrap();
    assert_eq!(socket.send((noise(65_508), address)).await.unwrap_err().kind(), ErrorKind::TooLarge);
    socket.send((noise(9), address)).await.unwrap();
    assert!(socket.next().await.unwrap().is_err());
    assert_eq!(socket.next().await.unwrap().unwrap().0, noise(9));
}

#[tokio::test]
async fn a_socket_goes_on_after_a_foreign_datagram_and_a_message_that_is_too_large() {
    goes_on(Options::compact().datagrams()).await;
    goes_on(Options::compact().checked().datagrams()).await;
    for options in all_described() {
        goes_on(options.datagrams()).await;
    }
}

#[test]
fn the_largest_datagram_counts_the_envelope() {
    for (options, room) in [(Options::compact(), 65_507), (Options::compact().checked(), 65_499)] {
        for len in 65_490..65_510 {
            let fits = gelasia::serialized_size(&noise(len)).unwrap() <= room;
            assert_eq!(options.datagrams::<(), _>().encode(noise(len), &mut Default::default()).is_ok(), fits);
        }
    }
}

#[test]
fn each_datagram_stands_alone() {
    for options in all_described() {
        let mut codec = options.datagrams::<String, String>();
        let datagram = |order| {
            let mut datagram = bytes::BytesMut::new();
            codec.encode(line(order), &mut datagram).map(|()| datagram).unwrap()
        };
        let sent: Vec<_> = (0..5).map(datagram).collect();
        for order in [4, 1, 1, 3] {
            assert_eq!(codec.decode(&mut sent[order].clone()).unwrap(), Some(line(order as u32)));
        }

        let stream = frames(&options, 0..2);
        assert_eq!(codec.decode(&mut stream[0][..].into()).unwrap(), Some(line(0)));
        for bad in [&stream[1], &stream.concat(), &stream[0][..4].to_vec()] {
            let mut bad = bad[..].into();
            assert!(codec.decode(&mut bad).is_err());
            assert_eq!(codec.decode_eof(&mut bad).unwrap(), None);
        }
    }
}
