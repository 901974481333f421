"""`today=`, with expiries and ex-dates that are dates or timestamps."""

import pickle
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from book_cases import least
from helpers import assert_same_bits

import pynag_s30
from pynag_s30 import ImpliedVolStatus, american, implied_vol, vanilla
from pynag_s30._catalogue.models import MODELS

pytestmark = pytest.mark.filterwarnings("error")

NEW_YORK = ZoneInfo("America/New_York")
TODAY = date(2027, 3, 12)  # a Friday. New York's clocks go forward that weekend.
EXPIRIES, DAYS = [date(2027, 3, 19), None, date(2028, 3, 17), TODAY], [7, np.nan, 371, 0]
MARKET = {"kind": "P", "spot": 100, "strike": 101, "rate": 0.03}


def price(expiry, book=vanilla, **more):
    return book(**MARKET | more, expiry=expiry, vol=0.2, outputs="price")["price"]


def in_days(days, **more):
    return price(np.array(days) / 365, **more)


def stamps():
    return pd.Series(pd.to_datetime(EXPIRIES))


CONTAINERS = {
    "dates": lambda: EXPIRIES,
    "midnights": lambda: [each and datetime(each.year, each.month, each.day) for each in EXPIRIES],
    "numpy days": lambda: np.array(EXPIRIES, "M8[D]"),
    "numpy nanoseconds": lambda: np.array(EXPIRIES, "M8[ns]"),
    "numpy scalars": lambda: list(np.array(EXPIRIES, "M8[D]")),
    "masked": lambda: np.ma.array([each or TODAY for each in EXPIRIES], "M8[D]", mask=[0, 1, 0, 0]),
    "pandas": stamps,
    "pandas index": lambda: pd.DatetimeIndex(stamps()),
    "pandas objects": lambda: stamps().dt.date,
    "pandas timestamps": lambda: stamps().tolist(),
    "pandas categories": lambda: stamps().astype("category"),
    "pandas zoned": lambda: stamps().dt.tz_localize(NEW_YORK),
    "pandas on arrow": lambda: pd.Series(EXPIRIES, dtype="date32[pyarrow]"),
    "polars": lambda: pl.Series(EXPIRIES),
    "polars zoned": lambda: (
        pl.Series(EXPIRIES).cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo")
    ),
    "arrow": lambda: pa.chunked_array([pa.array(EXPIRIES)]),
    "arrow zoned": lambda: pa.array(stamps().dt.tz_localize("Asia/Tokyo")),
    "xarray": lambda: xr.DataArray(stamps()),
    "dask array": lambda: da.from_array(np.array(EXPIRIES, "M8[D]"), 2),
    "dask column": lambda: dd.from_pandas(stamps(), 2),
    "dask zoned": lambda: dd.from_pandas(stamps().dt.tz_localize(NEW_YORK), 2),
}


@pytest.mark.parametrize("form", CONTAINERS)
def test_dates_in_any_container_count_actual_365(form):
    assert_same_bits(np.asarray(price(CONTAINERS[form](), today=TODAY)), in_days(DAYS))


@pytest.mark.parametrize("form", ["dates", "pandas zoned", "arrow zoned"])
def test_dates_in_memory_beside_a_lazy_input(form):
    found = price(CONTAINERS[form](), today=TODAY, spot=da.full(4, 100.0, chunks=2))
    assert_same_bits(found.compute(), in_days(DAYS))


def test_polars_expressions_through_a_pickle():
    found = pickle.loads(pickle.dumps(price(pl.col("expiry"), today=TODAY)))
    assert_same_bits(pl.DataFrame({"expiry": EXPIRIES}).select(found)["price"], in_days(DAYS))


@pytest.mark.parametrize(
    "today",
    [
        datetime(2027, 3, 12),
        datetime(2027, 3, 12, tzinfo=NEW_YORK),
        np.datetime64("2027-03-12"),
        np.datetime64("2027-03-12", "ns"),
        pd.Timestamp("2027-03-12"),
        pd.Timestamp("2027-03-12", tz="Asia/Tokyo"),
        pa.scalar(TODAY),
        xr.DataArray(np.datetime64("2027-03-12", "ns")),
    ],
    ids=lambda each: type(each).__name__,
)
def test_the_forms_of_today(today):
    assert price(EXPIRIES[0], today=today) == price(7 / 365)


@pytest.mark.parametrize("name", [each.name for each in MODELS if hasattr(pynag_s30, each.name)])
def test_every_book_takes_today(name):
    book = getattr(pynag_s30, name)
    inputs = {key: value for key, value in least(name).items() if key != "expiry"}
    dated, in_years = (
        book(**inputs, expiry=EXPIRIES[0], today=TODAY),
        book(**inputs, expiry=7 / 365),
    )
    np.testing.assert_equal(dated, in_years)


def test_numbers_are_still_years():
    assert_same_bits(price([0.5, None], today=TODAY), price([0.5, None]))


def test_timestamps_give_the_exact_time():
    now, close = datetime(2027, 3, 12, 10), datetime(2027, 3, 12, 16)
    assert price(close, today=now) == in_days(0.25)
    monday = pd.Series([pd.Timestamp("2027-03-15 16:00", tz=NEW_YORK)])
    zoned = now.replace(tzinfo=NEW_YORK)
    for today in (zoned, zoned.astimezone(timezone.utc)):
        for expiry in (monday, monday.tolist(), pl.from_pandas(monday), pa.array(monday)):
            assert price(expiry, today=today) == pytest.approx(in_days(3 + 5 / 24), rel=1e-14)


def test_one_instant_is_not_taken_for_itself_in_another_zone():
    close = datetime(2027, 3, 12, tzinfo=NEW_YORK)
    assert price(EXPIRIES[0], today=close) == price(7 / 365)
    with pytest.raises(ValueError, match="ambiguous"):
        price(EXPIRIES[0], today=close.astimezone(timezone.utc))


NOON = datetime(2027, 3, 12, 12)
LATER = NOON + timedelta(7)


@pytest.mark.parametrize(
    ("expiry", "today", "error", "words"),
    [
        ([LATER, EXPIRIES[0]], NOON, ValueError, "03-19 in row 1 stands for a close.*ambiguous"),
        (LATER, TODAY, ValueError, "today stands for a close, but expiry = 2027-03-19T12.*ambig"),
        (LATER.replace(tzinfo=NEW_YORK), NOON, ValueError, "expiry has a time zone and today has"),
        (LATER, NOON.replace(tzinfo=NEW_YORK), ValueError, "today has a time zone and expiry has"),
        ([LATER, LATER.replace(tzinfo=NEW_YORK)], NOON, ValueError, "zone in some rows and none"),
        ([EXPIRIES[0], 0.5], TODAY, TypeError, "mixes dates with other values, such as 0.5"),
        (pd.Series(["2027-03-19"]), TODAY, TypeError, "'2027-03-19' in row 0; parse.*to_datetime"),
        (EXPIRIES[0], "2027-03-12", TypeError, "today holds text.*to_datetime"),
        (EXPIRIES[0], 20270312, TypeError, "today must be a date or a timestamp, not int"),
        (EXPIRIES[0], [TODAY, TODAY], ValueError, "today must be one date"),
        (EXPIRIES[0], pd.NaT, ValueError, "today must be one date .* not missing"),
        (timedelta(7), TODAY, TypeError, "durations"),
        (EXPIRIES[0], None, TypeError, "expiry holds dates.*give today="),
    ],
)
def test_what_could_be_misread_is_refused(expiry, today, error, words):
    with pytest.raises(error, match=words):
        price(expiry, today=today, invalid="nan")


def test_an_expiry_before_today_is_impossible():
    expiries = [EXPIRIES[0], date(2027, 3, 11)]
    with pytest.raises(ValueError, match="'2027-03-11' in row 1; it must be no earlier than today"):
        price(expiries, today=TODAY)
    assert np.isnan(price(expiries, today=TODAY, invalid="nan")).tolist() == [False, True]
    found = implied_vol(**MARKET, price=2, expiry=expiries, today=TODAY)
    assert found["status"].tolist() == [ImpliedVolStatus.SOLVED, ImpliedVolStatus.INVALID_INPUT]


def with_ex_date(ex_date, expiry, today):
    schedule = {"ex_date": [ex_date], "amount": [2]}
    return price(expiry, american, kind="C", strike=99, today=today, cash_dividends=schedule)


def with_time(days, expiry_days):
    schedule = [(days / 365, 2)] if days else None
    return price(expiry_days / 365, american, kind="C", strike=99, cash_dividends=schedule)


@pytest.mark.parametrize(
    ("today", "ex_date", "expiry", "days_to_drop"),
    [
        (10, 11, 19, 1e-4),  # tomorrow's counts
        (12, 15, 19, 1e-4),  # and so does Monday's, on a Friday
        (13, 15, 19, 1e-4),  # or a Saturday
        (10, 15, 19, 2),
        (10, 19, 19, 8),
        (10, 10, 19, None),  # today's does not
        (10, 9, 19, None),
        (10, 19, 18, None),  # nor one that follows the expiry
        (10, 15, 12, None),
    ],
)
def test_the_drop_comes_just_after_the_close_before(today, ex_date, expiry, days_to_drop):
    found = with_ex_date(*(date(2027, 3, day) for day in (ex_date, expiry, today)))
    right = with_time(days_to_drop, expiry - today)
    assert found == pytest.approx(right, abs=1e-5 if days_to_drop else 0)


def test_an_expiry_on_a_far_eve_is_not_touched():
    eve = date(2037, 3, 12)
    assert with_ex_date(eve + timedelta(1), eve, TODAY) == with_time(None, (eve - TODAY).days)


@pytest.mark.parametrize(("zone", "hours_lost"), [(None, 0), (NEW_YORK, 1)])
def test_beside_timestamps_it_comes_at_the_start_of_the_ex_date(zone, hours_lost):
    now, expiry = (each.replace(tzinfo=zone) for each in (NOON, LATER))
    right = with_time(2.5 - hours_lost / 24, 7 - hours_lost / 24)
    assert with_ex_date(date(2027, 3, 15), expiry, now) == pytest.approx(right, rel=1e-12)
    assert with_ex_date(TODAY, expiry, now) == pytest.approx(with_time(None, 7 - hours_lost / 24))


EX_DATES = {"amount": [1.0, 2.0], "ex_date": [date(2027, 3, 16), date(2027, 6, 18)]}


@pytest.mark.parametrize(
    "form",
    [
        pd.DataFrame,
        pl.DataFrame,
        pa.table,
        lambda table: pd.DataFrame(table).astype({"ex_date": "M8[ns]"}).to_records(index=False),
        lambda table: {"Ex-Date": table["ex_date"], "Amount": table["amount"]},
        lambda table: list(zip(table["ex_date"], table["amount"], strict=True)),
    ],
)
def test_the_forms_of_a_schedule_of_ex_dates(form):
    right = price(1, cash_dividends=[(3 / 365, 1), (97 / 365, 2)])
    assert price(1, today=TODAY, cash_dividends=form(EX_DATES)) == pytest.approx(right, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "today", "error", "words"),
    [
        ({}, None, TypeError, "has ex-dates, so give today="),
        ({"ex_date": ["2027-03-16"] * 2}, TODAY, TypeError, "text.*to_datetime"),
        ({"ex_date": [TODAY, None]}, TODAY, ValueError, "no ex-date in row 1"),
        ({"ex_date": [0.1, 0.2]}, TODAY, TypeError, "holds no dates; years go in 'time'"),
        ({"time": [0.1, 0.2]}, TODAY, ValueError, "'ex_date' may take the place of 'time'"),
    ],
)
def test_bad_ex_dates_are_refused(changes, today, error, words):
    with pytest.raises(error, match=words):
        price(1, today=today, cash_dividends=EX_DATES | changes)
