//! Gives each head its summaries: of the last segment, the last 2, the last 4, for as long as the count of segments
//! divides. That is two a head on average, and leads from the last head to any segment in few reads.

use alloc::vec::Vec;

use crate::recording::format::head::MOST_SUMMARIES;
use crate::recording::format::summary::Summary;

/// The runs that make up the file so far, oldest first, each with how many summaries the head behind it has.
#[derive(Default)]
pub struct Index(pub Vec<(Summary, usize)>);

impl Index {
    /// Takes in a segment that has ended, and gives the summaries for the head behind it.
    pub fn add(&mut self, segment: Summary) -> Vec<Summary> {
        let (mut summaries, mut run) = (Vec::from([segment]), segment);
        while summaries.len() < MOST_SUMMARIES
            && let Some((mut earlier, _)) = self.0.pop_if(|(_, level)| *level == summaries.len())
        {
            earlier.add(run.times, run.topics);
            run = earlier;
            summaries.push(run);
        }
        self.0.push((run, summaries.len()));
        summaries
    }
}
