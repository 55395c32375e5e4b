//! Sends messages over a TCP connection in one mode, and counts the bytes that arrive.

use std::io::{BufWriter, Read};
use std::net::{TcpListener, TcpStream};
use std::thread;

use gelasia::described::Dictionary;
use gelasia::io::{Reader, Writer};
use serde::{Serialize, de::DeserializeOwned};

use crate::Result;

pub trait Message: Serialize + DeserializeOwned + PartialEq + Sync {}

impl<T: Serialize + DeserializeOwned + PartialEq + Sync> Message for T {}

#[derive(Clone, Copy)]
pub enum Mode<'a> {
    Compact,
    Described,
    Compressed,
    DescribedAlone,
    DictionaryAlone(&'a Dictionary),
}

/// Fails unless every message arrives unchanged.
pub fn transfer<T: Message>(messages: &[T], mode: Mode<'_>) -> Result<u64> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let (near, (far, _)) = (TcpStream::connect(listener.local_addr()?)?, listener.accept()?);
    thread::scope(|scope| {
        let sender = scope.spawn(|| send(near, messages, mode));
        let received = receive(far, messages, mode);
        match sender.join().map_err(|_| "the sender panicked")? {
            // An I/O error only says that the receiver gave up.
            Err(error) if error.kind() != gelasia::ErrorKind::Io => Err(error.into()),
            _ => received,
        }
    })
}

fn send<T: Message>(socket: TcpStream, messages: &[T], mode: Mode<'_>) -> gelasia::Result<()> {
    let socket = BufWriter::new(socket);
    let mut writer = match mode {
        Mode::Compact => Writer::new(socket),
        Mode::Described => Writer::described(socket),
        Mode::Compressed => Writer::described(socket).compressed(),
        Mode::DescribedAlone => Writer::described(socket).with_restart_interval(1),
        Mode::DictionaryAlone(dictionary) => {
            Writer::described(socket).with_dictionary(dictionary).with_restart_interval(1)
        }
    };
    messages.iter().try_for_each(|message| writer.write(message))?;
    writer.flush()
}

fn receive<T: Message>(socket: TcpStream, expected: &[T], mode: Mode<'_>) -> Result<u64> {
    // What is left of the limit tells how much was read.
    let socket = socket.take(u64::MAX);
    let mut reader: Reader<_, T> = match mode {
        Mode::Compact => Reader::new(socket),
        Mode::DictionaryAlone(dictionary) => Reader::described(socket).with_dictionary(dictionary),
        _ => Reader::described(socket),
    };
    for (number, sent) in (1..).zip(expected) {
        if reader.next().transpose()?.as_ref() != Some(sent) {
            return Err(format!("message {number} did not arrive as it was sent").into());
        }
    }
    Ok(u64::MAX - reader.get_ref().limit())
}
