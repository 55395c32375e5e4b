//! The receiving end of a described stream.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde::de::DeserializeSeed;

use super::arena::Arena;
use super::deserializer::Deserializer;
use super::inspect;
use super::inspect::Ledger;
use super::memory::ReaderMemory;
use super::opening::Opening;
use super::value::ValueDeserializer;
use crate::described::wire::head;
use crate::described::wire::head::Standing;
use crate::described::wire::reader::WireReader;
use crate::error::{Error, Result};
use crate::frame::{DESCRIBED_MAGIC, Message};
use crate::limits::Limits;

#[derive(Clone, Default)]
pub(crate) struct Decoder {
    /// Absent until the first message, and after a panic.
    pub(super) memory: Option<Box<ReaderMemory>>,
    pub(super) standing: Standing,
    pub(super) dictionaries: Vec<Arc<ReaderMemory>>,
    pub(super) arena: Arena,
}

impl Decoder {
    /// Records that a message went unread, so that those which depend on it are refused.
    pub(crate) fn lose_step(&mut self) {
        self.standing = Standing::Lost;
    }

    /// Refuses any message but a fresh one, as a new decoder does.
    pub(crate) fn expect_fresh(&mut self) {
        self.standing = Standing::New;
    }

    pub(in crate::described) fn add_dictionary(&mut self, dictionary: Arc<ReaderMemory>) {
        self.dictionaries.push(dictionary);
    }

    /// Gives back the room that the last value borrowed from, if it is large. The next message does so too.
    #[inline]
    pub(crate) fn tidy(&mut self) {
        self.arena.tidy();
    }

    /// Reads the next message. The value may borrow remembered strings from the decoder.
    #[inline]
    pub(crate) fn decode<'de, S: DeserializeSeed<'de>>(
        &'de mut self,
        seed: S,
        message: Message<'de>,
        limits: Limits,
    ) -> Result<S::Value> {
        self.read(message, limits, |root| seed.deserialize(root))
    }

    /// Reads the next message for `ledger` and not for a type.
    pub(crate) fn measure(&mut self, ledger: &mut dyn Ledger, message: Message<'_>, limits: Limits) -> Result<()> {
        self.read(message, limits, |root| inspect::measure(ledger, root))
    }

    /// The decoder stays in step unless the bytes are at fault or pass a limit, or `read` panics.
    #[inline(always)]
    fn read<'de, T>(
        &'de mut self,
        message: Message<'de>,
        limits: Limits,
        read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let Self { memory, standing, dictionaries, arena } = self;
        let taken = memory.take().unwrap_or_else(new_memory);
        let mut input = Deserializer::new_on(message, WireReader::new(message, limits), taken, Some(arena.lender()));
        let opening = Opening { message, standing: *standing, dictionaries };
        let mut result = match opening.read(&mut input.wire, &mut input.memory) {
            Ok(()) => {
                *standing = Standing::Lost;
                input.unfinished = 1;
                read(input.root())
            }
            Err(error) => Err(error),
        };
        // The result is looked at where it lies: moving a large value that has just been written stalls the processor.
        if let Some(fault) = settle(&mut input, message, standing, result.as_mut().err()) {
            result = Err(fault);
        }
        *memory = Some(input.memory);
        result
    }
}

/// Ends a message that gave a value or `error`. Returns a fault that the type did not notice.
#[inline(never)]
fn settle(
    input: &mut Deserializer<'_>,
    message: Message<'_>,
    standing: &mut Standing,
    error: Option<&mut Error>,
) -> Option<Error> {
    if input.unfinished == 0 {
        // It could not be opened. Until a fresh message has come, no other can be told from data of another kind.
        let is_fresh = head::is_fresh(message) && message.body().starts_with(&DESCRIBED_MAGIC);
        if *standing == Standing::InStep || is_fresh {
            *standing = Standing::Lost;
        }
        return None;
    }
    input.unfinished -= 1;
    let gave_value = error.is_none();
    if let Some(error) = error {
        error.note_offset(input.wire.lanes.byte_offset() as u64);
    }
    let fault = input.check_end().err();
    if fault.is_none() {
        *standing = Standing::InStep;
    }
    input.memory.tidy();
    fault.filter(|_| gave_value)
}

#[cold]
fn new_memory() -> Box<ReaderMemory> {
    Box::default()
}
