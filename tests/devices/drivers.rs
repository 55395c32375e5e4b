//! Reading and writing through embedded-io.

use embedded_io::Error as _;
use embedded_io::ErrorKind::{ConnectionReset, InvalidData, TimedOut, WriteZero};
use gelasia::device::{LinkError, Receiver, Sender};
use gelasia::{ErrorKind, Limits};

use crate::port::Port;
use crate::{allocator, checked, plain};

const WORDS: [&str; 4] = ["one", "", "a rather longer one", "four"];

#[test]
fn both_ends_agree_with_the_slice_functions_and_allocate_nothing() {
    for piece in [1, 2, 5, 100] {
        let ends = [
            (Sender::new([0; 70]), Receiver::new([0; 30]), WORDS.map(plain)),
            (Sender::new([0; 70]).checked(), Receiver::new([0; 30]).checked(), WORDS.map(checked)),
        ];
        for (mut sender, mut receiver, frames) in ends {
            let (mut port, wire) = (Port::new(&[], piece), frames.concat());
            port.bytes.reserve(wire.len());
            let ((), usage) = allocator::measure(|| {
                WORDS.iter().for_each(|word| sender.queue(word).unwrap());
                sender.flush(&mut port).unwrap();
                assert_eq!(port.bytes, wire);
                WORDS.iter().for_each(|&word| assert_eq!(receiver.read(&mut port).unwrap().ok(), Some(word)));
                assert!(receiver.read::<&str, _>(&mut port).is_none());
            });
            assert_eq!((usage.allocations, port.flushes), (0, 1));
        }
    }
}

#[test]
fn a_failed_read_keeps_its_kind_and_loses_nothing() {
    let wire = plain("patience");
    for calls in 0..wire.len() {
        let (mut receiver, mut port) = (Receiver::new([0; 16]), Port::new(&wire, 1).failing_after(calls, TimedOut));
        let error = receiver.read::<&str, _>(&mut port).unwrap().unwrap_err();
        assert!(matches!(error, LinkError::Io(TimedOut)));
        assert_eq!((error.kind(), error.to_string()), (TimedOut, TimedOut.to_string()));
        assert_eq!(receiver.read(&mut port).unwrap().ok(), Some("patience"));
    }
}

#[test]
fn an_overrun_costs_a_checked_link_one_message_and_misleads_a_plain_one() {
    let overrun = |frames: [Vec<u8>; 3], mut receiver: Receiver<[u8; 30]>| {
        let mut wire = frames.concat();
        let lost = frames[0].len() - 1;
        wire.remove(lost);
        let (mut port, mut values) = (Port::new(&wire, 1).failing_after(lost, InvalidData), Vec::new());
        while let Some(item) = receiver.read::<f32, _>(&mut port) {
            values.extend(item.ok());
        }
        values
    };
    let sent = [1.5f32, 2.5, 3.5];
    assert_eq!(overrun(sent.map(checked), Receiver::new([0; 30]).checked()), sent[1..]);
    assert!(overrun(sent.map(plain), Receiver::new([0; 30])).iter().any(|value| !sent.contains(value)));
}

#[test]
fn a_message_that_has_arrived_is_given_without_another_read() {
    let mut port = Port::new(&[plain(1u8), plain(2u8)].concat(), 100).failing_after(1, ConnectionReset);
    let mut receiver = Receiver::new([0; 16]);
    let items = [(); 3].map(|()| receiver.read(&mut port).unwrap().map_err(|error| error.kind()));
    assert_eq!(items, [Ok(1u8), Ok(2), Err(ConnectionReset)]);
}

#[test]
fn an_end_inside_a_message_is_reported_once_and_a_checked_link_can_go_on() {
    let (mut receiver, mut port) = (Receiver::new([0; 32]).checked(), Port::new(&checked("cut short")[..12], 5));
    let error = receiver.read::<&str, _>(&mut port).unwrap().unwrap_err();
    assert!(matches!(&error, LinkError::Message(error) if error.kind() == ErrorKind::Truncated), "{error:?}");
    assert_eq!(error.kind(), InvalidData);
    assert!(receiver.read::<&str, _>(&mut port).is_none());
    port.bytes.extend(checked("back again"));
    assert_eq!(receiver.read(&mut port).unwrap().ok(), Some("back again"));
}

#[test]
fn a_plain_stream_of_garbage_comes_to_an_end() {
    let (mut receiver, mut port) = (Receiver::new([0; 16]), Port::new(&[0xff; 40], 10));
    let items = std::iter::from_fn(|| receiver.read::<u8, _>(&mut port)).take(100);
    assert_eq!(items.map(|item| item.unwrap_err().kind()).collect::<Vec<_>>(), [InvalidData; 4]);
}

#[test]
fn a_failed_write_goes_on_from_the_same_byte() {
    let (first, second) = (plain("first"), plain("second"));
    // The last failure is that of the driver's flush.
    for calls in 0..=first.len() {
        let mut sender = Sender::new(vec![0; first.len() - calls + second.len().max(calls)]);
        let mut port = Port::new(&[], 1).failing_after(calls, TimedOut);
        sender.queue("first").unwrap();
        assert_eq!(sender.flush(&mut port).unwrap_err().kind(), TimedOut);
        sender.queue("second").unwrap();
        sender.flush(&mut port).unwrap();
        assert_eq!(port.bytes, [&first[..], &second].concat());
    }
}

#[test]
fn a_refused_message_leaves_the_queue_as_it_was() {
    let mut sender = Sender::new([0; 12]).with_limits(Limits::new().with_max_depth(1));
    sender.queue("kept").unwrap();
    assert_eq!(sender.queue("no room").unwrap_err().kind(), ErrorKind::BufferFull);
    assert_eq!(sender.queue(&[[1u8]]).unwrap_err().kind(), ErrorKind::TooDeep);
    let mut port = Port::new(&[], 100);
    sender.flush(&mut port).unwrap();
    assert_eq!(port.bytes, plain("kept"));
}

#[test]
fn a_driver_that_takes_nothing_is_an_error_and_a_reset_drops_the_queue() {
    let mut sender = Sender::new([0; 16]);
    sender.queue("stale").unwrap();
    assert_eq!(sender.flush(&mut Port::new(&[], 0)).unwrap_err().kind(), WriteZero);
    sender.reset();
    sender.queue("new").unwrap();
    let mut port = Port::new(&[], 100);
    sender.flush(&mut port).unwrap();
    assert_eq!(port.bytes, plain("new"));
}
