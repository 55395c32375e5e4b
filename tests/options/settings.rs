use bytes::BytesMut;
use gelasia::options::{Compact, Described, Format};
use gelasia::stream::Sender;
use gelasia::{Codec, ErrorKind, Limits, Options};
use tokio_util::codec::{Decoder, Encoder};

use crate::{all_described, dictionary, frames, frames_from, line};

fn all_ends_agree<const EITHER: bool>(options: &Options<impl Format>, mut codec: Codec<String, String, EITHER>) {
    let (sent, lines) = (frames(options, 0..300), Vec::from_iter((0..300).map(line)));
    let mut receiver = options.receiver();
    assert_eq!(Vec::from_iter(sent.iter().map(|frame| receiver.decode::<String>(frame).unwrap())), lines);

    let mut wire = BytesMut::new();
    lines.iter().for_each(|line| codec.encode(line.clone(), &mut wire).unwrap());
    assert_eq!(wire, sent.concat());
    let (mut relay, mut relayed) = (options.raw_codec(), BytesMut::new());
    while let Some(message) = relay.decode(&mut wire).unwrap() {
        relay.encode(message, &mut relayed).unwrap();
    }
    assert_eq!(Vec::from_iter(std::iter::from_fn(|| codec.decode(&mut relayed).unwrap())), lines);

    let mut writer = options.writer(Vec::new());
    lines.iter().for_each(|line| writer.write(line).unwrap());
    assert_eq!(writer.into_inner(), sent.concat());
    assert_eq!(Vec::from_iter(options.reader::<_, String>(&sent.concat()[..]).map(Result::unwrap)), lines);

    for _ in 0..2 {
        assert_eq!(options.to_vec(&lines[0]).unwrap(), sent[0]);
        assert_eq!(options.from_slice::<String>(&sent[0]).unwrap(), lines[0]);
    }
    assert_eq!(options.from_slice::<String>(&sent[..2].concat()).unwrap_err().kind(), ErrorKind::TrailingBytes);
}

#[test]
fn ends_from_equal_options_agree() {
    for options in [Options::compact(), Options::compact().checked()] {
        all_ends_agree(&options, options.codec());
    }
    for options in all_described() {
        all_ends_agree(&options, options.codec());
        assert!(options.from_slice::<String>(&frames(&options, 0..2)[1]).is_err());
    }
}

#[test]
fn a_compact_codec_can_take_the_type_of_a_described_one() {
    let options = Options::compact().checked();
    all_ends_agree::<true>(&options, options.codec().into());
}

#[test]
fn the_older_builders_write_the_same_bytes() {
    let (dictionary, described) = (dictionary(), Options::described);
    assert_eq!(frames(&Options::compact().checked(), 0..9), frames_from(Sender::new().checked(), 0..9));
    let pairs = [
        (described(), Sender::described()),
        (described().with_version_2(), Sender::described()),
        (described().checked().with_restart_interval(4), Sender::described().checked().with_restart_interval(4)),
        (Options::compressed().with_version_2(), Sender::described().compressed()),
        (
            Options::compressed().with_version_2().without_string_memory(),
            Sender::described().compressed().without_string_memory(),
        ),
        (
            described().with_version_2().with_dictionary(&dictionary).checked(),
            Sender::described().with_dictionary(&dictionary).checked(),
        ),
        (described().with_receive_dictionary(&dictionary), Sender::described()),
    ];
    for (options, sender) in pairs {
        assert_eq!(frames(&options, 0..9), frames_from(sender, 0..9), "{options:?}");
    }
}

#[test]
fn limits_hold_in_the_direction_that_they_are_for() {
    fn check(options: Options<impl Format>) {
        let (small, text) = (Limits::new().with_max_message_size(8), "far too long for 8 bytes: qzjxkvw");
        let message = options.to_vec(text).unwrap();
        let outcomes = |options: Options<_>| {
            [
                options.sender().encode(text, &mut Vec::new()).err(),
                options.to_vec(text).err(),
                options.receiver().decode::<String>(&message).err(),
                options.from_slice::<String>(&message).err(),
            ]
            .map(|error| error.map(|error| error.kind()))
        };
        let refused = Some(ErrorKind::TooLarge);
        assert_eq!(outcomes(options.clone().with_send_limits(small)), [refused, refused, None, None]);
        assert_eq!(outcomes(options.clone().with_receive_limits(small)), [None, None, refused, refused]);
        assert_eq!(outcomes(options.clone().with_limits(small)), [refused; 4]);
        assert_eq!(outcomes(options), [None; 4]);
    }
    check(Options::compact());
    check(Options::compact().checked());
    all_described().for_each(check);
}

#[test]
fn a_log_has_the_settings_of_its_options_each_time_it_is_opened() {
    let path = std::env::temp_dir().join(format!("gelasia-options-{}.log", std::process::id()));
    assert_eq!(Options::compressed().open_log(&path).unwrap_err().kind(), ErrorKind::InvalidParameter);
    assert!(!path.exists());

    let options = Options::compressed().with_dictionary(&dictionary()).checked();
    for orders in [0..3, 3..6] {
        let (mut log, repair) = options.open_log(&path).unwrap();
        assert!(repair.removed.is_empty() && repair.damage.is_empty());
        orders.for_each(|order| log.write(&line(order)).unwrap());
    }
    let file = std::fs::read(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert_eq!(file, [frames(&options, 0..3), frames(&options, 3..6)].concat().concat());
}

#[test]
fn threads_share_options() {
    fn is_shared<T: Clone + Send + Sync + 'static>() {}
    is_shared::<(Options<Compact>, Options<Described>)>();
    let options = &Options::compressed().with_dictionary(&dictionary());
    std::thread::scope(|scope| {
        for order in 0..4 {
            scope.spawn(move || {
                assert_eq!(options.from_slice::<String>(&options.to_vec(&line(order)).unwrap()).unwrap(), line(order));
            });
        }
    });
}

#[test]
fn a_device_speaks_what_a_host_does() {
    const CHECKED: Options<Compact> = Options::compact().checked();
    for options in [Options::compact(), CHECKED] {
        let message = options.to_vec(&line(7)).unwrap();
        assert_eq!(options.to_slice(&line(7), &mut [0; 64]).unwrap(), message);
        let mut receiver = options.device_receiver([0; 64]);
        receiver.feed(&message);
        assert_eq!(receiver.receive::<&str>().unwrap().unwrap(), line(7));
        #[cfg(feature = "embedded-io")]
        {
            let (mut sender, mut wire) = (options.device_sender([0; 64]), vec![0; message.len()]);
            sender.queue(&line(7)).unwrap();
            sender.flush(&mut &mut wire[..]).unwrap();
            assert_eq!(wire, message);
        }
    }
}

#[test]
fn a_following_codec_waits_at_any_pause() {
    for options in all_described() {
        let (mut codec, mut wire, mut lines) =
            (options.codec::<String, ()>().recovering().following(), BytesMut::new(), Vec::new());
        for byte in frames(&options, 0..100).concat() {
            wire.extend([byte]);
            lines.extend(std::iter::from_fn(|| codec.decode_eof(&mut wire).unwrap()).map(Result::unwrap));
        }
        assert_eq!(lines, Vec::from_iter((0..100).map(line)));
    }
}

#[tokio::test]
async fn a_following_framed_read_gets_all_of_a_growing_file() {
    use futures::StreamExt;
    let options = Options::compressed().checked();
    let codec = options.codec::<String, ()>().recovering().following();
    let (mut reader, mut lines) = (tokio_util::codec::FramedRead::new(std::io::Cursor::new(Vec::new()), codec), vec![]);
    for piece in frames(&options, 0..100).concat().chunks(37) {
        reader.get_mut().get_mut().extend(piece);
        while let Some(item) = reader.next().await {
            lines.push(item.unwrap().unwrap());
        }
    }
    assert_eq!(lines, Vec::from_iter((0..100).map(line)));
}
