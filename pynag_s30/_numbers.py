"""Reading users' numbers, and refusing what NumPy would quietly misread."""

import datetime
import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import NagValueError
from ._foreign import from_arrow, holds_masks, is_arrow, is_from

# Where a block starts in a larger book, along each axis; NaN if that is not known.
Origin = tuple[float, ...]

LARGEST_INTEGER = 2**31 - 1

_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_MISSING_TYPES = frozenset({"NoneType", "NAType", "MaskedConstant"})


def is_missing(item: object) -> bool:
    """Whether this is None, pandas' NA, a masked element or NaN."""
    return type(item).__name__ in _MISSING_TYPES or (
        isinstance(item, (float, np.floating)) and math.isnan(item)
    )


def as_numeric(name: str, given: Any, origin: Origin = ()) -> NDArray[Any]:
    """An array of integers or reals, with NaN for missing values. It is a view if it can be."""
    if type(given) is float or (type(given) is int and abs(given) <= LARGEST_INTEGER):
        return np.array(given)
    # np.asarray would first probe a Series for other protocols, slowly.
    if is_from(given, "pandas", "Series") and isinstance(given.dtype, np.dtype):
        given = given.values
    elif is_from(given, "polars", "Series"):
        given = given.to_numpy()
    if type(given) is np.ndarray and given.dtype.kind in "fiu":
        return given
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        absent = np.ma.getmaskarray(given)
        if given.dtype.kind in "fiu":
            return np.where(absent, np.nan, np.asarray(given))
        if given.dtype.kind not in "OSU":
            _check_type(name, given.dtype.type)
        given = np.where(absent, np.array(None), np.asarray(given))
    elif isinstance(given, bytearray):
        _check_type(name, bytearray)
    elif is_arrow(given):
        given = from_arrow(given)
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} is not a regular array of numbers: {error}") from None
    if holds_masks(given, array.ndim):
        return np.array([as_numeric(name, row) for row in given])
    if array.dtype.kind in "fiu":
        if _holds_booleans(given):
            _check_type(name, bool)
        return array
    if array.dtype.kind in "SUT":  # one placeholder turns a whole list into text
        array = np.asarray(given, dtype=object)
    elif array.dtype.kind != "O":
        _check_type(name, array.dtype.type)
    for item_type in set(map(type, array.flat)):
        if issubclass(item_type, (list, tuple)) and isinstance(given, (list, tuple)):
            # NumPy before 1.24 makes an array of the rows, where later ones refuse.
            raise ValueError(f"{name} is not a regular array of numbers: its rows differ in length")
        if issubclass(item_type, (str, bytes)):
            raise _text_error(name, array, origin)
        _check_type(name, item_type)
    return np.fromiter(map(_as_float, array.flat), np.float64, array.size).reshape(array.shape)


def name_row(position: int, shape: tuple[int, ...], origin: Origin) -> str:
    """Words such as ' in row 3' for an element of a flattened column."""
    if not shape:
        return ""
    place = np.array(np.unravel_index(position, shape))
    unknown = np.isnan(origin).any()
    if origin and not unknown:
        place += np.array(origin[-len(shape) :], int)
    row = place.item() if len(shape) == 1 else tuple(place.tolist())
    return f" in row {row}{' of a partition' if unknown else ''}"


def as_scalar(name: str, given: object) -> float:
    """One number, for a NAG-shaped routine."""
    if isinstance(given, float) or type(given) is int:
        return _as_float(given)
    array = _as_unmasked(name, given)
    if array.size != 1:
        raise ValueError(
            f"{name} must be one number, but has shape {array.shape}; for a value in each row use "
            "vanilla() or another book"
        )
    return float(array.item())


def as_vector(name: str, given: object, length_ifail: int) -> NDArray[Any]:
    """A 1-D view, for a NAG-shaped routine, refused with `length_ifail` if it is too long."""
    if isinstance(given, range):  # measured before it is expanded
        _check_length(name, max(0, -((given.start - given.stop) // given.step)), length_ifail)
    array = _as_unmasked(name, given)
    if array.ndim != 1:
        if sum(length != 1 for length in array.shape) > 1:
            raise ValueError(
                f"{name} must be a scalar, a sequence or a single row or column, "
                f"but has shape {array.shape}"
            )
        array = array.reshape(-1)
    _check_length(name, array.size, length_ifail)
    return array


def _as_unmasked(name: str, given: object) -> NDArray[Any]:
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        first = int(np.ma.getmaskarray(given).argmax())
        raise ValueError(f"{name} is masked at index {first}; fill or drop its masked elements")
    return as_numeric(name, given)


def _holds_booleans(given: object) -> bool:
    """Whether nested sequences hold a boolean, which among numbers NumPy would read as one."""
    if not isinstance(given, Sequence) or isinstance(given, (range, memoryview)):
        return False
    types = set(map(type, given))
    if types & {bool, np.bool_}:
        return True
    if all(issubclass(each, numbers.Number) for each in types):
        return False
    return any(
        _holds_booleans(item) if isinstance(item, Sequence) else np.asarray(item).dtype == bool
        for item in given
    )


def _check_length(name: str, length: int, ifail: int) -> None:
    if length > LARGEST_INTEGER:
        message = (
            f"{name} has {length} elements; a Fortran integer counts {LARGEST_INTEGER} at most"
        )
        raise NagValueError(ifail, message, name)


def _check_type(name: str, item_type: type) -> None:
    if issubclass(item_type, _TIMES):  # first, because NumPy counts timedelta64 as an integer
        raise TypeError(
            f"{name} holds dates or durations ({item_type.__name__}), not numbers; "
            "give the time to expiry T in years, such as days / 365"
        )
    is_real = item_type is not bool and issubclass(item_type, (numbers.Real, Decimal))
    if not is_real and item_type.__name__ not in _MISSING_TYPES:
        raise TypeError(f"{name} must hold real numbers, not {item_type.__name__.rstrip('_')}")


def _text_error(name: str, items: NDArray[Any], origin: Origin) -> TypeError:
    """Blames the first text that is no number: a CSV reader leaves the others as text beside it."""
    texts = [(at, item) for at, item in enumerate(items.flat) if isinstance(item, (str, bytes))]
    position, text = next((each for each in texts if not _spells_number(each[1])), texts[0])
    return TypeError(
        f"{name} must hold real numbers, not text such as {text!r}"
        f"{name_row(position, items.shape, origin)}; convert it, with NaN for a missing value"
    )


def _spells_number(text: str | bytes) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _as_float(item: Any) -> float:
    if type(item).__name__ in _MISSING_TYPES or (isinstance(item, Decimal) and item.is_nan()):
        return math.nan
    try:
        return float(item)
    except OverflowError:
        return math.inf if item > 0 else -math.inf
