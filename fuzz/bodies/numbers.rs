//! Numbers that nearly follow a prediction, through version 3, whole and then damaged.

use gelasia::{Limits, Options};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Clone, Copy, Default, PartialEq, Debug)]
struct Thing {
    id: u16,
    count: i64,
    place: f64,
    speed: f32,
}

type Frame = (Thing, Vec<Thing>, Vec<i64>, Vec<f32>);

/// Each pair of bytes disturbs a world that otherwise moves evenly, and gives a few messages.
pub fn run(data: &[u8]) {
    let options = Options::compressed().with_limits(Limits::new().with_max_expansion(1 << 12));
    let (mut sender, mut receiver) = (options.sender(), options.receiver());
    let mut things: Vec<_> =
        (0..6).map(|id| Thing { id: id * 97, count: i64::from(id) << 20, ..Thing::default() }).collect();
    let (mut scan, mut bytes) = (vec![0i64; 18], Vec::new());
    for (tick, pair) in data.chunks_exact(2).take(12).enumerate() {
        let (action, amount) = (pair[0], pair[1]);
        let (which, beam) = (usize::from(action >> 4) % things.len(), usize::from(amount) % scan.len());
        match action % 16 {
            0 => things[which].count = things[which].count.wrapping_add(1 << (amount % 64)),
            1 => things[which].place = f64::from(amount) / 100.0,
            2 => things[which].place = things[which].place.next_up(),
            3 => things[which].speed = f32::from(amount) / 7.0,
            4 => things[which].id = amount.into(),
            5 => things.rotate_left(which),
            6 if things.len() > 1 => _ = things.remove(which),
            7 => things.insert(which, Thing { id: amount.into(), ..things[which] }),
            8 => scan[beam] ^= 1 << (amount % 64),
            9 => scan.rotate_left(beam),
            10 => scan.resize(15 + usize::from(amount % 8), amount.into()),
            _ => {}
        }
        for turn in 0..3 {
            for thing in &mut things {
                (thing.count, thing.place) = (thing.count.wrapping_add(thing.id.into()), thing.place + 0.25);
            }
            let scaled = scan.iter().map(|&range| range as f32 / 100.0).collect();
            let frame: Frame = (things[(3 * tick + turn) % things.len()], things.clone(), scan.clone(), scaled);
            bytes.clear();
            sender.encode(&frame, &mut bytes).unwrap();
            if action % 16 == 11 {
                let (mut damaged, bit) = (bytes.clone(), (usize::from(amount) + 256 * which) % (8 * bytes.len()));
                damaged[bit / 8] ^= 1 << (bit % 8);
                // A plain stream need not notice, but it must return.
                _ = receiver.clone().decode::<IgnoredAny>(&damaged);
            }
            assert_eq!(receiver.decode::<Frame>(&bytes).unwrap(), frame);
        }
    }
}
