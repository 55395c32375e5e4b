//! The layouts of a body.

use super::codes::Bits;
use super::input::{Input, Size};
use super::learned::Context;
use super::{Twin, require};
use crate::tree::Tree;

const MAGIC: [u8; 2] = [0xf8, 0x47];
const MAX_DEPTH: u32 = 256;

impl Twin {
    pub(super) fn body(&mut self, body: &[u8]) -> Option<Tree> {
        let steps_left = 32 * body.len() as u64 + self.max_expansion.unwrap_or(1 << 20);
        self.input = Input { steps_left, repeats_left: 16 * steps_left, ..Input::default() };
        self.context = Context::default();
        if body.last()? >> 6 == 0b11 {
            self.version = *body.strip_prefix(&MAGIC)?.first()?;
        }
        match self.version {
            1 => self.body_of_version_1(body),
            2 | 3 => self.body_of_version_2(body),
            _ => None,
        }
    }

    fn reset(&mut self) {
        (self.slots, self.listed_variants, self.vocabulary, self.spelled_bytes) = Default::default();
        (self.learned, self.base) = Default::default();
        self.gap_size = Size::settled(3);
        self.create(4);
        self.slots[2].loose = true;
    }

    fn body_of_version_1(&mut self, body: &[u8]) -> Option<Tree> {
        let (mut lanes, mut surprises, mut fresh) = (body, &[][..], false);
        let mut head = Bits::backwards(body);
        if head.bit()? {
            fresh = head.bit()?;
            let len = head.unsigned()? as usize;
            let before_head = &body[..body.len() - head.end()?];
            (lanes, surprises) = before_head.split_at(before_head.len().checked_sub(len)?);
        }
        self.uses("head", u64::from(lanes.len() < body.len()) + u64::from(fresh));
        self.input.bytes = lanes.iter().copied().collect();
        (self.input.lane, self.input.surprises) = (Bits::backwards(lanes), Bits::backwards(surprises));
        if !surprises.is_empty() {
            self.input.next_gap()?;
        }
        if fresh {
            self.input.take(3)?;
            self.reset();
        }
        require(!self.input.lane.bit()?)?;

        let value = self.value(0, MAX_DEPTH)?;
        let surprises_end = self.input.surprises.end()?;
        let padding = self.input.surprises.0.split_off(surprises_end);
        self.uses("padded", !padding.is_empty());
        require(self.input.lane.end()? == self.input.bytes.len())?;
        require(self.input.gaps.is_empty() && padding.iter().all(|&byte| byte == 0))?;
        Some(value)
    }

    fn body_of_version_2(&mut self, body: &[u8]) -> Option<Tree> {
        (self.input.bytes, self.input.lane) = (body.iter().copied().collect(), Bits::backwards(body));
        let mut ones = 0;
        while ones < 3 && self.input.lane.bit()? {
            ones += 1;
        }
        self.uses("start", ones);
        if ones >= 2 {
            self.input.take(3)?;
            self.reset();
        } else {
            self.tick();
        }
        if ones == 3 {
            let id = self.input.little_endian(2)? as u16;
            let dictionary = self.dictionaries.iter().find(|dictionary| dictionary.id == id)?;
            self.slots = dictionary.slots.clone();
            self.listed_variants = self.slots.iter().map(|slot| slot.variants.len()).sum();
            (self.learned, self.base) = (dictionary.learned.clone(), dictionary.learned.clone());
        }
        let mut more_gaps = ones == 1 || ones > 1 && self.input.lane.bit()?;
        while more_gaps {
            self.uses("gaps after start", ones);
            let gap = self.input.size(&mut self.gap_size)?;
            self.input.gaps.push_back(gap);
            more_gaps = self.input.lane.bit()?;
        }

        let value = self.value(0, MAX_DEPTH)?;
        let between = self.input.bytes.len().checked_sub(self.input.lane.end()?)?;
        self.uses("zeros between the lanes", between > 0);
        require(self.input.gaps.is_empty() && self.input.bytes.iter().take(between).all(|&byte| byte == 0))?;
        Some(value)
    }
}
