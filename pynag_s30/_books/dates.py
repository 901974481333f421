"""Dates, timestamps and durations, as years by Actual/365.

A date, or a timestamp at midnight, stands for that day's close. Any other timestamp is itself.
"""

import datetime
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._numbers import Origin, as_numeric, name_row
from .moments import Moments, as_durations, as_moments

_DAY, _DAYS_IN_A_YEAR = np.timedelta64(1, "D"), 365

# pandas reads a number as nanoseconds from the start of this day.
EPOCH = np.datetime64("1970-01-01")
IF_A_NUMBER = "to read a number such as 20270212, use pd.to_datetime(number, format='%Y%m%d')"


def as_today(given: Any) -> datetime.date:
    """As the standard library's date, or its datetime."""
    if type(given) is datetime.date:
        return given
    moments = as_moments("today", given)
    if moments is None:
        raise TypeError(f"today must be a date or a timestamp, not {type(given).__name__}")
    if moments.local.ndim or np.isnat(moments.local):
        raise ValueError("today must be one date or timestamp for the whole call, and not missing")
    if moments.are_dates:
        return cast(datetime.date, moments.days.item())
    if moments.days == EPOCH and moments.have_times:
        raise ValueError(f"today = {moments.shown(0)}; {IF_A_NUMBER}")
    local: datetime.datetime = moments.local.astype("M8[us]").item()
    if moments.utc is None:
        return local
    return local.replace(tzinfo=datetime.timezone(local - moments.utc.astype("M8[us]").item()))


def as_years(
    name: str, given: Any, today: datetime.date | None, origin: Origin = ()
) -> NDArray[Any]:
    """The time until each of these. Numbers are years already."""
    if getattr(getattr(given, "dtype", None), "kind", "") in ("f", "i") or type(given) is float:
        return as_numeric(name, given, origin)
    durations = as_durations(name, given)
    if durations is not None:
        return in_years(durations)
    then = as_moments(name, given, origin) if today else None
    if then is not None and today is not None:
        return _years_until(name, then, today, origin)
    try:
        return as_numeric(name, given, origin)
    except TypeError as error:
        raise TypeError(f"{error}. Or give today= beside dates") from None


def in_years(durations: Any) -> NDArray[np.float64]:
    return np.asarray(durations / _DAY / _DAYS_IN_A_YEAR)


def is_a_close(today: datetime.date) -> bool:
    return not isinstance(today, datetime.datetime) or today.time() == datetime.time()


def as_moment(today: datetime.date) -> Moments:
    if not isinstance(today, datetime.datetime):
        return Moments(np.array(today, "M8[D]"), are_dates=True)
    local, offset = np.array(today.replace(tzinfo=None), "M8[us]"), today.utcoffset()
    return Moments(local, None if offset is None else np.asarray(local - np.timedelta64(offset)))


def _years_until(name: str, then: Moments, today: datetime.date, origin: Origin) -> NDArray[Any]:
    now, known = as_moment(today), ~np.isnat(then.local)
    if not known.any():
        return np.full(known.shape, np.nan)
    if (then.utc is None) != (now.utc is None) and not (then.are_dates or now.are_dates):
        zoned, naive = ("today", name) if then.utc is None else (name, "today")
        raise ValueError(f"{zoned} has a time zone and {naive} has none; give both one, or neither")

    # Either both ends are closes, or both have times of day.
    from_a_close = is_a_close(today)
    unlike = known & (then.have_times if from_a_close else ~then.have_times)
    if unlike.any():
        position = int(unlike.argmax())
        shown = f"{name} = {then.shown(position)}{name_row(position, unlike.shape, origin)}"
        close, timed = ("today", shown) if from_a_close else (shown, "today")
        raise ValueError(
            f"{close} stands for a close, but {timed} has a time of day, so the time between them "
            "is ambiguous; give both as dates, or both with a time of day"
        )
    if from_a_close:
        return in_years(then.days - now.days)
    if then.utc is None or now.utc is None:
        return in_years(then.local - now.local)
    return in_years(then.utc - now.utc)
