//! `Writer::open_log`, under simulated faults and with a writer that is killed.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use gelasia::ErrorKind::WrongFormat;
use gelasia::Result;
use gelasia::io::{Repair, Writer};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::link::{COMPACT, DESCRIBED, Entry, FORMATS, Link, entries, entry, total_len};
use crate::twin;

struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        Self(format!("{}/{name}-{}.log", env!("CARGO_TARGET_TMPDIR"), std::process::id()).into())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

fn open(link: Link, path: &Path) -> Result<(Writer<File>, Repair)> {
    if link.described { Writer::open_described_log(path) } else { Writer::open_log(path) }
}

/// The offsets removed, and the damage left, when a log holds `bytes`.
fn repair(link: Link, path: &Path, bytes: &[u8]) -> (u64, Vec<(u64, u64)>) {
    fs::write(path, bytes).unwrap();
    let Repair { removed, damage, .. } = open(link, path).unwrap().1;
    assert_eq!((&fs::read(path).unwrap()[..], removed.end), (&bytes[..removed.start as usize], bytes.len() as u64));
    (removed.start, damage.into_iter().map(|stretch| (stretch.start, stretch.end)).collect())
}

#[test]
fn a_torn_tail_is_removed_with_or_without_zeros() {
    let Scratch(path) = &Scratch::new("torn");
    for link in FORMATS {
        let frames = link.send(&entries(2));
        for (len, zeros) in (0..=total_len(&frames)).flat_map(|len| [(len, 0), (len, 5000)]) {
            let file = [&frames.concat()[..len], &vec![0; zeros]].concat();
            let whole = (0..=2).rfind(|&count| file.starts_with(&frames[..count].concat())).unwrap();
            assert_eq!(repair(link, path, &file), (total_len(&frames[..whole]) as u64, vec![]), "{link:?} {len}");
        }
    }
}

#[test]
fn other_damage_is_reported_and_stays_even_in_the_last_record() {
    let Scratch(path) = &Scratch::new("flipped");
    for link in FORMATS {
        let frames = link.restarting(2).send(&entries(4));
        let start = |index: usize| total_len(&frames[..index]) as u64;
        for (hit, lost) in [(0, if link.described { 2 } else { 1 }), (1, 1), (3, 1)] {
            let mut file = frames.concat();
            file[start(hit) as usize + 6] ^= 1;
            let expected = (start(4), vec![(start(hit), start(hit + lost))]);
            assert_eq!(repair(link, path, &file), expected);
            assert_eq!(repair(link, path, &[&file[..], &frames[0][..11]].concat()), expected);
        }
    }
}

#[test]
fn endless_damage_makes_a_short_list() {
    let Scratch(path) = &Scratch::new("riddled");
    let file = [COMPACT.send(&[7u8]).concat(), vec![0xff]].concat().repeat(1500);
    let (kept, damage) = repair(COMPACT, path, &file);
    assert_eq!((kept, damage.len(), damage[1023].1), (file.len() as u64, 1024, file.len() as u64));
}

#[test]
fn a_record_over_the_default_limit_is_neither_torn_nor_damage() -> Result<()> {
    let Scratch(path) = &Scratch::new("large");
    let (head, body_len) = (twin::head(twin::COMPACT, 64 << 20), 64 << 20);
    let len = (head.len() + 4 + body_len) as u64;
    fs::write(path, head)?;
    File::options().write(true).open(path)?.set_len(len)?;
    let (_, repair) = Writer::open_log(path)?;
    assert_eq!((repair.removed, repair.damage), (len..len, vec![]));
    Ok(())
}

#[test]
fn any_other_kind_of_file_is_refused_and_left_alone() {
    let Scratch(path) = &Scratch::new("foreign");
    for (link, other) in [(COMPACT, DESCRIBED), (DESCRIBED, COMPACT)] {
        let plain = link.plain().send(&entries(3)).concat();
        for file in [b"a,b\n1,2\n".to_vec(), vec![1, 0xc3], vec![0, 0, 7], plain, other.send(&entries(3)).concat()] {
            fs::write(path, &file).unwrap();
            assert_eq!(open(link, path).unwrap_err().kind(), WrongFormat);
            assert_eq!(fs::read(path).unwrap(), file);
        }
    }
}

/// Takes a few bytes at a time, and now and then fails.
struct Flaky<'r>(Vec<u8>, &'r mut ChaCha8Rng);

impl Write for Flaky<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.random_ratio(1, 25) {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(&bytes[..self.1.random_range(1..=bytes.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An acknowledged record: where it lies, where the restart that it builds on starts, and its value.
struct Record {
    needs_from: usize,
    end: usize,
    entry: Entry,
}

#[test]
fn no_acknowledged_record_is_lost_unless_a_fault_touched_it_or_what_it_builds_on() {
    let Scratch(path) = &Scratch::new("simulated");
    for seed in 0..60 {
        let (link, mut random) = (FORMATS[seed % 2].restarting(5), ChaCha8Rng::seed_from_u64(seed as u64));
        let (mut file, mut safe, mut tried) =
            (link.send(&[entry(0, b"")]).concat(), Vec::<Record>::new(), vec![entry(0, b"")]);
        for _ in 0..6 {
            let mut writer = link.writer(Flaky(file, &mut random));
            let mut needs_from = 0;
            for _ in 0..20 {
                let len = [0, 3, 40, 900][writer.get_mut().1.random_range(0..4)];
                let entry = entry(tried.len(), &vec![0xf9 - twin::MASK; len]);
                tried.push(entry.clone());
                let before = writer.get_ref().0.len();
                if writer.write(&entry).is_ok() {
                    let bytes = &writer.get_ref().0;
                    let start = before + usize::from(bytes[before] == 0);
                    needs_from = if bytes[start + 1] == 0xe5 { needs_from } else { start };
                    safe.push(Record { needs_from, end: bytes.len(), entry });
                }
            }
            file = writer.into_inner().0;

            let torn = file.len() - random.random_range(0..60);
            file.truncate(torn);
            file.resize(torn + [0, 7, 512][random.random_range(0..3)], 0);
            safe.retain(|record| record.end <= torn);
            if random.random() {
                let hit = random.random_range(0..file.len());
                file[hit] ^= 1 << random.random_range(0..8);
                safe.retain(|record| !(record.needs_from..record.end).contains(&hit));
            }

            file.truncate(repair(link, path, &file).0 as usize);
            let read: Vec<Entry> = link.reader(&file[..]).flatten().collect();
            assert!(read.iter().all(|entry| *entry == tried[entry.index]), "seed {seed}");
            assert!(read.is_sorted_by(|a, b| a.index < b.index), "seed {seed}");
            assert!(safe.iter().all(|record| read.contains(&record.entry)), "seed {seed}");
        }
    }
}

fn numbered(index: usize) -> Entry {
    entry(index, &vec![index as u8; [5, 20_000, 300][index % 3]])
}

/// The child's part: appends and acknowledges until it is killed, or nobody listens.
fn append_for_ever(link: Link, path: &Path) -> Result<()> {
    let (mut log, _) = open(link, path)?;
    let mut index = link.reader::<_, Entry>(File::open(path)?).count();
    loop {
        log.write(&numbered(index))?;
        index += 1;
        writeln!(io::stdout(), "\nacknowledged {index}")?;
    }
}

#[test]
fn a_killed_writer_loses_nothing_that_it_acknowledged() -> Result<()> {
    const ROLE: &str = "GELASIA_TEST_APPEND_TO";
    if let Ok(role) = std::env::var(ROLE) {
        let (format, path) = role.split_once(' ').unwrap();
        return append_for_ever(FORMATS[format.parse::<usize>().unwrap()], path.as_ref());
    }
    for (format, link) in FORMATS.into_iter().enumerate() {
        let Scratch(path) = &Scratch::new("killed");
        for wanted in [1, 8, 3] {
            let mut child = Command::new(std::env::current_exe()?)
                .args(["--exact", "log::a_killed_writer_loses_nothing_that_it_acknowledged"])
                .env(ROLE, format!("{format} {}", path.display()))
                .stdout(Stdio::piped())
                .spawn()?;
            let lines = BufReader::new(child.stdout.take().unwrap()).lines();
            let mut counts = lines.filter_map(|line| line.ok()?.strip_prefix("acknowledged ")?.parse::<usize>().ok());
            let seen = counts.nth(wanted);
            child.kill()?;
            child.wait()?;
            let acknowledged = counts.max().max(seen).unwrap();

            assert_eq!(open(link, path)?.1.damage, []);
            let read: Vec<Entry> = link.strict().reader(File::open(path)?).collect::<Result<_>>()?;
            assert!(
                read.len() >= acknowledged && read.iter().enumerate().all(|(index, entry)| *entry == numbered(index))
            );
        }
    }
    Ok(())
}
