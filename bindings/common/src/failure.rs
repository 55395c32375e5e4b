//! An error, in the parts that an exception carries.

use std::io;
use std::ops::Range;

use gelasia::ErrorKind;

#[derive(Debug)]
pub struct Failure {
    pub kind: ErrorKind,
    pub text: String,
    pub path: Option<String>,
    pub offset: Option<u64>,
    pub message_number: Option<u64>,
    pub skipped: Option<u64>,
    pub missing_dictionary: Option<u16>,
    pub lost_messages: Option<Range<u64>>,
    /// What the source or the destination failed with.
    pub io: Option<io::Error>,
}

impl Failure {
    #[cold]
    pub fn new(kind: ErrorKind, text: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            kind,
            text: text.into(),
            path: None,
            offset: None,
            message_number: None,
            skipped: None,
            missing_dictionary: None,
            lost_messages: None,
            io: None,
        })
    }
}

impl From<gelasia::Error> for Box<Failure> {
    #[cold]
    fn from(error: gelasia::Error) -> Self {
        let mut text = error.to_string();
        // The crate names the setting to change by its Rust method.
        if let Some(start) = text.rfind("(Limits::with_") {
            text = [&text[..start], "(limits: ", &text[start + "(Limits::with_".len()..]].concat();
        }
        Box::new(Failure {
            kind: error.kind(),
            text,
            path: error.path().map(str::to_owned),
            offset: error.offset(),
            message_number: error.message_number(),
            skipped: error.skipped(),
            missing_dictionary: error.missing_dictionary(),
            lost_messages: error.lost_messages(),
            io: error.io_error_kind().is_some().then(|| error.into()),
        })
    }
}
