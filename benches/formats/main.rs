//! Both formats beside their peers, in memory and over loopback TCP.
//!
//! `cargo bench --bench formats [FILTER]` runs them under divan. `cargo bench --bench formats -- --report` measures the
//! same cases in turns, and rewrites the tables of `docs/performance.md` and the chart.

mod case;
mod contenders;
mod data;
mod delimited;
mod report;
#[path = "../support/mod.rs"]
mod support;
mod workloads;

/// Gives each workload a module of divan benches, and lists them all for the report.
macro_rules! benches {
    (whole: $($whole:ident),+; streams: $($stream:ident),+;) => {
        const WORKLOADS: &[fn() -> workloads::Workload] = &[$(workloads::$whole,)+ $(workloads::$stream,)+];

        $(mod $whole {
            benches!($whole: encode, decode);
        })+

        $(mod $stream {
            benches!($stream: encode, decode);

            #[divan::bench(args = crate::workloads::$stream().entrants, max_time = 0.25)]
            fn tcp(bencher: divan::Bencher, entrant: &crate::workloads::Entrant) {
                let messages = divan::counter::ItemsCount::new(crate::workloads::$stream().messages);
                bencher.counter(messages).bench_local((entrant.prepare)().tcp.unwrap());
            }
        })+
    };
    ($workload:ident: $($job:ident),+) => {$(
        #[divan::bench(args = crate::workloads::$workload().entrants, max_time = 0.25)]
        fn $job(bencher: divan::Bencher, entrant: &crate::workloads::Entrant) {
            bencher.bench_local((entrant.prepare)().$job);
        }
    )+};
}

benches! {
    whole: telemetry, game_state, logs, borrowed_logs, floats, documents, bytes, byte_vector;
    streams: telemetry_stream, game_stream, log_stream;
}

fn main() -> std::io::Result<()> {
    if std::env::args().any(|argument| argument == "--report") {
        return report::write(WORKLOADS.iter().map(|workload| workload()).collect());
    }
    divan::main();
    Ok(())
}
