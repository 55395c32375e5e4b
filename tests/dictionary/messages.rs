//! Messages that need a dictionary and nothing else.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use gelasia::described::{self, Dictionary};
use gelasia::stream::Sender;
use gelasia::{ErrorKind, Limits};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::allocator::measure;
use crate::traffic::{Request, request};
use crate::{of_requests, round_trip};

#[test]
fn a_message_takes_a_quarter_of_what_it_does_alone() {
    let dictionary = of_requests(500);
    let with: usize = (500..600).map(|id| round_trip(&dictionary, &request(id))).sum();
    let without: usize = (500..600).map(|id| described::to_vec(&request(id)).unwrap().len()).sum();
    assert!(with < without / 4, "{with} {without}");
}

#[test]
fn messages_are_read_in_any_order_by_a_loaded_copy() {
    let learned = of_requests(200);
    let loaded = Dictionary::from_bytes(&learned.to_bytes()).unwrap();
    let messages: Vec<_> = (0..401).map(|id| learned.to_vec(&request(id)).unwrap()).collect();
    for id in (0..802).map(|index| index * 157 % 401) {
        assert_eq!(loaded.from_slice::<Request>(&messages[id as usize]).unwrap(), request(id));
        assert_eq!(loaded.to_vec(&request(id)).unwrap(), messages[id as usize]);
    }
}

#[test]
fn threads_share_one_dictionary() {
    let dictionary = of_requests(200);
    let expected: Vec<_> = (0..100).map(|id| dictionary.to_vec(&request(id)).unwrap()).collect();
    std::thread::scope(|scope| {
        for _ in 0..24 {
            scope.spawn(|| {
                for (id, message) in (0..).zip(&expected) {
                    assert_eq!(&dictionary.to_vec(&request(id)).unwrap(), message);
                    assert_eq!(dictionary.from_slice::<Request>(message).unwrap(), request(id));
                }
            });
        }
    });
}

#[test]
fn a_value_can_use_the_dictionary_while_it_is_being_written() {
    struct Nested<'a>(&'a Dictionary, u32);
    impl Serialize for Nested<'_> {
        fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
            self.1.checked_sub(1).map(|below| self.0.to_vec(&Self(self.0, below)).unwrap()).serialize(out)
        }
    }
    let dictionary = of_requests(10);
    let unwrap = |message: &Vec<u8>| dictionary.from_slice::<Option<Vec<u8>>>(message).unwrap();
    assert_eq!(std::iter::successors(Some(dictionary.to_vec(&Nested(&dictionary, 20)).unwrap()), unwrap).count(), 21);
}

#[test]
fn unseen_values_failures_and_panics_leave_no_trace() {
    struct Panics;
    impl Serialize for Panics {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            resume_unwind(Box::new(()))
        }
    }
    let dictionary = of_requests(200);
    let fresh = || Dictionary::from_bytes(&dictionary.to_bytes()).unwrap();
    let many_words: Value = (0..17_000).map(|index| format!("{index:x}g")).collect();
    let strange = |id: u64| match id % 5 {
        0 => {
            json!({ "id": "text", "path": [id, "/api/v2/unseen/1/lines"], "new": { "time": 1.5 }, "outcome": "Other" })
        }
        1 => json!({ "trace": format!("unseen {id}"), "id": -1, "cached": null }),
        2 => json!((0..300).map(|step| request(step * id)).collect::<Vec<_>>()),
        3 if id == 3 => many_words.clone(),
        _ => serde_json::to_value(Request { path: format!("/never/seen/{id}"), ..request(id << 40) }).unwrap(),
    };
    for id in 0..20 {
        round_trip(&dictionary, &strange(id));
        let message = dictionary.to_vec(&strange(id)).unwrap();
        assert_eq!(message, fresh().to_vec(&strange(id)).unwrap());
        assert!(dictionary.from_slice::<u8>(&message).is_err());
        if id % 4 == 1 {
            assert!(catch_unwind(AssertUnwindSafe(|| dictionary.to_vec(&(strange(id), Panics)))).is_err());
        }
        assert_eq!(dictionary.to_vec(&request(id)).unwrap(), fresh().to_vec(&request(id)).unwrap());
        round_trip(&dictionary, &request(id));
    }
}

#[test]
fn types_evolve() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Newer {
        #[serde(alias = "path")]
        route: String,
        id: Option<i128>,
        #[serde(default)]
        region: String,
    }
    #[derive(Deserialize)]
    struct Older {
        id: u16,
    }
    let dictionary = of_requests(200);
    let newer: Newer = dictionary.from_slice(&dictionary.to_vec(&request(7)).unwrap()).unwrap();
    assert_eq!(newer, Newer { route: request(7).path, id: Some(7), region: String::new() });
    round_trip(&dictionary, &newer);
    assert_eq!(dictionary.from_slice::<Older>(&dictionary.to_vec(&newer).unwrap()).unwrap().id, 7);
}

#[test]
fn the_wrong_dictionary_or_none_is_an_error_that_gives_the_ids() {
    let (right, wrong) = (of_requests(20), of_requests(21));
    let (message, needs) = (right.to_vec(&request(1)).unwrap(), format!("needs dictionary {},", right.id()));
    let outcomes = [
        (wrong.from_slice::<Request>(&message), format!("has dictionary {}", wrong.id())),
        (described::from_slice(&message), "has none".into()),
        (described::from_reader(&message[..]), "has none".into()),
    ];
    for (outcome, has) in outcomes {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::WrongFormat && error.to_string().contains(&needs), "{error}");
        assert!(error.to_string().contains(&has), "{error}");
    }
    round_trip(&wrong, &request(1));
}

#[test]
fn a_reader_can_ask_which_dictionary_a_row_needs() {
    let dictionaries = [of_requests(20), of_requests(50)];
    for dictionary in &dictionaries {
        assert_eq!(Dictionary::needed_by(&dictionary.to_vec(&request(1)).unwrap()).unwrap(), Some(dictionary.id()));
    }
    let (mut sender, mut compressed, mut sequel) = (Sender::described().compressed(), Vec::new(), Vec::new());
    sender.encode(&request(1), &mut compressed).and(sender.encode(&request(2), &mut sequel)).unwrap();
    for row in [described::to_vec(&request(1)).unwrap(), compressed] {
        assert_eq!(Dictionary::needed_by(&row).unwrap(), None);
        assert_eq!(dictionaries[0].from_slice::<Request>(&row).unwrap(), request(1));
    }
    let cut = &dictionaries[0].to_vec(&request(1)).unwrap()[..5];
    for bad in [&sequel[..], cut, &[], &gelasia::to_vec(&request(1)).unwrap()] {
        assert!(Dictionary::needed_by(bad).is_err() && dictionaries[0].from_slice::<Request>(bad).is_err());
    }
}

#[test]
fn limits_apply() {
    let dictionary = of_requests(20);
    let strict = dictionary.clone().with_limits(Limits::untrusted(100));
    let bomb = dictionary.to_vec(&vec![(); 100_000]).unwrap();
    assert_eq!(strict.from_slice::<Value>(&bomb).unwrap_err().kind(), ErrorKind::Expansion);
    assert_eq!(strict.to_vec(&vec![(); 100_000]).unwrap_err().kind(), ErrorKind::TooLarge);
    round_trip(&strict, &request(1));
}

#[test]
fn a_message_allocates_only_its_own_bytes_whatever_the_size_of_the_dictionary() {
    for dictionary in [of_requests(300), of_requests(3000)] {
        let requests: Vec<_> = (5000..5100).map(request).collect();
        for request in &requests {
            dictionary.from_slice::<IgnoredAny>(&dictionary.to_vec(request).unwrap()).unwrap();
        }
        for request in &requests {
            let (message, writing) = measure(|| dictionary.to_vec(request).unwrap());
            let reading = measure(|| dictionary.from_slice::<IgnoredAny>(&message).unwrap()).1;
            assert!(writing.allocations == 1 && reading.allocations == 0, "{writing:?} {reading:?}");
        }
    }
}
