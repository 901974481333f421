"""Checking `fixing_times`, and putting them in order."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .dates import as_years

# As in fixing_rules.h, which holds the rules for every language.
_ARE_SOUND, _TOO_MANY = -1, -2


def as_fixing_times(given: Any, today: datetime.date | None) -> tuple[float, ...]:
    name = "fixing_times"
    times = np.array(as_years(name, given, today), float, ndmin=1)
    if times.ndim > 1:
        raise ValueError(f"{name} has the shape {times.shape}; one list serves the whole call")
    row, most = _core.order_fixings(times)
    if row == _TOO_MANY:
        raise ValueError(f"{name} has {times.size:,} times; the most is {most:,}")
    if row != _ARE_SOUND:
        raise ValueError(
            f"{name} has a time of {times[row]} years in row {row}; it must be finite and at least "
            "0. Past fixings go in fixed_share and average_so_far"
        )
    return tuple(times.tolist())


def as_table_of_times(times: tuple[float, ...]) -> NDArray[np.float64]:
    """As s30_arithmetic_asian.f90 reads it."""
    return np.array([1 + len(times), *times], float)
