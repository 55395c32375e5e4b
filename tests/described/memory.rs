//! What a connection holds.

use std::collections::BTreeMap;
use std::time::Instant;

use bytes::BytesMut;
use gelasia::Codec;
use serde::Serialize;
use serde::de::IgnoredAny;
use tokio_util::codec::{Decoder, Encoder};

use crate::allocator::measure;
use crate::tree::{Tree, text};

/// The bounds in docs/described.md.
const SENDING: isize = 1600 << 10;
const RECEIVING: isize = 1200 << 10;

#[test]
fn an_idle_codec_is_small() {
    let (codec, usage) = measure(|| Codec::<String>::described().checked());
    assert_eq!(usage.allocations, 0);
    assert!(size_of_val(&codec) < 1024, "{}", size_of_val(&codec));
}

#[test]
fn a_codec_that_has_learned_a_small_type_is_small() {
    let mut buffer = BytesMut::with_capacity(1000);
    let message = crate::attributes::Point { x: 1, y: Some(2) };
    let (_codec, usage) = measure(|| {
        let mut codec = Codec::<IgnoredAny, _>::described();
        codec.encode(&message, &mut buffer).unwrap();
        codec.decode(&mut buffer).unwrap().unwrap();
        codec
    });
    assert!(usage.retained < 6 << 10, "{usage:?}");
}

#[test]
fn values_that_fill_every_table_stay_within_the_bounds() {
    let name = |index: usize| format!("{index:64}");
    let wide = |round: usize, count: usize| {
        let words = |field: usize| Tree::Str(format!("{round} {field:27}"));
        Tree::Struct("Wide", (0..count).map(|field| (name(field), words(field))).collect())
    };
    // A list of strings keeps its room, so each of many fields gets a long one in turn.
    let long_list = |field| {
        let entries = (0..16_000).map(|index| (name(field), text(format!("{:31}", index / 2))));
        Tree::Struct("Wide", entries.collect())
    };
    let mut trees = vec![crate::golden::many_variants()];
    trees.extend((0..5).map(|round| wide(round, 4100)).chain((0..12).map(long_list)).chain([wide(9, 4100)]));
    // A tree keeps its names for ever the first time it is written, which is not the codec's doing.
    trees.iter().for_each(|tree| drop(gelasia::described::to_vec(tree)));

    let (mut sender, mut receiver) = (Codec::<(), &Tree>::described(), Codec::<IgnoredAny, ()>::described());
    let (mut sending, mut receiving) = (0, 0);
    for tree in &trees {
        let (message, usage) = measure(|| {
            let mut buffer = BytesMut::new();
            sender.encode(tree, &mut buffer).unwrap();
            buffer.to_vec()
        });
        sending += usage.retained - message.capacity() as isize;
        receiving += measure(|| receiver.decode(&mut BytesMut::from(&message[..])).unwrap().unwrap()).1.retained;
        assert!(sending <= SENDING && receiving <= RECEIVING, "{sending} {receiving}");
    }
    assert!(sending > SENDING * 3 / 4 && receiving > RECEIVING * 3 / 4, "{sending} {receiving}");
}

/// Sends messages with ever-new keys and strings, and returns the messages a second of each tenth.
fn ever_new(count: u64) -> Vec<f64> {
    #[derive(Serialize)]
    struct Event {
        id: u64,
        /// Each key and string comes twice, so that remembering it always looks worthwhile.
        labels: [BTreeMap<String, String>; 2],
    }
    let (rates, usage) = measure(|| {
        let (mut codec, mut buffer) = (Codec::<IgnoredAny, Event>::described(), BytesMut::new());
        let tenth = |tenth| {
            let start = Instant::now();
            for id in tenth * count / 10..(tenth + 1) * count / 10 {
                let labels = BTreeMap::from([(format!("key-{id:08}"), format!("value-{id:08}"))]);
                codec.encode(Event { id, labels: [labels.clone(), labels] }, &mut buffer).unwrap();
                assert!(buffer.len() < 100, "message {id} takes {} bytes", buffer.len());
                codec.decode(&mut buffer).unwrap().unwrap();
            }
            (count / 10) as f64 / start.elapsed().as_secs_f64()
        };
        (0..10).map(tenth).collect()
    });
    println!("peak: {} bytes", usage.peak);
    assert!(usage.peak as isize <= SENDING + RECEIVING, "{usage:?}");
    rates
}

#[test]
fn ever_new_keys_and_strings_stay_within_the_bounds() {
    ever_new(60_000);
}

#[test]
#[ignore = "long: cargo test --release --test described ten_million -- --ignored --nocapture"]
fn ten_million_messages() {
    println!("messages a second, by million: {:.0?}", ever_new(10_000_000));
}
