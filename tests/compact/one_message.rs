//! The functions that write one message to a writer and read one from a reader, in both formats.

use std::io::{self, Read};

use gelasia::{ErrorKind, Limits, Result, described};

use crate::check::fails;

struct Stalled(io::ErrorKind);

impl Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

#[test]
fn only_a_stall_before_the_first_byte_invites_a_retry() {
    fn check(message: &[u8], read: fn(&mut dyn Read) -> Result<String>) {
        for stall in [io::ErrorKind::WouldBlock, io::ErrorKind::TimedOut] {
            assert_eq!(io::Error::from(read(&mut Stalled(stall)).unwrap_err()).kind(), stall);
            for arrived in 1..message.len() {
                let error = fails(read(&mut message[..arrived].chain(Stalled(stall))), ErrorKind::Io, &["io::Reader"]);
                assert_eq!(io::Error::from(error).kind(), io::ErrorKind::Other);
            }
        }
        let reset = read(&mut message[..5].chain(Stalled(io::ErrorKind::ConnectionReset)));
        assert_eq!(io::Error::from(reset.unwrap_err()).kind(), io::ErrorKind::ConnectionReset);
    }
    let text = "x".repeat(200);
    check(&gelasia::to_vec(&text).unwrap(), |input| gelasia::from_reader(input));
    check(&described::to_vec(&text).unwrap(), |input| described::from_reader(input));
}

#[test]
fn a_writer_and_a_reader_can_have_the_same_limits() {
    let (limits, long) = (Limits::new().with_max_message_size(100), "x".repeat(100));
    let mut file = Vec::new();
    fails(gelasia::to_writer_with_limits(&mut file, &long, limits), ErrorKind::TooLarge, &["100"]);
    fails(described::to_writer_with_limits(&mut file, &long, limits), ErrorKind::TooLarge, &["100"]);
    gelasia::to_writer_with_limits(&mut file, "one", limits).unwrap();
    described::to_writer_with_limits(&mut file, "two", limits).unwrap();

    let mut input = &file[..];
    assert_eq!(gelasia::from_reader_with_limits::<_, String>(&mut input, limits).unwrap(), "one");
    assert_eq!(described::from_reader_with_limits::<_, String>(&mut input, limits).unwrap(), "two");
}
