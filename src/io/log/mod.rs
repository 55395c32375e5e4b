//! Opens a checked log for appending, after a crash or a clean end.

mod survey;
mod turns;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use std::fs::File;
use std::path::Path;

use super::Writer;
use super::folder::sync_folder_of;
use crate::error::{Result, error};
use crate::frame::Format;
use crate::stream::announcement;
use survey::{Survey, start_of_zeros, torn_tail};
pub(super) use turns::Turns;

/// What [`open_log`](crate::Options::open_log) did to a log, and what it left. Ranges are of byte offsets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The torn tail that was cut off, which is empty if there was none. New messages go at its start.
    pub removed: Range<u64>,
    /// The stretches that cannot be read and are still there, in order. A [recovering](super::Reader::recovering) reader
    /// steps over them. At most 1,024 are listed, and the last then reaches over all the others.
    pub damage: Vec<Range<u64>>,
}

impl Writer<File> {
    /// The older form of `Options::compact().checked().open_log(path)`.
    #[doc(hidden)]
    pub fn open_log(path: impl AsRef<Path>) -> Result<(Self, Repair)> {
        open(path.as_ref(), Format::Compact, false)
    }

    /// The older form of `Options::described().checked().open_log(path)`.
    #[doc(hidden)]
    pub fn open_described_log(path: impl AsRef<Path>) -> Result<(Self, Repair)> {
        open(path.as_ref(), Format::Described, false)
    }
}

pub(crate) fn open(path: &Path, format: Format, checks_type: bool) -> Result<(Writer<File>, Repair)> {
    let file = File::options().read(true).append(true).create(true).open(path)?;
    if !file.metadata()?.is_file() {
        return Err(error!(InvalidParameter, "a log must be a regular file"));
    }
    // Other writers need wait only for the end of the survey. After an error, closing the file ends the turn.
    let start = if checks_type { announcement::LEN as u64 } else { 0 };
    let (mut survey, mut turns) = (Survey::new(&file, format, start), Turns::new(&file)?);
    survey.read_ahead()?;
    turns.begin();
    let intact_until = survey.read()?;
    let len = file.metadata()?.len();
    let is_begun = check_head(&file, &turns.head()?, checks_type)?;
    let cut = if is_begun { torn_tail(&file, intact_until.min(len)..len)? } else { 0 };
    if cut < len {
        // Windows cannot shorten a file through a handle that appends.
        let other = cfg!(windows).then(|| File::options().write(true).open(path)).transpose()?;
        other.as_ref().unwrap_or(&file).set_len(cut)?;
    }
    turns.end_with(cut)?;
    turns.end();
    if cut < len {
        file.sync_data()?;
    }
    if cut == 0 {
        sync_folder_of(path)?;
    }

    let mut sender = crate::stream::Sender::of(format).checked();
    survey.inform(&mut sender);
    let mut damage = survey.damage;
    damage.iter_mut().for_each(|stretch| *stretch = start + stretch.start..cut.min(start + stretch.end));
    damage.retain(|stretch| !stretch.is_empty());
    let mut writer = Writer::of(format, file);
    (writer.sender, writer.turns) = (sender, Some(Box::new(turns)));
    Ok((writer, Repair { removed: cut..len, damage }))
}

/// Checks that the log announces a type if its writer does, and only then. Gives false if it is torn before that ends.
fn check_head(file: &File, head: &[u8], checks_type: bool) -> Result<bool> {
    match announcement::read(head) {
        Ok(_) if !checks_type => {
            Err(error!(WrongFormat, "the log announces its type: open it with Options::compact().with_type_check()"))
        }
        Err(error) if checks_type => {
            let written = start_of_zeros(file, 0..file.metadata()?.len())?;
            let part = head.get(..written as usize).filter(|_| written < announcement::LEN as u64);
            if part.is_some_and(|part| part.is_empty() || announcement::starts(part)) { Ok(false) } else { Err(error) }
        }
        _ => Ok(true),
    }
}
