//! Ends that are kept for messages that stand alone.

use core::fmt;

use super::{Receiver, Sender};
use crate::format::spares::Spares;

/// They have copied a dictionary's tables already. Each use begins with `start_anew`.
#[derive(Default)]
pub(crate) struct Loners {
    pub(crate) senders: Spares<Sender>,
    pub(crate) receivers: Spares<Receiver>,
}

impl fmt::Debug for Loners {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loners").finish_non_exhaustive()
    }
}
