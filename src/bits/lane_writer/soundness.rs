//! Safe calls that no format makes, which must do no harm either. CI runs these under AddressSanitizer too.

#![allow(unsafe_code, reason = "one test calls the store directly")]

use alloc::vec::Vec;
use core::ptr;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::window::Window;
use super::{LaneWriter, Lead, Store};
use crate::bits::BitSink;

const LEAD: Lead = Lead { envelope: 0, header_len: |_| 1 };

#[test]
fn a_huge_count_does_not_wrap_at_a_high_address() {
    let mut scratch = [0; 256];
    let mut writer = LaneWriter::new(Store::discarding(&mut scratch), LEAD, 1000);
    // Where a kernel has its buffers.
    writer.window.front = ptr::without_provenance_mut(usize::MAX - 4096);
    writer.window.back = writer.window.front.wrapping_add(63);
    assert_eq!(writer.put_fixed(1 << 20, 8, || panic!("there is no room for the numbers")).unwrap(), 0);
}

#[test]
fn a_panic_in_growing_leaves_the_buffer_as_it_was() {
    fn fail_to_grow(mut store: Store<'_>) {
        // SAFETY: a new store has 128 free bytes, of which these initialize the 16 that are kept.
        let grown = catch_unwind(AssertUnwindSafe(|| unsafe {
            store.spare().cast::<u8>().write_bytes(7, 16);
            store.grow(16, usize::MAX);
        }));
        assert!(grown.is_err());
    }
    let (mut vector, mut bytes) = (Vec::from(*b"kept"), bytes::BytesMut::from("kept"));
    fail_to_grow((&mut vector).into());
    fail_to_grow((&mut bytes).into());
    assert_eq!((&vector[..], &bytes[..]), (&b"kept"[..], &b"kept"[..]));
}

#[test]
fn a_code_that_is_too_long_is_refused_and_not_counted() {
    for count in [57, 63, 64, 1000] {
        let mut bytes = [0; 64];
        let mut writer = LaneWriter::new(Store::slice(&mut bytes), LEAD, 1000);
        writer.put(0x7f, 7).unwrap();
        let put = catch_unwind(AssertUnwindSafe(|| writer.put(0, count)));
        assert!(put.is_err() && writer.pending_len < 64, "{count}");
    }
}

#[test]
fn a_tail_that_is_too_long_commits_nothing() {
    let mut bytes = alloc::vec![0; 16];
    let mut window = Window::new(Store::slice(&mut bytes), LEAD, 1000);
    assert!(window.join_short(0, 100, 128).is_none());
}
