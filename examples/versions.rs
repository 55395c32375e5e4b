//! An old and a new version of a program talk over loopback TCP: `cargo run --example versions`.
//!
//! The described format matches fields and variants by name, so each side reads what it knows and skips the rest.

use futures::{SinkExt, StreamExt};
use gelasia::{Options, Result};
use serde::{Serialize, de::DeserializeOwned};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

mod old {
    use serde::{Deserialize, Serialize};

    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    pub struct Job {
        pub id: u32,
        pub cmd: String,
        /// A later version can drop this field, because it has a default.
        #[serde(default)]
        pub verbose: bool,
        pub priority: Priority,
    }

    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    pub enum Priority {
        Low,
        High,
        /// Stands for the variants of later versions.
        #[serde(other)]
        Unknown,
    }
}

mod new {
    use serde::{Deserialize, Serialize};

    /// The fields are in another order, and `verbose` is gone.
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    pub struct Job {
        pub priority: Priority,
        /// Added.
        #[serde(default)]
        pub labels: Vec<String>,
        /// Renamed in the program. The old version knows only the old name, so that stays on the wire.
        #[serde(rename = "cmd")]
        pub command: String,
        /// Widened.
        pub id: u64,
    }

    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    pub enum Priority {
        /// Added.
        Urgent,
        High,
        Low,
    }
}

/// Sends all of `jobs`, then collects what the other side sent. A job that does not fit `T` is an `Err` among them.
async fn exchange<T: Serialize + DeserializeOwned>(socket: TcpStream, jobs: &[T]) -> Result<Vec<Result<T>>> {
    let mut link = Framed::new(socket, Options::described().codec::<T, &T>().recovering());
    for job in jobs {
        link.feed(job).await?;
    }
    link.close().await?;
    let mut received = Vec::new();
    while let Some(job) = link.next().await {
        received.push(job?);
    }
    Ok(received)
}

#[tokio::main]
async fn main() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (near, (far, _)) = tokio::try_join!(TcpStream::connect(listener.local_addr()?), listener.accept())?;

    let old_job = |id, priority, verbose| old::Job { id, cmd: "backup".into(), verbose, priority };
    let new_job = |id, priority, labels| new::Job { id, command: "backup".into(), labels, priority };
    let from_old = [old_job(1, old::Priority::Low, true)];
    let from_new = [
        new_job(2, new::Priority::Urgent, vec!["nightly".into()]),
        new_job(1 << 40, new::Priority::Low, vec![]),
        new_job(3, new::Priority::High, vec!["nightly".into()]),
    ];
    let (at_old, at_new) = tokio::try_join!(exchange(near, &from_old), exchange(far, &from_new))?;

    for job in &at_new {
        println!("the new version read {job:?}");
    }
    let [Ok(job)] = &at_new[..] else { panic!("the new version should read one job") };
    assert_eq!(*job, new_job(1, new::Priority::Low, vec![]));

    for job in &at_old {
        println!("the old version read {job:?}");
    }
    let [Ok(first), Err(too_wide), Ok(last)] = &at_old[..] else { panic!("only the second job should fail") };
    assert_eq!(*first, old_job(2, old::Priority::Unknown, false));
    assert_eq!(too_wide.kind(), gelasia::ErrorKind::OutOfRange);
    assert_eq!(*last, old_job(3, old::Priority::High, false));
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
