//! How a run ends: its words on standard error and its exit code.

use std::io::{self, Write};
use std::process::ExitCode;

/// How a run that did its job ended.
#[derive(Clone, Copy)]
pub enum Outcome {
    Clean,
    Damaged,
}

impl Outcome {
    pub fn or(self, other: Self) -> Self {
        if let Self::Clean = self { other } else { self }
    }

    pub fn exit_code(self) -> ExitCode {
        match self {
            Self::Clean => ExitCode::SUCCESS,
            Self::Damaged => ExitCode::from(3),
        }
    }
}

pub enum Failure {
    Data(String),
    Usage(String),
    /// Its words name the file already.
    Io(io::Error),
}

impl Failure {
    /// An error of the library about the data at `place`, unless it only passes on one of I/O.
    pub fn of(place: &str, error: gelasia::Error) -> Self {
        match error.kind() {
            gelasia::ErrorKind::Io => Self::Io(error.into()),
            _ => Self::Data(format!("{place}: {}", explain(&error))),
        }
    }

    /// [`of`](Self::of) for a file that the library has opened, so that its errors of I/O do not name it yet.
    pub fn with_file(action: &str, name: &str, error: gelasia::Error) -> Self {
        match Self::of(name, error) {
            Self::Io(error) => Self::Io(while_doing(action, name, &error)),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (words, code) = match self {
            Self::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Data(words) => (words, 1),
            Self::Usage(words) => (words, 2),
            Self::Io(error) if error.kind() == io::ErrorKind::InvalidData => (error.to_string(), 1),
            Self::Io(error) => (error.to_string(), 4),
        };
        warn(&words);
        ExitCode::from(code)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

pub fn warn(words: &str) {
    // If standard error is closed there is nobody left to tell.
    _ = io::stderr().write_all(format!("gelasia: {words}\n").as_bytes());
}

/// `error`, with what was being done to which file in front.
pub fn while_doing(action: &str, name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {action} {name}: {error}"))
}

/// The library's words, with its advice to programmers turned into advice for the command line.
pub fn explain(error: &gelasia::Error) -> String {
    const ADVICE: [(&str, &str); 10] = [
        ("a recording's Decoder reads one after another", "to read them all, give the file on standard input"),
        ("Recorder::new writes to a pipe or a device", "-o - writes to standard output"),
        ("Limits::with_max_message_size", "--max-message-size"),
        (" (Limits::with_max_depth)", ""),
        (" (Limits::with_max_expansion)", ""),
        (", and the reader is plain: use .checked()", " appended to a plain one"),
        (", and the reader is checked", ""),
        (".recovering()", "--recover"),
        (", and the reader has none", ", and none was given with --dictionary FILE"),
        (", and the reader has dictionary", ", and --dictionary gave dictionary"),
    ];
    ADVICE.iter().fold(error.to_string(), |words, (theirs, ours)| words.replace(theirs, ours))
}
