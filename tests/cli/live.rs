//! `decode --follow` and `--from`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use crate::run::{encode, events, gelasia, spawn};

/// A follower never ends by itself, even if its test fails.
struct Follower(Child);

impl Drop for Follower {
    fn drop(&mut self) {
        _ = self.0.kill().and(self.0.wait());
    }
}

#[test]
fn follow_prints_each_message_of_a_growing_file_and_ends_if_it_shrinks() {
    for encode_args in [&["encode"][..], &["encode", "--checked"]] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        let mut follower = Follower(spawn(&["decode", "--follow", file.path().to_str().unwrap()]));
        let (sender, lines) = mpsc::channel();
        let stdout = BufReader::new(follower.0.stdout.take().unwrap());
        std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
        // The time-out only turns a hang into a failure.
        let next_line = || lines.recv_timeout(Duration::from_secs(120));

        let (wire, mut written) = (gelasia(encode_args, events(4)).bytes(), 0);
        for (count, line) in (1..).zip(events(3).lines()) {
            // Each piece ends inside the next message.
            let end = gelasia(encode_args, events(count)).bytes().len() + 2;
            file.write_all(&wire[written..end]).unwrap();
            written = end;
            assert_eq!(next_line().unwrap(), line);
        }
        // Whether or not the follower has seen the torn tail, it must read what replaces it.
        file.as_file().set_len(written as u64 - 2).unwrap();
        file.seek(SeekFrom::End(0)).and_then(|_| file.write_all(&gelasia(encode_args, "7\n").bytes())).unwrap();
        assert_eq!(next_line().unwrap(), "7");
        File::create(file.path()).unwrap();
        assert_eq!(next_line(), Err(mpsc::RecvTimeoutError::Disconnected));
        assert_eq!(follower.0.wait().unwrap().code(), Some(4));
    }
}

/// The lines of `decode --follow`, which ends when they are dropped.
pub fn follow(args: &[&str]) -> impl Iterator<Item = String> + use<> {
    let mut follower = Follower(spawn(&[&["decode", "--follow"], args].concat()));
    let (sender, lines) = mpsc::channel();
    let stdout = BufReader::new(follower.0.stdout.take().unwrap());
    std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
    std::iter::from_fn(move || (&follower, lines.recv_timeout(Duration::from_secs(60)).ok()).1)
}

#[test]
fn follow_outlives_the_repair_of_a_tail_of_zeros() {
    for (recover, torn) in [(&[][..], 0), (&["--recover"], 0), (&[], 12), (&["--recover"], 12)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let wire = gelasia(&["encode", "--checked"], events(3)).bytes();
        fs::write(file.path(), [&wire, &wire[..torn], &[0; 4096]].concat()).unwrap();
        let mut lines = follow(&[recover, &[file.path().to_str().unwrap()]].concat());
        assert!(lines.by_ref().take(3).eq(events(3).lines()));
        let (mut log, _) = gelasia::io::Writer::open_described_log(file.path()).unwrap();
        (0..50).for_each(|number| log.write(&number).unwrap());
        assert!(lines.take(50).eq((0..50).map(|number| number.to_string())), "{recover:?} {torn}");
    }
}

#[test]
fn a_tail_starts_at_the_restart_before() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    fs::write(path, gelasia(&["encode", "--checked"], events(300)).bytes()).unwrap();
    let last_run = events(300).split_off(events(256).len());
    assert_eq!(gelasia(&["decode", "--from", "-100", "--before", path], "").text(), last_run);
    assert_eq!(gelasia(&["decode", "--from", "1", "--before", path], "").text(), events(300));
    assert!(follow(&["--from", "-100", path]).take(44).eq(last_run.lines()));
    assert!(follow(&["--from", "-1K", path]).take(44).eq(last_run.lines()));
}

#[test]
fn follow_ends_with_a_pipe_and_refuses_an_output_that_would_never_appear() {
    assert_eq!(gelasia(&["decode", "--follow"], encode(events(3))).text(), events(3));
    let folder = tempfile::tempdir().unwrap();
    gelasia(&["decode", "--follow", "-o", folder.path().join("out").to_str().unwrap()], "").fails(2, "redirect");
}

#[test]
fn from_starts_at_the_next_restart() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let from = |offset: &str| gelasia(&["decode", "--from", offset, file.path().to_str().unwrap()], "");
    let events_from = |first: usize| events(600).split_off(events(first).len());
    let mut wire = gelasia(&["encode", "--checked"], events(600)).bytes();
    let last_restart = gelasia(&["encode", "--checked"], events(512)).bytes().len();
    fs::write(file.path(), &wire).unwrap();
    for (offset, first) in [("0", 0), ("-1G", 0), ("1", 256), (&last_restart.to_string(), 512)] {
        assert_eq!(from(offset).text(), events_from(first), "{offset}");
    }
    for offset in ["-5", "1G"] {
        assert_eq!(from(offset).fails(0, "no restart lies after"), "");
    }
    wire[..100].fill(0);
    fs::write(file.path(), &wire).unwrap();
    assert_eq!(from(&format!("-{}", wire.len() - last_restart + 50)).text(), events_from(512));

    fs::write(file.path(), encode(events(3))).unwrap();
    from("1").fails(1, "only a checked stream");
    from("soon").fails(2, "expected an offset");
    gelasia(&["decode", "--from", "1"], wire).fails(2, "regular file");
}
