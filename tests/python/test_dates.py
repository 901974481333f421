"""`today=`, with expiries that are dates, timestamps or durations."""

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
from pynag_s30 import ImpliedVolStatus, implied_vol, vanilla
from pynag_s30._catalogue.index import MODELS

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
    "text": lambda: ["2027-03-19", " ", " 2028-03-17 00:00:00", b"20270312"],
    "numpy text": lambda: np.array([str(each or "") for each in EXPIRIES]),
    "pandas text": lambda: stamps().dt.strftime("%Y-%m-%dT%H:%M-05:00"),
    "polars text": lambda: pl.Series(EXPIRIES).cast(pl.String),
    "arrow text": lambda: pa.array(EXPIRIES).cast(pa.string()),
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
    "xarray zoned": lambda: xr.DataArray(stamps().dt.tz_localize("Asia/Tokyo").array),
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
        "2027-03-12",
        "2027-03-12T00:00Z",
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


DURATIONS = {
    "timedeltas": lambda: [each and each - TODAY for each in EXPIRIES],
    "numpy": lambda: np.array(EXPIRIES, "M8[D]") - np.datetime64(TODAY),
    "pandas": lambda: stamps() - pd.Timestamp(TODAY),
    "pandas scalars": lambda: (stamps() - pd.Timestamp(TODAY)).tolist(),
    "polars": lambda: pl.Series(EXPIRIES) - TODAY,
    "arrow": lambda: pa.array(stamps() - pd.Timestamp(TODAY)),
    "dask column": lambda: dd.from_pandas(stamps(), 2) - pd.Timestamp(TODAY),
}


@pytest.mark.parametrize("today", [None, TODAY])
@pytest.mark.parametrize("form", DURATIONS)
def test_durations_in_any_container(form, today):
    assert_same_bits(np.asarray(price(DURATIONS[form](), today=today)), in_days(DAYS))


def test_one_duration():
    assert price(timedelta(hours=6)) == price(np.timedelta64(360, "m")) == in_days(0.25)


@pytest.mark.parametrize("text", ["2027-03-12T21:00Z", "2027-03-13 05:00:00.000+0800"])
def test_text_with_a_zone(text):
    assert price(text, today="2027-03-12t10:00-05:00") == in_days(0.25)


@pytest.mark.parametrize("serial", [46465, 20270319, 1000.001])
def test_a_date_s_number_is_not_years(serial):
    with pytest.raises(ValueError, match=f"expiry = {serial}; .* to 1,000, and not a date's"):
        price(serial)
    found = implied_vol(**MARKET, price=1e-12, expiry=[1000, serial])
    assert found["status"].tolist() == [ImpliedVolStatus.SOLVED, ImpliedVolStatus.INVALID_INPUT]
    assert pynag_s30.s30aaf("C", 100, 100, serial, 0.25, 0.04, 0).item() == pytest.approx(100)
    assert pynag_s30.s30acf("C", 50, 100, 100, serial, 0).ivalid.tolist() == [0]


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
        (pd.Series(["03/04/2027"]), TODAY, TypeError, "'03/04/2027' in row 0; .*format="),
        *((text, TODAY, TypeError, "give ISO 8601") for text in ("2027-03", "2027", "0.5", "NaT")),
        ("2027-02-30", TODAY, ValueError, "'2027-02-30' is not a date"),
        ("2027-03-19", None, TypeError, "text.*give today="),
        (EXPIRIES[0], "12 March 2027", TypeError, "today holds the text.*to_datetime"),
        (0.5, pd.to_datetime(20270312), ValueError, "today = 1970-01-01.*format='%Y%m%d'"),
        *(
            (vague, TODAY, TypeError, "give it to the day")
            for each in (np.datetime64("2027-04"), np.timedelta64(3, "M"), np.timedelta64(3))
            for vague in (each, [each])
        ),
        (EXPIRIES[0], np.datetime64("2027"), TypeError, "today is a datetime64 of years"),
        (EXPIRIES[0], 20270312, TypeError, "today must be a date or a timestamp, not int"),
        (EXPIRIES[0], [TODAY, TODAY], ValueError, "today must be one date"),
        (EXPIRIES[0], pd.NaT, ValueError, "today must be one date .* not missing"),
        ([timedelta(7), 0.5], TODAY, TypeError, "mixes durations with other values"),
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
