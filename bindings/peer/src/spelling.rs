//! Any value as JSON in which nothing is lost: `[TYPE, CONTENT]`, with bits, bytes and text in hex.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

pub struct Spelling(pub String);

impl<'de> Deserialize<'de> for Spelling {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Speller).map(Self)
    }
}

struct Speller;

fn hex(kind: &str, bytes: &[u8]) -> String {
    format!(r#"["{kind}","{}"]"#, bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
}

macro_rules! leaves {
    ($($visit:ident($value:ident: $type:ty) => $spelling:expr;)*) => {$(
        fn $visit<E>(self, $value: $type) -> Result<String, E> {
            Ok($spelling)
        }
    )*};
}

impl<'de> Visitor<'de> for Speller {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    leaves! {
        visit_bool(value: bool) => format!(r#"["plain",{value}]"#);
        visit_i64(value: i64) => format!(r#"["integer","{value}"]"#);
        visit_u64(value: u64) => format!(r#"["integer","{value}"]"#);
        visit_i128(value: i128) => format!(r#"["integer","{value}"]"#);
        visit_u128(value: u128) => format!(r#"["integer","{value}"]"#);
        visit_f64(value: f64) => hex("float", &value.to_be_bytes());
        visit_str(value: &str) => hex("text", value.as_bytes());
        visit_bytes(value: &[u8]) => hex("bytes", value);
    }

    fn visit_unit<E>(self) -> Result<String, E> {
        Ok(r#"["plain",null]"#.into())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<String, A::Error> {
        let mut parts = Vec::new();
        while let Some(Spelling(element)) = elements.next_element()? {
            parts.push(element);
        }
        Ok(format!(r#"["list",[{}]]"#, parts.join(",")))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<String, A::Error> {
        let mut parts = Vec::new();
        while let Some((Spelling(key), Spelling(value))) = entries.next_entry()? {
            parts.push(format!("[{key},{value}]"));
        }
        Ok(format!(r#"["map",[{}]]"#, parts.join(",")))
    }
}
