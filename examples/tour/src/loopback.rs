//! Sends messages over a TCP connection in one mode, and counts the bytes that arrive.

use std::io::{BufWriter, Read};
use std::net::{TcpListener, TcpStream};
use std::thread;

use gelasia::{Options, options::Format};
use serde::{Serialize, de::DeserializeOwned};

use crate::Result;

pub trait Message: Serialize + DeserializeOwned + PartialEq + Sync {}

impl<T: Serialize + DeserializeOwned + PartialEq + Sync> Message for T {}

/// Fails unless every message arrives unchanged.
pub fn transfer<T: Message>(messages: &[T], options: &Options<impl Format>) -> Result<u64> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let (near, (far, _)) = (TcpStream::connect(listener.local_addr()?)?, listener.accept()?);
    thread::scope(|scope| {
        let sender = scope.spawn(|| send(near, messages, options));
        let received = receive(far, messages, options);
        match sender.join().map_err(|_| "the sender panicked")? {
            // An I/O error only says that the receiver gave up.
            Err(error) if error.kind() != gelasia::ErrorKind::Io => Err(error.into()),
            _ => received,
        }
    })
}

fn send<T: Message>(socket: TcpStream, messages: &[T], options: &Options<impl Format>) -> gelasia::Result<()> {
    let mut writer = options.writer(BufWriter::new(socket));
    messages.iter().try_for_each(|message| writer.write(message))?;
    writer.flush()
}

fn receive<T: Message>(socket: TcpStream, expected: &[T], options: &Options<impl Format>) -> Result<u64> {
    // What is left of the limit tells how much was read.
    let mut reader = options.reader::<_, T>(socket.take(u64::MAX));
    for (number, sent) in (1..).zip(expected) {
        if reader.next().transpose()?.as_ref() != Some(sent) {
            return Err(format!("message {number} did not arrive as it was sent").into());
        }
    }
    Ok(u64::MAX - reader.get_ref().limit())
}
