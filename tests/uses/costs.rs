//! What an idle stream and a busy one ask of the allocator.

use bytes::BytesMut;
use gelasia::{Codec, RawCodec};
use tokio_util::codec::{Decoder, Encoder};

use crate::allocator::measure;
use crate::kinds::KINDS;

#[test]
fn an_unused_end_is_small_and_allocates_nothing() {
    for kind in KINDS {
        let (_, usage) = measure(|| (kind.codec::<u8, u8>().clone().recovering(), kind.sender(), kind.receiver()));
        assert_eq!(usage.allocations, 0);
    }
    assert!(size_of::<Codec<u8>>() < 1024 && size_of::<RawCodec>() < 1024, "{}", size_of::<Codec<u8>>());
}

#[test]
fn a_warm_stream_allocates_nothing_for_a_message() {
    type Reading = (u32, f64, Option<bool>);
    for kind in KINDS {
        let (mut sender, mut receiver, mut frame) = (kind.sender(), kind.receiver(), Vec::new());
        let (mut codec, mut wire) = (kind.codec::<Reading, Reading>().recovering(), BytesMut::new());
        let mut writer = kind.writer(std::io::sink());
        let mut pass = |count: u32| {
            let reading = (count, f64::from(count % 64) / 4.0, count.is_multiple_of(3).then_some(true));
            frame.clear();
            sender.encode(&reading, &mut frame).unwrap();
            assert_eq!(receiver.decode::<Reading>(&frame).unwrap(), reading);
            codec.encode(reading, &mut wire).unwrap();
            assert_eq!(codec.decode(&mut wire).unwrap().unwrap().unwrap(), reading);
            writer.write(&reading).unwrap();
        };
        (0..1000).for_each(&mut pass);
        let ((), usage) = measure(|| (1000..2000).for_each(&mut pass));
        assert_eq!(usage.allocations, 0, "{kind:?}");
    }
}
