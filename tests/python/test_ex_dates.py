"""Dividends that are given by their dates: when the spot drops, and which options that touches."""

from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from pynag_s30 import american, american_implied_vol, vanilla

pytestmark = pytest.mark.filterwarnings("error")

NEW_YORK, SINGAPORE = ZoneInfo("America/New_York"), ZoneInfo("Asia/Singapore")
ZONES = NEW_YORK, SINGAPORE, timezone.utc
PUT = {"kind": "P", "spot": 100, "strike": 100, "vol": 0.25, "rate": 0.04}
PUT |= {"today": date(2027, 1, 8), "expiry": date(2027, 3, 19)}
EX_DATE = date(2027, 2, 12)


def put(dividends, book=american, **changes):
    return book(**PUT | changes, cash_dividends=dividends, outputs="price")["price"]


def call(today, expiry, **dates):
    """Its holder exercises for the dividend, so its price tells when the drop comes."""
    table = {name: [each] for name, each in dates.items()} | {"amount": [2]}
    return put(table, kind="C", strike=99, today=today, expiry=expiry)


def call_in_days(days_to_drop, expiry_days):
    pairs = [(days_to_drop / 365, 2)] if days_to_drop else None
    return put(pairs, kind="C", strike=99, today=None, expiry=expiry_days / 365)


def march(day, hour=None, zone=None):
    """The 12th is a Friday. New York's clocks go forward that weekend."""
    return date(2027, 3, day) if hour is None else datetime(2027, 3, day, hour, tzinfo=zone)


HISTORY = {"ex_date": [date(1962, 2, 6), date(1962, 5, 8), EX_DATE], "amount": [0.1, 0.1, 2.0]}


def series(name):
    return pd.Series(HISTORY["amount"], pd.DatetimeIndex(HISTORY["ex_date"], name=name))


FORMS = {
    "pandas": lambda: pd.DataFrame(HISTORY),
    "polars": lambda: pl.DataFrame(HISTORY),
    "arrow": lambda: pa.table(HISTORY),
    "records": lambda: pd.DataFrame(HISTORY).astype({"ex_date": "M8[ns]"}).to_records(),
    "text": lambda: pd.DataFrame(HISTORY).astype({"ex_date": str}),
    "with empty rows": lambda: pd.DataFrame(HISTORY).reindex([0, 9, 2]),
    "in the index": lambda: pd.DataFrame(HISTORY).set_index("ex_date"),
    "pairs": lambda: list(zip(*HISTORY.values(), strict=True)),
    "Series": lambda: series(None),
    "Series as Yahoo gives it": lambda: series("Date").tz_localize(NEW_YORK).rename("Dividends"),
    "DataArray": lambda: xr.DataArray.from_series(series("ex_date")),
    "dict by date": lambda: {EX_DATE: 2},
    "dict by text": lambda: {"2027-02-12": 2},
    "its items": lambda: series(None).to_dict().items(),
    "two amounts": lambda: [(EX_DATE, 0.5), (EX_DATE, 1.5)],
    "last close": lambda: {"last_close": date(2027, 2, 11), "amount": 2},
    "last close in UTC": lambda: {"LastClose": "2027-02-11T21:00Z", "amount": 2},
    **{
        name: lambda name=name: {name: [EX_DATE], " AMOUNT": [2]}
        for name in ("ExDate", "Ex-Date", "ex date", "\ufeffEX_DATES")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_of_a_schedule(form):
    assert put(FORMS[form]()) == pytest.approx(5.066, abs=5e-4)


@pytest.mark.parametrize("empty", [{}, pd.Series(dtype=float), pd.DataFrame(HISTORY)[:0]])
def test_an_empty_schedule(empty):
    assert put(empty) == put(None) == pytest.approx(4.036, abs=5e-4)


@pytest.mark.parametrize(
    ("today", "ex_date", "expiry", "days_to_drop"),
    [
        (10, 11, 19, 1e-4),  # tomorrow's counts
        (12, 15, 19, 1e-4),  # and so does Monday's, on a Friday
        (13, 15, 19, 1e-4),  # or a Saturday
        (10, 15, 19, 2),
        (10, 15, 15, 2),
        (10, 19, 19, 8),
        (10, 10, 19, None),  # today's does not
        (10, 9, 19, None),
        (10, 19, 18, None),  # nor one that follows the expiry
        *((10, 15, expiry, None) for expiry in (12, 13, 14)),
    ],
)
def test_the_drop_comes_just_after_the_close_before(today, ex_date, expiry, days_to_drop):
    right = pytest.approx(call_in_days(days_to_drop, expiry - today), abs=1e-5 * bool(days_to_drop))
    last_close = np.busday_offset(march(ex_date), -1)
    assert call(march(today), march(expiry), ex_date=march(ex_date)) == right
    assert call(march(today), march(expiry), last_close=last_close) == right


@pytest.mark.parametrize("book", [american, vanilla])
def test_one_book_of_expiries_on_either_side_of_a_monday(book):
    expiries = [march(day) for day in (19, 20, 21, 22)]
    found, plain = (put(each, book, expiry=expiries) for each in ({march(22): 2}, None))
    assert (found == plain).tolist() == [True, True, True, False]


def test_an_expiry_on_a_far_eve_is_not_touched():
    eve = date(2037, 3, 12)
    found = call(march(12), eve, ex_date=eve + timedelta(1))
    assert found == call_in_days(None, (eve - march(12)).days)


def test_equal_amounts_over_a_weekend_are_no_repeat():
    daily = {march(day): 1 for day in (13, 14, 15)}
    assert put(daily) == pytest.approx(put({march(15): 3}), rel=1e-12)


@pytest.mark.parametrize(("zone", "days_lost"), [(None, 0), (NEW_YORK, 1 / 24)])
def test_beside_a_time_of_day_it_comes_at_the_end_of_the_weekday_before(zone, days_lost):
    monday, expiry = march(15, 0, zone), march(19, 16, zone)
    for today, days_to_drop, days_left in [
        (march(12, 16, zone), 1 / 3, 7 - days_lost),
        (march(13, 16, zone), 365e-7, 6 - days_lost),
        (march(15, 4, zone), None, 4.5),
    ]:
        right = call_in_days(days_to_drop, days_left)
        assert call(today, expiry, ex_date=monday) == pytest.approx(right, rel=1e-10)
    saturday = call(march(12, 16, zone), march(13, 16, zone), ex_date=monday)
    assert saturday == call_in_days(None, 1)


@pytest.mark.parametrize("form", [list, pd.Series, pl.Series, pa.array])
def test_one_instant_gives_one_price(form):
    table = {"ex_date": form([march(15, 0, NEW_YORK)]), "amount": [2]}
    market = {"kind": "C", "strike": 99, "expiry": march(19, 16, NEW_YORK)}
    for zone in ZONES:
        found = put(table, **market, today=march(12, 16, NEW_YORK).astimezone(zone))
        assert found == pytest.approx(call_in_days(1 / 3, 7 - 1 / 24), rel=1e-10)


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize(
    ("close", "today", "days_to_drop"),
    [
        (4, (4, 10), 0.25),
        (4, (4, 17), 365e-7),  # quotes from just after the close still hold the dividend
        (4, (5, 10), None),
        (5, (6, 10), 365e-7),
        (5, (8, 10), None),
    ],
)
def test_a_last_close_with_its_time(close, today, days_to_drop, zone):
    now, last_close = march(*today, NEW_YORK), march(close, 16, NEW_YORK).astimezone(zone)
    found = call(now, timedelta(10), last_close=last_close)
    assert found == pytest.approx(call_in_days(days_to_drop, 10), rel=1e-10)


def test_an_ex_date_after_a_holiday():
    """Monday the 15th of February is one."""
    friday, monday, tuesday = (date(2027, 2, day) for day in (12, 15, 16))
    market = {"kind": "C", "spot": 100, "strike": 99, "rate": 0.04, "today": date(2027, 2, 11)}
    market["expiry"] = date(2027, 2, 19)
    quote = american(**market, vol=0.4, cash_dividends=[(1 / 365 + 1e-7, 2)])["price"]
    table = {"last_close": friday, "amount": 2}
    found = american_implied_vol(**market, price=quote, cash_dividends=table)
    assert found["vol"] == pytest.approx(0.4, abs=1e-5)

    both = {"last_close": friday, "ex_date": tuesday}
    assert call(monday, market["expiry"], **both) == pytest.approx(call_in_days(1e-4, 4), abs=1e-5)
    assert call(market["today"], monday, **both) == call_in_days(None, 4)


TIMED = {"today": march(1, 10), "expiry": 0.5}
ZONED = {"today": march(1, 10, NEW_YORK), "expiry": 0.5}
LONDON_IN_UTC = pd.to_datetime(["2027-06-03"]).tz_localize("Europe/London").tz_convert("UTC")


@pytest.mark.parametrize(
    ("dates", "changes", "error", "words"),
    [
        ({"ex_date": EX_DATE}, {"today": None, "expiry": 1}, TypeError, "no today; give today="),
        ({"ex_date": "02/12/2027"}, {}, TypeError, "text.*to_datetime"),
        ({"ex_date": [None]}, {}, ValueError, "no ex_date in row 0"),
        ({"ex_date": 0.1}, {}, TypeError, "no dates; years go in 'time'"),
        ({"ex_date": EX_DATE, "time": 0.1}, {}, ValueError, "or else 'time' for years"),
        ({"ex_date": pd.to_datetime([20270212])}, {}, ValueError, "no ex_date after 1970-01-01"),
        ({"last_close": date(1970, 12, 31)}, {}, ValueError, "no last_close after 1970-12-31"),
        ({"ex_date": np.array(["2027-02"], "M8")}, {}, TypeError, "of months"),
        ({"ex_date": LONDON_IN_UTC}, {}, ValueError, "2027-06-02T23:00 in row 0, whose time of"),
        ({"ex_date": march(2, 9)}, TIMED, ValueError, "whose time of day"),
        ({"ex_date": march(2)}, ZONED, ValueError, "today has a time zone.*tz_localize"),
        ({"last_close": march(2, 16)}, ZONED, ValueError, "today has a time zone"),
        ({"ex_date": march(2, 0, NEW_YORK)}, TIMED, ValueError, "zone and today has none"),
        (
            {"ex_date": march(2, 0, NEW_YORK)},
            ZONED | {"today": march(2, 0, SINGAPORE)},
            ValueError,
            "today is a midnight",
        ),
        ({"last_close": march(2, 5, SINGAPORE)}, {}, ValueError, "on another day in UTC"),
        ({"last_close": EX_DATE, "ex_date": EX_DATE}, {}, ValueError, "before the ex_date"),
    ],
)
def test_dates_that_could_be_misread_are_refused(dates, changes, error, words):
    with pytest.raises(error, match=words):
        put(dates | {"amount": 2}, **changes)


def test_a_series_by_another_date_is_refused():
    with pytest.raises(ValueError, match="its index must hold the ex-dates"):
        put(series("pay_date"))
