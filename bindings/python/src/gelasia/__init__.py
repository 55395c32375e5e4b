"""Small, fast messages that describe themselves, for streams and recordings.

>>> loads(dumps({"sensor": "attic", "celsius": 21.5}))
{'sensor': 'attic', 'celsius': 21.5}
>>> encoder, decoder = Encoder(), Decoder()
>>> decoder.feed(encoder.encode([1, 2]) + encoder.encode(None))
[[1, 2], None]
"""

from ._errors import Error, UnsupportedTypeError
from ._native import Decoder, Dictionary, Encoder, dumps, loads
from ._options import Limits, Options
from ._recorder import Recorder
from ._recording import Entry, Recording, Selection, open

__all__ = [
    "Decoder",
    "Dictionary",
    "Encoder",
    "Entry",
    "Error",
    "Limits",
    "Options",
    "Recorder",
    "Recording",
    "Selection",
    "UnsupportedTypeError",
    "dumps",
    "loads",
    "open",
]
