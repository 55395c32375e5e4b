//! Data of other formats is named in the error.

use std::io::Write;

use gelasia::stream::Receiver;
use gelasia::{Error, described};

use crate::link::{COMPACT, DESCRIBED, Entry, entries};

/// The first error of every way to read `input`.
fn errors(input: &[u8]) -> Vec<Error> {
    let mut errors = vec![
        gelasia::from_slice::<Entry>(input).unwrap_err(),
        gelasia::take_from_slice::<Entry>(input).unwrap_err(),
        gelasia::from_reader::<_, Entry>(input).unwrap_err(),
        described::from_slice::<Entry>(input).unwrap_err(),
        described::from_reader::<_, Entry>(input).unwrap_err(),
        Receiver::new().decode::<Entry>(input).unwrap_err(),
        Receiver::described().decode::<Entry>(input).unwrap_err(),
        Receiver::described().checked().decode::<Entry>(input).unwrap_err(),
    ];
    let links = [COMPACT, DESCRIBED].into_iter().flat_map(|link| [link, link.plain()]);
    for link in links.flat_map(|link| [link, link.strict()]) {
        errors.push(link.reader::<_, Entry>(input).next().unwrap().unwrap_err());
        errors.push(link.decode::<Entry>(input, usize::MAX, true).remove(0).unwrap_err());
    }
    errors
}

#[test]
fn every_reader_names_json_gzip_zstd_and_text() {
    for count in [1, 50] {
        let json = serde_json::to_vec(&entries(count)).unwrap();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        gzip.write_all(&json).unwrap();
        for (input, name) in [
            (gzip.finish().unwrap(), "gzip"),
            (zstd::encode_all(&json[..], 3).unwrap(), "zstd"),
            (serde_json::to_vec_pretty(&entries(count)[0]).unwrap(), "JSON"),
            (json, "JSON"),
            ("GET / HTTP/1.1\r\n".repeat(count).into(), "text"),
        ] {
            for (way, error) in errors(&input).iter().enumerate() {
                assert!(error.to_string().contains(&format!("looks like {name}")), "{name}, way {way}: {error}");
            }
        }
    }
}

#[test]
fn our_own_data_is_not_called_foreign() {
    let message = described::to_vec(&"plain words ".repeat(5)).unwrap();
    for len in 1..message.len() {
        assert!(!described::from_slice::<String>(&message[..len]).unwrap_err().to_string().contains("looks like"));
    }
    let stream = [&message[..], b"{\"late\":true}"].concat();
    let error = DESCRIBED.plain().reader::<_, String>(&stream[..]).nth(1).unwrap().unwrap_err();
    assert!(!error.to_string().contains("looks like"), "{error}");
}
