import io
import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import fsspec
import pandas
import pytest

import gelasia

START = datetime(2024, 5, 6, tzinfo=UTC)
VALUES = [{"Fix" if n % 10 else "Note": {"n": n, "noise": random.Random(n).randbytes(300)}} for n in range(4000)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("recordings") / "fixes.gelr"
    for half in (range(2000), range(2000, 4000)):
        with gelasia.Recorder(path) as recorder:
            for n in half:
                recorder.write(VALUES[n], time=START + timedelta(seconds=n))
    return path


def test_it_is_a_sequence(path):
    with gelasia.open(path) as recording:
        assert (len(recording), list(recording)) == (4000, VALUES)
        for index in (
            0,
            2500,
            -1,
            slice(5, 9),
            slice(-3, None),
            slice(3000, 10, -701),
            slice(9, 5),
            slice(0, 10**9, 7),
        ):
            assert recording[index] == VALUES[index]
        with pytest.raises(IndexError):
            recording[4000]
    with pytest.raises(ValueError, match="closed"):
        list(recording)


def test_times_and_topics(path):
    recording = gelasia.open(path)
    minute = recording.between(START + timedelta(minutes=1), START + timedelta(minutes=2))
    assert list(minute) == VALUES[60:120]
    assert list(minute.topic("Note")) == VALUES[60:120:10]
    entry = next(minute.entries())
    assert (entry.number, entry.time, entry.value) == (60, START + timedelta(minutes=1), VALUES[60])
    assert list(recording.between(entry.time_ns, entry.time_ns + 1)) == [VALUES[60]]
    assert list(recording.between(pandas.Timestamp(entry.time_ns + 1, tz="UTC"), entry.time_ns + 2)) == []
    assert list(recording.between(datetime.min, datetime.max)) == VALUES
    assert list(recording.between(stop=START)) == list(recording.between(10**30)) == []
    with pytest.raises(TypeError, match="nanoseconds"):
        recording.between(1.5)


def test_file_objects(path):
    file = io.BytesIO()
    with gelasia.Recorder(file) as recorder:
        recorder.write("only")
        with pytest.raises(gelasia.Error, match="years"):
            recorder.write("too late", time=datetime(3000, 1, 1))
    assert list(gelasia.open(file).entries()) == [(0, None, "only")]
    with pytest.raises(ValueError, match="closed"):
        recorder.write("after")
    with fsspec.open("memory://fixes.gelr", "wb") as remote:
        remote.write(path.read_bytes())
    with fsspec.open("memory://fixes.gelr") as remote:
        recording = gelasia.open(remote)
        assert list(zip(recording, recording, strict=True)) == list(zip(VALUES, VALUES, strict=True))


def test_what_is_no_recording(path, tmp_path):
    class Failing(io.BytesIO):
        def read(self, _):
            raise ConnectionResetError("the store is gone")

    with pytest.raises(ConnectionResetError, match="gone"):
        gelasia.open(Failing(path.read_bytes()))
    with pytest.raises(FileNotFoundError, match="absent"):
        gelasia.open(tmp_path / "absent")
    with pytest.raises(TypeError, match="binary"):
        gelasia.open(io.StringIO())
    other = tmp_path / "notes.txt"
    other.write_text("These are my notes.\n" * 9)
    for opener in (gelasia.open, gelasia.Recorder):
        with pytest.raises(gelasia.Error):
            opener(other)
    assert other.read_text() == "These are my notes.\n" * 9


def test_damage_is_raised_or_handed_over(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    with pytest.raises(gelasia.Error) as caught:
        list(gelasia.open(io.BytesIO(data)))
    errors, lost = [], caught.value.lost_messages
    recording = gelasia.open(io.BytesIO(data), on_error=errors.append)
    assert list(recording) == VALUES[: lost.start] + VALUES[lost.stop :]
    assert recording.to_batches().read_all().num_rows == 4000 - len(lost)
    assert [error.lost_messages for error in errors] == [lost, lost]
    with pytest.raises(gelasia.Error):
        recording[lost.start]


def test_parts_can_be_pickled(path):
    for recording in (gelasia.open(path), gelasia.open(fsspec.filesystem("file").open(path))):
        parts = pickle.loads(pickle.dumps(recording.parts(3)))
        assert (len(parts), [value for part in parts for value in part]) == (3, VALUES)
        assert pickle.loads(pickle.dumps(recording))[-1] == VALUES[-1]


def test_it_stays_as_opened_unless_followed(tmp_path):
    dictionary = gelasia.Dictionary.learn(["first", "second"])
    with gelasia.Recorder(tmp_path / "live", dictionary=dictionary) as recorder:
        recorder.write("first")
        recorder.flush()
        recording = gelasia.open(tmp_path / "live", dictionary=dictionary)
        follower = recording.follow()
        assert next(follower).value == "first"
        recorder.write("second")
        assert next(follower).value == "second"
        assert list(recording) == ["first"]


def test_threads_share_a_recorder():
    file = io.BytesIO()
    with gelasia.Recorder(file) as recorder, ThreadPoolExecutor(4) as pool:
        list(pool.map(recorder.write, VALUES))
    assert sorted(map(repr, gelasia.open(file))) == sorted(map(repr, VALUES))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_an_unclosed_recorder_is_written_once_at_exit(tmp_path):
    program = "import gelasia, os, sys; r = gelasia.Recorder(sys.argv[1]); r.write(1); os.fork() and os.wait()"
    subprocess.run([sys.executable, "-c", program, tmp_path / "forgotten"], check=True, timeout=60)
    assert list(gelasia.open(tmp_path / "forgotten")) == [1]


def test_an_open_slice_starts_with_what_pruning_has_left(tmp_path):
    (tmp_path / f"{5:020}.gelr").touch()
    recording = gelasia.open(tmp_path)
    assert (len(recording), recording[:], recording[::-1]) == (5, [], [])
    with pytest.raises(gelasia.Error, match="pruned"):
        recording[2:]
