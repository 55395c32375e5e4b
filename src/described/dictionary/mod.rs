//! Version 2's memory, learned from samples and frozen, for messages that stand alone.

mod learn;
mod load;
mod store;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::{Serialize, de::DeserializeOwned};

use super::de::decoder::Decoder;
use super::de::memory::ReaderMemory;
use super::search::memory::WriterMemory;
use super::ser::encoder::Encoder;
use super::wire::DictionaryId;
use super::wire::head::dictionary_named_by;
use crate::error::Result;
use crate::format::{one_message, spares::Spares};
use crate::frame::{Message, binding};
use crate::limits::Limits;

/// What a compressed stream would have learned from some samples, for messages that cannot rely on the one before
/// them: datagrams, queue entries, cache values and database rows.
///
/// Any value can be written with any dictionary, and leaves no trace in it. Messages are read in any order. Threads
/// can share a dictionary, and a clone costs no copy. **It holds pieces of its samples**, so guard it as you do them.
///
/// ```
/// use gelasia::described::Dictionary;
///
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// struct Request { path: String, status: u16 }
/// let request = |id| Request { path: format!("/api/orders/{id}/lines"), status: 200 };
///
/// let stored = Dictionary::learn((0..100).map(request))?.to_bytes();
///
/// let dictionary = Dictionary::from_bytes(&stored)?;
/// let options = gelasia::Options::compressed().with_dictionary(&dictionary);
/// let message = options.to_vec(&request(105))?;
/// assert!(message.len() <= 9);
/// assert_eq!(options.from_slice::<Request>(&message)?, request(105));
/// assert_eq!(Dictionary::needed_by(&message)?, Some(dictionary.id()));
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary {
    shared: Arc<Shared>,
    limits: Limits,
}

struct Shared {
    checksum: u32,
    stored: Vec<u8>,
    /// Made when it is first needed, so that a program that only reads has neither its indexes nor their code.
    #[cfg(feature = "std")]
    for_writers: std::sync::OnceLock<Arc<WriterMemory>>,
    #[cfg(not(feature = "std"))]
    for_writers: Arc<WriterMemory>,
    for_readers: Arc<ReaderMemory>,
    encoders: Spares<Encoder>,
    decoders: Spares<Decoder>,
}

impl Dictionary {
    /// Learns from samples of the messages to come. A few thousand are plenty, and none is no error.
    ///
    /// It keeps a random few megabytes of them while it runs, and takes time linear in their number. Equal samples
    /// give an equal dictionary. It fails if a sample that it keeps cannot be written.
    pub fn learn(samples: impl IntoIterator<Item: Serialize>) -> Result<Self> {
        learn::learn(samples.into_iter())
    }

    /// Loads what [`to_bytes`](Self::to_bytes) gave. Bytes that are cut, damaged or made up are an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (checksum, contents) = load::load(bytes)?;
        let shared = Shared {
            checksum,
            stored: bytes.to_vec(),
            #[cfg(feature = "std")]
            for_writers: std::sync::OnceLock::new(),
            #[cfg(not(feature = "std"))]
            for_writers: Arc::new(WriterMemory::of(checksum as DictionaryId, &contents)),
            for_readers: Arc::new(ReaderMemory::of(checksum, &contents)),
            encoders: Spares::default(),
            decoders: Spares::default(),
        };
        Ok(Self { shared: Arc::new(shared), limits: Limits::IN_MEMORY })
    }

    /// The stored form, of at most 220 KiB. Keep it for as long as its messages: learning again after an upgrade may
    /// give another.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.shared.stored.clone()
    }

    /// The number by which its messages name it. It follows from the stored form, so one pair of dictionaries in
    /// 65,536 shares it: compare the ids before you put a new one beside an old.
    pub fn id(&self) -> u16 {
        self.checksum() as DictionaryId
    }

    /// The checksum of the stored form, whose low half is the id.
    pub(crate) fn checksum(&self) -> u32 {
        self.shared.checksum
    }

    /// The id of the dictionary that a plain described message needs, or `None` if it stands alone without one.
    pub fn needed_by(message: &[u8]) -> Result<Option<u16>> {
        Self::named_by(binding::skip(Message::split_from(message, Limits::IN_MEMORY)?.0))
    }

    pub(crate) fn named_by(message: Message<'_>) -> Result<Option<u16>> {
        dictionary_named_by(message)
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The older form of `Options::with_dictionary(..).with_version_2().to_vec(value)`.
    #[doc(hidden)]
    pub fn to_vec<T: ?Sized + Serialize>(&self, value: &T) -> Result<Vec<u8>> {
        self.shared.encoders.with(
            |encoder| encoder.use_dictionary(self),
            |encoder| {
                encoder.restart();
                one_message::to_vec(|store| encoder.encode(value, store, 0, self.limits))
            },
        )
    }

    /// The older form of `Options::from_slice`.
    #[doc(hidden)]
    pub fn from_slice<T: DeserializeOwned>(&self, message: &[u8]) -> Result<T> {
        self.shared.decoders.with(
            |decoder| decoder.use_dictionary(self),
            |decoder| {
                decoder.expect_fresh();
                let value = one_message::from_slice(message, self.limits, |message| {
                    decoder.decode(PhantomData, message, self.limits)
                });
                decoder.tidy();
                value
            },
        )
    }
}

impl Encoder {
    /// Starts from `dictionary` with the next message, and at each restart.
    pub(crate) fn use_dictionary(&mut self, dictionary: &Dictionary) {
        let memory = &dictionary.shared.for_writers;
        #[cfg(feature = "std")]
        let memory = memory.get_or_init(|| {
            let (_, contents) = load::load(&dictionary.shared.stored).expect("it has been loaded before");
            Arc::new(WriterMemory::of(dictionary.id(), &contents))
        });
        self.start_from(memory.clone());
    }
}

impl Decoder {
    /// Adds to the dictionaries that messages may name.
    pub(crate) fn use_dictionary(&mut self, dictionary: &Dictionary) {
        self.add_dictionary(dictionary.shared.for_readers.clone());
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary")
            .field("id", &self.id())
            .field("stored_len", &self.shared.stored.len())
            .finish_non_exhaustive()
    }
}
