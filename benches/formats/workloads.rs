//! Which contenders meet on which data. The divan benches and the report both start from here.

use std::fmt;

use gelasia::Options;

use crate::case::Case;
use crate::contenders::*;
use crate::data;
use crate::delimited::Delimited;

pub struct Workload {
    pub title: &'static str,
    pub about: &'static str,
    /// The mean in the summary and the chart that this workload counts towards.
    pub group: Option<Group>,
    pub messages: usize,
    pub entrants: Vec<Entrant>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Whole,
    Stream,
}

pub struct Entrant {
    pub name: &'static str,
    pub class: Class,
    pub prepare: Box<dyn Fn() -> Case + Send + Sync>,
}

impl Entrant {
    fn new<C: Contender>(prepare: impl Fn() -> Case + Send + Sync + 'static) -> Self {
        Self { name: C::NAME, class: C::CLASS, prepare: Box::new(prepare) }
    }
}

impl fmt::Display for Entrant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

macro_rules! whole {
    ($title:literal, $about:literal, $group:expr, $value:expr) => {
        whole!($title, $about, $group, $value, [
            Compact, Described, Postcard, Bincode, BincodeFixed, Zap, Bitcode, Rmp, RmpNamed, BitcodeDerive
        ])
    };
    ($title:literal, $about:literal, $group:expr, $value:expr, [$($contender:ty),+]) => {{
        let value = &*Box::leak(Box::new($value));
        let entrants = vec![$(Entrant::new::<$contender>(move || Case::whole::<$contender, _>(value))),+];
        Workload { title: $title, about: $about, group: $group, messages: 1, entrants }
    }};
}

macro_rules! stream {
    ($title:literal, $about:literal, $values:expr) => {
        stream!($title, $about, $values, [Postcard, Bincode, BincodeFixed, Zap, Bitcode, Rmp, RmpNamed, BitcodeDerive])
    };
    ($title:literal, $about:literal, $values:expr, [$($peer:ty),+]) => {{
        let values = &*$values.leak();
        let entrants = vec![
            Entrant::new::<Compact>(move || Case::stream(values, || Options::compact().codec())),
            Entrant::new::<Described>(move || Case::stream(values, || Options::described().codec())),
            $(Entrant::new::<$peer>(move || Case::stream(values, Delimited::<$peer, _>::new))),+
        ];
        Workload { title: $title, about: $about, group: Some(Group::Stream), messages: values.len(), entrants }
    }};
}

const WHOLE: Option<Group> = Some(Group::Whole);

pub fn telemetry() -> Workload {
    whole!("Telemetry", "Sensor readings: counters, a timestamp, a float and flags.", WHOLE, data::telemetry())
}

pub fn game_state() -> Workload {
    whole!("Game state", "Entities: small numbers, flags, options, enums and short lists.", WHOLE, data::game_state())
}

pub fn logs() -> Workload {
    whole!("Logs", "Web requests, mostly short strings, decoded into `String`.", WHOLE, data::logs())
}

pub fn floats() -> Workload {
    whole!("Floats", "Points of six `f32` and one `f64`, all random.", WHOLE, data::floats())
}

pub fn borrowed_logs() -> Workload {
    let requests: Vec<_> = data::logs().leak().iter().map(data::Request::borrowed).collect();
    whole!("Logs, borrowed", "The same requests, decoded into `&str`.", None, requests)
}

pub fn documents() -> Workload {
    whole!(
        "JSON documents",
        "A catalogue as `serde_json::Value`, which needs a self-describing format.",
        None,
        data::documents(),
        [Described, RmpNamed, Json]
    )
}

pub fn bytes() -> Workload {
    whole!("1 MiB of bytes", "Random bytes, marked with `serde_bytes`.", None, data::Blob(data::mebibyte()))
}

pub fn byte_vector() -> Workload {
    whole!("1 MiB as `Vec<u8>`", "The same bytes unmarked, so serde hands them over singly.", None, data::mebibyte())
}

pub fn telemetry_stream() -> Workload {
    stream!("Telemetry stream", "A message for each reading.", data::telemetry())
}

pub fn game_stream() -> Workload {
    stream!("Game stream", "A message for each entity.", data::game_state())
}

pub fn log_stream() -> Workload {
    stream!("Log stream", "A message for each request.", data::logs())
}
