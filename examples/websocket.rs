//! A described stream over a real WebSocket on loopback: `cargo run --example websocket`.
//!
//! Each WebSocket message is one frame of the stream, so names are spelled once for the whole connection.

use std::error::Error;

use futures::{SinkExt, StreamExt};
use gelasia::{Limits, Options};
use serde::{Deserialize, Serialize};
use tokio::net::{TcpListener, TcpStream};
use tokio_tungstenite::tungstenite::Message;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const TRADES: u64 = 1000;

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Trade {
    id: u64,
    symbol: String,
    cents: u64,
}

fn trade(id: u64) -> Trade {
    Trade { id, symbol: ["ACME", "INITECH"][id as usize % 2].into(), cents: 10_000 + id % 17 }
}

async fn serve(listener: TcpListener) -> Result<()> {
    let mut socket = tokio_tungstenite::accept_async(listener.accept().await?.0).await?;
    let mut sender = Options::described().sender();
    for id in 0..TRADES {
        let mut frame = Vec::new();
        sender.encode(&trade(id), &mut frame)?;
        socket.feed(Message::binary(frame)).await?;
    }
    Ok(socket.close(None).await?)
}

/// Gives the number of bytes received.
async fn listen(stream: TcpStream) -> Result<usize> {
    let (mut socket, _) = tokio_tungstenite::client_async(format!("ws://{}", stream.peer_addr()?), stream).await?;
    let mut receiver = Options::described().with_limits(Limits::untrusted(4096)).receiver();
    let (mut count, mut bytes) = (0, 0);
    while let Some(message) = socket.next().await {
        match message? {
            Message::Binary(frame) => {
                assert_eq!(receiver.decode::<Trade>(&frame)?, trade(count));
                (count, bytes) = (count + 1, bytes + frame.len());
            }
            Message::Close(_) => break,
            _ => {}
        }
    }
    assert_eq!(count, TRADES);
    Ok(bytes)
}

#[tokio::main]
async fn main() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let stream = TcpStream::connect(listener.local_addr()?).await?;
    let ((), bytes) = tokio::try_join!(serve(listener), listen(stream))?;

    let alone = (0..TRADES).map(|id| gelasia::described::to_vec(&trade(id)).map(|message| message.len()));
    let alone = alone.sum::<gelasia::Result<usize>>()?;
    println!("{TRADES} trades took {bytes} bytes, and would take {alone} as messages that stand alone");
    assert!(bytes < alone / 4);
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
