//! Streams a flock to a page over a WebSocket. In `bindings/js`:  npm run example [PORT]

mod flock;

use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tungstenite::handshake::derive_accept_key;
use tungstenite::protocol::Role;
use tungstenite::{Message, WebSocket};

use crate::flock::{Flock, Frame};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const TICK: Duration = Duration::from_millis(33);

static WATCHERS: Mutex<Vec<mpsc::SyncSender<Arc<Frame>>>> = Mutex::new(Vec::new());

fn main() -> Result {
    let port: u16 = std::env::args().nth(1).map_or(Ok(8080), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).map_err(|error| format!("port {port}: {error}"))?;
    println!("Open http://{}/", listener.local_addr()?);
    thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            // A page that goes away is no news.
            thread::spawn(move || _ = answer(socket));
        }
    });
    let mut flock = Flock::new(300);
    loop {
        let (start, frame) = (Instant::now(), Arc::new(flock.step()));
        // A slow page misses frames before they are encoded, so its stream stays whole.
        let has_left = |sent| matches!(sent, Err(mpsc::TrySendError::Disconnected(_)));
        WATCHERS.lock()?.retain(|watcher| !has_left(watcher.try_send(Arc::clone(&frame))));
        thread::sleep(TICK.saturating_sub(start.elapsed()));
    }
}

/// Each connection has a sender of its own, as the page has a new decoder for it.
fn stream(mut socket: WebSocket<TcpStream>) -> Result {
    let (watcher, frames) = mpsc::sync_channel(2);
    WATCHERS.lock()?.push(watcher);
    let mut sender = gelasia::Options::compressed().sender();
    for frame in frames {
        let mut message = Vec::new();
        sender.encode(&*frame, &mut message)?;
        socket.send(Message::binary(message))?;
    }
    Ok(())
}

/// Just enough HTTP for the page, the package and the WebSocket, on loopback.
fn answer(mut socket: TcpStream) -> Result {
    socket.set_nodelay(true)?;
    let lines = BufReader::new(&socket).lines().map_while(|line| line.ok().filter(|line| !line.is_empty()));
    let head: Vec<String> = lines.take(100).collect();
    let mut fields = head.iter().filter_map(|line| line.split_once(':'));
    if let Some((_, key)) = fields.find(|(name, _)| name.eq_ignore_ascii_case("sec-websocket-key")) {
        let accept = derive_accept_key(key.trim().as_bytes());
        write!(
            socket,
            "HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Accept: {accept}\r\n\r\n"
        )?;
        return stream(WebSocket::from_raw_socket(socket, Role::Server, None));
    }
    let path = head.first().and_then(|line| line.split([' ', '?']).nth(1)).ok_or("no request")?;
    let (status, (kind, body)) =
        file(path).map_or(("404 Not Found", ("text/plain", Vec::new())), |file| ("200 OK", file));
    write!(
        socket,
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    )?;
    Ok(socket.write_all(&body)?)
}

fn file(path: &str) -> Option<(&'static str, Vec<u8>)> {
    let path = if path == "/" { "/index.html" } else { path };
    let (folder, name) = path.strip_prefix("/gelasia").map_or(("page", path), |name| ("../dist", name));
    let kind = match name.rsplit_once('.')?.1 {
        _ if name.contains("..") || !name.starts_with('/') => return None,
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript",
        "wasm" => "application/wasm",
        _ => return None,
    };
    Some((kind, fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("{folder}{name}"))).ok()?))
}
