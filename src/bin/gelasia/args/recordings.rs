//! The arguments that concern recordings.

use std::ops::Bound;
use std::path::PathBuf;
use std::time::Duration;

use super::values::{parse_age, parse_size};
use super::{Json, Source};
use crate::time;

#[derive(clap::Args)]
pub struct Record {
    /// Take each message's time from this field, such as ts or header.stamp, and not from the clock
    #[arg(long, value_name = "FIELD")]
    pub time: Option<String>,

    /// The unit of a number in that field [default: the one in which it lies between 1980 and 2262]
    #[arg(long, value_name = "UNIT", requires = "time")]
    pub time_unit: Option<time::Unit>,

    /// Record no times
    #[arg(long, conflicts_with = "time")]
    pub no_time: bool,

    /// Write a folder, with a new file at this size [default for a folder: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub rotate_size: Option<usize>,

    /// Write a folder, with a new file at this age, such as 15m, 1h or 7d
    #[arg(long, value_name = "AGE", value_parser = parse_age)]
    pub rotate_age: Option<Duration>,

    /// Write a folder, and delete its oldest files to stay within this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub keep_size: Option<usize>,

    /// Write a folder, and delete the files that were last written longer ago than this
    #[arg(long, value_name = "AGE", value_parser = parse_age)]
    pub keep_age: Option<Duration>,

    /// Start each segment from a dictionary made by `learn`; readers need it too
    #[arg(long, value_name = "FILE")]
    pub dictionary: Option<PathBuf>,

    #[command(flatten)]
    pub json: Json,

    #[command(flatten)]
    pub source: Source,
}

/// What `decode` prints of a recording.
#[derive(clap::Args)]
pub struct Selection {
    /// Of a recording, print only the messages from this time on
    #[arg(long, value_name = "TIME", value_parser = time::parse_argument, allow_hyphen_values = true)]
    since: Option<i64>,

    /// Of a recording, print only the messages before this time
    #[arg(long, value_name = "TIME", value_parser = time::parse_argument, allow_hyphen_values = true)]
    until: Option<i64>,

    /// Of a recording, print only this variant, or objects with this as their one key; repeat it for each
    #[arg(long = "topic", value_name = "NAME")]
    pub topics: Vec<String>,

    /// Of a recording, print only the last N of those messages
    #[arg(long, value_name = "N")]
    pub last: Option<u64>,

    /// Of a recording, print only the messages from this number on; the first is 0
    #[arg(long, value_name = "NUMBER", conflicts_with = "last")]
    pub start: Option<u64>,

    /// Print each message of a recording as {"value":..,"number":..,"time":..}, with its time in nanoseconds
    #[arg(long)]
    pub entries: bool,
}

impl Selection {
    pub fn times(&self) -> Option<(Bound<i64>, Bound<i64>)> {
        let (since, until) = (self.since.map(Bound::Included), self.until.map(Bound::Excluded));
        since.or(until).map(|_| (since.unwrap_or(Bound::Unbounded), until.unwrap_or(Bound::Unbounded)))
    }

    pub fn first_given(&self) -> Option<&'static str> {
        let options = [
            ("--since", self.since.is_some()),
            ("--until", self.until.is_some()),
            ("--topic", !self.topics.is_empty()),
            ("--last", self.last.is_some()),
            ("--start", self.start.is_some()),
            ("--entries", self.entries),
        ];
        options.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }
}
