//! Puts the codec under load on the loopback interface, and fails if a promise is broken.
//!
//! `cargo run --release --example load`. Both ends of every connection run on one thread of this process.
//! With `-- --compressed MESSAGES`, only the compressed connections run, with so many messages each.

use std::cell::Cell;
use std::error::Error;
use std::net::Ipv4Addr;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use futures::{SinkExt, StreamExt, TryStreamExt};
use gelasia::described::Dictionary;
use gelasia::options::Format;
use gelasia::{Codec, Options};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::{JoinSet, LocalSet};
use tokio::time::{sleep, timeout};
use tokio_util::codec::{Encoder, FramedRead, FramedWrite};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const CONNECTIONS: u64 = 1000;
/// Four in five connections are healthy, and carry ten million messages between them.
const MESSAGES_EACH: u64 = 12_500;
const HEALTHY_MESSAGES: u64 = CONNECTIONS / 5 * 4 * MESSAGES_EACH;
const COMPRESSED_MESSAGES_EACH: u64 = 2500;
const SOCKET_BUFFER: u32 = 64 << 10;
const TIME_LIMIT: Duration = Duration::from_secs(120);

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

thread_local! {
    static HEALTHY_RECEIVED: Cell<u64> = const { Cell::new(0) };
    static OTHERS_RECEIVED: Cell<u64> = const { Cell::new(0) };
    static DAMAGE_REPORTS: Cell<u64> = const { Cell::new(0) };
    /// The most messages that a sender has been ahead of its slow reader.
    static LONGEST_LEAD: Cell<u64> = const { Cell::new(0) };
    /// The heap's peak when a fifth of the healthy messages had arrived.
    static EARLY_PEAK: Cell<usize> = const { Cell::new(0) };
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Reading {
    sequence: u64,
    sensor: String,
    value: f64,
}

fn reading(sequence: u64) -> Reading {
    Reading { sequence, sensor: ["intake", "exhaust"][sequence as usize % 2].into(), value: (sequence as f64).sqrt() }
}

/// A reading whose text gives patterns and copies work to do.
fn wordy_reading(sequence: u64) -> Reading {
    let side = ["intake", "exhaust", "bearing"][sequence as usize % 3];
    Reading { sensor: format!("hall-{}/{side}/probe-{sequence:x}", sequence * 7 % 40), ..reading(sequence) }
}

fn checked_if<F: Format>(is_checked: bool, options: Options<F>) -> Options<F> {
    if is_checked { options.checked() } else { options }
}

fn codec<In, Out>(described: bool, checked: bool) -> Codec<In, Out> {
    match described {
        true => checked_if(checked, Options::described()).codec(),
        false => checked_if(checked, Options::compact()).codec().into(),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Outcome {
    let only_compressed = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [] => None,
        [flag, count] if flag == "--compressed" => {
            Some(count.to_str().and_then(|count| count.parse().ok()).ok_or("--compressed takes a number of messages")?)
        }
        _ => return Err("usage: load [--compressed MESSAGES]".into()),
    };
    let needed = 2 * CONNECTIONS + 64;
    let allowed = rlimit::increase_nofile_limit(needed)?;
    if cfg!(unix) && allowed < needed {
        return Err(format!("this needs {needed} open files, and the hard limit is {allowed} (ulimit -Hn)").into());
    }

    let socket = TcpSocket::new_v4()?;
    socket.set_recv_buffer_size(SOCKET_BUFFER)?;
    socket.bind((Ipv4Addr::LOCALHOST, 0).into())?;
    let listener = socket.listen(16)?;
    let trials = async {
        if let Some(messages_each) = only_compressed {
            return compressed_crowd(&listener, messages_each).await;
        }
        crowd(&listener).await?;
        compressed_crowd(&listener, COMPRESSED_MESSAGES_EACH).await?;
        large_messages(&listener).await
    };
    timeout(TIME_LIMIT, LocalSet::new().run_until(trials)).await.map_err(|_| format!("not done in {TIME_LIMIT:?}"))?
}

async fn connect(listener: &TcpListener) -> Outcome<(TcpStream, TcpStream)> {
    let socket = TcpSocket::new_v4()?;
    socket.set_send_buffer_size(SOCKET_BUFFER)?;
    let (near, (far, _)) = tokio::try_join!(socket.connect(listener.local_addr()?), listener.accept())?;
    near.set_nodelay(true)?;
    Ok((near, far))
}

async fn connect_all(listener: &TcpListener) -> Outcome<Vec<(TcpStream, TcpStream)>> {
    let mut pairs = Vec::new();
    for _ in 0..CONNECTIONS {
        pairs.push(connect(listener).await?);
    }
    Ok(pairs)
}

async fn crowd(listener: &TcpListener) -> Outcome {
    let pairs = connect_all(listener).await?;
    let (start, mut tasks) = (Instant::now(), JoinSet::new());
    for (index, (near, far)) in (0u64..).zip(pairs) {
        let (described, checked) = (index / 20 % 2 == 0, index / 40 % 2 == 0);
        match index % 20 {
            0 => tasks.spawn_local(only_garbage(near, far, codec(described, checked), index)),
            1 => tasks.spawn_local(noisy(near, far, codec(described, true), index)),
            2 => tasks.spawn_local(slow_sender(near, far, codec(described, checked))),
            3 => tasks.spawn_local(slow_reader(near, far, codec(described, checked))),
            _ => tasks.spawn_local(healthy(near, far, codec(described, checked))),
        };
    }
    while let Some(outcome) = tasks.join_next().await {
        outcome??;
    }

    let (healthy, others, reports) = (HEALTHY_RECEIVED.get(), OTHERS_RECEIVED.get(), DAMAGE_REPORTS.get());
    let (early, peak) = (EARLY_PEAK.get(), HEAP.peak_usage());
    println!("{CONNECTIONS} connections in {:.1?}", start.elapsed());
    println!("  {healthy} messages on healthy connections and {others} on the others, none lost");
    println!("  {reports} reports of garbage");
    println!("  a sender was at most {} messages of 1 KiB ahead of its slow reader", LONGEST_LEAD.get());
    println!("  peak heap: {:.1} MB after a fifth of the messages, {:.1} MB after all", mb(early), mb(peak));
    assert_eq!(healthy, HEALTHY_MESSAGES);
    assert!(peak <= early + early / 10, "memory grew with the number of messages");
    Ok(())
}

/// Every connection is compressed, half are checked, and half start from one shared dictionary.
async fn compressed_crowd(listener: &TcpListener, messages_each: u64) -> Outcome {
    let dictionary = Dictionary::learn((0..1000).map(wordy_reading))?;
    let pairs = connect_all(listener).await?;
    let (start, heap_before, mut tasks) = (Instant::now(), HEAP.current_usage(), JoinSet::new());
    for (index, (near, far)) in (0u64..).zip(pairs) {
        let options = checked_if(index % 2 == 0, Options::compressed());
        let codec = if index / 2 % 2 == 0 { options.with_dictionary(&dictionary) } else { options }.codec();
        // No two connections carry the same messages, so a leak through the dictionary would show.
        let messages = (0..messages_each).map(move |sequence| wordy_reading(index * 1_000_000 + sequence));
        tasks.spawn_local(carry(near, far, codec, messages, || {}));
    }
    let ends = tasks.join_all().await.into_iter().collect::<Outcome<Vec<_>>>()?;
    let held = HEAP.current_usage().saturating_sub(heap_before);
    println!("{} compressed connections in {:.1?}", ends.len(), start.elapsed());
    println!("  {} messages, none lost", CONNECTIONS * messages_each);
    println!("  {} kB of heap for each, with both its ends and their buffers", held / ends.len() / 1000);
    Ok(())
}

async fn healthy(near: TcpStream, far: TcpStream, codec: Codec<Reading>) -> Outcome {
    let count = || {
        HEALTHY_RECEIVED.set(HEALTHY_RECEIVED.get() + 1);
        if HEALTHY_RECEIVED.get() == HEALTHY_MESSAGES / 5 {
            EARLY_PEAK.set(HEAP.peak_usage());
        }
    };
    carry(near, far, codec, (0..MESSAGES_EACH).map(reading), count).await.map(drop)
}

/// Checks that exactly `messages` arrive. Gives back both ends, with all that they have learned.
async fn carry(
    near: TcpStream,
    far: TcpStream,
    codec: Codec<Reading>,
    messages: impl Iterator<Item = Reading> + Clone,
    on_arrival: impl Fn(),
) -> Outcome<(FramedWrite<TcpStream, Codec<Reading>>, FramedRead<TcpStream, Codec<Reading>>)> {
    let (mut sink, mut stream) = (FramedWrite::new(near, codec.clone()), FramedRead::new(far, codec));
    let send = async {
        for (index, message) in messages.clone().enumerate() {
            sink.feed(message).await?;
            // Otherwise one connection would finish before the next began.
            if index % 500 == 0 {
                tokio::task::yield_now().await;
            }
        }
        sink.close().await
    };
    let receive = async {
        for message in messages.clone() {
            assert_eq!(stream.try_next().await?, Some(message));
            on_arrival();
        }
        assert_eq!(stream.try_next().await?, None);
        Ok(())
    };
    tokio::try_join!(send, receive)?;
    Ok((sink, stream))
}

/// Random bytes must give errors and no value.
async fn only_garbage(mut near: TcpStream, far: TcpStream, codec: Codec<Reading>, seed: u64) -> Outcome {
    let send = async move {
        let (mut random, mut garbage) = (ChaCha8Rng::seed_from_u64(seed), [0; 4096]);
        for _ in 0..256 {
            random.fill_bytes(&mut garbage);
            // The reader of a plain stream hangs up.
            if near.write_all(&garbage).await.is_err() {
                break;
            }
        }
    };
    let items = FramedRead::new(far, codec.recovering()).map(|item| assert!(!matches!(item, Ok(Ok(_)))));
    let ((), reports) = tokio::join!(send, items.count());
    assert!(reports > 0);
    DAMAGE_REPORTS.set(DAMAGE_REPORTS.get() + reports as u64);
    Ok(())
}

/// Garbage between the messages of a checked stream costs none of them.
async fn noisy(mut near: TcpStream, far: TcpStream, codec: Codec<Reading>, seed: u64) -> Outcome {
    let (mut encoder, mut random) = (codec.clone(), ChaCha8Rng::seed_from_u64(seed));
    let send = async move {
        for sequence in 0..1000 {
            let mut bytes: BytesMut = (0..random.random_range(1..200)).map(|_| random.random::<u8>()).collect();
            encoder.encode(reading(sequence), &mut bytes)?;
            near.write_all(&bytes).await?;
        }
        Ok(())
    };
    tokio::try_join!(send, expect_readings(far, codec, 1000, 1000)).map(drop)
}

async fn slow_sender(mut near: TcpStream, far: TcpStream, codec: Codec<Reading>) -> Outcome {
    let (mut encoder, mut bytes) = (codec.clone(), BytesMut::new());
    (0..20).try_for_each(|sequence| encoder.encode(reading(sequence), &mut bytes))?;
    let send = async move {
        for piece in bytes.chunks(3) {
            near.write_all(piece).await?;
            sleep(Duration::from_millis(5)).await;
        }
        Ok(())
    };
    tokio::try_join!(send, expect_readings(far, codec, 20, 0)).map(drop)
}

async fn expect_readings(far: TcpStream, codec: Codec<Reading>, count: u64, damaged: u64) -> Outcome {
    let (mut stream, mut received, mut reports) = (FramedRead::new(far, codec.recovering()), 0, 0);
    while let Some(item) = stream.try_next().await? {
        match item {
            Ok(value) => {
                assert_eq!(value, reading(received));
                received += 1;
            }
            Err(_) => reports += 1,
        }
    }
    assert_eq!((received, reports), (count, damaged));
    OTHERS_RECEIVED.set(OTHERS_RECEIVED.get() + received);
    DAMAGE_REPORTS.set(DAMAGE_REPORTS.get() + reports);
    Ok(())
}

/// The sender has 4 MB to send at once. The reader dawdles until the healthy connections are done.
async fn slow_reader(near: TcpStream, far: TcpStream, codec: Codec<(u64, String)>) -> Outcome {
    const COUNT: u64 = 4000;
    let message = |sequence: u64| (sequence, format!("{sequence:1024}"));
    let (mut sink, mut stream) = (FramedWrite::new(near, codec.clone()), FramedRead::new(far, codec));
    let received = Cell::new(0);
    let send = async {
        for sequence in 0..COUNT {
            sink.feed(message(sequence)).await?;
            let lead = sequence + 1 - received.get();
            assert!(lead < COUNT / 4, "a slow reader did not hold its sender back");
            LONGEST_LEAD.set(LONGEST_LEAD.get().max(lead));
        }
        sink.close().await
    };
    let receive = async {
        while let Some(value) = stream.try_next().await? {
            assert_eq!(value, message(received.replace(received.get() + 1)));
            if HEALTHY_RECEIVED.get() < HEALTHY_MESSAGES {
                sleep(Duration::from_millis(20)).await;
            }
        }
        Ok(())
    };
    tokio::try_join!(send, receive)?;
    assert_eq!(received.get(), COUNT);
    OTHERS_RECEIVED.set(OTHERS_RECEIVED.get() + COUNT);
    Ok(())
}

async fn large_messages(listener: &TcpListener) -> Outcome {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for (name, described) in [("compact", false), ("described", true)] {
        let mut costs = Vec::new();
        for size in [6_000_000, 60_000_000] {
            let mut numbers: Vec<u64> = (0..size / 6).map(|_| random.random::<u64>() >> 12).collect();
            let len = |numbers: &[u64]| {
                if described { gelasia::described::to_vec(numbers) } else { gelasia::to_vec(numbers) }.map(|m| m.len())
            };
            numbers.truncate((numbers.len() as f64 * size as f64 / len(&numbers)? as f64) as usize);

            // Each sample moves 60 MB, so that a busy machine disturbs both sizes alike.
            let (mut best, repeats) = ((Duration::MAX, 0), 60_000_000 / size);
            for _ in 0..5 {
                let mut sample = (Duration::ZERO, 0);
                for _ in 0..repeats {
                    let (time, heap) = transfer(listener, described, &numbers).await?;
                    sample = (sample.0 + time / repeats, sample.1.max(heap));
                }
                best = best.min(sample);
            }
            println!("{name}, {:.0} MB: {} ms, peak heap {:.0} MB", mb(len(&numbers)?), best.0.as_millis(), mb(best.1));
            costs.push((best.0.as_secs_f64(), mb(best.1)));
        }
        // Buffers grow by doubling, so ten times the size may take up to twenty times the room.
        let (time, memory) = (costs[1].0 / costs[0].0, costs[1].1 / costs[0].1);
        println!("  ten times the size: {time:.1} times the time, {memory:.1} times the memory");
        assert!(time < 25.0 && memory < 20.0, "the cost of a message is not linear in its size");
    }
    Ok(())
}

/// The time and the peak heap, both ends together, to send one checked message and decode it.
async fn transfer(listener: &TcpListener, described: bool, numbers: &[u64]) -> Outcome<(Duration, usize)> {
    let (near, far) = connect(listener).await?;
    let mut sink = FramedWrite::new(near, codec::<(), &[u64]>(described, true));
    let mut stream = FramedRead::new(far, codec::<Vec<u64>, ()>(described, true));
    HEAP.reset_peak_usage();
    let (start, held) = (Instant::now(), HEAP.current_usage());
    let ((), received) = tokio::try_join!(sink.send(numbers), stream.try_next())?;
    let cost = (start.elapsed(), HEAP.peak_usage() - held);
    assert!(received.as_deref() == Some(numbers));
    Ok(cost)
}

fn mb(bytes: usize) -> f64 {
    bytes as f64 / 1e6
}
