"""Reading a column of words, such as 'call' and 'put', as the codes that the kernels take."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._catalogue.schema import Choice
from .._foreign import arrow_stream, from_arrow, holds_masks, is_arrow, is_from
from .._numbers import is_missing

Codes = NDArray[np.int8]

MISSING = 0


class Reader:
    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self.codes: dict[Any, int] = choice.codes
        usual = {
            case(word): code
            for word, code in self.codes.items()
            if isinstance(word, str)
            for case in (str.lower, str.upper, str.capitalize)
        }
        self.plan = usual, self.code_of, choice.unknown

    def code_of(self, spelling: object) -> int:
        if is_missing(spelling):
            return MISSING
        if isinstance(spelling, bytes):
            spelling = spelling.decode("latin-1")
        if isinstance(spelling, str):
            spelling = spelling.strip().lower()
        elif isinstance(spelling, bool) or not isinstance(spelling, Real):
            return self.choice.unknown
        return self.codes.get(spelling, self.choice.unknown)

    def as_codes(self, given: Any) -> Codes:
        """In the shape of `given`."""
        if (stream := arrow_stream(given)) is not None:
            codes = np.empty(len(given), np.int8)
            if _core.encode_arrow(self.plan, stream, codes):
                return codes
        if is_from(given, "polars", "Series"):
            given = given.to_list() if given.null_count() else given.to_numpy()
        in_pandas = is_from(given, "pandas", "Series", "Index", "Categorical")
        if in_pandas and not isinstance(given.dtype, np.dtype) and not is_arrow(given):
            places, spellings = getattr(given, "array", given).factorize()
            lookup: Codes = np.array([*map(self.code_of, spellings), MISSING], np.int8)
            return lookup[np.asarray(places, np.intp)]  # a missing value has the place -1
        spellings = as_spellings(given)
        codes = _core.encode(self.plan, np.asarray(spellings))
        if np.ma.is_masked(spellings):
            codes[np.ma.getmaskarray(spellings)] = MISSING
        return codes


def as_spellings(given: Any) -> NDArray[Any]:
    """An array of the values as they were given, with any masks."""
    given = from_arrow(given) if is_arrow(given) else given
    array = given if isinstance(given, np.ndarray) else np.asarray(given, dtype=object)
    return np.ma.stack(list(map(as_spellings, given))) if holds_masks(given, array.ndim) else array
