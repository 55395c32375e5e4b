"""Turns the rarer types into the built-in ones, in the forms that Rust's usual types read."""

import dataclasses
import datetime
import enum
import sys
from collections import deque
from collections.abc import Callable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any

_BUILT_IN = frozenset({type(None), bool, int, float, str, bytes, list, tuple, dict})
_MOST_STEPS = 32


def simplify(value: object, default: Callable[[Any], object] | None) -> tuple[object, bool]:
    """Returns a value of a built-in type, or `NotImplemented`, and whether its floats have 32 bits."""
    singles = False
    for _ in range(_MOST_STEPS):
        simpler = _step(value)
        if simpler is not NotImplemented:
            singles = _is_numpy(value) and _has_singles(value)
        elif default is not None:
            simpler = default(value)
        if type(simpler) in _BUILT_IN:
            return simpler, singles
        if simpler is NotImplemented or simpler is value:
            break
        value = simpler
    return NotImplemented, False


def _step(value: object) -> object:
    if isinstance(value, enum.Enum):
        is_its_value = isinstance(value, int | float | enum.Flag) or isinstance(value.value, str)
        return value.value if is_its_value else value.name
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if _is_numpy(value):
        return _from_numpy(value)
    if _is_missing_in_pandas(value):
        return None
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if _is_instance(value, "uuid", "UUID") or _is_instance(value, "decimal", "Decimal"):
        return str(value)
    # A subclass stands for its plain value, whatever it says in `__str__` or `__int__`.
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int):
        return int.__int__(value)
    if isinstance(value, float):
        return float.__float__(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    if isinstance(value, Mapping):
        return dict(value.items())
    if isinstance(value, list | tuple | AbstractSet | deque):
        return list(value)
    return NotImplemented


def _is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: a module that is not loaded has no instances."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_numpy(value: object) -> bool:
    return _is_instance(value, "numpy", "ndarray") or _is_instance(value, "numpy", "generic")


def _is_missing_in_pandas(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def _has_singles(array: Any) -> bool:
    return bool(array.dtype.kind == "f" and array.dtype.itemsize <= 4)


def _from_numpy(array: Any) -> object:
    kind, names = array.dtype.kind, array.dtype.names
    if names:
        return list(array) if array.ndim else {name: array[name] for name in names}
    if kind == "M":
        if array.ndim:
            return list(array)
        text = str(array)
        return None if text == "NaT" else text
    # `tolist` would drop the unit of a duration, and no float holds a long double.
    if kind in "mc" or (kind == "f" and array.dtype.itemsize > 8):
        return NotImplemented
    return array.tolist()
