//! Which messages of a recording are wanted.

use std::io::{Read, Seek};
use std::ops::Bound;

use gelasia::recording::{Messages, Recording};

use crate::tape::Captured;

/// Each range leaves out its stop, and may lack either end.
pub struct Selection {
    pub numbers: (Option<u64>, Option<u64>),
    pub nanos: Option<(Option<i64>, Option<i64>)>,
    pub topic: Option<String>,
}

impl Selection {
    pub fn of<R: Read + Seek>(&self, recording: Recording<R>) -> Messages<'static, R, Captured> {
        let mut messages = recording.into_messages(range(self.numbers));
        if let Some(nanos) = self.nanos {
            messages = messages.between(range(nanos));
        }
        match &self.topic {
            Some(topic) => messages.topic(topic),
            None => messages,
        }
    }
}

fn range<T>((start, stop): (Option<T>, Option<T>)) -> (Bound<T>, Bound<T>) {
    (start.map_or(Bound::Unbounded, Bound::Included), stop.map_or(Bound::Unbounded, Bound::Excluded))
}
