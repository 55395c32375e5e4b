//! Streams typed messages from a tokio client to a server on loopback, and checks that they arrive unchanged.
//!
//! ```text
//! cargo run --release --example stream            # made-up sensor readings
//! cargo run --release --example stream -- FILE    # the lines of a file
//! ```

use std::error::Error;
use std::path::Path;
use std::pin::Pin;
use std::process::ExitCode;
use std::task::{Context, Poll};
use std::time::Instant;
use std::{env, fs, io};

use futures::{SinkExt, TryStreamExt};
use gelasia::Options;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncRead, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::{FramedRead, FramedWrite};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const USAGE: &str = "usage: cargo run --release --example stream [-- FILE]";

#[derive(PartialEq, Serialize, Deserialize)]
struct Reading {
    sequence: u32,
    sensor: String,
    celsius: f32,
    battery_percent: u8,
    fault: Option<Fault>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Fault {
    Stuck,
    Drift { millikelvin: i32 },
}

fn reading(sequence: u32) -> Reading {
    Reading {
        sequence,
        sensor: format!("hall-{}", sequence % 40),
        celsius: 18.0 + (sequence % 97) as f32 / 8.0,
        battery_percent: 100 - (sequence / 20_000 % 100) as u8,
        fault: match sequence % 50 {
            0 => Some(Fault::Stuck),
            1 => Some(Fault::Drift { millikelvin: (sequence % 601) as i32 - 300 }),
            _ => None,
        },
    }
}

/// A line keeps its ending, so the messages add up to the whole file.
#[derive(PartialEq, Serialize, Deserialize)]
enum Line {
    Text(String),
    /// A line that is not UTF-8.
    Bytes(Vec<u8>),
}

fn lines(path: &Path) -> Result<Vec<Line>> {
    let contents = fs::read(path).map_err(|cause| format!("cannot read {path:?}: {cause}"))?;
    let line =
        |bytes: &[u8]| str::from_utf8(bytes).map_or_else(|_| Line::Bytes(bytes.into()), |text| Line::Text(text.into()));
    Ok(contents.split_inclusive(|&byte| byte == b'\n').map(line).collect())
}

async fn send<T: Serialize>(socket: TcpStream, messages: &[T]) -> Result<()> {
    let mut sink = FramedWrite::new(socket, Options::compact().codec::<(), &T>());
    for message in messages {
        // `feed` gathers messages into large writes, where `send` would flush each.
        sink.feed(message).await?;
    }
    Ok(sink.close().await?)
}

/// Returns the number of bytes that came off the socket.
async fn receive<T: DeserializeOwned + PartialEq>(listener: TcpListener, expected: &[T]) -> Result<usize> {
    let (socket, _) = listener.accept().await?;
    let mut stream = FramedRead::new(Metered { socket, bytes: 0 }, Options::compact().codec::<T, ()>());
    let mut count = 0;
    while let Some(message) = stream.try_next().await? {
        if expected.get(count) != Some(&message) {
            return Err(format!("message {} is not the one that was sent", count + 1).into());
        }
        count += 1;
    }
    if count < expected.len() {
        return Err(format!("only {count} of {} messages arrived", expected.len()).into());
    }
    Ok(stream.get_ref().bytes)
}

/// Counts the bytes that are read.
struct Metered {
    socket: TcpStream,
    bytes: usize,
}

impl AsyncRead for Metered {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let poll = Pin::new(&mut self.socket).poll_read(context, buffer);
        self.bytes += buffer.filled().len() - before;
        poll
    }
}

async fn stream<T: Serialize + DeserializeOwned + PartialEq>(messages: &[T]) -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let socket = TcpStream::connect(listener.local_addr()?).await?;
    let start = Instant::now();
    let ((), wire_bytes) = tokio::try_join!(send(socket, messages), receive(listener, messages))?;
    let seconds = start.elapsed().as_secs_f64();

    let mut json_bytes = 0;
    for message in messages {
        json_bytes += serde_json::to_vec(message)?.len() + 1;
    }
    println!("messages  {}, all unchanged", messages.len());
    if messages.is_empty() {
        return Ok(());
    }
    println!("wire      {wire_bytes} bytes, {:.0}% of JSON", 100.0 * wire_bytes as f64 / json_bytes as f64);
    println!("JSON      {json_bytes} bytes, one message a line");
    let (rate, megabytes) = (messages.len() as f64 / seconds, wire_bytes as f64 / 1e6 / seconds);
    println!("rate      {rate:.0} messages/s, {megabytes:.1} MB/s, both ends on one thread");
    Ok(())
}

async fn run() -> Result<()> {
    match &Vec::from_iter(env::args_os().skip(1))[..] {
        [] => stream(&Vec::from_iter((0..1_000_000).map(reading))).await,
        [flag] if flag == "-h" || flag == "--help" => {
            println!("{USAGE}");
            Ok(())
        }
        [path] => stream(&lines(path.as_ref())?).await,
        _ => Err(format!("expected at most one file\n{USAGE}").into()),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
