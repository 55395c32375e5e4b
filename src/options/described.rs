//! The settings that only the described format has.

use alloc::{sync::Arc, vec::Vec};

use super::Options;
use super::format::{Format, SetUp};
use crate::described::Dictionary;
use crate::frame;
use crate::stream::{Compression, Loners, Receiver, Sender};

/// The format of [`Options::described`] and [`Options::compressed`].
#[derive(Clone, Debug, Default)]
pub struct Described {
    is_compressed: bool,
    has_old_readers: bool,
    pub(super) restart_interval: Option<u32>,
    pub(super) spells_all_strings: bool,
    pub(super) send_dictionary: Option<Dictionary>,
    pub(super) receive_dictionaries: Vec<Dictionary>,
    /// Present if there is a dictionary. Its ends have the settings above.
    loners: Option<Arc<Loners>>,
}

impl Options<Described> {
    /// The [described](crate::described) format, for types that change and for all of serde's attributes. It reads
    /// compressed messages too.
    pub fn described() -> Self {
        Self::of(Described::default())
    }

    /// The described format in the fewest bytes, which is its version 3. Readers need no setting for it.
    ///
    /// Sizes then reveal which strings have parts in common, so mark secrets with [`Secret`](crate::with::Secret).
    ///
    /// ```
    /// let options = gelasia::Options::compressed();
    /// let (mut sender, mut receiver, mut size) = (options.sender(), options.receiver(), 0);
    /// for order in 1000..1020 {
    ///     let (line, mut frame) = (format!("GET /orders/{order} took 12.50 ms"), Vec::new());
    ///     size = sender.encode(&line, &mut frame)?;
    ///     assert_eq!(receiver.decode::<&str>(&frame)?, line);
    /// }
    /// assert!(size <= 2);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn compressed() -> Self {
        Self::described().changed(|format| format.is_compressed = true)
    }

    /// Where it compresses, writes version 2 of the format, for readers that do not know version 3 yet.
    ///
    /// That version names a dictionary by its 16-bit id alone, even on a checked stream.
    pub fn with_version_2(self) -> Self {
        self.changed(|format| format.has_old_readers = true)
    }

    /// Compresses, starting from `dictionary` and returning to it at each restart. It reads what starts from this
    /// dictionary, or from one given earlier.
    ///
    /// Short connections, restarts and lone messages become cheap. On a [checked](Self::checked) stream each restart
    /// takes 3 bytes more, by which a reader notices a wrong dictionary even if its id is the same.
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        self.with_receive_dictionary(dictionary).changed(|format| {
            (format.is_compressed, format.send_dictionary) = (true, Some(dictionary.clone()));
        })
    }

    /// Also reads what starts from `dictionary`, and sends as before. Give peers a new dictionary this way first.
    pub fn with_receive_dictionary(self, dictionary: &Dictionary) -> Self {
        self.changed(|format| format.receive_dictionaries.push(dictionary.clone()))
    }

    /// Starts learning afresh every so many messages.
    ///
    /// A reader that has lost a message, or joins late, resumes at the next restart; each restart spells the names
    /// again. The least is 1. The default is 256 on a checked stream, and no interval on a plain one.
    pub fn with_restart_interval(self, messages: u32) -> Self {
        self.changed(|format| format.restart_interval = Some(messages))
    }

    /// Spells out every string and map key, so that the size of a message does not reveal that two are equal.
    ///
    /// Use it when secrets travel beside text that an onlooker can choose. Readers need no setting for it.
    pub fn without_string_memory(self) -> Self {
        self.changed(|format| format.spells_all_strings = true)
    }

    fn changed(mut self, change: impl FnOnce(&mut Described)) -> Self {
        change(&mut self.format);
        self.format.loners = (!self.format.receive_dictionaries.is_empty()).then(Arc::default);
        self
    }
}

impl Format for Described {}

impl SetUp for Described {
    const FORMAT: frame::Format = frame::Format::Described;

    fn set_up_sender(&self, mut sender: Sender) -> Sender {
        if self.is_compressed {
            let compression = if self.has_old_readers { Compression::Version2 } else { Compression::Version3 };
            sender = sender.compressing(compression, self.send_dictionary.as_ref());
        }
        if let Some(messages) = self.restart_interval {
            sender = sender.with_restart_interval(messages);
        }
        if self.spells_all_strings { sender.without_string_memory() } else { sender }
    }

    fn set_up_receiver(&self, receiver: Receiver) -> Receiver {
        self.receive_dictionaries.iter().fold(receiver, Receiver::with_dictionary)
    }

    fn loners(&self) -> Option<&Loners> {
        self.loners.as_deref()
    }
}
