//! One value to one message that stands alone, and back.

use alloc::vec::Vec;

use serde::{Serialize, de::DeserializeOwned};

use super::{Format, Options};
use crate::bits::Store;
use crate::error::Result;
use crate::frame;
use crate::limits::Limits;
use crate::stream::{Receiver, Sender};

impl<F: Format> Options<F> {
    /// Encodes `value` as one message that stands alone. It may have any size, unless limits were given.
    ///
    /// ```
    /// let options = gelasia::Options::compressed();
    /// let lines: Vec<String> = (0..1000).map(|order| format!("GET /orders/{order}")).collect();
    /// let message = options.to_vec(&lines)?;
    /// assert!(message.len() < 1000);
    /// assert_eq!(options.from_slice::<Vec<String>>(&message)?, lines);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn to_vec<T: ?Sized + Serialize>(&self, value: &T) -> Result<Vec<u8>> {
        let (mut message, settings) = (Store::new_vec(), self.sending(Limits::IN_MEMORY));
        if const { matches!(F::FORMAT, frame::Format::Compact) } {
            crate::device::encode(value, Store::from(&mut message), settings)?;
            return Ok(message);
        }
        let encode = &mut |sender: &mut Sender| {
            sender.start_anew(settings);
            sender.encode_described(value, &mut message)
        };
        match self.format.loners() {
            Some(loners) => loners.senders.with(|sender| *sender = self.sender(), encode),
            None => encode(&mut self.sender()),
        }?;
        Ok(message)
    }

    /// Decodes exactly one message that stands alone. It may have any size, unless limits were given.
    ///
    /// To borrow strings, use a [`receiver`](Self::receiver), or the functions [`from_slice`](crate::from_slice) and
    /// [`described::from_slice`](crate::described::from_slice).
    pub fn from_slice<T: DeserializeOwned>(&self, message: &[u8]) -> Result<T> {
        let settings = self.receiving(Limits::IN_MEMORY);
        if const { matches!(F::FORMAT, frame::Format::Compact) } {
            return match settings.framing {
                frame::Framing::Plain => crate::from_slice_with_limits(message, settings.limits),
                frame::Framing::Checked => {
                    Receiver::default().configured(|_| settings).decode_alone::<false, T>(message)
                }
            };
        }
        let decode = |receiver: &mut Receiver| {
            receiver.start_anew(settings);
            receiver.decode_alone::<true, T>(message)
        };
        match self.format.loners() {
            Some(loners) => loners.receivers.with(|receiver| *receiver = self.receiver(), decode),
            None => decode(&mut self.receiver()),
        }
    }
}
