//! `with::Secret` in other formats, behind wrappers, and in recursive types.

#![cfg(feature = "std")]

use std::collections::BTreeMap;
use std::fmt::Debug;

use gelasia::stream::Sender;
use serde::de::value::{Error as ValueError, MapDeserializer};
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(transparent, bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
struct Hidden<T>(#[serde(with = "gelasia::with::Secret")] T);

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
struct Keys {
    token: String,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
struct Wrapped(Keys);

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
enum Proof {
    None,
    Token(String),
    Pair(String, Vec<(u8, Option<f32>)>),
    Named { token: String },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
    query: String,
}

#[derive(Serialize)]
#[serde(tag = "t")]
enum Tagged<T> {
    V(T),
}

struct Erased<T>(T);

impl<T: Serialize> Serialize for Erased<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        erased_serde::serialize(&self.0, serializer)
    }
}

const TOKEN: &str = "qzjxkvwbpmfhdgtr";
const WRONG: &str = "rtgdhfmpbwvkxjzq";

fn keys() -> Keys {
    Keys { token: TOKEN.into() }
}

fn is_bare_in_other_formats<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(bare: T) {
    let hidden = Hidden(bare.clone());
    let text = ron::to_string(&bare).unwrap();
    assert_eq!(ron::to_string(&hidden).unwrap(), text);
    assert_eq!(ron::to_string(&Erased(&hidden)).unwrap(), text);
    assert_eq!(ron::from_str::<Hidden<T>>(&text).unwrap(), hidden);
    assert_eq!(serde_json::to_string(&hidden).unwrap(), serde_json::to_string(&bare).unwrap());
    assert_eq!(gelasia::to_vec(&hidden).unwrap(), gelasia::to_vec(&bare).unwrap());
}

/// One test, because a `described::Serializer` has secrets marked on all threads.
#[test]
fn only_the_described_format_sees_a_mark() {
    gelasia::described::to_vec(&Hidden(keys())).unwrap();
    let mut bytes = Vec::new();
    let mut serializer = gelasia::described::Serializer::new(&mut bytes);
    let repeated = Erased((TOKEN, Hidden(TOKEN)));
    std::thread::scope(|scope| scope.spawn(|| repeated.serialize(&mut serializer).unwrap()).join().unwrap());
    serializer.finish().unwrap();
    assert_eq!(bytes.len(), gelasia::described::to_vec(&(TOKEN, Hidden(WRONG))).unwrap().len());

    is_bare_in_other_formats(TOKEN.to_owned());
    is_bare_in_other_formats(Some(vec![1u64, 2]));
    is_bare_in_other_formats(Wrapped(keys()));
    is_bare_in_other_formats([Proof::None, Proof::Named { token: TOKEN.into() }]);
    let flat = Flat { inner: Hidden(keys()), query: "q".into() };
    assert_eq!(ron::from_str(&ron::to_string(&flat).unwrap()), Ok(flat));
}

#[test]
fn serdes_own_deserializers_read_a_secret() {
    let pairs = MapDeserializer::<_, ValueError>::new([("token", TOKEN)].into_iter());
    assert_eq!(Hidden::deserialize(pairs), Ok(Hidden(keys())));
    assert_eq!(Hidden::deserialize(7u8.into_deserializer()), Ok::<_, ValueError>(Hidden(7u16)));
    assert_eq!(Hidden::deserialize("None".into_deserializer()), Ok::<_, ValueError>(Hidden(Proof::None)));
}

#[track_caller]
fn shows_a_right_guess<T: Serialize>(value: T) -> bool {
    let size = |guess| Sender::described().compressed().encode(&(&value, guess), &mut Vec::new()).unwrap();
    size(TOKEN) != size(WRONG)
}

#[test]
fn a_secret_stays_one_behind_any_wrappers() {
    fn check<T: Serialize>(bare: T) {
        let hidden = Hidden(&bare);
        assert!(shows_a_right_guess(Flat { inner: Erased(&bare), query: String::new() }));
        assert!(!shows_a_right_guess(Erased(&hidden)));
        assert!(!shows_a_right_guess(Flat { inner: Erased(&hidden), query: String::new() }));
        assert!(!shows_a_right_guess(Erased(Flat { inner: Erased(Hidden(&hidden)), query: String::new() })));
        assert!(!shows_a_right_guess(Tagged::V(Erased(&hidden))));

        let json = |bytes: Vec<u8>| gelasia::described::from_slice::<serde_json::Value>(&bytes).unwrap();
        assert_eq!(
            json(gelasia::described::to_vec(&Flat { inner: &hidden, query: String::new() }).unwrap()),
            json(gelasia::described::to_vec(&Flat { inner: &bare, query: String::new() }).unwrap())
        );
    }
    check(keys());
    check(Wrapped(keys()));
    check(BTreeMap::from([(1.to_string(), TOKEN)]));
    check(Proof::Token(TOKEN.into()));
    check(Proof::Pair(TOKEN.into(), vec![(1, None), (2, Some(0.5))]));
    check(Proof::Named { token: TOKEN.into() });
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Onion {
    Core(String),
    Layer(#[serde(with = "gelasia::with::Secret")] Box<Onion>),
}

#[test]
fn a_secret_may_be_a_box_of_the_enum_that_holds_it() {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Core(Keys),
        Layer(#[serde(with = "gelasia::with::Secret")] Box<Untagged>),
    }
    let onion = Onion::Layer(Onion::Layer(Onion::Core(TOKEN.into()).into()).into());
    assert_eq!(gelasia::described::from_slice::<Onion>(&gelasia::described::to_vec(&onion).unwrap()).unwrap(), onion);
    assert_eq!(gelasia::from_slice::<Onion>(&gelasia::to_vec(&onion).unwrap()).unwrap(), onion);
    assert!(!shows_a_right_guess(onion));
    let inner = Untagged::Layer(Untagged::Layer(Untagged::Core(keys()).into()).into());
    assert!(!shows_a_right_guess(Flat { inner, query: String::new() }));
}

#[test]
fn a_merged_secret_has_a_depth_limit() {
    let deep = (0..2000).fold(Onion::Core(String::new()), |inner, _| Onion::Layer(inner.into()));
    let error = gelasia::described::to_vec(&Flat { inner: Hidden(deep), query: String::new() }).unwrap_err();
    assert!(error.to_string().contains("depth limit"), "{error}");
}
