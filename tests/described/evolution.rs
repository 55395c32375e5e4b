//! Types that change, read in both directions.

use gelasia::ErrorKind;
use serde_bytes::ByteBuf;
use serde_json::json;

use crate::attributes::data;
use crate::modes::Mode;
use crate::random::Random;
use crate::tree::{number, record, text};
use crate::{convert, next};

data! {
    struct Old {
        id: u16,
        #[serde(alias = "title")] name: String,
        #[serde(default)] legacy: Vec<String>,
        state: OldState,
        score: i16,
    }
    enum OldState { Idle, #[serde(alias = "Running")] Busy(u8), Gone, #[serde(other)] Unknown }

    struct New {
        state: NewState,
        #[serde(default)] tags: Vec<String>,
        score: Option<i64>,
        #[serde(alias = "name")] title: String,
        id: u64,
    }
    enum NewState { Paused { reason: String }, #[serde(alias = "Busy")] Running(u32), Idle, #[serde(other)] Unknown }
}

/// An old value and what the new type makes of it, then a new value and what the old type makes of that.
fn versions(id: u16) -> (Old, New, New, Old) {
    let word = format!("word {}", id / 4);
    let old = |state, legacy| Old { id, name: word.clone(), legacy, state, score: -3 };
    let new = |state, tags| New { state, tags, score: Some(-3), title: word.clone(), id: id.into() };
    let (old_state, as_new, new_state, as_old) = match id % 3 {
        0 => (OldState::Idle, NewState::Idle, NewState::Idle, OldState::Idle),
        1 => (OldState::Busy(9), NewState::Running(9), NewState::Running(9), OldState::Busy(9)),
        _ => (OldState::Gone, NewState::Unknown, NewState::Paused { reason: word.clone() }, OldState::Unknown),
    };
    // The next title is first spelled in a field that the other side ignores.
    let ignored = vec![format!("word {}", id / 4 + 1)];
    (old(old_state, ignored.clone()), new(as_new, vec![]), new(new_state, ignored), old(as_old, vec![]))
}

#[test]
fn old_and_new_read_each_other() {
    for (old, as_new, new, as_old) in (0..3).map(versions) {
        assert_eq!(convert::<New>(&old).unwrap(), as_new);
        assert_eq!(convert::<Old>(&new).unwrap(), as_old);
    }
}

#[test]
fn either_end_can_change_its_type_in_the_middle_of_a_stream() {
    for mode in Mode::all_for((0..50).map(|id| versions(id).0)) {
        let writes_old = |id| id % 20 < 11;
        let mut writer = mode.writer();
        for id in 0..100 {
            let (old, _, new, _) = versions(id);
            if writes_old(id) { writer.write(&old) } else { writer.write(&new) }.unwrap();
        }
        let mut reader = mode.reader(writer.get_ref());
        for id in 0..100 {
            let (old, as_new, new, as_old) = versions(id);
            if id % 14 < 7 {
                assert_eq!(next::<Old>(&mut reader).unwrap(), if writes_old(id) { old } else { as_old });
            } else {
                assert_eq!(next::<New>(&mut reader).unwrap(), if writes_old(id) { as_new } else { new });
            }
        }
    }
}

#[test]
fn an_unknown_field_can_hold_anything() {
    data! { struct Ends { a: i8, z: String } }
    let mut random = Random::new(0, 10);
    let rows: Vec<_> =
        (0..300).map(|_| record([("a", number(-1)), ("m", random.tree(3)), ("z", text("w1"))])).collect();
    assert_eq!(convert::<Vec<Ends>>(&rows).unwrap(), vec![Ends { a: -1, z: "w1".into() }; 300]);
}

#[test]
fn integers_change_width_and_sign_where_they_fit() {
    assert_eq!(convert::<(u64, i64, u8, i8, u128)>(&(7u16, -7i16, 7i64, 7u128, 7i8)).unwrap(), (7, -7, 7, 7, 7));
    assert_eq!(convert::<(f64, f64, f32)>(&(7u8, 0.5f32, 0.5f64)).unwrap(), (7.0, 0.5, 0.5));
    let error = convert::<u32>(&(1u64 << 40)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfRange);
    assert!(error.to_string().contains("1099511627776 is out of range for u32"), "{error}");
    assert_eq!(convert::<u64>(&-1i8).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(convert::<i64>(&u64::MAX).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(convert::<u64>(&u128::MAX).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(convert::<Vec<i8>>(&vec![200u8]).unwrap_err().kind(), ErrorKind::OutOfRange);
}

#[test]
fn bytes_with_and_without_serde_bytes_read_each_other() {
    for bytes in [vec![], vec![0], (0..=255).collect::<Vec<u8>>()] {
        assert_eq!(convert::<ByteBuf>(&bytes).unwrap(), bytes);
        assert_eq!(convert::<Vec<u8>>(&ByteBuf::from(bytes.clone())).unwrap(), bytes);
    }
    assert_eq!(convert::<ByteBuf>(&[1u8, 2]).unwrap(), [1, 2]);
    assert_eq!(convert::<[u8; 2]>(&ByteBuf::from([1, 2])).unwrap(), [1, 2]);
}

#[test]
fn wrappers_and_containers_can_change() {
    data! {
        struct Meters(u8);
        enum Before { Plain, Loaded(u8) }
        enum After { Plain { #[serde(default)] note: u8 }, Loaded }
    }
    assert_eq!(convert::<(Meters, u8)>(&(1, Meters(2))).unwrap(), (Meters(1), 2));
    assert_eq!(convert::<(Option<u8>, u8)>(&(1, Some(2))).unwrap(), (Some(1), 2));
    assert_eq!(convert::<(Vec<u8>, [u8; 1])>(&((1, 2), vec![3])).unwrap(), (vec![1, 2], [3]));
    assert_eq!(convert::<(String, Before)>(&(Before::Plain, "Plain")).unwrap(), ("Plain".into(), Before::Plain));
    let after = convert::<[After; 2]>(&[Before::Plain, Before::Loaded(1)]).unwrap();
    assert_eq!(after, [After::Plain { note: 0 }, After::Loaded]);
    assert_eq!(convert::<Before>(&after[0]).unwrap(), Before::Plain);
}

#[test]
fn changes_that_lose_data_are_errors() {
    let words = |error: gelasia::Error| error.to_string();
    assert!(words(convert::<Old>(&json!({ "id": 1 })).unwrap_err()).contains("missing field `name`"));
    assert!(words(convert::<(u8, u8)>(&(1, 2, 3)).unwrap_err()).contains("1 more element than"));
    assert!(convert::<u8>(&None::<u8>).unwrap_err().to_string().contains("expected u8"));
    assert!(words(convert::<Result<u8, u8>>(&OldState::Idle).unwrap_err()).contains("unknown variant `Idle`"));
}

#[test]
fn a_unit_variant_gains_unnamed_fields() {
    #[derive(serde::Serialize)]
    enum Old {
        Ping,
    }
    #[derive(serde::Deserialize, Debug, PartialEq)]
    enum New {
        Ping(#[serde(default)] u8, #[serde(default)] String),
    }
    assert_eq!(convert::<New>(&Old::Ping).unwrap(), New::Ping(0, String::new()));
}

#[test]
fn an_option_read_as_its_content_names_what_is_wrong() {
    assert_eq!(convert::<u8>(&Some(30u32)).unwrap(), 30);
    assert_eq!(convert::<u8>(&Some(300u32)).unwrap_err().kind(), gelasia::ErrorKind::OutOfRange);
    assert!(convert::<u8>(&None::<u8>).unwrap_err().to_string().contains("None"));
}
