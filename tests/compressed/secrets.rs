//! The size of a message does not tell what a secret has in common with other text.

use std::collections::BTreeMap;

use gelasia::described::Dictionary;
use gelasia::stream::Sender;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::modes::{Mode, frame};

const GUESS: &str = "token-4711-hunter2-9f3a";

/// Equal to the guess, near it, of its pattern, of one letter, and unrelated. All have the same length.
const SECRETS: [&str; 6] = [
    GUESS,
    "token-4711-hunter2-9f3b",
    "token-4712-hunter3-0000",
    "aaaaaaaaaaaaaaaaaaaaaaa",
    "Zq~8é!kP0w#Lm3$vB7^xT1",
    "12345678901234567890123",
];

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
struct Login<T> {
    before: String,
    #[serde(with = "gelasia::with::Secret")]
    secret: T,
    after: String,
}

fn login<T>(secret: T) -> Login<T> {
    Login { before: GUESS.into(), secret, after: GUESS.into() }
}

/// The sizes of a stream of messages that hold the guess and a secret by turns. It checks that they read back.
fn sizes<T>(mode: &Mode, mut sender: Sender, secret: &str, message: impl Fn(&str) -> T) -> Vec<usize>
where
    T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    let mut receiver = mode.receiver();
    let size = |index: usize| {
        let value = message(if index % 3 == 1 { GUESS } else { secret });
        let frame = frame(&mut sender, &value);
        assert_eq!(receiver.decode::<T>(&frame).unwrap(), value);
        frame.len()
    };
    (0..40).map(size).collect()
}

#[track_caller]
fn hides<T>(sender: fn(&Mode) -> Sender, message: impl Fn(&str) -> T)
where
    T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    for mode in Mode::all_for((0..20).map(|_| message(GUESS))) {
        let all = SECRETS.map(|secret| sizes(&mode, sender(&mode), secret, &message));
        all.iter().zip(SECRETS).for_each(|(sizes, secret)| assert_eq!(sizes, &all[0], "{secret}"));
    }
}

fn forgetful(mode: &Mode) -> Sender {
    mode.sender().without_string_memory()
}

#[test]
fn unmarked_text_does_show_in_the_size() {
    for mode in Mode::all() {
        let total = |secret| sizes(&mode, mode.sender(), secret, |text| (GUESS.to_owned(), text.to_owned()))[0];
        assert!(total(GUESS) < total(SECRETS[4]));
    }
}

#[test]
fn a_secret_string() {
    hides(Mode::sender, |text| login(text.to_owned()));
    hides(Mode::sender, |text| login(Some(vec![text.to_owned(), GUESS.to_owned()])));
}

#[test]
fn secret_bytes() {
    hides(Mode::sender, |text| login(ByteBuf::from(text)));
    hides(Mode::sender, |text| login(text.as_bytes().to_vec()));
    hides(Mode::sender, |text| login(<[u8; 23]>::try_from(text.as_bytes()).unwrap()));
}

#[test]
fn secret_keys() {
    hides(Mode::sender, |text| login(BTreeMap::from([(text.to_owned(), text.to_owned())])));
}

#[test]
fn secret_numbers() {
    let seed = |text: &str| u64::from(crc32fast::hash(text.as_bytes())) >> (text.as_bytes()[22] % 32);
    hides(Mode::sender, |text| {
        login((seed(text), -(seed(text) as i64), seed(text) as f64, seed(text) as f32, seed(text) % 2 == 0))
    });
}

#[test]
fn a_secret_inside_flatten_and_tagged_enums() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum Outer {
        V {
            #[serde(flatten)]
            login: Login<String>,
        },
    }
    hides(Mode::sender, |text| Outer::V { login: login(text.to_owned()) });
}

#[test]
fn a_secret_that_serde_merges_into_the_map_around_it() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
    struct Flat<T>(#[serde(with = "gelasia::with::Secret")] T);
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Flattened<T> {
        before: String,
        #[serde(flatten)]
        secret: Flat<T>,
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum Tagged<T> {
        V(Flat<T>),
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Proof {
        Token(String),
        Pair(String, String),
        Named { token: String },
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Token {
        token: String,
    }
    fn merged<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(secret: fn(String) -> T) {
        hides(Mode::sender, |text| Flattened { before: GUESS.into(), secret: Flat(secret(text.into())) });
        hides(Mode::sender, |text| (GUESS.to_owned(), Tagged::V(Flat(secret(text.into())))));
    }
    merged(|text| BTreeMap::from([(text.clone(), text)]));
    merged(|token| Token { token });
    merged(|token| Flat(Token { token }));
    merged(Proof::Token);
    merged(|text| Proof::Pair(text.clone(), text));
    merged(|token| Proof::Named { token });
    hides(Mode::sender, |text| Flattened { before: GUESS.into(), secret: Flat(Some(Token { token: text.into() })) });

    let flattened = Flattened { before: "a".into(), secret: Flat(BTreeMap::from([("b", 1)])) };
    assert_eq!(serde_json::to_string(&flattened).unwrap(), r#"{"before":"a","b":1}"#);
}

#[test]
fn without_string_memory_hides_strings_keys_and_bytes() {
    hides(forgetful, |text| (GUESS.to_owned(), text.to_owned(), GUESS.to_owned()));
    hides(forgetful, |text| [BTreeMap::from([(GUESS.to_owned(), 1)]), BTreeMap::from([(text.to_owned(), 1)])]);
    hides(forgetful, |text| [ByteBuf::from(GUESS), ByteBuf::from(text)]);
    hides(forgetful, |text| [GUESS.as_bytes().to_vec(), text.as_bytes().to_vec()]);
}

#[test]
fn without_string_memory_wins_in_either_order() {
    hides(|_| Sender::described().without_string_memory().compressed(), |text| [GUESS.to_owned(), text.to_owned()]);
}

#[test]
fn a_dictionary_holds_nothing_of_a_secret() {
    let stored = |secret: &str| {
        let sample = |_| login((secret.to_owned(), ByteBuf::from(secret), crc32fast::hash(secret.as_bytes())));
        Dictionary::learn((0..50).map(sample)).unwrap().to_bytes()
    };
    SECRETS.iter().for_each(|secret| assert_eq!(stored(secret), stored(GUESS)));
}
