//! The worked example of version 3 in docs/described-format.md.

use crate::assert_holds;
use crate::modes::Mode;
use crate::tree::{Tree, number};
use crate::twin::Twin;

#[test]
fn two_things_take_turns() {
    let messages: [&[u8]; 4] = [
        &[0x0c, 0xf8, 0x47, 0x03, 0x40, 0xf0, 0x40, 0x0d, 0xb3, 0xb0, 0x86, 0xe1, 0xcb],
        &[0x03, 0x80, 0xcd, 0x2a],
        &[0x02, 0x00, 0x0b],
        &[0x01, 0x38],
    ];
    let pairs = [[1, 10], [2, 40], [1, 11], [2, 40]].map(|pair| Tree::Seq(pair.map(number).into()));
    assert_holds(&Mode::Version3, &messages.concat(), &pairs, &mut Twin::default());
}
