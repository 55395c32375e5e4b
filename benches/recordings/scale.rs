//! One recording grows to over 1 GB. At three sizes it is torn, as by a crash, and questioned.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use gelasia::recording::{Recorder, Recording};

use crate::support::markdown::{head, row, thousands};
use crate::{Result, allocator, seconds};

/// A message a millisecond, of about 64 bytes.
const COUNTS: [u64; 3] = [200_000, 2_000_000, 18_000_000];
const TITLES: [&str; 8] = [
    "KiB read to count",
    "For the last 100",
    "For one second",
    "Heap to write, KiB",
    "To read all",
    "Reading all, s",
    "Two threads, speed-up",
    "Reopening, ms",
];

type Sample = (u64, [u64; 8]);

fn sample(number: u64) -> Sample {
    let noise = |place: usize| {
        let mixed = (number * 8 + place as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    (number, std::array::from_fn(noise))
}

fn nanos(number: u64) -> i64 {
    1_790_000_000_000_000_000 + number as i64 * 1_000_000
}

pub fn table(path: &Path) -> Result<String> {
    _ = std::fs::remove_file(path);
    let mut table = head("MB", TITLES, "--:");
    for count in COUNTS {
        eprintln!("Recording {count} messages");
        let (written, writing) = allocator::measure(|| grow(path, count));
        written?;
        let size = path.metadata()?.len() - 100_000;
        File::options().write(true).open(path)?.set_len(size)?;

        let taken = Cell::new(0);
        let mut recording = Recording::new(Counted(File::open(path)?, &taken))?;
        let (len, to_count) = (recording.len(), taken.take());
        check(recording.messages(len - 100..), len - 100..len)?;
        let (to_tail, second) = (taken.take(), len / 5 * 2..len / 5 * 2 + 1000);
        check(recording.between(nanos(second.start)..nanos(second.end)), second)?;
        let to_search = taken.take();

        let (mut alone, mut shared, mut heap) = (f64::MAX, f64::MAX, 0);
        for _ in 0..3 {
            let (time, reading) = allocator::measure(|| seconds(|| Ok(read(path, 0..len)?)));
            (alone, heap) = (alone.min(time?), reading.peak);
            shared = shared.min(seconds(|| read_on_two_threads(path))?);
        }
        let reopening = seconds(|| Ok(Recorder::open(path).map(drop)?))?;
        let sizes = [to_count, to_tail, to_search, writing.peak, heap].map(|bytes| thousands(bytes as f64 / 1024.0));
        let times = [format!("{alone:.2}"), format!("{:.2}", alone / shared), format!("{:.1}", reopening * 1e3)];
        table += &row(&thousands(size as f64 / 1e6), sizes.into_iter().chain(times));
    }
    Ok(table + "\nEach file is torn. Reading is the best of three, from the system's cache.\n")
}

fn grow(path: &Path, count: u64) -> gelasia::Result<()> {
    let mut recorder = Recorder::open(path)?;
    (recorder.next_number()..count).try_for_each(|number| recorder.write_at(nanos(number), &sample(number)))?;
    recorder.close()
}

fn check(
    entries: impl Iterator<Item = gelasia::Result<gelasia::recording::Entry<Sample>>>,
    numbers: Range<u64>,
) -> io::Result<()> {
    let is_right =
        entries.map(|entry| entry.ok().map(|entry| entry.value)).eq(numbers.map(|number| Some(sample(number))));
    if is_right { Ok(()) } else { Err(io::Error::other("a value is wrong or missing")) }
}

fn read(path: &Path, numbers: Range<u64>) -> io::Result<()> {
    check(Recording::open(path)?.messages(numbers.clone()), numbers)
}

fn read_on_two_threads(path: &Path) -> Result<()> {
    let parts = Recording::open(path)?.parts(2)?;
    std::thread::scope(|scope| {
        let threads: Vec<_> = parts.into_iter().map(|part| scope.spawn(|| read(path, part))).collect();
        threads.into_iter().try_for_each(|thread| Ok(thread.join().or(Err("a thread has panicked"))??))
    })
}

struct Counted<'c>(File, &'c Cell<usize>);

impl Read for Counted<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).inspect(|count| self.1.set(self.1.get() + count))
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}
