//! Reads past what the type does not want, learning from it as from anything else.

use alloc::vec::Vec;

use super::deserializer::Deserializer;
use super::tokens::{Run, Token};
use super::value::ValueDeserializer;
use crate::described::schema::place::Place;
use crate::described::schema::slots::{END, Link, SlotId};
use crate::described::schema::tracking::UNTRACKED;
use crate::error::{Error, Result};

const KEPT_LEVELS: usize = 256;

/// A container that is being skipped, with the levels of nesting that are left inside it.
#[derive(Clone, Copy)]
pub(super) struct Skipping(Next, u32);

#[derive(Clone, Copy)]
enum Next {
    Element(Run),
    Field(Link),
    LooseKey(SlotId),
    LooseValue(SlotId),
}

impl<'de> Deserializer<'de> {
    /// Lets `read` have the value at `place`, and skips that value if `read` never looks at it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_all<T>(
        &mut self,
        place: Place,
        read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let before = self.wire.steps();
        self.unfinished += 1;
        let result = read(ValueDeserializer { input: self, place });
        self.unfinished -= 1;
        if self.wire.steps() == before {
            self.skip_unread(place)?;
        }
        result
    }

    #[cold]
    #[inline(never)]
    pub(super) fn skip_unread(&mut self, place: Place) -> Result<()> {
        if self.wire.lanes.failed() { Ok(()) } else { self.skip(place) }
    }

    #[inline(never)]
    pub(super) fn skip(&mut self, place: Place) -> Result<()> {
        let token = self.take_token(place.slot())?;
        self.skip_after(token, place)
    }

    /// Skips the rest of the value at `place`, which began with `token`.
    pub(super) fn skip_after(&mut self, token: Token<'de>, place: Place) -> Result<()> {
        let mut open = core::mem::take(&mut self.memory.skipping);
        let outcome = self.skip_with(&mut open, token, place);
        open.clear();
        open.shrink_to(KEPT_LEVELS);
        self.memory.skipping = open;
        outcome
    }

    /// A loop, so that no depth limit can make it overflow the stack.
    fn skip_with(&mut self, open: &mut Vec<Skipping>, mut token: Token<'de>, mut place: Place) -> Result<()> {
        loop {
            let mut next = None;
            match token {
                Token::Some(inner) | Token::Variant(_, inner) => next = Some(self.nested(place, inner)?),
                Token::Elements(run) => open.push(Skipping(Next::Element(run), self.nested(place, END)?.levels_left())),
                Token::Record => {
                    open.push(Skipping(Next::Field(Link::first(place.slot())), self.nested(place, END)?.levels_left()))
                }
                _ => {}
            }
            place = loop {
                if let Some(place) = next {
                    break place;
                }
                let Some(Skipping(innermost, levels_left)) = open.last_mut() else { return Ok(()) };
                next = self.next_part(innermost)?.map(|slot| Place::new(slot, *levels_left));
                if next.is_none() {
                    open.pop();
                }
            };
            token = self.take_token(place.slot())?;
        }
    }

    /// The slot of a container's next element, key or value.
    fn next_part(&mut self, next: &mut Next) -> Result<Option<SlotId>> {
        loop {
            match *next {
                Next::Element(run) => {
                    *next = Next::Element(Run { slot: run.slot + run.stride, left: run.left.saturating_sub(1), ..run });
                    if run.left > 0 && run.scope != UNTRACKED {
                        self.memory.state.history.advance(run.scope);
                    }
                    return Ok((run.left > 0 || (run.open && self.take_bit()?)).then_some(run.slot));
                }
                Next::Field(link) => match self.next_field(link)? {
                    END => return Ok(None),
                    field if self.memory.slots[field].loose => *next = Next::LooseKey(field),
                    field => {
                        *next = Next::Field(Link::after(field));
                        return Ok(Some(field));
                    }
                },
                Next::LooseKey(field) if self.take_more(field)? => {
                    *next = Next::LooseValue(field);
                    return Ok(Some(field + 1));
                }
                Next::LooseKey(field) => *next = Next::Field(Link::after(field)),
                Next::LooseValue(field) => {
                    *next = Next::LooseKey(field);
                    return Ok(Some(field));
                }
            }
        }
    }
}

/// A visitor that succeeds must have taken every part of its container.
pub(super) fn none_left(left: usize, offset: usize) -> Result<()> {
    if left == 0 { Ok(()) } else { Err(Error::left_unread(left).at(offset)) }
}
