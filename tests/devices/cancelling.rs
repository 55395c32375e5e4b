//! Reading and writing through embedded-io-async, with futures that are dropped at every chance.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use embedded_io::{Error as _, ErrorKind, ErrorType};
use gelasia::device::{Receiver, Sender};

use crate::checked;
use crate::port::Port;

/// Every other call never ends.
struct Halting {
    port: Port,
    is_ready: bool,
}

impl Halting {
    async fn turn(&mut self) -> &mut Port {
        self.is_ready = !self.is_ready;
        if !self.is_ready {
            std::future::pending::<()>().await;
        }
        &mut self.port
    }
}

impl ErrorType for Halting {
    type Error = ErrorKind;
}

impl embedded_io_async::Read for Halting {
    async fn read(&mut self, room: &mut [u8]) -> Result<usize, ErrorKind> {
        embedded_io::Read::read(self.turn().await, room)
    }
}

impl embedded_io_async::Write for Halting {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        embedded_io::Write::write(self.turn().await, bytes)
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        embedded_io::Write::flush(self.turn().await)
    }
}

/// `Send`, for executors with several threads.
fn poll_once<T>(future: impl Future<Output = T> + Send) -> Option<T> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

#[test]
fn a_cancelled_or_failed_read_loses_nothing() {
    let wire = [checked("one"), checked("two"), checked("cut")[..5].to_vec()].concat();
    for piece in 1..6 {
        let port = Port::new(&wire, piece).failing_after(1, ErrorKind::TimedOut);
        let (mut source, mut receiver) = (Halting { port, is_ready: false }, Receiver::new([0; 16]).checked());
        let polls = (0..200).filter_map(|_| poll_once(receiver.read_async::<String, _>(&mut source)));
        let items: Vec<_> = polls.map(|item| item.map(|item| item.map_err(|error| error.kind()))).take(5).collect();
        let [one, two] = ["one", "two"].map(|word| Some(Ok(word.to_owned())));
        assert_eq!(items, [Some(Err(ErrorKind::TimedOut)), one, two, Some(Err(ErrorKind::InvalidData)), None]);
    }
}

#[test]
fn a_cancelled_or_failed_flush_sends_each_byte_once() {
    for piece in 1..6 {
        let port = Port::new(&[], piece).failing_after(1, ErrorKind::TimedOut);
        let (mut destination, mut sender) = (Halting { port, is_ready: false }, Sender::new([0; 32]).checked());
        ["one", "two"].iter().for_each(|word| sender.queue(word).unwrap());
        let polls = (0..200).filter_map(|_| poll_once(sender.flush_async(&mut destination)));
        let outcomes: Vec<_> = polls.map(|outcome| outcome.map_err(|error| error.kind())).take(2).collect();
        assert_eq!(outcomes, [Err(ErrorKind::TimedOut), Ok(())]);
        assert_eq!(destination.port.bytes, [checked("one"), checked("two")].concat());
        assert_eq!(destination.port.flushes, 1);
    }
}
