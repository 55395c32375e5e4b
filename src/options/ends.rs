//! The ends of a stream, with no I/O and over `std::io`.

use super::{Format, Options};
use crate::limits::Limits;
use crate::stream::{Receiver, Sender};

impl<F: Format> Options<F> {
    /// The sending end for a transport that has frames of its own, such as a WebSocket.
    pub fn sender(&self) -> Sender {
        self.set_up(Sender::default())
    }

    /// The receiving end for such a transport.
    pub fn receiver(&self) -> Receiver {
        self.format.set_up_receiver(Receiver::default().configured(|_| self.receiving(Limits::new())))
    }

    fn set_up(&self, sender: Sender) -> Sender {
        self.format.set_up_sender(sender.configured(|_| self.sending(Limits::new())))
    }
}
