//! Each call of I/O fails in turn, and the power is cut after each write.

use std::io::ErrorKind;

use rand::SeedableRng;

use super::disk::{Disk, after_power_cut};
use super::*;

/// One that needs a repair.
fn torn_file() -> Vec<u8> {
    let mut file = small_file(30, 200);
    file.truncate(file.len() - 70);
    file.resize(file.len() + 100, 0);
    file
}

#[derive(Default)]
struct Progress {
    acknowledged: u64,
    flushed: u64,
    synced: u64,
    failures: usize,
}

/// Opens, writes, flushes, syncs and closes, going on after any failure. Calls `after_each` between the calls.
fn session(disk: &Disk, mut after_each: impl FnMut(&Progress)) -> Progress {
    let before = open(&disk.contents()).len();
    let mut progress = Progress { acknowledged: before, flushed: before, synced: before, failures: 0 };
    let Some(recorder) =
        (0..2).find_map(|_| Recorder::append_to(disk.clone()).inspect_err(|_| progress.failures += 1).ok())
    else {
        return progress;
    };
    after_each(&progress);
    let mut recorder = recorder.with_segment_size(200).with_block_size(40);
    for step in 1..=70 {
        let number = progress.acknowledged;
        assert_eq!(recorder.next_number(), number);
        let outcome = match step {
            _ if step % 25 == 0 => recorder.sync().map(|()| (number, number, number)),
            _ if step % 9 == 0 => recorder.flush().map(|()| (number, number, progress.synced)),
            _ => recorder
                .write_at(time(number), &event(number))
                .map(|()| (number + 1, progress.flushed, progress.synced)),
        };
        after_each(&progress);
        match outcome {
            Ok(reached) => (progress.acknowledged, progress.flushed, progress.synced) = reached,
            Err(error) => progress.failures += usize::from(error.io_error_kind() == Some(ErrorKind::StorageFull)),
        }
    }
    progress.failures += usize::from(recorder.close().is_err());
    after_each(&progress);
    progress
}

fn failing(start: &[u8], calls: Range<usize>) -> Disk {
    let disk = Disk::holding(start);
    disk.0.borrow_mut().failing = calls;
    disk
}

fn calls_of(work: impl FnOnce(&Disk), start: &[u8]) -> usize {
    let disk = Disk::holding(start);
    work(&disk);
    disk.0.borrow().calls
}

#[test]
fn a_call_that_fails_once_is_reported_and_costs_nothing() {
    for start in [Vec::new(), torn_file()] {
        for call in 0..calls_of(|disk| _ = session(disk, |_| ()), &start) {
            let disk = failing(&start, call..call + 1);
            let progress = session(&disk, |_| ());
            assert_eq!(progress.failures, 1, "call {call}");
            let file = disk.contents();
            assert_eq!(numbers(open(&file).between(..)), Vec::from_iter(0..progress.acknowledged), "call {call}");
        }
    }
}

#[test]
fn a_disk_that_fails_for_good_keeps_what_was_flushed() {
    for start in [Vec::new(), torn_file()] {
        for call in 0..calls_of(|disk| _ = session(disk, |_| ()), &start) {
            let disk = failing(&start, call..usize::MAX);
            let progress = session(&disk, |_| ());
            let read = numbers(open(&disk.contents()).messages(..));
            assert!((progress.flushed..=progress.acknowledged).contains(&(read.len() as u64)) && progress.failures > 0);

            let healed = Disk::holding(&disk.contents());
            let end = session(&healed, |_| ()).acknowledged;
            assert_eq!(numbers(open(&healed.contents()).between(..)), Vec::from_iter(0..end), "call {call}");
        }
    }
}

#[test]
fn a_power_cut_after_any_write_loses_nothing_that_was_synced() {
    let (mut random, mut cuts, mut reported) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0, 0);
    for start in [Vec::new(), torn_file()] {
        let disk = Disk::holding(&start);
        session(&disk, |progress| {
            for versions in disk.0.borrow_mut().moments.drain(..) {
                for _ in 0..12 {
                    let file = after_power_cut(&versions, &mut random);
                    let mut recording = open(&file);
                    let lost = losses(&mut recording);
                    assert!(
                        recording.len() >= progress.synced && lost.iter().all(|lost| lost.start >= progress.synced)
                    );
                    (cuts, reported) = (cuts + 1, reported + lost.len());

                    let mut recorder = Recorder::append_to(Cursor::new(file.clone())).unwrap();
                    let next = recorder.next_number();
                    assert_eq!(
                        (next, recorder.repair().was_damaged),
                        (recording.len(), lost.iter().any(|lost| lost.end == u64::MAX))
                    );
                    record(&mut recorder, next..next + 5);
                    let repaired = recorder.into_inner().unwrap().into_inner();
                    let counted: Vec<_> = lost.into_iter().filter(|lost| lost.end < u64::MAX).collect();
                    assert_eq!((losses(&mut open(&repaired)), open(&repaired).len()), (counted, next + 5));
                }
            }
        });
    }
    assert!(cuts > 500 && reported > 50, "{cuts} cuts and {reported} losses");
}

#[test]
fn a_read_that_fails_is_reported_and_one_that_stalls_goes_on() {
    let file = small_file(100, 200);
    let ask = |disk: &Disk| -> gelasia::Result<Vec<_>> {
        Ok(Recording::new(disk.clone())?.between::<Event>(time(20)..time(70)).take(100).collect())
    };
    for call in 0..calls_of(|disk| drop(ask(disk)), &file) {
        for kind in [ErrorKind::Other, ErrorKind::WouldBlock] {
            let disk = failing(&file, call..call + 1);
            disk.0.borrow_mut().failure = Some(kind);
            let Ok(items) = ask(&disk).inspect_err(|error| assert_eq!(error.io_error_kind(), Some(kind))) else {
                continue;
            };
            let (read, errors): (Vec<_>, Vec<_>) = items.into_iter().partition(Result::is_ok);
            assert!(matches!(&errors[..], [Err(error)] if error.io_error_kind() == Some(kind)), "{errors:?}");
            let end = if kind == ErrorKind::WouldBlock { 70 } else { 20 + read.len() as u64 };
            assert_eq!(numbers(read.into_iter()), Vec::from_iter(20..end));
        }
    }
}

#[test]
fn what_is_at_risk_is_bounded_in_bytes() {
    let disk = Disk::holding(&[]);
    let mut recorder = Recorder::append_to(disk.clone()).unwrap().with_block_size(100).with_sync_size(500);
    for number in 0..600 {
        record(&mut recorder, number..number + 1);
        assert!(number < open(&disk.contents()).len() + 60);
        let moments = std::mem::take(&mut disk.0.borrow_mut().moments);
        assert!(moments.iter().all(|versions| versions[versions.len() - 1].len() - versions[0].len() < 800));
    }
}
