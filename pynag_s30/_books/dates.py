"""Dates and timestamps, as years from `today` by Actual/365.

A date, or a timestamp at midnight, stands for that day's close. Any other timestamp is itself.
"""

import datetime
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from .._foreign import from_arrow, is_arrow, is_from
from .._numbers import Origin, as_numeric, is_missing, name_row

_DAY, _DAYS_IN_A_YEAR = np.timedelta64(1, "D"), 365
_HOW_TO_PARSE = "parse it first, as with pd.to_datetime, polars' str.to_date or np.datetime64"


class Moments(NamedTuple):
    """Arrays of one shape, with NaT for a missing value."""

    local: NDArray[np.datetime64]  # as a clock in the value's own zone shows it
    utc: NDArray[np.datetime64] | None = None  # if the values have a zone
    are_dates: bool = False  # which go with zoned and with naive timestamps alike

    @property
    def days(self) -> NDArray[np.datetime64]:
        return self.local.astype("M8[D]")


def as_today(given: Any) -> datetime.date:
    """As the standard library's date, or its datetime."""
    moments = as_moments("today", given)
    if moments is None:
        raise TypeError(f"today must be a date or a timestamp, not {type(given).__name__}")
    if moments.local.ndim or np.isnat(moments.local):
        raise ValueError("today must be one date or timestamp for the whole call, and not missing")
    if moments.are_dates:
        return cast(datetime.date, moments.days.item())
    if moments.utc is None:
        return cast(datetime.datetime, moments.local.astype("M8[us]").item())
    zoned = from_arrow(given) if is_arrow(given) else given
    zoned = zoned if isinstance(zoned, datetime.datetime) else np.asarray(zoned, object).item()
    return datetime.datetime.combine(zoned.date(), zoned.timetz())


def years_until(name: str, given: Any, today: datetime.date, origin: Origin = ()) -> NDArray[Any]:
    """Numbers are years already."""
    then, now = as_moments(name, given, origin), _of_objects("today", np.array(today))
    if then is None:
        return as_numeric(name, given, origin)
    known = ~np.isnat(then.local)
    if not known.any():
        return np.full(known.shape, np.nan)
    if (then.utc is None) != (now.utc is None) and not (then.are_dates or now.are_dates):
        zoned, naive = ("today", name) if then.utc is None else (name, "today")
        raise ValueError(f"{zoned} has a time zone and {naive} has none; give both one, or neither")

    from_a_close = _is_a_close(today)
    unlike = known & ((then.local == then.days) != from_a_close)
    if unlike.any():
        raise _ambiguous(name, then, int(unlike.argmax()), from_a_close, origin)
    if from_a_close:
        return _in_years(then.days - now.days)
    if then.utc is None or now.utc is None:
        return _in_years(then.local - now.local)
    return _in_years(then.utc - now.utc)


def years_to_drops(ex_dates: NDArray[np.datetime64], today: datetime.date) -> NDArray[np.float64]:
    """The times at which the spot drops for these ex-dates. Those that are past are at most 0."""
    if not _is_a_close(today):
        assert isinstance(today, datetime.datetime)
        days, places = np.unique(ex_dates, return_inverse=True)
        return np.array([_years_to_start_of(day.item(), today) for day in days], float)[places]

    now = np.datetime64(today.date() if isinstance(today, datetime.datetime) else today)
    to_last_close = _in_years(np.maximum(np.busday_offset(ex_dates, -1, "forward"), now) - now)
    # It comes seconds after that close: later than the core would take for a rounding of it.
    return np.where(ex_dates > now, to_last_close * (1 + 2e-6) + 1e-7, 0)


def as_moments(name: str, given: Any, origin: Origin = ()) -> Moments | None:
    """None if these are not dates or timestamps. Text is refused."""
    if is_from(given, "polars", "Series"):
        if getattr(given.dtype, "time_zone", None):
            return Moments(given.dt.replace_time_zone(None).to_numpy(), given.to_numpy())
        given = given.to_numpy()
    elif is_arrow(given):
        # As an array, a zoned timestamp would lose its zone.
        is_zoned = "tz=" in str(getattr(given, "type", getattr(given, "dtype", "")))
        if is_zoned and hasattr(given, "__len__"):
            given = given.to_pylist() if hasattr(given, "to_pylist") else given.tolist()
        else:
            given = from_arrow(given)
    elif getattr(getattr(given, "dtype", None), "tz", None):  # in pandas
        stamps = getattr(given, "array", given)
        return Moments(np.asarray(stamps.tz_localize(None)), np.asarray(stamps.tz_convert(None)))

    values = np.asarray(given, object if isinstance(given, (list, tuple)) else None)
    if np.ma.is_masked(given) and values.dtype.kind in "MO":
        nothing = np.array(None if values.dtype == object else "NaT", values.dtype)
        values = np.where(np.ma.getmaskarray(given), nothing, values)
    if values.dtype.kind == "M":
        return Moments(values, are_dates=np.datetime_data(values.dtype)[0] in "YMWD")
    if values.dtype.kind not in "OSUT":
        return None
    for position, item in enumerate(values.flat):
        if isinstance(item, (str, bytes)):
            row = name_row(position, values.shape, origin)
            raise TypeError(f"{name} holds text, such as {str(item)!r}{row}; {_HOW_TO_PARSE}")
    holds_dates = any(isinstance(each, (datetime.date, np.datetime64)) for each in values.flat)
    return _of_objects(name, values) if holds_dates else None


def _of_objects(name: str, items: NDArray[Any]) -> Moments:
    local = np.full(items.size, np.datetime64("NaT", "us"))
    offsets, forms = np.zeros(items.size, "m8[us]"), set()
    for position, item in enumerate(items.flat):
        if is_missing(item) or item != item:  # NaT is unequal to itself
            continue
        if isinstance(item, datetime.datetime):
            offset = item.utcoffset()
            forms.add("naive" if offset is None else "zoned")
            local[position] = item.replace(tzinfo=None)
            offsets[position] = offset or datetime.timedelta()
        elif isinstance(item, (datetime.date, np.datetime64)):
            local[position] = item
            if isinstance(item, np.datetime64) and np.datetime_data(item.dtype)[0] not in "YMWD":
                forms.add("naive")
        else:
            raise TypeError(f"{name} mixes dates with other values, such as {item!r}")
    if len(forms) > 1:
        raise ValueError(f"{name} has a time zone in some rows and none in others")
    utc = (local - offsets).reshape(items.shape) if "zoned" in forms else None
    return Moments(local.reshape(items.shape), utc, are_dates=not forms)


def _is_a_close(today: datetime.date) -> bool:
    return not isinstance(today, datetime.datetime) or today.time() == datetime.time()


def _in_years(gaps: Any) -> NDArray[np.float64]:
    return np.asarray(gaps / _DAY / _DAYS_IN_A_YEAR)


def _years_to_start_of(day: datetime.date, now: datetime.datetime) -> float:
    start = datetime.datetime.combine(day, datetime.time())
    zone: Any = now.tzinfo
    if zone is not None:  # a zone of pytz's knows its offset on another day only through localize
        start = zone.localize(start) if hasattr(zone, "localize") else start.replace(tzinfo=zone)
        start = start.astimezone(datetime.timezone.utc)  # or Python would ignore daylight saving
    return (start - now) / datetime.timedelta(_DAYS_IN_A_YEAR)


def _ambiguous(
    name: str, then: Moments, position: int, from_a_close: bool, origin: Origin
) -> ValueError:
    value, row = then.local.flat[position], name_row(position, then.local.shape, origin)
    shown = f"{name} = {np.datetime_as_string(value, 'auto')}{row}"
    close, timed = ("today", shown) if from_a_close else (shown, "today")
    return ValueError(
        f"{close} stands for a close, but {timed} has a time of day, so the time between them is "
        "ambiguous; give both as dates, or both with a time of day"
    )
