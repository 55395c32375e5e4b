//! An append-only log that recovers from a crash: `cargo run --example crash_log`.
//!
//! The file is a checked stream, so a half-written record is noticed even where the file system has filled it up with
//! zeros. `open_log` cuts off such a torn tail, and nothing else.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use gelasia::io::Writer;
use gelasia::{Options, Result, options::Compact};
use serde::{Deserialize, Serialize};

const OPTIONS: Options<Compact> = Options::compact().checked();

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq)]
struct Transfer {
    account: String,
    cents: i64,
}

struct Log(Writer<File>);

impl Log {
    /// Opens or creates the log, and returns the records in it.
    ///
    /// A crash can only spoil the end. Damage elsewhere is told, and costs the records that it hit.
    fn open(path: &Path) -> Result<(Self, Vec<Transfer>)> {
        let (writer, repair) = OPTIONS.open_log(path)?;
        if !repair.removed.is_empty() {
            println!("removed an unfinished record at bytes {:?}", repair.removed);
        }
        for stretch in &repair.damage {
            println!("bytes {stretch:?} are damaged, and stay in the file");
        }
        let is_known = |error: &gelasia::Error| {
            repair.damage.iter().any(|stretch| error.offset().is_some_and(|at| stretch.contains(&at)))
        };
        let reader = OPTIONS.reader(File::open(path)?).recovering();
        let records = reader.filter(|item| !item.as_ref().is_err_and(is_known)).collect::<Result<_>>()?;
        Ok((Self(writer), records))
    }

    /// Returns once the record is on the disk.
    fn append(&mut self, record: &Transfer) -> Result<()> {
        self.0.write(record)?;
        Ok(self.0.get_ref().sync_data()?)
    }
}

fn transfer(cents: i64) -> Transfer {
    Transfer { account: "savings".into(), cents }
}

/// A file that is removed afterwards.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Result<Self> {
        let path = std::env::temp_dir().join(format!("gelasia-{name}-{}.log", std::process::id()));
        File::create_new(&path)?;
        Ok(Self(path))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

fn main() -> Result<()> {
    let Scratch(path) = &Scratch::new("example")?;

    let (mut log, _) = Log::open(path)?;
    for cents in [1200, -350, 99] {
        log.append(&transfer(cents))?;
    }

    // The crash: the last 5 bytes never reach the disk.
    let file = log.0.into_inner();
    file.set_len(file.metadata()?.len() - 5)?;

    let (mut log, records) = Log::open(path)?;
    assert_eq!(records, [1200, -350].map(transfer));
    log.append(&transfer(7))?;

    let (_, records) = Log::open(path)?;
    println!("{records:?}");
    assert_eq!(records, [1200, -350, 7].map(transfer));
    Ok(())
}

#[cfg(test)]
mod tests {
    use gelasia::ErrorKind;

    use super::*;

    const CENTS: [i64; 3] = [1, -20_000, i64::MAX];

    /// A whole log, and where each of its records ends.
    fn whole_log() -> (Vec<u8>, [usize; 3]) {
        let mut writer = OPTIONS.writer(Vec::new());
        let ends = CENTS.map(|cents| writer.write(&transfer(cents)).map(|()| writer.get_ref().len()).unwrap());
        (writer.into_inner(), ends)
    }

    #[test]
    fn the_example_runs() {
        main().unwrap();
    }

    #[test]
    fn a_crash_at_any_byte_keeps_the_whole_records() {
        let Scratch(path) = &Scratch::new("cut").unwrap();
        let (bytes, ends) = whole_log();
        for cut in 1..=bytes.len() {
            for zeros in [0, 4096] {
                let left = [&bytes[..cut], &vec![0; zeros]].concat();
                fs::write(path, &left).unwrap();
                let whole = ends.iter().filter(|&&end| left.starts_with(&bytes[..end])).count();
                let mut expected: Vec<_> = CENTS[..whole].iter().copied().map(transfer).collect();

                let (mut log, records) = Log::open(path).unwrap();
                assert_eq!(records, expected, "cut at {cut}, {zeros} zeros");
                log.append(&transfer(5)).unwrap();
                expected.push(transfer(5));
                assert_eq!(Log::open(path).unwrap().1, expected, "cut at {cut}, {zeros} zeros");
            }
        }
    }

    #[test]
    fn damage_costs_one_record_and_nothing_is_cut() {
        let Scratch(path) = &Scratch::new("flip").unwrap();
        let (bytes, ends) = whole_log();
        for bit in 0..8 * bytes.len() {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            fs::write(path, &damaged).unwrap();
            let mut expected = CENTS.map(transfer).to_vec();
            expected.remove(ends.partition_point(|&end| end <= bit / 8));
            assert_eq!(Log::open(path).unwrap().1, expected, "bit {bit}");
            assert_eq!(fs::read(path).unwrap(), damaged);
        }
    }

    #[test]
    fn another_kind_of_file_is_refused_and_nothing_is_cut() {
        let Scratch(path) = &Scratch::new("foreign").unwrap();
        for contents in [b"account,cents\nsavings,1200\n".to_vec(), gelasia::to_vec(&transfer(1)).unwrap()] {
            fs::write(path, &contents).unwrap();
            assert_eq!(Log::open(path).err().map(|error| error.kind()), Some(ErrorKind::WrongFormat));
            assert_eq!(fs::read(path).unwrap(), contents);
        }
    }
}
