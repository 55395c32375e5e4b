//! Decodes the segments of a recording on several threads, which take them in turn, and writes their lines in order.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};

use gelasia::recording::Recording;

use super::recording::{Tally, end_line, select};
use crate::args::Selection;
use crate::failure::Failure;
use crate::json::Lines;
use crate::output::Output;

/// A thread may be so many pieces of this length ahead of the output.
const PIECE_LEN: usize = 128 << 10;
const PIECES_AHEAD: usize = 128;

enum Piece {
    Text(Vec<u8>),
    Fault(gelasia::Error),
    /// The end of a segment, and how many messages it gave.
    End(u64),
}

/// `first` is the number that the recording starts with.
pub fn run(
    mut segments: impl Iterator<Item = gelasia::Result<Range<u64>>>,
    readers: Vec<Recording>,
    selection: &Selection,
    mut output: &Output,
    tally: &mut Tally,
    first: u64,
) -> Result<(), Failure> {
    std::thread::scope(|scope| {
        let mut workers = Vec::new();
        for recording in readers {
            let ((jobs, their_jobs), (their_pieces, pieces)) = (channel(), sync_channel(PIECES_AHEAD));
            std::thread::Builder::new()
                .spawn_scoped(scope, move || work(recording, selection, &their_jobs, &their_pieces))?;
            workers.push((jobs, pieces));
        }
        let (mut turns, mut begun) = (workers.iter().cycle(), VecDeque::new());
        loop {
            for (segment, (jobs, pieces)) in segments.by_ref().take(4 * workers.len() - begun.len()).zip(&mut turns) {
                begun.push_back(segment.map(|numbers| (numbers.end, jobs.send(numbers).map(|()| pieces))));
            }
            match begun.pop_front() {
                None => return Ok(()),
                Some(Err(error)) => tally.take(Err(error))?,
                Some(Ok((end, pieces))) => {
                    // A thread is gone only after a panic, which the scope passes on.
                    for piece in pieces.into_iter().flatten() {
                        match piece {
                            Piece::Text(text) => output.write_all(&text)?,
                            Piece::Fault(error) => tally.take(Err(error))?,
                            Piece::End(delivered) => {
                                tally.take(Ok(delivered))?;
                                break;
                            }
                        }
                    }
                    tally.progress.set(end.saturating_sub(first));
                }
            }
        }
    })
}

/// It fails only when nobody listens any more.
fn work(
    mut recording: Recording,
    selection: &Selection,
    jobs: &Receiver<Range<u64>>,
    pieces: &SyncSender<Piece>,
) -> io::Result<()> {
    let mut lines = Lines::new(BufWriter::with_capacity(PIECE_LEN, Pieces(pieces))).with_entries(selection.entries);
    for numbers in jobs {
        let (mut messages, mut delivered) = (select::<()>(&mut recording, numbers, selection), 0);
        while let Some(item) = messages.next_seed(&mut lines) {
            match end_line(&mut lines, item)? {
                Ok(count) => delivered += count,
                Err(error) => lines.flush().and_then(|()| Pieces(pieces).send(Piece::Fault(error)))?,
            }
        }
        lines.flush().and_then(|()| Pieces(pieces).send(Piece::End(delivered)))?;
    }
    Ok(())
}

struct Pieces<'p>(&'p SyncSender<Piece>);

impl Pieces<'_> {
    fn send(&self, piece: Piece) -> io::Result<()> {
        self.0.send(piece).or(Err(io::ErrorKind::BrokenPipe.into()))
    }
}

impl Write for Pieces<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let text = &text[..text.len().min(PIECE_LEN)];
        self.send(Piece::Text(text.into())).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
