//! The mode and the owner of `-o FILE`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use crate::run::{events, gelasia};

fn mode_of(path: &str) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o777
}

fn set_mode(path: &str, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn an_output_is_never_more_readable_than_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let [json, stream, dictionary, again, other] =
        &["json", "stream", "dictionary", "again", "other"].map(|name| format!("{}/{name}", folder.path().display()));
    fs::write(json, events(50)).unwrap();
    let usual = mode_of(json);
    set_mode(json, 0o600);
    for args in [["encode", json, "-o", stream], ["learn", json, "-o", dictionary], ["decode", stream, "-o", again]] {
        assert_eq!((gelasia(&args, "").code, mode_of(args[3])), (0, 0o600));
    }
    gelasia(&["encode", "--dictionary", dictionary, "-o", other], "7").bytes();
    assert_eq!(mode_of(other), 0o600);

    for (input, old, new) in
        [(0o600, 0o664, 0o600), (0o640, 0o664, 0o660), (0o644, 0o664, 0o664), (0o644, 0o600, 0o600)]
    {
        set_mode(json, input);
        set_mode(stream, old);
        gelasia(&["encode", json, "-o", stream], "").bytes();
        assert_eq!(mode_of(stream), new, "{input:o} over {old:o}");
    }
    fs::remove_file(stream).unwrap();
    gelasia(&["encode", json, "-o", stream], "").bytes();
    assert_eq!(mode_of(stream), usual);
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let file = tempfile::NamedTempFile::new().unwrap();
    // This fails for all but root, and the owner is then the user.
    _ = chown(file.path(), Some(1234), Some(5678));
    let owner = || fs::metadata(file.path()).map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    let before = owner();
    gelasia(&["encode", "-o", file.path().to_str().unwrap()], "7").bytes();
    assert_eq!(owner(), before);
}
