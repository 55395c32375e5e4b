//! A tarpc service over loopback TCP: `cargo run --example tarpc`.
//!
//! `Framed` with a codec is a tarpc transport as it stands. Use the described format: tarpc 0.38 writes the kind of
//! a `ServerError` as an `i32` and reads it as a `u32`, which the compact format cannot bridge. The tests at the end
//! show what happens in each.

use std::error::Error;

use futures::StreamExt;
use gelasia::Options;
use serde::{Deserialize, Serialize};
use tarpc::client::{self, RpcError};
use tarpc::context::{self, Context};
use tarpc::server::{BaseChannel, Channel};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Refusal {
    ByZero { dividend: u64 },
}

#[tarpc::service]
trait Arithmetic {
    async fn divide(dividend: u64, divisor: u64) -> std::result::Result<u64, Refusal>;
}

#[derive(Clone)]
struct Server;

impl Arithmetic for Server {
    async fn divide(self, _: Context, dividend: u64, divisor: u64) -> std::result::Result<u64, Refusal> {
        dividend.checked_div(divisor).ok_or(Refusal::ByZero { dividend })
    }
}

/// The two ends of a new connection.
async fn connection() -> Result<(TcpStream, TcpStream)> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (near, (far, _)) = tokio::try_join!(TcpStream::connect(listener.local_addr()?), listener.accept())?;
    near.set_nodelay(true)?;
    far.set_nodelay(true)?;
    Ok((near, far))
}

/// Starts a server that works on so many requests at once and turns the rest away, and returns its client.
async fn start(capacity: usize) -> Result<ArithmeticClient> {
    let (near, far) = connection().await?;

    let channel =
        BaseChannel::with_defaults(Framed::new(far, Options::described().codec())).max_concurrent_requests(capacity);
    tokio::spawn(channel.execute(Server.serve()).for_each_concurrent(None, |reply| reply));

    Ok(ArithmeticClient::new(client::Config::default(), Framed::new(near, Options::described().codec())).spawn())
}

#[tokio::main]
async fn main() -> Result<()> {
    let client = start(16).await?;
    let quotient = client.divide(context::current(), 84, 2).await?;
    println!("84 / 2: {quotient:?}");
    assert_eq!(quotient, Ok(42));

    let refusal = client.divide(context::current(), 84, 0).await?;
    println!("84 / 0: {refusal:?}");
    assert_eq!(refusal, Err(Refusal::ByZero { dividend: 84 }));

    // This error comes from tarpc itself, and carries an `io::ErrorKind`.
    let throttled = start(0).await?.divide(context::current(), 84, 2).await;
    println!("from a server with no capacity: {throttled:?}");
    assert!(matches!(throttled, Err(RpcError::Server(error)) if error.kind == std::io::ErrorKind::WouldBlock));
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{self, *};

    use tarpc::ServerError;

    use super::*;

    /// Every kind that tarpc gives a number.
    #[rustfmt::skip]
    const KINDS: [ErrorKind; 18] = [
        NotFound, PermissionDenied, ConnectionRefused, ConnectionReset, ConnectionAborted, NotConnected, AddrInUse,
        AddrNotAvailable, BrokenPipe, AlreadyExists, WouldBlock, InvalidInput, InvalidData, TimedOut, WriteZero,
        Interrupted, Other, UnexpectedEof,
    ];

    fn server_errors() -> impl Iterator<Item = ServerError> {
        KINDS.into_iter().flat_map(|kind| (0..300).map(move |len| ServerError::new(kind, "x".repeat(len))))
    }

    #[test]
    fn the_example_runs() {
        main().unwrap();
    }

    #[tokio::test]
    async fn concurrent_calls_get_their_own_replies() {
        let client = start(1000).await.unwrap();
        let calls = (0..500).map(|n| client.divide(context::current(), n * n, n % 7));
        for (n, reply) in (0u64..).zip(futures::future::join_all(calls).await) {
            assert_eq!(reply.unwrap(), (n * n).checked_div(n % 7).ok_or(Refusal::ByZero { dividend: n * n }));
        }
    }

    #[test]
    fn the_described_format_keeps_every_server_error() {
        for error in server_errors() {
            let bytes = gelasia::described::to_vec(&error).unwrap();
            assert_eq!(gelasia::described::from_slice::<ServerError>(&bytes).unwrap(), error);
        }
    }

    /// The sign bit shifts all that follows. That is nearly always noticed, but the bits can happen to make sense.
    #[test]
    fn the_compact_format_keeps_no_server_error() {
        let round_trip = |error| {
            let sent = tarpc::Response::<()> { request_id: 1, message: Err(error) };
            let read = gelasia::from_slice::<tarpc::Response<()>>(&gelasia::to_vec(&sent).unwrap());
            read.ok().map(|read| read.message.unwrap_err())
        };
        for error in server_errors() {
            let read = round_trip(error.clone());
            assert!(read.is_none() || error.detail.is_empty(), "{error:?} was read as {read:?}");
            assert_ne!(read, Some(error));
        }
        assert_eq!(round_trip(ServerError::new(BrokenPipe, String::new())).unwrap().kind, PermissionDenied);
    }

    #[tokio::test]
    async fn the_compact_format_carries_replies_until_the_first_server_error() {
        async fn start_compact(capacity: usize) -> ArithmeticClient {
            let (near, far) = connection().await.unwrap();
            let channel = BaseChannel::with_defaults(Framed::new(far, Options::compact().codec()))
                .max_concurrent_requests(capacity);
            tokio::spawn(channel.execute(Server.serve()).for_each_concurrent(None, |reply| reply));
            ArithmeticClient::new(client::Config::default(), Framed::new(near, Options::compact().codec())).spawn()
        }

        let client = start_compact(16).await;
        assert_eq!(client.divide(context::current(), 84, 2).await.unwrap(), Ok(42));
        assert_eq!(client.divide(context::current(), 84, 0).await.unwrap(), Err(Refusal::ByZero { dividend: 84 }));

        let throttled = start_compact(0).await.divide(context::current(), 84, 2).await;
        assert!(matches!(throttled, Err(RpcError::Channel(_))), "{throttled:?}");
    }
}
