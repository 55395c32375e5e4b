//! The measurements as Markdown.

use super::measure::{self, Outcome, Score};
use crate::contenders::Class;
use crate::support::markdown::{head, row, thousands};
use crate::workloads::Group;

struct Column {
    title: &'static str,
    figure: fn(&Score) -> Option<f64>,
    /// A smaller ratio to the best peer is a tie.
    loss_from: f64,
}

const COLUMNS: [Column; 5] = [
    Column { title: "Bytes", figure: |score| Some(score.bytes), loss_from: 1.01 },
    Column { title: "After zstd", figure: |score| Some(score.zstd), loss_from: 1.01 },
    Column { title: "Encode", figure: |score| Some(score.encode), loss_from: 1.05 },
    Column { title: "Decode", figure: |score| Some(score.decode), loss_from: 1.05 },
    Column { title: "Time over TCP", figure: |score| score.tcp, loss_from: 1.05 },
];

/// The columns that `score` has a figure for.
fn columns(score: &Score) -> impl Iterator<Item = &'static Column> {
    COLUMNS.iter().filter(|column| (column.figure)(score).is_some())
}

fn label(score: &Score) -> String {
    if score.class == Class::Ours { format!("**{}**", score.name) } else { score.name.to_owned() }
}

pub fn summary(outcomes: &[Outcome]) -> String {
    let mut text = String::new();
    for (group, title) in [(Group::Whole, "One large message"), (Group::Stream, "Many small messages")] {
        let field = measure::field(outcomes, group);
        text += &format!("{title} ({}):\n\n", measure::members(outcomes, group));
        text += &head("postcard = 1", columns(&field[0]).map(|column| column.title), "--:");
        for score in field {
            let mean =
                |column: &Column| measure::relative(outcomes, group, score.name, |s| (column.figure)(s).unwrap());
            text += &row(&label(score), columns(score).map(|column| format!("{:.2}", mean(column))));
        }
        text += "\n";
    }
    text
}

/// Where one of our formats is behind the best peer of `class`.
pub fn losses(outcomes: &[Outcome], name: &str, class: Class) -> String {
    let mut text = head("Workload", COLUMNS.iter().map(|column| column.title), "---");
    for outcome in outcomes {
        let Some(ours) = outcome.score(name) else { continue };
        let peers: Vec<_> = outcome.scores.iter().filter(|score| score.class == class).collect();
        let cells = COLUMNS.each_ref().map(|column| loss(column, ours, &peers));
        if cells.iter().any(Option::is_some) {
            text += &row(outcome.workload.title, cells.map(Option::unwrap_or_default));
        }
    }
    text
}

fn loss(column: &Column, ours: &Score, peers: &[&Score]) -> Option<String> {
    let figures = peers.iter().filter_map(|peer| Some(((column.figure)(peer)?, peer.name)));
    let (best, name) = figures.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let ratio = (column.figure)(ours)? / best;
    (ratio >= column.loss_from).then(|| format!("{ratio:.2}× {name}"))
}

pub fn workloads(outcomes: &[Outcome]) -> String {
    let mut text = String::new();
    for Outcome { workload, scores } in outcomes {
        let messages = workload.messages as f64;
        let count = if workload.messages > 1 { format!(" {} messages.", thousands(messages)) } else { String::new() };
        text += &format!("### {}\n\n{}{count}\n\n", workload.title, workload.about);
        let titles = ["Bytes", "After zstd", "Encode µs", "Decode µs", "Million messages/s over TCP"];
        text += &head("Format", titles.into_iter().take(columns(&scores[0]).count()), "--:");
        for score in scores {
            let figures = [score.bytes, score.zstd, score.encode * 1e6, score.decode * 1e6].map(thousands);
            let rate = score.tcp.map(|seconds| format!("{:.2}", messages / seconds / 1e6));
            text += &row(&label(score), figures.into_iter().chain(rate));
        }
        text += "\n";
    }
    text
}
