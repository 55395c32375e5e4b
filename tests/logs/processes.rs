//! Writers that are other processes.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::{new_log, open, read, reader};

const ROLE: &str = "GELASIA_TEST_WRITER";

/// Some are far larger than a page, so that a write can be seen, or killed, half done.
fn record(name: &str, number: usize) -> String {
    format!("{name} {number} {}", "x".repeat(if number % 16 == 5 { 40_000 } else { 0 }))
}

/// The child's part: for each line of input, appends so many records, and acknowledges each.
#[test]
#[ignore = "other tests run it as a process"]
fn writer() {
    let Ok(role) = std::env::var(ROLE) else { return };
    let (name, path) = role.split_once(' ').unwrap();
    let (mut log, mut numbers) = (open(path.as_ref()), 0..);
    for line in io::stdin().lines() {
        for number in numbers.by_ref().take(line.unwrap().parse().unwrap()) {
            log.write(&record(name, number)).unwrap();
            writeln!(io::stdout(), "\nacknowledged").unwrap();
        }
    }
}

struct Process {
    child: Child,
    output: io::Lines<BufReader<ChildStdout>>,
    acknowledged: usize,
}

impl Process {
    fn start(name: &str, path: &Path) -> Self {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "processes::writer", "--ignored"]).env(ROLE, format!("{name} {}", path.display()));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()).lines(), child, acknowledged: 0 }
    }

    fn order(&mut self, count: usize) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{count}").unwrap();
    }

    /// Waits for so many more acknowledgements, or for the end of the process.
    fn wait_for(&mut self, count: usize) {
        let lines = self.output.by_ref().map(Result::unwrap);
        self.acknowledged += lines.filter(|line| line == "acknowledged").take(count).count();
    }

    fn write(&mut self, count: usize) {
        self.order(count);
        self.wait_for(count);
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill().and(self.child.wait());
    }
}

/// How many records `name` has in `log`, which must be its first ones, in order.
fn count_of(name: &str, log: &[String]) -> usize {
    let own = log.iter().filter(|line| line.split(' ').next() == Some(name));
    own.enumerate().inspect(|(number, line)| assert!(**line == record(name, *number), "{name} {number}")).count()
}

#[test]
fn two_writers_and_a_follower_lose_nothing_while_others_are_killed() {
    let (_folder, path) = new_log();
    let _idle = open(&path);
    let (mut follower, mut followed) = (reader(&path).following(), Vec::new());
    let mut steady = ["a", "b"].map(|name| Process::start(name, &path));
    let mut killed = Vec::new();
    for round in 0..8 {
        let name = format!("killed{round}");
        let mut victim = Process::start(&name, &path);
        victim.order(2000);
        victim.wait_for(1);
        steady.iter_mut().for_each(|process| process.order(100));
        victim.wait_for(3 + 7 * round);
        victim.child.kill().unwrap();
        victim.wait_for(usize::MAX);
        killed.push((name, victim.acknowledged));
        followed.extend(follower.by_ref().map(Result::unwrap));
        follower.unread_tail().unwrap();
        steady.iter_mut().for_each(|process| process.wait_for(100));
    }
    steady[0].write(1);
    followed.extend(follower.map(Result::unwrap));
    let log = read(&path);
    assert!(followed == log);
    assert_eq!([count_of("a", &log), count_of("b", &log)], [801, 800]);
    assert!(killed.iter().all(|(name, acknowledged)| count_of(name, &log) >= *acknowledged));
}

#[test]
fn a_writer_outlives_copying_and_emptying() {
    let (_folder, path) = new_log();
    let (mut writer, mut all) = (Process::start("a", &path), Vec::new());
    for count in [10, 1, 300, 2] {
        writer.write(count);
        all.extend(read(&path));
        File::create(&path).unwrap();
    }
    assert_eq!(count_of("a", &all), 313);
}

#[test]
fn a_writer_stays_with_a_renamed_log_and_the_name_is_free() {
    let (folder, path) = new_log();
    let (mut old, renamed) = (Process::start("old", &path), folder.path().join("log.1"));
    old.write(10);
    fs::rename(&path, &renamed).unwrap();
    let mut new = Process::start("new", &path);
    for _ in 0..3 {
        new.write(5);
        old.write(5);
    }
    assert_eq!([count_of("old", &read(&renamed)), count_of("new", &read(&path))], [25, 15]);
}
