//! Best times from many short turns, so that a busy spell on the machine cannot fall on one contender alone.

use std::io;
use std::time::{Duration, Instant};

use crate::case::Case;
use crate::contenders::{Class, Contender, Postcard};
use crate::support::{Job, ZSTD_LEVEL, geometric_mean, seconds};
use crate::workloads::{Group, Workload};

const DURATION: Duration = Duration::from_secs(80);

/// Less is better in each. Times are in seconds.
#[derive(Clone, Copy)]
pub struct Score {
    pub name: &'static str,
    pub class: Class,
    pub bytes: f64,
    pub zstd: f64,
    pub encode: f64,
    pub decode: f64,
    pub tcp: Option<f64>,
}

pub struct Outcome {
    pub workload: Workload,
    pub scores: Vec<Score>,
}

impl Outcome {
    pub fn score(&self, name: &str) -> Option<&Score> {
        self.scores.iter().find(|score| score.name == name)
    }
}

pub fn all(workloads: Vec<Workload>) -> io::Result<Vec<Outcome>> {
    let mut cases: Vec<Case> = Vec::new();
    let mut outcomes = Vec::new();
    for workload in workloads {
        let mut scores = Vec::new();
        for entrant in &workload.entrants {
            let case = (entrant.prepare)();
            scores.push(Score {
                name: entrant.name,
                class: entrant.class,
                bytes: case.wire.len() as f64,
                zstd: zstd::bulk::compress(case.wire, ZSTD_LEVEL)?.len() as f64,
                encode: f64::INFINITY,
                decode: f64::INFINITY,
                tcp: case.tcp.as_ref().map(|_| f64::INFINITY),
            });
            cases.push(case);
        }
        outcomes.push(Outcome { workload, scores });
    }

    eprintln!("Measuring {} cases for {} s", cases.len(), DURATION.as_secs());
    let (start, mut rounds) = (Instant::now(), 0);
    while start.elapsed() < DURATION {
        for (case, score) in cases.iter_mut().zip(outcomes.iter_mut().flat_map(|outcome| &mut outcome.scores)) {
            improve(&mut score.encode, &mut case.encode);
            improve(&mut score.decode, &mut case.decode);
            if let (Some(best), Some(job)) = (&mut score.tcp, &mut case.tcp) {
                improve(best, job);
            }
        }
        rounds += 1;
    }
    eprintln!("Each had {rounds} turns");
    Ok(outcomes)
}

/// One turn. Its first run warms the caches for the others.
fn improve(best: &mut f64, job: &mut Job) {
    for _ in 0..3 {
        *best = best.min(seconds(job));
    }
}

/// The contenders that ran in `group`.
pub fn field(outcomes: &[Outcome], group: Group) -> &[Score] {
    outcomes.iter().find(|outcome| outcome.workload.group == Some(group)).map_or(&[], |outcome| &outcome.scores)
}

/// The geometric mean, over the workloads of `group`, of a contender's figure divided by postcard's.
pub fn relative(outcomes: &[Outcome], group: Group, name: &str, figure: impl Fn(&Score) -> f64) -> f64 {
    let of = |outcome: &Outcome, name| figure(outcome.score(name).expect("a group's workloads share their contenders"));
    let members = || outcomes.iter().filter(|outcome| outcome.workload.group == Some(group));
    geometric_mean(members().map(|outcome| of(outcome, name) / of(outcome, Postcard::NAME)))
}

/// The titles of the workloads of `group`.
pub fn members(outcomes: &[Outcome], group: Group) -> String {
    let members = outcomes.iter().filter(|outcome| outcome.workload.group == Some(group));
    members.map(|outcome| outcome.workload.title.to_lowercase()).collect::<Vec<_>>().join(", ")
}
