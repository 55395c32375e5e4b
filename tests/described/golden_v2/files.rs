//! Which values each golden file of version 2 holds, and how they were written.

use gelasia::described::Dictionary;
use gelasia::io::Writer;
use serde::{Serialize, Serializer};

use super::values::{every_kind, ordinary, padded, past_the_caps, probes, samples, unlike_the_samples};
use crate::tree::{Tree, record};

type Settings = fn(Writer<Vec<u8>>) -> Writer<Vec<u8>>;

/// A file is the output of one or more writers, end to end.
pub struct File {
    pub name: &'static str,
    runs: Vec<(Settings, Vec<Tree>)>,
}

fn between_probes(filling: Vec<Tree>) -> (Settings, Vec<Tree>) {
    (|writer| writer, [probes(1), filling, probes(2)].concat())
}

pub fn plain() -> File {
    let secrets = [every_kind(), every_kind().into_iter().map(|kind| record([("one", kind)])).collect()].concat();
    let runs: Vec<(Settings, _)> =
        vec![(|writer| writer, [ordinary(), vec![padded()]].concat()), (Writer::without_string_memory, secrets)];
    File { name: "described-v2.bin", runs }
}

pub fn checked() -> File {
    File {
        name: "described-v2-checked.bin",
        runs: vec![(|writer| writer.checked().with_restart_interval(40), ordinary())],
    }
}

pub fn caps() -> File {
    File { name: "described-v2-caps.bin", runs: past_the_caps().into_iter().map(between_probes).collect() }
}

pub fn from_dictionary() -> File {
    let alone: Settings = |writer| writer.with_restart_interval(1);
    let mut runs = vec![(alone, unlike_the_samples()), between_probes(unlike_the_samples())];
    runs.extend(past_the_caps().into_iter().map(between_probes));
    File { name: "described-v2-dictionary.bin", runs }
}

pub fn learned_dictionary() -> Dictionary {
    Dictionary::learn(samples().iter().map(BytesInBulk)).unwrap()
}

impl File {
    pub fn values(&self) -> Vec<Tree> {
        self.runs.iter().flat_map(|run| run.1.clone()).collect()
    }

    /// What the present writer makes of the values.
    pub fn written(&self, dictionary: Option<&Dictionary>) -> Vec<u8> {
        let run = |(settings, values): &(Settings, Vec<Tree>)| {
            let writer = Writer::described(Vec::new()).compressed();
            let mut writer = settings(dictionary.into_iter().fold(writer, Writer::with_dictionary));
            values.iter().for_each(|value| writer.write(&BytesInBulk(value)).unwrap());
            writer.into_inner()
        };
        self.runs.iter().flat_map(run).collect()
    }
}

/// Writes a message that is a list of `u8` as a `Vec<u8>`, which alone becomes a Blob of integers.
struct BytesInBulk<'t>(&'t Tree);

impl Serialize for BytesInBulk<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let byte = |tree: &Tree| if let &Tree::Unsigned(byte, 1) = tree { Some(byte as u8) } else { None };
        let bytes = if let Tree::Seq(all) = self.0 { all.iter().map(byte).collect::<Option<Vec<u8>>>() } else { None };
        match bytes {
            Some(bytes) => bytes.serialize(out),
            None => self.0.serialize(out),
        }
    }
}
