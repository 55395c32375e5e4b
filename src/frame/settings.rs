//! What kind of stream an end speaks.

use core::fmt;

use super::envelope::ENVELOPE_LEN;
use crate::limits::Limits;

/// The format of a stream's messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Only the writer's type can read it.
    #[default]
    Compact,
    /// It names its own fields.
    Described,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Framing {
    #[default]
    Plain,
    Checked,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum OnFault {
    #[default]
    Stop,
    Recover,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub(crate) format: Format,
    pub(crate) framing: Framing,
    pub(crate) on_fault: OnFault,
    pub(crate) limits: Limits,
}

impl Settings {
    #[inline(always)]
    pub(crate) const fn of(format: Format) -> Self {
        Self { format, framing: Framing::Plain, on_fault: OnFault::Stop, limits: Limits::new() }
    }

    pub(crate) const fn checked(self) -> Self {
        Self { framing: Framing::Checked, ..self }
    }

    pub(crate) const fn recovering(self) -> Self {
        Self { on_fault: OnFault::Recover, ..self }
    }

    pub(crate) const fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The bytes that the framing adds to each message.
    #[inline]
    pub(crate) fn envelope_len(&self) -> usize {
        match self.framing {
            Framing::Plain => 0,
            Framing::Checked => ENVELOPE_LEN,
        }
    }

    /// The `Debug` form of the public type `name`, which has these settings.
    pub(crate) fn debug_as(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct(name);
        fields.field("described", &(self.format == Format::Described));
        fields.field("checked", &(self.framing == Framing::Checked));
        if self.on_fault == OnFault::Recover {
            fields.field("recovering", &true);
        }
        fields.field("limits", &self.limits).finish_non_exhaustive()
    }
}
