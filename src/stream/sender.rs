//! Turns values into the messages of one stream.

use core::num::NonZeroU32;

use serde::Serialize;

use crate::bits::Store;
use crate::described::Encoder;
use crate::error::Result;
use crate::frame::{self, Contents, ENVELOPE_LEN};
use crate::{Limits, compact};

/// How many messages of a checked stream one loss can take with it, unless the sender says otherwise.
const CHECKED_RESTART_INTERVAL: u64 = 256;

#[derive(Clone, Default)]
pub(crate) struct Sender {
    pub(crate) limits: Limits,
    pub(crate) checked: bool,
    pub(crate) described: bool,
    pub(crate) restart_interval: Option<NonZeroU32>,
    pub(crate) memory: Encoder,
    /// The checksum of the last message.
    previous: u32,
    sent: u64,
}

impl Sender {
    /// Appends one message to `output` and returns its length. After a failure nothing has been appended.
    #[inline]
    pub(crate) fn encode<'a, T, O>(&mut self, value: &T, output: &'a mut O) -> Result<usize>
    where
        T: ?Sized + Serialize,
        Store<'a>: From<&'a mut O>,
    {
        let (envelope, limits) =
            if self.checked { (ENVELOPE_LEN, frame::checked_limits(self.limits)) } else { (0, self.limits) };
        let (contents, frame) = if self.described {
            (self.plan_described(), self.encode_described(value, output.into(), envelope, limits))
        } else {
            (Contents::Compact, compact::encode(value, output.into(), envelope, limits))
        };
        let frame = frame.map_err(|error| error.in_message(self.sent + 1))?;
        if self.checked {
            self.previous = frame::seal(frame, contents, self.previous);
        }
        self.sent += 1;
        Ok(frame.len())
    }

    fn plan_described(&mut self) -> Contents {
        let default = if self.checked { CHECKED_RESTART_INTERVAL } else { u64::MAX };
        let interval = self.restart_interval.map_or(default, |messages| messages.get().into());
        if (1..interval).contains(&self.memory.messages_since_restart()) {
            return Contents::Sequel;
        }
        self.memory.restart();
        Contents::Restart
    }

    /// Out of line, so that the compact path keeps its small stack frame.
    #[inline(never)]
    fn encode_described<'a, T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        store: Store<'a>,
        envelope: usize,
        limits: Limits,
    ) -> Result<&'a mut [u8]> {
        self.memory.encode(value, store, envelope, limits)
    }
}

/// The public settings of a described sender, for a shell that keeps its [`Sender`] at `self.$sender`.
macro_rules! sender_settings {
    ($($sender:tt).+) => {
        /// In the described format, starts learning afresh every so many messages (at least 1).
        ///
        /// A reader that has lost a message, or joins late, resumes at the next restart; each restart spells the
        /// names again. The default is 256 on a checked stream, and no interval on a plain one.
        #[must_use]
        pub fn with_restart_interval(mut self, messages: u32) -> Self {
            self.$($sender).+.restart_interval = core::num::NonZeroU32::new(messages.max(1));
            self
        }

        /// In the described format, spells out every string and map key, so that the size of a message does not
        /// reveal that two are equal.
        ///
        /// Use it when secrets travel beside text that an onlooker can choose. The reader needs no setting.
        #[must_use]
        pub fn without_string_memory(mut self) -> Self {
            self.$($sender).+.memory.spell_all_strings();
            self
        }

        /// In the described format, makes the next message independent of all before it.
        pub fn restart(&mut self) {
            self.$($sender).+.memory.restart();
        }
    };
}
pub(crate) use sender_settings;
