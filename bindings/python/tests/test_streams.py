import contextlib
import itertools
import pickle
import random
import signal
import subprocess
import sys
import threading
import time

import pytest

import gelasia

VALUES = [{"id": number, "path": f"/orders/{number}", "ms": number / 4} for number in range(200)]


def frames(**options):
    return list(map(gelasia.Encoder(**options).encode, VALUES))


@pytest.mark.parametrize("options", [{}, {"compressed": False}, {"checked": True}, {"string_memory": False}])
@pytest.mark.parametrize("size", [1, 7, 10**6])
def test_chunks_of_any_size(options, size):
    stream = memoryview(b"".join(frames(**options)))
    with gelasia.Decoder(**options) as decoder:
        assert [one for at in range(0, len(stream), size) for one in decoder.feed(stream[at : at + size])] == VALUES


def test_settings_reach_the_encoder():
    def size(**options):
        return sum(map(len, frames(**options)))

    assert size() < size(compressed=False) < size(restart_interval=1)
    assert size() < size(string_memory=False)
    with pytest.raises(TypeError, match="chekced"):
        gelasia.Encoder(chekced=True)
    with pytest.raises(gelasia.Error, match="no 4"):
        gelasia.Encoder(version=4)


def test_a_reader_joins_at_a_restart():
    encoder = gelasia.Encoder()
    encoder.encode(VALUES[0])
    encoder.restart()
    assert gelasia.Decoder().feed(encoder.encode(VALUES[1])) == [VALUES[1]]


def test_a_stream_that_is_cut_off():
    first, second = frames()[:2]
    with pytest.raises(gelasia.Error) as caught, gelasia.Decoder() as decoder:
        assert decoder.feed(first + second[:-1]) == VALUES[:1]
    assert (caught.value.kind, caught.value.offset, caught.value.message_number) == ("Truncated", len(first), 2)


def damaged():
    sent = frames(checked=True, restart_interval=10)
    sent[15] = sent[15][:-1] + bytes([sent[15][-1] ^ 1])
    return b"".join(sent)


def test_an_error_holds_the_messages_before_it_and_is_not_forgotten():
    decoder = gelasia.Decoder(checked=True)
    with pytest.raises(gelasia.Error) as caught:
        decoder.feed(damaged())
    assert (caught.value.kind, caught.value.messages) == ("Damaged", VALUES[:15])
    for _ in range(2):
        with pytest.raises(gelasia.Error, match="after an error"):
            decoder.feed(b"more")


def test_on_error_carries_on_after_damage():
    errors = []
    assert gelasia.Decoder(checked=True, on_error=errors.append).feed(damaged()) == VALUES[:15] + VALUES[20:]
    assert errors[0].kind == "Damaged"


def test_limits():
    limits = gelasia.Limits.untrusted(100)
    with pytest.raises(gelasia.Error) as caught:
        gelasia.loads(gelasia.dumps([None] * 100_000), limits=limits)
    assert caught.value.kind == "Expansion"
    encoder, noise = gelasia.Encoder(limits=limits), random.Random(1).randbytes(200)
    with pytest.raises(gelasia.Error, match="max_message_size"):
        encoder.encode(noise)
    assert gelasia.Decoder().feed(encoder.encode("next")) == ["next"]
    with pytest.raises(gelasia.Error, match="max_message_size"):
        gelasia.Decoder(limits=limits).feed(gelasia.dumps(noise)[:20])


def test_dictionaries():
    dictionary = gelasia.Dictionary.learn(iter(VALUES))
    message = gelasia.dumps(VALUES[7], dictionary=dictionary)
    assert len(message) < len(gelasia.dumps(VALUES[7])) / 2
    assert gelasia.loads(message, receive_dictionaries=[pickle.loads(pickle.dumps(dictionary))]) == VALUES[7]
    with pytest.raises(gelasia.Error) as caught:
        gelasia.loads(message)
    assert caught.value.missing_dictionary == dictionary.id
    with pytest.raises(gelasia.Error):
        gelasia.Dictionary(bytes(dictionary)[:-1])
    with pytest.raises(ZeroDivisionError):
        gelasia.Dictionary.learn(1 / number for number in (1, 0))


def test_bad_bytes_raise_an_ordinary_error():
    chance, stream, refused = random.Random(2), b"".join(frames()[:20]), 0
    for _ in range(3000):
        bad = bytearray(stream)
        bad[chance.randrange(len(bad))] ^= 1 << chance.randrange(8)
        try:
            with gelasia.Decoder() as decoder:
                decoder.feed(bad)
        except gelasia.Error:
            refused += 1
    assert refused > 500
    with pytest.raises(TypeError):
        gelasia.loads("text")


class Alarm(Exception):
    pass


@contextlib.contextmanager
def alarm():
    """Raises from the handler's third call. Work that takes no pause gets it called just once, at its end."""
    calls = itertools.count(1)

    def ring(*_):
        if next(calls) == 3:
            raise Alarm

    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@pytest.fixture(scope="module", params=["dumps", "loads", "feed", "to_arrow"])
def long_work(request, tmp_path_factory):
    limits = gelasia.Limits(max_expansion=1 << 30)
    if request.param == "dumps":
        return lambda: gelasia.dumps(VALUES * 5000, limits=limits)
    if request.param == "loads":
        message = gelasia.dumps(VALUES * 5000, limits=limits)
        return lambda: gelasia.loads(message, limits=limits)
    if request.param == "feed":
        stream = b"".join(frames()) * 5000
        return lambda: gelasia.Decoder().feed(stream)
    path = tmp_path_factory.mktemp("long") / "long.gelr"
    with gelasia.Recorder(path) as recorder:
        for value in VALUES * 5000:
            recorder.write(value)
    return gelasia.open(path).to_arrow


def test_long_work_can_be_interrupted(long_work):
    with pytest.raises(Alarm), alarm():
        long_work()
    assert gelasia.loads(gelasia.dumps(VALUES)) == VALUES


def test_long_work_lets_other_threads_run(long_work):
    worker, turns = threading.Thread(target=long_work), 0
    worker.start()
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns >= 3


FLAT = """
import resource, gelasia
encoder, decoder, peaks = gelasia.Encoder(), gelasia.Decoder(), []
for million in range(10):
    for n in range(million * 10**6, (million + 1) * 10**6):
        [last] = decoder.feed(encoder.encode({"n": n} if n % 64 else {f"key {n}": f"text {n * n}"}))
    peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
assert last == {"n": 10**7 - 1}
assert peaks[-1] - peaks[1] < 3 * 1024, peaks
"""


def test_memory_is_flat_over_ten_million_messages():
    # The peak of a process starts at its parent's, so a small one stands between.
    launch = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', sys.argv[1]]))"
    subprocess.run([sys.executable, "-c", launch, FLAT], check=True)
