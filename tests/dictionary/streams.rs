//! Streams that start from a dictionary, and return to it at each restart.

use gelasia::ErrorKind;
use gelasia::described::Dictionary;
use gelasia::io::{Reader, Writer};
use gelasia::stream::{Receiver, Sender};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::of_requests;
use crate::traffic::{Request, request};

fn frames(mut sender: Sender, ids: std::ops::Range<u64>) -> Vec<Vec<u8>> {
    let frame = |id| {
        let mut frame = Vec::new();
        sender.encode(&request(id), &mut frame).unwrap();
        frame
    };
    ids.map(frame).collect()
}

#[test]
fn short_connections_and_restarts_become_cheap() {
    let dictionary = of_requests(300);
    let sender = || Sender::described().with_restart_interval(3);
    let [with, without] =
        [sender().with_dictionary(&dictionary), sender().compressed()].map(|sender| frames(sender, 300..360).concat());
    assert!(with.len() < without.len() / 2, "{} {}", with.len(), without.len());
    let reader = Reader::<_, Request>::described(&with[..]).with_dictionary(&dictionary);
    assert!(reader.map(Result::unwrap).eq((300..360).map(request)));
}

#[test]
fn with_a_restart_at_every_message_a_lossy_link_loses_only_what_it_drops() {
    let (dictionary, mut rng) = (of_requests(300), ChaCha8Rng::seed_from_u64(0));
    for checked in [false, true] {
        let sender = Sender::described().with_dictionary(&dictionary).with_restart_interval(1);
        let mut receiver = Receiver::described().with_dictionary(&dictionary);
        if checked {
            receiver = receiver.checked();
        }
        let sent = frames(if checked { sender.checked() } else { sender }, 0..500);
        let mut arrived: Vec<_> = (0..).zip(sent).filter(|_| rng.random_ratio(4, 5)).collect();
        arrived.chunks_mut(4).for_each(|some| some.shuffle(&mut rng));
        for (id, frame) in arrived {
            if rng.random_ratio(1, 10) {
                assert!(receiver.decode::<Request>(&frame[..frame.len() - 1]).is_err());
            }
            assert_eq!(receiver.decode::<Request>(&frame).unwrap(), request(id));
        }
    }
}

#[test]
fn a_reader_follows_a_writer_from_one_dictionary_to_the_next() {
    let (old, new) = (of_requests(20), of_requests(200));
    let mut writer = Writer::described(Vec::new());
    for (round, dictionary) in (0..).zip([&old, &new, &old]) {
        writer = writer.with_dictionary(dictionary);
        (round * 10..round * 10 + 10).for_each(|id| writer.write(&request(id)).unwrap());
    }
    let reader = || Reader::<_, Request>::described(&writer.get_ref()[..]).with_dictionary(&old).recovering();
    assert!(reader().with_dictionary(&new).map(Result::unwrap).eq((0..30).map(request)));

    let outcomes: Vec<_> = reader().collect();
    let error = outcomes[10].as_ref().unwrap_err().to_string();
    assert!(
        [&old, &new].iter().all(|dictionary| error.contains(&format!("dictionary {}", dictionary.id()))),
        "{error}"
    );
    assert!(outcomes[11..20].iter().all(|outcome| outcome.as_ref().unwrap_err().kind() == ErrorKind::OutOfStep));
    assert!(outcomes.into_iter().flatten().eq((0..10).chain(20..30).map(request)));
}

#[test]
fn a_reader_with_two_dictionaries_of_one_id_does_not_guess() {
    let mut by_id = std::collections::HashMap::new();
    let mut learned = (0..).map(|number| Dictionary::learn([format!("name {number}")]).unwrap());
    let (one, other) = learned.find_map(|new| Some((by_id.insert(new.id(), new.clone())?, new))).unwrap();
    assert_ne!(one.to_bytes(), other.to_bytes());

    let (message, receiver) = (other.to_vec("name").unwrap(), Receiver::described().with_dictionary(&other));
    assert_eq!(receiver.clone().with_dictionary(&other).decode::<String>(&message).unwrap(), "name");
    let error = receiver.with_dictionary(&one).decode::<String>(&message).unwrap_err();
    assert!(error.kind() == ErrorKind::WrongFormat && error.to_string().contains("two with that id"), "{error}");
}

#[cfg(feature = "codec")]
#[test]
fn a_codec_can_read_a_new_dictionary_before_it_sends_from_it() {
    use tokio_util::codec::{Decoder, Encoder};

    let (old, new) = (of_requests(100), of_requests(200));
    let codec = |dictionary| gelasia::Codec::<Request>::described().with_dictionary(dictionary);
    let pass = |from: &gelasia::Codec<Request>, to: &gelasia::Codec<Request>| {
        let mut wire = bytes::BytesMut::new();
        from.clone().encode(request(7), &mut wire).unwrap();
        to.clone().decode(&mut wire).map_err(|error| error.missing_dictionary())
    };
    let prepared = codec(&old).with_receive_dictionary(&new);
    assert_eq!(pass(&prepared, &codec(&old)), Ok(Some(request(7))));
    assert_eq!(pass(&codec(&new), &prepared), Ok(Some(request(7))));
    assert_eq!(pass(&codec(&new), &codec(&old)), Err(Some(new.id())));
}

#[test]
fn changing_between_dictionaries_and_none_copies_nothing() {
    let dictionaries = [of_requests(300), of_requests(400)];
    let mut senders = vec![Sender::described(), Sender::described().compressed()];
    senders.extend(dictionaries.iter().map(|dictionary| Sender::described().with_dictionary(dictionary)));
    let messages: Vec<_> = senders.into_iter().flat_map(|sender| frames(sender, 7..8)).collect();
    let mut receiver = Receiver::described().with_dictionary(&dictionaries[0]).with_dictionary(&dictionaries[1]);
    let mut read_all =
        || messages.iter().for_each(|frame| _ = receiver.decode::<serde::de::IgnoredAny>(frame).unwrap());
    (0..2).for_each(|_| read_all());
    let ((), usage) = crate::allocator::measure(|| (0..100).for_each(|_| read_all()));
    assert_eq!(usage.allocations, 0);
    messages.iter().for_each(|frame| assert_eq!(receiver.decode::<Request>(frame).unwrap(), request(7)));
}
