"""When the spot drops for a dividend that is given by its dates, and which options that touches.

The two differ over a weekend or a holiday. The last chance to exercise for the dividend is the
close before the ex-date, so the drop comes just after that. But the market shows the drop only on
the ex-date, so an option that expires before then is not touched.
"""

import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .dates import EPOCH, IF_A_NUMBER, as_moment, in_years, is_a_close
from .moments import Moments

Days = NDArray[np.datetime64]
Years = NDArray[np.float64]

_DAY, _HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")

# In years: three seconds. A time of 0 would be past.
_AT_ONCE = 1e-7

# With only the time of a close, the next day starts this much later. That is midnight for a close
# at 16:00, and is before any exchange opens again. It does not depend on the close's zone.
_UNTIL_THE_NEXT_DAY = 8 * _HOUR


class Drops(NamedTuple):
    """In years from today."""

    times: Years  # 0 for a dividend that is past
    first_expiries: Years  # the earliest expiry that each dividend touches


def drops_for(ex_dates: Moments | None, closes: Moments | None, today: datetime.date) -> Drops:
    """From the columns `ex_date` and `last_close`, of which one may be absent. NaT gives 0."""
    columns = {"ex_date": ex_dates, "last_close": closes}
    for name, column in columns.items():
        if column is not None and not np.isnat(column.local).all():
            _check_year(name, column, today)
            _check_zone(name, column, today)
    close_days, ex_days = _days_of(ex_dates, closes, is_a_close(today))
    now = as_moment(today)

    if is_a_close(today):
        eves = np.maximum(close_days, now.days), ex_days - _DAY
        times, first_expiries = (_just_after(in_years(each - now.days)) for each in eves)
        is_to_come = ex_days > now.days
    else:
        times, first_expiries = _from_a_time_of_day(now, ex_dates, closes, close_days, ex_days)
        is_to_come = first_expiries > 0
        times = np.maximum(times, np.minimum(first_expiries, _AT_ONCE))
    return Drops(np.where(is_to_come, times, 0), np.where(is_to_come, first_expiries, 0))


def _check_year(name: str, column: Moments, today: datetime.date) -> None:
    latest = np.nanmax(column.days)
    if latest < EPOCH + 365 * _DAY and today.year > 1970:
        raise ValueError(f"cash_dividends has no {name} after {latest}; {IF_A_NUMBER}")


def _check_zone(name: str, column: Moments, today: datetime.date) -> None:
    now = as_moment(today)
    if now.utc is None:
        if column.utc is not None and not is_a_close(today):
            raise ValueError(
                f"cash_dividends' {name} has a time zone and today has none; give both one, or "
                "neither"
            )
    elif column.utc is None:
        raise ValueError(
            f"today has a time zone, so cash_dividends' {name} needs that of its exchange, as "
            "from .dt.tz_localize('America/New_York'); or give today as a date"
        )
    # The hour allows for daylight saving.
    elif (
        is_a_close(today) and (abs(column.local - column.utc - (now.local - now.utc)) > _HOUR).any()
    ):
        raise ValueError(
            f"today is a midnight, which stands for a close, but not in the zone of "
            f"cash_dividends' {name}, so it is ambiguous; give today as a date, or in that zone"
        )


def _days_of(
    ex_dates: Moments | None, closes: Moments | None, from_a_close: bool
) -> tuple[Days, Days]:
    """The day of each last close, and each ex-date. Weekdays fill in whichever is not given."""
    if closes is None:
        assert ex_dates is not None
        ex_days = _ex_days(ex_dates)
        return _weekday_beside(ex_days, -1), ex_days
    close_days = _close_days(closes, from_a_close)
    if ex_dates is None:
        return close_days, _weekday_beside(close_days, 1)
    ex_days = _ex_days(ex_dates)
    if (is_late := close_days >= ex_days).any():
        row = int(is_late.argmax())
        raise ValueError(
            f"cash_dividends has the last_close {closes.shown(row)} in row {row}; it must be "
            f"before the ex_date, {ex_days[row]}"
        )
    return close_days, ex_days


def _weekday_beside(days: Days, step: int) -> Days:
    found: Days = np.busday_offset(days, step, "forward" if step < 0 else "backward")
    return found


def _ex_days(ex_dates: Moments) -> Days:
    if ex_dates.have_times.any():
        row = int(ex_dates.have_times.argmax())
        raise ValueError(
            f"cash_dividends has the ex_date {ex_dates.shown(row)} in row {row}, whose time of day "
            "leaves its day in doubt; convert it to its exchange's zone, and then take the date"
        )
    return ex_dates.days


def _close_days(closes: Moments, from_a_close: bool) -> Days:
    """An exchange's own close is on the same day in UTC, but may not be in a third zone."""
    if closes.utc is None:
        return closes.days
    in_utc = np.where(closes.have_times, closes.utc.astype("M8[D]"), closes.days)
    is_in_doubt = closes.have_times & (in_utc != closes.days)
    if from_a_close and is_in_doubt.any():
        row = int(is_in_doubt.argmax())
        raise ValueError(
            f"cash_dividends has the last_close {closes.shown(row)} in row {row}, which is on "
            "another day in UTC; beside a today that is a date, give the exchange's own date"
        )
    return np.minimum(in_utc, closes.days)


def _just_after(years: Years) -> Years:
    """The core takes times within 5e-7 of each other as equal. This one must count as later, or it
    would touch an option that expires at that close."""
    return years * (1 + 2e-6) + _AT_ONCE


def _from_a_time_of_day(
    now: Moments, ex_dates: Moments | None, closes: Moments | None, close_days: Days, ex_days: Days
) -> Drops:
    """A day's close is taken to be at its end, unless `closes` gives its time."""
    zones = [each.zones for each in (closes, ex_dates) if each is not None]
    drops, ex_starts = _starts_of(close_days + _DAY, zones[0]), _starts_of(ex_days, zones[-1])
    if closes is not None:
        stated = closes.local if closes.utc is None else closes.utc
        drops = np.where(closes.have_times, stated, drops)
        if ex_dates is None:
            next_day = stated + _UNTIL_THE_NEXT_DAY + (ex_days - close_days - _DAY)
            ex_starts = np.where(closes.have_times, next_day, ex_starts)
    instant = now.local if now.utc is None else now.utc
    return Drops(in_years(drops - instant), in_years(ex_starts - instant))


def _starts_of(days: Days, zones: Any) -> NDArray[np.datetime64]:
    """In UTC, if there are zones."""
    if zones is None:
        return days.astype("M8[us]")
    pairs = zip(days.tolist(), np.broadcast_to(np.array(zones, object), days.shape), strict=True)
    offsets = [day and _offset_at_start(day, zone) for day, zone in pairs]
    return np.asarray(days - np.array(offsets, "m8[us]"))


def _offset_at_start(day: datetime.date, zone: Any) -> datetime.timedelta | None:
    start = datetime.datetime.combine(day, datetime.time())
    # A zone of pytz's knows its offset on another day only through localize.
    start = zone.localize(start) if hasattr(zone, "localize") else start.replace(tzinfo=zone)
    return start.utcoffset()
