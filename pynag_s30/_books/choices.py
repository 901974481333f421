"""Reading a column of 'call' and 'put' as the signs that Fortran takes."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._foreign import from_arrow, holds_masks, is_arrow, is_from
from .._numbers import is_missing

Sides = NDArray[np.int8]

MISSING, UNKNOWN = 0, 2
KIND_RULE = "'C', 'call', 'calls', 'CE' or 1, or 'P', 'put', 'puts', 'PE' or -1, in any case"
_SIDES = {
    **dict.fromkeys(["c", "call", "calls", "ce", 1], 1),
    **dict.fromkeys(["p", "put", "puts", "pe", -1], -1),
}

_SPELLINGS_WORTH_A_PASS = 6


class Choice:
    def as_array(self, given: Any) -> NDArray[Any]:
        """The spellings themselves, with any masks."""
        array = np.asanyarray(given, dtype=object)
        return (
            np.ma.stack(list(map(self.as_array, given)))
            if holds_masks(given, array.ndim)
            else array
        )


KIND = Choice()


def as_sides(kind: Any) -> Sides:
    """+1 for a call, -1 for a put, MISSING, or UNKNOWN, in the shape of `kind`."""
    if is_arrow(kind):
        kind = from_arrow(kind)
    if is_from(kind, "pandas", "Series", "Index", "Categorical") and kind.dtype != object:
        codes, spellings = kind.factorize()
        lookup: Sides = np.array([*map(side_of, spellings), MISSING], np.int8)
        return lookup[np.asarray(codes, np.intp)]  # a missing value has code -1
    if is_from(kind, "polars", "Series"):
        return _of_polars(kind)
    if isinstance(kind, np.ma.MaskedArray):
        sides = np.where(np.ma.getmaskarray(kind), MISSING, as_sides(np.asarray(kind)))
        return sides.astype(np.int8)

    array = kind if isinstance(kind, np.ndarray) else np.asarray(kind, dtype=object)
    if holds_masks(kind, array.ndim):
        return np.array([as_sides(row) for row in kind])
    flat = np.asarray(array).reshape(-1)
    return (_of_text(flat) if flat.dtype.kind == "U" else _of_objects(flat)).reshape(array.shape)


def side_of(spelling: object) -> int:
    if isinstance(spelling, bytes):
        spelling = spelling.decode("latin-1")
    if isinstance(spelling, str):
        return _SIDES.get(spelling.strip().lower(), UNKNOWN)
    if is_missing(spelling):
        return MISSING
    is_number = isinstance(spelling, Real) and not isinstance(spelling, bool)
    return _SIDES.get(spelling, UNKNOWN) if is_number else UNKNOWN


def _of_objects(flat: NDArray[Any]) -> Sides:
    items = flat.tolist()
    if not set(map(type, items)) <= {str, int, type(None)}:  # True would hash as 1
        return np.fromiter(map(side_of, items), np.int8, len(items))
    lookup = {spelling: side_of(spelling) for spelling in set(items)}.__getitem__
    return np.fromiter(map(lookup, items), np.int8, len(items))


def _of_text(flat: NDArray[np.str_]) -> Sides:
    """One pass of integer comparisons for each spelling: far quicker than making strings."""
    word = np.dtype(np.uint32 if flat.itemsize % 8 else np.uint64)
    words = np.ascontiguousarray(flat).view(word).reshape(flat.size, flat.itemsize // word.itemsize)
    sides = np.zeros(flat.size, np.int8)
    pending = np.ones(flat.size, bool)
    for _ in range(_SPELLINGS_WORTH_A_PASS):
        if not pending.any():
            return sides
        row = pending.argmax()
        same = pending.copy()
        for column in words.T:
            same &= column == column[row]
        sides += same.view(np.int8) * np.int8(side_of(flat[row]))
        pending ^= same
    sides[pending] = _of_objects(flat[pending])
    return sides


def _of_polars(column: Any) -> Sides:
    sides = np.full(len(column), MISSING, np.int8)
    spellings = column.drop_nulls().unique()
    if len(spellings) > _SPELLINGS_WORTH_A_PASS or not all(type(s) is str for s in spellings):
        return _of_objects(np.array(column.to_list(), dtype=object))
    for spelling in spellings:
        same = (column == spelling).fill_null(False).to_numpy()
        sides += same.view(np.int8) * np.int8(side_of(spelling))
    return sides
